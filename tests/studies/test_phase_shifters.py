"""Phase shifters, against a transformer's own equations in each phase, vector groups and MATPOWER's model."""

import random
import warnings
from dataclasses import replace

import numpy as np
import pytest

import coursekit as ck
from tests.random_networks import random_network

A = np.exp(2j * np.pi / 3)
T = np.array([[1, 1, 1], [1, A * A, A], [1, A, A * A]])
MACHINE = {"mva": 80, "x_subtransient": 0.2, "x_transient": 0.3, "x_r": 30, "power_factor": 0.85}


def network(shift, loop, group="YNyn0"):
    return ck.Network(
        [
            *(ck.Bus(name, 100) for name in "ABC"),
            ck.Utility("Grid", "A", sc_mva=900, x_r=12),
            ck.Transformer(
                "PST",
                "A",
                "B",
                mva=100,
                x_percent=12,
                r_percent=1,
                tap=1.04,
                shift_degrees=shift,
                vector_group=group,
            ),
            ck.Line("BC", "B", "C", z1_pu=0.02 + 0.1j, z0_pu=0.06 + 0.3j),
            ck.Line("AC", "A", "C", z1_pu=0.09 + 0.2j, z0_pu=0.2 + 0.7j, in_service=loop),
            ck.Generator("G", "C", mw=20, x2=0.25, **MACHINE),
            ck.Load("Town", "B", mw=60, mvar=15),
        ]
    )


def ybus(shift):
    """The branches of the loop, stamped as MATPOWER's manual gives them."""
    y, t, bc, ac = 1 / (0.01 + 0.12j), ck.polar(1.04, shift), 1 / (0.02 + 0.1j), 1 / (0.09 + 0.2j)
    return np.array(
        [[y / abs(t) ** 2 + ac, -y / np.conj(t), -ac], [-y / t, y + bc, -bc], [-ac, -bc, bc + ac]]
    )


@pytest.mark.parametrize("method", ["newton", "gauss-seidel"])
def test_the_power_flow_balances_in_matpowers_model(method):
    flow = ck.power_flow(network(15, loop=True), method=method)
    v = np.array([flow.voltage_pu(bus) for bus in "ABC"])
    fed = [flow.power_mva(name) for name in ("Grid", "Town", "G")]
    assert 100 * v * (ybus(15) @ v).conj() == pytest.approx(fed, abs=1e-6)


def test_the_sweep_inverts_matpowers_model():
    net = network(25, loop=True)
    z = np.linalg.inv(ybus(25) + np.diag([1 / net.sequence(1)["Grid"].z, 0, 1 / net.sequence(1)["G"].z]))
    assert ck.sweep(net).sc_mva.to_numpy() == pytest.approx(100 / np.abs(z.diagonal()))


@pytest.mark.parametrize("loaded", [False, True])
@pytest.mark.parametrize("phases", ["ag", "bc", "cag", "abc"])
def test_kirchhoffs_laws_hold_in_each_phase(phases, loaded):
    net = network(-20, loop=loaded)  # flat, a loop's circulating current is left out
    net = net if loaded else net.change("PST", tap=1)
    result = ck.solve(net, ck.ShuntFault("B", phases), prefault=ck.power_flow(net) if loaded else None)
    for bus in "ABC":
        leaving = sum(
            result.branch_current_pu(n, bus) for n, e in net.equipment.items() if bus in e.terminals
        )
        assert np.abs(leaving + result.fault_current_pu() * (bus == "B")).max() < 1e-7
    ideal = T @ np.diag([1, ck.polar(1, 20), ck.polar(1, -20)]) @ np.linalg.inv(T) / net["PST"].tap
    high, low = (np.asarray(result.branch_current_pu("PST", bus)) for bus in "AB")
    across = ideal @ np.asarray(result.voltage_pu("A")) - np.asarray(result.voltage_pu("B"))
    assert across == pytest.approx(-(0.01 + 0.12j) * low)
    assert high == pytest.approx(-ideal.T @ low, abs=1e-9)


def test_a_shift_of_120_degrees_is_a_vector_group():
    faults = ck.ShuntFault("A", "ag"), ck.LineFault("BC", 0.4, "bc"), ck.OpenConductor("BC", "b")
    shifted, wound = (ck.solve(net, *faults) for net in (network(120, False), network(0, False, "YNyn4")))
    for bus in "ABC":
        assert np.asarray(shifted.voltage_pu(bus)) == pytest.approx(
            np.asarray(wound.voltage_pu(bus)), abs=1e-9
        )


def test_a_bypassed_shifter_turns_no_bus_in_the_flat_state():
    assert ck.solve(network(20, loop=True)).voltage_pu("B")[0] == pytest.approx(1)
    assert ck.solve(network(20, loop=False)).voltage_pu("C")[0] == pytest.approx(ck.polar(1, -20))


@pytest.mark.parametrize(
    "study",
    [
        ck.sweep,
        ck.iec60909,
        ck.ansi_duties,
        ck.separate_r_x,
        lambda n: ck.power_flow(n).bus_table().drop(columns="angle_deg"),
    ],
)
def test_a_radial_shifter_changes_no_magnitude(study):
    plain, shifted, looped = (
        study(network(*case)).select_dtypes("number").to_numpy()
        for case in ((0, False), (70, False), (20, True))
    )
    assert shifted == pytest.approx(plain, abs=1e-6)
    assert looped != pytest.approx(study(network(0, True)).select_dtypes("number").to_numpy(), abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_sweep_agrees_with_solve_on_random_networks(seed):
    net, choose = random_network(seed), random.Random(seed)
    net = net._with(
        replace(p, shift_degrees=choose.uniform(-40, 40)) if isinstance(p, ck.Transformer) else p
        for p in net.parts
    )
    with warnings.catch_warnings(action="error"):
        table = ck.sweep(net)
    for bus in net.kv:
        for phases, column in (("ag", "ilg_ka"), ("bc", "ill_ka"), ("bcg", "illg_ka")):
            current = ck.solve(net, ck.ShuntFault(bus, phases)).fault_current_ka()
            assert np.abs(current).max() == pytest.approx(table.loc[bus, column], abs=1e-9)


def test_hand_derivations_refuse_or_show_the_column():
    net = network(10, loop=True).change("PST", tap=1)
    for method in (ck.build_zbus, ck.ybus_by_inspection, ck.zbus_by_inversion, ck.oriented_graph):
        with pytest.raises(ck.CaseError, match=r"'PST'.*phase shift"):
            method(net)
    with pytest.raises(ck.CaseError, match=r"'PST'.*phase shift"):
        ck.reduce_network(net, "B")
    steps = str(ck.solve(net, ck.ShuntFault("B", "ag")).steps)
    assert "only the column is found" in steps
    assert "PST is a phase shifter" in steps


def test_negative_values_need_the_branch_to_be_marked():
    net = network(0, loop=False)
    for name, values in (
        ("PST", {"x_percent": -3, "r_percent": -0.1}),
        ("BC", {"z1_pu": -0.01 + 0.1j, "b_pu": -0.1}),
    ):
        for key, value in values.items():
            with pytest.raises(ck.CaseError, match=f"{key} .*negative.*reduced = true"):
                net.change(name, **{key: value})
        net = net.change(name, reduced=True, **values)
    net = net.remove("G").change("PST", tap=1)
    z = net.sequence(1)["Grid"].z + (-0.001 - 0.03j) + (-0.01 + 0.1j)
    assert ck.sweep(net).sc_mva["C"] == pytest.approx(100 / abs(z))
