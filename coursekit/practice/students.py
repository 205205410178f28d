"""Each student of a roster, with an identifier that no spreadsheet has spoilt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from coursekit.errors import CaseError
from coursekit.files.tables import Cell, Row
from coursekit.files.text import normalised


@dataclass(frozen=True)
class Student:
    """`name` is "" when the roster has none."""

    identifier: str
    name: str


_EXCEL_DIGITS = 15
_AS_TEXT = "Format the column as Text and enter the identifiers again, or export the roster afresh."


def is_prose(text: str, identifiers: list[str]) -> bool:
    """Whether `text` reads as a title or a note beside these identifiers."""
    if text.startswith("# ") or text.endswith(":") or ": " in text:
        return True
    if not identifiers or not text[0].isalpha():
        return False
    if " " in text and sum(" " in other for other in identifiers) < len(identifiers) / 2:
        return True
    return not re.search(r"[\d@]", text) and all(re.search(r"[\d@]", other) for other in identifiers)


def students_in(rows: Sequence[Row], chosen: list[int], names: list[int], advice: str = "") -> list[Student]:
    students: list[Student] = []
    seen: dict[str, Row] = {}
    for row in rows:
        name = " ".join(" ".join(_clean(row.cell(column)) for column in names).split())
        identifier = name if chosen == names else _identifier(row.cell(chosen[0]))
        if not identifier:
            raise CaseError(
                f"{row.cell(chosen[0]).where} has no identifier for {name or row.filled[0].text!r}. "
                f"Fill it in or delete the row{advice}."
            )
        earlier = seen.setdefault(identifier.casefold(), row)
        if earlier is not row:
            raise CaseError(
                f"{row.where} repeats the identifier {identifier!r} of row {earlier.number}. "
                "Delete one of the rows, or give each student an identifier of their own."
            )
        students.append(Student(identifier, name))
    *others, last = [student.identifier for student in students]
    if others and chosen != names and len(rows[-1].filled) == 1 and " " in last and is_prose(last, others):
        raise CaseError(
            f"{rows[-1].where}, {last!r}, looks like a note. Delete it or, if it is a student, move it up."
        )
    return students


def _clean(cell: Cell) -> str:
    if "\ufffd" in cell.text:
        raise CaseError(f"{cell.where} holds {cell.text!r}, which has lost a letter. Type it again.")
    # Text copied from a web page brings invisible marks, which would hide a duplicate.
    text = re.sub("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", cell.checked().text)
    return normalised(text).strip()


def _identifier(cell: Cell) -> str:
    text, value = _clean(cell), cell.value
    if isinstance(value, str):
        if "\n" in text or "\t" in text:
            raise CaseError(f"{cell.where} holds a line break or a tab in {text!r}. Keep one identifier.")
        lost = bool(re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d+|\d[.,]\d+E\d+", text))
    elif isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        rounded = "E+" in cell.number_format and value % 10_000 == 0
        lost = rounded or abs(value) >= 10**_EXCEL_DIGITS
    else:
        raise CaseError(f"{cell.where} holds {text}, a date, fraction or truth value. {_AS_TEXT}")
    if lost:
        raise CaseError(f"{cell.where} holds {text}: the spreadsheet has rounded its digits away. {_AS_TEXT}")
    return re.sub(r"^(\d+)\.0$", r"\1", text)  # as a script writes whole numbers into a CSV file
