"""Several drawings as one."""

from collections.abc import Sequence
from xml.etree import ElementTree

from coursekit.display.svg import PAPER, Picture

_GAP = 24


def side_by_side(pictures: Sequence[Picture]) -> Picture:
    """Pictures from a Canvas in a row, with their tops level."""
    row, left, height = [], 0.0, 0.0
    for picture in pictures:
        size = ElementTree.fromstring(picture.data).attrib
        row.append(f'<g transform="translate({left:g})">{picture.data.decode()}</g>')
        left, height = left + float(size["width"]) + _GAP, max(height, float(size["height"]))
    width = left - _GAP
    box = f'width="{width:g}" height="{height:g}"'
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {box} viewBox="0 0 {width:g} {height:g}">'
        f'<rect {box} fill="{PAPER}" rx="6"/>{"".join(row)}</svg>'
    )
    return Picture(svg.encode(), " ".join(picture.alt for picture in pictures))
