"""Sketches of electrodes, and of a person who touches one or steps near it."""

from collections.abc import Sequence

import numpy as np

from coursekit.display.svg import BLUE, FAINT, GREY, VERMILION, Canvas, Picture

_SOIL = "#f3e7d3"


def step_sketch(soil: str, electrode: str, distance: str, *, rod: bool) -> Picture:
    """A rod or a hemisphere, and someone who strides away from it. The words are labels, and nothing is to scale."""
    canvas = _ground(soil)
    if rod:
        canvas.line((0, 0), (0, 62), stroke=BLUE, stroke_width=4)
    else:
        _hemisphere(canvas, 0)
    canvas.text((30 if not rod else 10, 42), electrode)
    canvas.line((0, -48), (0, -8), stroke=VERMILION)
    canvas.arrowhead((0, -2), (0, 1), fill=VERMILION)
    canvas.text((-8, -36), "I", anchor="end", font_style="italic")
    _person(canvas, 264, 0, stride=24, reach=16)
    _span(canvas, 0, 240, -16, distance)
    _span(canvas, 240, 288, 22, "1 m")
    return canvas.picture(f"{electrode}. {soil}. A step of 1 m starts at a distance {distance} from it.")


def touch_sketch(soil: str, surface: str) -> Picture:
    """Someone on a surface layer, with a hand on a grounded box."""
    canvas = _ground(soil)
    canvas.polygon((-60, 0), (340, 0), (340, -18), (-60, -18), fill=FAINT, stroke="none")
    canvas.text((332, -9), surface, anchor="end")
    canvas.line((0, -50), (0, 62), stroke=BLUE, stroke_width=4)
    canvas.polygon((-22, -50), (22, -50), (22, -98), (-22, -98), stroke=BLUE)
    _person(canvas, 60, -18, stride=6, reach=38)
    return canvas.picture(f"A person with a hand on a grounded box. {surface}. {soil}.")


def hemisphere_pair() -> Picture:
    """Two hemispheres of radius a, whose centres are s apart."""
    canvas = _ground("Soil: ρ")
    for x in (20, 260):
        _hemisphere(canvas, x)
        canvas.text((x, 36), "radius a", anchor="middle")
    _span(canvas, 20, 260, -14, "s")
    return canvas.picture("Two hemispheres of radius a in the surface, with their centres s apart.")


def points_plan(places: Sequence[Sequence[float]], notes: Sequence[str]) -> Picture:
    """Points seen from above, on squares of 1 m. Each has its index, and a note at the side."""
    canvas = Canvas()
    width, height = (int(np.ceil(max(place[axis] for place in places))) + 1 for axis in (0, 1))
    scale = min(260 / (width + 1), 170 / (height + 1))
    for x in range(-1, width + 1):
        canvas.line((scale * x, scale), (scale * x, -scale * height), stroke=FAINT, stroke_width=0.5)
    for y in range(-1, height + 1):
        canvas.line((-scale, -scale * y), (scale * width, -scale * y), stroke=FAINT, stroke_width=0.5)
    lines = [
        f"{n}: at ({place[0]:g}, {place[1]:g}) m{f', {note}' * bool(note)}"
        for n, (place, note) in enumerate(zip(places, notes, strict=True))
    ]
    for n, place in enumerate(places):
        canvas.circle((scale * place[0], -scale * place[1]), 4, fill=VERMILION, stroke="none")
        canvas.text((scale * place[0] + 6, -scale * place[1] - 8), str(n))
        canvas.text((scale * width + 22, -scale * height + 8 + 20 * n), lines[n])
    return canvas.picture(f"Points seen from above. {'. '.join(lines)}.")


def _ground(label: str) -> Canvas:
    canvas = Canvas()
    canvas.polygon((-60, 0), (340, 0), (340, 78), (-60, 78), fill=_SOIL, stroke="none")
    canvas.line((-60, 0), (340, 0), stroke=GREY)
    canvas.text((332, 66), label, anchor="end")
    return canvas


def _hemisphere(canvas: Canvas, x: float) -> None:
    rim = 22 * np.exp(1j * np.linspace(0, np.pi, 19))
    canvas.polygon(*((x + z.real, z.imag) for z in rim), fill=BLUE, stroke="none")


def _person(canvas: Canvas, x: float, ground: float, stride: float, reach: float) -> None:
    canvas.line((x - stride, ground), (x, ground - 38), (x + stride, ground))
    canvas.line((x, ground - 38), (x, ground - 70))
    canvas.line((x - reach, ground - 48), (x, ground - 64), (x + 14, ground - 44))
    canvas.circle((x, ground - 78), 8)


def _span(canvas: Canvas, start: float, end: float, y: float, label: str) -> None:
    canvas.line((start, y), (end, y), stroke=GREY, stroke_width=1)
    for x, way in ((start, -1), (end, 1)):
        canvas.arrowhead((x, y), (way, 0), size=7, fill=GREY)
    canvas.text(((start + end) / 2, y - 10), label, anchor="middle")
