"""IEEE 80's formulas against the standard's Annex B, its table of materials, and the corrected thesis example."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import coursekit as ck
from coursekit.grounding import GroundFault, Surface, body_limits, conductor_size, ieee80
from coursekit.grounding.conductor import MATERIALS, MM2_PER_KCMIL
from tests.paper import check_arithmetic
from tests.random_sites import ell, ordinary_site, rectangle

EXAMPLE, THESIS = ck.load_site("square_with_rods"), ck.load_site("motor_plant")
ELL = EXAMPLE.change("grid", outline_m=ell(70, 105, 35, 35)).change("rods", count=24)


@pytest.mark.parametrize(
    ("site", "metres", "expected"),
    [
        (EXAMPLE.change("rods", count=0), 1540, (2.776, 1001.6, 609.7)),
        (EXAMPLE, 1540, (2.753, 749.1, 549.1)),
        (ELL, 1575, (2.744, 757.2, 567.7)),
    ],
    ids=["B.1", "B.2", "B.4"],
)
def test_annex_b(site, metres, expected):
    found = ieee80(site)
    assert site.grid.length_m == approx(metres)
    assert (found.rg_ohm, found.mesh_v, found.step_v) == approx(expected, rel=2e-3)
    assert (found.touch_limit_v, found.step_limit_v) == approx((840.5, 2696.1), rel=2e-3)
    assert (found.safe, found.cautions) == (expected[1] < 840.5, ())


def test_the_corrected_thesis_example():
    found = ieee80(THESIS, edition=1986, spacing_m=100 / 79)
    cs = body_limits(0.5, 200, surface=THESIS.surface, edition=1986).cs
    assert (THESIS.fault.decrement_factor, cs, found.rg_ohm, found.mesh_v, found.step_v) == approx(
        (1.026, 0.707, 0.818, 260.8, 2005), rel=2e-3
    )
    assert THESIS.grid.length_m + 1.15 * THESIS.rod_length_m == approx(17_845, abs=1)
    assert any("spacing, 1.27 m" in caution for caution in found.cautions)


def test_the_grid_that_the_thesis_program_chose_is_unsafe_with_its_stated_conductor():
    site = THESIS.change("grid", outline_m=rectangle(123, 103), spacing_m=(123 / 36, 103 / 30))
    found = ieee80(site, edition=1986)
    assert (found.rg_ohm, found.mesh_v) == approx((0.811, 1113), rel=2e-3)
    assert not found.safe


def test_the_ten_materials():
    published = (7.00, 7.06, 10.45, 12.06, 12.12, 12.41, 12.47, 17.20, 28.96, 30.05)
    found = [conductor_size(1000, 1, material=name).value / MM2_PER_KCMIL for name in MATERIALS]
    assert found == approx(published, rel=2e-3)


@pytest.mark.parametrize(("joints", "hottest"), [("welded", 1083), ("brazed", 450), ("bolted", 250)])
def test_the_least_section_just_heats_to_the_limit_of_its_joints(joints, hottest):
    per_cm2 = 20_000 / (conductor_size(20_000, 0.4, joints=joints).value / 100)
    seconds, _ = quad(lambda c: 3.42 / (per_cm2**2 * 1.72e-6 * (1 + 0.00393 * (c - 20))), 40, hottest)
    assert seconds == approx(0.4, rel=2e-3)


@pytest.mark.parametrize(
    ("kcmil", "stock", "its_kcmil"),
    [(1, "6 AWG", 26.25), (133, "2/0 AWG", 133.1), (212, "250 kcmil", 250), (2100, "2 × 1250 kcmil", 2500)],
)
def test_the_size_is_rounded_up_to_stock(kcmil, stock, its_kcmil):
    size = conductor_size(1000 * kcmil * MM2_PER_KCMIL / conductor_size(1000, 1).value, 1)
    assert (size.stock, (size.diameter_m / 0.0254) ** 2 * 1000) == (stock, approx(its_kcmil, rel=1e-3))


def test_the_conductor_is_sized_before_the_split():
    shared = ieee80(EXAMPLE.change("fault", split_factor=0.5, growth_factor=1.2))
    assert shared.conductor.value == approx(conductor_size(1.2 * 1908, 0.5).value)
    assert shared.mesh_v == approx(0.6 * ieee80(EXAMPLE).mesh_v)


@pytest.mark.parametrize(("x_r", "seconds", "hz"), [(10, 0.5, 60), (40, 0.05, 50), (0.1, 1, 60)])
def test_the_decrement_factor_is_the_rms_with_a_full_offset(x_r, seconds, hz):
    t = np.append(0, np.geomspace(1e-8, seconds, 20_000))
    squares = 1 + 2 * np.exp(-2 * t * 2 * np.pi * hz / x_r)
    rms = math.sqrt(np.trapezoid(squares, t) / seconds)
    assert GroundFault(1, seconds, x_r=x_r, hz=hz).decrement_factor == approx(rms, rel=1e-6)


@pytest.mark.parametrize(("kg", "amperes"), [(50, 0.232), (70, 0.314)])
def test_limits_on_bare_soil_and_on_deep_gravel(kg, amperes):
    for limits in (
        body_limits(0.25, 2000, body_kg=kg),
        body_limits(0.25, 50, body_kg=kg, surface=Surface(2000, 1e6)),
    ):
        assert (limits.value, limits.touch_v, limits.step_v) == approx(amperes * np.array([1, 4000, 13_000]))


@pytest.mark.parametrize(
    ("section", "values", "words"),
    [
        ("grid", {"depth_m": 3}, "depth"),
        ("grid", {"spacing_m": 35}, "spacing"),
        ("grid", {"spacing_m": 1.4}, "meshes"),
        ("grid", {"outline_m": rectangle(140, 140)}, "area"),
        ("grid", {"outline_m": [(0, 0), (70, 0), (0, 70)]}, "outline"),
        ("fault", {"duration_s": 5}, "duration"),
        ("soil", {"upper_thickness_m": 2, "lower_resistivity_ohm_m": 50}, "uniform"),
    ],
)
def test_outside_the_checked_range_it_says_so(section, values, words):
    assert words in " ".join(ieee80(EXAMPLE.change(section, **values)).cautions)


@pytest.mark.parametrize("edition", [1986, 2000])
def test_every_worked_line_gives_its_result(edition):
    for site in (EXAMPLE, ELL, THESIS, *map(ordinary_site, range(8))):
        assert check_arithmetic(ieee80(site, edition=edition).steps) >= 15
