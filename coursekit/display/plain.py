"""Steps and matrices as plain text, for `print` and for a terminal."""

import textwrap
from collections.abc import Sequence
from functools import singledispatch
from typing import Any

from coursekit.basics.components import as_phasor
from coursekit.basics.phasors import Phasors
from coursekit.display.abridged import abridged_rows, abridged_work
from coursekit.display.matrix_table import common_j
from coursekit.display.site_plan import describe
from coursekit.display.templates import fill_plain, prose_plain
from coursekit.display.values import value_text
from coursekit.grounding.site import Site
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.steps import Derivation, Equation, Explained, Step, Table, Text


@singledispatch
def to_plain(thing: Any) -> str:
    """A drawing has no plain form."""
    return ""


@to_plain.register
def _(text: Text) -> str:
    return textwrap.fill(prose_plain(text.template, text.values), 100)


@to_plain.register
def _(equation: Equation) -> str:
    sides = [
        fill_plain(part, equation.values) for part in (equation.symbol, equation.formula, equation.working)
    ]
    sides.append("" if equation.result is None else value_text(equation.result))
    return f"  {' = '.join(filter(None, dict.fromkeys(sides)))} {equation.unit}".rstrip()


@to_plain.register
def _(table: Table) -> str:
    def cell(value: Any) -> str:
        return prose_plain(value.template, value.values) if isinstance(value, Text) else value_text(value)

    return _columns(
        [[prose_plain(h, {}) for h in table.headings], *([*map(cell, row)] for row in table.rows)]
    )


@to_plain.register
def _(matrix: LabelledMatrix) -> str:
    factor, values = common_j(matrix.values)
    rows = ([name, *map(value_text, row)] for name, row in zip(matrix.rows, values, strict=True))
    heading = f"{fill_plain(matrix.symbol, {})} = {factor}{' ×' * bool(factor)}".strip().removeprefix("=")
    return f"{heading}\n{_columns([['', *matrix.columns], *rows])}"


@to_plain.register
def _(phasors: Phasors) -> str:
    lines = (
        f"{phasors.symbol}{label} = {value_text(as_phasor(value))} {phasors.unit}".rstrip()
        for label, value in zip(phasors.labels, phasors, strict=True)
    )
    return "  " + ", ".join(lines)


@to_plain.register
def _(step: Step) -> str:
    work = (part for item in abridged_work(step) for part in abridged_rows(item))
    body = "\n".join(filter(None, map(to_plain, (step.why, *work))))
    return f"{step.title}\n{textwrap.indent(body, '   ')}"


@to_plain.register
def _(derivation: Derivation) -> str:
    numbered = (f"{n}. {to_plain(step)}" for n, step in enumerate(derivation, derivation.first_number))
    return "\n\n".join([derivation.title, *numbered])


@to_plain.register
def _(site: Site) -> str:
    return "\n".join(describe(site))


@to_plain.register(Explained)
def _(worked: Any) -> str:
    return to_plain(worked.steps)


def _columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.rjust, row, widths)) for row in rows)
