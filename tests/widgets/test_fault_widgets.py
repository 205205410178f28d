import pytest

import coursekit as ck


def test_fault_mover():
    net = ck.load("five_bus").change("G1", x_transient=0.22).change("G2", x_transient=0.28)
    panel = ck.fault_mover(net, 2)
    assert "4.377 kA" in panel.view.value and "871.9 MVA" in panel.view.value
    panel.place.value, panel.at.value = ("line", "L3"), 100
    assert "4.23 kA" in panel.view.value
    panel.period.value = "transient"
    assert "4.23 kA" not in panel.view.value and "alert" not in panel.view.value
    panel.period.value = "synchronous"
    assert "has no x_synchronous" in panel.view.value


def test_flow_iterator_converges_as_the_solver_does_and_says_when_it_does_not():
    net = ck.load("double_circuit")
    panel = ck.flow_iterator(net)
    for factor in (1, 1.5):
        panel.acceleration.value = factor
        flow = ck.power_flow(net, method="gauss-seidel", acceleration=factor, tolerance=1e-6)
        assert f"converges in {len(flow.mismatches)} iterations" in panel.view.value
    assert "mismatch below 0.000001 pu" in panel.view.value
    panel.acceleration.value = 2.2
    assert "has not converged" in panel.view.value
    panel.method.value = "newton"
    assert "converges in 3 iterations" in panel.view.value and panel.stepper.position.max == 3


def test_broken_conductor():
    panel = ck.broken_conductor(ck.load("double_circuit"), "Spur")
    assert "3I_0 = 0\\)" in panel.view.value
    panel.short.value, panel.at.value = "ag", 100
    assert "3I_0 = 0.08255" in panel.view.value
    panel.opened["a"].value, panel.short.value = False, "none"
    assert "I_2 = 0\\)" in panel.view.value
    with pytest.raises(ck.CaseError, match="no line in service"):
        ck.broken_conductor(ck.load("fourteen_bus"))


def test_the_rake_carries_one_column_of_zbus():
    picture = ck.draw(ck.build_zbus(ck.load("five_bus")), highlight=2).data.decode()
    assert all(f">j{z}<" in picture for z in ("0.1147", "0.07373", "0.09907", "0.08033", "0.05784"))
