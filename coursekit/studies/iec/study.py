"""The currents at every bus, by IEC 60909."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from coursekit.basics.names import known_name
from coursekit.basics.per_unit import base_ka
from coursekit.errors import CaseError, CaseWarning, listing
from coursekit.network.equipment import Generator, Motor
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation
from coursekit.studies.contributions import contributions, require_pairs_fit
from coursekit.studies.iec import decay
from coursekit.studies.iec.corrections import Corrections, unit_of
from coursekit.studies.iec.steps import current_steps
from coursekit.studies.options import as_number
from coursekit.studies.sweep import quiet_sweep

MOST_UNITS_BY_BUSES = 100_000

_FAULTS = {
    "i3ph_ka": "ikss_ka",
    "ilg_ka": "ikss_lg_ka",
    "ill_ka": "ikss_ll_ka",
    "illg_ka": "ikss_llg_ka",
    "illg_ground_ka": "ikss_llg_ground_ka",
}


def iec60909(net: Network, **options: Any) -> pd.DataFrame:
    """A table by bus name of the currents of IEC 60909. It is `iec_study(net, **options).currents`."""
    return iec_study(net, **options).currents


def iec_study(
    net: Network,
    *,
    case: str = "max",
    hz: float = 50,
    t_min: float = 0.1,
    t_k: float = 1,
    lv_tolerance: int = 6,
    line_celsius: float = 80,
) -> "IecStudy":
    """The IEC 60909 study of `net`, for teaching and checking: `currents`, `network` and `steps(bus)`.

    `case` is "max" or "min". `t_min` is the time to contact parting and `t_k` the fault's duration, in seconds.
    `lv_tolerance` is the voltage tolerance of low-voltage systems, 6 or 10 percent. `line_celsius` is the lines'
    temperature in the minimum case; their given resistance is taken to be at 20 °C.
    """
    require_network(net)
    if net.period != "subtransient":
        raise CaseError(
            f"This network is in its {net.period} period. Give the original: the method allows for decay itself."
        )
    for key, value, choices in (
        ("case", case, ("max", "min")),
        ("hz", hz, (50, 60)),
        ("lv_tolerance", lv_tolerance, (6, 10)),
    ):
        if not np.isscalar(value) or value not in choices:
            raise CaseError(f"{key} is {value!r}. Use {listing(choices, last='or')}.")
    if as_number(t_min, "t_min") < 0.02:
        raise CaseError(f"t_min is {t_min!r}. The standard's factors begin at 0.02 s.")
    corrections = Corrections(net, case == "max", lv_tolerance, as_number(line_celsius, "line_celsius"))
    return IecStudy(Solved(corrections, hz, float(t_min), as_number(t_k, "t_k")))


class Decayed(NamedTuple):
    """One machine's part in the breaking current, by faulted bus."""

    name: str
    ratio: Any
    mu: Any
    q: float | None
    lost: Any
    """As a share of the initial current."""


@dataclass(frozen=True)
class Solved:
    """Everything that follows from one set of corrections."""

    corrections: Corrections
    hz: float
    t_min: float
    t_k: float

    @cached_property
    def source(self) -> Any:
        """The equivalent source, in per unit. Inside a unit, it goes by the generator's voltage."""
        net, inside = self.corrections.net, self.corrections.inside
        generator: Any = net[inside] if inside else None
        rated = {generator.bus: generator.kv} if generator else {}
        return np.array([self.corrections.c(bus) * (rated.get(bus) or kv) / kv for bus, kv in net.kv.items()])

    @cached_property
    def r_x(self) -> Any:
        z = decay.impedance_at_lower_frequency(self.corrections.network)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(z == 0, np.inf, decay.EQUIVALENT_FREQUENCY * z.real / z.imag)

    def decayed(self, bus: str | None = None) -> Iterator[Decayed]:
        """Each machine in turn, for a fault at every bus or at this one."""
        net = self.corrections.network
        machines = {machine.name: machine for machine in _machines(net)}
        source = self.source if bus is None else self.source[list(net.kv).index(bus)]
        for given in contributions(net, list(machines), bus):
            machine, current = machines[given.name], np.abs(given.current)
            kv = net.kv[machine.bus]
            rated = machine.count * machine.rated_mva / net.base_mva * kv / (machine.kv or kv)
            ratio = source * current / rated
            mu, q = decay.mu(ratio, self.t_min), decay.q(machine, self.t_min, self.hz)
            # Only the drop across the machine's own reactance decays, so a distant machine loses little.
            x = abs(net._sequences[1].elements[machine.name].z.imag)
            yield Decayed(
                machine.name, ratio, mu, q, x * current * (1 - mu * (1 if q is None else q)) * given.share
            )

    @cached_property
    def table(self) -> pd.DataFrame:
        swept = quiet_sweep(self.corrections.network)[0]
        table = swept[list(_FAULTS)].rename(columns=_FAULTS).mul(self.source, axis=0)
        table.insert(0, "kv", swept["kv"])
        table.insert(1, "c", [self.corrections.c(bus) for bus in table.index])
        initial, kappa = table["ikss_ka"], decay.kappa(self.r_x)
        table["skss_mva"] = initial / [base_ka(kv, 1) for kv in table["kv"]]
        table["kappa"], table["ip_ka"] = kappa, kappa * math.sqrt(2) * initial
        table["ib_ka"] = initial * np.abs(1 - sum(machine.lost for machine in self.decayed()))
        table["ith_ka"] = initial * np.sqrt(1 + decay.heat_of_offset(kappa, self.hz, self.t_k))
        return table


class IecStudy:
    def __init__(self, outside: Solved) -> None:
        self._outside, net = outside, outside.corrections.net
        units = (
            g
            for g in net.generators
            if net.is_connected(g.name) and unit_of(net, g) and outside.corrections.is_maximum
        )
        self._inside = {
            g.bus: replace(outside, corrections=replace(outside.corrections, inside=g.name)) for g in units
        }
        if len(self._inside) * len(net.kv) > MOST_UNITS_BY_BUSES:
            raise CaseError(
                f"IEC 60909 solves the network again for each power-station unit, up to units × buses = "
                f"{MOST_UNITS_BY_BUSES:,}, and this has {len(self._inside):,} × {len(net.kv):,}. Give "
                "unit_transformer only to the generators near the buses of interest, or study a part."
            )
        require_pairs_fit(net, len(_machines(net)) * (1 + len(self._inside)), "IEC 60909")

    @property
    def network(self) -> Network:
        """The network with its corrected impedances. `solve` gives its currents for a source of 1 pu, so multiply by c."""
        return self._outside.corrections.network

    @property
    def currents(self) -> pd.DataFrame:
        """By bus, in kA: Ik″ for each kind of fault, and the three-phase fault's ip, Ib and Ith."""
        table = self._outside.table.copy()
        for bus, inside in self._inside.items():
            table.loc[[bus]] = inside.table.loc[[bus]]
        notes = [quiet_sweep(self.network)[1]]
        t_min, hz = self._outside.t_min, self._outside.hz
        if slow := [m.name for m in _machines(self.network) if decay.q(m, t_min, hz) is None]:
            notes.append(
                f"Ib errs high: q is taken as 1 for {listing(slow)}. Give rpm, and hp or else power_factor and efficiency."
            )
        for note in filter(None, notes):
            warnings.warn(note, CaseWarning, stacklevel=2)
        return table

    def steps(self, bus: object) -> Derivation:
        """The worked currents at one bus."""
        name = known_name(bus, self._outside.corrections.net.kv, "bus")
        return Derivation(
            f"IEC 60909 currents at bus {name}",
            tuple(current_steps(self._inside.get(name, self._outside), name)),
        )

    def __repr__(self) -> str:
        return f"<IEC 60909 study of {self._outside.corrections.net.name!r}>"


def _machines(net: Network) -> list[Generator | Motor]:
    return [item for item in net._connected if isinstance(item, Generator | Motor)]
