"""The one-line diagram of any network, laid out automatically."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple

from coursekit.basics.names import known_name
from coursekit.display.diagram_checks import known_names, require_drawable
from coursekit.display.free_space import WatchfulCanvas
from coursekit.display.numbers import real_text
from coursekit.display.one_line_faults import Mark, draw_mark, draw_struck_bar, fault_marks, note_width
from coursekit.display.one_line_figures import (
    Current,
    bus_note_reach,
    draw_bus_note,
    draw_current,
    line_currents,
)
from coursekit.display.one_line_layout import OVERHANG, Bar, Size, Wire, place
from coursekit.display.one_line_plan import Column, Island, plan
from coursekit.display.one_line_symbols import Pen, draw_symbol, draw_three_windings, extent
from coursekit.display.one_line_words import description
from coursekit.display.svg import BLUE, GREY, INK, PURPLE, Canvas, Picture, Point, text_width
from coursekit.network.equipment import (
    Equipment,
    Generator,
    Load,
    Motor,
    ThreeWindingTransformer,
    Transformer,
)
from coursekit.network.network import Network, require_network
from coursekit.studies.faults import Fault, LineFault

_IDLE = "#949494"
_NAME, _SMALL, _LEADING = 12, 11, 14
_INDENT, _BESIDE_COIL, _BOLT_ROOM, _STRUCK_LINE = 6, 18, 20, 80


class _Caption(NamedTuple):
    """An item's name and the lines of small print under it. A line's one current comes last."""

    name: str
    details: list[str]
    current: Current | None = None

    @property
    def width(self) -> int:
        return math.ceil(max([text_width(self.name, _NAME), *(text_width(t, _SMALL) for t in self.details)]))

    @property
    def height(self) -> int:
        return _LEADING * (1 + len(self.details) + bool(self.current))


def one_line(
    net: Network,
    *,
    faults: Iterable[str | Fault] = (),
    highlight: Iterable[str] = (),
    bus_notes: Mapping[str, str] | None = None,
    currents: Mapping[tuple[str, str], Current] | None = None,
    fault_notes: Mapping[Mark, str] | None = None,
) -> Picture:
    """The network's diagram, with a mark for each fault or bus in `faults`, and the names in `highlight` in blue.

    `bus_notes[bus]` is written at the end of that busbar, `currents[equipment, bus]` beside that terminal, and
    `fault_notes[mark]` beside that bolt.
    """
    require_network(net)
    require_drawable(len(net.buses))
    faulted = fault_marks(net, faults)
    marked = known_names(highlight, [*net.equipment, *net.kv], "equipment or bus named")
    at_bus = {known_name(bus, net.kv, "bus"): str(text) for bus, text in (bus_notes or {}).items()}
    at_terminal = {_terminal(net, *key): current for key, current in (currents or {}).items()}
    at_fault = fault_notes or {}

    islands = plan(net)
    ties = _ties(net, islands)
    columns = [column for island in islands for band in island.bands for column in band]
    under_name, at_ends = line_currents(net, columns, at_terminal)
    captions = {
        name: _caption(net, item, ties)._replace(current=under_name.get(name))
        for name, item in net.equipment.items()
    }
    sizes = {c: _size(net[c.item], c, captions[c.item], at_ends, c in ties) for c in columns}
    for mark, note in at_fault.items():
        for column in (c for c in columns if isinstance(mark, LineFault) and c.item == mark.line):
            room, height = _BOLT_ROOM + note_width(note) + _INDENT, max(sizes[column].height, _STRUCK_LINE)
            sizes[column] = sizes[column]._replace(left=room, height=height)
    # A struck busbar runs on past its name, so that its name, bolt, current and voltage stand together.
    longer = {bus: (_name_width(net, bus) + _BOLT_ROOM - OVERHANG) * (bus in at_fault) for bus in net.kv}
    widths = {
        bus: max(_name_width(net, bus), longer[bus] + _end_width(at_bus.get(bus, ""), at_fault.get(bus, "")))
        for bus in net.kv
    }
    bars, wires = place(islands, sizes, widths, bool(at_terminal))

    canvas = WatchfulCanvas()
    pens = {name: _item_pen(canvas, net, name, name in marked) for name in net.equipment}
    _draw_wiring(net, pens, captions, bars, wires)
    for left, right in ties.items():
        _draw_tie(canvas, wires[left], wires[right], captions[left.item])
    for bus in net.buses:
        pen = Pen(canvas, _colour(bus.name in marked, net.is_live(bus.name)), 4, not bus.in_service)
        end = _draw_bus(pen, bars[bus.name], longer[bus.name], bus.name, bus.kv)
        if bus.name in at_bus:
            draw_bus_note(canvas, end, at_bus[bus.name])
        if bus.name in at_fault:
            draw_struck_bar(canvas, end, at_fault[bus.name])
    for column, wire in wires.items():
        for at, y, away in ((column.upper, wire.upper_note, 1), (column.lower, wire.lower_note, -1)):
            if at:
                canvas.circle((wire.x, bars[at].y), 3.6, fill=pens[column.item].colour, stroke="none")
                if current := at_ends.get((column.item, at)):
                    draw_current(canvas, (wire.x, y), current, away)
    for mark in faulted:
        if not (isinstance(mark, str) and mark in at_fault):
            draw_mark(canvas, net, mark, bars, wires, at_fault.get(mark, ""))
    return canvas.picture(description(net, faulted, marked, at_bus, at_terminal, at_fault))


def _terminal(net: Network, name: str, bus: str) -> tuple[str, str]:
    item = net[name]
    return item.name, known_name(bus, item.terminals, "terminal at bus", f"The note on {item.name!r}")


def _ties(net: Network, islands: list[Island]) -> dict[Column, Column]:
    """Coupled lines that run next to each other, from the left one to the right one."""
    coupled = [{mutual.first, mutual.second} for mutual in net.mutuals]
    adjacent = (pair for island in islands for band in island.bands for pair in pairwise(band))
    return {a: b for a, b in adjacent if a.main and b.main and {a.item, b.item} in coupled}


def _caption(net: Network, item: Equipment, ties: Mapping[Column, Column]) -> _Caption:
    if isinstance(item, Transformer | ThreeWindingTransformer):
        return _Caption(item.name, [item.vector_group])
    if isinstance(item, Generator | Motor) and item.count > 1:
        return _Caption(item.name, [f"{item.count} × {real_text(item.rated_mva, 3)} MVA"])
    tied = [{left.item, right.item} for left, right in ties.items()]
    untied = [(m.first, m.second) for m in net.mutuals if {m.first, m.second} not in tied]
    others = [b if a == item.name else a for a, b in untied if item.name in (a, b)]
    return _Caption(item.name, [f"coupled to {other}" for other in others])


def _size(
    item: Equipment,
    column: Column,
    caption: _Caption,
    currents: Mapping[tuple[str, str], Current],
    tied: bool,
) -> Size:
    left, right, height = extent(item) if column.main else (0, 0, 0)
    over = under = 0
    if isinstance(item, ThreeWindingTransformer):
        if column.main:
            right, height = max(right, _BESIDE_COIL + caption.width), 0
            over, under = (44, 26) if column.upper else (44, 46)
    elif isinstance(item, Motor | Load):
        half = caption.width // 2 + 3
        left, right, height = max(left, half), max(right, half), height + caption.height
    elif tied:
        right, height = max(right + 4 + caption.width, 50), caption.height + 40
    elif column.main:
        right, height = right + 4 + caption.width, max(height, caption.height + 8)
    figures = [currents.get((item.name, bus)) for bus in (column.upper, column.lower) if bus]
    right = max([right, *(c.reach for c in (*figures, caption.current if column.main else None) if c)])
    return Size(max(left, 12), right, height, over, under)


def _name_width(net: Network, bus: str) -> int:
    name, kv = 1.1 * text_width(bus, _NAME), text_width(_kv_text(net.kv[bus]), _SMALL)  # bold type is wider
    return _INDENT + math.ceil(max(name, kv))


def _end_width(bus_note: str, fault_note: str) -> int:
    return max(bus_note_reach(bus_note), OVERHANG + 2 * _INDENT + note_width(fault_note) if fault_note else 0)


def _kv_text(kv: float) -> str:
    return f"{real_text(kv)} kV"


def _colour(marked: bool, live: bool) -> str:
    return BLUE if marked else INK if live else _IDLE


def _item_pen(canvas: Canvas, net: Network, name: str, marked: bool) -> Pen:
    connected = net.is_connected(name)
    live = connected and net.is_live(net[name].terminals[0])
    return Pen(canvas, _colour(marked, live), 2.8 if marked else 1.5, not connected)


def _draw_wiring(
    net: Network,
    pens: Mapping[str, Pen],
    captions: Mapping[str, _Caption],
    bars: Mapping[str, Bar],
    wires: Mapping[Column, Wire],
) -> None:
    turns: dict[str, list[tuple[int, int]]] = {}
    for column, wire in wires.items():
        item, pen, caption = net[column.item], pens[column.item], captions[column.item]
        hanging = isinstance(item, Motor | Load)
        _, right, height = extent(item)
        y = wire.top + height // 2 if hanging else wire.middle
        loose_end = y if wire.turn is None else wire.turn
        pen.line(*((wire.x, bars[bus].y if bus else loose_end) for bus in (column.upper, column.lower)))
        if wire.turn is not None:
            turns.setdefault(item.name, []).append((wire.x, wire.turn))
        if column.main and not isinstance(item, ThreeWindingTransformer):
            draw_symbol(pen, item, (wire.x, y), column.upper)
            if hanging:
                _draw_caption(pen, (wire.x, y + height / 2), caption, "middle")
            else:
                lift = 9 * isinstance(item, Transformer)  # above the lower neutral of the next one
                _draw_caption(pen, (wire.x + right + 4, y - lift - caption.height / 2), caption, "start")
                if caption.current:
                    draw_current(
                        pen.canvas, (wire.x, y + (caption.height - _LEADING) / 2), caption.current, 1
                    )
    for name, corners in turns.items():
        pens[name].bridge(corners)
    for item in net.three_winding_transformers:
        legs = [column for column in wires if column.item == item.name]
        pen, (x, y) = pens[item.name], turns[item.name][1]
        buses = [leg.upper or leg.lower or "" for leg in legs]
        draw_three_windings(pen, item, (x, y), buses, rising=bool(legs[1].upper))
        _draw_caption(pen, (x + _BESIDE_COIL, y - 44), captions[item.name], "start")


def _draw_caption(pen: Pen, top: Point, caption: _Caption, anchor: Literal["start", "middle"]) -> None:
    x, y = top[0], top[1] + _LEADING / 2
    pen.canvas.text((x, y), caption.name, _NAME, anchor, pen.colour)
    for k, detail in enumerate(caption.details, 1):
        pen.canvas.text((x, y + k * _LEADING), detail, _SMALL, anchor, GREY)


def _draw_tie(canvas: Canvas, left: Wire, right: Wire, caption: _Caption) -> None:
    y = left.middle + 17 + caption.height // 2
    canvas.line((left.x + 3, y), (right.x - 3, y), stroke=PURPLE, stroke_dasharray="1.5 3")
    canvas.arrowhead((left.x + 2, y), (-1, 0), 7, PURPLE)
    canvas.arrowhead((right.x - 2, y), (1, 0), 7, PURPLE)
    canvas.text(((left.x + right.x) / 2, y - 9), "mutual", _SMALL, "middle", PURPLE)


def _draw_bus(pen: Pen, bar: Bar, longer: int, name: str, kv: float) -> Point:
    """Returns the busbar's right-hand end."""
    end = (bar.last + OVERHANG + longer, bar.y)
    weight = pen.style | {"stroke_width": 6 if pen.colour == BLUE else pen.width}
    pen.canvas.line((bar.first - OVERHANG, bar.y), end, **weight)
    x = bar.last + _INDENT
    pen.canvas.text((x, bar.y - 25), name, _NAME, fill=pen.colour, font_weight="bold")
    pen.canvas.text((x, bar.y - 11), _kv_text(kv), _SMALL, fill=GREY)
    return end
