"""Write a network as TOML, a workbook or a folder of CSV files, so that it reads back the same."""

import os
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError, listing
from coursekit.files.own.case_sheets import GUIDE, csv_files, kind_of
from coursekit.files.own.cells import literal
from coursekit.files.own.guide import guide_comment, guide_rows
from coursekit.files.own.records import columns
from coursekit.files.own.toml_text import FORMAT, toml_value
from coursekit.files.writing import exact_csv, exact_workbook, write_whole
from coursekit.network.equipment import KINDS
from coursekit.network.nameplate import given_values
from coursekit.network.network import Network, require_network

Sheets = dict[str, list[list[Any]]]


def save(net: Network, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a case that `load` reads: a .toml file, an .xlsx workbook or, with no suffix, a folder of CSV files."""
    write_case(net, path, overwrite, blanks=False)


def write_case(net: Network, path: str | os.PathLike[str], overwrite: bool, blanks: bool) -> None:
    """With `blanks`, every sheet and column is there to be filled in."""
    require_network(net)
    if net.period != "subtransient":
        raise CaseError(
            f"A case cannot hold the {net.period} period. Save the network as it was before `during`."
        )
    target = destination(path, overwrite)
    form = "" if os.path.isdir(target) else target.suffix.lower()  # noqa: PTH112
    if form == ".toml":
        write_whole(target, _toml(net, guide_comment() if blanks else ""))
    elif form == ".xlsx":
        write_whole(target, exact_workbook(_sheets(net, blanks, workbook=True) | {GUIDE: guide_rows()}))
    else:
        _write_folder(
            target, _sheets(net, blanks, workbook=False) | ({GUIDE: guide_rows()} if blanks else {})
        )


def destination(path: str | os.PathLike[str], overwrite: bool) -> Path:
    """The path, if a case may be written there."""
    if not isinstance(path, str | os.PathLike) or not str(path).strip() or "\0" in str(path):
        raise CaseError(f"{path!r} is not a path. Name a .toml or .xlsx file, or a folder.")
    target = Path(os.path.expanduser(path))  # noqa: PTH111 - unlike pathlib, these take any text without raising
    is_folder = os.path.isdir(target)  # noqa: PTH112
    if not is_folder and target.suffix.lower() not in ("", ".toml", ".xlsx"):
        raise CaseError(
            f"A case cannot be written as {target.suffix}. End the name in .toml or .xlsx, "
            "or give it no suffix for a folder of CSV files."
        )
    if not overwrite and (csv_files(target) if is_folder else os.path.lexists(target)):
        raise CaseError(
            f"{target} {'already holds CSV files' if is_folder else 'is already there'}. Choose another name, "
            "or replace it with --force (in Python, overwrite=True)."
        )
    return target


def _rows(net: Network) -> dict[str, list[dict[str, Any]]]:
    kinds = {cls: kind for kind, cls in KINDS.items()}
    rows: dict[str, list[dict[str, Any]]] = {}
    for part in net.parts:
        values = {key: _plain(value) for key, value in given_values(part).items()}
        rows.setdefault(kinds[type(part)], []).append(values)
    return rows


def _plain(value: Any) -> Any:
    if isinstance(value, complex):
        if not value.imag and value.real >= 0:
            return _plain(value.real)
        text = f"{_plain(value.real)}{_plain(value.imag):+}j"
        return f"({text})" if text.startswith("-") else text  # a spreadsheet takes a minus for a formula
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    return value


def _heading(net: Network) -> dict[str, Any]:
    source = {"source": net.source} if net.source else {}
    return {"format": FORMAT, "name": net.name, **source, "base_mva": _plain(float(net.base_mva))}


def _toml(net: Network, comment: str) -> bytes:
    lines = [f"{key} = {toml_value(value)}" for key, value in _heading(net).items()]
    if net.notes:
        lines += ["notes = [", *(f"  {toml_value(note)}," for note in net.notes), "]"]
    for kind, rows in _rows(net).items():
        entries = (", ".join(f"{key} = {toml_value(value)}" for key, value in row.items()) for row in rows)
        lines += ["", f"{kind} = [", *(f"  {{ {entry} }}," for entry in entries), "]"]
    return "\n".join([*lines, comment]).encode()


def _sheets(net: Network, blanks: bool, workbook: bool) -> Sheets:
    def cell(value: Any) -> Any:
        if isinstance(value, tuple):
            return " ".join(value)
        return literal(value, workbook) if isinstance(value, str) else value

    heading = [*_heading(net).items(), *(("notes", note) for note in net.notes)]
    sheets: Sheets = {"case": [["key", "value"], *([key, cell(value)] for key, value in heading)]}
    empty: dict[str, list[dict[str, Any]]] = {kind: [] for kind in KINDS if blanks}
    for kind, rows in (empty | _rows(net)).items():
        given = {key for row in rows for key in row}
        known = columns(KINDS[kind])
        keys = [key for key in known if key in given or known[key].required]
        keys += [key for key in known if blanks and key not in keys]
        sheets[kind] = [keys, *([cell(row.get(key)) for key in keys] for row in rows)]
    return sheets


def _write_folder(folder: Path, sheets: Sheets) -> None:
    for file in csv_files(folder) if os.path.isdir(folder) else []:  # noqa: PTH112
        if (kind := kind_of(file.stem)) and file.name != f"{kind}.csv":
            raise CaseError(
                f"{folder} holds {listing([file.name])}, which would be read with the new case. "
                "Move it away, or choose another folder."
            )
        if kind and kind not in sheets:  # or the old case's rows would join the new one
            sheets[kind] = [list(columns(KINDS[kind]))]
    # The buses go last, so that a new folder left half written is no case.
    for name in sorted(sheets, key=lambda name: name == "bus"):
        write_whole(folder / f"{name}.csv", exact_csv(sheets[name]))
