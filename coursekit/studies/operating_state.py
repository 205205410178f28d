"""The five operating states of a power system, judged from its balance of generation alone."""

from collections.abc import Sequence
from typing import NamedTuple

from coursekit.steps import Text

SHORT_TIME_OVERLOAD = 1.1


class OperatingState(NamedTuple):
    name: str
    why: Text


def operating_state(running_mw: Sequence[float], demand_mw: float, shed_mw: float = 0) -> OperatingState:
    """`running_mw` lists the ratings of the units that are on line, and `shed_mw` is load cut off on purpose."""
    capacity, load, largest = sum(running_mw), max(demand_mw - shed_mw, 0), max(running_mw, default=0)
    values = {
        "c": capacity,
        "load": load,
        "r": capacity - load,
        "largest": largest,
        "shed": min(shed_mw, demand_mw),
    }
    if load > SHORT_TIME_OVERLOAD * capacity:
        name, why = (
            "extreme",
            "@c MW of units cannot carry @load MW even for minutes. The frequency falls, and the system breaks up.",
        )
    elif load > capacity:
        name, why = (
            "emergency",
            "The system is still whole, but @c MW of units are overloaded with @load MW. There are minutes to act.",
        )
    elif values["shed"]:
        name, why = (
            "restorative",
            "Nothing is overloaded, but @shed MW of customers are in the dark. Start units, then reconnect them.",
        )
    elif values["r"] < largest:
        name, why = (
            "alert",
            "All is within limits, but the reserve of @r MW would not cover the loss of the largest unit, @largest MW.",
        )
    else:
        name, why = (
            "normal",
            "The reserve of @r MW covers the loss of any one unit, even the largest, @largest MW.",
        )
    return OperatingState(name, Text(why, values))
