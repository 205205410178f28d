"""IEC 60909: the published network, the laws of its currents, and bad input."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import sympy
from click.testing import CliRunner
from pandas.testing import assert_frame_equal
from pytest import approx

import coursekit as ck
from coursekit.cli import main
from coursekit.display.markup import to_html
from tests.paper import check_arithmetic
from tests.random_networks import loaded_network, random_network

pytestmark = pytest.mark.filterwarnings("error")

PUBLISHED = {
    "ikss_ka": (40.6447, 31.7831, 19.6730, 16.2277, 33.1894, 37.5629, 25.5895, 13.5778),
    "ip_ka": (100.5677, 80.6079, 45.8111, 36.8427, 83.4033, 98.1434, 51.6899, 36.9227),
    "ikss_lg_ka": (24.6526, 15.9722, 10.4106, 9.0498, 17.0452, 0.06337, 0.0633, 0),
}
# By the time to contact parting: μ = a + b e^(−cr), and q = d + e ln p.
DECAY = {
    0.02: (0.84, 0.26, 0.26, 1.03, 0.12),
    0.05: (0.71, 0.51, 0.30, 0.79, 0.12),
    0.1: (0.62, 0.72, 0.32, 0.57, 0.12),
    0.25: (0.56, 0.94, 0.38, 0.26, 0.10),
}
BUS = ck.Bus("A", 10)
GRID = ck.Utility("Grid", "A", sc_mva=250)
GENERATOR = ck.Generator("G", "A", mva=20, kv=10.5, x_subtransient=0.15, power_factor=0.8)
MOTOR = ck.Motor("M", "A", mva=2, x_subtransient=0.2, power_factor=0.9, efficiency=0.95, rpm=1480, count=2)


def at_a(*parts, **options):
    return ck.iec60909(ck.Network([BUS, *parts]), **options).loc["A"]


def mu(ratio, t_min):
    a, b, c = DECAY[t_min][:3]
    return a + b * math.exp(-c * ratio)


def complete(net):
    extra = {ck.Generator: {"power_factor": 0.85}, ck.Motor: {"power_factor": 0.85, "hp": 400, "rpm": 1500}}
    return ck.Network([replace(p, **extra.get(type(p), {})) for p in net.parts], base_mva=net.base_mva)


@pytest.mark.parametrize("column", PUBLISHED)
def test_the_published_network(column):
    assert list(ck.iec60909(ck.load("iec60909_4"))[column][:8]) == approx(PUBLISHED[column], rel=1e-3)


@pytest.mark.parametrize("t_min", DECAY)
def test_a_lone_generator_breaks_mu_times_its_current(t_min):
    row = at_a(GENERATOR, t_min=t_min)
    k_g = 10 / 10.5 * 1.1 / (1 + 0.15 * 0.6)
    assert row.ikss_ka == approx(1.1 * 10 / math.sqrt(3) / (k_g * 0.15 * 10.5**2 / 20))
    assert row.ib_ka == approx(mu(row.ikss_ka / (20 / math.sqrt(3) / 10.5), t_min) * row.ikss_ka)


@pytest.mark.parametrize("t_min", DECAY)
def test_a_motor_keeps_mu_q_of_its_share(t_min):
    grid, both = at_a(GRID).ikss_ka, at_a(GRID, MOTOR, t_min=t_min)
    q = min(DECAY[t_min][3] + DECAY[t_min][4] * math.log(2 * 0.9 * 0.95 / 2), 1)
    assert both.ib_ka == approx(grid + mu(1.1 / 0.2, t_min) * q * (both.ikss_ka - grid))


def test_mu_is_interpolated_and_then_stays():
    ib = {t: at_a(GENERATOR, t_min=t).ib_ka for t in (0.05, 0.075, 0.1, 0.25, 3)}
    assert ib[0.075] == approx((ib[0.05] + ib[0.1]) / 2) and ib[3] == ib[0.25]


def test_nothing_decays_far_from_machines():
    far = ck.Network([BUS, ck.Bus("B", 10), GENERATOR, ck.Line("L", "A", "B", z1_ohm=3j, z0_ohm=9j)])
    for row in (at_a(GRID), ck.iec60909(far).loc["B"]):
        assert row.ib_ka == row.ikss_ka


def test_the_loss_behind_a_transformer_is_weighted_by_the_drop_in_the_machine():
    """This is the formula for meshed networks, which errs above the μ Ik″ of a single source."""
    step_up = ck.Transformer("T", "H", "A", mva=20, x_percent=10, hv_kv=115, lv_kv=10.5)
    row = ck.iec60909(ck.Network([BUS, ck.Bus("H", 110), GENERATOR, step_up])).loc["H"]
    x_g, x_t = 0.15 * 10 / 10.5 * 1.1 / 1.09, 0.1 * 0.95 * 1.1 / 1.06
    left = mu(row.ikss_ka / (20 / math.sqrt(3) / 115), 0.1)
    assert row.ib_ka == approx(row.ikss_ka * (1 - x_g / (x_g + x_t) * (1 - left)))


def test_a_synchronous_motor_counts_as_a_generator():
    motor = ck.Motor("M", "A", kind="synchronous", mva=20, kv=10.5, x_subtransient=0.15, power_factor=0.8)
    assert list(at_a(GRID, motor)) == approx(list(at_a(GRID, replace(GENERATOR, connection="Y"))))


def test_a_motor_without_its_speed_errs_high_and_says_so():
    with pytest.warns(ck.CaseWarning, match="q is taken as 1 for 'M'"):
        assert at_a(GRID, replace(MOTOR, rpm=None)).ib_ka > at_a(GRID, MOTOR).ib_ka


def test_the_minimum_case_has_the_weak_grid_and_no_motors_or_factors():
    row = at_a(replace(GRID, sc_mva_min=100), MOTOR, replace(GENERATOR, power_factor=None), case="min")
    assert row.skss_mva == approx(100 + 20 / 0.15 * (10 / 10.5) ** 2)


@pytest.mark.parametrize(
    ("kv", "tolerance", "most", "least"), [(1, 6, 1.05, 0.95), (0.4, 10, 1.1, 0.9), (1.1, 6, 1.1, 1)]
)
def test_the_voltage_factor_cancels_at_a_utility(kv, tolerance, most, least):
    for case, c in (("max", most), ("min", least)):
        row = ck.iec60909(ck.Network([ck.Bus("A", kv), GRID]), case=case, lv_tolerance=tolerance).loc["A"]
        assert (row.c, row.skss_mva) == approx((c, 250))


def test_without_resistance_the_offset_never_decays():
    row = at_a(GRID)
    assert (row.kappa, row.ith_ka) == approx((2, math.sqrt(3) * row.ikss_ka))


def test_missing_zero_sequence_data_is_explained():
    net = ck.Network([BUS, ck.Bus("B", 10), GRID, ck.Line("L", "A", "B", z1_ohm=1j)])
    with pytest.warns(ck.CaseWarning, match="unknown at 'B'.*'L'"):
        table = ck.iec60909(net)
    assert list(table.columns[table.isna().any()]) == ["ikss_lg_ka", "ikss_llg_ka", "ikss_llg_ground_ka"]
    assert "nan" not in str(ck.iec_study(net).steps("B"))


@pytest.mark.parametrize("name", ["G1", "T1", "T2", "M1", "L6", "T3", "HG1"])
def test_what_is_out_of_service_counts_for_nothing(name):
    net = ck.load("iec60909_4").change(name, in_service=False)
    table = ck.iec60909(net)
    assert np.isfinite(table.to_numpy()).all()
    assert not table.filter(like="_ka")[[not net.is_live(bus) for bus in net.kv]].any(axis=None)
    if name in net:
        without = net.change(f"G{name[1]}", unit_transformer=None) if name in ("T1", "T2") else net
        assert_frame_equal(table, ck.iec60909(without.remove(name)), rtol=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_laws_and_working_on_random_networks(seed):
    net = complete(loaded_network(seed) if seed % 2 else random_network(seed))
    options = {"case": "min" if seed % 3 == 2 else "max", "hz": (50, 60)[seed % 2]}
    study = ck.iec_study(net, **options)
    table = study.currents
    assert np.isfinite(table.to_numpy()).all()
    assert (table.ib_ka <= table.ikss_ka * (1 + 1e-12)).all() and table.kappa.between(1.02, 2).all()
    assert_frame_equal(table, ck.iec60909(ck.Network(net.parts, base_mva=7), **options), rtol=1e-9)
    for bus in list(net.kv)[::4]:
        steps = study.steps(bus)
        assert check_arithmetic(steps) >= 4 * net.is_live(bus)
        assert "@" not in str(steps) and "nan" not in str(steps).split() and to_html(steps)


@pytest.mark.parametrize(("bus", "factor"), [("4", "K_S"), ("3", "K_SO"), ("HG1", "K_T,S"), ("HG2", "K_G,S")])
def test_the_working_of_units(bus, factor):
    study = ck.iec_study(ck.load("iec60909_4").change("T2", tap_range_percent=5))
    steps = study.steps(bus)
    assert check_arithmetic(steps) > 15 and factor in str(steps).replace("(", "").replace(")", "")
    shown = [step.result for step in steps[1:]]
    assert shown == approx(list(study.currents.loc[bus, ["ikss_ka", "ip_ka", "ib_ka", "ith_ka"]]))


def test_the_command():
    text = CliRunner().invoke(main, ["study", "iec60909_4", "--standard", "IEC"])
    assert text.exit_code == 0 and "40.645" in text.stdout and "100.57" in text.stdout
    assert max(map(len, text.stdout.splitlines())) <= 110
    data = CliRunner().invoke(main, ["study", "iec60909_4", "--standard", "iec", "--json"])
    assert json.loads(data.stdout, parse_constant=pytest.fail)["2"]["ip_ka"] == approx(80.6079, rel=1e-3)
    refused = CliRunner().invoke(main, ["study", "two_machine", "--standard", "iec"])
    assert refused.exit_code == 1 and "'G1' needs its rated power_factor" in refused.stderr


@pytest.mark.parametrize("key", ["case", "hz", "t_min", "t_k", "lv_tolerance", "line_celsius"])
def test_bad_options(key):
    for value in (None, "x", -1, 0, math.nan, math.inf, True, [1], 1j, sympy.Symbol("x"), np.array([50, 60])):
        with pytest.raises(ck.CaseError, match=rf"^{key} is .*\. (Use|Give)"):
            at_a(GRID, **{key: value})


@pytest.mark.parametrize(
    ("name", "values", "fix"),
    [
        ("G3", {"power_factor": None}, "power_factor.*Add it"),
        ("G1", {"unit_transformer": "T9"}, "no transformer 'T9'.*(Choose|Did you mean)"),
        ("G1", {"unit_transformer": "T2"}, "Name the one on bus 'HG1'"),
        ("G1", {"bus": "HG2", "kv": 10, "unit_transformer": "T2"}, "A unit has one of each"),
        ("G2", {"voltage_range_percent": -1}, "voltage_range_percent.*greater than or equal to 0"),
        ("T2", {"tap_range_percent": 80}, "tap_range_percent.*less than or equal to 50"),
        ("T2", {"on_load_taps": "some"}, "on_load_taps.*boolean"),
        ("T2", {"r0_percent": -1}, "r0_percent.*is negative"),
        ("Q1", {"sc_mva_min": 1e6}, "Swap the two"),
        ("Q1", {"x0_x1": None}, "x0_r0 goes with x0_x1"),
        ("Q1", {"sc_mva_lg": 100}, "Keep one"),
        ("M1", {"rpm": 0}, "rpm.*greater than 0"),
    ],
)
def test_bad_keys(name, values, fix):
    with pytest.raises(ck.CaseError, match=f"'{name}'.*{fix}"):
        ck.iec60909(ck.load("iec60909_4").change(name, **values))


def test_other_bad_input():
    net = ck.Network([BUS, GRID])
    for call, message in (
        (lambda: ck.iec60909("iec60909_4"), "not a Network"),
        (lambda: ck.iec60909(net.during("transient")), "Give the original"),
        (lambda: ck.iec60909(net, t_min=0.01), "begin at 0.02"),
        (lambda: ck.iec_study(net).steps("Z"), "no bus 'Z'"),
    ):
        with pytest.raises(ck.CaseError, match=message):
            call()


def test_every_machine_without_a_power_factor_is_named():
    bare = [replace(GENERATOR, name=name, power_factor=None) for name in ("G1", "G2", "Off")]
    motor = replace(MOTOR, kind="synchronous", power_factor=None)
    with pytest.raises(
        ck.CaseError, match=r"'G1' needs.* The power_factor of 'G2' and 'M' is missing too\.$"
    ):
        at_a(GENERATOR, *bare[:2], replace(bare[2], in_service=False), motor)
