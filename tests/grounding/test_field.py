"""The field solver against IEEE 80's Annex H, against brute force, and against the laws of its own geometry."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import coursekit as ck
from coursekit.grounding import Rods, Soil, solve_field
from coursekit.grounding import wires as wires_module
from tests.random_sites import brute_step, brute_touch, ell, layers, ordinary_site, rectangle, site_of

GRID_3 = ck.load_site("two_layer")
GRID_1 = replace(GRID_3, soil=Soil(140), rods=None)


def results(site, **options):
    field = solve_field(site, **options)
    return np.array([field.rg_ohm, field.touch_v, field.step_v])


@pytest.mark.parametrize(
    ("site", "least", "most"),
    [
        (GRID_1, (1.00, 202.7, 87.2), (1.01, 209.0, 89.3)),
        (GRID_3, (0.970, 262.5, 101.9), (0.972, 269.7, 117.0)),
    ],
    ids=["grid 1", "grid 3"],
)
def test_annex_h_and_convergence(site, least, most):
    found = results(site)
    assert found == approx(np.clip(found, least, most), rel=0.02)
    coarse, fine = (results(site, segment_m=metres) for metres in (7, 0.875))
    assert (abs(found - fine) < 0.4 * abs(coarse - fine)).all()
    assert (abs(found / fine - 1) < (0.001, 0.001, 0.02)).all()


def test_each_halving_of_the_segments_changes_less():
    site = site_of(rectangle(16, 16), 8)
    changes = abs(np.diff([results(site, segment_m=4 / 2**n) for n in range(5)], axis=0))
    assert (changes[1:] < 0.75 * changes[:-1]).all()


def test_joined_segments_match_unjoined_ones():
    site = site_of(ell(48, 48, 36, 36), 2, rods=Rods(8, length_m=3, diameter_m=0.016))
    assert len(solve_field(site, segment_m=14).leakage) < 0.6 * len(solve_field(site, segment_m=2).leakage)
    assert results(site, segment_m=14) == approx(results(site, segment_m=2), rel=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_the_worst_points_match_brute_force(seed):
    field = solve_field(ordinary_site(seed), segment_m=6)
    assert (field.touch_v, field.step_v) == approx((brute_touch(field), brute_step(field)), rel=2e-3)
    assert field.gpr_v - field.potential_v(*field.touch_at) == approx(field.touch_v)
    assert field.site.grid._outline.contains(np.array([field.touch_at, field.step_at])).all()


@pytest.mark.parametrize("seed", range(1, 5))
def test_moving_mirroring_and_reversing_change_nothing(seed):
    site = ordinary_site(seed).change("rods", layout="perimeter", count=5)
    corners, expected = np.array(site.grid.outline_m), results(site, segment_m=4)
    for outline, spacing in (
        (corners + np.array([486_123.4, 9_145_678.9]), site.grid.spacing_m),
        (corners * (-1, 1), site.grid.spacing_m),
        (corners[:, ::-1], site.grid.spacing_m[::-1]),
        (np.roll(corners[::-1], 1, axis=0), site.grid.spacing_m),
    ):
        other = site.change("grid", outline_m=outline.tolist(), spacing_m=spacing)
        assert other.length_m == approx(site.length_m)
        assert results(other, segment_m=4) == approx(expected, rel=1e-4)


def test_ten_times_the_size_has_a_tenth_of_the_resistance_and_touch():
    def scaled(k):
        rods, soil = Rods(6, length_m=4 * k, diameter_m=0.016 * k), layers(50, 2 * k, 400)
        outline = (k * np.array(ell(20, 16, 9, 7))).tolist()
        site = site_of(outline, 4 * k, depth=0.5 * k, diameter=0.01 * k, soil=soil, rods=rods)
        return k * results(site, segment_m=2 * k)[:2]

    assert scaled(10) == approx(scaled(1), rel=1e-6)


def test_the_leakage_adds_up_and_from_afar_is_a_point():
    field = solve_field(GRID_3, segment_m=7)
    table = field.leakage
    assert (table.length_m.sum(), table.length_m @ table.a_per_m) == approx((840 + 150, 744.8))
    assert field.potential_v(35, 35 + 1e4) == approx(100 * 744.8 / (2 * np.pi * 1e4), rel=1e-3)
    assert field.map.touch[field.map.inside].max() == approx(field.touch_v, rel=5e-3)
    assert field.map.potential[3, 40] == approx(field.potential_v(field.map.x[40], field.map.y[3]), rel=1e-4)


@pytest.mark.parametrize(
    ("site", "options"),
    [
        (site_of(rectangle(400, 400), 1), {}),
        (site_of(rectangle(900, 900), 90, rods=Rods(2000, length_m=3, diameter_m=0.016)), {}),
        (GRID_1, {"segment_m": 0.06}),
    ],
)
def test_a_model_too_large_is_refused_before_it_takes_the_memory(site, options):
    tracemalloc.start()
    try:
        with pytest.raises(ck.CaseError, match=r"GB.*spacing_m"):
            solve_field(site, **options)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_the_default_segment_grows_until_the_model_fits(monkeypatch):
    expected = results(GRID_1)
    monkeypatch.setattr(wires_module, "MOST_SEGMENTS", 300)
    assert len(solve_field(GRID_1).leakage) <= 300
    assert results(GRID_1) == approx(expected, rel=0.02)


def test_any_segment_longer_than_a_mesh_leaves_whole_sides():
    site = site_of(rectangle(10, 10), 5)
    assert results(site, segment_m=1e12) == approx(results(site, segment_m=5))


@pytest.mark.parametrize("segment", [0, -1, 0.01, "1", np.nan])
def test_an_impossible_segment_is_named(segment):
    with pytest.raises(ck.CaseError, match="segment_m"):
        solve_field(GRID_1, segment_m=segment)
