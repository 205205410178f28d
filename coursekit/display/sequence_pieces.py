"""What stands on each wire of a sequence diagram, read from the network's own sequence elements."""

from dataclasses import fields, replace
from typing import Any, Literal, NamedTuple

from coursekit.display.numbers import real_text, rectangular_text
from coursekit.display.one_line_plan import Column
from coursekit.matrices.elements import Element
from coursekit.network.equipment import (
    SIDES,
    Equipment,
    GroundingTransformer,
    Machine,
    Motor,
    ThreeWindingTransformer,
    Transformer,
    is_source,
)
from coursekit.network.network import Network

_FIGURES = 4

Tone = Literal["name", "value", "note", "mutual", "unknown"]
Label = tuple[tuple[str, Tone], ...]


class Piece(NamedTuple):
    """One symbol, with the lines of text beside it. An `end` is an open terminal, and a `dot` marks polarity."""

    kind: Literal["box", "wire", "source", "reference", "end", "gap", "dot"]
    label: Label = ()


_REFERENCE, _END, _GAP = Piece("reference"), Piece("end"), Piece("gap")


class Pieces:
    """Each column's pieces, from the top down."""

    def __init__(self, net: Network, sequence: int) -> None:
        self.net, self.sequence, self.circuit = net, sequence, net._sequences[sequence]
        self.reference = self.circuit.elements.reference
        # What an element loses when its neutrals are made solid is its 3Zn.
        self.solid = (net if sequence else net._with(map(_solid, net.parts)))._sequences[sequence]

    def on(self, column: Column) -> list[Piece]:
        item, bus = self.net[column.item], column.upper or column.lower or ""
        if isinstance(item, ThreeWindingTransformer):
            pieces = self._star_leg(item, bus)
        elif not column.main:
            return []
        elif len(item.terminals) == 2:
            pieces = self._branch(item, bus)
        else:
            pieces = self._shunt(item)
        return pieces if column.upper else pieces[::-1]

    def _shunt(self, item: Equipment) -> list[Piece]:
        if not (elements := self._elements(item)):
            return [_END, Piece("gap", self._why_open(item, item.name))]
        driven = self.sequence == 1 and (is_source(item) or isinstance(item, Motor))
        return [*self._boxes(item, elements[0]), *[Piece("source")] * driven, _REFERENCE]

    def _branch(self, item: Equipment, near: str) -> list[Piece]:
        elements = self._elements(item)
        if not elements:
            return [_END, Piece("gap", self._why_open(item, item.name)), _END]
        if elements[0].from_bus != self.reference:
            boxes = self._boxes(item, elements[0])
            if any(item.name in coupling[:2] for coupling in self.circuit.elements.couplings):
                boxes.insert(0 if elements[0].from_bus == near else len(boxes), Piece("dot"))
            return boxes
        legs = {element.to_bus == near: [*self._boxes(item, element), _REFERENCE] for element in elements}
        return [*legs.get(True, [_END]), _GAP, *legs.get(False, [_END])[::-1]]

    def _star_leg(self, item: ThreeWindingTransformer, bus: str) -> list[Piece]:
        """From the bus to the star point. A leg of no impedance has no element: the others end where it would."""
        k, elements = item.terminals.index(bus), self._elements(item)
        name, ends = f"{item.name} ({SIDES[k]})", {element.to_bus for element in elements}
        delta = self.sequence == 0 and item.windings[k][0] == "D"
        if own := [element for element in elements if element.name == name]:
            leg = self._boxes(item, own[0])
        elif (self.reference if delta else bus) in ends:
            leg = [Piece("wire", ((name, "name"), ("0", "value")))]
        else:
            return [_END, Piece("gap", self._why_open(item, name)), _END]
        return [_END, _GAP, _REFERENCE, *leg] if delta else leg

    def _elements(self, item: Equipment) -> list[Element]:
        return [self.circuit.elements.elements[k] for k in self.circuit.owners.get(item.name, ())]

    def _boxes(self, item: Equipment, element: Element) -> list[Piece]:
        heading: Label = ((element.name, "name"), *self._connection(item))
        if item.name in self.circuit.unknown:
            return [Piece("box", (*heading, ("unknown", "unknown")))]
        notes: list[tuple[str, Tone]] = []
        if (ratio := real_text(element.ratio)) != "1":
            notes.append((f"ratio {ratio}", "note"))
        if element.shift:
            notes.append((f"shift {real_text(element.shift)}°", "note"))
        for first, second, z in self.circuit.elements.couplings:
            if item.name in (first, second):
                notes.append((f"mutual to {second if first == item.name else first}", "mutual"))
                notes.append((rectangular_text(z, _FIGURES), "mutual"))
        solid = self.solid.elements.by_name.get(element.name)
        if solid is None or solid.to_bus != element.to_bus or _is_all_neutral(item):
            return [Piece("box", (*heading, *_value(element.z), ("with any 3Zn", "note"), *notes))]
        boxes = [Piece("box", (*heading, *_value(solid.z), *notes))]
        if element.z != solid.z:
            boxes.append(Piece("box", (("3Zn", "name"), *_value(element.z - solid.z))))
        return boxes

    def _connection(self, item: Equipment) -> Label:
        if isinstance(item, Machine) and item.count > 1:
            return ((f"all {item.count}", "note"),)
        return ((item.vector_group, "note"),) if self.sequence == 0 and isinstance(item, Transformer) else ()

    def _why_open(self, item: Equipment, name: str) -> Label:
        state = "open" if item.name in self.circuit.owners else "out of service"
        return ((name, "name"), *self._connection(item), (state, "note"))


def _is_all_neutral(item: object) -> bool:
    return isinstance(item, GroundingTransformer) and not item.z0_ohm


def _solid(part: Any) -> Any:
    neutrals = {f.name: 0 for f in fields(part) if f.name.endswith("neutral_ohm") and getattr(part, f.name)}
    return replace(part, **neutrals) if neutrals and not _is_all_neutral(part) else part


def _value(z: complex) -> Label:
    """The reactance goes under the resistance, which keeps a row of columns narrow."""
    return tuple((part, "value") for part in rectangular_text(z, _FIGURES).split(" ", 1))
