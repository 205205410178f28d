"""The sheet that gives a case's name, base and notes."""

from collections.abc import Iterator
from typing import Any

from coursekit.errors import CaseError, listing, suggest
from coursekit.files.own.case_records import HEADING, Case
from coursekit.files.own.cells import cell_value
from coursekit.files.own.records import Record, columns
from coursekit.files.own.sheet_records import body, header_of, key_columns
from coursekit.files.own.vocabulary import key_for, words
from coursekit.files.tables import Cell, Table

_KEY_HEADINGS = ("key", "clave", "parameter", "parametro", "campo", "field", "setting", "dato")


def heading_record(table: Table) -> Record:
    """A key and its value on each row, or the keys across a header with their values beneath."""
    header, count = header_of(table, Case)
    down = any(key_for(row.filled[0].text, HEADING) for row in table.rows if row is not header)
    if count > 1 and not down and header is not table.rows[-1]:
        rows = list(body(table, header))
        places = key_columns(header, rows, HEADING)
        given = [(key, row.cell(column)) for row in rows for key, column in places.items()]
    else:
        given = list(_pairs(table))
    values: dict[str, Any] = {}
    cells: dict[str | None, Cell] = {}
    for key, cell in given:
        if isinstance(cell.value, float) and key != "base_mva":
            cell = cell._replace(value=cell.text)
        if (value := cell_value(cell, columns(Case)[key])) is None:
            continue
        if key in values and key != "notes":
            raise CaseError(f"{cell.where} gives {key} a second time. Keep one of them.")
        values[key], cells[key] = [*values.get(key, []), value] if key == "notes" else value, cell
    return Record(Case, values, lambda message, key: f"{cells.get(key, header).where}: {message}")


def _pairs(table: Table) -> Iterator[tuple[str, Cell]]:
    started, named = False, None
    for row in table.rows:
        headings = {" ".join(words(cell.text)): cell.column for cell in row.filled}
        started = started or bool(not named and key_for(row.filled[0].text, HEADING))
        if (
            not started
            and not named
            and (found := [headings[word] for word in _KEY_HEADINGS if word in headings])
        ):
            named = (
                found[0],
                headings.get("value") or headings.get("valor", found[0] + 1),
                set(headings.values()),
            )
            continue
        left = row.filled[0].column
        key_column, value_column, headed = named or (left, left + 1, set())
        first, value = row.cell(key_column), row.cell(value_column)
        if row.filled[0].text.startswith("#"):
            continue
        if key := key_for(first.text, HEADING):
            started = True
            for cell in row.filled:
                if cell.column not in {key_column, value_column, *headed} and cell.text[0] != "#":
                    raise CaseError(
                        f"{cell.where} holds {cell.text!r}, but {key} takes one value, just beside it. "
                        'In a CSV file, put a value that holds a comma in "quotes".'
                    )
            yield key, value
        elif started or {"mva", "base"} & set(words(first.text)) or value.text[:1].isdigit():
            raise CaseError(f"{first.where}: unknown key {first.text!r}. {suggest(first.text, HEADING)}")
    if not started and len(table.rows) > 1:
        raise CaseError(
            f"{table.rows[0].where} has no key. Begin each row with {listing(HEADING, last='or')}."
        )
