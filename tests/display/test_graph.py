import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy

import coursekit as ck
from coursekit.display.diagram_checks import MOST_BUSES
from coursekit.display.graph import element_graph
from coursekit.display.svg import GREEN, INK, PAPER, VERMILION
from coursekit.matrices.elements import Element
from tests.display import diagram_reading as read

MAIN = ck.ElementList(
    [(0, 1, 0.6j), (0, 2, 0.5j), (2, 3, 0.5j), (0, 1, 0.4j), (1, 3, 0.2j)], [(1, 2, 0.1j), (1, 4, 0.2j)]
)
COMPLETE = [ck.load(case) for case in ("two_machine", "double_circuit", "fourteen_bus", "industrial_plant")]
SEQUENCES = [net.sequence(k) for net in COMPLETE for k in (0, 1)]
SEQUENCES += [ck.load(case).sequence(1) for case in ("five_bus", "ieee13_industrial")]
K4 = ck.ElementList([(a, b, 1j) for a, b in combinations(range(4), 2)])


def ladder(rungs):
    return ck.ElementList(
        [(0, k, 1j) for k in range(1, rungs + 1)] + [(k, k + 1, 2j) for k in range(1, rungs)]
    )


def random_list(seed):
    rng = random.Random(seed)
    buses = rng.randint(2, 15)
    pairs = [(rng.randrange(k), k) for k in range(1, buses + 1)]
    pairs += [rng.sample(range(buses + 1), 2) for _ in range(buses // 2)]
    rows = {f"e{k}": (a, b, rng.randint(1, 99) * 0.01j) for k, (a, b) in enumerate(pairs)}
    return ck.ElementList(rows, [(*rng.sample(list(rows), 2), 0.05j)][: seed % 2])


def node_boxes(picture, elements):
    found = (
        [float(n.get(key)) for key in ("x", "y", "width", "height")] for n in read.shapes(picture, "rect")
    )
    names = [text for text, _ in read.text_boxes(picture)[-len(elements.buses) :]]
    return {name: (x, y, x + w, y + h) for name, (x, y, w, h) in zip(names, found, strict=True)}


def assert_legible(elements):
    picture = element_graph(elements)
    nodes = node_boxes(picture, elements)
    assert sorted(nodes) == sorted(elements.buses)
    assert read.colliding_labels(picture) == []
    ink = [*read.strokes(picture, "path"), *read.strokes(picture, "polygon"), *nodes.values()]
    for text, box in read.text_boxes(picture)[: -len(nodes)]:
        assert not any(read.overlap(box, other) for other in ink), text
    paths = read.shapes(picture, "path")
    expected = [set()] * len(elements.couplings) + [{e.from_bus, e.to_bus} & set(nodes) for e in elements]
    for path, ends in zip(paths, expected, strict=True):
        pieces = read.segments(path)
        assert {bus for bus, box in nodes.items() if any(read.overlap(box, p) for p in pieces)} == ends
    assert len({frozenset(read.points(path)) for path in paths}) == len(paths)


@pytest.mark.parametrize("elements", [MAIN, K4, ladder(6), *SEQUENCES, *map(random_list, range(20))])
def test_labels_are_clear_and_each_element_touches_only_its_own_buses(elements):
    assert_legible(elements)


def test_every_element_is_named_once():
    elements = random_list(3)
    assert all(read.texts(element_graph(elements)).count(name) == 1 for name in elements.by_name)


def test_the_main_example_is_compact_and_shows_every_value():
    picture = element_graph(MAIN)
    width, height = read.size(picture)
    assert width <= 420
    assert height <= 300
    assert {"j0.6", "j0.5", "j0.4", "j0.2", "j0.1", "0 (reference)"} <= set(read.texts(picture))
    assert not any("j" in text for text in read.texts(element_graph(MAIN, values=False)))


@pytest.mark.parametrize(("row", "upward"), [((0, 1, 1j), True), ((1, 0, 1j), False)])
def test_the_arrow_points_to_the_to_bus(row, upward):
    (arrow,) = read.shapes(element_graph(ck.ElementList([row])), "polygon")
    tip, corner, _ = read.points(arrow)
    assert (tip[1] < corner[1]) == upward


def test_a_network_grows_in_place():
    whole, names = element_graph(MAIN), list(MAIN.by_name)
    for k in range(len(names) + 1):
        partial = element_graph(MAIN, present=names[:k], highlight=names[:k][-1:])
        assert read.size(partial) == read.size(whole)
        assert sorted(read.text_boxes(partial)) == sorted(read.text_boxes(whole))


def test_coupling_leaves_parallel_elements_on_their_sides():
    uncoupled = ck.ElementList([(e.from_bus, e.to_bus, e.z) for e in MAIN])
    for elements in (MAIN, uncoupled):
        paths = read.shapes(element_graph(elements), "path")[len(elements.couplings) :]
        feet = {name: read.points(paths[int(name) - 1])[0][0] for name in "124"}
        assert sorted(feet, key=feet.get) == ["4", "1", "2"]


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_set_is_what_leaves_the_shaded_buses(seed):
    graph = ck.oriented_graph(random_list(seed))
    for cut in graph.cut_sets.values():
        picture = ck.draw(graph, highlight=cut)
        fills = (node.get("fill") for node in read.shapes(picture, "rect"))
        shaded = {
            bus for bus, fill in zip(node_boxes(picture, graph.elements), fills, strict=True) if fill != PAPER
        }
        assert {e.name for e in graph.elements if (e.from_bus in shaded) != (e.to_bus in shaded)} == set(cut)
    assert not any(
        "Shaded" in ck.draw(graph, highlight=loop).alt for loop in graph.loops.values() if len(loop) > 2
    )


def test_styles_reach_the_named_elements():
    elements = ck.ElementList({"a": (0, 1, 1), "b": (1, 2, 1), "c": (0, 2, 1), "d": (2, 3, 1)})
    picture = element_graph(
        elements, present=["a", "b", "c"], highlight=["a"], dashed=["b"], colours={"c": GREEN}
    )
    a, b, c, d, lonely = (read.text_node(picture, name).get("fill") for name in "abcd3")
    assert (a, b, c) == (VERMILION, INK, GREEN)
    assert d == lonely != INK
    assert [path.get("stroke") for path in read.shapes(picture, "path") if path.get("stroke-dasharray")] == [
        INK
    ]
    assert "Element a from 0 to 1, 1, highlighted" in picture.alt
    assert "Element d" not in picture.alt


@pytest.mark.parametrize(
    ("z", "text"),
    [
        (Fraction(1, 2), "1/2"),
        (0.5, "0.5"),
        (3 * sympy.I / 5, "j3/5"),
        (0.25 * sympy.I, "j0.25"),
        (sympy.I * sympy.Symbol("X_I"), "jX"),
    ],
)
def test_values_are_written_as_given(z, text):
    assert text in read.texts(element_graph(ck.ElementList([(0, 1, z)])))


def test_an_off_nominal_ratio_is_shown():
    assert "1.05:1" in read.texts(element_graph(ck.ElementList([Element("T", "1", "2", 0.1j, 1.05)])))


@pytest.mark.parametrize("name", read.HOSTILE)
def test_names_stay_text(name):
    elements = ck.ElementList({name: (0, name, 1j), "b": (name, "Far", 1j)})
    assert read.texts(element_graph(elements)).count(name) == 2
    assert_legible(elements)


def test_a_graph_too_dense_to_be_tidy_still_keeps_its_labels_apart():
    elements = ck.ElementList([(a, b, 1j) for a, b in combinations(range(8), 2)])
    assert read.colliding_labels(element_graph(elements)) == []


def test_an_empty_list_is_just_the_reference():
    assert read.texts(element_graph(ck.ElementList([]))) == ["0 (reference)"]


def test_an_unknown_element_is_refused():
    with pytest.raises(ck.CaseError, match="no element '9'"):
        element_graph(MAIN, present=["9"])


def test_the_limit():
    element_graph(ladder(MOST_BUSES))
    with pytest.raises(ck.CaseError, match=f"limit is {MOST_BUSES}"):
        element_graph(ladder(MOST_BUSES + 1))


def test_the_bytes_do_not_depend_on_the_hash_seed(pytestconfig, monkeypatch):
    monkeypatch.chdir(pytestconfig.rootpath)
    code = f"from {__name__} import *; print([element_graph(random_list(seed)).data for seed in range(4)])"
    assert len(read.outputs_under_hash_seeds(code)) == 1
