"""The four switches, driven from Python."""

import re
from itertools import product

import pytest

import coursekit as ck
from coursekit.display.matrix_table import MARK
from tests.random_networks import random_network


def test_the_lessons_experiment():
    widget = ck.fault_switches(ck.load("two_machine").change("G1", neutral_ohm=0.5j), 1)
    heading = widget.view.value.partition("largest")[2][:25]
    assert "Z_{F,012}" in widget.view.value and MARK not in widget.view.value
    assert re.findall(r"<th [^>]*>(\w+)[^<]*</th><th [^>]*>Current, kA</th></tr>", widget.view.value) == [
        "Phase",
        "Sequence",
    ]
    widget.switches["g"].value = False
    assert heading in widget.view.value and "no impedance matrix" in widget.view.value
    assert widget.ohms["g"].disabled and MARK not in widget.view.value
    widget.ohms["a"].value = "1"
    assert MARK in widget.view.value
    widget.ohms["b"].value = widget.ohms["c"].value = "0"
    assert "20.53 kA" in widget.view.value and "no admittance matrix" in widget.view.value
    widget.switches["g"].value = True
    assert "Z_{F,012}" in widget.view.value
    widget.form.value = "numbers"
    assert "0.05333" in widget.view.value  # a third of 1 Ω, on a base of 6.25 Ω


@pytest.mark.parametrize("seed", range(2))
def test_every_setting_on_any_network(seed):
    widget = ck.fault_switches(random_network(seed))
    widget.form.value, widget.bus.value = "numbers", widget.bus.options[-1]
    for setting in product((True, False), repeat=4):
        for switch, closed in zip(widget.switches.values(), setting, strict=True):
            switch.value = closed
        assert ("No fault" if sum(setting) < 2 else "largest phase current") in widget.view.value


def test_bad_input_is_a_message():
    net = ck.load("two_machine")
    widget = ck.fault_switches(net)
    widget.ohms["b"].value = "<b>"
    assert (
        'role="alert"' in widget.view.value and "Zb: " in widget.view.value and "<b>" not in widget.view.value
    )
    with pytest.raises(ck.CaseError, match="no bus"):
        ck.fault_switches(net, "9")
