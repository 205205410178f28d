"""IEC 60909's factors for the peak, for the decay of machines' currents, and for heating."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from coursekit.matrices.sparse import NodeEquations
from coursekit.network.equipment import KW_PER_HP, Generator, Motor, Part
from coursekit.network.network import Network
from coursekit.studies.iec.corrections import is_synchronous

EQUIVALENT_FREQUENCY = 0.4  # of the system's

_TIMES = (0.02, 0.05, 0.1, 0.25)
_MU = np.array([(0.84, 0.26, 0.26), (0.71, 0.51, 0.30), (0.62, 0.72, 0.32), (0.56, 0.94, 0.38)])
_Q = np.array([(1.03, 0.12), (0.79, 0.12), (0.57, 0.12), (0.26, 0.10)])


def impedance_at_lower_frequency(net: Network) -> Any:
    """Method C's Thevenin impedances. Synchronous machines take a larger resistance, which stands for their ac decay."""

    def for_peak(part: Part) -> Part:
        if not isinstance(part, Generator | Motor) or not is_synchronous(part):
            return part
        r_x = 0.15 if (part.kv or net.kv[part.bus]) <= 1 else 0.05 if part.rated_mva >= 100 else 0.07
        return replace(part, x_r=1 / r_x)

    def slower(z: complex) -> complex:
        return complex(z.real, EQUIVALENT_FREQUENCY * z.imag)

    own = net._with(map(for_peak, net.parts))._sequences[1].columns
    couplings = [coupling._replace(z=slower(coupling.z)) for coupling in own.couplings]
    return NodeEquations(replace(own, z=[*map(slower, own.z)], couplings=couplings)).diagonal[: len(net.kv)]


def kappa(r_x: Any) -> Any:
    return 1.02 + 0.98 * np.exp(-3 * np.abs(r_x))


def mu(ratio: Any, t_min: float) -> Any:
    """The share of a machine's current that is left, from its initial current over its rated current."""
    ratio = np.atleast_1d(ratio)
    left, near = np.ones(len(ratio)), ratio > 2
    at_each_time = _MU[:, :1] + _MU[:, 1:2] * np.exp(-_MU[:, 2:] * ratio[near])
    left[near] = np.minimum(_weights(t_min) @ at_each_time, 1)
    return left


def q(machine: Generator | Motor, t_min: float, hz: float) -> float | None:
    """An induction motor's further decay. None where its power or its speed is not given."""
    if not isinstance(machine, Motor) or is_synchronous(machine):
        return 1.0
    by_rating = (
        machine.power_factor
        and machine.efficiency
        and machine.rated_mva * machine.power_factor * machine.efficiency
    )
    mw = machine.hp * KW_PER_HP / 1000 if machine.hp else by_rating
    if not mw or machine.rpm is None:
        return None
    pole_pairs = max(round(60 * hz / machine.rpm), 1)
    return float(_weights(t_min) @ np.clip(_Q[:, 0] + _Q[:, 1] * math.log(mw / pole_pairs), 0, 1))


def heat_of_offset(kappas: Any, hz: float, seconds: float) -> Any:
    """m, which tends to 2 for an offset that never decays."""
    exponent = 4 * hz * seconds * np.log(kappas - 1)
    with np.errstate(invalid="ignore"):
        return np.where(exponent == 0, 2, 2 * np.expm1(exponent) / exponent)


def _weights(t_min: float) -> Any:
    """Between the tabulated times, interpolate."""
    return np.array([np.interp(t_min, _TIMES, row) for row in np.eye(len(_TIMES))])
