"""The bare list of impedances between numbered buses from which every network matrix is made."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Number
from typing import Any, NamedTuple

from coursekit.basics.names import as_name, known_name
from coursekit.basics.phasors import as_complex
from coursekit.errors import CaseError
from coursekit.steps import Shown


class Element(NamedTuple):
    """An impedance `z` whose current is counted from `from_bus` to `to_bus`.

    An off-nominal transformer has an ideal `ratio` t at its from end, so z sees V_from / t - V_to.
    In a phase shifter, t also has the angle `shift`.
    """

    name: str
    from_bus: str
    to_bus: str
    z: Any
    ratio: Any = 1
    is_charging: bool = False
    """Whether it stands for half of a line's capacitance."""
    shift: float = 0
    """The degrees by which the to end lags the from end, at no load."""

    @property
    def turns(self) -> Any:
        """The ratio with its angle."""
        return cmath.rect(self.ratio, math.radians(self.shift)) if self.shift else self.ratio


class Coupling(NamedTuple):
    """A mutual impedance, positive when both elements' currents enter at their from ends."""

    first: str
    second: str
    z: Any


@dataclass(frozen=True, init=False, repr=False)
class ElementList(Shown):
    """Impedances between buses, with bus 0 as the reference.

    >>> ElementList([(0, 1, 0.6j), (0, 2, 0.5j), (1, 2, 0.2j)], couplings=[(1, 2, 0.1j)])

    A list of `(from_bus, to_bus, z)` numbers its elements from 1; a dict gives them names.
    `couplings` lists `(element, element, z)`. Impedances may be numbers, fractions or SymPy expressions.
    `charging` maps a line to its total shunt admittance, and adds half of it at each end as an element.
    """

    elements: tuple[Element, ...]
    couplings: tuple[Coupling, ...]
    buses: tuple[str, ...]
    """Every bus but the reference, in the order that the matrices use."""
    reference: str

    def __init__(
        self,
        elements: Iterable[Sequence[Any]] | Mapping[Any, Sequence[Any]],
        couplings: Iterable[Sequence[Any]] = (),
        *,
        charging: Mapping[Any, Any] | None = None,
        buses: Iterable[object] | None = None,
        reference: object = "0",
    ) -> None:
        named = elements.items() if isinstance(elements, Mapping) else enumerate(elements, 1)
        rows = tuple(row if isinstance(row, Element) else _element(name, row) for name, row in named)
        reference = as_name(reference)
        rows += tuple(_charging(rows, charging or {}, reference))
        ends = dict.fromkeys(bus for row in rows for bus in (row.from_bus, row.to_bus) if bus != reference)
        if buses is not None:
            order = list(dict.fromkeys([*map(as_name, buses), *ends]))
        elif all(bus.isdecimal() for bus in ends):
            order = sorted(ends, key=int)
        else:
            order = list(ends)
        self.__dict__.update(elements=rows, buses=tuple(order), reference=reference)
        self.__dict__.update(couplings=tuple(self._coupling(row) for row in couplings))
        self._check_repeats()

    @cached_property
    def by_name(self) -> Mapping[str, Element]:
        return {element.name: element for element in self.elements}

    def __getitem__(self, name: object) -> Element:
        return self.by_name[known_name(name, self.by_name, "element")]

    def __iter__(self) -> Any:
        return iter(self.elements)

    def __len__(self) -> int:
        return len(self.elements)

    def __repr__(self) -> str:
        return (
            f"<ElementList: {len(self)} elements, {len(self.buses)} buses, {len(self.couplings)} couplings>"
        )

    def only(self, names: Iterable[object]) -> "ElementList":
        """The named elements, in that order, with the couplings among them and the buses that they touch."""
        kept = {element.name: element for element in map(self.__getitem__, names)}
        touched = {bus for element in kept.values() for bus in (element.from_bus, element.to_bus)}
        return ElementList(
            kept.values(),
            [coupling for coupling in self.couplings if coupling.first in kept and coupling.second in kept],
            buses=[bus for bus in self.buses if bus in touched],
            reference=self.reference,
        )

    def uncoupled(self) -> "ElementList":
        """The same elements without their mutual impedances."""
        return ElementList(self.elements, buses=self.buses, reference=self.reference)

    def _coupling(self, row: Sequence[Any]) -> Coupling:
        where = f"Coupling {row!r}"
        if isinstance(row, str) or not isinstance(row, Sequence) or len(row) != 3:
            raise CaseError(f"{where}: write it as (element, element, z), for example (1, 2, 0.1j).")
        first, second = (known_name(name, self.by_name, "element", where) for name in row[:2])
        if first == second:
            raise CaseError(f"{where}: an element cannot be coupled to itself. Name two different elements.")
        if self[first].turns != 1 or self[second].turns != 1:
            raise CaseError(f"{where}: an off-nominal transformer cannot be coupled. Couple two lines.")
        return Coupling(first, second, as_impedance(row[2], where))

    def _check_repeats(self) -> None:
        if len(self.by_name) < len(self.elements):
            name = next(element.name for element in self if self.by_name[element.name] is not element)
            raise CaseError(f"Two elements are named {name!r}. Give each its own name.")
        pairs: set[frozenset[str]] = set()
        for first, second, _ in self.couplings:
            if frozenset((first, second)) in pairs:
                raise CaseError(f"Elements {first!r} and {second!r} are coupled twice. List each pair once.")
            pairs.add(frozenset((first, second)))


@dataclass(frozen=True)
class Highlighted(Shown):
    """An element list to be drawn with some of its elements picked out."""

    elements: ElementList
    names: tuple[str, ...]


def as_impedance(value: Any, where: str) -> Any:
    """A number, fraction or SymPy expression as it is; text as the complex number that it spells."""
    if hasattr(value, "free_symbols") and getattr(value, "is_commutative", False):
        if value.is_finite is not False and str(value) != "nan":
            return value
    elif isinstance(value, Number) and not isinstance(value, bool) and cmath.isfinite(value):  # type: ignore[arg-type]
        return value
    try:
        return as_complex(value)
    except CaseError as error:
        raise CaseError(f"{where}: {error}") from None


def _charging(rows: Sequence[Element], charging: Mapping[Any, Any], reference: str) -> Iterator[Element]:
    if not isinstance(charging, Mapping):
        raise CaseError(
            f"charging is {charging!r}. Map each line to its total admittance, as in {{3: 0.04j}}."
        )
    lines = {row.name: row for row in rows} if charging else {}
    for key, total in charging.items():
        line = lines[known_name(key, lines, "element", "charging")]
        y = as_impedance(total, f"The charging of element {line.name!r}")
        for bus in (line.from_bus, line.to_bus):
            if bus != reference and y != 0:
                yield Element(f"{line.name} at {bus}", reference, bus, 2 / y, is_charging=True)


def _element(name: object, row: Sequence[Any]) -> Element:
    where = f"Element {as_name(name)!r}"
    if isinstance(row, str) or not isinstance(row, Sequence) or len(row) != 3:
        raise CaseError(f"{where}: write it as (from_bus, to_bus, z), for example (0, 1, 0.6j), not {row!r}.")
    try:
        from_bus, to_bus = as_name(row[0]), as_name(row[1])
    except CaseError as error:
        raise CaseError(f"{where}: {error} The order is (from_bus, to_bus, z).") from None
    if from_bus == to_bus:
        raise CaseError(f"{where} has both ends on bus {from_bus!r}. Join two different buses.")
    return Element(as_name(name), from_bus, to_bus, as_impedance(row[2], where))
