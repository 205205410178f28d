"""One circuit for every shunt fault, and its impedance and admittance matrices."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from coursekit.basics.exact import is_sympy, wants_exact
from coursekit.basics.per_unit import base_ohm
from coursekit.basics.phasors import PHASES, SEQUENCES, Phasors, as_complex
from coursekit.errors import CaseError, within
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.network.nameplate import as_passive
from coursekit.network.network import Network
from coursekit.steps import Derivation, Worked
from coursekit.studies import fault_limits as general
from coursekit.studies.fault_limits import LETTERS, SWITCHES
from coursekit.studies.faults import ShuntFault, _phases


def fault_matrix(phases: str = "abcg", zf: Any = None, zg: Any = None) -> "FaultMatrix":
    """The matrices of a shunt fault: `z_abc`, `y_abc`, `z_012` and `y_012`, with `steps` and `currents`.

    Each named phase joins a common point through `zf`, which may be (za, zb, zc) with 0 for a healthy phase.
    Where `phases` ends in "g", that point joins ground through `zg`. They are floats, fractions or SymPy
    expressions, all in one unit. Those left out are the symbols Z_a, Z_b, Z_c and Z_g.
    """
    if not isinstance(phases, str):
        raise CaseError(f"phases is {phases!r}. Give text, such as 'ag' or 'bc'.")
    phases = _phases(phases)
    three = _three(zf, "zf", "one impedance for all phases, or three: (za, zb, zc)") if _is_list(zf) else None
    given = dict(zip(SWITCHES, [*(three or [zf] * 3), zg], strict=True))
    impedances = {}
    for switch, z in given.items():
        name = "zg" if switch == "g" else f"zf of phase {switch}" if three else "zf"
        if switch in phases:
            impedances[switch] = LETTERS[switch] if z is None else _checked(z, name, as_passive)
        elif z is not None and (three or switch == "g") and _checked(z, name, as_passive) != 0:
            raise CaseError(
                f"{name} is given, but {phases!r} leaves {switch} open. Add {switch}, or put 0 there."
            )
    return FaultMatrix(phases, impedances)


class FaultMatrix(Worked):
    """A matrix that does not exist raises a CaseError that says why. `value` is Y_012, or else Z_012, or else None."""

    phases: str
    _impedances: Mapping[str, Any]

    def __init__(self, phases: str, impedances: Mapping[str, Any]) -> None:
        vars(self).update(phases=phases, _impedances=dict(impedances))

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A fault matrix never changes. Make another with ck.fault_matrix.")

    def __repr__(self) -> str:
        return f"<Fault matrix: {self.phases}>"

    @cached_property
    def z_abc(self) -> LabelledMatrix:
        """V_abc = Z I_abc."""
        return _labelled("Z_{F,abc}", self._z(general.Z_ABC), PHASES)

    @cached_property
    def z_012(self) -> LabelledMatrix:
        """V_012 = Z I_012. The entries that couple two sequences are marked."""
        return _labelled("Z_{F,012}", self._z(general.Z_012), SEQUENCES)

    @cached_property
    def y_abc(self) -> LabelledMatrix:
        """I_abc = Y V_abc."""
        return _labelled("Y_{F,abc}", self._y(general.admittance(self._opened)), PHASES)

    @cached_property
    def y_012(self) -> LabelledMatrix:
        """I_012 = Y V_012. The entries that couple two sequences are marked."""
        return _labelled("Y_{F,012}", self._y(general.admittance(self._opened, True)), SEQUENCES)

    @cached_property
    def value(self) -> LabelledMatrix | None:
        return self.y_012 if self._has_y else None if self._opened else self.z_012

    @cached_property
    def steps(self) -> Derivation:
        """From the general circuit to this fault, one switch at a time."""
        from coursekit.studies.worked.fault_matrix import matrix_steps

        return matrix_steps(self)

    def currents(self, thevenin: Any = None, vf: Any = 1) -> Phasors:
        """The sequence currents into the fault, with `steps`, in a network of impedances `thevenin` = (Z0, Z1, Z2).

        Those are symbols if left out, and Z0 is None where there is no path to ground. `vf` is phase a's
        voltage before the fault.
        """
        from coursekit.studies.worked.fault_matrix import current_steps

        z = (
            [LETTERS[s] for s in SEQUENCES]
            if thevenin is None
            else _three(thevenin, "thevenin", "(Z0, Z1, Z2)")
        )
        floating = z[0] is None
        network = {
            s: _checked(value, f"Z{s}", as_complex)
            for s, value in zip(SEQUENCES, [0 if floating else z[0], *z[1:]], strict=True)
        } | {"v": _checked(vf, "vf", as_complex)}
        # Z0 is in series with 3 Zg, so to make either infinite is to open the ground switch.
        kept = {s: value for s, value in self._impedances.items() if not (floating and s == "g")}
        fault = FaultMatrix("".join(kept), kept)
        column = general.currents(fault._opened).at({**self._impedances, **network})
        if column is None:
            raise CaseError(
                "Nothing limits the current: the impedances in its path are zero, or cancel. "
                "Check thevenin, or add some resistance."
            )
        currents = Phasors(list(column[:, 0]), "I", SEQUENCES)
        currents._derive = lambda: current_steps(fault, network, column[:, 0], floating)
        return currents

    @property
    def _opened(self) -> str:
        return "".join(switch for switch in SWITCHES if switch not in self.phases)

    @cached_property
    def _has_y(self) -> bool:
        return bool(self._determinant != 0)

    @cached_property
    def _determinant(self) -> Any:
        bottom = general.Ratio(np.array([[general.admittance(self._opened).bottom]]))
        return np.asarray(bottom.at(self._impedances)).item()

    def _z(self, ratio: general.Ratio) -> NDArray[Any]:
        if not self._opened:
            return np.asarray(ratio.at(self._impedances))
        healthy = self._opened.removesuffix("g")
        why = (
            f"phase {healthy[0]} carries no current whatever its voltage"
            if healthy
            else "with no path to ground, the zero sequence carries no current whatever its voltage"
        )
        instead = "Use the admittance matrix." if self._has_y else "The currents still exist, as a limit."
        raise CaseError(
            f"This fault has no impedance matrix: {why}, which takes an infinite impedance. {instead}"
        )

    def _y(self, ratio: general.Ratio) -> NDArray[Any]:
        if (values := ratio.at(self._impedances)) is not None:
            return values
        ends = ["ground" if s == "g" else f"phase {s}" for s, z in self._impedances.items() if z == 0]
        why = f"{ends[0]} is bolted to {ends[-1]}" if ends[1:] else "its impedances cancel round a loop"
        instead = "The currents still exist, as a limit." if self._opened else "Use the impedance matrix."
        raise CaseError(
            f"This fault has no admittance matrix: {why}, so current flows with no voltage to drive it, "
            f"which takes an infinite admittance. {instead}"
        )

    def _in_letters(self, bolted: Any = sympy.S.Zero) -> "FaultMatrix":
        """The same fault in symbols. Phases share one if all are alike, and a phase with no impedance gets `bolted`."""
        alike = len({z for s, z in self._impedances.items() if s != "g"}) == 1
        letters = LETTERS | dict.fromkeys(PHASES if alike else (), sympy.Symbol("Z_f"))
        zero = {s: sympy.S.Zero if s == "g" else bolted for s in SWITCHES}
        return FaultMatrix(
            self.phases, {s: zero[s] if z == 0 else letters[s] for s, z in self._impedances.items()}
        )


def in_per_unit(net: Network, fault: ShuntFault) -> FaultMatrix:
    """The matrices of a fault that is given in ohms, on its bus's base."""
    ohms = dict(zip(SWITCHES, [*np.broadcast_to(np.asarray(fault.zf_ohm), 3), fault.zg_ohm], strict=True))
    base = base_ohm(net.kv[fault.bus], net.base_mva)
    return FaultMatrix(fault.phases, {s: complex(z) / base for s, z in ohms.items() if s in fault.phases})


def _labelled(symbol: str, values: NDArray[Any], labels: tuple[str, ...]) -> LabelledMatrix:
    pairs = ((i, k) for i, k in np.ndindex(3, 3) if i != k and labels == SEQUENCES and values[i, k] != 0)
    return LabelledMatrix(symbol, values, labels, labels, frozenset((labels[i], labels[k]) for i, k in pairs))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | sympy.MatrixBase) or bool(getattr(value, "ndim", 0))


def _three(values: Any, name: str, wanted: str) -> list[Any]:
    if not _is_list(values) or len(values) != 3:
        raise CaseError(f"{name} is {values!r}. Give {wanted}.")
    return list(values)


def _checked(value: Any, name: str, read: Callable[[Any], complex]) -> Any:
    """Exact values and whole numbers stay as they are, and the rest become complex floats."""
    infinite = isinstance(value, float) and np.isinf(value)
    if infinite or (isinstance(value, sympy.Expr) and value.has(sympy.oo, -sympy.oo, sympy.zoo)):
        raise CaseError(
            f"{name} is infinite. Leave an open phase, or g, out of phases; give None for an open Z0."
        )
    if isinstance(value, sympy.Expr) and not _is_list(value) and not value.is_number:
        return value
    with within(name):
        number = read(complex(value) if is_sympy(value) and getattr(value, "is_number", False) else value)
    if number == 0 and is_sympy(value):
        return sympy.S.Zero
    return value if wants_exact([value]) or isinstance(value, int | np.integer) else number
