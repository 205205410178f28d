"""A solved fault on the one-line diagram, read back from the picture."""

import re

import pytest

import coursekit as ck
from coursekit.display.svg import VERMILION
from tests.display import diagram_reading as read
from tests.display.test_one_line import CASES, assert_legible, line, random_network


def arrows(picture):
    """(x, y, whether it points down) for each current's arrowhead."""
    found = (read.points(n) for n in read.shapes(picture, "polygon") if n.get("fill") == VERMILION)
    return [(p[0][0], (p[0][1] + p[1][1]) / 2, p[0][1] > p[1][1]) for p in found if len(p) == 3]


def bolt_tip(picture):
    (bolt,) = (p for p in map(read.points, read.shapes(picture, "polygon")) if len(p) == 7)
    return bolt[0]


@pytest.mark.parametrize(
    "net", [*map(ck.load, [*CASES, "iec60909_4"]), *(random_network(s, 8) for s in range(4))]
)
def test_no_figure_is_covered(net):
    faults = [ck.ShuntFault(bus) for bus in list(net.kv)[::3]]
    lines = [item.name for item in net.lines if net.is_connected(item.name)]
    faults += [ck.LineFault(name, at) for name in lines[:3] for at in (0, 0.4, 1)]
    for fault in faults:
        picture = ck.draw(ck.solve(net, fault))
        assert read.texts(picture).count("Fault") == 1
        assert_legible(picture)


@pytest.mark.parametrize("group", ["Dyn1", "Dyn5", "YNyn6", "YNd7"])
@pytest.mark.parametrize("phases", ["abc", "bc", "bg"])
@pytest.mark.parametrize("ends", [("B", "C"), ("C", "B")])
def test_every_arrow_on_a_chain_points_at_the_fault(group, phases, ends):
    net = ck.Network(
        [
            *(ck.Bus(name, 115 if name == "A" else 13.8) for name in "ABCD"),
            ck.Utility("Grid", "A", sc_mva=1000),
            ck.Transformer("T", "A", "B", mva=20, x_percent=8, vector_group=group),
            line("L", *ends),
            line("Beyond", "C", "D"),
            ck.Motor("Pump", "D", mva=5, x_subtransient=0.2, connection="YN"),
        ]
    )
    for fault in (ck.ShuntFault("C", phases), *(ck.LineFault("L", at, phases) for at in (0, 1))):
        picture = ck.draw(ck.solve(net, fault))
        level = bolt_tip(picture)[1]
        assert len(arrows(picture)) == 6 + isinstance(fault, ck.LineFault)
        assert all(down == (y < level) for _, y, down in arrows(picture))


def test_the_figures_and_their_arrows_obey_the_current_law():
    alt = ck.draw(ck.solve(ck.load("five_bus"), ck.ShuntFault(2))).alt
    net, balance = ck.load("five_bus"), dict.fromkeys("12345", 0.0)
    balance["2"] += float(re.search(r"Fault current: (\S+) kA", alt)[1])
    for name, bus, ka, way in re.findall(r"(\w+) at bus (\d): (\S+) kA, (\w+)", alt):
        leaving = float(ka) * (1 if way == "leaving" else -1)
        balance[bus] += leaving
        if name.startswith("L"):
            balance[net[name].to_bus] -= leaving
    assert "Fault current: 4.38 kA" in alt
    assert max(map(abs, balance.values())) < 0.011  # three figures


def test_a_faulted_buss_voltage_and_current_are_at_its_bolt():
    picture = ck.draw(ck.solve(ck.load("industrial_plant"), ck.ShuntFault("Main")))
    x, y = bolt_tip(picture)
    for text in ("0.00 pu", "19.7 kA"):
        node = read.text_node(picture, text)
        assert 0 < float(node.get("x")) - x < 15 and abs(float(node.get("y")) - y) < 15


def test_current_that_feeds_only_loads_points_towards_them():
    net = ck.load("double_circuit")
    faults = ck.LineFault("Circuit 1", 0.3, "ag"), ck.OpenConductor("Spur", "a")
    for chosen in (faults, faults[1:]):
        picture = ck.draw(ck.solve(net, *chosen, prefault=ck.power_flow(net)))
        below = float(read.text_node(picture, "South").get("y")) + 25
        assert [down for _, y, down in arrows(picture) if y > below] == [True] * 8
        assert_legible(picture)
