"""pandapower networks, against pandapower's own short-circuit calculation and power flow."""

import copy
import json
import pickle
import random
import subprocess
import sys
from functools import cache

import numpy as np
import pandapower as pp
import pandapower.networks
import pytest
from pandapower.shortcircuit import calc_sc

import coursekit as ck
from coursekit.files.foreign.pandapower.reader import read_pandapower

pytestmark = pytest.mark.filterwarnings("ignore:::pandapower", "ignore:Ib errs high")

GRID = {"s_sc_max_mva": 3000, "s_sc_min_mva": 2000, "rx_max": 0.1, "x0x_max": 1.5, "r0x0_max": 0.2}
# So large a magnetising impedance takes that branch, which coursekit lacks, out of pandapower's zero sequence.
ZERO = {"vk0_percent": 10, "vkr0_percent": 0.4, "mag0_percent": 1e12, "mag0_rx": 0, "si0_hv_partial": 0.5}


@cache
def _sample():
    net = pp.create_empty_network(sn_mva=7, name="Sample")
    for name, kv in zip("ABCDEFGHIJ", [110, 110, 110, 20, 20, 20, 10, 10, 20, 20], strict=True):
        pp.create_bus(net, kv, name=name, in_service=name != "J")

    def line(a, b, **values):
        zero = {"r0_ohm_per_km": 0.3, "x0_ohm_per_km": 1.1, "c0_nf_per_km": 0}
        return pp.create_line_from_parameters(net, a, b, 4 + a + b, 0.1, 0.35, 0, 1, **zero, **values)

    def trafo(a, b, group, shift, **values):
        return pp.create_transformer_from_parameters(
            net, a, b, 40, 115, 21, 0.4, 12, 0, 0, shift, vector_group=group, **ZERO, **values
        )

    pp.create_ext_grid(net, 0, vm_pu=1.02, **GRID)
    pp.create_switch(net, 0, 1, "b")
    pp.create_switch(net, 3, 5, "b", closed=False)
    line(1, 2, parallel=2, name="Twin")
    line(3, 4)
    line(3, 4, in_service=False)
    pp.create_switch(net, 4, line(3, 4), "l", closed=False)
    line(0, 1)
    line(4, 9)
    taps = {
        "tap_side": "hv",
        "tap_neutral": 0,
        "tap_pos": -2,
        "tap_step_percent": 1.5,
        "tap_changer_type": "Ratio",
    }
    trafo(2, 3, "Dyn", 150, parallel=2, xn_ohm=5, **taps)
    pp.create_switch(net, 4, trafo(2, 4, "YNd", 150), "t", closed=False)
    tests = {f"vk{r}0_{side}_percent": vk for side in ("hv", "mv", "lv") for r, vk in (("", 9), ("r", 0.3))}
    pp.create_transformer3w_from_parameters(
        net, 2, 5, 6, 110, 21, 10.5, 60, 40, 25, 11, 8, 10, 0.3, 0.31, 0.32, 0, 0, 0, 150, vector_group="YNynd", **tests
    )  # fmt: skip
    pp.create_impedance(net, 5, 8, 0.02, 0.05, 30, rft0_pu=0.05, xft0_pu=0.2, gf0_pu=0, bf0_pu=0)
    line(6, 7)
    pp.create_gen(net, 7, 4, 1.04, sn_mva=12, vn_kv=10.5, xdss_pu=0.14, rdss_ohm=0.03, cos_phi=0.8)
    pp.create_motor(
        net, 4, 2, 0.9, 95, 80, cos_phi_n=0.88, efficiency_n_percent=96, lrc_pu=5, rx=0.1, vn_kv=20
    )
    pp.create_sgen(net, 8, 1, 0.2, sn_mva=2, generator_type="async", lrc_pu=6, rx=0.15, current_source=False)
    pp.create_load(net, 4, 12, 4, scaling=0.8)
    pp.create_ward(net, 5, 3, 1, 0, 0)
    pp.create_storage(net, 8, 0.5, 1)
    return net


@pytest.fixture
def net():
    return copy.deepcopy(_sample())


def assert_same_currents(net, fault="3ph", column="ikss_ka", buses=None):
    ours = ck.iec60909(read_pandapower(net), lv_tolerance=10)[column]
    calc_sc(net, fault=fault)
    theirs = net.res_bus_sc.ikss_ka.fillna(0).set_axis(net.bus.name[net.res_bus_sc.index])
    buses = list(buses or ours.index.intersection(theirs.index))
    assert len(buses) > 5
    assert ours[buses].to_numpy() == pytest.approx(theirs[buses].to_numpy(), rel=1e-8)


@pytest.mark.parametrize(("fault", "column"), [("3ph", "ikss_ka"), ("2ph", "ikss_ll_ka")])
def test_phase_faults_agree(net, fault, column):
    assert_same_currents(net, fault, column)


def test_ground_faults_agree_with_an_open_transformer_still_grounding(net):
    assert "trafo 1 (open lv)" in read_pandapower(net).kv
    ours = ck.iec60909(read_pandapower(net)).ikss_lg_ka
    calc_sc(net, fault="1ph")
    assert ours[list("ACDEFI")].to_numpy() == pytest.approx(
        net.res_bus_sc.ikss_ka[[0, 2, 3, 4, 5, 8]], rel=1e-8
    )


def test_an_open_tertiary_a_switch_with_impedance_and_a_doubly_fed_generator(net):
    pp.create_switch(net, 6, 0, "t3", closed=False)
    pp.create_switch(net, 4, 8, "b", z_ohm=0.5)
    net.trafo["shift_degree"], net.trafo["vector_group"] = 0, "YNyn"
    net.sgen["generator_type"], net.sgen["max_ik_ka"], net.sgen["kappa"] = "async_doubly_fed", 0.4, 1.7
    assert_same_currents(net)


@pytest.mark.parametrize("on_load", [True, False])
def test_a_power_station_unit(net, on_load):
    bus = pp.create_bus(net, 20, name="Unit")
    unit = pp.create_transformer_from_parameters(
        net, 2, bus, 100, 115, 21, 0.4, 14, 0, 0, oltc=on_load, pt_percent=5, power_station_unit=True
    )
    values = {
        "sn_mva": 100,
        "vn_kv": 21,
        "xdss_pu": 0.16,
        "rdss_ohm": 0.005,
        "cos_phi": 0.85,
        "pg_percent": 4,
    }
    pp.create_gen(net, bus, 50, power_station_trafo=unit, **values)
    assert_same_currents(net, buses="ACDEFGHI")


@pytest.mark.parametrize("tap", [{}, {"tap_step_degree": 60}, {"tap_changer_type": "Ideal"}])
def test_power_flow_agrees(net, tap):
    net.trafo.loc[0, list(tap)] = list(tap.values())
    net.line["c_nf_per_km"] = [10, 200, 0, 0, 0, 0, 150]
    flow = ck.power_flow(read_pandapower(net))
    pp.runpp(net, numba=False, tolerance_mva=1e-10)
    for index in (0, 2, 3, 4, 5, 6, 7, 8):
        theirs = ck.polar(*net.res_bus.loc[index, ["vm_pu", "va_degree"]])
        assert flow.voltage_pu(net.bus.name[index]) == pytest.approx(theirs, abs=1e-8)


def test_the_multivoltage_example():
    net = pandapower.networks.example_multivoltage()
    notes = " ".join(read_pandapower(net).notes)
    for words in (
        "'Double Busbar 1' includes 'Double Busbar 2'",
        "'XWard 1'",
        "'Wind Park'",
        "xdss_pu",
        "Z0 = 3 Z1",
    ):
        assert words in notes
    net.gen[["vn_kv", "sn_mva", "xdss_pu", "rdss_ohm", "cos_phi"]] = 110, 150, 0.2, 0.5, 0.8
    for named_as_left_out in (net.sgen, net.xward, net.shunt):
        named_as_left_out["in_service"] = False
    assert_same_currents(net)


def test_names_and_what_is_left_out(net):
    pp.create_dcline(net, 0, 2, 1, 0, 0, 1, 1)
    ours = read_pandapower(net)
    assert (ours.name, "B" in ours.kv, ours["Twin"].from_bus, ours["line 1"].from_bus) == (
        "Sample",
        False,
        "A",
        "D",
    )
    for words in ("'A' includes 'B'", "bypass 'line 4'", "tables 'dcline'", "Wards 'ward 0'"):
        assert words in " ".join(ours.notes)
    net.bus.loc[3, "name"] = "A"
    assert list(read_pandapower(net).kv)[:3] == ["0", "2", "3"]


def test_a_missing_fault_level_is_assumed(net):
    net.ext_grid[["s_sc_max_mva", "s_sc_min_mva"]] = np.nan
    assert read_pandapower(net).utilities[0].sc_mva == pytest.approx(3**0.5 * 110 * 25)
    assert read_pandapower(net, {"sc_mva": "900"}).utilities[0].sc_mva == 900


def test_the_file_is_read_as_plain_data(net, tmp_path):
    document = json.loads(pp.to_json(net))
    document["_object"]["extra"] = {"_module": "antigravity", "_class": "geohash", "_object": "1"}
    (path := tmp_path / "net.json").write_text(json.dumps(document))
    assert read_pandapower(path).parts == read_pandapower(net).parts
    script = "import sys, coursekit; coursekit.load(sys.argv[1]); print({'pandapower', 'antigravity'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True).stdout
        == "set()\n"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pickle.dumps({"bus": []}), "pickle"),
        (b'{"bus": ', "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{"a": 1}', "not a pandapower network"),
        (b'{"bus": [1]}', "bus table is damaged"),
    ],
    ids=range(5),
)
def test_other_files_are_refused(tmp_path, content, message):
    (path := tmp_path / "net.json").write_bytes(content)
    with pytest.raises(ck.CaseError, match=message):
        read_pandapower(path)


@pytest.mark.parametrize(
    ("table", "column", "value", "message"),
    [
        ("line", "to_bus", 77, "line 0: to_bus is 77"),
        ("line", "x_ohm_per_km", np.nan, "line 0: x_ohm_per_km is missing"),
        ("trafo", "vkr_percent", 50, "trafo 0: vk_percent is smaller"),
        ("trafo", "vector_group", "Dx", "trafo 0: vector_group 'Dx'"),
        ("switch", "element", 3, "switch 0: it joins 110 kV to 20 kV"),
    ],
)
def test_bad_values_are_placed(net, table, column, value, message):
    net[table].loc[0, column] = value
    with pytest.raises(ck.CaseError, match=message):
        read_pandapower(net)


ODD = [
    None,
    0,
    -1,
    1,
    2,
    3,
    0.5,
    30,
    1e-320,
    1e14,
    1e308,
    10**400,
    float("nan"),
    True,
    "",
    "x",
    "b",
    "\ud800",
    [],
    {},
]


def damaged(count, seed=0):
    """The sample's JSON with a few cells, indexes or whole entries replaced."""
    rng, whole = random.Random(seed), json.loads(pp.to_json(_sample()))["_object"]
    frames = {k: json.loads(v["_object"]) for k, v in whole.items() if isinstance(v, dict) and "orient" in v}
    frames = {name: json.dumps(frame) for name, frame in frames.items() if frame.get("index")}
    for _ in range(count):
        content = {name: whole[name] for name in (*frames, "name", "sn_mva", "f_hz")}
        for name in rng.sample(sorted(frames), rng.randint(1, 2)):
            frame = json.loads(frames[name])
            for cells in rng.choices(
                [*frame["data"] * 9, frame["index"], frame["columns"]], k=rng.randint(1, 2)
            ):
                cells[rng.randrange(len(cells))] = rng.choice(ODD)
            content[name] = whole[name] | {"_object": json.dumps(frame)}
        if rng.random() < 0.1:
            content[rng.choice([*content, "std_types"])] = rng.choice(ODD)
        yield json.dumps({"_class": "pandapowerNet", "_object": content})


def test_damaged_files_give_a_network_or_a_case_error(tmp_path):
    outcomes, path = set(), tmp_path / "net.json"
    for text in damaged(200):
        path.write_text(text)
        try:
            outcomes.add(type(read_pandapower(path)))
        except ck.CaseError:
            outcomes.add(ck.CaseError)
    assert outcomes == {ck.Network, ck.CaseError}
