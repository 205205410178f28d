"""A table of results for a terminal, or for JSON."""

import math
import re
from typing import Any

import pandas as pd

from coursekit.display.numbers import real_text

_WIDTH = 110
_MOST_ROWS, _ROWS_KEPT = 200, 20
# What a long table is ranked by, and whether the worst are the lowest.
_RANKS = {"margin_percent": True, "i3ph_ka": False, "ikss_ka": False, "first_cycle_ka": False}


def as_text(table: pd.DataFrame) -> str:
    """A wide table comes in blocks of columns, each with its row names."""
    names, *columns = (_column(str(key), cells.tolist()) for key, cells in table.reset_index().items())
    blocks = [[names]]
    for column in columns:
        if blocks[-1][1:] and sum(len(each[0]) + 1 for each in blocks[-1]) + len(column[0]) > _WIDTH:
            blocks.append([names])
        blocks[-1].append(column)
    return "\n\n".join("\n".join(map(" ".join, zip(*block, strict=True))) for block in blocks)


def on_a_screen(table: pd.DataFrame) -> str:
    """Thousands of rows would scroll away, so only the worst are shown, and the worst at each voltage."""
    if len(table) <= _MOST_ROWS:
        return as_text(table)
    key = next((key for key in _RANKS if key in table), None)
    ranked = table.sort_values(key, ascending=_RANKS[key], kind="stable") if key else table
    which = f"with the {'lowest' if _RANKS[key] else 'highest'} {key}" if key else "that come first"
    parts = [f"The {_ROWS_KEPT} of {len(table):,} rows {which}:", as_text(ranked.head(_ROWS_KEPT))]
    if "kv" in table and 1 < table["kv"].nunique() <= _MOST_ROWS:
        levels = ranked.drop_duplicates("kv").sort_values("kv", ascending=False)
        parts += ["The highest at each voltage:", as_text(levels)]
    return "\n\n".join([*parts, "For every row, redirect the output to a file, or use --json or --report."])


def as_records(table: pd.DataFrame) -> dict[Any, dict[Any, Any]]:
    """By row and column, with None for what JSON cannot hold: the unknown and the infinite."""
    return {
        name: {
            key: value if isinstance(value, str) or math.isfinite(value) else None
            for key, value in row.items()
        }
        for name, row in table.to_dict("index").items()
    }


def _column(heading: str, values: list[Any]) -> list[str]:
    texts = [heading, *(value if isinstance(value, str) else real_text(value, 5) for value in values)]
    # A control character in a name would break the row, or command the terminal.
    texts = [re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], text) for text in texts]
    width = max(map(len, texts))
    return [text.rjust(width) for text in texts]
