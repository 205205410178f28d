"""The verdict, the search for a design, and sites that are odd or impossible."""

import math
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

import coursekit as ck
from coursekit.grounding import Rods, assess, design, ieee80
from tests.random_sites import ODD_SITES, RODS, ell, layers, ordinary_site, rectangle, site_of

EXAMPLE = ck.load_site("square_with_rods")


@pytest.mark.parametrize(
    ("lower", "amperes", "formulas", "field", "words"),
    [
        (100, 100, True, True, "Safe, by both"),
        (100, 5000, False, False, "Not safe, by both"),
        (2000, 300, True, False, "Not safe. The formulas pass it"),
        (5, 400, False, True, "Not safe. The field solution passes it"),
    ],
)
def test_the_verdict_takes_the_safer_side(lower, amperes, formulas, field, words):
    found = assess(site_of(rectangle(20, 20), 5, soil=layers(100, 1, lower), amperes=amperes, rods=RODS))
    assert (found.ieee80.safe, found.field.safe, found.safe) == (formulas, field, formulas and field)
    assert found.verdict.startswith(words)


def test_a_thin_conductor_is_unsafe_and_the_design_thickens_it():
    site = site_of(rectangle(20, 20), 10, diameter=0.002, amperes=9000).change("soil", resistivity_ohm_m=1)
    found, mended = assess(site), design(site).best
    assert found.field.safe and not found.safe and "too thin" in found.cautions[0]
    assert mended.safe and mended.site.grid.diameter_m == approx(0.006544, rel=1e-3)  # 44.5 kcmil, so 2 AWG


@pytest.mark.parametrize(
    "site",
    [
        site_of(rectangle(20, 15), 5, amperes=380, rods=RODS),
        site_of(ell(20, 20, 9, 12), 5, amperes=200, rods=RODS, soil=layers(100, 2, 400)),
        site_of(rectangle(20, 20), 5, amperes=350, rods=RODS).change("rods", layout="inner"),
    ],
    ids=["rectangle", "L", "inner rods"],
)
def test_the_design_matches_an_exhaustive_search(site):
    options, counts = [], (0, 4, 14)
    for meshes, count in np.ndindex(8, 3):
        with suppress(ck.CaseError):
            spacing = np.minimum(20 / (meshes + 1), site.grid._outline.size).tolist()
            bare = site.change("rods", count=0).change("grid", spacing_m=spacing)
            options.append(bare.change("rods", count=counts[count]))
    options.sort(key=lambda option: option.length_m)
    least = next(option for option in options if ieee80(option).safe and assess(option).safe)
    best = design(site, rod_counts=counts).best
    assert best.safe and best.site.length_m == approx(least.length_m)
    assert least is not options[0]


@pytest.mark.parametrize("amperes", [330, 400, 450])
def test_the_default_search_matches_an_exhaustive_one_over_rods_too(amperes):
    site = site_of(rectangle(20, 20), 5, amperes=amperes, rods=RODS)
    options = [
        site.change("grid", spacing_m=20 / meshes).change("rods", count=count)
        for meshes in range(1, 9)
        for count in range(54)
    ]
    options.sort(key=lambda option: option.length_m)
    least = next(option for option in options if ieee80(option).safe and assess(option).safe)
    assert design(site).best.site.length_m == approx(least.length_m)


def test_the_advice_fits_the_site():
    bare = site_of(rectangle(15, 15), 5, amperes=50_000)
    assert "add a rods section" in str(design(bare)) and "lay gravel" in str(design(bare))
    full = bare.change("rods", count=4, length_m=3, diameter_m=0.016)
    advice = str(design(full.change("surface", resistivity_ohm_m=3000, thickness_m=0.1)))
    assert "longer rods" in advice and "thicker gravel" in advice


@pytest.mark.parametrize(
    ("section", "key", "value"), [("fault", "current_a", 12.5), ("surface", "thickness_m", 10)]
)
def test_a_likely_slip_of_unit_gets_a_caution(section, key, value):
    assert not ieee80(EXAMPLE).cautions
    assert key in ieee80(EXAMPLE.change(section, **{key: value})).cautions[0]


def test_a_safe_design_is_found_although_the_closest_spacing_just_fails():
    triangle = np.array(ordinary_site(2).grid.outline_m)
    triangle *= 18 / np.ptp(triangle, axis=0).max()
    site = site_of(triangle.tolist(), 3, rods=ordinary_site(2).rods).change("rods", count=3)
    wider, closest = (assess(site.change("grid", spacing_m=18 / meshes)) for meshes in (6, 7))
    assert wider.field.touch_v < closest.field.touch_v
    amperes = 2000 * wider.ieee80.touch_limit_v / (wider.field.touch_v + closest.field.touch_v)
    assert (
        design(site.change("fault", current_a=amperes), rod_counts=[3]).best.site.length_m
        <= wider.site.length_m
    )


@pytest.mark.parametrize(("lower", "amperes"), [(100, 20_000), (5000, 500)], ids=["by formula", "by field"])
def test_where_no_design_is_safe_it_says_what_else_to_try(lower, amperes):
    found = design(site_of(rectangle(15, 15), 5, soil=layers(100, 1, lower), amperes=amperes))
    assert found.best is None
    assert "no safe design" in str(found) and "gravel" in str(found)


@pytest.mark.parametrize("name", ODD_SITES)
def test_an_odd_site_gives_sensible_numbers(name):
    site = ODD_SITES[name]()
    found = assess(site)
    field, formulas = found.field, found.ieee80
    assert np.isfinite([formulas.rg_ohm, formulas.mesh_v, formulas.step_v, field.rg_ohm]).all()
    assert 0 < field.touch_v < field.gpr_v and 0 < field.step_v < field.gpr_v
    assert field.leakage.a_per_m.min() > -0.1 * 1000 / site.length_m
    # Any electrode is worse than a hemisphere that holds it, in the better of the two soils.
    reach = math.hypot(*site.grid._outline.size / 2, site.grid.depth_m + site.rod_length_m)
    assert field.rg_ohm > min(site.soil.resistivity_ohm_m, site.soil.lower) / (2 * np.pi * reach)


@pytest.mark.parametrize("name", ["tiny", "long and narrow", "sliver", "thick conductor", "thick rods"])
def test_an_odd_site_can_be_designed(name):
    assert design(ODD_SITES[name]().change("fault", current_a=0.1)).best.safe


@pytest.mark.parametrize("name", ["nearly on a line", "nearly along a line"])
def test_a_side_beside_a_grid_line_is_not_counted_twice(name):
    assert ODD_SITES[name]().length_m == approx(320, abs=0.02)


@pytest.mark.parametrize(
    ("section", "values", "words"),
    [
        ("soil", {"resistivity_ohm_m": -5}, "resistivity_ohm_m"),
        ("soil", {"resistivity_ohm_m": math.nan}, "resistivity_ohm_m"),
        ("soil", {"upper_thickness_m": 2}, "lower_resistivity_ohm_m"),
        ("soil", {"upper_thickness_m": 2, "lower_resistivity_ohm_m": 1e9}, "lower_resistivity_ohm_m"),
        ("surface", {"thickness_m": 0}, "thickness_m"),
        ("grid", {"spacing_m": 71}, "spacing_m"),
        ("grid", {"spacing_m": 0.1}, "spacing_m"),
        ("grid", {"diameter_m": 10}, "diameter_m"),
        ("grid", {"material": "coper"}, "material"),
        ("grid", {"outline_m": [(0, 0), (70, 70), (70, 0), (0, 70)]}, "outline_m crosses"),
        ("grid", {"outline_m": [(0, 0), (70, 0), (70, 70), (35, 0), (0, 70)]}, "outline_m crosses"),
        ("grid", {"outline_m": [(0, 0), (30, 30), (70, 70)]}, "outline_m"),
        ("grid", {"outline_m": [(0, 0), (70, 70), (70, 70.001)]}, "outline_m is so narrow"),
        ("grid", {"outline_m": [(0, 0), (70, 70)]}, "outline_m"),
        ("grid", {"outline_m": [0, 0, 70, 70]}, "each corner as"),
        ("grid", {"outline_m": []}, "outline_m"),
        ("rods", {"count": -1}, "count"),
        ("rods", {"count": True}, "count"),
        ("rods", {"count": 4000}, "count"),
        ("rods", {"count": 82, "layout": "inner"}, "count"),
        ("rods", {"lenght_m": 3}, "length_m"),
        ("fault", {"split_factor": 60}, "split_factor"),
        ("fault", {"body_kg": 60}, "body_kg"),
    ],
)
def test_impossible_input_names_its_field(section, values, words):
    with pytest.raises(ck.CaseError, match=words):
        EXAMPLE.change(section, **values)


def test_rods_that_meet_across_a_slit_are_refused():
    slit = [(0, 0), (20, 0), (20, 10), (0, 10), (0, 5.001), (10, 5.001), (10, 5), (0, 5)]
    with pytest.raises(ck.CaseError, match="count of 16"):
        site_of(slit, 5, rods=Rods(16, length_m=3, diameter_m=0.016))


@pytest.mark.parametrize("counts", [[], [-1], [2.5], 4, "4"])
def test_impossible_rod_counts_are_named(counts):
    with pytest.raises(ck.CaseError, match="rod_counts"):
        design(EXAMPLE, rod_counts=counts)


def test_rod_counts_may_come_from_numpy():
    site = site_of(rectangle(10, 10), 5, amperes=10, rods=RODS)
    assert design(site, rod_counts=np.arange(4, 9, 4)).best.site.rods.count == 4
