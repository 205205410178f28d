import re

import pytest

import coursekit as ck
from coursekit.display.numbers import rectangular_text
from coursekit.display.one_line import one_line
from coursekit.display.sequence_diagram import sequence_diagram
from coursekit.display.svg import BLUE
from tests.display import diagram_reading as read
from tests.display.test_one_line import CASES, assert_legible, line, with_rarer_equipment
from tests.random_networks import WINDINGS, random_network

BUSES = [ck.Bus("H", 115), ck.Bus("M", 34.5), ck.Bus("L", 13.8), ck.Utility("Grid", "H", sc_mva=1000)]


def bank(group, x_hl=35, **more):
    tests = {"x_hm_percent": 15, "x_hl_percent": x_hl, "x_ml_percent": 18}
    return ck.Network(
        [*BUSES, ck.ThreeWindingTransformer("T", "H", "M", "L", mva=100, vector_group=group, **tests, **more)]
    )


def pair(group, **more):
    return ck.Network(
        [*BUSES, ck.Transformer("T", "H", "L", mva=25, x_percent=10, vector_group=group, **more)]
    )


def traced_to_reference(picture):
    """The buses from which unbroken wire leads to an earth mark."""
    wires, bars, earths = [], [], []
    for node in read.shapes(picture, "polyline"):
        (box, *more), width = read.segments(node), node.get("stroke-width")
        if width in ("1.5", "4"):
            (wires if width == "1.5" else bars).append(box)
        elif width == "1.1" and not more and box[2] - box[0] == 16:
            earths.append(box)
    names = [node.text for node in read.shapes(picture, "text") if node.get("font-weight") == "bold"]

    def ends_on(a, b):
        return any(b[0] <= x <= b[2] and b[1] <= y <= b[3] for x, y in (a[:2], a[2:]))

    reached, left = earths, wires + bars
    for box in reached:
        joined = [other for other in left if ends_on(box, other) or ends_on(other, box)]
        reached += joined
        left = [other for other in left if other not in joined]
    return {name for name, bar in zip(names, bars, strict=False) if bar in reached}


def grounded(net, sequence):
    return {bus for bus, ok in zip(net.kv, net._sequences[sequence].equations.grounded, strict=False) if ok}


def values(picture):
    text = " ".join(node.text for node in read.shapes(picture, "text") if node.get("fill") == BLUE)
    text = re.sub(r" ([+−]) ", r"\1", text).replace("−", "-")
    return [complex(re.sub(r"j(.*)", r"\1j", value)) for value in text.split()]


@pytest.mark.parametrize("sequence", [0, 1])
@pytest.mark.parametrize(
    "net", [*map(ck.load, CASES), *map(random_network, range(8)), *map(with_rarer_equipment, range(4))]
)
def test_it_is_legible_and_has_the_paths_and_values_of_the_sequence_network(net, sequence):
    picture, circuit = sequence_diagram(net, sequence), net._sequences[sequence]
    assert_legible(picture)
    assert traced_to_reference(picture) == grounded(net, sequence)
    assert read.texts(picture).count("floating") == len(net.kv) - len(grounded(net, sequence))
    known = [element.z for element in circuit.elements if element.name not in circuit.unknown]
    assert sum(values(picture)) == pytest.approx(sum(known), rel=5e-4)  # four figures


@pytest.mark.parametrize("hv", WINDINGS)
@pytest.mark.parametrize("lv", WINDINGS)
def test_every_pair_of_windings(hv, lv):
    solid = pair(f"{hv}{lv}{int(hv.startswith('Y') != lv.startswith('Y'))}")
    for net in (solid, solid.change("Grid", sc_mva_lg=0)):
        assert traced_to_reference(sequence_diagram(net, 0)) == grounded(net, 0)


@pytest.mark.parametrize("group", ["YNyn0d1", "Yyn0d1", "YNd1d1", "Dyn1yn1", "Yy0d1", "YNy0y0"])
@pytest.mark.parametrize("x_hl", [35, 33, 3], ids=["negative", "no medium leg", "no high leg"])
def test_star_legs(group, x_hl):
    net = bank(group, x_hl)
    for sequence in (0, 1):
        assert traced_to_reference(sequence_diagram(net, sequence)) == grounded(net, sequence)


def test_three_times_the_neutral_has_a_box_of_its_own():
    picture = ck.draw(pair("Dyn1", lv_neutral_ohm=1.9044), sequence=0)
    assert "3Zn" in read.texts(picture)
    assert sorted(values(picture), key=abs) == [0.1j, 0.4j, 3]
    assert "3Zn" not in read.texts(ck.draw(pair("Dyn1", lv_neutral_ohm=1.9044), sequence=2))


def test_a_neutral_that_is_the_whole_impedance():
    zigzag = ck.GroundingTransformer("Z", "L", z0_ohm=0, neutral_ohm=1.9044)
    for net in (pair("Dd0").add(zigzag), bank("YNyn0d1", 33, mv_neutral_ohm=5)):
        picture = sequence_diagram(net, 0)
        assert "with any 3Zn" in read.texts(picture)
        assert sum(values(picture)) == pytest.approx(sum(e.z for e in net.sequence(0)), rel=5e-4)


def test_only_the_positive_sequence_has_sources():
    net = ck.load("industrial_plant")
    counts = [
        [c.get("r") for c in read.shapes(sequence_diagram(net, s), "circle")].count("10") for s in range(3)
    ]
    assert counts == [0, len(net.utilities + net.generators + net.motors), 0]


def test_coupling_missing_data_and_outages_are_named():
    net = ck.load("double_circuit")
    mutual = rectangular_text(net.sequence(0).couplings[0].z)
    assert {"mutual to Circuit 1", "mutual to Circuit 2", mutual} <= {*read.texts(sequence_diagram(net, 0))}
    assert mutual not in read.texts(sequence_diagram(net, 1))
    lacking = net.add(ck.Bus("Far", 115), ck.Line("New", "East", "Far", z1_pu=0.1j))
    assert ["unknown" in read.texts(sequence_diagram(lacking, s)) for s in (0, 1)] == [True, False]
    assert "out of service" in read.texts(sequence_diagram(net.change("Spur", in_service=False), 1))


@pytest.mark.parametrize("case", CASES)
def test_bundled_cases_fit_a_page_and_keep_their_rows(case):
    net = ck.load(case)

    def order(picture):
        nodes = [n for n in read.shapes(picture, "text") if n.get("font-weight") and n.text in net.kv]
        return [n.text for n in sorted(nodes, key=lambda n: (float(n.get("y")), float(n.get("x"))))]

    for picture in (sequence_diagram(net, sequence) for sequence in range(3)):
        assert read.size(picture)[0] <= 1000
        assert order(picture) == order(one_line(net))


@pytest.mark.parametrize("name", read.HOSTILE)
def test_names_stay_text(name):
    net = ck.Network(
        [ck.Bus(name, 23), ck.Bus("Far", 23), ck.Utility("U", name, sc_mva=100), line(name, name, "Far")]
    )
    assert read.texts(sequence_diagram(net, 0)).count(name) == 2


def test_several_sequences_stand_side_by_side():
    each = [ck.draw(pair("Dyn1"), sequence=s) for s in (1, 2, 0)]
    row = ck.draw(pair("Dyn1"), sequence=(1, 2, 0))
    widths, heights = zip(*map(read.size, each), strict=True)
    assert read.size(row)[0] > sum(widths) and read.size(row)[1] == max(heights)
    assert all(picture.data in row.data and picture.alt in row.alt for picture in each)


@pytest.mark.parametrize("sequence", [3, "zero", True, (), (1, 3)])
def test_other_sequences_are_refused(sequence):
    with pytest.raises(ck.CaseError, match="no sequence"):
        ck.draw(pair("Dyn1"), sequence=sequence)


def test_the_bytes_do_not_depend_on_the_hash_seed(pytestconfig, monkeypatch):
    monkeypatch.chdir(pytestconfig.rootpath)
    code = f"from {__name__} import *; print(sequence_diagram(with_rarer_equipment(5), 0).data)"
    assert len(read.outputs_under_hash_seeds(code)) == 1
