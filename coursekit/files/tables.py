"""Read a CSV, TSV or xlsx file into rows of cells that remember where they came from."""

import csv
import datetime
import io
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from coursekit.errors import CaseError, within
from coursekit.files.limits import TRIM, read_bytes
from coursekit.files.text import decode

# For a single table, such as a roster. A case has the wider limits of limits.py.
MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 1_000_000

MOST_TITLE_ROWS = 30  # above a header

Value = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta

SAVE_AS = "Open it in a spreadsheet and save it as .xlsx or as 'CSV UTF-8'."
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_SPREADSHEET_ERRORS = re.compile(r"#(N/[AD]|[¡¿]?(REF|VAL(UE|OR)|NAME|NOMBRE|DIV/0|NUM|NULL|SPILL)[!?])")
TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports protect leading zeros
INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"  # text copied from a web page brings these
_FORMAT_PIECE = re.compile(r'0|"[^"]*"|\\.|[- ]')


class Cell(NamedTuple):
    """`value` is "" when empty, and always text in a CSV file. `row` and `column` count from 1."""

    value: Value
    sheet: str
    row: int
    column: int
    number_format: str = "General"
    problem: str = ""  # why `value` cannot be trusted; harmless in a column that nobody reads

    @property
    def where(self) -> str:
        letters, rest = "", self.column
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{_row_name(self.sheet, self.row)}, column {letters}"

    @property
    def text(self) -> str:
        """Stripped text. A whole number has no ".0", and follows a format such as 00000 or 00-000."""
        value = self.value
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if type(value) is int and value >= 0:
            return _padded(str(value), self.number_format)
        return str(value).strip().strip(INVISIBLE).strip()

    def checked(self) -> "Cell":
        """This cell, unless it holds a spreadsheet error or a formula with no result."""
        if self.problem:
            raise CaseError(f"{self.where} {self.problem}")
        return self


@dataclass(frozen=True)
class Row:
    """Rows may differ in length."""

    sheet: str
    number: int
    cells: tuple[Cell, ...]

    @property
    def where(self) -> str:
        return _row_name(self.sheet, self.number)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text]

    def cell(self, column: int) -> Cell:
        """The cell in a column counted from 1; an empty one past the end of the row."""
        if column > len(self.cells):
            return Cell("", self.sheet, self.number, column)
        return self.cells[column - 1]


@dataclass(frozen=True)
class Table:
    """The rows of one sheet that are not empty. `sheet` is "" for a lone text file.

    `delimiter` is "" in a workbook. Each of `merged` is a range's left, top, right and bottom.
    """

    sheet: str
    rows: tuple[Row, ...]
    hidden: bool = False
    delimiter: str = ""
    merged: tuple[tuple[int, int, int, int], ...] = ()


def read_tables(path: str | os.PathLike[str]) -> list[Table]:
    """A table for each sheet. The content decides the format, since extensions often lie."""
    if not isinstance(path, str | os.PathLike):
        raise CaseError(f"{path!r} is not a path. Name a CSV or xlsx file.")
    if os.path.isdir(path):  # noqa: PTH112 - unlike pathlib, it takes any text without raising
        raise CaseError(f"{path} is a folder. Name the CSV or xlsx file itself.")
    with within(Path(path).name):
        return parse_tables(read_bytes(path, MAX_FILE_BYTES), MAX_CELLS, MAX_UNPACKED_BYTES)


def parse_tables(data: bytes, most_cells: int, most_unpacked: int, sheet: str = "") -> list[Table]:
    """`sheet` is what to call the one table of a text file."""
    for start, kind in _NOT_TABLES.items():
        if data.startswith(start):
            raise CaseError(f"it is {kind}. {SAVE_AS}")
    if data.startswith(b"PK\x03\x04"):
        from coursekit.files.workbook import workbook_tables

        return workbook_tables(data, most_cells, most_unpacked)
    return [_delimited(decode(data), sheet, most_cells)]


def _delimited(text: str, sheet: str, most_cells: int) -> Table:
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta|head|body|style|div)\b", text, re.IGNORECASE):
        raise CaseError(f"it is a web page or XML, whatever its name says. {SAVE_AS}")
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence around a table copied from a chat or a wiki
    if declared := re.match(r'"?sep=([^\w"\n])"?[,;\t ]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
        count_cells(text.count(delimiter) + text.count("\n"), most_cells)
    else:
        count_cells(max(map(text.count, "\t;,")) + text.count("\n"), most_cells)
        delimiter = _delimiter(text)
    rows, number = [], 0
    # Strict, or an unclosed quote would swallow the rest of the file.
    records = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for number, fields in enumerate(records, 1):
            cells = (text_cell(field, sheet, number, column) for column, field in enumerate(fields, 1))
            rows.append(Row(sheet, number, tuple(cells)))
    except csv.Error:
        raise CaseError(
            f'row {number + 1} has a quote (") that does not close at the end of its field, '
            "or a field that is far too long. Mend the quotes there."
        ) from None
    return Table(sheet, tuple(row for row in rows if row.filled), delimiter=delimiter)


def _delimiter(text: str) -> str:
    """The one on most lines. The comma loses a tie, as names and decimals hold commas."""
    lines = re.sub(r'"[^"]*"', "", text).split("\n")
    return max("\t;,", key=lambda mark: sum(mark in line.rstrip("\t") for line in lines))


def text_cell(text: str, sheet: str, row: int, column: int) -> Cell:
    if _SPREADSHEET_ERRORS.fullmatch(text.strip()):
        return Cell(text, sheet, row, column, problem=f"holds the error {text}. Type the value in.")
    protected = TEXT_FORMULA.fullmatch(text.strip())
    return Cell(protected[1] if protected else text, sheet, row, column)


def _padded(digits: str, number_format: str) -> str:
    layout = number_format.split(";")[0]
    pieces = _FORMAT_PIECE.findall(layout)
    if "0" not in pieces or "".join(pieces) != layout:
        return digits
    places = pieces.count("0")
    digits = digits.zfill(places)
    first = len(digits) - places + 1  # the first place takes any digits that do not fit
    fill = iter([digits[:first], *digits[first:]])
    return "".join(next(fill) if piece == "0" else piece.strip('"\\') for piece in pieces).strip()


def count_cells(cells: int, most: int) -> int:
    if cells > most:
        raise CaseError(f"it has more than {most:,} cells. {TRIM}")
    return cells


def _row_name(sheet: str, row: int) -> str:
    return f"sheet {sheet!r}, row {row}" if sheet else f"row {row}"
