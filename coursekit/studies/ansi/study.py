"""The duties at every bus, by the ANSI/IEEE method."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from coursekit.basics.names import known_name
from coursekit.errors import CaseError, CaseWarning, listing
from coursekit.network.equipment import Generator, is_source
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation
from coursekit.studies.ansi import factors
from coursekit.studies.ansi.devices import device_table
from coursekit.studies.ansi.machines import NETWORKS, classify, rescaled
from coursekit.studies.ansi.steps import duty_steps
from coursekit.studies.contributions import contributions, require_pairs_fit
from coursekit.studies.options import as_number
from coursekit.studies.separate_networks import separate_thevenin
from coursekit.studies.sweep import quiet_sweep

# A generator is remote where the reactance outside it is 1.5 times its own: it then gives 40% of its terminal current.
REMOTE_SHARE = 1 / (1 + 1.5)


def ansi_duties(net: Network, **options: Any) -> pd.DataFrame:
    """A table by bus name of the ANSI/IEEE duties. It is `ansi_study(net, **options).duties`."""
    return ansi_study(net, **options).duties


def ansi_study(
    net: Network,
    *,
    cycles: int = 5,
    basis: str = "symmetrical",
    local_factor: float | Mapping[Any, float] | None = None,
    override: Mapping[Any, Any] | None = None,
) -> "AnsiStudy":
    """The ANSI/IEEE study of `net`, for teaching and checking: `machines`, `duties`, `devices`, `arcing`, `steps(bus)`.

    `cycles` and `basis` describe the breaker that the table's interrupting duty is for. `local_factor` is your
    reading of the standard's curve for that breaker, for all buses or by bus; without it, the remote factor is
    used, which is never smaller. `override` maps a machine to a class, or to its two multipliers.
    """
    require_network(net)
    if net.period != "subtransient":
        raise CaseError(
            f"This network is in its {net.period} period. Give the original: the method makes its own networks."
        )
    if not isinstance(cycles, Integral) or cycles not in factors.PARTING:
        raise CaseError(
            f"cycles is {cycles!r}. Breakers are rated for {listing(factors.PARTING, last='or')} cycles."
        )
    if not isinstance(basis, str) or basis not in ("symmetrical", "total"):
        raise CaseError(f"basis is {basis!r}. Use 'symmetrical', or 'total' for a breaker rated before 1964.")
    require_pairs_fit(net, sum(map(is_source, net._connected)), "The ANSI/IEEE method")
    by_bus = local_factor if isinstance(local_factor, Mapping) else dict.fromkeys(net.kv, local_factor)
    readings = {
        known_name(bus, net.kv, "bus", "local_factor"): as_number(f, "local_factor")
        for bus, f in by_bus.items()
        if f is not None
    }
    if any(not 1 <= reading <= 2 for reading in readings.values()):
        raise CaseError(f"local_factor is {local_factor!r}. The curves' factors lie between 1 and 2.")
    return AnsiStudy(net, int(cycles), basis, readings, override)


class AnsiStudy:
    def __init__(
        self,
        net: Network,
        cycles: int,
        basis: str,
        readings: dict[str, float],
        override: Mapping[Any, Any] | None,
    ) -> None:
        self._net, self._cycles, self._basis, self._readings = net, cycles, basis, readings
        self._classes = classify(net, override)
        self._networks: dict[str, Network] = {}
        self._r_and_x: dict[str, tuple[Any, Any]] = {}

    def network(self, which: str) -> Network:
        """The "first-cycle", "interrupting" or "30-cycle" network, ready for `solve`."""
        if not isinstance(which, str) or which not in self._networks:
            self._networks[which] = rescaled(self._net, self._classes, which)
        return self._networks[which]

    @property
    def machines(self) -> pd.DataFrame:
        """Each machine's class, the reason for it, its multipliers, and which of its data are assumed."""
        rows = [
            (
                c.name,
                c.why,
                c.multipliers[0],
                c.multipliers[1] or "left out",
                "X′" if isinstance(c.machine, Generator) else "left out",
                ", ".join(c.machine.assumed),
            )
            for c in self._classes.values()
        ]
        columns = ["class", "why", "first_cycle", "interrupting", "thirty_cycle", "assumed"]
        return pd.DataFrame(
            rows, index=pd.Index(list(self._classes), name="machine"), columns=columns, dtype=object
        )

    @property
    def duties(self) -> pd.DataFrame:
        """By bus: symmetrical currents in kA, X/R from separate networks, and the duties that follow.

        `momentary_ka` (asymmetrical rms), `peak_ka` and `interrupting_duty_ka` are for the worse of the three-phase
        and line-to-ground faults. What missing data leaves unknown is NaN, with a `CaseWarning`.
        """
        for note in self._notes:
            warnings.warn(note, CaseWarning, stacklevel=2)
        return self._table.copy()

    @property
    def devices(self) -> pd.DataFrame:
        """Each breaker and fuse: the check that comes closest to its rating, the duty, the margin and the verdict."""
        return device_table(self)

    @property
    def arcing(self) -> pd.DataFrame:
        """The least current of an arcing fault, in kA, at each 480 V and 208 V bus. No figures are known for others."""
        (bolted, unknown), rows = quiet_sweep(self.network(NETWORKS[0])), {}
        for bus, kv in self._net.kv.items():
            for shares in (
                shares for nominal, shares in factors.ARCING.items() if abs(kv / nominal - 1) < 0.05
            ):
                rows[bus] = bolted.loc[[bus], ["i3ph_ka", "ill_ka", "ilg_ka"]].to_numpy()[0] * shares
        if np.isnan(list(rows.values())).any():
            warnings.warn(unknown, CaseWarning, stacklevel=2)
        columns = ["arcing_3ph_ka", "arcing_ll_ka", "arcing_lg_ka"]
        return pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="bus"), columns=columns)

    def steps(self, bus: object) -> Derivation:
        """The worked duties at one bus."""
        name = known_name(bus, self._net.kv, "bus")
        return Derivation(f"ANSI/IEEE duties at bus {name}", tuple(duty_steps(self, name)))

    def __repr__(self) -> str:
        return f"<ANSI/IEEE study of {self._net.name!r}>"

    def _interrupting_factor(self, x_r: Any, nacd: Any, bus: str, cycles: int, basis: str) -> float:
        """A reading of the local curve holds only for the breaker that it was read for."""
        remote = float(factors.remote_factor(x_r, cycles, basis))
        local = self._readings.get(bus, remote) if (cycles, basis) == (self._cycles, self._basis) else remote
        return float(local + nacd * (remote - local))

    def _separate(self, which: str) -> tuple[Any, Any]:
        """R and X by sequence and bus. Missing zero-sequence data matters only where the current is unknown anyway."""
        if which not in self._r_and_x:
            zero, positive, negative = self.network(which)._sequences
            forward = separate_thevenin(positive.elements)
            backward = forward if negative is positive else separate_thevenin(negative.elements)
            found = np.array([separate_thevenin(zero.elements), forward, backward])[:, :, : len(self._net.kv)]
            self._r_and_x[which] = found[:, 0], found[:, 1]
        return self._r_and_x[which]

    def _shares(self, bus: str | None = None) -> Iterator[tuple[str, Any, Any]]:
        """Each source, its part of the interrupting current as it arrives at the fault, and whether it is remote."""
        net = self.network(NETWORKS[1])
        for given in contributions(net, [item.name for item in filter(is_source, net._connected)], bus):
            is_far = np.abs(given.drop) / given.turns <= REMOTE_SHARE * (1 + 1e-9)
            yield (
                given.name,
                np.abs(given.share) * given.turns,
                is_far | (not isinstance(net[given.name], Generator)),
            )

    @cached_property
    def _table(self) -> pd.DataFrame:
        table = pd.DataFrame(
            {"kv": list(self._net.kv.values())}, index=pd.Index(list(self._net.kv), name="bus")
        )
        for which, prefix in zip(NETWORKS, ("first_cycle", "interrupting"), strict=False):
            swept, (r, x) = quiet_sweep(self.network(which))[0], self._separate(which)
            with np.errstate(divide="ignore", invalid="ignore"):
                for infix, ka, x_r in (
                    ("", swept["i3ph_ka"], x[1] / r[1]),
                    ("_lg", swept["ilg_ka"], x.sum(0) / r.sum(0)),
                ):
                    # With no current there is no offset, which an X/R of zero expresses.
                    table[f"{prefix}{infix}_ka"], table[f"{prefix}{infix}_x_r"] = (
                        ka,
                        np.where(ka > 0, x_r, ka),
                    )
        table["thirty_cycle_ka"] = (
            np.nan if self._lacking_transient else quiet_sweep(self.network(NETWORKS[2]))[0]["i3ph_ka"]
        )

        def worse(prefix: str, factor: Any) -> Any:
            return np.fmax(
                *(
                    table[f"{prefix}{infix}_ka"] * factor(table[f"{prefix}{infix}_x_r"].to_numpy())
                    for infix in ("", "_lg")
                )
            )

        def interrupting(x_r: Any) -> list[float]:
            each = zip(x_r, table["nacd"], table.index, strict=True)
            return [self._interrupting_factor(*at_bus, self._cycles, self._basis) for at_bus in each]

        table["momentary_ka"], table["peak_ka"] = (
            worse("first_cycle", factors.rms_factor),
            worse("first_cycle", factors.peak_factor),
        )
        # Currents that differ in phase add up to a little more than their total.
        table["nacd"] = np.minimum(sum(share * is_remote for _, share, is_remote in self._shares()), 1)
        table["interrupting_factor"] = interrupting(table["interrupting_x_r"])
        table["local_curve"] = [
            "your reading" if bus in self._readings else "remote used" for bus in table.index
        ]
        table["interrupting_duty_ka"] = worse("interrupting", interrupting)
        first = ["kv", "first_cycle_ka", "interrupting_ka", "thirty_cycle_ka"]
        return table[[*first, *table.columns.drop(first)]]

    @property
    def _lacking_transient(self) -> list[str]:
        return [
            name
            for name, c in self._classes.items()
            if isinstance(c.machine, Generator) and c.machine.x_transient is None
        ]

    @property
    def _notes(self) -> list[str]:
        notes, table = [], self._table
        if unknown := quiet_sweep(self.network(NETWORKS[0]))[1]:
            notes.append(f"{unknown} The duties there are for three-phase faults alone.")
        if self._lacking_transient:
            notes.append(
                f"The 30-cycle currents are unknown. Give x_transient to {listing(self._lacking_transient)}."
            )
        if len(lossless := table.index[table.filter(like="x_r").abs().eq(np.inf).any(axis=1)]):
            notes.append(
                f"X/R is infinite at {listing(lossless)}, so the offset is taken never to decay. Give the equipment its x_r."
            )
        if assumed := [name for name, c in self._classes.items() if c.machine.assumed]:
            notes.append(f"Typical reactances are assumed for {listing(assumed)}.")
        return notes
