"""The zero, positive and negative sequence networks of a Network.

The 30° shifts of the vector groups are left out, as on paper. Every loop's shifts agree, so turning each
bus's voltages and currents by its own angle afterwards is exact. A phase shifter's loops need not agree, so
its own angle stays in its element.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, groupby, pairwise, starmap
from typing import TYPE_CHECKING, Any, NamedTuple

from coursekit.basics.names import unused_name
from coursekit.errors import CaseError, listing
from coursekit.matrices.columns import ElementColumns, Fields, transposed
from coursekit.matrices.elements import Coupling, Element, ElementList
from coursekit.matrices.sparse import NodeEquations
from coursekit.network import impedances
from coursekit.network.equipment import (
    Equipment,
    Equivalent,
    Generator,
    GroundingTransformer,
    Line,
    Load,
    Machine,
    Motor,
    ThreeWindingTransformer,
    Transformer,
    Utility,
)
from coursekit.network.three_winding import star_elements

if TYPE_CHECKING:
    from coursekit.network.network import Network

# Stands in for a zero-sequence impedance that is not given. No result that depends on it is ever returned.
_PLACEHOLDER_PER_MVA = 0.01 + 0.01j


@dataclass(frozen=True)
class SequenceNetwork:
    columns: ElementColumns
    counts: Mapping[str, int]
    """How many elements stand for each item of equipment, in their order."""
    unknown: tuple[str, ...] = ()
    """Lines whose impedance in this sequence is not given."""

    @property
    def elements(self) -> ElementList:
        return self.columns.elements

    @cached_property
    def owners(self) -> Mapping[str, range]:
        """The positions of the elements that stand for each item of equipment."""
        bounds = pairwise(accumulate(self.counts.values(), initial=0))
        return dict(zip(self.counts, starmap(range, bounds), strict=True))

    @cached_property
    def equations(self) -> NodeEquations:
        return NodeEquations(self.columns)

    def complete(self) -> ElementList:
        if self.unknown:
            raise CaseError(f"The zero-sequence network is incomplete. {lacking_z0(self.unknown)}")
        return self.elements


def lacking_z0(lines: tuple[str, ...], net: "Network | None" = None) -> str:
    if net is not None and any(isinstance(net[name], Equivalent) for name in lines):
        return (
            f"No zero-sequence impedance is given for {listing(lines)}. Add z0_pu, or give from_ybus its y0."
        )
    subject, them = ("Lines {} have", "each") if len(lines) > 1 else ("Line {} has", "it")
    return f"{subject.format(listing(lines))} no zero-sequence impedance: give {them} z0_ohm or z0_pu."


def sequence_networks(net: "Network") -> tuple[SequenceNetwork, ...]:
    reference, buses = unused_name("0", net.kv), tuple(net._homes)
    runs = [list(run) for _, run in groupby(net._connected, type)]
    names = [item.name for item in net._connected]

    def network(parts: list[_Run], couplings: list[Coupling]) -> SequenceNetwork:
        fields: Any = (
            _joined(field) for field in zip(transposed([]), *(part.fields for part in parts), strict=True)
        )
        return SequenceNetwork(
            ElementColumns(*fields, couplings=couplings, buses=buses, reference=reference),
            dict(zip(names, chain.from_iterable(part.counts for part in parts), strict=True)),
            _joined(part.unknown for part in parts),
        )

    zero, positive = ([_run(net, run, sequence, reference) for run in runs] for sequence in (0, 1))
    negative = [
        _run(net, run, 2, reference) if isinstance(run[0], Machine | Equivalent) else _reversed(same)
        for run, same in zip(runs, positive, strict=True)
    ]
    in_zero, in_others = _couplings(net, zero=True), _couplings(net, zero=False)
    forward = network(positive, in_others)
    # The same object where they are equal, so that it is factored and written out only once.
    return network(zero, in_zero), forward, forward if negative == positive else network(negative, in_others)


def _couplings(net: "Network", *, zero: bool) -> list[Coupling]:
    return [
        Coupling(mutual.first, mutual.second, impedances.mutual_impedance(net, mutual))
        for mutual in net.mutuals
        if (mutual.z1_pu is None) == zero
        and net.is_connected(mutual.first)
        and net.is_connected(mutual.second)
    ]


class _Run(NamedTuple):
    """The elements of all the equipment of one kind."""

    fields: Fields
    counts: list[int]
    unknown: list[str]


def _run(net: "Network", items: list[Any], sequence: int, reference: str) -> _Run:
    if isinstance(items[0], Line):
        return _lines(net, items, sequence)
    if isinstance(items[0], Load):
        return _Run(transposed([]), [0] * len(items), [])
    elements = [tuple(_elements(net, item, sequence, reference)) for item in items]
    unknown = [e.name for e in items if sequence == 0 and isinstance(e, Equivalent) and e.z0_pu is None]
    return _Run(transposed(chain.from_iterable(elements)), list(map(len, elements)), unknown)


def _lines(net: "Network", lines: list[Line], sequence: int) -> _Run:
    """Most of a large network is lines, so they go straight into columns."""
    names, count = [line.name for line in lines], len(lines)
    z = [impedances.line_impedance(net, line, sequence) for line in lines]
    unknown = [name for name, given in zip(names, z, strict=True) if given is None]
    if unknown:
        z = [given or _PLACEHOLDER_PER_MVA * net.base_mva for given in z]
    ends = [line.from_bus for line in lines], [line.to_bus for line in lines]
    return _Run((names, *ends, z, [1] * count, [False] * count, [0] * count), [1] * count, unknown)


def _reversed(positive: _Run) -> _Run:
    """Equipment that does not turn is the same in the negative sequence, but shifts phase the other way."""
    *same, shifts = positive.fields
    fields: Any = (*same, tuple(-shift for shift in shifts) if any(shifts) else shifts)
    return positive._replace(fields=fields)


def _joined(pieces: Iterable[Sequence[Any]]) -> tuple[Any, ...]:
    return sum(map(tuple, pieces), ())


def _elements(net: "Network", item: Equipment, sequence: int, reference: str) -> Iterator[Element]:
    match item:
        case Transformer() if sequence == 0:
            yield from _transformer_zero_sequence(net, item, reference)
        case Transformer():
            z, t = impedances.transformer_leakage(net, item, 1), impedances.transformer_ratio(net, item)
            yield Element(item.name, item.hv_bus, item.lv_bus, z, t, shift=item.shift_degrees)
        case Generator() | Motor() if z := impedances.machine_impedance(net, item, sequence):
            yield Element(item.name, reference, item.bus, z)
        case ThreeWindingTransformer():
            yield from star_elements(net, item, sequence, net._stars[item.name], reference)
        case GroundingTransformer() if sequence == 0:
            yield Element(
                item.name,
                reference,
                item.bus,
                impedances.ohms_to_pu(net, item.bus, item.z0_ohm + 3 * item.neutral_ohm),
            )
        case Equivalent():
            given = (item.z0_pu or _PLACEHOLDER_PER_MVA * net.base_mva, item.z1_pu, item.z2_pu or item.z1_pu)[
                sequence
            ]
            if given != "open":
                yield Element(
                    item.name,
                    *((reference, item.bus) if item.to_bus is None else (item.bus, item.to_bus)),
                    given,
                )
        case Utility() if z := impedances.utility_impedance(net, item, sequence):
            yield Element(item.name, reference, item.bus, z)


def _transformer_zero_sequence(net: "Network", item: Transformer, reference: str) -> Iterator[Element]:
    """A winding carries zero-sequence current only if it is grounded and its ampere-turns are balanced:
    by a grounded wye or a delta on the other side, or, in a zigzag, by its own other half."""
    hv, lv, clock = item.windings
    z, t = impedances.transformer_leakage(net, item, 0), impedances.transformer_ratio(net, item)
    hv_neutral = 3 * impedances.ohms_to_pu(net, item.hv_bus, item.hv_neutral_ohm)
    lv_neutral = 3 * impedances.ohms_to_pu(net, item.lv_bus, item.lv_neutral_ohm)
    if hv == lv == "YN":
        # Clocks 4 and 8 only relabel the phases; 2, 6 and 10 reverse the windings as well.
        polarity = -1 if clock % 4 else 1
        yield Element(item.name, item.hv_bus, item.lv_bus, z + hv_neutral / t**2 + lv_neutral, polarity * t)
    hv_name, lv_name = (f"{item.name} (hv)", f"{item.name} (lv)") if hv == lv == "ZN" else (item.name,) * 2
    if hv == "ZN" or (hv, lv) == ("YN", "D"):
        yield Element(hv_name, reference, item.hv_bus, z * t**2 + hv_neutral)
    if lv == "ZN" or (hv, lv) == ("D", "YN"):
        yield Element(lv_name, reference, item.lv_bus, z + lv_neutral)
