"""Steps, matrices, phasors and results as HTML, with their formulas left to MathJax.

Styles are inline and colours translucent, so that a page reads the same untrusted and in a dark theme.
"""

from functools import singledispatch
from typing import Any

import numpy as np

from coursekit.basics.phasors import Phasors
from coursekit.display.abridged import abridged_work
from coursekit.display.draw import draw
from coursekit.display.matrix_table import matrix_html
from coursekit.display.phasor_diagram import phasor_diagram
from coursekit.display.svg import Picture
from coursekit.display.templates import escape, fill_latex, maths, prose_html, value_html
from coursekit.display.values import value_latex, value_text
from coursekit.errors import CaseError
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.steps import Derivation, Equation, Explained, Polar, Step, Table, Text
from coursekit.studies.faults import Series
from coursekit.studies.power_flow import PowerFlow
from coursekit.studies.result import FaultResult
from coursekit.studies.worked.flow import result_step

BESIDE = "display:inline-block;vertical-align:middle;max-width:100%;margin:.2em 1.5em .5em 0"

_LONGEST_WORKING = 260  # characters of LaTeX
_MOST_TABLE_ROWS = 60


def page(body: str) -> str:
    """The classes give a widget the notebook's own look, and ask Sphinx's MathJax to look inside."""
    classes = "jp-RenderedHTMLCommon tex2jax_process mathjax_process"
    return f'<div class="{classes}" style="line-height:1.5;padding-right:0">{body}</div>'


@singledispatch
def to_html(thing: Any) -> str:
    """Anything without a form of its own is a drawing."""
    try:
        return to_html(draw(thing))
    except CaseError as too_large:
        return f"<p>{escape(repr(thing))}<br>{escape(str(too_large))}</p>"


@to_html.register
def _(picture: Picture) -> str:
    return f'<div style="{BESIDE}">{picture._html()}</div>'


@to_html.register
def _(text: Text) -> str:
    return f'<p style="margin:.4em 0;max-width:58em">{prose_html(text.template, text.values)}</p>'


@to_html.register
def _(equation: Equation) -> str:
    symbol, formula, working = (
        fill_latex(part, equation.values) for part in (equation.symbol, equation.formula, equation.working)
    )
    result = "" if equation.result is None else value_latex(equation.result)
    if len(working) > _LONGEST_WORKING and any(hasattr(v, "free_symbols") for v in equation.values.values()):
        working = ""
    sides = [side for side in dict.fromkeys([formula, working, result]) if side]
    # One piece for each side, so that a long line breaks at an equals sign.
    pieces = [maths(rf"\displaystyle {side}") for side in (symbol, *(f"{{}}= {side}" for side in sides))]
    pieces[-1] += f" {escape(equation.unit)}".rstrip()
    line = "".join(f'<span style="display:inline-block;padding:.1em 0">{piece}</span>' for piece in pieces)
    return f'<div style="margin:.1em 0 .1em 1.5em;padding:.15em 0;overflow:auto hidden">{line}</div>'


@to_html.register
def _(table: Table) -> str:
    def cell(value: Any) -> str:
        inner = prose_html(value.template, value.values) if isinstance(value, Text) else value_html(value)
        return (
            f'<td style="text-align:left">{inner}</td>'
            if isinstance(value, str | Text)
            else f"<td>{inner}</td>"
        )

    sides = [
        "left" if isinstance(value, str | Text) else "right" for value in (table.rows or [table.headings])[0]
    ]
    head = "".join(
        f'<th style="text-align:{side}">{prose_html(heading, {})}</th>'
        for heading, side in zip(table.headings, sides, strict=True)
    )
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.rows[:_MOST_TABLE_ROWS])
    if (more := len(table.rows) - _MOST_TABLE_ROWS) > 0:
        body += f'<tr><td colspan="{len(sides)}">and {more} more rows</td></tr>'
    inner = (
        f'<table style="margin:0;font-size:13px"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    )
    return f'<div style="{BESIDE};overflow-x:auto">{inner}</div>'


to_html.register(LabelledMatrix, matrix_html)


@to_html.register
def _(phasors: Phasors) -> str:
    if phasors.shape != (3,):
        return f"<pre>{escape(repr(phasors))}</pre>"
    if phasors.dtype == object:
        column = np.array(phasors).reshape(3, 1)
        return matrix_html(LabelledMatrix("", column, tuple(phasors.labels), ("",)))
    return f'<div style="display:inline-block">{to_html(phasor_diagram(phasors))}{to_html(phasor_table(phasors))}</div>'


@to_html.register
def _(sets: tuple) -> str:  # type: ignore[type-arg]
    """Sets of phasors that a step wants seen side by side."""
    return f"<div>{to_html(phasor_diagram(*sets))}</div>"


def phasor_table(phasors: Phasors) -> Table:
    unit = f", {phasors.unit}" if phasors.unit else ""
    names = (Text(f"${phasors.symbol}_{{{label}}}$") if phasors.symbol else label for label in phasors.labels)
    rows = tuple((name, Polar(value), complex(value)) for name, value in zip(names, phasors, strict=True))
    return Table(("", f"Polar{unit}", f"Rectangular{unit}"), rows)


@to_html.register(Step)
def _step(step: Step, number: int | None = None) -> str:
    title = escape(step.title if number is None else f"{number}. {step.title}")
    work = "".join(map(_work, abridged_work(step)))
    return (
        '<div style="border-left:3px solid rgba(0,114,178,.55);padding-left:.9em;margin:.5em 0 1.1em">'
        f'<div style="font-weight:bold">{title}</div>{to_html(step.why)}{work}</div>'
    )


def _work(item: Any) -> str:
    if isinstance(item, Derivation):  # a calculation within a calculation stays folded until it is wanted
        summary = f"{escape(item.title)}, in {len(item)} step{'s' * (len(item) != 1)}"
        return f'<details style="margin:.4em 0"><summary style="cursor:pointer">{summary}</summary>{_steps(item)}</details>'
    return to_html(item)


def _steps(derivation: Derivation) -> str:
    return "".join(_step(step, number) for number, step in enumerate(derivation, derivation.first_number))


@to_html.register
def _(derivation: Derivation) -> str:
    return (
        f'<div style="font-weight:bold;font-size:1.1em">{escape(derivation.title)}</div>{_steps(derivation)}'
    )


@to_html.register(Explained)
def _(worked: Any) -> str:
    return "".join(map(to_html, worked.steps))


@to_html.register
def _(flow: PowerFlow) -> str:
    return to_html(result_step(flow))


@to_html.register
def _(result: FaultResult) -> str:
    parts = []
    for index, fault in enumerate(result.faults):
        currents, voltages = result.fault_current_ka(index), result.fault_voltage_pu(index)
        rows = zip(currents.labels, map(Polar, currents), map(Polar, voltages), strict=True)
        kv = value_text(result.network.kv[result._port(index).bus])
        headings = (
            ("Line current, kA", "Across the gap, pu")
            if isinstance(fault, Series)
            else ("Fault current, kA", "Voltage, pu")
        )
        parts += [
            f'<div style="font-weight:bold">{escape(f"{fault}, {kv} kV")}</div>',
            to_html(Table(("Phase", *headings), tuple(rows))),
            to_html(phasor_diagram(currents, voltages)),
        ]
    if not parts and result._circuit.flow:
        return to_html(result._circuit.flow)
    return "".join(parts) or "<p>No fault: every live bus is at 1 pu, and no current flows.</p>"
