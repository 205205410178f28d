"""Cut what is too wide for paper, or too long for a notebook's tables, into pieces that lose nothing."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from coursekit.display.markup import _MOST_TABLE_ROWS
from coursekit.display.matrix_table import common_j
from coursekit.display.values import value_text
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.steps import Derivation, Explained, Step, Table

# In characters, of a table's small type on A4 or Letter.
_LINE, _PADDING, WRAPS_AT = 104, 3, 24
_MATRIX_MARGIN = 24  # its symbol, its brackets and the indent of its step


def column_width(heading: str, texts: list[str]) -> int:
    """A heading wraps between words, and so does a long text."""
    longest = min(max(map(len, texts), default=0), WRAPS_AT)
    return _PADDING + max(
        [longest, *(min(len(word), WRAPS_AT) for word in heading.replace("-", " ").split())]
    )


def column_groups(widths: list[int], keys: int) -> list[list[int]]:
    """Share the columns of a wide table evenly among several that fit, each with the rows' names."""
    room = max(_LINE - sum(widths[:keys]), WRAPS_AT + _PADDING)
    total = sum(widths[keys:])
    even = total / max(math.ceil(total / room), 1)
    groups, used = [list(range(keys))], 0
    for k in range(keys, len(widths)):
        if used and (used + widths[k] > room or used >= even):
            groups.append(list(range(keys)))
            used = 0
        groups[-1].append(k)
        used += widths[k]
    return groups


def across(matrix: LabelledMatrix) -> list[list[int]]:
    """The columns of each piece."""
    values = common_j(matrix.values)[1]
    widths = [
        column_width(name, [*map(value_text, v)]) for name, v in zip(matrix.columns, values.T, strict=True)
    ]
    margin = _MATRIX_MARGIN + max(map(len, matrix.rows), default=0)
    return [[k - 1 for k in group[1:]] for group in column_groups([margin, *widths], 1)]


def pieces(thing: Any) -> Iterator[Any]:
    match thing:
        case Table():
            for start in range(0, max(len(thing.rows), 1), _MOST_TABLE_ROWS):
                yield replace(thing, rows=thing.rows[start : start + _MOST_TABLE_ROWS])
        case LabelledMatrix() if thing.values.dtype != object and len(groups := across(thing)) > 1:
            for group in groups:
                columns = tuple(thing.columns[k] for k in group)
                symbol = rf"{thing.symbol}\text{{ (part)}}"
                yield LabelledMatrix(symbol, thing.values[:, group], thing.rows, columns, thing.marked)
        case Step():
            yield replace(thing, work=tuple(piece for item in thing.work for piece in pieces(item)))
        case Derivation():
            yield replace(thing, steps=tuple(piece for step in thing for piece in pieces(step)))
        case Explained():
            yield from (piece for step in thing.steps for piece in pieces(step))  # type: ignore[attr-defined]
        case _:
            yield thing
