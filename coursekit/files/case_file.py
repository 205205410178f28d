"""Read a network from a TOML case file, or from the bundled cases."""

import codecs
import os
import tomllib
import warnings
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError, CaseWarning, listing, suggest
from coursekit.files.limits import read_bytes
from coursekit.network.equipment import KINDS, Part
from coursekit.network.network import Network

FORMAT = 1

_BUNDLED = Path(__file__).parent / "cases"
_FOREIGN = {".dat": "dat", ".m": "matpower", ".json": "pandapower"}
_HEADING = ("name", "source", "notes", "base_mva")


def bundled_cases() -> list[str]:
    """The names that `load` knows without a path."""
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load(case: "str | os.PathLike[str] | Any", *, assume: Mapping[str, Any] | None = None) -> Network:
    """A bundled case by name, such as "two_machine", a file or folder by path, or a pandapower network.

    The files are TOML, xlsx, a folder of CSV files, .dat, MATPOWER .m and pandapower .json.
    `assume` sets what another tool's file lacks. A `CaseWarning` lists whatever was assumed.
    """
    if assume is not None and not isinstance(assume, Mapping):
        raise CaseError(f"assume is {assume!r}. Give a dictionary, as in assume={{'key': value}}.")
    source = case if _is_pandapower(case) else _find(case)
    label = source.name if isinstance(source, Path) else "The pandapower network"
    foreign = _FOREIGN.get(source.suffix.lower() if isinstance(source, Path) else ".json")
    try:
        if not foreign:
            if assume:
                raise CaseError(
                    "assume is only for other tools' files. Write the values into the case itself."
                )
            return _own(source)
        reader = getattr(import_module(f"coursekit.files.{foreign}"), f"read_{foreign}")
        net: Network = reader(source, None if assume is None else dict(assume))
    except CaseError as error:
        raise CaseError(f"{label}: {error}") from None
    if net.notes:
        warnings.warn(f"{label}: {' '.join(net.notes)}", CaseWarning, stacklevel=2)
    return net


def _is_pandapower(case: object) -> bool:
    return any(kind.__name__ == "pandapowerNet" for kind in type(case).__mro__)


def _own(path: Path) -> Network:
    text = _decode(read_bytes(path))
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise CaseError(
            f"it is not valid TOML: {error}. Look there for a missing quote, comma or bracket; "
            'text and complex numbers go in quotes, as in z1_ohm = "2+9j".'
        ) from None
    return _network(document, default_name=path.stem)


def _find(case: str | os.PathLike[str]) -> Path:
    if not isinstance(case, str | os.PathLike):
        raise CaseError(
            f"{case!r} is not a case. Give a path, or one of {listing(bundled_cases(), last='or')}."
        )
    if case in bundled_cases():
        return _BUNDLED / f"{case}.toml"
    path = Path(os.path.expanduser(case))  # noqa: PTH111 - unlike pathlib, these take any text without raising
    if os.path.isdir(path):  # noqa: PTH112
        raise CaseError(f"{path} is a folder. Name the .toml case file itself.")
    if not os.path.isfile(path):  # noqa: PTH113
        searchable = path.suffix and os.path.isdir(path.parent)  # noqa: PTH112
        beside = [str(other) for other in path.parent.glob("*.toml")] if searchable else []
        raise CaseError(
            f"There is no file or bundled case {str(case)!r}. {suggest(case, [*bundled_cases(), *beside])}"
        )
    return path


def _decode(data: bytes) -> str:
    """UTF-8, or the UTF-16 that Windows editors write and mark as such."""
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CaseError(f"line {line} is not UTF-8 text. Save the case as a TOML file in UTF-8.") from None
    if not text.strip():
        raise CaseError("the file is empty. List at least one bus and a utility or generator.")
    # Text copied from a web page brings no-break spaces, which nobody can see to remove.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")


def _network(document: dict[str, Any], default_name: str) -> Network:
    version = document.pop("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)) or isinstance(version, bool):
        raise CaseError(
            f"format is {version!r}, but this coursekit reads format = {FORMAT}. "
            "Correct it, or upgrade coursekit if the file comes from a newer one."
        )
    heading = {"name": default_name} | {key: document.pop(key) for key in _HEADING if key in document}
    return Network([part for kind, rows in document.items() for part in _parts(kind, rows)], **heading)  # type: ignore[arg-type]


def _parts(kind: str, rows: Any) -> list[Part]:
    if kind not in KINDS:
        raise CaseError(f"unknown key {kind!r}. {suggest(kind, ['format', *_HEADING, *KINDS])}")
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise CaseError(
            f"{kind} must be a list of tables. Write {kind} = [{{ ... }}, {{ ... }}] or [[{kind}]]."
        )
    parts = []
    for number, row in enumerate(rows, 1):
        try:
            parts.append(KINDS[kind](**row))
        except CaseError as error:
            raise CaseError(f"{error} (It is entry {number} of the {kind} list.)") from None
    return parts
