"""A list of numeric elements held by columns, which is how the sparse matrices read it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from coursekit.matrices.elements import Coupling, Element, ElementList

Fields = tuple[Any, Any, Any, Any, Any, Any, Any]


@dataclass(frozen=True)
class ElementColumns:
    """One sequence for each field of `Element`. A large network is solved without making an object for each."""

    names: Sequence[str]
    from_buses: Sequence[str]
    to_buses: Sequence[str]
    z: Sequence[complex]
    ratios: Sequence[float]
    is_charging: Sequence[bool]
    shifts: Sequence[float]
    couplings: Sequence[Coupling]
    buses: Sequence[str]
    reference: str

    @cached_property
    def elements(self) -> ElementList:
        fields = (
            self.names,
            self.from_buses,
            self.to_buses,
            self.z,
            self.ratios,
            self.is_charging,
            self.shifts,
        )
        return ElementList(map(Element, *fields), self.couplings, buses=self.buses, reference=self.reference)


def by_columns(elements: ElementList | ElementColumns) -> ElementColumns:
    if isinstance(elements, ElementColumns):
        return elements
    return ElementColumns(*transposed(elements), elements.couplings, elements.buses, elements.reference)


def transposed(elements: Iterable[Element]) -> Fields:
    return cast(Fields, tuple(zip(*elements, strict=True)) or ((),) * len(Element._fields))
