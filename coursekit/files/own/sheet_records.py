"""Find the header of one sheet, and make a record of each row under it."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from coursekit.errors import CaseError, listing, suggest
from coursekit.files.own.cells import cell_value
from coursekit.files.own.records import NUMERIC, Record, columns
from coursekit.files.own.vocabulary import key_for, words
from coursekit.files.tables import MOST_TITLE_ROWS, Cell, Row, Table

_REMARKS = re.compile(r"(comment|note|nota|remark|comentario|descrip[ct]ion|observacion)(e?s)?")


def is_remark(text: str) -> bool:
    """Whether a column or sheet with this name is for people only."""
    return text.startswith("#") or bool(_REMARKS.fullmatch(" ".join(words(text))))


def header_of(table: Table, kind: Any) -> tuple[Row, int]:
    """The first row with the most keys, and how many it has."""
    keys = tuple(columns(kind))
    rows = table.rows[: MOST_TITLE_ROWS + 1]
    scores = [len({key_for(cell.text, keys) for cell in row.filled} - {None}) for row in rows]
    return rows[scores.index(max(scores))], max(scores)


def part_records(table: Table, kind: Any) -> list[Record]:
    known = columns(kind)
    header, count = header_of(table, kind)
    required = [key for key, column in known.items() if column.required]
    if not count:
        raise CaseError(
            f"{header.where} is not a header, and none follows. Put one above the data, with {listing(required)}, "
            "each in a column of its own."
        )
    rows = list(body(table, header))
    places = key_columns(header, rows, tuple(known))
    if not rows and not any(_is_data(row, places, kind) for row in table.rows):
        return []
    for key in required:
        if key not in places:
            raise CaseError(f"{header.where} has no column {key!r}. Add it.")
    for row in table.rows[: table.rows.index(header)]:
        if _is_data(row, places, kind):
            raise CaseError(
                f"{row.where} looks like data, but is above the header. Move it down, or delete it."
            )
    merged = _merged(table, header, rows, set(places.values()))
    if rows and _is_units(rows[0], places, kind):
        rows = rows[1:]
    if rows and _is_total(rows, places, kind):
        rows = rows[:-1]
    records = []
    for row in rows:
        if table.delimiter == "," and len(row.cells) > len(header.cells):
            _check_commas(row, places, kind)
        cells = {key: merged.get((row.number, column)) or row.cell(column) for key, column in places.items()}
        values = {k: value for k, cell in cells.items() if (value := cell_value(cell, known[k])) is not None}
        if values:
            records.append(Record(kind, values, partial(_place, row, places)))
    return records


def _place(row: Row, places: dict[str, int], message: str, key: str | None) -> str:
    return f"{row.cell(places[key]).where if key in places else row.where}: {message}"


def _is_comment(row: Row) -> bool:
    first = row.filled[0]
    return first.text.startswith("#") and not first.problem and len(row.filled) == 1


def body(table: Table, header: Row) -> Iterator[Row]:
    headings = [cell.text for cell in header.filled]
    for row in table.rows[table.rows.index(header) + 1 :]:
        if [cell.text for cell in row.filled] != headings and not _is_comment(row):
            yield _with_pairs(row) if table.delimiter == "," else row


def _with_pairs(row: Row) -> Row:
    """Join again the halves of a pair such as (2,9), typed without quotes."""
    cells: list[Cell] = []
    for cell in row.cells:
        if (
            cell.text.endswith(")")
            and cells
            and re.fullmatch(r"\([-+\d. ]+,[-+\d. ]+\)", pair := f"{cells[-1].text},{cell.text}")
        ):
            cells[-1] = cells[-1]._replace(value=pair)
        else:
            cells.append(cell if cell.column == len(cells) + 1 else cell._replace(column=len(cells) + 1))
    return row if len(cells) == len(row.cells) else Row(row.sheet, row.number, tuple(cells))


def key_columns(header: Row, rows: list[Row], keys: tuple[str, ...]) -> dict[str, int]:
    """Each key's column. Any other column must be empty, or be headed as a remark."""
    places: dict[str, int] = {}
    remarks = set()
    for cell in header.filled:
        key = key_for(cell.checked().text, keys)
        if (cell.text.startswith("#") and cell is not header.filled[0]) or not key:
            remarks |= {cell.column} if is_remark(cell.text) else set()
        elif places.setdefault(key, cell.column) != cell.column:
            raise CaseError(
                f"{cell.where}: {cell.text!r} gives {key}, as does {header.cell(places[key]).text!r} to its left. "
                "Keep one of the two columns."
            )
    allowed = remarks | set(places.values())
    for cell in (cell for row in rows for cell in row.filled if cell.column not in allowed):
        if heading := header.cell(cell.column).text:
            raise CaseError(
                f"{header.cell(cell.column).where}: unknown column {heading!r}. {suggest(heading, keys)} "
                "Values must be in the unit that the key names. To have a column ignored, begin its heading with #."
            )
        raise CaseError(
            f"{cell.where} holds {cell.text!r}, but its column has no heading. Add one, or clear the cell. "
            'In a CSV file, put a value that holds a comma in "quotes".'
        )
    return places


def _is_data(row: Row, places: dict[str, int], kind: Any) -> bool:
    """Sorting a sheet can move its header down among the rows."""
    needed = [row.cell(places.get(key, len(row.cells) + 1)) for key, c in columns(kind).items() if c.required]
    numbers = [row.cell(column).text for key, column in places.items() if columns(kind)[key].sort in NUMERIC]
    return (
        all(cell.text and not cell.text.endswith(":") for cell in needed)
        and not row.filled[0].text.startswith("# ")
        and any(re.fullmatch(r"\(?j?[\d.,]+( ?[-+∠<] ?j?[\d.,]+)?[j%°)]?", text) for text in numbers)
    )


def _is_units(row: Row, places: dict[str, int], kind: Any) -> bool:
    """Only the keys' own units pass. Any other is left to be refused as a value."""
    return all(
        words(row.cell(column).text) in ((), words(columns(kind)[key].unit)) for key, column in places.items()
    )


def _is_total(rows: list[Row], places: dict[str, int], kind: Any) -> bool:
    """Whether the last row only adds up the others."""
    cells = (rows[-1].cell(column) for key, column in places.items() if columns(kind)[key].sort == "name")
    if words(" ".join(cell.text for cell in cells)) not in (("total",), ("totals",), ("totales",), ("suma",)):
        return False
    if "bus" in "".join(places) or "kv" not in places:
        return True
    try:  # a bus might be called Total
        *others, last = (float(row.cell(places["kv"]).text.replace(",", ".")) for row in rows)
    except ValueError:
        return False
    return len(others) > 1 and math.isclose(sum(others), last)


def _check_commas(row: Row, places: dict[str, int], kind: Any) -> None:
    """A row that is too long may have had 13,8 split in two, with only empty fields pushed off its end."""
    for key, column in places.items():
        cell, after = row.cell(column), row.cell(column + 1)
        if (
            columns(kind)[key].sort in NUMERIC
            and re.search(r"\d,\d+$", f"{cell.text},{after.text}")
            and "." not in cell.text
        ):
            raise CaseError(
                f"{cell.where}: the row has more fields than the header, so {cell.text},{after.text} may be one "
                "number. Use decimal points, or take the extra commas off the row's end."
            )


def _merged(table: Table, header: Row, rows: list[Row], used: set[int]) -> dict[tuple[int, int], Cell]:
    """A cell merged down a column holds for each of its rows."""
    by_number = {row.number: row for row in rows}
    shared: dict[tuple[int, int], Cell] = {}
    for left, top, right, bottom in table.merged:
        if top in by_number and (cell := by_number[top].cell(left)).text:
            if right > left and any(left <= column <= right for column in used):
                raise CaseError(
                    f"{cell.where} is merged across columns. Unmerge it, and give each its value."
                )
            shared |= {
                (n, left): cell for n in range(top, min(bottom, rows[-1].number) + 1) if n in by_number
            }
    return shared
