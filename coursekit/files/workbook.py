"""Read the sheets of an xlsx workbook into tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from coursekit.errors import CaseError
from coursekit.files.limits import TRIM
from coursekit.files.tables import SAVE_AS, TEXT_FORMULA, Cell, Row, Table, count_cells, text_cell

_LAST_EXCEL_ROW = 1_048_576
_FORMULA = re.compile(rb"[<:]f[\s>/]")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def workbook_tables(data: bytes, most_cells: int, most_unpacked: int) -> list[Table]:
    try:
        _check_archive(data, most_cells, most_unpacked)
        with (
            warnings.catch_warnings(action="ignore"),  # they are about styles and extensions
            closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as results,
            closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
        ):
            tables, size = [], 0
            for sheet, twin in zip(results.worksheets, formulas.worksheets, strict=True):
                has_formulas, merged = _scan(sheet)
                rows = []
                for row in _sheet_rows(sheet, twin if has_formulas else None):
                    size = count_cells(size + len(row.cells), most_cells)
                    rows += [row] if row.filled else []
                tables.append(Table(sheet.title, tuple(rows), sheet.sheet_state != "visible", merged=merged))
            return tables
    except CaseError:
        raise
    except Exception as error:  # zipfile and openpyxl raise nearly anything on a damaged file
        raise CaseError(f"it is a damaged workbook. Download it again. Or: {SAVE_AS}") from error


def _check_archive(data: bytes, most_cells: int, most_unpacked: int) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > most_unpacked:
            raise CaseError(f"it unpacks to more than {most_unpacked / 1e6:g} MB. {TRIM}")
        names = archive.namelist()
        books = [name for name in names if name.startswith("xl/") and name.endswith("workbook.xml")]
        if not books:
            raise CaseError(f"it is not an xlsx workbook but an .ods, Numbers or other file. {SAVE_AS}")
        sheets = [name for name in names if "sheets/" in name and name.endswith(".xml")]
        # openpyxl passes over a sheet whose part is missing.
        if len(re.findall(rb"[<:]sheet\s", archive.read(books[0]))) > len(sheets):
            raise zipfile.BadZipFile
        # Counting tags refuses in a moment what would take long to parse.
        count_cells(sum(archive.read(name).count(b"<c ") for name in sheets), most_cells)


def _scan(sheet: Any) -> tuple[bool, tuple[Any, ...]]:
    """Whether it has formulas, and its merged ranges, which openpyxl does not give when it streams."""
    with sheet._get_source() as source:
        xml = source.read()
    return bool(_FORMULA.search(xml)), tuple(range_boundaries(r.decode()) for r in _MERGED.findall(xml))


def _sheet_rows(sheet: Any, twin: Any) -> Iterator[Row]:
    """openpyxl gives either results or formulas; only both tell a missing result from an empty cell."""
    for view in filter(None, (sheet, twin)):
        view.reset_dimensions()  # some programs declare a wrong size
    twins = twin.values if twin else repeat(repeat(None))
    for number, (cells, formulas) in enumerate(zip(sheet.rows, twins, strict=bool(twin)), 1):
        if number > _LAST_EXCEL_ROW:
            raise CaseError(f"sheet {sheet.title!r} has more rows than a spreadsheet can hold. {TRIM}")
        if cells:
            pairs = enumerate(zip(cells, formulas, strict=bool(twin)), 1)
            read = (_sheet_cell(*pair, sheet.title, number, column) for column, pair in pairs)
            yield Row(sheet.title, number, tuple(read))


def _sheet_cell(cell: Any, formula: Any, sheet: str, row: int, column: int) -> Cell:
    if isinstance(cell.value, str):
        # Excel spells a carriage return this way, and openpyxl leaves it.
        return text_cell(cell.value.replace("_x000D_", ""), sheet, row, column)
    if cell.value is not None:
        return Cell(cell.value, sheet, row, column, cell.number_format)
    if formula is None or cell.data_type == "str":  # the latter is a formula whose result is ""
        return Cell("", sheet, row, column)
    text = formula if isinstance(formula, str) else "="
    if TEXT_FORMULA.fullmatch(text):
        return text_cell(text, sheet, row, column)
    problem = "holds a formula with no saved result. Open the file in a spreadsheet and save it again."
    return Cell(text, sheet, row, column, problem=problem)
