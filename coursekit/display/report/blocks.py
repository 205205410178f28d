"""What a report is made of. A block is one of these, a string for a paragraph, or anything that shows itself."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

# Written into every report, so that a later one knows what it may replace.
MARK = "coursekit report"


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Any]
    is_long: bool = False
    """Whether its prose needs a sheet of its own in a workbook."""


@dataclass(frozen=True)
class Points:
    """A list of sentences."""

    title: str
    sentences: list[str]


@dataclass(frozen=True)
class Alert:
    """A paragraph that a reader must not miss."""

    text: str


@dataclass(frozen=True)
class Column:
    label: str
    unit: str
    values: list[Any]
    decimals: int | None = None
    """None for data, which are shown as they were given."""


@dataclass(frozen=True)
class Listing:
    """A table. Its first `keys` columns name the rows. In a workbook it has a `sheet`, or else stays in the prose."""

    title: str
    columns: list[Column]
    sheet: str = ""
    keys: int = 1

    def __len__(self) -> int:
        return len(self.columns[0].values)


def users_listing(table: pd.DataFrame, sheet: str) -> Listing:
    """A table under the headings that it came with."""

    def label(name: Any) -> str:
        return "" if name is None else ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)

    index = table.index
    is_numbering = isinstance(index, pd.RangeIndex) and index.name is None and len(table.columns)
    levels = [] if is_numbering else [index.get_level_values(k) for k in range(index.nlevels)]
    columns = [Column(label(level.name), "", level.tolist()) for level in levels]
    columns += [Column(label(name), "", values.tolist()) for name, values in table.items()]
    return Listing("", columns, sheet, max(len(levels), 1))
