"""Find a case, and hand it to the reader of its format."""

import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError, CaseWarning, listing, suggest, within
from coursekit.files.own import case_sheets, case_toml
from coursekit.network.doubts import doubts
from coursekit.network.network import Network

_BUNDLED = Path(__file__).parent / "cases"


def bundled_cases() -> list[str]:
    """The names that `load` knows without a path."""
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load(case: "str | os.PathLike[str] | Any", *, assume: Mapping[str, Any] | None = None) -> Network:
    """A bundled case by name, such as "two_machine", a file or folder by path, or a pandapower network.

    The files are TOML, xlsx, a folder of CSV files, .dat, MATPOWER .m and pandapower .json.
    `assume` sets what another tool's file lacks. A `CaseWarning` lists whatever was assumed,
    and any value that seems to be in the wrong unit.
    """
    if assume is not None and not isinstance(assume, Mapping):
        raise CaseError(f"assume is {assume!r}. Give a dictionary, as in assume={{'key': value}}.")
    source = case if _is_pandapower(case) else _find(case)
    label = source.name or str(source) if isinstance(source, Path) else "The pandapower network"
    with within(label):
        reader = _foreign_reader(source)
        if reader is None and assume:
            raise CaseError("assume is only for other tools' files. Write the values into the case itself.")
        net = reader(source, assume) if reader else _own(Path(source))
    if notices := net.notes if reader else doubts(net):
        warnings.warn(f"{label}: {' '.join(notices)}", CaseWarning, stacklevel=2)
    return net


def _foreign_reader(source: object) -> Callable[..., Network] | None:
    """Each loads on first use, so that a lesson does not wait for them."""
    suffix = ".json" if not isinstance(source, Path) else "" if source.is_dir() else source.suffix.lower()
    if suffix == ".dat":
        from coursekit.files.foreign.dat import read_dat

        return read_dat
    if suffix == ".m":
        from coursekit.files.foreign.matpower import read_matpower

        return read_matpower
    if suffix == ".json":
        from coursekit.files.foreign.pandapower.reader import read_pandapower

        return read_pandapower
    return None


def _is_pandapower(case: object) -> bool:
    return any(kind.__name__ == "pandapowerNet" for kind in type(case).__mro__)


def _own(path: Path) -> Network:
    if path.is_dir():
        return case_sheets.read_folder(path)
    if path.suffix.lower() in (".csv", ".tsv"):
        raise CaseError("one CSV file is not a case. Name the folder that holds bus.csv and the others.")
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers"):
        return case_sheets.read_workbook(path)
    return case_toml.read_case(path)


def _find(case: str | os.PathLike[str]) -> Path:
    if not isinstance(case, str | os.PathLike):
        raise CaseError(
            f"{case!r} is not a case. Give a path, or one of {listing(bundled_cases(), last='or')}."
        )
    if case in bundled_cases():
        if os.path.isfile(f"{case}/bus.csv"):  # noqa: PTH113
            warnings.warn(
                f"{case} is the bundled case. For the folder, write ./{case}.", CaseWarning, stacklevel=3
            )
        return _BUNDLED / f"{case}.toml"
    path = Path(os.path.expanduser(case))  # noqa: PTH111 - unlike pathlib, these take any text without raising
    if not str(case) or not (os.path.isfile(path) or os.path.isdir(path)):  # noqa: PTH112, PTH113
        searchable = path.suffix and os.path.isdir(path.parent)  # noqa: PTH112
        beside = (
            [str(other) for other in path.parent.glob("*.*") if other.suffix == path.suffix]
            if searchable
            else []
        )
        raise CaseError(
            f"There is no file or bundled case {str(case)!r}. {suggest(case, [*bundled_cases(), *beside])}"
        )
    return path
