"""Checks on a nameplate's keys that several kinds of equipment share."""

from typing import Any

from coursekit.errors import CaseError
from coursekit.network.nameplate import is_negative


def at_most_one(item: object, *keys: str) -> str | None:
    given = [key for key in keys if getattr(item, key) is not None]
    if len(given) > 1:
        raise CaseError(f"{given[0]} and {given[1]} say the same thing. Keep one of them.")
    return given[0] if given else None


def exactly_one(item: object, *keys: str) -> str:
    key = at_most_one(item, *keys)
    if key is None:
        raise CaseError(f"its impedance is missing. Give {' or '.join(keys)}.")
    return key


def check_signs(item: Any, *keys: str) -> None:
    """A minus sign is a slip, unless the branch is marked as standing for no single piece of equipment."""
    for key in () if item.reduced else keys:
        if (value := getattr(item, key)) is not None and is_negative(value):
            what = "has a negative resistance" if isinstance(value, complex) else "is negative"
            raise CaseError(
                f"{key} = {value:g} {what}. Check its sign, or set reduced = true if this is a branch of a "
                "reduced network or of a star equivalent."
            )
