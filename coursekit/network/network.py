"""The Network: buses and equipment, checked once and never changed."""

import cmath
import copy
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from coursekit.basics.names import as_name, known_name, unused_name
from coursekit.errors import CaseError, suggest
from coursekit.matrices.elements import ElementList
from coursekit.network.checks import check_network
from coursekit.network.energised import bus_clocks, shifter_lags
from coursekit.network.equipment import (
    KINDS,
    Breaker,
    Bus,
    Device,
    Equipment,
    Equivalent,
    Fuse,
    Generator,
    GroundingTransformer,
    Line,
    Load,
    Motor,
    Mutual,
    Part,
    ThreeWindingTransformer,
    Transformer,
    Utility,
)
from coursekit.network.impedances import PERIODS, feeds
from coursekit.network.nameplate import given_values
from coursekit.network.sequence import SequenceNetwork, sequence_networks
from coursekit.steps import Shown

if TYPE_CHECKING:
    import pandas as pd

_Kind = TypeVar("_Kind")


@dataclass(frozen=True, init=False, repr=False)
class Network(Shown):
    """A power system, from its buses and the nameplates of its equipment.

    >>> Network([Bus("Main", kv=13.8), Utility("Grid", "Main", sc_mva=500)], base_mva=10)

    `notes` say what was assumed or left out in making it.
    A network never changes: `add`, `remove` and `change` each return a new one.
    """

    name: str
    source: str
    notes: tuple[str, ...]
    base_mva: float
    period: str
    buses: tuple[Bus, ...]
    utilities: tuple[Utility, ...]
    generators: tuple[Generator, ...]
    transformers: tuple[Transformer, ...]
    three_winding_transformers: tuple[ThreeWindingTransformer, ...]
    grounding_transformers: tuple[GroundingTransformer, ...]
    lines: tuple[Line, ...]
    equivalents: tuple[Equivalent, ...]
    mutuals: tuple[Mutual, ...]
    motors: tuple[Motor, ...]
    loads: tuple[Load, ...]
    devices: tuple[Device, ...]

    def __init__(
        self,
        parts: Iterable[Part],
        *,
        name: str = "Network",
        base_mva: float = 100,
        source: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        listed = list(parts) if isinstance(parts, Iterable) else [parts]
        for part in listed:
            if not isinstance(part, Part):
                raise CaseError(
                    f"{part!r} is not part of a network. List ck.Bus(...), ck.Line(...) and the like."
                )

        notes = (notes,) if isinstance(notes, str) or not isinstance(notes, Iterable) else tuple(notes)
        if not all(isinstance(note, str) for note in notes):
            raise CaseError('notes must be text, as in notes = ["X0 of T1 is assumed."].')

        def every(kind: type[_Kind]) -> tuple[_Kind, ...]:
            return tuple(part for part in listed if isinstance(part, kind))

        self.__dict__.update(
            name=name,
            source=source,
            notes=notes,
            base_mva=base_mva,
            period="subtransient",
            buses=every(Bus),
            utilities=every(Utility),
            generators=every(Generator),
            transformers=every(Transformer),
            three_winding_transformers=every(ThreeWindingTransformer),
            grounding_transformers=every(GroundingTransformer),
            lines=every(Line),
            equivalents=every(Equivalent),
            mutuals=every(Mutual),
            motors=every(Motor),
            loads=every(Load),
            devices=(*every(Breaker), *every(Fuse)),
        )
        check_network(self)
        _ = self._clocks  # finds a loop whose phase shifts disagree

    @cached_property
    def kv(self) -> Mapping[str, float]:
        """Each bus's base voltage, by name."""
        return {bus.name: bus.kv for bus in self.buses}

    @cached_property
    def equipment(self) -> Mapping[str, Equipment]:
        """Everything that connects to a bus, by name."""
        return {part.name: part for part in self.parts if not isinstance(part, Bus | Mutual | Device)}

    @property
    def parts(self) -> tuple[Part, ...]:
        """Everything in the network, as the constructor takes it."""
        sources: tuple[Part, ...] = (*self.utilities, *self.generators)
        transformers: tuple[Part, ...] = (
            *self.transformers,
            *self.three_winding_transformers,
            *self.grounding_transformers,
        )
        branches: tuple[Part, ...] = (*transformers, *self.lines, *self.mutuals, *self.equivalents)
        return (*self.buses, *sources, *branches, *self.motors, *self.loads, *self.devices)

    def __getitem__(self, name: object) -> Equipment:
        return self.equipment[known_name(name, self.equipment, "equipment named")]

    def __contains__(self, name: object) -> bool:
        return as_name(name) in self.equipment

    def __getstate__(self) -> dict[str, Any]:
        """Copies and pickles leave out what is cached: sparse factors can be neither."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.buses)} buses, {len(self.equipment)} items of equipment>"

    def add(self, *parts: Part) -> "Network":
        """This network with more buses or equipment."""
        return self._with([*self.parts, *parts])

    def remove(self, *names: object) -> "Network":
        """This network without the named equipment or buses. A line takes its coupling with it."""
        gone = {self._part(name) for name in names}
        lines = {part.name for part in gone if isinstance(part, Line | Equivalent)}
        gone |= {mutual for mutual in self.mutuals if {mutual.first, mutual.second} & lines}
        return self._with(part for part in self.parts if part not in gone)

    def change(self, name: object, /, **values: Any) -> "Network":
        """This network with new values on one nameplate, as in `net.change("T1", in_service=False)`."""
        old = self._part(name)
        if assumed := getattr(old, "assumed", ()):
            values = {"assumed": tuple(key for key in assumed if key not in values)} | values
        new = type(old)(**({field.name: getattr(old, field.name) for field in fields(old)} | values))
        return self._with(new if part is old else part for part in self.parts)

    def during(self, period: str) -> "Network":
        """This network in the "subtransient", "transient" or "synchronous" period of a fault.

        Generators take that period's reactance. Induction motors feed only the first, and synchronous
        motors only the first two.
        """
        if not isinstance(period, str) or period not in PERIODS:
            raise CaseError(f"There is no period {period!r}. {suggest(period, PERIODS)}")
        for machine in (*self.generators, *self.motors):
            if (
                feeds(machine, period)
                and getattr(machine, f"x_{period}") is None
                and self.is_connected(machine.name)
            ):
                raise CaseError(
                    f"{type(machine).__name__} {machine.name!r} has no x_{period}. Add it, to study that period."
                )
        later = copy.copy(self)
        later.__dict__["period"] = period
        return later

    def sequence(self, sequence: int) -> ElementList:
        """The zero (0), positive (1) or negative (2) sequence network, in per unit, without vector-group shifts."""
        if sequence not in (0, 1, 2):
            raise CaseError(f"There is no sequence {sequence!r}. Use 0 (zero), 1 (positive) or 2 (negative).")
        return self._sequences[int(sequence)].complete()

    def nameplates(self, kind: str) -> "pd.DataFrame":
        """The data given for one kind of part, such as "transformer", with a dash where there is none."""
        import pandas as pd

        if not isinstance(kind, str) or kind not in KINDS:
            raise CaseError(f"There is no kind of part called {kind!r}. {suggest(kind, KINDS)}")
        parts = [part for part in self.parts if isinstance(part, KINDS[kind])]
        given = {key for part in parts for key in given_values(part)}
        keys = [field.name for field in fields(KINDS[kind]) if field.name in given]
        rows = [["–" if (value := getattr(part, key)) is None else value for key in keys] for part in parts]
        table = pd.DataFrame(rows, columns=keys, dtype=object)
        return table.set_index("name") if "name" in keys else table

    def is_connected(self, name: object) -> bool:
        """Whether the named equipment and the buses that it stands on are all in service."""
        item = self[name]
        return item.in_service and self._buses_out.isdisjoint(item.terminals)

    def is_live(self, bus: object) -> bool:
        """Whether a utility or generator in service can reach the bus."""
        return known_name(bus, self.kv, "bus") in self._clocks

    @cached_property
    def _buses_out(self) -> frozenset[str]:
        return frozenset(bus.name for bus in self.buses if not bus.in_service)

    @cached_property
    def _connected(self) -> tuple[Equipment, ...]:
        return tuple(item for name, item in self.equipment.items() if self.is_connected(name))

    @cached_property
    def _clocks(self) -> Mapping[str, int]:
        return bus_clocks(self._connected)

    @cached_property
    def _flat(self) -> Mapping[str, complex]:
        """Each bus's voltage in the flat state, without its vector-group angle."""
        lags = shifter_lags(self._connected)
        return {
            bus: cmath.rect(bus in self._clocks, -math.radians(lags[bus]) if lags.get(bus) else 0)
            for bus in self.kv
        }

    @cached_property
    def _stars(self) -> Mapping[str, str]:
        """The name of each three-winding transformer's star point, which is a node but not a bus."""
        return {
            t.name: unused_name(f"{t.name} star", self.kv)
            for t in self.three_winding_transformers
            if self.is_connected(t.name)
        }

    @cached_property
    def _homes(self) -> Mapping[str, str]:
        """Every node, the buses first, and the bus whose base and phase angle it shares."""
        return {bus: bus for bus in self.kv} | {
            star: self[name].terminals[0] for name, star in self._stars.items()
        }

    @cached_property
    def _sequences(self) -> tuple[SequenceNetwork, ...]:
        return sequence_networks(self)

    def _part(self, name: object) -> Part:
        if as_name(name) in self.kv and as_name(name) not in self.equipment:
            return next(bus for bus in self.buses if bus.name == as_name(name))
        named: dict[str, Part] = {**self.equipment, **{device.name: device for device in self.devices}}
        return named[known_name(name, [*named, *self.kv], "equipment or bus named")]

    def _with(self, parts: Iterable[Part]) -> "Network":
        return Network(
            parts, name=self.name, base_mva=self.base_mva, source=self.source, notes=self.notes
        ).during(self.period)


def require_network(net: object) -> None:
    if not isinstance(net, Network):
        raise CaseError(
            f'{net!r} is not a Network. Make one with ck.load("two_machine") or ck.Network([...]).'
        )
