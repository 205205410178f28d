"""Read a network from a workbook with a sheet for each kind of part, or from a folder of CSV files."""

import warnings
from difflib import get_close_matches
from pathlib import Path

from coursekit.errors import CaseError, CaseWarning, listing, suggest, within
from coursekit.files import limits
from coursekit.files.own.case_records import Case, network
from coursekit.files.own.heading_sheet import heading_record
from coursekit.files.own.numerals import Marks
from coursekit.files.own.records import Record, decimal_marks
from coursekit.files.own.sheet_records import header_of, is_remark, part_records
from coursekit.files.own.vocabulary import key_for, spellings, words
from coursekit.files.tables import MOST_TITLE_ROWS, Table, parse_tables
from coursekit.network.equipment import KINDS
from coursekit.network.network import Network

SHEETS = ("case", *KINDS)
GUIDE = "columns"

_GUIDES = [words(name) for name in (GUIDE, "columnas", "readme", "léeme", "instructions", "instrucciones")]


def read_workbook(path: Path) -> Network:
    tables = parse_tables(limits.read_bytes(path), limits.MAX_CELLS, limits.MAX_UNPACKED_BYTES)
    if any(table.delimiter for table in tables):
        raise CaseError(
            "it is not an xlsx workbook, whatever its name says. Save it as one from a spreadsheet."
        )
    return _network(tables, path.stem)


def csv_files(folder: Path) -> list[Path]:
    """Without the hidden and lock files that macOS and spreadsheets leave."""
    try:
        files = sorted(folder.iterdir())
    except OSError as error:
        raise CaseError(f"{folder} cannot be read: {error.strerror}.") from None
    return [f for f in files if f.suffix.lower() in (".csv", ".tsv") and not f.name.startswith((".", "~$"))]


def read_folder(folder: Path) -> Network:
    tables, room = [], limits.MAX_CELLS
    for file in csv_files(folder):
        if _is_aside(file.stem):
            continue
        with within(file.name):
            table, *others = parse_tables(limits.read_bytes(file), room, limits.MAX_UNPACKED_BYTES, file.name)
        if others or not table.delimiter:
            raise CaseError(f"{file.name} is a workbook, whatever its name says. Save it as 'CSV UTF-8'.")
        if not table.rows and kind_of(file.stem):
            raise CaseError(
                f"{file.name} is empty, as a failed save leaves a file. Give it its header, or delete it."
            )
        room -= sum(len(row.cells) for row in table.rows)
        tables.append(table)
    if not tables:
        raise CaseError("it is a folder with no CSV files of a case. Name the .toml or .xlsx file itself.")
    order = {kind: number for number, kind in enumerate((*SHEETS, None))}
    return _network(sorted(tables, key=lambda table: order[kind_of(_title(table))]), folder.resolve().name)


def kind_of(title: str) -> str | None:
    """Spreadsheets export a sheet as "Workbook - sheet.csv"."""
    return None if title.startswith("#") else key_for(title.rpartition(" - ")[2], SHEETS)


def _title(table: Table) -> str:
    return table.sheet.rpartition(".")[0] if table.delimiter else table.sheet


def _is_aside(title: str) -> bool:
    return is_remark(title) or words(title.rpartition(" - ")[2]) in _GUIDES


def _network(tables: list[Table], name: str) -> Network:
    sheets = _by_kind([table for table in tables if table.rows and not _is_aside(_title(table))])
    limits.check_bus_count(len(sheets["bus"].rows) - 1)
    records = {
        kind: [heading_record(table)] if kind == "case" else part_records(table, KINDS[kind])
        for kind, table in sheets.items()
    }
    seen = {kind: decimal_marks(records[kind]) for kind in sheets}
    for kind, table in sheets.items():
        alike = Marks().union(*(seen[k] for k, other in sheets.items() if other.delimiter == table.delimiter))
        # Semicolons hint at decimal commas, and so put 1.234 in doubt without settling 1,234.
        marks = seen[kind] or alike or Marks(".," if table.delimiter == ";" else "")
        records[kind] = [record.read(marks) for record in records[kind]]
    (heading,) = records.pop("case", [Record(Case, {})])
    return network(heading, [record for each in records.values() for record in each], name)


def _by_kind(tables: list[Table]) -> dict[str, Table]:
    sheets: dict[str, Table] = {}
    unread = []
    for table in tables:
        kind, ignore = kind_of(_title(table)), "or begin its name with # to have it ignored."
        if kind is None:
            if not table.hidden and _is_meant(table):
                raise CaseError(
                    f"sheet {table.sheet!r} is no kind of equipment. {suggest(_title(table), SHEETS)} Rename it, {ignore}"
                )
            unread.append(table.sheet)
        elif table.hidden:
            if kind == "case" or part_records(table, KINDS[kind]):
                raise CaseError(f"sheet {table.sheet!r} is hidden. Unhide it to have it read, {ignore}")
        elif sheets.setdefault(kind, table) is not table:
            raise CaseError(
                f"sheets {sheets[kind].sheet!r} and {table.sheet!r} are both for {kind}. "
                f"Move the rows of one into the other, {ignore}"
            )
    if "bus" not in sheets:
        raise CaseError(
            "it has no sheet 'bus' with data. `coursekit template` writes an example to begin from."
        )
    if unread:
        warnings.warn(
            f"Left out as no part of a case: sheet {listing(unread)}. Begin a name with # to leave it out quietly.",
            CaseWarning,
            stacklevel=6,
        )
    return sheets


def _is_meant(table: Table) -> bool:
    """Whether it looks like part of the case under a wrong name."""
    names = [name for kind in SHEETS for name in spellings(kind)]
    if get_close_matches(_title(table).casefold(), names, cutoff=0.8):
        return True
    if any(key_for(cell.text, ("base_mva",)) for row in table.rows[:MOST_TITLE_ROWS] for cell in row.filled):
        return True
    return any(header_of(table, kind)[1] > 1 for kind in KINDS.values())
