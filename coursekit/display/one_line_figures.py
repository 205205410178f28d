"""The figures of a result on a one-line diagram, each fixed to what it belongs to.

A current stands beside an arrowhead on its own wire, and a bus's note at the end of its busbar.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from coursekit.display.one_line_layout import OVERHANG
from coursekit.display.one_line_plan import Column
from coursekit.display.svg import BLUE, VERMILION, Canvas, Point, text_width
from coursekit.network.equipment import Line
from coursekit.network.network import Network

SMALL = 11
_BESIDE_ARROW, _PAST_BAR = 8, 5
_CLEAR_OF_NEXT_BAR = 12


class Current(NamedTuple):
    """`sense` is 1 for a current that leaves its terminal's bus, -1 for one that arrives, and 0 for no arrow."""

    text: str
    sense: int = 0

    @property
    def reach(self) -> int:
        """How far the figure extends to the right of its wire."""
        return _BESIDE_ARROW + math.ceil(text_width(self.text, SMALL))

    def __str__(self) -> str:
        return self.text + {1: ", leaving the bus", -1: ", entering the bus", 0: ""}[self.sense]


def line_currents(
    net: Network, columns: list[Column], currents: Mapping[tuple[str, str], Current]
) -> tuple[dict[str, Current], dict[tuple[str, str], Current]]:
    """A line's only current, as seen from the top of its named column; and the rest, which stay at their terminals."""
    under_name, at_ends = {}, dict(currents)
    for column in columns:
        item = net[column.item]
        given = [bus for bus in item.terminals if (item.name, bus) in currents]
        if column.main and isinstance(item, Line) and len(given) == 1:
            current = at_ends.pop((item.name, given[0]))
            from_top = given[0] == column.upper if column.upper else given[0] != column.lower
            under_name[item.name] = current if from_top else current._replace(sense=-current.sense)
    return under_name, at_ends


def draw_current(canvas: Canvas, at: Point, current: Current, away: int) -> None:
    """`away` is 1 where the wire runs down from the current's bus, and -1 where it runs up."""
    if down := current.sense * away:
        canvas.arrowhead((at[0], at[1] + 5.5 * down), (0, down), 11, VERMILION)
    canvas.text((at[0] + _BESIDE_ARROW, at[1]), current.text, SMALL, fill=VERMILION)


def bus_note_reach(note: str) -> int:
    """How far a bus's note needs past the place where the busbar's overhang starts."""
    return OVERHANG + _PAST_BAR + math.ceil(text_width(note, SMALL)) + _CLEAR_OF_NEXT_BAR if note else 0


def draw_bus_note(canvas: Canvas, bar_end: Point, note: str) -> None:
    canvas.text((bar_end[0] + _PAST_BAR, bar_end[1] + 1), note, SMALL, fill=BLUE)
