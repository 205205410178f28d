import io
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import coursekit as ck
from coursekit.display.svg import COLOURS, FAINT
from tests.display import diagram_reading as read


def words(picture):
    return "".join("".join(ElementTree.fromstring(picture.data).itertext()).split())


def pixels(picture, colour):
    """Where a plot has this colour."""
    return (np.abs(imread(io.BytesIO(picture.data))[..., :3] - to_rgb(colour)) < 0.003).all(axis=2)


def test_fault_types_do_not_take_the_phases_colours():
    picture = ck.plot_sweep(ck.sweep(ck.load("two_machine")))
    assert not any(pixels(picture, COLOURS[phase]).any() for phase in "abc")


def test_the_source_voltage_is_drawn_only_when_asked_for():
    plain, full = (ck.plot_current(ck.RLFault(1, 15), voltage=asked) for asked in (False, True))
    assert pixels(full, FAINT).sum() > pixels(plain, FAINT).sum() + 1000
    assert "voltage" in full.alt and "voltage" not in plain.alt


@pytest.mark.parametrize(
    ("fault", "idle"),
    [
        (ck.ShuntFault(1, "ag"), "bc"),
        (ck.ShuntFault(1, "bc"), "a"),
        (ck.ShuntFault(1), ""),
        (ck.OpenConductor("L", "b"), "b"),
    ],
)
def test_phases_with_no_current_say_so(fault, idle):
    assert "".join(phase for phase in "abc" if f"I{phase}=0" in words(ck.draw(fault))) == idle


@pytest.mark.parametrize("value", [1, 1j, ck.polar(2, -130)])
def test_equal_phasors_lie_side_by_side(value):
    picture = ck.draw([value] * 3)
    shafts = [[complex(*p) for p in read.points(n)] for n in read.shapes(picture, "polyline")[2:]]
    assert len(shafts) == 3 and read.colliding_labels(picture) == []
    for (tail, tip), (other_tail, other_tip) in combinations(shafts, 2):
        assert abs(tail - other_tail) > 7 and abs((tip - tail) - (other_tip - other_tail)) < 0.3


@pytest.mark.parametrize(("t", "capacitive"), [(0.95, "low"), (sympy.Rational(21, 20), "high")])
def test_the_capacitive_leg_is_on_the_side_whose_voltage_is_raised(t, capacitive):
    picture = ck.draw(ck.tap_model(0.1j, t))
    assert f"{capacitive} side's leg is capacitive" in picture.alt
    text = words(picture)
    assert (text.index("capacitive") < text.index("inductive")) == (capacitive == "high")
    assert all(name in text for name in ("Vh", "Vl", "Ih", "Il"))


def test_a_leg_of_unknown_sign_or_no_size_is_given_no_nature():
    for model in (ck.tap_model(*sympy.symbols("z t")), ck.tap_model(0.1j, 1)):
        assert "tive" not in words(ck.draw(model))
