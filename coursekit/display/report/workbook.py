"""A report as a workbook: a sheet for each table, with its headings in the first row, and sheets of prose."""

import io
import math
import re
import textwrap
import zipfile
from copy import copy
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from coursekit.display.report.blocks import MARK, Listing, Section
from coursekit.display.report.rows import Cell, Row, rows_of, table_rows

_EPOCH = datetime(1980, 1, 1)  # the earliest date that a zip can hold stands for none
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_NAME = 31
_WIDTH, _WIDEST, _PROSE_COLUMNS = 15, 50, 7
_LINE_POINTS = 15


def workbook(title: str, sections: list[Section]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = _NOT_XML.sub(" ", title)[:255], MARK
    book.properties.created = book.properties.modified = _EPOCH
    for name, (rows, keys) in _sheets(title, sections).items():
        sheet = book.create_sheet(name)
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
        sheet.page_setup.orientation = "landscape"
        if keys:
            _lay_out_table(sheet, rows, keys)
        else:
            _lay_out_prose(sheet, rows)
        _fill(sheet, rows)
    return _undated(book)


def _sheets(title: str, sections: list[Section]) -> dict[str, tuple[list[Row], int]]:
    """Each sheet's rows and, if it is one table, how many columns name them. Short sections stay on the first."""
    front = [Row("title", [f"{title}: short-circuit study"])]
    sheets = {"Summary": (front, 0)}

    def add(wanted: str, rows: list[Row], keys: int) -> Row:
        sheets[name := _sheet_name(wanted, list(sheets))] = rows, keys
        return Row("prose", [f"See the sheet “{name}”."])

    for section in sections:
        rows = front
        front += [Row("cells", []), Row("title", [section.title])]
        if section.is_long:
            rows = [Row("title", [section.title])]
            front.append(add(section.title, rows, 0))
        for block in section.blocks:
            if isinstance(block, Listing) and block.sheet:
                rows.append(add(block.sheet, list(table_rows(block.columns)), block.keys))
            else:
                rows += rows_of(block)
    return sheets


def _sheet_name(wanted: str, taken: list[str]) -> str:
    """Within Excel's rules, which reserve "History" and ignore case."""
    stem = " ".join(re.sub(r"[\\/*?:\[\]']", " ", _NOT_XML.sub(" ", wanted.replace("/", "-"))).split())
    name, used, count = stem[:_LONGEST_NAME] or "Section", {*map(str.casefold, taken), "history"}, 1
    while name.casefold() in used:
        count += 1
        name = f"{stem[: _LONGEST_NAME - 5] or 'Section'} {count}"
    return name


def _lay_out_table(sheet: Any, rows: list[Row], keys: int) -> None:
    for k, (heading, *cells) in enumerate(zip(*(row.cells for row in rows), strict=True), 1):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        # The heading may take two lines, and leaves room for its filter's button.
        width = max(longest + 2, len(str(heading)) // 2 + 8, 12)
        sheet.column_dimensions[get_column_letter(k)].width = min(width, _WIDEST)
    sheet.row_dimensions[1].height = 2.2 * _LINE_POINTS
    sheet.freeze_panes = f"{get_column_letter(keys + 1)}2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0].cells))}{len(rows)}"
    sheet.print_title_rows = "1:1"


def _lay_out_prose(sheet: Any, rows: list[Row]) -> None:
    """Sentences run across merged cells, whose height a spreadsheet does not work out for itself."""
    sheet.sheet_view.showGridLines = False
    for k in range(1, max(_PROSE_COLUMNS + 4, *(len(row.cells) for row in rows)) + 1):
        sheet.column_dimensions[get_column_letter(k)].width = _WIDTH
    for number, row in enumerate(rows, 1):
        if row.style not in ("header", "cells"):
            sheet.merged_cells.add(f"A{number}:{get_column_letter(_PROSE_COLUMNS)}{number}")
            lines = max(len(textwrap.wrap(str(row.cells[0]), _WIDTH * _PROSE_COLUMNS)), 1)
            sheet.row_dimensions[number].height = min(
                (lines + 0.4 * (row.style == "title")) * _LINE_POINTS, 409
            )


def _fill(sheet: Any, rows: list[Row]) -> None:
    styles: dict[tuple[str, str], Any] = {}

    def cell(value: Cell, style: str, decimals: int | None) -> Any:
        if value is None or value == "":
            return None
        made: Any
        if isinstance(value, str):
            made, form = (
                WriteOnlyCell(sheet, _NOT_XML.sub(" ", value)),
                "@" if len(value) < 255 else "General",
            )
            made.data_type = "s"  # and never a formula, whatever it begins with
        else:
            made, form = WriteOnlyCell(sheet, value), _number_format(value, decimals)
        if (style, form) not in styles:  # registering a style is slow, so each is made once
            made.number_format = form
            made.font = Font(
                "Calibri", 14 if style == "title" else 11, style in ("title", "heading", "header")
            )
            made.alignment = Alignment(wrap_text=isinstance(value, str), vertical="top")
            if style == "header":
                made.fill = PatternFill("solid", fgColor="E8EEF3")
            styles[style, form] = made._style
        made._style = copy(styles[style, form])
        return made

    for row in rows:
        values = row.cells
        if row.style == "equation":
            values = [values[0], *[None] * (_PROSE_COLUMNS - 1), *values[1:]]
        decimals = row.decimals or [None] * len(values)
        sheet.append([cell(value, row.style, places) for value, places in zip(values, decimals, strict=True)])


def _number_format(value: float, decimals: int | None) -> str:
    """The cell keeps every digit, and shows a few."""
    if decimals is None and float(f"{value:.6g}") == value:
        return "General"
    if value and (decimals is None or (abs(value) < 1 and decimals < 4)):
        decimals = max((3 if decimals is None else 2) - math.floor(math.log10(abs(value))), 0)
    return "0" if not decimals else "0.000E+00" if decimals > 8 else f"0.{'0' * decimals}"


def _undated(book: Workbook) -> bytes:
    """`Workbook.save` stamps the time on the book and on each part of it, so no two would be alike."""
    draft, final = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as packed:
        for name in parts.namelist():
            packed.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()
