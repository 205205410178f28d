"""Three-winding and grounding transformers, equivalents, networks from Ybus, and periods."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy

import coursekit as ck
from coursekit.matrices.sparse import admittance_matrix
from tests.complaints import complaint
from tests.paper import check_arithmetic, equations
from tests.random_networks import random_network

CASE = """
bus = [{ name = "H", kv = 115 }, { name = "M", kv = 34.5 }, { name = "L", kv = 13.8 }, { name = "Far", kv = 34.5 }]
utility = [{ name = "Grid", bus = "H", sc_mva = 2000, v_pu = 1.02, mw = 1 }]
grounding_transformer = [{ name = "Z", bus = "L", z0_ohm = "1+6j", neutral_ohm = 2 }]
line = [{ name = "Feeder", from_bus = "M", to_bus = "Far", z1_ohm = "1+2j", z0_ohm = "3+6j", b_us = 40 }]
equivalent = [{ name = "Tie", bus = "M", to_bus = "Far", z1_pu = "0.5j", z2_pu = "0.6j", z0_pu = "open" }]
motor = [{ name = "Pump", bus = "L", mva = 2, x_subtransient = 0.17, mw = 1.5, mvar = 0.7, count = 2 }]

[[generator]]
name = "G"
bus = "Far"
mva = 10
x_subtransient = 0.15
x_transient = 0.3
mvar_min = -2
mvar_max = 4

[[three_winding_transformer]]
name = "T"
hv_bus = "H"
mv_bus = "M"
lv_bus = "L"
mva = 60
lv_mva = 20
x_hm_percent = 9
x_hl_percent = 6
x_ml_percent = 2.5
x0_hm_percent = 8
r_hm_percent = 0.3
r0_hm_percent = 0.5
vector_group = "YNyn0d11"
"""
Y = [[-15j, 10j], [10j, -12j]]


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "substation.toml"
    path.write_text(CASE)
    return ck.load(path)


def test_a_case_file_takes_the_keys(net):
    assert net["Z"] == ck.GroundingTransformer("Z", "L", z0_ohm=1 + 6j, neutral_ohm=2)
    assert net["Tie"] == ck.Equivalent("Tie", "M", "Far", z1_pu=0.5j, z2_pu=0.6j, z0_pu="open")
    assert ck.power_flow(net).power_mva("Pump") == pytest.approx(-3 - 1.4j)
    result = ck.solve(net, ck.LineFault("Feeder", 0.5, "ag"), prefault=ck.power_flow(net))
    assert check_arithmetic(result.steps) and "@" not in result.steps._repr_mimebundle_()["text/html"]


def test_each_pair_of_windings_gives_its_test_back(net):
    for sequence, hm in ((1, 0.3 + 9j), (0, 0.5 + 8j)):
        h, m, low = (net.sequence(sequence)[f"T ({side})"].z for side in ("hv", "mv", "lv"))
        assert (h + m, h + low, m + low) == pytest.approx((hm / 60, 6j / 20, 2.5j / 20))


def test_a_grounding_transformer_is_the_only_path_behind_a_delta(net):
    assert ck.solve(net, ck.ShuntFault("L", "ag")).thevenin_pu()[0] == pytest.approx((7 + 6j) * 100 / 13.8**2)
    assert ck.sweep(net.remove("Z")).ilg_ka["L"] == 0


def test_bases_that_follow_three_windings_leave_no_ratio(net):
    converted = ck.per_unit(net.change("T", hv_kv=110, mv_kv=36))
    assert {element.ratio for element in converted.elements} == {1}


def test_the_steps_show_a_three_winding_tap(net):
    tapped = net.change("T", tap=1.05)
    assert "@" not in ck.per_unit(tapped).steps._repr_mimebundle_()["text/html"]
    for steps in (ck.per_unit(tapped).steps, ck.solve(tapped, ck.ShuntFault("M")).steps):
        assert [line.result for line in equations(steps) if line.symbol.startswith("t_")] == pytest.approx(
            [1.05]
        )
        check_arithmetic(steps)


def test_a_later_period_is_the_network_with_those_reactances(net):
    by_hand = net.remove("Pump").change("G", x_subtransient=0.3, x2=0.15, x0=0.15)
    later = net.during("transient")
    assert ck.sweep(later).to_numpy() == pytest.approx(ck.sweep(by_hand).to_numpy())
    assert later.change("G", mw=1).period == "transient" and net.period == "subtransient"
    assert ck.sweep(later.during("subtransient")).equals(ck.sweep(net))


def ybus(net, sequence):
    return admittance_matrix(net.sequence(sequence)).toarray()


# Not seed 0. Its ungrounded island has an off-nominal YNyn, which bare impedances cannot stand for.
@pytest.mark.parametrize("seed", range(1, 12))
def test_ybus_round_trip(seed):
    parts = random_network(seed).parts
    net = ck.Network(p if isinstance(p, ck.Mutual) else replace(p, in_service=True) for p in parts)
    matrices = [ybus(net, sequence) for sequence in (1, 2, 0)]
    again = ck.from_ybus(*matrices, kv=net.kv, buses=net.kv)
    assert ck.sweep(again).to_numpy() == pytest.approx(ck.sweep(net).to_numpy(), rel=1e-9, abs=1e-9)
    for matrix, sequence in zip(matrices, (1, 2, 0), strict=True):
        assert ybus(again, sequence) == pytest.approx(matrix)


def test_rounding_is_no_source_but_a_weak_source_is():
    assert "1–ref" not in ck.from_ybus([[-6.67j, 6.667j], [6.667j, -9j]], kv=11)
    beside_a_tie = ck.from_ybus([[-10002j, 10000j], [10000j, -10020j]], kv=11)
    assert beside_a_tie["1–ref"].z1_pu == pytest.approx(0.5j)


@pytest.mark.parametrize("matrix", [Y, np.array(Y), sympy.Matrix(Y), [["-15j", "j10"], ["j10", "-12j"]]])
@pytest.mark.parametrize("kv", [[11, 33], np.array([11, 33]), {2: 33, "1": 11}])
def test_any_way_of_writing_ybus_and_kv(matrix, kv):
    assert ck.from_ybus(matrix, kv=kv).parts == ck.from_ybus(Y, kv=(11, 33)).parts


def test_the_steps_of_a_network_from_ybus():
    net = ck.from_ybus(Y, y0=[[-3j, 3j], [3j, -8j]], kv=[11, 33])
    for steps in (ck.solve(net, ck.ShuntFault(1, "bcg")).steps, ck.per_unit(net, base_kv=10).steps):
        assert check_arithmetic(steps) and "@" not in str(steps) + steps._repr_mimebundle_()["text/html"]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("T", {"vector_group": "YNd1"}, "as in 'YNyn0d1'"),
        ("T", {"vector_group": "YNyn1d1"}, "The usual ones are"),
        ("T", {"lv_neutral_ohm": 3}, "take lv_neutral_ohm out"),
        ("T", {"mv_kv": 345}, "line-to-line rating in kV"),
        ("T", {"tap": 5}, "tap = 1.05"),
        ("T", {"x_r": 20}, "Keep one"),
        ("T", {"x_ml_percent": 0}, "greater than 0"),
        ("T", {"x_hl_percent": 18}, "x_hl_percent is too large beside the other two tests"),
        ("T", {"mv_bus": "L", "lv_bus": "M"}, "Swap the two"),
        ("T", {"lv_bus": "M"}, "different buses"),
        ("Z", {"z0_ohm": 1e-300, "neutral_ohm": 0}, "Give the zero-sequence impedance"),
        ("Z", {"neutral_ohm": -1}, "Check the sign"),
        ("Tie", {"z1_pu": 0}, '"open" for no path'),
        ("Tie", {"z1_pu": "open"}, "Check the two"),
        ("Tie", {"z0_pu": "shut"}, "Write it like"),
        ("Tie", {"to_bus": "Fr"}, "'Far'"),
        ("Feeder", {"b_pu": 0.1}, "Keep one"),
        ("Feeder", {"b_us": -1}, "is negative. Check its sign"),
        ("G", {"mvar_min": 5}, "Swap the two"),
        ("G", {"v_pu": 102}, "Give it per unit"),
        ("Pump", {"mw": math.nan}, "finite"),
    ],
)
def test_bad_nameplates(net, name, values, words):
    message = complaint(net.change, name, **values)
    assert repr(name) in message and words in message


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        (ck.LineFault, (30,), "less than or equal to 1"),
        (ck.LineFault, ("ag",), "valid number"),
        (ck.LineFault, (), "at is missing"),
        (ck.LineFault, (0.3, "ad"), "Name the faulted phases"),
        (ck.LineFault, (0.3, "ab", (1, 2)), "or three: (za, zb, zc)"),
        (ck.LineFault, (0.3, "ag", (1, 2, 0)), "Put 0 there"),
        (ck.LineFault, (0.3, "ab", 0, 1), "Use 'abg'"),
        (ck.OpenConductor, ("ag",), "Name the open phases"),
        (ck.SeriesFault, ((math.inf, 0, 0),), "Give a finite number"),
        (ck.SeriesFault, ((1, -1, 0),), "Check the sign"),
    ],
)
def test_bad_faults(kind, values, words):
    message = complaint(kind, "Feeder", *values)
    assert "'Feeder'" in message and words in message


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"y1": [[1j, 2], [1]]}, "y1 is not a square matrix"),
        ({"y0": [[-2j, 1j], [2j, -3j]]}, "y0 is not symmetric"),
        ({"y1": [[15, -10], [-10, 12]]}, "Multiply it by j"),
        ({"y1": -np.array(Y)}, "Change its sign"),
        ({"y1": np.linalg.inv(Y)}, "if it is Zbus"),
        ({"y1": [[math.nan]]}, "y1: nan is not finite"),
        ({"y2": [[-1j]]}, "Make them agree"),
        ({"kv": [11]}, "Make them agree"),
        ({"kv": {1: 11}}, "no voltage for bus '2'"),
        ({"buses": 2}, "a name for each row"),
        ({"buses": ["A", "A"]}, "its own name"),
    ],
)
def test_bad_matrices(values, words):
    assert words in complaint(ck.from_ybus, **{"y1": Y, "kv": 11} | values)


def test_studies_that_cannot_be_done(net):
    flow, bare, off = ck.power_flow(net), ck.from_ybus(Y, kv=11), net.change("Feeder", in_service=False)
    rival = ck.Generator("G2", "Far", mva=1, x_subtransient=0.2, v_pu=1.01)
    assert "no line 'T'" in complaint(ck.solve, net, ck.OpenConductor("T"))
    assert "'Feeder' is out of service" in complaint(ck.solve, off, ck.LineFault("Feeder", 0.5))
    assert "another network" in complaint(ck.solve, off, prefault=flow)
    assert "result of ck.power_flow" in complaint(ck.solve, net, prefault=True)
    assert "give from_ybus its y0" in complaint(ck.solve, bare, ck.ShuntFault(1, "ag"))
    assert "'1–ref' is a bare impedance" in complaint(ck.power_flow, bare)
    assert "the same v_pu" in complaint(ck.power_flow, net.add(rival))
    assert "'G' has no x_synchronous" in complaint(net.during, "synchronous")
    assert "'transient'" in complaint(net.during, "steady")
    assert "one fault" in complaint(lambda: ck.solve(net, ck.SeriesFault("Feeder", 1)).connection)
