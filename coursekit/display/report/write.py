"""`report`: a study in one file, written only where nothing else would be lost."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coursekit.display.report.blocks import MARK
from coursekit.display.report.content import contents
from coursekit.display.report.findings import Findings
from coursekit.display.report.page import GENERATOR, page
from coursekit.errors import CaseError
from coursekit.files.writing import write_whole
from coursekit.network.network import Network

_HEAD = 8192  # bytes within which a report has its mark


def report(
    net: Network,
    path: str | os.PathLike[str],
    *,
    fault: Any = None,
    standard: str | None = None,
    sections: Mapping[str, Any] | None = None,
    **options: Any,
) -> None:
    """Write the study of `net` as one HTML file that reads offline, or as a workbook if `path` ends in .xlsx.

    `fault` is the one to work through: a bus, "BUS:PHASES", or any fault that `solve` takes. By default it is
    three-phase, at the bus with the highest current. `standard` adds the "ansi" or "iec" tables, and `options`
    go to `ansi_study` or `iec_study`. `sections` maps further titles to text, DataFrames, pictures, steps or
    results, or to lists of these.

    An earlier report at `path` is replaced. Any other file is refused.
    """
    write_report(Findings(net, standard, options), destination(path), fault, sections)


def write_report(found: Findings, path: Path, fault: Any, sections: Mapping[str, Any] | None = None) -> None:
    content = contents(found, fault, sections)
    if path.suffix.lower() != ".xlsx":
        write_whole(path, page(found.net.name, content))
        return
    from coursekit.display.report.workbook import workbook

    try:
        data = workbook(found.net.name, content)
    except OSError as error:  # openpyxl drafts each sheet on disk
        raise CaseError(
            f"{path} cannot be written: {error.strerror}. Make room for temporary files."
        ) from None
    write_whole(path, data)


def destination(path: object, case: str = "") -> Path:
    """The path, once it is known that a report may go there."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise CaseError(f'{path!r} is not a file name. Give one such as "study.html" or "study.xlsx".')
    # Unlike pathlib, these take any text without raising.
    target = Path(os.path.expanduser(path))  # noqa: PTH111
    exists, case = os.path.exists(target), os.path.expanduser(case)  # noqa: PTH110, PTH111
    if exists and os.path.exists(case) and target.samefile(case):  # noqa: PTH110
        raise CaseError(f"{target} is the case itself. Give the report another name.")
    if target.suffix.lower() not in (".html", ".htm", ".xlsx"):
        advice = " For a PDF, print the HTML from a browser." * (target.suffix.lower() == ".pdf")
        raise CaseError(
            f"{target} cannot be a report. End its name in .html, or in .xlsx for a workbook.{advice}"
        )
    if exists and not _is_replaceable(target):
        raise CaseError(
            f"{target} is already there, and is not a report of coursekit's. Choose another name, or delete it first."
        )
    return target


def _is_replaceable(path: Path) -> bool:
    try:
        if not path.is_file() or not path.stat().st_size:
            return path.is_file()
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
                return f">{MARK}</dc:creator>".encode() in properties.read(_HEAD)
        with path.open("rb") as file:
            return GENERATOR.encode() in file.read(_HEAD)
    except OSError as error:
        raise CaseError(
            f"{path} is already there, and cannot be read: {error.strerror}. Close it, or choose another name."
        ) from None
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        return False
