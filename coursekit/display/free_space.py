"""A canvas that remembers where its ink is, for the few marks whose place no layout can reserve."""

from collections.abc import Iterable
from xml.etree import ElementTree

from coursekit.display.svg import Canvas, Point

Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""


class WatchfulCanvas(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._boxes: list[tuple[str, Box]] = []

    def is_free(self, box: Box, *, of: str | None = None) -> bool:
        """Whether nothing has been drawn there, or nothing `of` one SVG tag."""
        return not any(
            box[0] < other[2] and other[0] < box[2] and box[1] < other[3] and other[1] < box[3]
            for tag, other in self._boxes
            if of in (None, tag)
        )

    def _add(self, tag: str, extent: Iterable[Point], /, **attributes: str | float) -> ElementTree.Element:
        points = list(extent)
        self._boxes.append((tag, box_round(points)))
        return super()._add(tag, points, **attributes)


def box_round(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
