"""Phasor diagrams, one circle for each set of three."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from coursekit.basics.phasors import PHASES, SEQUENCES, Phasors
from coursekit.display.numbers import polar_text, real_text
from coursekit.display.svg import COLOURS, FAINT, GREY, INK, Canvas, Picture, Point

_RADIUS, _PITCH = 68, 215
_APART = 8  # between arrows that would lie on one another


def phasor_diagram(*sets: Phasors, titles: Sequence[str] = ()) -> Picture:
    """Sets with the same unit share a scale, so that they can be compared by eye."""
    canvas = Canvas()
    for position, phasors in enumerate(sets):
        scale = max(
            np.abs(other).max()
            for other in sets
            if (other.symbol, other.unit) == (phasors.symbol, phasors.unit)
        )
        if (phasors.symbol, phasors.unit) == ("V", "pu"):
            scale = max(scale, 1)  # a sag should look like one
        _circle(canvas, complex(position * _PITCH, 0), phasors, scale)
    for position, title in enumerate(titles):
        canvas.text((position * _PITCH, -_RADIUS - 34), title, 13, "middle")
    described = (
        ", ".join(
            f"{p.symbol}{label} = {polar_text(v)} {p.unit}".strip()
            for label, v in zip(p.labels, p, strict=True)
        )
        for p in sets
    )
    return canvas.picture(f"Phasor diagram: {'; '.join(described)}", margin=6)


def _circle(canvas: Canvas, centre: complex, phasors: Phasors, scale: float) -> None:
    canvas.circle(_point(centre), _RADIUS + 26, stroke="none")  # the same size wherever the labels fall
    canvas.circle(_point(centre), _RADIUS, stroke=FAINT, stroke_width=1)
    for axis in (_RADIUS, _RADIUS * 1j):
        canvas.line(_point(centre - axis), _point(centre + axis), stroke=FAINT, stroke_width=1)

    taken: list[complex] = []
    nothing = []
    for k, (label, value) in enumerate(zip(phasors.labels, phasors, strict=True)):
        if abs(value) <= 1e-9 * scale:
            nothing.append(f"{phasors.symbol}{label}")
            continue
        colour, arrow = (
            COLOURS.get(label, INK) if phasors.labels in (PHASES, SEQUENCES) else INK,
            (value / scale * _RADIUS).conjugate(),
        )
        direction = arrow / abs(arrow)
        head = min(9, max(abs(arrow), 4))
        alike = [
            i for i, v in enumerate(phasors) if abs(v) > 1e-9 * scale and abs(cmath.phase(v / value)) < 0.06
        ]
        aside = (alike.index(k) - (len(alike) - 1) / 2) * 1j * direction
        tail = centre + _APART * aside
        canvas.line(
            _point(tail), _point(tail + arrow - 0.7 * head * direction), stroke=colour, stroke_width=2.4
        )
        canvas.arrowhead(_point(tail + arrow), _point(direction), head, colour)
        reach = max(abs(arrow), 14) + 13
        turns = (0, *(sign * n * 19 / reach for n in (1, 2, 3) for sign in (1, -1)))
        spots = [reach * direction * cmath.rect(1, turn) + 19 * aside for turn in turns]
        # Clear of the other labels, and of the other arrows' shafts.
        shafts = [
            (v / scale * _RADIUS).conjugate() * n / 6
            for v in phasors
            if abs(v - value) > 1e-9 * scale
            for n in range(1, 7)
        ]
        clear = (
            s for s in spots if all(abs(s - o) > 17 for o in taken) and all(abs(s - o) > 10 for o in shafts)
        )
        taken.append(next(clear, next((s for s in spots if all(abs(s - o) > 17 for o in taken)), spots[0])))
        text, subscript = (phasors.symbol, label) if phasors.symbol else (label, "")
        canvas.text(_point(centre + taken[-1]), text, 13, "middle", colour, subscript, font_weight="bold")

    notes = (
        [f"circle: {real_text(scale, 3)} {phasors.unit}".strip()] if scale and math.isfinite(scale) else []
    )
    notes += [" = ".join([*nothing, "0"])] if nothing else []
    canvas.text(_point(centre + (_RADIUS + 32) * 1j), ";  ".join(notes), 11, "middle", GREY)


def _point(z: complex) -> Point:
    return z.real, z.imag
