"""A network too large for full matrices is solved, and summarised or refused when it is shown."""

import numpy as np
import pytest

import coursekit as ck
from coursekit.studies import contributions
from coursekit.studies.iec import study as iec

SIDE = 25
MACHINE = {"mva": 200, "x_subtransient": 0.2, "x_transient": 0.3, "x2": 0.24, "x_r": 30, "power_factor": 0.85}


@pytest.fixture(scope="module")
def net():
    """A square mesh, with a shifter across it, two power stations, and a spur that lacks zero-sequence data."""
    random, count = np.random.default_rng(0), SIDE**2
    pairs = [(k, k + 1) for k in range(count) if (k + 1) % SIDE] + [
        (k, k + SIDE) for k in range(count - SIDE)
    ]
    z = random.uniform(0.5, 2, len(pairs)) * (0.002 + 0.02j)
    unit = {"mva": 200, "x_percent": 12, "x_r": 40}
    return ck.Network(
        [
            *(ck.Bus(name, 230) for name in (*range(count), "End")),
            *(ck.Line(f"L{k}", *ends, z1_pu=z[k], z0_pu=3 * z[k]) for k, ends in enumerate(pairs)),
            *(ck.Mutual(f"L{k}", f"L{k + SIDE}", z0_pu=0.01j) for k in range(100)),
            ck.Line("Spur", 7, "End", z1_pu=0.01 + 0.1j),
            ck.Utility("Grid", 0, sc_mva=5000, x_r=15),
            ck.Transformer("Shifter", 30, 500, shift_degrees=12, **unit),
            *(ck.Bus(f"S{k}", 20) for k in (300, 600)),
            *(ck.Transformer(f"T{k}", k, f"S{k}", vector_group="YNd1", **unit) for k in (300, 600)),
            *(ck.Generator(f"G{k}", f"S{k}", unit_transformer=f"T{k}", **MACHINE) for k in (300, 600)),
        ]
    )


def test_the_sweep_agrees_with_single_faults(net):
    with pytest.warns(ck.CaseWarning, match="unknown at 'End'. Line 'Spur' has"):
        table = ck.sweep(net)
    assert table.index[table.ilg_ka.isna()].tolist() == ["End"]
    for bus in ("0", "7", "312", "500", "S600"):
        for phases, column in (("abc", "i3ph_ka"), ("ag", "ilg_ka"), ("bc", "ill_ka"), ("bcg", "illg_ka")):
            current = ck.solve(net, ck.ShuntFault(bus, phases)).fault_current_ka()
            assert np.abs(current).max() == pytest.approx(table.loc[bus, column], rel=1e-10)


def test_one_bus_gets_the_same_contributions_as_all(net):
    everywhere, here = (
        list(contributions.contributions(net, ["G300", "Grid"], bus)) for bus in (None, "500")
    )
    result = ck.solve(net, ck.ShuntFault("500"))
    for whole, one in zip(everywhere, here, strict=True):
        assert one.share[0] == pytest.approx(whole.share[500])
        given = result.branch_current_pu(one.name, net[one.name].bus)[0]
        assert abs(whole.current[500]) == pytest.approx(abs(given))


def test_the_standards_name_their_limits(net, monkeypatch):
    monkeypatch.setattr(contributions, "MOST_PAIRS", 1000)
    for study in (ck.iec60909, ck.ansi_duties):
        with pytest.raises(ck.CaseError, match="up to 1,000 such pairs"):
            study(net)
    monkeypatch.setattr(iec, "MOST_UNITS_BY_BUSES", 1000)
    with pytest.raises(ck.CaseError, match="units × buses = 1,000, and this has 2 × 628"):
        ck.iec60909(net)


def test_steps_are_summarised(net):
    flow = ck.power_flow(net)
    steps = ck.solve(net, ck.ShuntFault("312", "ag"), prefault=flow).steps
    assert steps[-2].result.rows[0][0] == "312"
    assert "the 15 buses that change most" in str(steps[-2].why).replace("\n", " ")
    for shown in (steps, flow.steps, ck.per_unit(net), ck.hand_method(net, "312", "quick")):
        assert len(str(shown).splitlines()) < 1000
        assert len(shown._repr_mimebundle_()["text/html"]) < 300_000


def test_pictures_and_widgets_refuse(net):
    with pytest.raises(ck.CaseError, match="the limit is 120"):
        ck.draw(ck.solve(net, ck.ShuntFault("3")))
    for widget in (ck.fault_mover, ck.tap_turner, ck.ansi_networks, ck.flow_iterator, ck.zbus_stepper):
        with pytest.raises(ck.CaseError, match="up to 500 buses"):
            widget(net)


def test_gauss_seidel_names_its_limit(net):
    longer = net.add(*(ck.Bus(f"Spare {k}", 230) for k in range(400)))
    with pytest.raises(ck.CaseError, match="up to 1000 buses"):
        ck.power_flow(longer, method="gauss-seidel")
