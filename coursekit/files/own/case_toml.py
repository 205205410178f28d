"""Read a network from a TOML case file."""

from functools import partial
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError, suggest
from coursekit.files.limits import check_bus_count
from coursekit.files.own.case_records import HEADING, Case, network
from coursekit.files.own.records import Record, columns, decimal_marks, with_keys
from coursekit.files.own.toml_text import FORMAT, check_format, read_toml
from coursekit.files.own.vocabulary import key_for, words
from coursekit.network.equipment import KINDS
from coursekit.network.network import Network


def read_case(path: Path) -> Network:
    document = read_toml(path)
    kinds = {text: _kind(text, value) for text, value in document.items()}
    top = with_keys({text: document[text] for text, kind in kinds.items() if not kind}, HEADING)
    check_format(top.get("format", FORMAT))  # first, since a newer format may have other keys
    for key in top:
        if words(key) in (("element",), ("elements",)):
            raise CaseError(
                "a case has no element list. List the buses with their kv, and each element as an "
                "equivalent, without to_bus where it goes to the reference."
            )
        if key in ("soil", "grid", "fault") and "soil" in top:
            raise CaseError(
                "it describes a site and its ground grid, not a network. Use coursekit grid, or ck.load_site."
            )
        if key not in HEADING:
            raise CaseError(f"unknown key {key!r}. {suggest(key, [*HEADING, *KINDS])}")
    heading = Record(Case, top)
    records = [record for text, kind in kinds.items() if kind for record in _records(kind, document[text])]
    marks = decimal_marks([heading, *records])
    return network(heading.read(marks), [record.read(marks) for record in records], path.stem)


def _kind(text: str, value: Any) -> str | None:
    # "fuente" is a credit when it is text, and a utility when it is a list.
    return None if isinstance(value, str) and key_for(text, HEADING) else key_for(text, tuple(KINDS))


def _records(kind: str, rows: Any) -> list[Record]:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise CaseError(
            f"{kind} must be a list of tables. Write {kind} = [{{ ... }}, {{ ... }}] or [[{kind}]]."
        )
    if kind == "bus":
        check_bus_count(len(rows))
    keys, records = tuple(columns(KINDS[kind])), []
    for number, row in enumerate(rows, 1):
        place = partial(_place, kind, number)
        try:
            records.append(Record(KINDS[kind], with_keys(row, keys), place))
        except CaseError as error:
            raise CaseError(place(str(error), None)) from None
    return records


def _place(kind: str, number: int, message: str, key: str | None) -> str:
    return f"{message} (It is entry {number} of the {kind} list.)"
