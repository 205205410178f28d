"""What a cell means in a column of some sort, and how to write text so that it means itself."""

import re
from decimal import Decimal
from typing import Any

from coursekit.errors import CaseError
from coursekit.files.own.numerals import Quantity
from coursekit.files.own.records import NUMERIC, Column
from coursekit.files.tables import INVISIBLE, Cell
from coursekit.files.text import normalised

_NOTHING = ("-", "–", "—", "n/a")
_WHOLE = re.compile(r"(\d+)[.,]00?")  # as a script or a number format writes bus 1
_BLANK = rf"[\s{INVISIBLE}]"
# Text that a spreadsheet would run or alter, or that this reader would.
_DELICATE = re.compile(rf"'*(\s*[=+\-@#].*|\d+[.,]00?|'[\d.,]+|{_BLANK}.*|.*{_BLANK}|)", re.DOTALL)
_ALTERED_IN_A_WORKBOOK = re.compile(rf"""['#\d]|=".*"$|$|{_BLANK}|.*{_BLANK}$""", re.DOTALL)
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffd-\uffff]|_x[0-9A-Fa-f]{4}_|x005F_|(?m:^```)")
_LONGEST_CELL = 32_000
_FORMAT_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')


def literal(text: str, workbook: bool) -> str:
    """An apostrophe in front marks text that must be taken as it stands."""
    if _UNWRITABLE.search(text) or len(text) > _LONGEST_CELL:
        raise CaseError(f"a spreadsheet cannot keep the text {text[:60]!r}. Change it, or save as TOML.")
    marked = _DELICATE.fullmatch(text) and (not workbook or _ALTERED_IN_A_WORKBOOK.match(text))
    return f"'{text}" if marked or normalised(text) != text else text


def cell_value(cell: Cell, column: Column) -> Any:
    """Text, a number or a truth value; None where the cell gives nothing."""
    value = cell.checked().value
    if isinstance(value, str):
        return _text(cell, value, column)
    if not isinstance(value, int | float):
        raise CaseError(
            f"{cell.where} holds the date or time {value}, which a spreadsheet makes of entries such as 1-2 "
            "and 13.8. Format the cell as Text, and type it again."
        )
    if isinstance(value, bool):
        return value
    if column.sort in NUMERIC:
        return _number(cell, value, column)
    if column.sort == "name" and value % 1:
        raise CaseError(
            f"{cell.where} holds the number {value}, which may have lost a final zero. "
            "Format the cell as Text, and type it again."
        )
    return cell.text


def _text(cell: Cell, value: str, column: Column) -> str | None:
    if "\ufffd" in value:
        raise CaseError(f"{cell.where} holds {value!r}, which has lost a character. Type it again.")
    if value.startswith("'") and (
        _DELICATE.fullmatch(value[1:]) or re.fullmatch(r"[\d.,]+", value[1:]) or normalised(value) != value
    ):
        return value[1:]
    text = normalised(cell.text)
    if column.sort == "name":
        return whole[1] if (whole := _WHOLE.fullmatch(text)) else text or None
    return None if not text or text.lower() in _NOTHING else text


def _number(cell: Cell, value: float, column: Column) -> Any:
    if column.sort == "complex" and value < 0:
        raise CaseError(
            f"{cell.where} holds {value}, which is what a spreadsheet makes of a pair such as (2,9). "
            "Write it like 2+9j."
        )
    if cell.number_format == "General":
        return value
    layout = cell.number_format.split(";")[0]
    if "%" in _FORMAT_TEXT.sub("", layout):  # the cell holds a hundredth of what it shows
        if column.unit == "percent" and value > 1:
            raise CaseError(
                f"{cell.where} shows {value:.0%}. If {value}% is meant, type that again with its % sign."
            )
        return Quantity(Decimal(repr(value)) * 100, "%")
    shown = "".join(quoted + escaped for quoted, escaped in _FORMAT_TEXT.findall(layout)).strip()
    return Quantity(Decimal(repr(value)), shown) if re.search(r"%|[^\W\d]", shown) else value
