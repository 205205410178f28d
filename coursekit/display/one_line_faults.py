"""Marks for faults on a finished one-line diagram. They fit in its white space, so only their figures need room."""

import cmath
import math
from collections.abc import Iterable, Mapping
from itertools import pairwise, product

from coursekit.basics.names import known_name
from coursekit.display.free_space import WatchfulCanvas, box_round
from coursekit.display.one_line_figures import SMALL
from coursekit.display.one_line_layout import Bar, Wire
from coursekit.display.one_line_plan import Column
from coursekit.display.svg import PAPER, VERMILION, Canvas, Point, text_width
from coursekit.network.network import Network
from coursekit.studies.faults import Fault, LineFault, OpenConductor, Series, ShuntFault

Mark = str | LineFault | Series
"""A fault on a line, or the name of a faulted bus."""

_BOLT = (0, -1.5 - 12j, -6 - 11j, -10 - 29j, -1 - 31j, -1.5 - 19j, 4 - 20j)
_LEANING = cmath.rect(0.8, -0.4)  # smaller, and clear of the upright wire that it strikes
_FROM_BAR, _PAST_ARROW = 13, 11
_HALF_NOTE = 15


def fault_marks(net: Network, faults: Iterable[str | Fault]) -> list[Mark]:
    """Each place once. A bare "12" is one bus, not the buses 1 and 2."""
    marks: list[Mark] = []
    for fault in [faults] if isinstance(faults, str) or not isinstance(faults, Iterable) else faults:
        if isinstance(fault, LineFault | Series):
            known_name(fault.line, [line.name for line in net.lines], "line")
            marks.append(fault)
        else:
            marks.append(known_name(fault.bus if isinstance(fault, ShuntFault) else fault, net.kv, "bus"))
    return list(dict.fromkeys(marks))


def note_width(note: str) -> int:
    return math.ceil(1.1 * text_width(note, SMALL))  # bold type is wider


def draw_struck_bar(canvas: Canvas, bar_end: Point, note: str) -> None:
    """A bolt at the right-hand end of a busbar, and its current beside it."""
    _bolt(canvas, _outline(complex(bar_end[0] - 4, bar_end[1] - 2), 1))
    _draw_note(canvas, complex(bar_end[0] + 5, bar_end[1] - 23), note)


def draw_mark(
    canvas: WatchfulCanvas,
    net: Network,
    mark: Mark,
    bars: Mapping[str, Bar],
    wires: Mapping[Column, Wire],
    note: str = "",
) -> None:
    """`note` is the current of a fault along a line."""
    if isinstance(mark, str):
        _bolt(canvas, _outline(complex(bars[mark].first - 10, bars[mark].y - 2), 1))
        return
    route = _route(net, mark.line, bars, wires, inset=bool(note))
    if isinstance(mark, LineFault):
        _strike_line(canvas, _along(route, mark.at), note)
        return
    x, y = route[0].real, route[0].imag + (_FROM_BAR if route[1].imag > route[0].imag else -_FROM_BAR)
    if isinstance(mark, OpenConductor):
        canvas.line((x, y - 7), (x, y + 7), stroke=PAPER, stroke_width=5)
        for side in (-4, 4):
            canvas.line((x - side, y - 4), (x + side, y + 4), stroke=VERMILION, stroke_width=2)
        canvas.text((x - 6, y - 1), mark.phases, 11, "end", VERMILION)
    else:
        corners = ((x - 4, y - 6), (x + 4, y - 6), (x + 4, y + 6), (x - 4, y + 6))
        canvas.polygon(*corners, fill=VERMILION, stroke="none")


def _strike_line(canvas: WatchfulCanvas, tip: complex, note: str) -> None:
    """The bolt comes from a side that has no label, and its note takes the nearest free place."""
    outlines = [_outline(tip, _LEANING * turn) for turn in (1, -1j, -1, 1j)]
    outline = next((o for o in outlines if canvas.is_free(box_round(o), of="text")), outlines[0])
    canvas.circle((tip.real, tip.imag), 3, fill=VERMILION, stroke="none")
    _bolt(canvas, outline)
    if not note:
        return
    half, tail = note_width(note) / 2, complex(*outline[3])
    # A step sideways counts for less, since the note is wider than it is tall.
    steps = sorted(product(range(-60, 61), range(-30, 31)), key=lambda s: s[0] ** 2 + 4 * s[1] ** 2)
    places = (tail + 4 * complex(*step) for step in steps)
    free = (
        z
        for z in places
        if canvas.is_free((z.real - half - 3, z.imag - _HALF_NOTE, z.real + half + 3, z.imag + _HALF_NOTE))
    )
    _draw_note(canvas, next(free, tail) - half, note)


def _draw_note(canvas: Canvas, left: complex, note: str) -> None:
    for dy, text in ((-6, "Fault"), (6, note)):
        canvas.text((left.real, left.imag + dy), text, SMALL, fill=VERMILION, font_weight="bold")


def _outline(tip: complex, turn: complex) -> list[Point]:
    return [((z := tip + corner * turn).real, z.imag) for corner in _BOLT]


def _bolt(canvas: Canvas, outline: list[Point]) -> None:
    canvas.polygon(*outline, fill=VERMILION, stroke=VERMILION, stroke_width=1)


def _route(
    net: Network, line: str, bars: Mapping[str, Bar], wires: Mapping[Column, Wire], inset: bool
) -> list[complex]:
    """The corners of a line's wire, starting at its `from_bus`.

    With `inset`, only the part between its two currents' arrows, so that both of them point at a fault on it.
    """

    def level(wire: Wire, bus: str, is_upper: bool) -> int:
        if not inset:
            return bars[bus].y
        return wire.upper_note + _PAST_ARROW if is_upper else wire.lower_note - _PAST_ARROW

    ends = [
        (wire, level(wire, bus, bus == column.upper))
        for bus in net[line].terminals
        for column, wire in wires.items()
        if column.item == line and bus in (column.upper, column.lower)
    ]
    start, end = (complex(wire.x, y) for wire, y in ends)
    return [start, *(complex(wire.x, wire.turn) for wire, _ in ends if wire.turn is not None), end]


def _along(route: list[complex], fraction: float) -> complex:
    left = fraction * sum(abs(b - a) for a, b in pairwise(route))
    for a, b in pairwise(route):
        if left < abs(b - a):
            return a + (b - a) * left / abs(b - a)
        left -= abs(b - a)
    return route[-1]
