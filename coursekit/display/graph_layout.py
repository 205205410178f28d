"""Where the buses of an element graph stand: in rows above the reference, by their distance from it."""

from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from coursekit.display.layers import Neighbours, Rows, depths, islands, neighbours_of, ordered_rows
from coursekit.display.svg import text_width

NODE_RADIUS, NODE_TYPE = 13, 13
LABEL_TYPE, LEADING = 12, 14
_PASSES = 8


class Link(NamedTuple):
    """An element between two buses, or a coupling between two elements, with the lines of its label."""

    name: str
    start: str
    end: str
    lines: tuple[str, ...]

    @property
    def width(self) -> float:
        bold = 1.1 * text_width(self.name, LABEL_TYPE)
        return max(bold, *(text_width(line, LABEL_TYPE) for line in self.lines))


class Graph(NamedTuple):
    """All that a layout depends on."""

    buses: tuple[str, ...]
    reference: str
    elements: tuple[Link, ...]
    couplings: tuple[Link, ...]


class Layout(NamedTuple):
    """Points as x + jy, with the reference along y = 0. `feet` is where elements meet the reference."""

    nodes: dict[str, complex]
    feet: dict[str, complex]


def half_width(bus: str) -> float:
    """A node is a circle, drawn out sideways to hold a long name."""
    return max(NODE_RADIUS, 0.55 * text_width(bus, NODE_TYPE) + 4 + 3 * (len(bus) > 2))


def lay_out(graph: Graph) -> Layout:
    between = [link for link in graph.elements if graph.reference not in (link.start, link.end)]
    neighbours = neighbours_of(graph.buses, ((link.start, link.end) for link in between))
    shunts = {
        bus: [link for link in graph.elements if {link.start, link.end} == {bus, graph.reference}]
        for bus in graph.buses
    }
    pitch = {
        link.name: round(max(link.width + 27, 84 * bool(graph.couplings), 48)) for link in graph.elements
    }
    # Shunts stand apart by the room that their labels need, and their bus is centred over them.
    fan = {bus: max((pitch[link.name] for link in links), default=0) for bus, links in shunts.items()}

    def gap(left: str, right: str) -> int:
        labels = [link.width + 44 for link in between if {link.start, link.end} == {left, right}]
        spread = 70 if neighbours[left] and neighbours[right] and not (fan[left] and fan[right]) else 16
        under = (fan[left] * (len(shunts[left]) + 1) + fan[right] * (len(shunts[right]) - 1)) / 2
        return round(max(half_width(left) + half_width(right) + max([spread, *labels]), under))

    tallest = max((len(link.lines) for link in graph.elements), default=0) * LEADING
    nodes: dict[str, complex] = {}
    edge, on_left = 0.0, []
    for buses in islands(neighbours):
        rows = ordered_rows(
            neighbours, depths(neighbours, [bus for bus in buses if shunts[bus]] or buses[:1])
        )
        widest = max(map(len, rows))
        least = 400 // widest if len(rows) > 1 and widest < 4 else 0  # a small graph has room to breathe
        x = _spread(rows, neighbours, {a: max(gap(a, b), least) for row in rows for a, b in pairwise(row)})
        shift = edge - min(x[bus] - max(half_width(bus), fan[bus] * (len(shunts[bus]) - 1) / 2) for bus in x)
        # A bus's first shunt stands innermost. Couplings have no say in it, so that adding one swaps nothing.
        on_left += rows[0][: len(rows[0]) // 2]
        y = -(tallest + 72 + 28 * bool(graph.couplings))
        for row in rows:
            nodes |= {bus: complex(round(x[bus] + shift), y) for bus in row}
            runs = (abs(x[bus] - x[other]) for bus in row for other in neighbours[bus] if other not in nodes)
            y -= max(tallest + 62, min(max(runs, default=0) // 2, 190))  # keeps long links from lying flat
        edge = shift + max(
            x[bus] + max(half_width(bus) + 20, fan[bus] * (len(shunts[bus]) + 1) / 2) for bus in x
        )
    feet = {
        link.name: complex(nodes[bus].real + fan[bus] * (k - (len(links) - 1) / 2))
        for bus, links in shunts.items()
        for k, link in enumerate(links[::-1] if bus in on_left else links)
    }
    return Layout(nodes, feet)


def _spread(rows: Rows, neighbours: Neighbours, gaps: Mapping[str, int]) -> dict[str, int]:
    """Each bus as near the middle of its neighbours as the gap that follows each bus allows."""
    offsets = [list(accumulate((gaps[bus] for bus in row[:-1]), initial=0)) for row in rows]
    x = {bus: offsets[k][i] - offsets[k][-1] // 2 for k, row in enumerate(rows) for i, bus in enumerate(row)}
    for sweep in range(_PASSES):
        step = 1 if sweep % 2 else -1
        for k in range(len(rows))[::step][1:]:
            row, ats = rows[k], offsets[k]
            blocks: list[list[int]] = []  # runs of buses that press against each other, and so move as one
            for bus, at in zip(row, ats, strict=True):
                pulls = [x[other] for other in neighbours[bus] if other in rows[k - step]] or [x[bus]]
                blocks.append([_mean(pulls) - at])
                while len(blocks) > 1 and _mean(blocks[-2]) > _mean(blocks[-1]):
                    blocks[-2:] = [blocks[-2] + blocks[-1]]
            shifts = [_mean(block) for block in blocks for _ in block]
            x |= {bus: at + shift for bus, at, shift in zip(row, ats, shifts, strict=True)}
    return x


def _mean(values: list[int]) -> int:
    return round(sum(values) / len(values))
