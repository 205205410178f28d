"""A pandapower network as plain rows, from the object or from its JSON file.

pandapower is never imported: its own from_json imports and calls whatever the file names.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from coursekit.errors import CaseError
from coursekit.files.limits import read_bytes
from coursekit.files.text import decode

_MEND = "Write it with pandapower.to_json, from pandapower 2 or later."
_ELECTRICAL = (
    *("bus", "switch", "ext_grid", "gen", "sgen", "motor", "line", "impedance", "trafo", "trafo3w"),
    *("load", "storage", "shunt", "ward", "xward", "asymmetric_load", "asymmetric_sgen"),
)


@dataclass
class Row:
    """One row, without its empty cells."""

    table: str
    index: int
    cells: dict[str, Any]
    name: str = ""

    def __str__(self) -> str:
        return f"{self.table} {self.index}"

    def optional(self, key: str) -> float | None:
        value = self.cells.get(key)
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, Real) or not -1e15 < value < 1e15:  # type: ignore[operator]
            raise CaseError(f"{key} is {value!r:.40}. Give a number.")
        return float(value)

    def number(self, key: str, default: float | None = None) -> float:
        value = self.optional(key)
        if value is not None:
            return value
        if default is None:
            raise CaseError(f"{key} is missing. Add it.")
        return default

    def positive(self, key: str, default: float | None = None) -> float:
        if (value := self.number(key, default)) < 1e-12:
            raise CaseError(f"{key} is {value:g}. Give a number above zero.")
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.cells.get(key, default)
        if not isinstance(value, bool | np.bool_ | Real) or value not in (0, 1):
            raise CaseError(f"{key} is {value!r:.40}. Use True or False.")
        return bool(value)

    def text(self, key: str) -> str:
        value = self.cells.get(key, "")
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        return str(value).strip().encode(errors="replace").decode()  # JSON can spell half a character

    @property
    def in_service(self) -> bool:
        return self.flag("in_service", True)


def read_tables(source: Any) -> tuple[Row, dict[str, list[Row]]]:
    """The network's own values, such as sn_mva, and each of its tables of equipment."""
    content = source if isinstance(source, Mapping) else _document(Path(source))
    tables = {}
    for name, value in content.items():
        if not str(name).startswith(("_", "res_")) and (frame := _frame(name, value)):
            columns, index, data = frame
            if name in _ELECTRICAL or "in_service" in columns:
                tables[name] = [
                    Row(
                        name,
                        _index(name, i),
                        {k: v for k, v in zip(columns, cells, strict=True) if _is_given(v)},
                    )
                    for i, cells in zip(index, data, strict=True)
                ]
                if len({row.index for row in tables[name]}) < len(index):
                    raise CaseError(f"two rows of the {name} table have the same index. Give each its own.")
    if not tables.get("bus"):
        raise CaseError(f"it has no buses. {_MEND}")
    own = {key: content[key] for key in ("name", "sn_mva", "f_hz", "std_types") if key in content}
    return Row(
        "net", 0, {key: plain for key, value in own.items() if _is_given(plain := _scalar(value))}
    ), tables


def _document(path: Path) -> dict[str, Any]:
    if (data := read_bytes(path)).startswith(b"\x80"):
        raise CaseError(f"it is a pickle, which can run code as it is read, and so is never opened. {_MEND}")
    try:
        text = decode(data)
    except CaseError:
        raise CaseError(f"it is not text in UTF-8. {_MEND}") from None
    document = _json(text, "it")
    if isinstance(document, dict) and document.get("_class") == "pandapowerNet":
        document = document.get("_object")
        document = _json(document, "the network in it") if isinstance(document, str) else document
    if not isinstance(document, dict) or "bus" not in document:
        raise CaseError(f"it is not a pandapower network. {_MEND}")
    return document


def _json(text: str, what: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise CaseError(f"{what} is not valid JSON: {error}. {_MEND}") from None


def _scalar(value: Any) -> Any:
    """NumPy's numbers are written with their class."""
    if isinstance(value, dict) and value.get("_module") == "numpy":
        inner = value.get("_object")
        return _json(inner, "a number in it") if isinstance(inner, str) else inner
    return value


def _frame(name: str, value: Any) -> tuple[list[Any], list[Any], list[Any]] | None:
    if hasattr(value, "columns"):
        cells = value.astype(object).where(value.notna(), None)
        return list(value.columns), list(value.index), cells.to_numpy().tolist()
    is_frame = isinstance(value, dict) and value.get("_class") in ("DataFrame", "GeoDataFrame")
    if not is_frame and name not in _ELECTRICAL:
        return None
    inner = value.get("_object") if is_frame else None
    table = _json(inner, f"the {name} table") if isinstance(inner, str) else inner
    match table:
        case {"columns": list(columns), "index": list(index), "data": list(data)} if len(index) == len(
            data
        ) and all(isinstance(cells, list) and len(cells) == len(columns) for cells in data):
            return [str(column) for column in columns], index, data
    if name in _ELECTRICAL:
        raise CaseError(f"the {name} table is damaged, or in a layout that coursekit does not know. {_MEND}")
    return None


def _index(table: str, value: Any) -> int:
    if not isinstance(value, Real) or not -1e18 < value < 1e18 or value % 1:  # type: ignore[operator]
        raise CaseError(f"the {table} table has the index {value!r:.40}. Use whole numbers.")
    return int(value)  # type: ignore[call-overload, no-any-return]


def _is_given(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and not math.isfinite(value))
