"""Read a class roster, as a learning platform exports it or a teacher types it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from coursekit.errors import CaseError, listing, suggest, within
from coursekit.files.tables import MOST_TITLE_ROWS, Cell, Row, Table, read_tables
from coursekit.practice.roster_headings import (
    BRIGHTSPACE,
    CANVAS,
    FULL_NAMES,
    HEADINGS,
    IDENTIFIERS,
    NAME_PARTS,
    STUDENT,
    SUMMARIES,
    TEST_STUDENTS,
    fold,
)
from coursekit.practice.students import (
    Student,
    is_prose,
    students_in,
)


class Roster(NamedTuple):
    """`id_column` is the heading as the file spells it, or "" for a bare list."""

    students: list[Student]
    id_column: str


def read_roster(path: str | os.PathLike[str], id_column: str | None = None) -> Roster:
    """The students of a CSV or xlsx roster, in the file's order.

    Unless `id_column` names one, identifiers come from the first of these columns that holds anything:
    the school's number (SIS User ID, ID number, matrícula...), id, username, email, student, the names.
    The rows that platforms add, such as Points Possible, the test student and averages, are left out.
    """
    tables = [table for table in read_tables(path) if table.rows and not table.hidden]
    with within(Path(path).name):
        table, header = _locate(tables, id_column)
        return _headed(table, header, id_column) if header else _bare(table.rows, id_column)


def _locate(tables: list[Table], id_column: str | None) -> tuple[Table, Row | None]:
    if not tables:
        raise CaseError("the roster is empty. List one student a row, from row 1 of a visible sheet.")
    found = [(table, header) for table in tables if (header := _header(table, id_column))]
    if id_column is not None:
        found = [pair for pair in found if _named(pair[1], id_column)] or found
    if len(found or tables) > 1:
        sheets = [table.sheet for table, _ in found] or [table.sheet for table in tables]
        raise CaseError(f"sheets {listing(sheets)} could each be the roster. Save one as a file of its own.")
    return found[0] if found else (tables[0], None)


def _header(table: Table, id_column: str | None) -> Row | None:
    """The first row with the most known headings; a title may hold one too, as in 'Código: IE-401'."""

    def score(row: Row) -> tuple[bool, int, bool]:
        known = [cell.text for cell in row.filled if fold(cell.text) in HEADINGS]
        asked = id_column is not None and bool(_named(row, id_column))
        return asked, len(known), any(not text.endswith(":") for text in known)

    best = max(table.rows[: MOST_TITLE_ROWS + 1], key=score)
    return best if any(score(best)) else None


def _named(header: Row, heading: str) -> list[Cell]:
    exact = [cell for cell in header.filled if cell.text == heading.strip()]
    wanted = fold(heading)
    return exact or [cell for cell in header.filled if wanted and fold(cell.text) == wanted]


def _bare(rows: Sequence[Row], id_column: str | None) -> Roster:
    widest = max(rows[: MOST_TITLE_ROWS + 1], key=lambda row: len(row.filled))
    if id_column is not None:
        raise _no_column(widest, id_column)
    cells = [cell for row in rows for cell in row.filled]
    first, *rest = [cell.text for cell in cells]
    if len({cell.column for cell in cells}) > 1:
        raise CaseError(
            f"no column has a heading such as 'id', 'email' or 'name'. If {widest.where} is the header, pick "
            f"{listing((cell.text for cell in widest.filled), most=20, last='or')} with --id-column. "
            "If it is a student, add a header row."
        )
    if any(fold(word) in HEADINGS for word in first.split("|")):
        raise CaseError(f"{rows[0].where} has columns divided by '|'. Use commas, semicolons or tabs.")
    if is_prose(first, rest):
        raise CaseError(
            f"{rows[0].where}, {first!r}, is unlike the identifiers below it. If it is their heading, give "
            "it as --id-column. Otherwise put a row that says 'id' just above the first student."
        )
    return Roster(students_in(rows, [cells[0].column], []), "")


def _no_column(header: Row, id_column: str) -> CaseError:
    headings = [cell.text for cell in header.filled]
    return CaseError(f"{header.where} has no column {id_column!r}. {suggest(id_column, headings)}")


def _headed(table: Table, header: Row, id_column: str | None) -> Roster:
    columns = {fold(cell.text): cell.column for cell in reversed(header.filled)}
    rows = _body(table, header, columns)

    def filled(headings: tuple[str, ...]) -> list[int]:
        present = (columns[heading] for heading in headings if heading in columns)
        return [column for column in present if any(row.cell(column).text for row in rows)]

    parts = [column for part in NAME_PARTS for column in filled(part)[:1]]
    names = filled(FULL_NAMES)[:1] or parts
    candidates = filled(IDENTIFIERS)
    student = filled(STUDENT)[:1]
    if id_column is None:
        chosen = candidates[:1] or student or names
    elif not (chosen := [cell.column for cell in _named(header, id_column)[:1]]):
        raise _no_column(header, id_column)
    if not rows or not chosen:
        raise CaseError(f"there are no students under the header in {header.where}. List one a row.")
    heading = " + ".join(header.cell(column).text for column in chosen)
    if len(twins := _named(header, heading)) > 1:
        raise CaseError(f"{twins[1].where} repeats the heading {heading!r}. Rename one of the two columns.")
    if id_column is None:
        _check_header(table, header, rows, chosen[0])
    if not names and student:
        numbered = chosen == student and any(re.search(r"[\d@]", row.cell(*student).text) for row in rows)
        names = [] if numbered else student
    if names:  # an unused line of a form, or Canvas's row of posting policies, has nobody on it
        rows = [row for row in rows if any(row.cell(c).text for c in chosen + names + candidates)]
    complete = [header.cell(c).text for c in candidates if all(row.cell(c).text for row in rows)]
    advice = f", or choose {listing(complete, last='or')} with --id-column" if complete else ""
    return Roster(students_in(rows, chosen, names, advice), heading)


def _check_header(table: Table, header: Row, rows: list[Row], column: int) -> None:
    """A title or a student that happens to read like a heading must not pass for the header."""
    below = [row.cell(column).text for row in rows]
    above = [row.cell(column).text for row in table.rows if row.number < header.number]
    doubtful = [row for row in rows if fold(row.cell(column).text) in HEADINGS and len(row.filled) > 1]
    if (
        len(header.filled) == 1
        and above
        and all(re.fullmatch(r"[a-z\d@._-]+", text) for text in above + below)
    ):
        doubtful = [header]
    if doubtful and sum(fold(text) in HEADINGS for text in _texts(header)) == 1:
        raise CaseError(
            f"{doubtful[0].where} could hold a heading or a student. "
            "Delete any rows above the header, and name the column with --id-column."
        )


def _body(table: Table, header: Row, columns: dict[str, int]) -> list[Row]:
    """The rows under the header, less those that a platform or a page break adds."""
    known = {heading: column for heading, column in columns.items() if heading in HEADINGS}
    rows = []
    for row in table.rows:
        if row.number <= header.number or _texts(row) == _texts(header):
            continue
        # In a text file, a stray separator shifts every field after it.
        if not table.sheet and row.filled[-1].column > len(header.cells):
            raise CaseError(
                f"{row.where} has more fields than the header in {header.where}. "
                'Put a name that holds a comma in "quotes", or give every column a heading.'
            )
        if any(heading in columns for heading in BRIGHTSPACE):
            row = Row(row.sheet, row.number, tuple(map(_unmarked, row.cells)))
        if row.filled and not _is_added(row, known):
            rows.append(row)
    return rows


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.filled]


def _unmarked(cell: Cell) -> Cell:
    """Brightspace puts # before identifiers to keep their leading zeros."""
    return cell._replace(value=cell.text[1:]) if cell.text.startswith("#") else cell


def _is_added(row: Row, known: dict[str, int]) -> bool:
    texts = {heading: text for heading, column in known.items() if (text := row.cell(column).text)}
    if any(text.endswith("_previewuser") for text in texts.values()):  # Blackboard's test student
        return True
    first = row.filled[0].text
    if any(heading in known for heading in CANVAS) and fold(first) in TEST_STUDENTS:
        return CANVAS[0] not in texts
    label = fold(re.sub(r"[: ]+\d+$", "", first))
    others = [text for text in texts.values() if text != first]
    if label.startswith("total"):
        return label in SUMMARIES and all(text.isdigit() for text in others)
    return label in SUMMARIES and not others and all(texts.get(h) != first for h in IDENTIFIERS)
