"""The resistance of simple electrodes in uniform soil, by H. B. Dwight's formulas, which assume an even leakage."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from coursekit.errors import CaseError
from coursekit.grounding.soil import Reals

_STARS = {
    2: (-0.2373, 0.2146, 0.1035, -0.0424),
    3: (1.071, -0.209, 0.238, -0.054),
    4: (2.912, -1.071, 0.645, -0.145),
    6: (6.851, -3.128, 1.758, -0.490),
    8: (10.98, -5.51, 3.26, -1.17),
}
_IMAGE = r"\ln(4 * @L/@s) + \frac{@s}{2 * @L} - \frac{@s^2}{16 * @L^2} + \frac{@s^4}{512 * @L^4}"


class Shape(NamedTuple):
    """The resistance in soil of 1 Ω·m, its formula, the formula's letters, and the wires if it is made of any."""

    ohms: float
    formula: str
    letters: dict[str, float]
    meaning: str
    wires: Any = None


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise CaseError(f"Dwight's formula needs {what}. Check the sizes, which are in metres.")


def _image(length: float, s: float) -> float:
    """What a parallel wire, or the wire's own image, adds."""
    x = s / length
    return math.log(4 / x) + x / 2 - x**2 / 16 + x**4 / 512


def _standing(places: Any, length: float) -> Reals:
    return np.array([[(x, y, 0), (x, y, length)] for x, y in places], dtype=float)


def _hemisphere(radius_m: float) -> Shape:
    return Shape(
        1 / (2 * math.pi * radius_m), r"\frac{@rho}{2 * \pi * @a}", {"a": radius_m}, "$a$ is its radius."
    )


def _rod(length_m: float, radius_m: float) -> Shape:
    _require(length_m >= 20 * radius_m, "a length_m of 20 times radius_m or more")
    ohms, formula = (
        (math.log(4 * length_m / radius_m) - 1) / (2 * math.pi * length_m),
        r"\frac{@rho}{2 * \pi * @L} * (\ln(4 * @L/@a) - 1)",
    )
    return Shape(
        ohms,
        formula,
        {"L": length_m, "a": radius_m},
        "$L$ is its length and $a$ its radius.",
        _standing([(0, 0)], length_m),
    )


def _two_rods(length_m: float, radius_m: float, spacing_m: float) -> Shape:
    _require(spacing_m >= 10 * radius_m, "a spacing_m of 10 times radius_m or more")
    half, x = _rod(length_m, radius_m).ohms / 2, length_m / spacing_m
    if spacing_m > length_m:
        ohms = half + (1 - x**2 / 3 + 2 * x**4 / 5) / (4 * math.pi * spacing_m)
        formula = (
            r"\frac{@rho}{4 * \pi * @L} * (\ln(4 * @L/@a) - 1) + \frac{@rho}{4 * \pi * @s} * \left(1 - "
            r"\frac{@L^2}{3 * @s^2} + \frac{2 * @L^4}{5 * @s^4}\right)"
        )
    else:
        ohms, formula = (
            half + (_image(length_m, spacing_m) - 1) / (4 * math.pi * length_m),
            rf"\frac{{@rho}}{{4 * \pi * @L}} * \left(\ln(4 * @L/@a) - 2 + {_IMAGE}\right)",
        )
    places = [(-spacing_m, 0), (0, 0)]
    return Shape(
        ohms,
        formula,
        {"L": length_m, "a": radius_m, "s": spacing_m},
        "Each has length $L$ and radius $a$, and they are $s$ apart.",
        _standing(places, length_m),
    )


def _group(places: Reals, length: float, radius: float, spacing: float) -> Shape:
    """Each rod takes an equal share, and raises the mean potential of every other."""
    _require(spacing >= 10 * radius, "a spacing_m of 10 times radius_m or more")
    n, own = len(places), _rod(length, radius).ohms
    gaps = np.linalg.norm(places[:, None] - places, axis=-1)[~np.eye(n, dtype=bool)] / (2 * length)
    mutual = float((np.arcsinh(1 / gaps) + gaps - np.hypot(1, gaps)).sum()) / (2 * math.pi * length)
    meaning = (
        "One of the $n$ rods alone has $\\rho\\,r$, and $\\rho\\,m$ is the sum of the mutual resistances "
        "of all ordered pairs."
    )
    return Shape(
        own / n + mutual / n**2,
        r"@rho * \left(\frac{@r}{@n} + \frac{@m}{@n^2}\right)",
        {"r": own, "n": n, "m": mutual},
        meaning,
        _standing(places - places[places[:, 0].argmax()], length),
    )


def _count(count: float, least: int) -> int:
    if count != int(count) or not least <= count <= 200:
        raise CaseError(f"count is {count:g}. Give a whole number from {least} to 200.")
    return int(count)


def _row(count: float, length_m: float, radius_m: float, spacing_m: float) -> Shape:
    return _group(np.outer(np.arange(_count(count, 2)), (spacing_m, 0)), length_m, radius_m, spacing_m)


def _circle(count: float, length_m: float, radius_m: float, spacing_m: float) -> Shape:
    turns = (
        np.exp(2j * np.pi * np.arange(_count(count, 3)) / count) * spacing_m / (2 * math.sin(math.pi / count))
    )
    return _group(np.column_stack([turns.real, turns.imag]), length_m, radius_m, spacing_m)


def _buried(half_length: float, radius: float, depth: float) -> None:
    _require(
        half_length >= 20 * radius and depth >= 2 * radius,
        "a thin conductor, buried at least its own thickness",
    )
    _require(2 * depth <= half_length, "a shallow depth_m: at most half the length from the centre to an end")


def _wire(length_m: float, radius_m: float, depth_m: float) -> Shape:
    _buried(half := length_m / 2, radius_m, depth_m)
    ohms = (math.log(4 * half / radius_m) - 2 + _image(half, 2 * depth_m)) / (4 * math.pi * half)
    formula = rf"\frac{{@rho}}{{4 * \pi * @L}} * \left(\ln(4 * @L/@a) - 2 + {_IMAGE}\right)"
    wires = np.array([[(-length_m, 0, depth_m), (0, 0, depth_m)]])
    return Shape(
        ohms,
        formula,
        {"L": half, "a": radius_m, "s": 2 * depth_m},
        "$L$ is half its length, $a$ its radius and $s$ twice its depth.",
        wires,
    )


def _strip(length_m: float, width_m: float, thickness_m: float, depth_m: float) -> Shape:
    _buried(half := length_m / 2, width_m / 4, depth_m)
    _require(8 * thickness_m <= width_m, "a thickness_m of an eighth of width_m or less")
    a, b = width_m, thickness_m
    ohms = (
        math.log(4 * half / a) + (a**2 - math.pi * a * b) / (2 * (a + b) ** 2) - 1 + _image(half, 2 * depth_m)
    ) / (4 * math.pi * half)
    formula = (
        rf"\frac{{@rho}}{{4 * \pi * @L}} * \left(\ln(4 * @L/@a) + "
        rf"\frac{{@a^2 - \pi * @a * @b}}{{2 * (@a + @b)^2}} - 1 + {_IMAGE}\right)"
    )
    return Shape(
        ohms,
        formula,
        {"L": half, "a": a, "b": b, "s": 2 * depth_m},
        "$L$ is half its length, $a$ by $b$ its section, and $s$ twice its depth.",
    )


def _arms(arms: int, turn: float, length: float, radius: float, depth: float) -> Shape:
    _buried(length, radius, depth)
    c, x = _STARS[arms], 2 * depth / length
    ohms = (math.log(2 * length / radius) + math.log(2 / x) + c[0] + c[1] * x + c[2] * x**2 + c[3] * x**4) / (
        2 * arms * math.pi * length
    )
    series = f"{c[0]:+} {c[1]:+} * @s/@L {c[2]:+} * (@s/@L)^2 {c[3]:+} * (@s/@L)^4"
    formula = (
        rf"\frac{{@rho}}{{{2 * arms} * \pi * @L}} * \left(\ln(2 * @L/@a) + \ln(2 * @L/@s) {series}\right)"
    )
    wires = np.array(
        [
            [(-length, 0, depth), (length * (math.cos(k * turn) - 1), length * math.sin(k * turn), depth)]
            for k in range(arms)
        ]
    )
    return Shape(
        ohms,
        formula,
        {"L": length, "a": radius, "s": 2 * depth},
        "Each arm has length $L$ and radius $a$, and $s$ is twice the depth.",
        wires,
    )


def _right_angle(length_m: float, radius_m: float, depth_m: float) -> Shape:
    return _arms(2, math.pi / 2, length_m, radius_m, depth_m)


def _star(count: float, length_m: float, radius_m: float, depth_m: float) -> Shape:
    if count not in (3, 4, 6, 8):
        raise CaseError(f"count is {count:g}. Dwight gives stars of 3, 4, 6 and 8 arms.")
    return _arms(int(count), 2 * math.pi / count, length_m, radius_m, depth_m)


def _ring(diameter_m: float, radius_m: float, depth_m: float) -> Shape:
    _buried(diameter_m / 2, radius_m, depth_m)
    ohms = (math.log(4 * diameter_m / radius_m) + math.log(2 * diameter_m / depth_m)) / (
        2 * math.pi**2 * diameter_m
    )
    turns = (np.exp(2j * np.pi * np.arange(73) / 72) - 1) * diameter_m / 2
    points = np.column_stack([turns.real, turns.imag, np.full(len(turns), depth_m)])
    formula, letters = (
        r"\frac{@rho}{2 * \pi^2 * @D} * (\ln(8 * @D/@d) + \ln(4 * @D/@s))",
        {"D": diameter_m, "d": 2 * radius_m, "s": 2 * depth_m},
    )
    return Shape(
        ohms,
        formula,
        letters,
        "$D$ is the ring's diameter, $d$ the wire's, and $s$ twice the depth.",
        np.stack([points[:-1], points[1:]], axis=1),
    )


def _plate(second: tuple[int, int], fourth: tuple[int, int]) -> Callable[..., Shape]:
    def plate(radius_m: float, depth_m: float) -> Shape:
        _require(depth_m >= radius_m, "a depth_m, to the plate's centre, of radius_m or more")
        x = radius_m / (2 * depth_m)
        ohms = 1 / (8 * radius_m) + (1 + second[0] / second[1] * x**2 + fourth[0] / fourth[1] * x**4) / (
            8 * math.pi * depth_m
        )
        series = (
            rf"1 {'+' if second[0] > 0 else '-'} \frac{{{abs(second[0])} * @a^2}}{{{second[1]} * @s^2}} + "
            rf"\frac{{{fourth[0]} * @a^4}}{{{fourth[1]} * @s^4}}"
        )
        formula = rf"\frac{{@rho}}{{8 * @a}} + \frac{{@rho}}{{4 * \pi * @s}} * \left({series}\right)"
        return Shape(
            ohms,
            formula,
            {"a": radius_m, "s": 2 * depth_m},
            "$a$ is its radius, and $s$ twice the depth of its centre.",
        )

    return plate


SHAPES: dict[str, Callable[..., Shape]] = {
    "hemisphere": _hemisphere,
    "rod": _rod,
    "two rods": _two_rods,
    "row of rods": _row,
    "circle of rods": _circle,
    "wire": _wire,
    "strip": _strip,
    "right angle": _right_angle,
    "star": _star,
    "ring": _ring,
    "flat plate": _plate((-7, 12), (33, 40)),
    "upright plate": _plate((7, 24), (99, 320)),
}
