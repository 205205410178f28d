"""Validation shared by all equipment: pydantic does the checking, and this file words the complaints."""

import dataclasses
import functools
from typing import Annotated, Any, TypeVar, dataclass_transform, get_args

import numpy as np
import pydantic
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator
from pydantic_core import ErrorDetails

from coursekit.basics.names import as_name
from coursekit.basics.phasors import as_complex
from coursekit.errors import CaseError, listing, suggest

_Class = TypeVar("_Class", bound=type)

# No equipment comes near these, and within them no product of ratings overflows.
SMALLEST, LARGEST = 1e-12, 1e12


def _not_boolean(value: object) -> object:
    if isinstance(value, bool | np.bool_):
        raise CaseError(f"{value!r} is not a number.")
    return value


def _not_huge(x: complex) -> complex:
    if max(abs(x.real), abs(x.imag)) > LARGEST:
        raise CaseError(f"{x:g} is too large to be meant. Check its unit, or leave out what is not there.")
    return x


def _not_tiny(x: float) -> float:
    if 0 < abs(x) < SMALLEST:
        raise CaseError(f"{x:g} is too small to be meant. Check its unit.")
    return x


def is_negative(z: complex) -> bool:
    return z.real < -1e-12 * abs(z)  # "5∠90°" may come out a hair below zero


def _passive(z: complex) -> complex:
    if is_negative(z):
        raise CaseError(f"{z:g} has a negative resistance. Check the sign of its real part.")
    return z


def as_passive(value: object) -> complex:
    """An impedance that real equipment could have."""
    return _passive(_not_huge(as_complex(value)))


def _per_unit(x: float) -> float:
    if x > 5:
        raise CaseError(f"{x:g} looks like a percentage. Give it per unit: {x / 100:g}.")
    return x


Name = Annotated[str, PlainValidator(as_name)]
_NUMBER = (Field(allow_inf_nan=False), BeforeValidator(_not_boolean), AfterValidator(_not_huge))
Real = Annotated[float, *_NUMBER]
Signed = Annotated[float, *_NUMBER, AfterValidator(_not_tiny)]
Positive = Annotated[float, Field(gt=0), *_NUMBER, AfterValidator(_not_tiny)]
NotNegative = Annotated[float, Field(ge=0), *_NUMBER, AfterValidator(_not_tiny)]
Share = Annotated[float, Field(gt=0, le=1), *_NUMBER, AfterValidator(_not_tiny)]
Percent = Annotated[float, Field(ge=0, le=50), *_NUMBER]
Count = Annotated[int, Field(ge=1, le=10**9), BeforeValidator(_not_boolean)]
PerUnit = Annotated[Positive, AfterValidator(_per_unit)]
Complex = Annotated[complex, PlainValidator(as_complex), AfterValidator(_not_huge)]
Impedance = Annotated[complex, PlainValidator(as_passive)]


@dataclass_transform(frozen_default=True)
def nameplate(cls: _Class) -> _Class:
    """Make `cls` a frozen dataclass that checks its fields and raises `CaseError` naming the element."""
    checked: Any = pydantic.dataclasses.dataclass(
        cls, frozen=True, repr=False, config=pydantic.ConfigDict(extra="forbid")
    )
    validate = checked.__init__

    @functools.wraps(validate)
    def __init__(self: Any, /, *args: Any, **given: Any) -> None:
        try:
            validate(self, *args, **getattr(checked, "_prepare", dict)(given))
        except CaseError as error:
            raise CaseError(
                f"{checked.__name__} {given.get('name', args[0] if args else '')!r}: {error}"
            ) from None
        except pydantic.ValidationError as error:
            raise CaseError(_complaint(checked, args, given, error.errors())) from None

    checked.__init__ = __init__
    checked.__repr__ = _repr
    return checked  # type: ignore[no-any-return]


def given_values(item: Any) -> dict[str, Any]:
    """The fields that differ from their defaults: what a case file would say."""
    values = {field.name: (getattr(item, field.name), field.default) for field in dataclasses.fields(item)}
    return {key: value for key, (value, default) in values.items() if value != default}


def _repr(item: Any) -> str:
    return f"{type(item).__name__}({', '.join(f'{k}={v!r}' for k, v in given_values(item).items())})"


def _complaint(cls: Any, args: tuple[Any, ...], given: dict[str, Any], errors: list[ErrorDetails]) -> str:
    fields = {field.name: field for field in dataclasses.fields(cls)}
    by_position = [name for name, field in fields.items() if not field.kw_only]
    values = dict(zip(by_position, args, strict=False)) | given
    identity = [
        repr(values[key])
        for key in by_position
        if key in ("name", "first", "second", "line") and key in values
    ]
    where = " ".join([cls.__name__, " to ".join(identity)]).strip()

    # A misspelt key also shows up as a missing one; the misspelling is the thing to mend.
    error = min(errors, key=lambda error: not error["type"].startswith("unexpected"))
    key = error["loc"][0] if error["loc"] else ""
    if isinstance(key, int) and key < len(by_position):
        key = by_position[key]
    match error["type"]:
        case "unexpected_keyword_argument":
            return f"{where}: unknown key {key!r}. {suggest(key, fields)}"
        case "unexpected_positional_argument":
            return f"{where}: after {', '.join(by_position)}, give each value with its key, as in mva=100."
        case "multiple_argument_values":
            return f"{where}: {key} is given twice, by position and by key. Keep one of them."
        case "missing":
            return f"{where}: {key} is missing. Add it."
        case "literal_error":
            # An optional key has its choices one level down.
            listed = get_args(fields[str(key)].type)
            choices = get_args(listed[0]) or listed
            advice = (
                suggest(error["input"], choices)
                if isinstance(choices[0], str)
                else f"Use {listing(choices, last='or')}."
            )
            return f"{where}: {key} cannot be {error['input']!r}. {advice}"
        case "value_error":
            return f"{where}: {f'{key} ' if key else ''}{error['ctx']['error']}"
        case _:
            return f"{where}: {key} is {error['input']!r}, but {error['msg'].replace('Input', 'it', 1)}."
