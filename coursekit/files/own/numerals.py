"""Numbers as people type them: with either decimal mark, grouped digits, a per cent sign or a unit."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from coursekit.basics.phasors import as_complex
from coursekit.errors import CaseError
from coursekit.files.own.vocabulary import words

Marks = frozenset[str]
"""The decimal marks that a file is seen to use."""

_SPACES = str.maketrans("\xa0\u202f\u2009−–’", "   --'")
_NUMBER = re.compile(r"([+-]?)([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][+-]?[0-9]{1,3})? *((?:[^\W\d]|[%°])\D*)?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"\d+[.,]?\d*|[.,]\d+")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_OHMS = re.compile(r"(?i)(?:(?:[ΩΩ]|ohm(?:s|ios)?)(?:/km)?|p\.?u\.?)$")
_LONGEST = 200


class Quantity(NamedTuple):
    """A number and whatever was written after it. A Decimal, so that 5.75% is exactly 0.0575."""

    number: Decimal
    unit: str

    def within(self, unit: str) -> float:
        """As a value for a key that has this unit."""
        if not self.unit or words(self.unit) == words(unit) != ():
            return float(self.number)
        if self.unit == "%" and unit == "pu":
            return float(self.number / 100)
        wanted = f"in {unit.replace('_', ' ')}" if unit else "as a plain number"
        raise CaseError(f"is given in {self.unit!r}. Give it {wanted}.")


def marks_in(texts: Iterable[str]) -> Marks:
    """Those that cannot be separating thousands or the two halves of a pair."""
    marks = set()
    for text in texts:
        for digits in re.findall(r"[\d.,]+", "" if "(" in text else text):
            if (found := re.findall("[.,]", digits)) and not _EITHER.fullmatch(digits):
                marks |= {found[-1]} if found.count(found[-1]) == 1 else set()
    return frozenset(marks)


def quantity(text: str, marks: Marks) -> Quantity:
    found = _NUMBER.fullmatch(text.translate(_SPACES)) if len(text) < _LONGEST else None
    sign, digits, exponent, unit = found.groups("") if found else ("",) * 4
    if _EITHER.fullmatch(digits) and not exponent:
        mark = digits[-4]
        if (marks or {"."}) != {mark}:
            whole, part = digits.split(mark)
            raise CaseError(
                f"is {text!r}, which could have a decimal mark or a thousands separator. "
                f"Write {whole}{mark}{part}0 for the one, or {whole}{part} for the other."
            )
    if _PLAIN.fullmatch(digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise CaseError(f"is {text[:_LONGEST]!r}, which is not a number. Write it like 13.8.")
    return Quantity(Decimal(sign + digits + exponent), unit.strip())


def is_complex(text: str) -> bool:
    """Whether it is written with an imaginary part or an angle."""
    return bool(re.search(r"[ijIJ∠<@(]", _OHMS.sub("", text)))


def impedance(text: str, unit: str, marks: Marks) -> complex:
    if not is_complex(text) and _NUMBER.fullmatch(text.translate(_SPACES)):
        if "," in text and "," not in marks:
            raise CaseError(
                f"is {text!r}, which could be one number or two. Write a resistance like 2.9, or a pair like (2,9)."
            )
        return quantity(text, marks).within(unit)
    if written := _OHMS.search(text):
        Quantity(Decimal(0), written[0]).within(unit)
        text = text[: written.start()].strip()
    plain = text.translate(_SPACES).lower().replace("i", "j")  # a spreadsheet's COMPLEX writes i
    if pair := re.fullmatch(r"\(([^j∠<@]*)\)", plain):
        # Decimal commas leave a semicolon, a comma and a space, or the middle comma, between the two.
        for between in (";", ", ", ","):
            if len(halves := pair[1].split(between)) == 2:
                break
        if len(halves) == 4:
            halves = [".".join(halves[:2]), ".".join(halves[2:])]
        if len(halves) != 2:
            raise CaseError(
                f"is {text!r}, which is not clearly two numbers. Write it like (2.5, 9) or 2.5+9j."
            )
        plain = f"({halves[0].replace(',', '.')},{halves[1].replace(',', '.')})"
    else:
        plain = re.sub(r"(?<=\d),(?=\d)", ".", plain)
    try:
        return as_complex(plain)
    except CaseError:
        return as_complex(text)  # so that the complaint quotes what was typed
