"""The oriented graph of an element list, laid out automatically."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from coursekit.display.diagram_checks import known_names, require_drawable
from coursekit.display.graph_layout import (
    LABEL_TYPE,
    LEADING,
    NODE_RADIUS,
    NODE_TYPE,
    Graph,
    Link,
    half_width,
)
from coursekit.display.graph_routes import Label, Routes, route
from coursekit.display.layers import depths, neighbours_of
from coursekit.display.numbers import rectangular_text
from coursekit.display.svg import GREY, INK, ORANGE, PAPER, PURPLE, VERMILION, Canvas, Picture, Point
from coursekit.errors import CaseError, listing
from coursekit.matrices.elements import Element, ElementList

_ABSENT, _ABSENT_LINE = "#767676", "#bdbdbd"  # type needs more contrast than a line does
_SHADE = "#fbe6c2"
_LONGEST_LINE = 13
_ANCHORS: dict[int, Literal["start", "middle", "end"]] = {1: "start", 0: "middle", -1: "end"}


def element_graph(
    elements: ElementList,
    *,
    present: Iterable[str] | None = None,
    highlight: Iterable[str] = (),
    values: bool = True,
    dashed: Iterable[str] = (),
    colours: Mapping[str, str] | None = None,
    shaded: Iterable[str] = (),
) -> Picture:
    """Buses as nodes above the reference, and each element as an arrow from its from bus to its to bus.

    Elements not in `present` are faint, and those in `highlight` thick and vermilion. The `shaded` buses lie
    on one patch. No option moves anything, so a series of pictures shows a network growing in place.
    """
    if not isinstance(elements, ElementList):
        raise CaseError(f"{elements!r} is not an element list. Use ck.ElementList([...]) or net.sequence(1).")
    require_drawable(len(elements.buses))
    names = elements.by_name
    shown = list(names) if present is None else known_names(present, names, "element")
    marked, broken = known_names(highlight, names, "element"), known_names(dashed, names, "element")
    inks = dict.fromkeys(names, _ABSENT) | dict.fromkeys(shown, INK)
    inks |= {name: ink for key, ink in (colours or {}).items() if (name := elements[key].name) in shown}
    inks |= dict.fromkeys(marked, VERMILION)

    graph = _graph(elements)
    routes = route(graph)
    canvas, patch = Canvas(), known_names(shaded, elements.buses, "bus")
    _draw_patch(canvas, graph, routes, patch)
    for tie in graph.couplings:
        ink = _ABSENT if _ABSENT in (inks[tie.start], inks[tie.end]) else PURPLE
        curve = routes.curves[tie]
        canvas.curve(
            *map(_point, curve),
            stroke=_line_ink(ink),
            stroke_dasharray="0.1 4.5",
            stroke_linecap="round",
            stroke_width=2,
        )
        for end in (curve.start, curve.end):
            canvas.circle(_point(end), 3, fill=_line_ink(ink), stroke="none")
        if values:
            _draw_label(canvas, routes.labels[tie], tie.width, [(line, ink, False) for line in tie.lines])
    for link in sorted(graph.elements, key=lambda link: inks[link.name] != _ABSENT):  # faint ones underneath
        _draw_element(canvas, routes, link, inks[link.name], link.name in marked, link.name in broken, values)
    _draw_reference(canvas, routes, elements.reference)
    touched = {bus for link in graph.elements if inks[link.name] != _ABSENT for bus in (link.start, link.end)}
    for bus, at in routes.nodes.items():
        _draw_node(canvas, at, bus, INK if present is None or bus in touched else _ABSENT, bus in patch)
    side = f" Shaded, on one side of the cut: bus {listing(patch)}." if patch else ""
    return canvas.picture(_description(graph, shown, marked, values) + side)


def cut_off(elements: ElementList, cut: Iterable[str]) -> list[str]:
    """The buses that have no path to the reference once these elements are cut."""
    gone = set(cut)
    links = ((e.from_bus, e.to_bus) for e in elements if e.name not in gone)
    reached = depths(neighbours_of([elements.reference, *elements.buses], links), [elements.reference])
    return [bus for bus in elements.buses if bus not in reached]


def _graph(elements: ElementList) -> Graph:
    links = (Link(e.name, e.from_bus, e.to_bus, (e.name, *_value_lines(e))) for e in elements.elements)
    ties = (Link("", first, second, (_value_text(z),)) for first, second, z in elements.couplings)
    buses = tuple(bus for bus in elements.buses if bus != elements.reference)
    return Graph(buses, elements.reference, tuple(links), tuple(ties))


def _value_lines(element: Element) -> list[str]:
    text = _value_text(element.z)
    lines = re.split(r" (?=[+−] )", text, maxsplit=1) if len(text) > _LONGEST_LINE else [text]
    ratio = _value_text(element.ratio)
    return lines if ratio == "1" else [*lines, f"{ratio}:1"]


def _value_text(value: Any) -> str:
    if isinstance(value, int | float | complex):
        return rectangular_text(value)
    if not hasattr(value, "free_symbols"):
        return str(value).replace("-", "−")
    from sympy import sstr

    text: str = sstr(value.xreplace({x: x.evalf(4) for x in value.atoms() if x.is_Float}), full_prec=False)
    text = re.sub(r"(?<![\w.*/)])([\d.]+)\*I\b", r"j\1", text)
    return re.sub(r"\bI\b\*?", "j", text).replace("**", "^").replace("*", "·").replace("-", "−")


def _draw_patch(canvas: Canvas, graph: Graph, routes: Routes, buses: list[str]) -> None:
    """Broad strokes over the buses and the elements between them: first the rim, and then the inside."""
    for ink, rim in ((ORANGE, 3), (_SHADE, 0)):
        brush: dict[str, Any] = {"stroke": ink, "stroke_linecap": "round"}
        for link in graph.elements:
            if link.start in buses and link.end in buses:
                canvas.curve(*map(_point, routes.curves[link]), stroke_width=20 + rim, **brush)
        for bus in buses:
            at, stretch = routes.nodes[bus], half_width(bus) - NODE_RADIUS
            canvas.line(
                _point(at - stretch), _point(at + stretch), stroke_width=2 * NODE_RADIUS + 20 + rim, **brush
            )


def _line_ink(ink: str) -> str:
    return _ABSENT_LINE if ink == _ABSENT else ink


def _draw_element(
    canvas: Canvas, routes: Routes, link: Link, ink: str, thick: bool, dashed: bool, values: bool
) -> None:
    curve, t = routes.curves[link], routes.arrows[link]
    dashes: dict[str, Any] = {"stroke_dasharray": "6 4"} if dashed else {}
    canvas.curve(*map(_point, curve), stroke=_line_ink(ink), stroke_width=3.2 if thick else 1.6, **dashes)
    size = 14 if thick else 11
    tip = curve.at(t) + curve.heading(t) * size / 2
    canvas.arrowhead(_point(tip), _point(curve.heading(t)), size, _line_ink(ink))
    rest = [(line, GREY if ink == INK else ink, False) for line in link.lines[1:] if values]
    _draw_label(canvas, routes.labels[link], link.width, [(link.name, ink, True), *rest])


def _draw_label(canvas: Canvas, label: Label, width: float, lines: list[tuple[str, str, bool]]) -> None:
    x, top = label.centre.real - label.side * width / 2, label.centre.imag - LEADING * (len(lines) - 1) / 2
    for k, (text, ink, bold) in enumerate(lines):
        weight = "bold" if bold else "normal"
        symbol = None if bold else re.fullmatch(r"([^_]*[A-Za-z])_(\w+)", text)
        main, subscript = (symbol[1], symbol[2].replace("_", "")) if symbol else (text, "")
        canvas.text(
            (x, top + k * LEADING), main, LABEL_TYPE, _ANCHORS[label.side], ink, subscript, font_weight=weight
        )


def _draw_reference(canvas: Canvas, routes: Routes, name: str) -> None:
    xs = [z.real for z in (*routes.nodes.values(), *(curve.control for curve in routes.curves.values()))] or [
        0
    ]
    left, right = min(xs) - 30, max(xs) + 30
    canvas.line((left, 0), (right, 0), stroke_width=3.5)
    canvas.text(((left + right) / 2, 14), f"{name} (reference)", LABEL_TYPE, "middle")


def _draw_node(canvas: Canvas, at: complex, name: str, ink: str, shaded: bool) -> None:
    fill = _SHADE if shaded else PAPER
    canvas.pill(_point(at), half_width(name), NODE_RADIUS, fill=fill, stroke=_line_ink(ink), stroke_width=1.6)
    canvas.text(_point(at), name, NODE_TYPE, "middle", ink, font_weight="bold")


def _point(z: complex) -> Point:
    return z.real, z.imag


def _description(graph: Graph, shown: list[str], marked: list[str], values: bool) -> str:
    sentences = [f"Oriented graph with bus {graph.reference} as the reference"]
    for link in graph.elements:
        if link.name in shown or link.name in marked:
            value = f", {' '.join(link.lines[1:])}" if values else ""
            remark = ", highlighted" if link.name in marked else ""
            sentences.append(f"Element {link.name} from {link.start} to {link.end}{value}{remark}")
    for tie in graph.couplings:
        if tie.start in shown and tie.end in shown:
            sentences.append(f"Elements {tie.start} and {tie.end} are coupled")
    return ". ".join(sentences) + "."
