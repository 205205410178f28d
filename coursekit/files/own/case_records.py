"""From the records of a case file to a Network, with each complaint traced to its record."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from coursekit.basics.names import as_name
from coursekit.errors import CaseError, suggest
from coursekit.files.limits import check_bus_count
from coursekit.files.own.records import Record, columns
from coursekit.files.own.toml_text import FORMAT, check_format
from coursekit.network.equipment import Bus, Equivalent, Line, Mutual, Transformer
from coursekit.network.nameplate import Name, Positive
from coursekit.network.network import Network


@dataclass
class Case:
    """What a file says of the network as a whole."""

    format: Name = str(FORMAT)
    name: Name = ""
    source: Name = ""
    base_mva: Positive = 100
    notes: Name = ""


HEADING = tuple(columns(Case))

_REFERS_TO = {"first": Line, "second": Line, "unit_transformer": Transformer}


def network(heading: Record, records: list[Record], default_name: str) -> Network:
    """The records have been `read` already."""
    values: dict[str, Any] = {"name": default_name} | heading.values
    try:
        check_format(values.pop("format", FORMAT))
    except CaseError as error:
        raise heading.error(error, "format") from None
    check_bus_count(sum(record.kind is Bus for record in records))
    _link(records)
    parts = [record.build() for record in records]
    _check_unique(records, parts)
    try:
        return Network(parts, **values)
    except CaseError as error:
        message = str(error)
    if message.startswith(("base_mva", "notes", "The network's")):
        raise heading.error(message)
    for record, part in zip(records, parts, strict=True):
        label = f"{part.first!r} to {part.second!r}" if isinstance(part, Mutual) else repr(part.name)
        if message.startswith(f"{record.kind.__name__} {label}"):
            raise record.error(message)
    raise CaseError(message)


def _name(value: object) -> str | None:
    try:
        return as_name(value)
    except CaseError:
        return None  # the nameplate will say why


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _link(records: list[Record]) -> None:
    """Check each mention of a bus, line or transformer, and spell it as its own record does."""
    names: dict[Any, dict[str, None]] = {Bus: {}, Line: {}, Equivalent: {}, Transformer: {}}
    alike: dict[tuple[Any, str], list[str]] = {}
    for record in records:
        if record.kind in names:
            name = _name(record.values.get("name")) or record.build().name
            names[record.kind][name] = None
            alike.setdefault((record.kind, _fold(name)), []).append(name)
    for record in records:
        for key, value in record.values.items():
            kind = Bus if key.endswith("bus") else _REFERS_TO.get(key)
            kind = Equivalent if kind is Line and "z1_pu" in record.values else kind
            if kind and key in columns(record.kind) and (named := _name(value)) and named not in names[kind]:
                if len(matches := alike.get((kind, _fold(named)), [])) != 1:
                    raise record.error(_missing(record, kind, named, names[kind]), key)
                record.values[key] = matches[0]


def _missing(record: Record, kind: Any, name: str, names: Iterable[str]) -> str:
    return f"{record.label}: there is no {kind.__name__.lower()} {name!r}. {suggest(name, names)}"


def _check_unique(records: list[Record], parts: list[Any]) -> None:
    seen = set()
    for record, part in zip(records, parts, strict=True):
        if not isinstance(part, Mutual):
            what = "buses" if isinstance(part, Bus) else "items of equipment"
            if (what, part.name) in seen:
                raise record.error(
                    f"Duplicate name: 2 {what} are called {part.name!r}. Give each its own name.", "name"
                )
            seen.add((what, part.name))
