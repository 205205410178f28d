import random

import pytest

import coursekit as ck
from coursekit.display.diagram_checks import MOST_BUSES
from coursekit.display.one_line import one_line
from coursekit.display.one_line_figures import Current
from coursekit.display.svg import BLUE, INK, VERMILION
from tests.display import diagram_reading as read

CASES = ["two_machine", "five_bus", "double_circuit", "fourteen_bus", "ieee13_industrial", "industrial_plant"]


def line(name, start, end, **more):
    return ck.Line(name, start, end, z1_pu=0.1j, z0_pu=0.3j, **more)


def random_network(seed, buses=None):
    """Meshed, with parallel branches, couplings, outages and sometimes several islands."""
    rng = random.Random(seed)
    kv = {f"B{k}": rng.choice([115, 115, 115, 13.8]) for k in range(buses or rng.randint(2, 30))}
    names = list(kv)
    pairs = [
        (rng.choice(names[max(k - 5, 0) : k]), names[k]) for k in range(1, len(kv)) if rng.random() < 0.95
    ]
    pairs += [rng.sample(names[k : k + 7], 2) for k in range(len(kv) - 1) if rng.random() < 0.4]
    parts = [ck.Bus(name, level) for name, level in kv.items()]
    for k, pair in enumerate(pairs):
        high, low = sorted(pair, key=kv.get, reverse=True)
        if kv[high] == kv[low]:
            parts.append(line(f"L{k}", high, low, in_service=rng.random() < 0.9))
        else:
            group = rng.choice(["YNyn0", "Dd0", "Dzn0", "Yy0"])
            parts.append(ck.Transformer(f"T{k}", high, low, mva=10, x_percent=8, vector_group=group))
    if len(lines := [part.name for part in parts if isinstance(part, ck.Line)]) > 1:
        parts.append(ck.Mutual(*rng.sample(lines, 2), z0_pu=0.1j))
    parts.append(ck.Utility("Grid", rng.choice(names), sc_mva=1000))
    for k in range(len(kv) // 5):
        parts.append(ck.Generator(f"G{k}", rng.choice(names), mva=10, x_subtransient=0.2, neutral_ohm=k))
        parts.append(ck.Motor(f"M{k}", rng.choice(names), mva=1, x_subtransient=0.2, count=k + 1))
        parts.append(ck.Load(f"Load {k}", rng.choice(names), mw=1))
    return ck.Network(parts)


def with_rarer_equipment(seed):
    rng, net = random.Random(seed), random_network(seed, 4 + seed)
    net = net.add(ck.Bus("Mid", 13.8), ck.Bus("Low", 4.16))
    high = sorted(rng.sample(list(net.kv)[:-2], 3), key=net.kv.get, reverse=True)
    tests = {"mva": 50, "x_hm_percent": 8, "x_hl_percent": 20, "x_ml_percent": 10}
    return net.add(
        ck.ThreeWindingTransformer(
            "Bank", high[0], "Mid", "Low", **tests, hv_neutral_ohm=5, mv_neutral_ohm=1
        ),
        ck.ThreeWindingTransformer("Tie", *high, **tests, vector_group="YNyn0yn0", lv_neutral_ohm=2),
        ck.GroundingTransformer("Zigzag", "Low", z0_ohm=3j, neutral_ohm=seed % 2),
        ck.Equivalent("Beyond", high[1], z1_pu=0.2j),
        ck.Equivalent("Earth", high[2], z1_pu="open", z0_pu=0.3j),
        ck.Bus("End", 13.8),
        ck.Equivalent("Link", "Mid", "End", z1_pu=0.1j, z0_pu="open"),
    )


def annotated(net):
    return one_line(
        net,
        faults=net.kv,
        bus_notes=dict.fromkeys(net.kv, "0.4213 pu"),
        currents={
            (name, bus): Current("12.34 kA", 1)
            for name, item in net.equipment.items()
            for bus in item.terminals
        },
    )


def circles(picture):
    found = ([float(node.get(key)) for key in ("cx", "cy", "r")] for node in read.shapes(picture, "circle"))
    return [(x - r, y - r, x + r, y + r) for x, y, r in found]


def assert_legible(picture):
    assert read.colliding_labels(picture) == []
    ink = read.strokes(picture, "polyline") + read.strokes(picture, "polygon") + circles(picture)
    for text, box in read.text_boxes(picture):
        assert text in ("G", "M") or not any(read.overlap(box, other) for other in ink), text


def traced_terminals(picture):
    """The names of the busbars that each unbroken wire ends on. Fails if a wire runs over a busbar."""
    drawn = {width: [] for width in (None, "1.1", "1.5", "4", "8")}
    for node in read.shapes(picture, "polyline"):
        drawn[node.get("stroke-width")] += read.segments(node)
    names = [node.text for node in read.shapes(picture, "text") if node.get("font-weight") == "bold"]
    bars = dict(zip(names, drawn["4"], strict=True))
    upright = [wire for wire in drawn["1.5"] if wire[0] == wire[2]]
    assert not any(read.overlap(wire, bar) for wire in upright for bar in bars.values())
    runs = {wire: [wire] for wire in upright}
    for left, y, right, _ in (wire for wire in drawn["1.5"] if wire not in upright):
        first, *others = (wire for wire in upright if y in wire[1::2] and left <= wire[0] <= right)
        for other in others:
            runs[first] += runs.pop(other)
    ends = (
        sorted(bus for bus, bar in bars.items() for w in run if bar[1] in w[1::2] and bar[0] < w[0] < bar[2])
        for run in runs.values()
    )
    return sorted(filter(None, ends))


@pytest.mark.parametrize(
    "net", [*map(ck.load, CASES), *map(random_network, range(20)), *map(with_rarer_equipment, range(12))]
)
def test_the_diagram_is_legible_and_wired_as_the_network_is(net):
    picture = one_line(net)
    assert all(read.texts(picture).count(name) == 1 for name in [*net.kv, *net.equipment] if name != "G")
    assert traced_terminals(picture) == sorted(sorted(item.terminals) for item in net.equipment.values())
    assert_legible(picture)
    assert_legible(annotated(net))


@pytest.mark.parametrize("case", CASES)
def test_bundled_cases_fit_a_page(case):
    width, height = read.size(one_line(ck.load(case)))
    assert width <= 900
    assert height <= (450 if case in ("two_machine", "five_bus") else 600)


def test_faults_highlights_and_notes_are_drawn_and_described():
    picture = one_line(
        ck.load("two_machine"),
        faults=["3"],
        highlight=["L23", "2"],
        bus_notes={"4": "0.42 pu"},
        currents={("L34", "4"): Current("1.23 kA")},
    )
    assert [node.get("fill") for node in read.shapes(picture, "polygon")] == [VERMILION]
    assert [read.text_node(picture, name).get("fill") for name in ("L23", "2", "L24")] == [BLUE, BLUE, INK]
    for words in ("5 buses", "Fault at bus '3'", "Bus 4: 0.42 pu", "L34 at bus 4: 1.23 kA"):
        assert words in picture.alt


@pytest.mark.parametrize("case", CASES)
def test_marks_on_lines_move_nothing_and_cover_no_label(case):
    net = ck.load(case)
    plain = read.text_boxes(one_line(net))
    for fault in (lambda name: ck.OpenConductor(name, "bc"), lambda name: ck.SeriesFault(name, (1, 0, 0))):
        picture = one_line(net, faults=[fault(item.name) for item in net.lines])
        assert [box for box in read.text_boxes(picture) if box[0] != "bc"] == plain
        assert_legible(picture)


def test_a_fault_along_a_line_is_at_its_fraction_from_the_from_bus():
    buses = [ck.Bus("A", 23), ck.Bus("B", 23), ck.Utility("Grid", "A", sc_mva=100)]
    for ends, share in ((("A", "B"), 0.25), (("B", "A"), 0.75)):
        picture = one_line(ck.Network([*buses, line("L", *ends)]), faults=[ck.LineFault("L", 0.25)])
        top, bottom = (
            read.points(n)[0][1] for n in read.shapes(picture, "polyline") if n.get("stroke-width") == "4"
        )
        tip = read.points(read.shapes(picture, "polygon")[-1])[0]
        assert tip[1] == pytest.approx(top + share * (bottom - top), abs=0.05)
        assert "25% of L" in picture.alt


def test_a_shunt_fault_is_drawn_as_its_bus_is():
    net = ck.load("two_machine")
    assert one_line(net, faults=[ck.ShuntFault(3, "ag")]) == one_line(net, faults=["3"])


def test_an_outage_is_dashed_and_greys_the_dead_buses_but_moves_nothing():
    net = ck.load("double_circuit")
    before, after = one_line(net), one_line(net.change("Spur", in_service=False))
    assert read.text_boxes(before) == read.text_boxes(after)
    assert [read.text_node(after, bus).get("fill") == INK for bus in ("South", "East")] == [True, False]
    assert after.data.count(b"dasharray") == before.data.count(b"dasharray") + 1


def test_sources_at_the_end_of_a_spur_stand_on_top():
    net = ck.load("double_circuit").add(ck.Generator("Second", "Plant", mva=60, x_subtransient=0.2))
    plant, north = (read.text_node(one_line(net), bus).get("y") for bus in ("Plant", "North"))
    assert plant == north


def test_coupling_is_marked_wherever_the_lines_run():
    net = ck.load("double_circuit")
    assert "mutual" in read.texts(one_line(net))
    assert "coupled to Spur" in read.texts(one_line(net.add(ck.Mutual("Circuit 1", "Spur", z0_ohm=1j))))


@pytest.mark.parametrize("name", read.HOSTILE)
def test_names_stay_text(name):
    buses = [ck.Bus(name, 23), ck.Bus("Far", 23), ck.Bus("Alone", 23)]
    picture = annotated(ck.Network([*buses, ck.Utility("Grid", name, sc_mva=100), line(name, name, "Far")]))
    assert read.texts(picture).count(name) == 2
    assert_legible(picture)


@pytest.mark.parametrize(
    "options",
    [
        {"faults": "12"},
        {"faults": [ck.OpenConductor("T1")]},
        {"highlight": ["L99"]},
        {"bus_notes": {"9": "x"}},
        {"currents": {("L23", "4"): Current("x")}},
    ],
)
def test_unknown_names_are_refused(options):
    with pytest.raises(ck.CaseError, match="is no"):
        one_line(ck.load("two_machine"), **options)


def test_the_limit():
    net = random_network(0, MOST_BUSES)
    assert read.colliding_labels(one_line(net)) == []
    with pytest.raises(ck.CaseError, match=f"limit is {MOST_BUSES}"):
        one_line(net.add(ck.Bus("One more", 115)))


def test_the_bytes_do_not_depend_on_the_hash_seed(pytestconfig, monkeypatch):
    monkeypatch.chdir(pytestconfig.rootpath)
    code = f"from {__name__} import *; print([annotated(random_network(seed)).data for seed in range(4)])"
    assert len(read.outputs_under_hash_seeds(code)) == 1
