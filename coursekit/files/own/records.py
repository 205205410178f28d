"""One nameplate as a file gives it, with each value read the way that its key's type asks."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from coursekit.basics.names import as_name
from coursekit.errors import CaseError
from coursekit.files.own.numerals import Marks, Quantity, impedance, is_complex, marks_in, quantity
from coursekit.files.own.vocabulary import key_for, unit_of, value_for

NUMERIC = ("real", "whole", "complex")


class Column(NamedTuple):
    """`sort` is name, truth, complex, real, whole, keys or text."""

    sort: str
    unit: str
    default: Any = dataclasses.MISSING
    choices: tuple[Any, ...] = ()

    @property
    def required(self) -> bool:
        return self.default is dataclasses.MISSING


def columns(kind: Any) -> dict[str, Column]:
    """A nameplate's keys."""
    return _columns(kind)


@cache
def _columns(kind: Any) -> dict[str, Column]:
    found = {}
    for field in dataclasses.fields(kind):
        leaves = list(_leaves(field.type))
        choices = tuple(leaf for leaf in leaves if isinstance(leaf, str | int))
        types = [type(leaf) if leaf in choices else leaf for leaf in leaves]
        sorts = {
            as_name: "name",
            bool: "truth",
            complex: "complex",
            float: "real",
            int: "whole",
            tuple: "keys",
        }
        sort = next((sort for sign, sort in sorts.items() if sign in types), "text")
        found[field.name] = Column(sort, unit_of(field.name), field.default, choices)
    return found


def _leaves(annotation: Any) -> Iterator[Any]:
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from inner
    elif origin is Annotated:
        yield from _leaves(inner[0])
        yield from (getattr(extra, "func", None) for extra in inner[1:])
    else:
        yield origin or annotation
        for each in inner:
            yield from _leaves(each)


class Record(NamedTuple):
    """`place` adds to a complaint where the record is in its file, or where one of its keys is."""

    kind: Any
    values: dict[str, Any]
    place: Callable[[str, str | None], str] = lambda message, _: message

    @property
    def label(self) -> str:
        name = self.values.get("name")
        return str(self.kind.__name__) + (f" {str(name)!r}" if isinstance(name, str | int) else "")

    def error(self, message: object, key: str | None = None) -> CaseError:
        """Without a `key`, the complaint is put at the first one that it mentions."""
        if key is None:
            unquoted = re.sub(r"'[^']*'", "", str(message)).split(". ")[0]
            key = next((word for word in re.findall(r"\w+", unquoted) if word in columns(self.kind)), None)
        return CaseError(self.place(str(message), key))

    def read(self, marks: Marks) -> "Record":
        """This record with numbers, truth values and English in place of what was typed."""
        known, values = columns(self.kind), dict(self.values)
        for key, value in self.values.items():
            if key in known and isinstance(value, str | list | Quantity):
                try:
                    values[key] = read_value(value, key, known[key], marks)
                except CaseError as error:
                    raise self.error(f"{self.label}: {key} {error}", key) from None
        return self._replace(values=values)

    def build(self) -> Any:
        try:
            return self.kind(**self.values)
        except CaseError as error:
            raise self.error(error) from None


def read_value(value: Any, key: str, column: Column, marks: Marks) -> Any:
    """What it does not recognise it leaves for the nameplate to complain of."""
    if isinstance(value, list):
        return value if column.sort == "keys" else [read_value(each, key, column, marks) for each in value]
    if isinstance(value, Quantity):
        number = value.within(column.unit)
        return int(number) if column.sort == "whole" and number.is_integer() else number
    if not isinstance(value, str) or column.sort == "name":
        return value
    text = value.strip()
    if column.sort in NUMERIC:
        if text[:2].isalpha() and (word := value_for(text, "number")):
            return word
        if column.sort == "complex":
            return impedance(text, column.unit, marks)
        return read_value(quantity(text, marks), key, column, marks)
    if column.sort == "truth":
        if not (truth := value_for(re.sub(r"[.,]0+$", "", text), "truth")):
            raise CaseError(f"is {text!r}. Write true or false, or yes or no.")
        return truth == "true"
    if column.sort == "keys":
        return [piece.lower() for piece in re.split(r"[,;\s]+", text) if piece]
    return value_for(text, key) or text


def decimal_marks(records: Iterable[Record]) -> Marks:
    """Those in the numbers that are written as text."""

    def texts(value: Any, sort: str) -> Iterator[str]:
        if isinstance(value, list):
            for each in value:
                yield from texts(each, sort)
        elif isinstance(value, str) and (sort != "complex" or "," not in value or is_complex(value)):
            yield value

    return marks_in(
        text
        for record in records
        for key, column in columns(record.kind).items()
        if column.sort in NUMERIC and isinstance(record.values.get(key), str | list)
        for text in texts(record.values[key], column.sort)
    )


def with_keys(table: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    """The table under the keys' own names. An unknown key stays as it is."""
    spelt: dict[str, str] = {}
    for text in table:
        key = text if text in keys else key_for(text, keys) or text
        if spelt.setdefault(key, text) != text:
            raise CaseError(f"{spelt[key]!r} and {text!r} both give {key}. Keep one of them.")
    return {key: table[text] for key, text in spelt.items()}
