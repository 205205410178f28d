"""The network as its faults see it: lines cut where they are faulted, and the state just before.

Each fault becomes a *port*, a pair of nodes. A shunt fault's port is from its node to the reference. A series
fault's is across a gap in its line, which the prefault current crosses with no voltage.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coursekit.basics.names import known_name, unused_name
from coursekit.basics.phasors import chop
from coursekit.errors import CaseError
from coursekit.matrices.columns import by_columns
from coursekit.matrices.elements import Coupling, Element, ElementList
from coursekit.matrices.primitive import coupled_groups
from coursekit.matrices.sparse import Vector
from coursekit.network.equipment import Line, Load, Motor
from coursekit.network.impedances import line_charging
from coursekit.network.network import Network
from coursekit.network.sequence import SequenceNetwork
from coursekit.studies.faults import Fault, LineFault, Series, ShuntFault
from coursekit.studies.power_flow import PowerFlow

_PLACES = 6  # closer than this, two points on a line are one


class Port(NamedTuple):
    """Current leaves the network at `node`, and comes back at `back`, or by the reference if that is None."""

    fault: Fault
    node: str
    back: str | None
    bus: str
    """The bus whose base and phase angle it shares."""


class Circuit:
    """`homes` gives each node's bus, and `stops` each cut line's nodes by their fraction of its length."""

    def __init__(self, net: Network, faults: Sequence[Fault], flow: PowerFlow | None) -> None:
        self.network, self.flow = net, flow
        self.homes = dict(net._homes)
        self.stops: dict[str, dict[float, str]] = {}
        self._between: dict[str, tuple[Line, float]] = {}
        gaps = {i: self._open(fault) for i, fault in enumerate(faults) if isinstance(fault, Series)}
        self.ports = tuple(gaps.get(i) or self._shunt(fault) for i, fault in enumerate(faults))

    @cached_property
    def sequences(self) -> tuple[SequenceNetwork, ...]:
        own = self.network._sequences
        if not self.stops and self.flow is None:
            return own
        zero, positive = self._rebuilt(0), self._rebuilt(1)
        return zero, positive, positive if own[2] is own[1] else self._rebuilt(2)

    @cached_property
    def index(self) -> dict[str, int]:
        return {node: i for i, node in enumerate(self.homes)}

    @cached_property
    def selector(self) -> Vector:
        """A column for each port: the ports' voltages are its transpose times the nodes'."""
        columns = np.zeros((len(self.index), len(self.ports)), dtype=complex)
        for i, port in enumerate(self.ports):
            columns[self.index[port.node], i] = 1
            if port.back is not None:
                columns[self.index[port.back], i] = -1
        return columns

    @cached_property
    def shifts(self) -> Vector:
        """The factor that turns each sequence (row) at each node (column) through its vector-group angle."""
        clocks = np.array([self.network._clocks.get(bus, 0) for bus in self.homes.values()])
        lag = chop(np.exp(-1j * np.pi / 6 * clocks), 1)
        return np.array([np.ones_like(lag), lag, lag.conj()])

    @cached_property
    def voltages_before(self) -> Vector:
        """Positive sequence, without vector-group shifts. Flat, every live node is at 1 pu."""
        if self.flow is None:
            return np.array([self.network._flat[bus] for bus in self.homes.values()], dtype=complex)
        known = dict(self.flow._voltages)
        for node, (line, at) in self._between.items():
            known[node] = (1 - at) * known[line.from_bus] + at * known[line.to_bus]
        return np.array([known[node] for node in self.homes])

    @cached_property
    def flows_before(self) -> Vector:
        """The current in each positive-sequence element."""
        positive = self.sequences[1]
        if self.flow is None:
            return np.zeros(len(positive.columns.names), dtype=complex)
        flows = positive.equations.element_currents(self.voltages_before)
        for name, current in self.flow._injections.items():  # a machine has an emf behind its impedance
            flows[list(positive.owners[name])] = current
        return flows

    @cached_property
    def currents_before(self) -> Vector:
        """The current that each port was passing: none into a shunt fault, and the line's own across a gap."""
        lines = (port.fault.line if isinstance(port.fault, Series) else None for port in self.ports)
        return np.array(
            [self.leaving(line, self.stops[line][0], 1, self.flows_before) if line else 0j for line in lines]
        )

    def leaving(self, name: str, node: str, sequence: int, flows: Vector) -> complex:
        """The current that leaves a node into one item's elements."""
        network = self.sequences[sequence]
        elements = ((network.elements.elements[i], flows[i]) for i in network.owners.get(name, ()))
        return complex(
            sum(
                ((e.from_bus == node) / e.turns.conjugate() - (e.to_bus == node)) * flow
                for e, flow in elements
            )
        )

    def _line(self, fault: LineFault | Series) -> Line:
        lines, where = {line.name: line for line in self.network.lines}, type(fault).__name__
        line = lines[known_name(fault.line, lines, "line", where)]
        if not self.network.is_connected(line.name):
            raise CaseError(f"{where}: line {line.name!r} is out of service. Put it back, or fault another.")
        self.stops.setdefault(line.name, {0: line.from_bus, 1: line.to_bus})
        return line

    def _node(self, name: str, line: Line, at: float) -> str:
        node = unused_name(name, {*self.homes, self.network._sequences[1].elements.reference})
        self.homes[node], self._between[node], self.stops[line.name][at] = line.from_bus, (line, at), node
        return node

    def _open(self, fault: Series) -> Port:
        line = self._line(fault)
        start = self.stops[line.name][0]
        return Port(fault, start, self._node(f"{line.name}, past the gap", line, 0), line.from_bus)

    def _shunt(self, fault: Fault) -> Port:
        if isinstance(fault, ShuntFault):
            return Port(fault, known_name(fault.bus, self.network.kv, "bus", "ShuntFault"), None, fault.bus)
        if not isinstance(fault, LineFault):
            raise CaseError(f'{fault!r} is not a fault. Write, for example, ck.ShuntFault("3", "ag").')
        line, at = self._line(fault), round(fault.at, _PLACES)
        # Lines that run side by side are cut at the same place, so that each piece is coupled to its neighbour.
        groups = coupled_groups(self.network._sequences[0].elements)
        for name in next((group for group in groups if line.name in group), (line.name,)):
            other = self._line(LineFault(name, at))
            if at not in self.stops[name]:
                self._node(f"{name} at {100 * at:g}%", other, at)
        return Port(fault, self.stops[line.name][at], None, line.from_bus)

    def _rebuilt(self, sequence: int) -> SequenceNetwork:
        old = self.network._sequences[sequence]
        elements: list[Element] = []
        counts: list[int] = []
        pieces: dict[str, list[tuple[str, float]]] = defaultdict(list)
        taken = set(old.elements.by_name)
        for name, positions in old.owners.items():
            own = [old.elements.elements[i] for i in positions]
            stops = sorted(self.stops.get(name, {}).items())
            if stops:
                whole, own = own[0], []
                for number, ((start, near), (end, far)) in enumerate(pairwise(stops), 1):
                    label = unused_name(f"{name} ({number})", taken) if stops[2:] else name
                    own.append(Element(label, near, far, whole.z * (end - start)))
                    pieces[name].append((label, end - start))
            if sequence != 0:
                own += [
                    e._replace(name=unused_name(e.name, taken))
                    for e in self._shunts(name, not own, old.elements.reference)
                ]
            counts.append(len(own))
            elements += own
        couplings = [
            Coupling(one, other, z * length)
            for first, second, z in old.elements.couplings
            for (one, length), (other, _) in zip(
                *(pieces.get(name, [(name, 1)]) for name in (first, second)), strict=True
            )
        ]
        return SequenceNetwork(
            by_columns(ElementList(elements, couplings, buses=self.homes, reference=old.elements.reference)),
            old.items,
            counts,
            old.unknown,
        )

    def _shunts(self, name: str, has_no_element: bool, reference: str) -> Iterator[Element]:
        """What a power flow adds: line charging, and each load as the ungrounded impedance that draws its power."""
        item = self.network[name]
        if self.flow is None:
            return
        if isinstance(item, Line) and (y := line_charging(self.network, item)):
            stops = self.stops.get(name, {0: item.from_bus, 1: item.to_bus})
            for at, bus in enumerate(item.terminals):
                yield Element(f"{name} at {bus}", reference, stops[at], 2 / y, is_charging=True)
        elif (
            isinstance(item, Load | Motor) and has_no_element and (current := self.flow._injections.get(name))
        ):
            yield Element(name, reference, item.bus, -self.flow._voltages[item.bus] / current)
