"""Read a ground-grid site from a TOML file, or from the bundled sites."""

import os
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError, suggest, within
from coursekit.files.own.records import Record, columns, decimal_marks, with_keys
from coursekit.files.own.toml_text import FORMAT, check_format, read_toml
from coursekit.grounding.site import SECTIONS, Site

_BUNDLED = Path(__file__).parent / "sites"
_HEADING = ("name", "source")


def load_site(site: str | os.PathLike[str]) -> Site:
    """A TOML site file by path, or a bundled one: "square_with_rods", "two_layer" or "motor_plant"."""
    bundled = {path.stem: path for path in sorted(_BUNDLED.glob("*.toml"))}
    if not isinstance(site, str | os.PathLike) or not (site in bundled or os.path.isfile(site)):  # noqa: PTH113
        raise CaseError(f"There is no file or bundled site {str(site)!r}. {suggest(site, bundled)}")
    path = bundled.get(site) or Path(site)  # type: ignore[arg-type]
    with within(path.name):
        if path.suffix.lower() in (".xlsx", ".xls", ".csv"):
            raise CaseError(
                "a site is a TOML file, not a spreadsheet. For a network, use coursekit study, or ck.load."
            )
        return _site(read_toml(path), path.stem)


def _site(document: dict[str, Any], default_name: str) -> Site:
    document = with_keys(document, ("format", *_HEADING, *SECTIONS))
    check_format(document.pop("format", FORMAT))
    heading: dict[str, Any] = {"name": default_name} | {
        key: document.pop(key) for key in _HEADING if key in document
    }
    for key, values in document.items():
        if key not in SECTIONS:
            raise CaseError(f"unknown key {key!r}. {suggest(key, ['format', *_HEADING, *SECTIONS])}")
        if not isinstance(values, dict):
            raise CaseError(f"{key} must be one section. Write [{key}], with its keys below.")
    for key in ("soil", "grid", "fault"):
        if key not in document:
            raise CaseError(f"there is no [{key}] section. Add it.")
    records = {
        key: Record(SECTIONS[key], with_keys(values, tuple(columns(SECTIONS[key]))))
        for key, values in document.items()
    }
    marks = decimal_marks(records.values())
    return Site(**heading, **{key: record.read(marks).build() for key, record in records.items()})
