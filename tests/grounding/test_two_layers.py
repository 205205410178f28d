"""The images against the laws that they must obey, and against two methods that use none."""

from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import j0

from coursekit import CaseError
from coursekit.grounding import Rods, Soil, fit_soil, solve_field
from coursekit.grounding.wires import Wires
from tests.paper import check_arithmetic
from tests.random_sites import layers, rectangle, site_of

SOILS = [layers(100, 2, lower) for lower in (0.1, 5, 60, 400, 100_000)]
DISTANCES = np.array([0.3, 2, 15])


def hankel(soil, distances, source, depth):
    """For each wavenumber, fit three exponentials to the surface and the boundary, and integrate."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    edges = np.concatenate([[0], np.geomspace(1e-7, 0.1, 40), np.arange(0.2, 60, 0.1)])
    m = (edges[:-1, None] + np.outer(np.diff(edges), nodes + 1) / 2).ravel()
    upper, lower, h = soil.resistivity_ohm_m, soil.lower, soil.upper_thickness_m
    e, one, at_boundary = np.exp(-m * h), np.ones(len(m)), np.exp(-m * abs(h - source))
    laws = np.array([[-one, e, 0 * e], [e, one, -one], [-e / upper, one / upper, one / lower]])
    if source < h:
        given = [-upper * np.exp(-m * source), -upper * at_boundary, at_boundary]
    else:
        given = [0 * e, lower * at_boundary, at_boundary]
    a, b, c = np.linalg.solve(laws.transpose(2, 0, 1), np.transpose(given)[..., None])[..., 0].T
    wave = (
        a * np.exp(-m * depth) + b * np.exp(-m * (h - depth)) if depth < h else c * np.exp(-m * (depth - h))
    )
    direct = (
        ((source < h) == (depth < h)) * (upper if source < h else lower) / np.hypot(distances, source - depth)
    )
    integral = j0(np.outer(distances, m)) @ (wave * np.outer(np.diff(edges), weights).ravel() / 2)
    return (direct + integral) / (4 * np.pi)


def finite_volumes(soil, length, radius):
    """A rod's resistance, from a network of rings of soil that grow from its skin, its tip and the boundary."""
    far = np.geomspace(radius / 4, 1e6, 70)
    r = np.concatenate([[radius / 8, radius / 2], radius + np.append(0, far)])
    stops = sorted([0, length, soil.upper_thickness_m])
    crowded = (1 - np.cos(np.linspace(0, np.pi, 40)[:-1])) / 2
    z = np.concatenate([*(a + (b - a) * crowded for a, b in pairwise(stops)), stops[-1] + np.append(0, far)])
    sigma = 1 / np.where(z[1:] <= soil.upper_thickness_m, soil.resistivity_ohm_m, soil.lower)
    slabs = np.convolve(sigma * np.diff(z), [0.5, 0.5])
    rings = np.pi * np.diff(np.concatenate([[0], np.sqrt(r[1:] * r[:-1]), r[-1:]]) ** 2)

    def ladder(conductances):
        steps = sparse.diags([-1.0, 1.0], [0, 1], shape=(len(conductances), len(conductances) + 1))
        return steps.T @ sparse.diags(conductances) @ steps

    y = sparse.kron(ladder(2 * np.pi / np.diff(np.log(r))), sparse.diags(slabs))
    y = (y + sparse.kron(sparse.diags(rings), ladder(sigma / np.diff(z)))).tocsr()
    volts = np.outer(r <= radius, z <= length).ravel().astype(float)
    free = (volts == 0) & np.outer(r < r[-1], z < z[-1]).ravel()
    volts[free] = spsolve(y[free][:, free], -(y @ volts)[free])
    return 1 / (volts @ y @ volts)


@pytest.mark.parametrize("soil", SOILS)
def test_the_images_match_the_hankel_integral(soil):
    for source, depth in product((0.5, 3), (0, 1.2, 5)):
        expected = hankel(soil, DISTANCES, source, depth)
        assert soil.point_potential(DISTANCES, source, depth) == approx(expected, rel=1e-5)


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("source", [0.5, 3])
def test_boundary_conditions_and_reciprocity(soil, source):
    def v(depth):
        return soil.point_potential(DISTANCES, source, depth)

    def slope(depth, dz):
        return (4 * v(depth + dz) - 3 * v(depth) - v(depth + 2 * dz)) / (2 * dz)

    assert v(2) == approx(v(2 + 1e-12), rel=1e-5)
    assert slope(2, -1e-4) / 100 == approx(slope(2 + 1e-12, 1e-4) / soil.lower, rel=1e-4, abs=1e-8)
    assert slope(0, 1e-4) == approx(0, abs=1e-6)
    for depth in (0, 1, 7):
        assert v(depth) == approx(soil.point_potential(DISTANCES, depth, source), rel=1e-9)


@pytest.mark.parametrize(("thickness", "lower"), [(2, 10), (2, 1000), (0.5, 2000), (4, 20), (4, 5000)])
def test_a_rod_matches_finite_volumes_whether_or_not_it_crosses_the_boundary(thickness, lower):
    soil = layers(100, thickness, lower)
    crowded = (1 - np.cos(np.linspace(0, np.pi, 10))) / 2
    depths = np.unique([a + (b - a) * crowded for a, b in pairwise(sorted({0, min(thickness, 3), 3}))])
    stops = np.outer(depths, (0, 0, 1))
    rod = Wires(stops[:-1], stops[1:], np.full(len(stops) - 1, 0.008), soil, 3)
    assert rod.resistance == approx(finite_volumes(soil, 3, 0.008), rel=0.01)


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("depth", [0.5, 2, 3])
def test_a_grid_in_either_layer_or_between_matches_a_sum_of_points(soil, depth):
    """This takes no far image as a point, and uses no table."""
    site = site_of(rectangle(8, 6), 4, soil=soil, depth=depth, rods=Rods(2, length_m=3, diameter_m=0.016))
    wires = solve_field(site, segment_m=2)._wires
    nodes, weights = np.polynomial.legendre.leggauss(6)
    xy, volts = np.array([(2, 1.5), (-3, -1), (40, 9)]), 0
    for start, end, share in zip(wires.starts, wires.ends, wires.shares, strict=True):
        for point, weight in zip(start + np.outer(nodes + 1, end - start) / 2, weights / 2, strict=True):
            volts += share * weight * soil.point_potential(np.hypot(*(xy - point[:2]).T), point[2], 0)
    assert wires.surface_potential(xy) == approx(volts, abs=1e-3 * wires.resistance)


@pytest.mark.parametrize(
    ("soil", "like"),
    [
        (layers(900, 1e-4, 100), Soil(100)),
        (layers(100, 1e5, 900), Soil(100)),
        (layers(100.01, 2, 100), Soil(100)),
    ],
)
def test_a_layer_that_hardly_exists_changes_nothing(soil, like):
    site = site_of(rectangle(12, 12), 6, rods=Rods(4, length_m=3, diameter_m=0.016))
    found, expected = (solve_field(site.change("soil", **vars(each))) for each in (soil, like))
    assert (found.rg_ohm, found.touch_v, found.step_v) == approx(
        (expected.rg_ohm, expected.touch_v, expected.step_v), rel=1e-3
    )


def wenner(soil, spacings, depth):
    return 2 * (hankel(soil, spacings, depth, depth) - hankel(soil, 2 * spacings, depth, depth))


SPACINGS = np.array([0.5, 1, 1.5, 2, 3, 5, 8, 12, 20, 30])


@pytest.mark.parametrize("seed", range(8))
def test_the_fit_recovers_a_known_soil(seed):
    rng = np.random.default_rng(seed)
    upper, thickness, depth = 10 ** rng.uniform(1, 3.3), rng.uniform(1, 4), rng.uniform(0.15, 0.4)
    known = (upper, thickness, upper * rng.uniform(2, 12) ** (-1) ** seed)
    readings = wenner(layers(*known), SPACINGS, depth)
    for noise, bound in ((0, 1e-4), (0.01, 0.06)):
        fit = fit_soil(SPACINGS, readings * rng.normal(1, noise, len(SPACINGS)), probe_depth_m=depth)
        soil = fit.soil
        assert (soil.resistivity_ohm_m, soil.upper_thickness_m, soil.lower) == approx(known, rel=bound)
        assert fit.error < 1e-5 + 2 * noise
    assert check_arithmetic(fit.steps) == 1


@pytest.mark.parametrize("count", [1, 2])
def test_uniform_readings_give_uniform_soil(count):
    soil = fit_soil(SPACINGS, 80 / (2 * np.pi * SPACINGS), layers=count).soil
    assert (soil.resistivity_ohm_m, soil.lower) == approx((80, 80))


@pytest.mark.parametrize(
    ("spacings", "readings", "options", "words"),
    [
        ([1, 2, 4], [3, -2, 1], {}, "Reading 2 of resistance_ohm"),
        ([1, 2, np.nan], [3, 2, 1], {}, "Reading 3 of spacing_m"),
        ([1, 2, 4], [3, 2], {}, "3 spacings and 2 resistances"),
        ([1, 2, 2], [3, 2, 2], {}, "three spacings"),
        ([], [], {}, "spacing_m"),
        ([1, 2, 4], [3, 2, 1], {"probe_depth_m": -1}, "probe_depth_m"),
        ([1, 2, 4], [3, 2, 1], {"layers": 3}, "layers"),
    ],
)
def test_impossible_readings_are_named(spacings, readings, options, words):
    with pytest.raises(CaseError, match=words):
        fit_soil(spacings, readings, **options)
