"""The grid's current from a fault study, against the sequence formulas by hand."""

import math

import pytest
from pytest import approx

import coursekit as ck
from coursekit.grounding import ground_fault

VOLTS = 10_000 / math.sqrt(3)


@pytest.fixture
def fed(tmp_path):
    def network(keys):
        (tmp_path / "case.toml").write_text(
            f'bus = [{{name = "A", kv = 10}}]\nutility = [{{name = "U", bus = "A", sc_mva = 100, {keys}}}]'
        )
        return ck.load(tmp_path / "case.toml")

    return network


@pytest.mark.parametrize(("x0_x1", "is_double"), [(0.3, True), (3, False)])
def test_the_worse_fault_is_taken_with_its_own_x_r(fed, x0_x1, is_double):
    z1 = (1 + 20j) / abs(1 + 20j)
    z0 = x0_x1 * z1.imag * (1 / 4 + 1j)
    single, double = 2 * z1 + z0, z1 + 2 * z0
    loop = min(single, double, key=abs)
    fault = ground_fault(fed(f"x_r = 20, x0_x1 = {x0_x1}, x0_r0 = 4"), "A", 0.2, split_factor=0.5).value
    assert (loop == double) == is_double
    assert (fault.current_a, fault.x_r) == approx((3 * VOLTS / abs(loop), loop.imag / loop.real))
    assert (fault.duration_s, fault.split_factor) == (0.2, 0.5)


def test_the_thesis_plant():
    fault = ground_fault(ck.load("fourteen_bus"), "1", 0.5, x_r=10).value
    assert (fault.current_a, fault.x_r) == (approx(17_595, rel=2e-3), 10)


@pytest.mark.parametrize(
    ("keys", "bus", "others", "words"),
    [
        ("sc_mva_lg = 0", "A", {}, "draws nothing"),
        ("sc_mva_lg = 90", "A", {}, "Give x_r"),
        ("x_r = 10", "B", {}, "'B'"),
        ("x_r = 10", "A", {"split": 0.5}, "split_factor"),
        ("x_r = 10", "A", {"current_a": 5}, "current_a"),
    ],
)
def test_a_fault_that_cannot_be_used_is_explained(fed, keys, bus, others, words):
    with pytest.raises(ck.CaseError, match=words):
        ground_fault(fed(keys), bus, 0.5, **others)
