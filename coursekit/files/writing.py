"""Write files so that a failure loses nothing, and so that text stays text in a spreadsheet."""

import csv
import io
import itertools
import os
import re
import secrets
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError


def write_new(path: Path, data: bytes) -> bool:
    """Write a file unless there is one already. Returns whether it wrote."""
    if os.path.lexists(path):
        return False
    write_whole(path, data)
    return True


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the file and then rename, so that it is never left half written."""
    draft = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise CaseError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or choose another folder."
        ) from None


def write_keeping(path: Path, data: bytes) -> Path | None:
    """Write a file. If that replaces other content, keep a copy beside it first, and return the copy's path."""
    try:
        old = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise CaseError(
            f"{path} is there and cannot be read: {error.strerror}. Choose another name."
        ) from None
    copies = (path.with_stem(f"{path.stem}.old{n}") for n in itertools.count(1))
    kept = next(copy for copy in copies if write_new(copy, old)) if old not in (b"", data) else None
    write_whole(path, data)
    return kept


def table_bytes(rows: Iterable[Sequence[str | float]], suffix: str) -> bytes:
    """A workbook for the suffix .xlsx, and otherwise CSV in UTF-8."""
    return (_workbook if suffix.lower() == ".xlsx" else _csv)(rows)


def _csv(rows: Iterable[Sequence[str | float]]) -> bytes:
    def cell(value: str | float) -> str:
        if not isinstance(value, str):
            return f"{value:.10g}"
        # A spreadsheet would run a cell that begins like a formula. The apostrophe marks it as text.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _workbook(rows: Iterable[Sequence[str | float]]) -> bytes:
    from openpyxl import Workbook

    book, data = Workbook(), io.BytesIO()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = book.worksheets[0].cell(number, column)
            if isinstance(value, str):
                cell.value, cell.data_type = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]", " ", value), "s"
            else:
                cell.value = value
    book.save(data)
    return data.getvalue()


def exact_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """Every digit, and text as it stands. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([str(v).lower() if isinstance(v, bool) else v for v in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def exact_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """Every digit, and text as text. Each sheet's first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, bold: bool) -> Any:
        if not isinstance(value, str | float):
            return value
        written = WriteOnlyCell(sheet, str(value))  # openpyxl would round a float to 16 digits
        written.data_type = "s" if isinstance(value, str) else "n"
        if bold:
            written.font = Font(bold=True)
        return written

    book, data = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows[:300], strict=True), 1):
            layout = sheet.column_dimensions[get_column_letter(number)]
            layout.width = min(max(len(str(value)) for value in column) + 3, 80)
            if re.fullmatch(r"name|first|second|(\w+_)?bus|z\d_\w+", column[0]):
                layout.number_format = "@"  # so that a new 1-2 does not become a date, nor (2,9) a debt
        for number, row in enumerate(rows):
            sheet.append([cell(sheet, value, bold=not number) for value in row])
    book.save(data)
    return data.getvalue()
