"""What other tools' files lack: the values that stand in, and the notes that own up to them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from coursekit.errors import CaseError, listing, suggest
from coursekit.network.equipment.buses import HIGHEST_KV
from coursekit.network.equipment.machines import Connection
from coursekit.network.vector_group import standard_group

DEFAULTS: dict[str, Any] = {
    "kv": 100.0,
    "base_mva": 100.0,
    "x_subtransient": 0.2,
    "x_r": 20.0,
    "power_factor": 0.85,
    "connection": "YN",
    "z0_z1": 3.0,
    "vector_group": "YNyn0",
    "sc_mva": None,
}
_LARGEST = {"kv": HIGHEST_KV, "x_subtransient": 5, "power_factor": 1}
_NO_LIMIT = 9999  # what many cases write for infinity


class Assumptions:
    """The user's choices over the defaults, and a record of where each was needed."""

    def __init__(self, given: Mapping[str, object] | None, **defaults: object) -> None:
        if given is not None and not isinstance(given, Mapping):
            raise CaseError(f'assume is {given!r}. Give a dict, such as {{"x_subtransient": 0.2}}.')
        self.given = dict(_checked(key, value) for key, value in (given or {}).items())
        self._values = DEFAULTS | defaults | self.given
        self._used: set[str] = set()
        self._subjects: dict[tuple[str, str | None], list[str]] = defaultdict(list)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def take(self, key: str, name: str, sentence: str) -> Any:
        """The value of `key`, noted against `name`. The sentence has a place for {names} and {value}."""
        self._used.add(key)
        self._subjects[sentence, key].append(name)
        return self._values[key]

    def z0_z1(self, line: str) -> Any:
        return self.take("z0_z1", line, "Lines {names} have no zero sequence: Z0 = {value} Z1 is assumed.")

    def note(self, sentence: str, name: str = "") -> None:
        """Own up to something that no key sets. Equal sentences are told once, with all their {names}."""
        self._subjects[sentence, None].append(name)

    def notes(self) -> list[str]:
        notes = []
        for (sentence, key), names in self._subjects.items():
            value = self._values[key] if key else None
            shown = f"{value:g}" if isinstance(value, float) else str(value)
            text = sentence.replace("{value}", shown).replace("{names}", _few(names))
            if key:
                text += f" This is your {key}." if key in self.given else f" Assume {key} to change it."
            notes.append(text)
        if unused := [key for key in self.given if key not in self._used]:
            notes.append(f"Nothing here lacks {listing(unused, last='or')}, so your value was not used.")
        if unset := [key for _, key in self._subjects if key and key not in self.given]:
            key = unset[0]
            value = self._values[key] or 500
            notes.append(
                f"To set an assumption, use ck.load(case, assume={{{key!r}: {value!r}}}) or --assume {key}={value}."
            )
        return notes


def largest(output: float, *limits: float) -> float:
    """The most that a machine gives or may give, from which its rating is judged."""
    return max([abs(output), *(abs(limit) for limit in limits if abs(limit) < _NO_LIMIT)])


def _few(names: Iterable[str]) -> str:
    return listing(dict.fromkeys(names), most=4)


def _checked(key: object, value: object) -> tuple[str, Any]:
    name = str(key).strip().lower()
    if name not in DEFAULTS:
        raise CaseError(f"there is no assumption {key!r}. {suggest(key, DEFAULTS)}")
    text = str(value).strip()
    if name == "connection":
        if text.upper() not in get_args(Connection):
            raise CaseError(f"the assumed connection cannot be {value!r}. Use 'YN', 'Y' or 'D'.")
        return name, text.upper()
    if name == "vector_group":
        return name, standard_group(text)
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    most = _LARGEST.get(name, 1e9)
    if not 1e-6 <= number <= most:
        raise CaseError(
            f"the assumed {name} cannot be {value!r}. Give a plain number above 0 and up to {most:g}, "
            "with a decimal point and no unit."
        )
    return name, number
