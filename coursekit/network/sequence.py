"""The zero, positive and negative sequence networks of a Network.

The 30° shifts of the vector groups are left out, as on paper. Every loop's shifts agree, so turning each
bus's voltages and currents by its own angle afterwards is exact. A phase shifter's loops need not agree, so
its own angle stays in its element.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, groupby, pairwise, starmap
from operator import iadd
from typing import TYPE_CHECKING, Any, NamedTuple, cast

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
    items: Sequence[str]
    counts: Sequence[int]
    """How many of the elements stand for each of those items of equipment."""
    unknown: tuple[str, ...] = ()
    """Lines whose impedance in this sequence is not given."""

    @property
    def elements(self) -> ElementList:
        return self.columns.elements

    @cached_property
    def owners(self) -> Mapping[str, range]:
        """The positions of the elements that stand for each item of equipment."""
        bounds = pairwise(accumulate(self.counts, initial=0))
        return dict(zip(self.items, starmap(range, bounds), strict=True))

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
    kinds = (_of_one_kind(net, list(items), reference) for _, items in groupby(net._connected, type))
    zero, positive, negative = zip([_Run(transposed([]), [], [], [])] * 3, *kinds, strict=True)

    def network(runs: Sequence[_Run], couplings: list[Coupling]) -> SequenceNetwork:
        fields, items, counts, unknown = zip(*runs, strict=True)
        whole = cast(Fields, tuple(map(_joined, zip(*fields, strict=True))))
        columns = ElementColumns(*whole, couplings, buses, reference)
        return SequenceNetwork(columns, _joined(items), _joined(counts), tuple(_joined(unknown)))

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
    """The elements of all the equipment of one kind, in one sequence."""

    fields: Fields
    items: list[str]
    counts: list[int]
    unknown: list[str]


def _of_one_kind(net: "Network", items: list[Any], reference: str) -> tuple[_Run, _Run, _Run]:
    names = [item.name for item in items]

    def run(sequence: int) -> _Run:
        values: list[Any] = []
        counts = [0] * len(items)
        for i, item in enumerate(items):
            for element in _elements(net, item, sequence, reference):
                values += element  # keeping so many small objects would set the garbage collector going
                counts[i] += 1
        fields: Any = tuple(values[i :: len(Element._fields)] for i in range(len(Element._fields)))
        return _Run(fields, names, counts, [])

    match items[0]:
        case Line():
            return _lines(net, items, names)
        case Load():
            return (_Run(transposed([]), names, [0] * len(items), []),) * 3
        case Equivalent():
            return (
                run(0)._replace(unknown=[item.name for item in items if item.z0_pu is None]),
                run(1),
                run(2),
            )
        case Machine() if net.period != "subtransient" or any(machine.x2 for machine in items):
            return run(0), run(1), run(2)
    # All else is the same in the negative sequence as in the positive, but shifts phase the other way.
    positive = run(1)
    backward: Any = (*positive.fields[:-1], [-shift for shift in positive.fields[-1]])
    return run(0), positive, positive._replace(fields=backward)


def _lines(net: "Network", lines: list[Line], names: list[str]) -> tuple[_Run, _Run, _Run]:
    """Most of a large network is lines, so they go straight into columns."""
    ends, ones = ([line.from_bus for line in lines], [line.to_bus for line in lines]), [1] * len(lines)
    z0, z1 = ([impedances.line_impedance(net, line, sequence) for line in lines] for sequence in (0, 1))
    if unknown := [name for name, z in zip(names, z0, strict=True) if z is None]:
        z0 = [z or _PLACEHOLDER_PER_MVA * net.base_mva for z in z0]
    plain = ones, [False] * len(lines), [0] * len(lines)
    positive = _Run((names, *ends, z1, *plain), names, ones, [])
    return _Run((names, *ends, z0, *plain), names, ones, unknown), positive, positive


def _joined(pieces: Iterable[Sequence[Any]]) -> list[Any]:
    return reduce(iadd, pieces, [])


def _elements(net: "Network", item: Equipment, sequence: int, reference: str) -> Iterator[Element]:
    match item:
        case Transformer() if sequence == 0:
            yield from _transformer_zero_sequence(net, item, reference)
        case Transformer():
            z, t = impedances.transformer_leakage(net, item, 1), impedances.transformer_ratio(net, item)
            yield Element(item.name, item.hv_bus, item.lv_bus, z, t, False, item.shift_degrees)
        case Generator() | Motor() if own := impedances.machine_impedance(net, item, sequence):
            yield Element(item.name, reference, item.bus, own)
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
        case Utility() if own := impedances.utility_impedance(net, item, sequence):
            yield Element(item.name, reference, item.bus, own)


def _transformer_zero_sequence(net: "Network", item: Transformer, reference: str) -> Iterator[Element]:
    """A winding carries zero-sequence current only if it is grounded and its ampere-turns are balanced:
    by a grounded wye or a delta on the other side, or, in a zigzag, by its own other half."""
    hv, lv, clock = item.windings
    z, t = impedances.transformer_leakage(net, item, 0), impedances.transformer_ratio(net, item)
    hv_neutral = item.hv_neutral_ohm and 3 * impedances.ohms_to_pu(net, item.hv_bus, item.hv_neutral_ohm)
    lv_neutral = item.lv_neutral_ohm and 3 * impedances.ohms_to_pu(net, item.lv_bus, item.lv_neutral_ohm)
    if hv == lv == "YN":
        # Clocks 4 and 8 only relabel the phases; 2, 6 and 10 reverse the windings as well.
        polarity = -1 if clock % 4 else 1
        yield Element(item.name, item.hv_bus, item.lv_bus, z + hv_neutral / t**2 + lv_neutral, polarity * t)
        return
    hv_name, lv_name = (f"{item.name} (hv)", f"{item.name} (lv)") if hv == lv == "ZN" else (item.name,) * 2
    if hv == "ZN" or (hv, lv) == ("YN", "D"):
        yield Element(hv_name, reference, item.hv_bus, z * t**2 + hv_neutral)
    if lv == "ZN" or (hv, lv) == ("D", "YN"):
        yield Element(lv_name, reference, item.lv_bus, z + lv_neutral)
