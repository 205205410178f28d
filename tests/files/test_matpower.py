"""MATPOWER cases, against PYPOWER's Ybus of the tables as matpowercaseframes reads them, and published flows."""

from dataclasses import replace
from itertools import islice
from pathlib import Path

import matpower
import numpy as np
import pytest
from matpowercaseframes import CaseFrames
from pandapower.pypower.idx_brch import branch_cols
from pandapower.pypower.makeYbus import makeYbus

import coursekit as ck
from coursekit.files.foreign.matpower import read_matpower
from coursekit.studies.flow_equations import newton
from coursekit.studies.flow_setup import flow_problem
from coursekit.studies.worked.flow import setup_step
from tests.files.mutations import mutations

DATA = Path(matpower.__file__).parent / "data"
SMALL = """function mpc = small
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [ % it's 100% made up
    1 3 0 0 0 0 1 1 0 20 1 1.1 0.9;
    2 1 0 0 0 5 1 1 0 110 1 1.1 0.9;
    3 1 40 10 0 0 1 1 0 110 1 1.1 0.9;
    7 4 0 0 0 0 1 1 0 110 1 1.1 0.9;
];
mpc.gen = [
    3 0 0 Inf -Inf 1 60 0 50 0;
    1 0 0 Inf -Inf 1 200 1 150 0;
];
mpc.branch = [
    1 2 0 0.05 0 0 0 0 1 0 1;
    2 3 0 0.1 0.02 0 0 0 0 0 1;
    2 3 0 0.1 0.02 0 0 0 0 0 0;
    3 7 0 0.1 0 0 0 0 0 0 1;
];
mpc.bus_name = { 'a % ]'; 'it''s }'; };
"""
CONVERSION = """[F_BUS, T_BUS, BR_R, ...
    BR_X] = idx_brch;
Vbase = mpc.bus(2, 10) * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / (Vbase^2 / 1e8) * 121;
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **assume):
        (path := tmp_path / "small.m").write_bytes(text.encode(encoding))
        return read_matpower(path, assume)

    return read


# Between them: no base kV, taps on either side, shifters, charging in transformers, and negative R and X.
@pytest.mark.parametrize("case", ["case14", "case89pegase", "case145", "case300", "case1888rte"])
def test_ybus_agrees_with_pypower(case):
    net, frames = read_matpower(DATA / f"{case}.m"), CaseFrames(str(DATA / f"{case}.m"))
    bus, branch = frames.bus.to_numpy(float), np.zeros((len(frames.branch), branch_cols))
    branch[:, :11] = frames.branch.to_numpy(float)[:, :11]
    branch[:, :2] = np.vectorize({number: k for k, number in enumerate(bus[:, 0])}.get)(branch[:, :2])
    theirs = makeYbus(frames.baseMVA, bus, branch)[0]
    shunts = {x.bus: complex(x.mw, -x.mvar) / net.base_mva for x in net.loads if x.name.startswith("Shunt")}
    ours = flow_problem(net).ybus
    ours.setdiag(ours.diagonal() + np.array([shunts.get(name, 0) for name in net.kv]))
    assert abs(ours - theirs).max() < 1e-13 * abs(theirs).max()
    assert (ck.sweep(net) > 0).all(axis=None)


@pytest.mark.parametrize(("case", "bus", "lowest"), [("case33bw", "18", 0.9131), ("case69", "65", 0.9092)])
def test_feeders_in_ohms_and_kw_give_the_published_lowest_voltage(case, bus, lowest):
    net = read_matpower(DATA / f"{case}.m")
    flow = ck.power_flow(net)
    assert min((round(abs(flow.voltage_pu(name)), 4), name) for name in net.kv) == (lowest, bus)


def test_case141_splits_its_kva_by_power_factor():
    loads = read_matpower(DATA / "case141.m").loads
    assert [load.mw / abs(complex(load.mw, load.mvar)) for load in loads] == pytest.approx(
        [0.85] * len(loads)
    )
    assert (loads[0].bus, loads[0].mw) == ("8", pytest.approx(0.075 * 0.85))


@pytest.mark.parametrize(
    ("case", "why"), [("case533mt_hi", "line to line"), ("contab_ACTIVSg200", "never run")]
)
def test_what_cannot_be_read_right_is_refused(case, why):
    with pytest.raises(ck.CaseError, match=why):
        read_matpower(DATA / f"{case}.m")


def test_currents_by_hand_with_equipment_out_of_service(read):
    table = ck.sweep(read(SMALL, x_subtransient="0.3", x_r=1e9, z0_z1=2))
    base_ka, x1, x0 = 100 / 3**0.5 / 110, 0.15 + 0.05 + 0.1, 0.15 + 0.05 + 0.2
    assert table.i3ph_ka["3"] == pytest.approx(base_ka / x1)
    assert table.ilg_ka["3"] == pytest.approx(3 * base_ka / (2 * x1 + x0))
    assert table.i3ph_ka["7"] == 0


def test_other_assumptions(read):
    assert ck.sweep(read(SMALL, sc_mva=800)).sc_mva["1"] == pytest.approx(800)
    assert ck.sweep(read(SMALL, connection="y")).ilg_ka["3"] == 0
    assert ck.sweep(read(SMALL, connection="y", vector_group="YNd1")).ilg_ka["3"] > 0
    assert read(SMALL.replace(" 200 1", " 100 1"), power_factor=0.75)["G2"].mva == 200
    assert set(read_matpower(DATA / "case14.m", {"KV": "132"}).kv.values()) == {132}


def test_one_warning_lists_what_is_assumed_and_left_out(read):
    with pytest.warns(ck.CaseWarning) as caught:
        ck.load(DATA / "case14.m")
    (warning,) = caught
    for words in (
        "100 kV",
        "Assume x_subtransient",
        "Z0 = 3 Z1",
        "YNyn0",
        "MBASE",
        "shunts at buses '9'",
        "--assume",
    ):
        assert words in str(warning.message)
    notes = " ".join(read(SMALL + "mpc.dcline = [1 2 1]; mpc.svc = [2];", kv=11, x_r=9).notes)
    for words in ("DC lines", "'svc'", "lacks 'kv'", "X/R = 9 is assumed. This is your x_r"):
        assert words in notes


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ({"x_subtransent": 0.2}, "Did you mean 'x_subtransient'"),
        ({"x_subtransient": 20}, "up to 5"),
        ({"z0_z1": "nan"}, "plain number"),
        ({"kv": True}, "plain number"),
        ({"connection": "Z"}, "Use 'YN'"),
        ({"vector_group": "Dyn2"}, "impossible"),
    ],
)
def test_bad_assumptions(read, assume, message):
    with pytest.raises(ck.CaseError, match=message):
        read(SMALL, **assume)


@pytest.mark.parametrize(
    "text",
    [
        SMALL.replace("\n", "\r\n"),
        SMALL.replace("mpc", "grid") + "return;\nend\n",
        SMALL.replace("mpc =", "[baseMVA, bus, gen, branch] =")
        .replace("mpc.version = '2';", "")
        .replace("mpc.bus_name", "%")
        .replace("mpc.", ""),
        SMALL.replace("1 2 0 0.05 0 0", "1, 2, 0, ... it's long\n 5d-2, 0 0"),
        SMALL + "%{\nmpc.baseMVA = 10;\n%}\n",
        SMALL + "fixed = 0;\nif fixed\n mpc.gen(1, 2) = 5;\nend\n",
        SMALL + "define_constants;\nmpc.bus(:, PD) = mpc.bus(:, PD) * -(1 - 2^2) / 3;",
        SMALL + CONVERSION,
    ],
    ids=range(8),
)
def test_other_spellings_give_the_same_network(read, text):
    assert read(text).parts == read(SMALL).parts


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "cp850"])
def test_the_code_page_of_a_comment_does_not_matter(read, encoding):
    assert read(SMALL + "% líneas según José\n", encoding).parts == read(SMALL).parts


@pytest.mark.parametrize(
    "code",
    [
        "mpc.bus(3, 3) = 50;",
        "mpc.bus(:, 3) = mpc.bus(:, 3) * 2 + 1;",
        "mpc.bus(:, 3) = mpc.gen(:, 3) * 2;",
        "mpc.bus(:, 0) = mpc.bus(:, 0) * 2;",
        "mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;",
        "mpc.bus = mpc.bus * 2;",
        "mpc.gen = [1 2]';",
        "mpc = scale_load(2, mpc);",
        "mpc = 1;",
        "mpc.x = [evalc('mpc.baseMVA = 1')];",
        "x = 1, mpc.baseMVA = 1;",
        "system('ls')",
        "if 1\nmpc.baseMVA = 1;\nend",
        "if 0\nx = 1;\nelse\nmpc.baseMVA = 1;\nend",
        "for k = 1:2\nmpc.baseMVA = k;\nend",
        "return\nmpc.baseMVA = 1;",
    ],
)
def test_code_that_might_change_the_data_is_refused(read, code):
    with pytest.raises(ck.CaseError, match=r"line 21: .*never run"):
        read(SMALL + code)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 1 40 10", "3 1 40,5 10", "line 7: .*14 numbers"),
        ("3 1 40 10", "3 1 50 - 10", "line 7: '-'"),
        ("3 1 40 10", "3 1 NaN 10", "row 3 of mpc.bus: PD is nan"),
        ("7 4 0", "3 4 0", "row 4 of mpc.bus: bus 3 needs"),
        ("3 7 0", "3 8 0", "row 4 of mpc.branch: there is no bus 8"),
        ("3 7 0 0.1", "3 7 0 0", "row 4 of mpc.branch: .*zero"),
        ("mpc.gen =", "mpc.gens =", "no table mpc.gen"),
        ("mpc.baseMVA = 100;", "", "baseMVA is missing"),
    ],
)
def test_bad_tables(read, old, new, message):
    with pytest.raises(ck.CaseError, match=message):
        read(SMALL.replace(old, new))


def test_damaged_files_give_a_network_or_a_case_error(read):
    outcomes = set()
    for text in mutations(SMALL + CONVERSION, 400):
        try:
            outcomes.add(type(read(text)))
        except ck.CaseError:
            outcomes.add(ck.CaseError)
    assert outcomes == {ck.Network, ck.CaseError}


def test_iec_60909_takes_the_assumed_power_factor(read):
    net = read(SMALL, power_factor=0.8, x_r=1e9)
    assert "no rated power factor: 0.8 is assumed. This is your power_factor" in " ".join(net.notes)
    k_g = 1.1 / (1 + 0.2 * 0.6)
    assert ck.iec60909(net).skss_mva["1"] == pytest.approx(1.1 * 200 / (0.2 * k_g))


# From 1 pu, Newton diverges on the first two, and finds a root with buses at 0.02 pu on the third.
@pytest.mark.parametrize("case", ["case1951rte", "case2868rte", "case2848rte"])
def test_where_a_flat_start_fails_the_flow_finds_the_state_that_the_file_holds(case):
    flow, stored = ck.power_flow(read_matpower(DATA / f"{case}.m")), CaseFrames(str(DATA / f"{case}.m")).bus
    found, problem = flow.bus_table().v_pu.to_numpy(), flow._problem
    # Only the median: we hold each source within its reactive limits, and shunts at a constant power.
    assert np.median(np.abs(found - stored.VM.to_numpy())) < 1e-3
    warm = np.where(problem.held, 1, stored.VM) * np.exp(1j * np.radians(stored.VA.to_numpy()))
    from_stored = newton(replace(problem, flat=warm, starts_unloaded=False))
    root = next(each for each in islice(from_stored, 40) if each.mismatch < 1e-9)
    assert found == pytest.approx(np.abs(root.voltages), abs=1e-6)
    assert "with no load" in str(setup_step(flow._problem).why)
