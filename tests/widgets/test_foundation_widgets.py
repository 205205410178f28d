import re
from itertools import groupby, pairwise

import pytest
from bs4 import BeautifulSoup

import coursekit as ck
from coursekit.display.state_diagram import _BETTER, _WORSE
from tests.random_elements import coupled_example


@pytest.mark.parametrize(
    ("tripped", "demand", "shed", "state"),
    [
        ((), 800, 0, "Normal"),
        ((), 810, 0, "Alert"),
        ((0,), 850, 0, "Emergency"),
        ((0, 3), 750, 0, "Extreme"),
        ((0, 3), 750, 150, "Restorative"),
    ],
)
def test_operating_states(tripped, demand, shed, state):
    panel = ck.operating_states()
    panel.demand.value, panel.shed.value = demand, shed
    for unit in tripped:
        panel.units[unit].value = False
    assert f"{state} state." in panel.view.value


def test_the_lessons_moves_follow_the_arrows():
    panel = ck.operating_states()
    moves = [(panel.units[0], False), (panel.units[3], False), (panel.shed, 40), (panel.shed, 50)]
    moves += [
        (panel.units[0], True),
        (panel.units[3], True),
        (panel.shed, 0),
        (panel.demand, 810),
        (panel.demand, 800),
    ]
    states = ["normal"]
    for control, value in moves:
        control.value = value
        states.append(re.search(r"<b>(\w+) state", panel.view.value)[1].lower())
    path = [state for state, _ in groupby(states)]
    assert path == ["normal", "alert", "emergency", "restorative", "normal", "alert", "normal"]
    assert set(pairwise(path)) <= {(start, end) for start, end, _ in (*_WORSE, *_BETTER)}


@pytest.mark.parametrize("case", ck.bundled_cases())
def test_moving_the_bases_keeps_the_amperes(case):
    panel = ck.base_mover(ck.load(case))
    before = panel.view.value
    panel.mva.value, panel.kv.value = 1000, panel.kv.max
    assert (
        panel.view.value != before and panel.view.value.rpartition("{}= ")[2] == before.rpartition("{}= ")[2]
    )


def test_sequence_sets():
    panel = ck.sequence_sets()
    assert panel.example.value == "phase c open" and ck.sequence_sets([1, 2, 3]).example.value == "your own"
    panel.example.value = "balanced"
    assert "3 I_0 = 0\\)" in panel.view.value
    panel.sizes[0].value = 1.3
    assert r"3 I_0 = 0.3\angle" in panel.view.value and panel.example.value == "your own"


def test_ybus_stepper_with_and_without_charging():
    panel = ck.ybus_stepper(ck.load("five_bus").change("L1", b_pu=0.1), step=9)
    assert "Step 9 of 9" in panel.view.value and "−9.648" in panel.view.value
    panel.charging.value = False
    assert "Step 7 of 7" in panel.view.value and "−9.698" in panel.view.value
    panel.form.value = "symbols"
    assert "y_{L1} + y_{L2}" in panel.view.value


def test_tree_chooser_gives_its_reasons():
    panel = ck.tree_chooser(coupled_example())
    panel.branches["3"].value = False
    assert "does not join bus &#x27;3&#x27;" in panel.view.value
    panel.branches["4"].value = True
    assert "form a loop" in panel.view.value
    panel.branches["1"].value, panel.branches["5"].value = False, True
    assert panel.column.options == ("1", "3")
    assert ["3", "3, 2", "5, 4"] in [
        [cell.text for cell in row("td")] for row in BeautifulSoup(panel.view.value, "html.parser")("tr")
    ]
    for kind in panel.matrix.options.values():
        panel.matrix.value = kind
        assert "highlighted" in panel.view.value and ("Shaded" in panel.view.value) == (kind == "cut-set")
    assert "no loops" in ck.tree_chooser([(0, 1, 1j)]).view.value


def test_coupling_slider_agrees_in_every_frame():
    panel = ck.coupling_slider(coupled_example())
    for slider in panel.sliders:
        slider.value = 0
    for frame in panel.frame.options:
        panel.frame.value = frame
        assert panel.view.value.index("bus voltages") < panel.view.value.index("Step 1 of")
        assert "0.08333" in panel.view.value
    assert "Mutual Circuit 1" in ck.coupling_slider(ck.load("double_circuit")).sliders[0].description
    with pytest.raises(ck.CaseError, match="No elements are coupled"):
        ck.coupling_slider([(0, 1, 1j)])


def test_offset_explorer_and_its_still():
    panel = ck.offset_explorer(x_r=1, inception_deg=45)
    assert r"starts at 0 \(I\), and the peak is 1.41 \(I\)" in panel.view.value
    panel.all_phases.value = True
    offsets = re.findall(r"phase (\w) the offset starts at (\S+)", panel.view.value)
    assert offsets == [("a", "0"), ("b", "1.22"), ("c", "−1.22")]  # √2 sin 120°
    assert "image/png" in panel._repr_mimebundle_() and "text/html" not in panel._repr_mimebundle_()
