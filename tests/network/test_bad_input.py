"""Bad input raises CaseError, which says where, what is wrong and how to mend it."""

import math

import numpy as np
import pytest

import coursekit as ck
from tests.complaints import complaint

NET = ck.Network(
    [
        ck.Bus("High", 115),
        ck.Bus("Main", 13.8),
        ck.Bus("Feeder", 13.8),
        ck.Utility("Grid", "High", sc_mva=2000),
        ck.Transformer("T1", "High", "Main", mva=20, x_percent=8, vector_group="Dyn1"),
        ck.Line("L1", "Main", "Feeder", z1_ohm="1+2j", z0_ohm="3+6j"),
        ck.Line("L2", "Main", "Feeder", z1_ohm="1+2j", z0_ohm="3+6j"),
        ck.Generator("G1", "Feeder", mva=5, x_subtransient=0.2),
        ck.Motor("M1", "Feeder", hp=500, power_factor=0.9, efficiency=0.9, x_subtransient=0.17),
    ]
)
NOT_NUMBERS = [math.nan, math.inf, -math.inf, 1e300, 10**400, True, np.True_, "ten", "13,8", [1], {}]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("L1", {"to_bus": "Feedr"}, "Did you mean 'Feeder'?"),
        ("L1", {"z1ohm": 1j}, "Did you mean 'z1_ohm'?"),
        ("L1", {"to_bus": "High"}, "two voltage levels"),
        ("L1", {"to_bus": "Main"}, "Join two different buses"),
        ("L1", {"z1_ohm": 0}, "make its two buses one"),
        ("L1", {"z1_ohm": 1e-16j}, "make its two buses one"),
        ("L1", {"z1_ohm": "-1+2j"}, "negative resistance"),
        ("L1", {"z1_ohm": None}, "Give z1_ohm or z1_pu"),
        ("L1", {"z1_pu": 0.1j}, "Keep one of them"),
        ("L1", {"z1_ohm": None, "z1_ohm_per_km": 1j}, "Add length_km"),
        ("T1", {"mva": -20}, "greater than 0"),
        ("T1", {"vector_group": "Dyn0"}, "'Dyn1' and 'Dyn11'"),
        ("T1", {"vector_group": "Dyn"}, "no clock number"),
        ("T1", {"vector_group": "Dyn13"}, "from 1 to 11"),
        ("T1", {"vector_group": "delta-wye"}, "as in 'Dyn11'"),
        ("T1", {"hv_neutral_ohm": 5}, "no grounded neutral"),
        ("T1", {"hv_bus": "Main", "lv_bus": "High"}, "Swap the two"),
        ("T1", {"lv_kv": 13800}, "rating in kV"),
        ("T1", {"tap": 5}, "tap = 1.05"),
        ("T1", {"x_percent": None, "z_percent": 5, "r_percent": 6}, "only a part of z_percent"),
        ("G1", {"x_subtransient": 20}, "Give it per unit: 0.2"),
        ("G1", {"connection": "yn"}, "Did you mean 'YN'?"),
        ("G1", {"connection": "D", "neutral_ohm": 5}, "no grounded neutral"),
        ("G1", {"count": 1.5}, "integer"),
        ("M1", {"efficiency": None}, "hp, power_factor and efficiency"),
        ("M1", {"efficiency": 93}, "less than or equal to 1"),
        ("Grid", {"sc_mva_lg": 3000}, "below 1.5 × sc_mva"),
        ("Main", {"kv": 13800}, "Give it in kV: 13.8"),
    ],
)
def test_a_bad_nameplate_names_the_part_and_the_fix(name, values, words):
    message = complaint(NET.change, name, **values)
    assert repr(name) in message
    assert words in message


@pytest.mark.parametrize(
    ("name", "key"),
    [("Main", "kv"), ("Grid", "sc_mva"), ("T1", "x_percent"), ("G1", "x0"), ("M1", "efficiency")],
)
def test_a_rating_must_be_a_believable_positive_number(name, key):
    for value in [*NOT_NUMBERS, 0, -1, 1e-300, 2j]:
        assert f"{name!r}: {key} " in complaint(NET.change, name, **{key: value}), value


def test_an_impedance_must_be_a_believable_number():
    for value in [*NOT_NUMBERS, "1.7e308+1.7e308j", complex(0, math.nan)]:
        assert "'L1': z0_ohm " in complaint(NET.change, "L1", z0_ohm=value), value
        assert "zf_ohm " in complaint(ck.ShuntFault, "Main", "ag", value), value


def test_the_base_must_be_a_believable_positive_number():
    for value in [*NOT_NUMBERS, 0, -100, 1e-300, None]:
        assert "base_mva is" in complaint(ck.Network, NET.parts, base_mva=value), value


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([ck.Bus("Main", 13.8)], "2 buses are called 'Main'"),
        ([ck.Load("G1", "Main")], "2 items of equipment are called 'G1'"),
        (["Bus 4"], "not part of a network"),
        ([ck.Mutual("L1", "T1", z0_ohm=1j)], "no line 'T1'"),
        ([ck.Mutual("L1", "L2", z0_ohm=60j)], "Check its value and unit"),
        ([ck.Mutual("L1", "L2", z0_ohm=1j), ck.Mutual("L2", "L1", z0_ohm=1j)], "listed twice"),
    ],
)
def test_parts_that_do_not_fit_together(parts, words):
    assert words in complaint(NET.add, *parts)


def test_a_loop_whose_phase_shifts_disagree():
    plate = {"mva": 20, "x_percent": 8, "vector_group": "Dyn11"}
    message = complaint(NET.add, ck.Transformer("T2", "High", "Feeder", **plate))
    assert "disagree by 60° ('T1' is Dyn1, 'T2' is Dyn11)" in message
    assert NET.add(ck.Transformer("T2", "High", "Feeder", in_service=False, **plate)).is_live("Feeder")


def test_a_motor_is_no_source():
    assert "no source. Add a utility or a generator" in complaint(NET.remove, "Grid", "G1")


def test_arguments_in_the_wrong_place():
    assert "kv is missing" in complaint(ck.Bus, "A")
    assert "name is given twice" in complaint(ck.Bus, "A", 13.8, name="B")
    assert "with its key" in complaint(ck.Utility, "Grid", "A", 500)
    assert "ck.load" in complaint(ck.sweep, "two_machine")
    assert "ck.ShuntFault" in complaint(ck.solve, NET, "Main")


def test_a_bad_fault():
    assert "Did you mean 'Main'?" in complaint(ck.solve, NET, ck.ShuntFault("main"))
    assert "Use 'bcg'" in complaint(ck.ShuntFault, "Main", "bc", zg_ohm=5)
    for phases in ("a", "g", "aag", "slg", ""):
        assert "'ag' is line to ground" in complaint(ck.ShuntFault, "Main", phases)


def test_a_bad_question_to_a_result():
    result = ck.solve(NET, ck.ShuntFault("Main"))
    assert "Did you mean 'Feeder'?" in complaint(result.voltage_pu, "feeder")
    assert "Use 'Main' or 'Feeder'" in complaint(result.branch_current_ka, "L1", "High")
    assert "counted from 0" in complaint(result.fault_current_ka, 1)


@pytest.mark.parametrize(
    "study", [ck.sweep, lambda net: ck.solve(net, ck.ShuntFault(2))], ids=["sweep", "solve"]
)
class TestNoNonsenseFromRounding:
    def behind_the_grid(self, kv, z1_ohm):
        grid = ck.Utility("Grid", 1, sc_mva=500)
        return ck.Network(
            [ck.Bus(1, kv), ck.Bus(2, kv), grid, ck.Line("Tie", 1, 2, z1_ohm=z1_ohm, z0_ohm=1j)]
        )

    def test_a_capacitor_that_cancels_the_source(self, study):
        assert "Nothing limits" in complaint(study, self.behind_the_grid(13.8, -0.38088j))

    def test_impedances_too_far_apart(self, study):
        message = complaint(study, self.behind_the_grid(1100, 1.3e-12j))
        assert "'Tie'" in message
        assert "too far apart" in message


def test_a_bus_tie_of_a_microhm_is_still_solved():
    table = ck.sweep(NET.change("L1", z1_ohm=1e-6j, z0_ohm=1e-6j))
    assert table.loc["Feeder"].tolist() == pytest.approx(table.loc["Main"].tolist(), rel=1e-5)
