"""Dwight's formulas against worked figures, and against the field solver."""

import numpy as np
import pytest
from pytest import approx

from coursekit import CaseError
from coursekit.grounding import electrode
from coursekit.grounding.dwight import SHAPES
from tests.paper import check_arithmetic

WIRE, ROD = {"radius_m": 0.005, "depth_m": 0.5}, {"length_m": 3, "radius_m": 0.008}
BURIED = [
    ("wire", {"length_m": 20}, 8.535, 8.471),
    ("right angle", {"length_m": 10}, 8.813, 8.735),
    ("star", {"length_m": 10, "count": 3}, 6.548, 6.424),
    ("star", {"length_m": 10, "count": 4}, 5.611, 5.414),
    ("star", {"length_m": 10, "count": 6}, 4.734, 4.411),
    ("star", {"length_m": 10, "count": 8}, 4.327, 3.909),
    ("ring", {"diameter_m": 20}, 3.562, 3.562),
]
SIZES = {shape: WIRE | sizes for shape, sizes, *_ in BURIED} | {
    "hemisphere": {"radius_m": 1},
    "rod": ROD,
    "two rods": ROD | {"spacing_m": 6},
    "row of rods": ROD | {"spacing_m": 3, "count": 5},
    "circle of rods": ROD | {"spacing_m": 3, "count": 6},
    "strip": {"length_m": 20, "width_m": 0.04, "thickness_m": 0.004, "depth_m": 0.5},
    "flat plate": {"radius_m": 0.5, "depth_m": 1},
    "upright plate": {"radius_m": 0.5, "depth_m": 1},
}


@pytest.mark.parametrize(("shape", "sizes", "dwight", "equipotential"), BURIED)
def test_buried_wires(shape, sizes, dwight, equipotential):
    found = electrode(shape, 100, **WIRE, **sizes)
    assert found.value == approx(dwight, abs=6e-4)
    assert found.field_ohm == approx(equipotential, rel=0.02)


@pytest.mark.parametrize("shape", ["rod", "two rods", "row of rods", "circle of rods"])
def test_rods_by_formula_are_just_above_the_field_solution(shape):
    """An even leakage can only raise the resistance (Thomson's theorem)."""
    found = electrode(shape, 100, **SIZES[shape])
    assert 1 < found.value / found.field_ohm < 1.02
    assert found.potential(3000) == approx(100 / (2 * np.pi * 3000), rel=5e-3)


@pytest.mark.parametrize("spacing", [0.3, 3, 9])
def test_the_series_for_two_rods_match_the_closed_form(spacing):
    pair = electrode("two rods", 100, spacing_m=spacing, **ROD)
    assert pair.value == approx(
        electrode("row of rods", 100, count=2, spacing_m=spacing, **ROD).value, rel=1e-3
    )
    assert check_arithmetic(pair.steps) == 1


def test_a_thin_strip_is_a_wire_of_its_geometric_mean_radius():
    strip = electrode("strip", 100, length_m=20, width_m=0.04, thickness_m=1e-6, depth_m=0.5)
    wire = electrode("wire", 100, length_m=20, radius_m=0.04 * np.exp(-1.5), depth_m=0.5)
    assert strip.value == approx(wire.value, rel=1e-4)


@pytest.mark.parametrize(("shape", "across"), [("flat plate", (0, 1, 0)), ("upright plate", (0, 0, 1))])
def test_a_plate_is_a_disc_and_its_image(shape, across):
    """An isolated disc leaks as an even sphere squashed flat. Its image adds its mean potential."""
    height, turn = 1 - (np.arange(400) + 0.5) / 200, np.arange(400) * np.pi * (3 - 5**0.5)
    radius = 0.5 * np.sqrt(1 - height**2)
    disc = np.outer(radius * np.cos(turn), (1, 0, 0)) + np.outer(radius * np.sin(turn), across) + (0, 0, 1)
    mutual = np.mean(1 / np.linalg.norm(disc[:, None] - disc * (1, 1, -1), axis=-1)) / (4 * np.pi)
    assert electrode(shape, 1, **SIZES[shape]).value == approx(1 / 4 + mutual, rel=1e-3)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_worked_line_gives_its_result(shape):
    assert check_arithmetic(electrode(shape, 70, **SIZES[shape]).steps) == 1


@pytest.mark.parametrize(
    ("shape", "sizes", "words"),
    [
        ("rood", ROD, "rod"),
        ("rod", {"length_m": 3}, "radius_m"),
        ("rod", ROD | {"length_m": -3}, "length_m"),
        ("rod", ROD | {"radius_m": 8}, "radius_m"),
        ("star", SIZES["star"] | {"count": 5}, "count"),
        ("row of rods", SIZES["row of rods"] | {"count": 2.5}, "count"),
        ("wire", SIZES["wire"] | {"depth_m": 50}, "depth_m"),
    ],
)
def test_impossible_sizes_are_named(shape, sizes, words):
    with pytest.raises(CaseError, match=words):
        electrode(shape, 100, **sizes)
