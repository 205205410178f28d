"""Prose, steps and tables as rows of cells, with every number left a number."""

import cmath
import math
from collections.abc import Iterator
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from coursekit.basics.phasors import Phasors
from coursekit.display.plain import to_plain
from coursekit.display.report.blocks import Alert, Column, Listing, Points
from coursekit.display.report.page import cell_text
from coursekit.display.svg import Picture
from coursekit.display.templates import prose_plain
from coursekit.display.values import is_exact, value_text
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.steps import Derivation, Equation, Polar, Step, Table, Text
from coursekit.studies.result import FaultResult

Cell = str | float | None


class Row(NamedTuple):
    style: Literal["title", "heading", "prose", "header", "cells", "equation"]
    cells: list[Cell]
    decimals: tuple[int | None, ...] = ()


def rows_of(block: Any) -> Iterator[Row]:
    match block:
        case str():
            yield Row("prose", [block])
        case Alert():
            yield Row("heading", [block.text])
        case Text():
            yield Row("prose", [prose_plain(block.template, block.values)])
        case Points():
            yield from _titled(block.title)
            yield from (Row("prose", [sentence]) for sentence in block.sentences)
        case Listing():
            yield from _titled(block.title)
            yield from table_rows(block.columns)
            yield Row("cells", [])
        case Derivation():
            yield from _titled(block.title)
            for number, step in enumerate(block, block.first_number):
                yield from _step(step, f"{number}. ")
        case Step():
            yield from _step(block, "")
        case Equation():
            yield _equation(block)
        case Table():
            labels = (prose_plain(heading, {}) for heading in block.headings)
            yield from table_rows(
                [Column(h, "", [row[k] for row in block.rows]) for k, h in enumerate(labels)]
            )
        case LabelledMatrix():
            yield Row("prose", [to_plain(block).partition("\n")[0].partition("=")[0].strip()])
            columns = [Column(name, "", [*v]) for name, v in zip(block.columns, block.values.T, strict=True)]
            yield from table_rows([Column("", "", [*block.rows]), *columns])
        case Phasors() if block.shape == (3,) and block.dtype != object:
            names = Column("", "", [f"{block.symbol}{label}" for label in block.labels])
            yield from table_rows([names, Column("Value", block.unit, [*map(Polar, block)])])
        case FaultResult():
            for index, fault in enumerate(block.faults):
                yield from _titled(str(fault))
                yield from rows_of(block.fault_current_ka(index))
                yield from rows_of(block.fault_voltage_pu(index))
        case Picture():
            yield Row("prose", [f"The HTML report has a picture here: {block.alt}"])
        case _ if isinstance(getattr(block, "steps", None), Derivation):
            yield from rows_of(block.steps)
        case _:
            text = to_plain(block) or "The HTML report has a drawing here."
            yield from (Row("prose", [line]) for line in text.splitlines())


def table_rows(columns: list[Column]) -> Iterator[Row]:
    parts = [part for column in columns for part in _real_columns(column)]
    yield Row("header", [f"{part.label} ({part.unit})" if part.unit else part.label for part in parts])
    decimals = tuple(part.decimals for part in parts)
    for values in zip(*(part.values for part in parts), strict=True):
        yield Row("cells", [*map(_cell, values)], decimals)


def _titled(title: str) -> Iterator[Row]:
    if title:
        yield from (Row("cells", []), Row("heading", [title]))


def _step(step: Step, number: str) -> Iterator[Row]:
    yield from _titled(number + step.title)
    for item in (step.why, *step.work):
        if isinstance(item, Derivation):
            yield Row("prose", [f"{item.title}: the HTML report has these steps."])
        else:
            yield from rows_of(item)


def _equation(equation: Equation) -> Row:
    """The line of work, and then its result again in cells that a formula can use."""
    result, line = equation.result, to_plain(equation).strip()
    if isinstance(result, Polar):
        size, angle = _polar(result)
        return Row("equation", [line, _cell(size), f"{equation.unit} ∠".strip(), _cell(angle), "°"])
    if isinstance(result, complex):
        return Row("equation", [line, _cell(result.real), "+ j", _cell(result.imag), equation.unit])
    return Row("equation", [line, _cell(result), equation.unit] if isinstance(result, Real) else [line])


def _polar(phasor: Polar) -> tuple[float, float]:
    size, angle = cmath.polar(complex(phasor.value))
    return size, round(math.degrees(angle), 7) + 0 if size else 0


def _real_columns(column: Column) -> list[Column]:
    """A cell cannot hold a complex number, so such a column becomes two."""
    label, unit, values = column.label, column.unit, column.values
    if any(isinstance(value, Polar) for value in values):
        pairs = [_polar(value) if isinstance(value, Polar) else (value, None) for value in values]
        sizes, angles = map(list, zip(*pairs, strict=True))
        return [Column(label, unit, sizes, 4), Column("Angle", "°", angles, 1)]
    if any(isinstance(value, complex) for value in values):
        return [
            Column(f"{label}, {name}", unit, [getattr(value, part, value) for value in values])
            for name, part in (("real", "real"), ("imaginary", "imag"))
        ]
    return [column]


def _cell(value: Any) -> Cell:
    if isinstance(value, Text):
        return prose_plain(value.template, value.values)
    if isinstance(value, Real) and not isinstance(value, bool | np.bool_) and math.isfinite(value):
        return float(value)
    text = value_text(value) if is_exact(value) else cell_text(value)
    return None if text == "–" else text
