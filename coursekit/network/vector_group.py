"""Transformer vector groups, such as Dyn11."""

import re
from functools import cache
from typing import NamedTuple

from coursekit.errors import CaseError

GROUNDED = ("YN", "ZN")


class VectorGroup(NamedTuple):
    """The two windings, each Y, YN, D, Z or ZN, and the low side's lag in steps of 30°."""

    hv: str
    lv: str
    clock: int


@cache
def parse_vector_group(text: str) -> VectorGroup:
    match = re.fullmatch(r"(YN|Y|D|ZN|Z)(YN|Y|D|ZN|Z)(\d{1,2})?", text.strip().upper())
    if not match:
        raise CaseError(
            f"{text!r} is not a vector group. Write the high-side winding (Y, YN, D, Z or ZN), "
            "the low-side one in small letters, and the clock number, as in 'Dyn11'."
        )
    hv, lv, digits = match.groups()
    # Delta and zigzag windings each sit 30° from a wye, so only a wye facing one of them gives an odd clock.
    odd = hv.startswith("Y") != lv.startswith("Y")
    if digits is None or int(digits) > 11 or int(digits) % 2 != odd:
        pair = hv + lv.lower()
        rule, usual = ("odd, from 1 to 11", (1, 11)) if odd else ("even, from 0 to 10", (0, 6))
        problem = "has no clock number" if digits is None else "is impossible"
        raise CaseError(
            f"{text!r} {problem}: the clock number of a {pair} transformer is {rule}. "
            f"The usual ones are '{pair}{usual[0]}' and '{pair}{usual[1]}'."
        )
    return VectorGroup(hv, lv, int(digits))


@cache
def parse_three_windings(text: str) -> tuple[tuple[str, int], ...]:
    """Each winding and its lag, from a group such as YNyn0d1."""
    match = re.fullmatch(r"(YN|Y|D)((?:YN|Y|D)\d{1,2}),? ?((?:YN|Y|D)\d{1,2})", text.strip().upper())
    if not match:
        raise CaseError(
            f"{text!r} is not a vector group of three windings. Write the high-side winding (Y, YN or D), "
            "then each of the others with its clock number, as in 'YNyn0d1'."
        )
    others = (parse_vector_group(match[1] + other.lower()) for other in match.groups()[1:])
    return (match[1], 0), *((group.lv, group.clock) for group in others)


def standard_group(text: str) -> str:
    hv, lv, clock = parse_vector_group(text)
    return f"{hv}{lv.lower()}{clock}"


def standard_three_windings(text: str) -> str:
    (hv, _), *others = parse_three_windings(text)
    return hv + "".join(f"{winding.lower()}{clock}" for winding, clock in others)
