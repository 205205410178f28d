"""A step of a large network's work, cut to a length that a notebook can show."""

from dataclasses import replace
from typing import Any

from coursekit.matrices.forms import MOST_BUSES
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.steps import Step, Table, Text

_KEPT = 40


def abridged_work(step: Step) -> tuple[Any, ...]:
    """The first lines of very long work, and its last, which has the result."""
    if len(step.work) <= 5 * _KEPT:
        return step.work
    return *step.work[:_KEPT], Text(f"{len(step.work) - _KEPT - 1} more lines are left out."), step.work[-1]


def abridged_rows(item: Any) -> tuple[Any, ...]:
    """The first rows of a very long table or column. HTML has its own way of cutting these short."""
    if not isinstance(item, Table | LabelledMatrix) or len(item.rows) <= MOST_BUSES:
        return (item,)
    more = Text(f"{len(item.rows) - _KEPT} more rows are left out.")
    if isinstance(item, Table):
        return replace(item, rows=item.rows[:_KEPT]), more
    return LabelledMatrix(item.symbol, item.values[:_KEPT], item.rows[:_KEPT], item.columns), more
