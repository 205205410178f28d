"""The ANSI/IEEE method: the published plant, classes, factors, devices and bad input."""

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
from coursekit.studies.ansi import factors
from tests.paper import check_arithmetic
from tests.random_networks import loaded_network, random_network

pytestmark = pytest.mark.filterwarnings("error")

PLANT = ck.load("industrial_plant")
AS_PUBLISHED = {"Pump motors": "medium induction"}
SYMMETRICAL = ["first_cycle_ka", "interrupting_ka", "thirty_cycle_ka"]
GENERATOR = ck.Generator("G", "A", mva=100, x_subtransient=0.2, x_transient=0.3, x_r=40)
CASE = """format = 1
bus = [{ name = "A", kv = 0.48 }, { name = "B", kv = 0.48 }]
utility = [{ name = "Grid", bus = "A", sc_mva = 20 }]
line = [{ name = "L", from_bus = "A", to_bus = "B", z1_ohm = "0.01j" }]
motor = [{ name = "M", bus = "A", mva = 1, ansi_class = "motor group", x_subtransient = "typical" }]
breaker = [{ name = "Main breaker", bus = "A", kind = "power", interrupting_ka = 22 }]
fuse = [{ name = "Feeder fuse", bus = "B", interrupting_ka = 200 }]
"""


def grid(*parts, kv=13.8, ka=10, x_r=20, **values):
    utility = ck.Utility("Grid", "A", sc_mva=math.sqrt(3) * kv * ka, x_r=x_r, **values)
    return ck.Network([ck.Bus("A", kv), utility, *parts])


def motor(**values):
    return ck.Motor("M", "A", **{"mva": 10, "x_subtransient": 0.2, "x_r": 20} | values)


def checked(device, **values):
    return ck.ansi_study(grid(device, **values)).devices.iloc[0]


def rms(x_r, cycles=0.5):
    return math.sqrt(1 + 2 * math.exp(-4 * math.pi * cycles / x_r))


def peak(x_r):
    return math.sqrt(2) * (1 + math.exp(-math.pi / x_r))


@pytest.fixture
def case_file(tmp_path):
    (path := tmp_path / "case.toml").write_text(CASE)
    return path


def test_the_plant_by_the_table():
    table = ck.ansi_duties(PLANT)
    assert list(table.loc["Main", SYMMETRICAL]) == approx([19.509, 18.226, 14.516], rel=1e-3)
    assert list(table.loc["Pumps", SYMMETRICAL]) == approx([13.333, 12.275, 9.983], rel=1e-3)
    assert list(table.loc["Main", ["first_cycle_x_r", "interrupting_x_r"]]) == approx(
        [29.82, 30.79], rel=1e-3
    )


@pytest.mark.parametrize("override", [AS_PUBLISHED, {"Pump motors": (1.2, 3)}])
def test_the_plant_as_published(override):
    table = ck.ansi_duties(PLANT, override=override)[[*SYMMETRICAL, "first_cycle_lg_ka"]]
    assert list(table.loc["Main"]) == approx([19.411, 17.994, 14.516, 0.9458], rel=1e-3)
    assert list(table.loc["Pumps"]) == approx([12.857, 11.324, 9.983, 0.4812], rel=1e-3)


def test_the_published_factors():
    row = ck.ansi_duties(grid(ka=1, x_r=14.89)).loc["A"]
    assert (row.momentary_ka, row.peak_ka) == approx((1.520, 2.559), rel=1e-3)
    for basis, factor in (("total", 1.223), ("symmetrical", 1.112)):
        assert ck.ansi_duties(grid(ka=1, x_r=27), basis=basis).interrupting_duty_ka["A"] == approx(
            factor, rel=1e-3
        )
    for kind, factor in (("power", 1.144), ("fused power", 1.258)):
        breaker = ck.Breaker("B", "A", kind=kind, interrupting_ka=50)
        assert checked(breaker, kv=0.48, ka=1).duty_ka == approx(factor, rel=1e-3)
    assert factors.remote_factor(5, 5, "symmetrical") == 1


@pytest.mark.parametrize(
    ("values", "name", "first", "second"),
    [
        ({"hp": 49.9}, "small induction", 1.67, math.inf),
        ({"hp": 50}, "medium induction", 1.2, 3),
        ({"hp": 250, "rpm": 3600}, "medium induction", 1.2, 3),
        ({"hp": 251, "rpm": 3560}, "large induction", 1, 1.5),
        ({"hp": 1000, "rpm": 1800}, "medium induction", 1.2, 3),
        ({"hp": 1001}, "large induction", 1, 1.5),
        ({"kind": "synchronous"}, "synchronous motor", 1, 1.5),
        ({"ansi_class": "motor group"}, "motor group", 1, math.inf),
        ({"hp": 10, "ansi_class": "large induction"}, "large induction", 1, 1.5),
    ],
)
def test_motor_classes(values, name, first, second):
    study = ck.ansi_study(grid(motor(**values)))
    own, row = 10 / (math.sqrt(3) * 13.8) / abs(0.01 + 0.2j), study.duties.loc["A"]
    assert study.machines["class"]["M"] == name
    assert list(row[SYMMETRICAL]) == approx([10 + own / first, 10 + own / second, 10])
    assert (row.first_cycle_x_r, row.interrupting_x_r) == approx((20, 20))


@pytest.mark.parametrize("kind", ["turbo", "hydro", "condenser", "hydro without dampers"])
def test_generator_classes(kind):
    row = ck.ansi_duties(ck.Network([ck.Bus("A", 10), replace(GENERATOR, kind=kind)])).loc["A"]
    early = 0.75 * (0.005 + 0.3j) if "without" in kind else 0.005 + 0.2j
    assert list(row[SYMMETRICAL]) == approx(
        [10 / math.sqrt(3) / abs(z) for z in (early, early, 0.005 + 0.3j)]
    )


def test_an_override_beats_the_nameplate_and_classes_the_unclassable():
    for values in ({}, {"ansi_class": "small induction"}):
        machines = ck.ansi_study(grid(motor(**values)), override={"M": (1.1, None)}).machines
        assert list(machines.loc["M"])[1:4] == ["set by you", 1.1, "left out"]


def test_a_lone_generator_that_is_left_out_has_sound_working():
    steps = ck.ansi_study(ck.Network([ck.Bus("A", 10), GENERATOR]), override={"G": (1, None)}).steps("A")
    assert check_arithmetic(steps) and "no current flows" in str(steps[2])


@pytest.mark.parametrize("tap", [1, 0.95, 1.05])
@pytest.mark.parametrize(("outside", "nacd"), [(1.49, 0), (1.5, 1), (1.51, 1)])
def test_a_generator_is_remote_from_one_and_a_half_times_its_reactance(outside, nacd, tap):
    step_up = ck.Transformer("T", "H", "A", mva=100, x_percent=20 * outside, x_r=40, tap=tap)
    table = ck.ansi_duties(ck.Network([ck.Bus("A", 10), ck.Bus("H", 100), GENERATOR, step_up]))
    assert list(table.nacd) == approx([0, nacd])


@pytest.mark.parametrize("tap", [1, 0.95, 1.05])
def test_nacd_is_the_remote_share_and_interpolates_the_factor(tap):
    step_down = ck.Transformer("T", "A", "L", mva=20, x_percent=8, x_r=40, tap=tap, vector_group="Dy1")
    remote = grid(ck.Bus("L", 4.16), step_down, x_r=40)
    net = remote.add(replace(GENERATOR, bus="L", mva=10, connection="Y"))
    row = ck.ansi_duties(net, local_factor={"L": 1.04}).loc["L"]
    assert row.nacd == approx(ck.sweep(remote).i3ph_ka["L"] / row.interrupting_ka)
    assert row.interrupting_factor == approx(1.04 + row.nacd * (rms(40, 3) / 1.1 - 1.04))
    assert row.interrupting_duty_ka == approx(row.interrupting_factor * row.interrupting_ka)
    unread = ck.ansi_duties(net).loc["L"]
    assert unread.interrupting_factor == approx(rms(40, 3) / 1.1)
    assert (row.local_curve, unread.local_curve) == ("your reading", "remote used")


def test_a_reading_serves_only_the_breaker_that_it_is_for():
    breakers = (ck.Breaker(f"B{n}", "A", interrupting_ka=40, cycles=n) for n in (5, 8))
    study = ck.ansi_study(ck.Network([ck.Bus("A", 10), GENERATOR, *breakers]), local_factor=1.04)
    assert list(study.devices.duty_ka / study.duties.interrupting_ka["A"]) == approx([1.04, rms(40, 4)])


@pytest.mark.parametrize(("cycles", "parting", "s"), [(8, 4, 1), (5, 3, 1.1), (3, 2, 1.2), (2, 1.5, 1.3)])
def test_high_voltage_breakers(cycles, parting, s):
    for basis, included in (("total", 1), ("symmetrical", s)):
        row = checked(ck.Breaker("B", "A", interrupting_ka=20, cycles=cycles, basis=basis), x_r=40)
        duty = 10 * rms(40, parting) / included
        assert (row.duty_ka, row.margin_percent, row.verdict) == (
            approx(duty),
            approx(100 - 5 * duty),
            "adequate",
        )
        table = ck.ansi_duties(grid(x_r=40), cycles=np.int64(cycles), basis=basis)
        assert table.interrupting_duty_ka["A"] == approx(duty)


@pytest.mark.parametrize(("key", "duty"), [("momentary_ka", 10 * rms(20)), ("peak_ka", 10 * peak(20))])
def test_closing_ratings(key, duty):
    for share, verdict in ((1.001, "adequate"), (0.999, "overdutied")):
        row = checked(ck.Breaker("B", "A", interrupting_ka=40, **{key: share * duty}))
        assert (row.check, row.duty_ka, row.verdict) == (f"{key[:-3]}, three-phase", approx(duty), verdict)


@pytest.mark.parametrize(
    ("device", "kv", "factor"),
    [
        (ck.Breaker("B", "A", kind="moulded case", interrupting_ka=10), 0.48, peak(20) / peak(1.73)),
        (ck.Breaker("B", "A", kind="moulded case", interrupting_ka=20), 0.48, peak(20) / peak(3.18)),
        (ck.Breaker("B", "A", kind="moulded case", interrupting_ka=22), 0.48, peak(20) / peak(4.9)),
        (ck.Breaker("B", "A", test_x_r=25, interrupting_ka=22), 1, 1),
        (ck.Fuse("F", "A", interrupting_ka=200), 0.48, rms(20) / rms(4.9)),
        (ck.Fuse("F", "A", interrupting_ka=40, test_x_r=15), 13.8, rms(20) / rms(15)),
    ],
)
def test_devices_that_open_in_the_first_cycle(device, kv, factor):
    assert checked(device, kv=kv).duty_ka == approx(10 * factor)


def test_an_mva_rating_rises_at_lower_voltage_up_to_its_cap():
    breaker = ck.Breaker("B", "A", interrupting_mva=500, interrupting_ka=23)
    assert [checked(breaker, kv=kv).rating_ka for kv in (13.8, 11)] == approx([20.918, 23], rel=1e-4)
    assert checked(replace(breaker, interrupting_ka=None), kv=11).rating_ka == approx(26.243, rel=1e-4)


def test_a_ground_fault_can_govern():
    study = ck.ansi_study(grid(ck.Breaker("B", "A", interrupting_ka=11), x0_x1=0.5))
    row, duty = study.devices.loc["B"], 12 * rms(20, 3) / 1.1
    assert (row.check, row.duty_ka, row.verdict) == (
        "interrupting, line-to-ground",
        approx(duty),
        "overdutied",
    )
    duties = study.duties.loc["A", ["interrupting_duty_ka", "momentary_ka", "peak_ka"]]
    assert list(duties) == approx([duty, 12 * rms(20), 12 * peak(20)])


def test_arcing_minimums():
    for kv, shares in ((0.48, (0.89, 0.74, 0.38)), (0.208, (0.12, 0.02, 0.01))):
        bolted = np.array([10, 5 * math.sqrt(3), 10])
        assert list(ck.ansi_study(grid(kv=kv)).arcing.loc["A"]) == approx(bolted * shares)
    assert ck.ansi_study(grid()).arcing.empty


def test_typical_reactances_are_marked_until_they_are_changed():
    net = grid(replace(GENERATOR, x_subtransient="typical", x_transient="Typical", rpm=np.int64(3600)))
    assert (net["G"].x_subtransient, net["G"].x_transient) == (0.09, 0.15)
    with pytest.warns(ck.CaseWarning, match="assumed for 'G'"):
        ck.ansi_duties(net)
    net = net.change("G", mva=50).change("G", x_subtransient=0.09)
    assert ck.ansi_study(net).machines.assumed["G"] == "x_transient"
    net = net.change("G", x_transient=0.2)
    assert not net["G"].assumed and len(ck.ansi_duties(net))
    assert net.change("G", x_transient="typical")["G"].assumed == ("x_transient",)


def test_typical_reactances_in_a_case_file(case_file):
    group = ck.load(case_file)["M"]
    assert (group.x_subtransient, group.assumed) == (0.25, ("x_subtransient",))


def test_missing_resistance():
    with pytest.warns(ck.CaseWarning, match="X/R is infinite at 'A'.*x_r"):
        row = ck.ansi_duties(grid(x_r=None)).loc["A"]
    assert (row.first_cycle_x_r, row.momentary_ka, row.peak_ka) == approx((math.inf, 300**0.5, 800**0.5))
    assert check_arithmetic(ck.ansi_study(grid(x_r=None)).steps("A"))


def test_missing_transient_reactance():
    study = ck.ansi_study(grid(replace(GENERATOR, x_transient=None)))
    with pytest.warns(ck.CaseWarning, match="Give x_transient to 'G'"):
        table = study.duties
    assert list(table.columns[table.isna().any()]) == ["thirty_cycle_ka"]
    assert "cannot be formed" in str(study.steps("A"))


def test_missing_zero_sequence_data():
    feeder = (
        ck.Bus("B", 0.48),
        ck.Line("L", "A", "B", z1_ohm=0.01 + 0.01j),
        ck.Fuse("F", "B", interrupting_ka=50),
    )
    study = ck.ansi_study(grid(*feeder, kv=0.48))
    for name in ("duties", "arcing"):
        with pytest.warns(ck.CaseWarning, match="unknown at 'B'.*'L'"):
            table = getattr(study, name)
        assert list(table.columns[table.isna().any()]) == list(table.filter(like="_lg").columns)
    assert study.devices.verdict["F"] == "ground fault unknown"
    assert "unknown" in str(study.steps("B"))


def test_dead_buses_and_idle_equipment():
    net = PLANT.change("T2", in_service=False).add(ck.Breaker("B", "Pumps", interrupting_ka=20))
    study = ck.ansi_study(net.change("MS A", in_service=False, kind="induction", hp=None))
    assert not study.duties.filter(regex="_ka|x_r|nacd").loc["Pumps"].any()
    assert study.devices.duty_ka["B"] == 0 and str(study.steps("Pumps"))
    assert_frame_equal(study.duties, ck.ansi_duties(PLANT.remove("T2", "MS A", "Pump motors")))


@pytest.mark.parametrize("seed", range(6))
def test_laws_and_working_on_random_networks(seed):
    net = loaded_network(seed) if seed % 2 else random_network(seed)
    extra = {ck.Generator: {"x_transient": 0.4}, ck.Motor: {"hp": (20, 400, 2000)[seed % 3], "rpm": 1800}}
    parts = [replace(part, **extra.get(type(part), {})) for part in net.parts]
    parts += [ck.Breaker(f"At {bus}", bus, interrupting_ka=25, kind="power") for bus in net.kv]
    options = {"local_factor": (None, 1.02)[seed % 2], "basis": "total" if seed % 3 else "symmetrical"}
    study = ck.ansi_study(ck.Network(parts), **options)
    table = study.duties
    assert np.isfinite(table.drop(columns="local_curve").to_numpy()).all() and table.nacd.between(0, 1).all()
    assert (np.diff(table[SYMMETRICAL]) <= 1e-9).all()
    assert_frame_equal(table, ck.ansi_duties(ck.Network(parts, base_mva=7), **options), rtol=1e-9)
    for bus in list(net.kv)[::4]:
        steps = study.steps(bus)
        assert check_arithmetic(steps) >= 9 * net.is_live(bus)
        assert "@" not in str(steps) and "nan" not in str(steps).split() and to_html(steps)


def test_the_widget():
    panel = ck.ansi_networks(PLANT.change("T3A", in_service=False), "Pumps", override=AS_PUBLISHED)
    seen = {panel.view.value}
    assert panel.cycles.disabled
    changes = [("network", "interrupting"), ("cycles", 8), ("basis", "total"), ("network", "30-cycle")]
    for control, value in [*changes, ("bus", "Sync A")]:
        getattr(panel, control).value = value
        assert panel.view.value not in seen and "alert" not in panel.view.value
        seen.add(panel.view.value)
    assert "19.41" in ck.ansi_networks(PLANT, "Main", override=AS_PUBLISHED).view.value
    panel = ck.ansi_networks(grid(replace(GENERATOR, x_transient=None)))
    panel.network.value = "30-cycle"
    assert "x_transient" in panel.view.value


@pytest.mark.filterwarnings("default::coursekit.errors.CaseWarning")
def test_the_command(case_file):
    def run(case, *more):
        return CliRunner().invoke(
            main, ["study", str(case), "--standard", "ansi", *more], catch_exceptions=False
        )

    assert "19.509" in run("industrial_plant").stdout
    text = run(case_file)
    assert all(
        word in text.stdout for word in ("motor group", "overdutied", "ground fault unknown", "arcing_lg_ka")
    )
    assert all(note in text.stderr for note in ("unknown at 'B'", "X/R is infinite", "assumed for 'M'"))
    data = json.loads(run(case_file, "--json").stdout, parse_constant=pytest.fail)
    assert data["A"]["first_cycle_ka"] == approx(24 / math.sqrt(3) / 0.48)
    assert data["A"]["first_cycle_x_r"] is None and data["B"]["first_cycle_lg_ka"] is None


@pytest.mark.parametrize("key", ["cycles", "basis", "local_factor", "override"])
def test_bad_options(key):
    for value in ("x", -1, 0, 4, math.nan, True, [1], 1j, sympy.Symbol("x"), np.array([5, 8])):
        with pytest.raises(ck.CaseError, match=f"^{key} is "):
            ck.ansi_study(PLANT, **{key: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ck.ansi_study("industrial_plant"), "not a Network"),
        (lambda: ck.ansi_study(grid().during("transient")), "Give the original"),
        (lambda: ck.ansi_study(PLANT, local_factor={"Mian": 1.1}), "local_factor.*Did you mean 'Main'"),
        (lambda: ck.ansi_study(PLANT, override={"Pump motor": "generator"}), "Did you mean 'Pump motors'"),
        (lambda: ck.ansi_study(PLANT, override={"T1": "generator"}), "'T1' is not a machine"),
        (lambda: ck.ansi_study(PLANT, override={"MS A": 1.5}), "'MS A'.*Choose from"),
        (lambda: ck.ansi_study(PLANT, override={"MS A": (0, 1)}), "'MS A'.*first.*positive"),
        (lambda: ck.ansi_study(PLANT, override={"MS A": (1, 100)}), "'MS A'.*None as the second"),
        (lambda: ck.ansi_study(PLANT).network("first cycle"), "Did you mean 'first-cycle'"),
        (lambda: ck.ansi_study(PLANT).steps("Mian"), "Did you mean 'Main'"),
        (lambda: ck.ansi_networks(PLANT, "Mian"), "Did you mean 'Main'"),
        (lambda: ck.ansi_networks(grid(motor())), "'M' cannot be classed without its hp.*ansi_class"),
        (lambda: ck.ansi_study(grid(motor(hp=251))), "'M' cannot be classed without its rpm"),
        (lambda: ck.ansi_study(grid(motor(ansi_class="motor grup"))), "'M'.*Did you mean 'motor group'"),
        (
            lambda: ck.ansi_study(PLANT.change("G", kind="hydro without dampers", x_transient=None)),
            "'G'.*Add x_tr",
        ),
        (lambda: PLANT.change("G", kind="hidro"), "'G'.*Did you mean 'hydro'"),
        (lambda: PLANT.change("G", x_subtransient="typical"), "'G'.*Give rpm"),
        (lambda: motor(x_transient="typical"), "'M'.*Leave x_transient out"),
        (lambda: motor(x_subtransient="typical", assumed=5), "'M'.*assumed.*List only"),
        (lambda: motor(assumed=["mva"]), "'M'.*assumed.*List only"),
        (lambda: ck.Fuse("F", "A"), "'F'.*Give interrupting_ka"),
        (lambda: grid(ck.Fuse("F", "Z", interrupting_ka=9)), "'F'.*no bus 'Z'"),
        (lambda: grid(ck.Fuse("Grid", "A", interrupting_ka=9)), "'Grid'.*its own name"),
        (lambda: checked(ck.Fuse("F", "A", interrupting_ka=9)), "'F'.*Give the test_x_r"),
        (lambda: checked(ck.Breaker("B", "A", interrupting_ka=9), kv=0.48), "'B'.*Give its kind"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ck.CaseError, match=message):
        call()


@pytest.mark.parametrize(
    "key",
    ["interrupting_ka", "interrupting_mva", "test_x_r", "cycles", "basis", "momentary_ka", "peak_ka", "kind"],
)
def test_bad_breaker_keys(key):
    for value in ("x", -1, math.nan, True, [1]):
        with pytest.raises(ck.CaseError, match=f"^Breaker 'B': {key} "):
            ck.Breaker("B", "A", **{"interrupting_ka": 9, key: value})


def test_every_machine_that_lacks_data_is_named():
    sizes = {"M1": None, "M2": None, "M3": 500, "M4": 40, "M5": None}
    motors = [ck.Motor(name, "A", mva=1, x_subtransient=0.2, hp=hp) for name, hp in sizes.items()]
    hydro = ck.Generator("H", "A", mva=5, x_subtransient=0.2, kind="hydro without dampers")
    with pytest.raises(ck.CaseError, match=r"'H' has no dampers") as caught:
        ck.ansi_duties(grid(hydro, *motors), override={"M5": "motor group"})
    assert str(caught.value).endswith(
        "The hp of 'M1' and 'M2' is missing too. The rpm of 'M3' is missing too."
    )
    generators = [ck.Generator(name, "A", mva=5, x_subtransient=0.2) for name in ("G1", "G2")]
    with pytest.raises(ck.CaseError, match=r"'G1' has no x_transient.* of 'G2' is missing too"):
        ck.ansi_study(grid(*generators)).network("30-cycle")
