"""The zero, positive and negative sequence networks of a Network.

The 30° shifts of the vector groups are left out, as on paper. Every loop's shifts agree, so turning each
bus's voltages and currents by its own angle afterwards is exact. A phase shifter's loops need not agree, so
its own angle stays in its element.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from coursekit.basics.names import unused_name
from coursekit.errors import CaseError, listing
from coursekit.matrices.elements import Coupling, Element, ElementList
from coursekit.matrices.sparse import NodeEquations
from coursekit.network import impedances
from coursekit.network.equipment import (
    Equipment,
    Equivalent,
    Generator,
    GroundingTransformer,
    Line,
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
    elements: ElementList
    owners: Mapping[str, tuple[int, ...]]
    """The positions of the elements that stand for each item of equipment."""
    unknown: tuple[str, ...] = ()
    """Lines whose impedance in this sequence is not given."""

    @cached_property
    def equations(self) -> NodeEquations:
        return NodeEquations(self.elements)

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
    zero, positive, negative = (_sequence_network(net, sequence) for sequence in (0, 1, 2))
    # The same object where they are equal, so that it is factored and written out only once.
    return zero, positive, positive if negative == positive else negative


def _sequence_network(net: "Network", sequence: int) -> SequenceNetwork:
    reference = unused_name("0", net.kv)
    elements: list[Element] = []
    owners = {}
    for item in net._connected:
        first = len(elements)
        elements.extend(_elements(net, item, sequence, reference))
        owners[item.name] = tuple(range(first, len(elements)))
    couplings = [
        Coupling(mutual.first, mutual.second, impedances.mutual_impedance(net, mutual))
        for mutual in net.mutuals
        if sequence == 0 and mutual.first in owners and mutual.second in owners
    ]
    unknown = tuple(
        line.name for line in net.lines if line.name in owners and not line.impedance_key(sequence)
    )
    unknown += tuple(
        e.name for e in net.equivalents if e.name in owners and sequence == 0 and e.z0_pu is None
    )
    return SequenceNetwork(
        ElementList(elements, couplings, buses=net._homes, reference=reference), owners, unknown
    )


def _elements(net: "Network", item: Equipment, sequence: int, reference: str) -> Iterator[Element]:
    match item:
        case Line():
            z = impedances.line_impedance(net, item, sequence)
            yield Element(item.name, item.from_bus, item.to_bus, z or _PLACEHOLDER_PER_MVA * net.base_mva)
        case Transformer() if sequence == 0:
            yield from _transformer_zero_sequence(net, item, reference)
        case Transformer():
            z, t = impedances.transformer_leakage(net, item, 1), impedances.transformer_ratio(net, item)
            shift = item.shift_degrees if sequence == 1 else -item.shift_degrees
            yield Element(item.name, item.hv_bus, item.lv_bus, z, t, shift=shift)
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
        case Generator() | Motor() if z := impedances.machine_impedance(net, item, sequence):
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
