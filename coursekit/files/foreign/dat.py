"""Read the data files of F. Toledo's programs YBUS_IN, ATYA, ZBUS_AL and CORTOZB.

Each has a few counts, then a row `from to (r,x)` for each element, with bus 0 as the reference.
"""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from coursekit.errors import CaseError, within
from coursekit.files.foreign.assumptions import Assumptions
from coursekit.files.foreign.text import program_text
from coursekit.files.limits import check_bus_count
from coursekit.network.equipment import Bus, Equivalent, Line, Mutual, Part
from coursekit.network.network import Network

# Fortran may write an exponent with D, or with its sign alone.
_REAL = r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[EeDd][-+]?[0-9]++|[-+][0-9]{2,3})?"
_VALUE = re.compile(rf"(?:\(\s*({_REAL})\s*,\s*({_REAL})\s*\)|({_REAL})(?![^\s,(]))\s*,?\s*")


class _Record(NamedTuple):
    line: int
    values: list[float | complex]

    @property
    def is_row(self) -> bool:
        return any(isinstance(value, complex) for value in self.values)


class _Row(NamedTuple):
    line: int
    start: int
    end: int
    z: complex
    shunt: complex


def read_dat(path: Path, assume: Mapping[str, object] | None = None) -> Network:
    assumed, records = Assumptions(assume), deque(_records(program_text(path)))
    heading = list(takewhile(lambda record: not record.is_row, records))
    if not heading or len(heading) == len(records):
        raise CaseError(
            "it is none of the four .dat layouts. Begin with the numbers of buses and elements, "
            "then list each element as in 0 1 (0.0,0.2)."
        )
    numbers = [(line, value.real) for line, values in heading for value in values]
    records = deque(list(records)[len(heading) :])
    buses = _count(*numbers[0], "the number of buses")
    check_bus_count(buses)
    if len(numbers) not in (2, buses + 3):
        raise CaseError(
            f"line {records[0].line}: before this first element there should be 2 numbers (buses, elements) or "
            f"{buses + 3} (buses, base MVA, each bus's kV, elements), but there are {len(numbers)}."
        )
    rows = _rows(records, _count(*numbers[-1], "the number of elements"), buses, "bus")
    if buses > 2 * len(rows):
        raise CaseError(
            f"line {numbers[0][0]}: {len(rows)} elements cannot reach {buses} buses. Correct the count."
        )
    if len(numbers) == 2:
        base_mva = assumed.take("base_mva", "", "The file has no base power: {value} MVA is assumed.")
        kv = assumed.take(
            "kv", "", "The file has no base voltage: {value} kV is assumed, and every kA depends on it."
        )
        parts: list[Part] = [Bus(str(number), kv) for number in range(1, buses + 1)]
        parts += _one_sequence(rows, _next_list(records, len(rows), "element"), assumed)
    else:
        base_mva, parts = numbers[1][1], []
        for number, (line, kv) in enumerate(numbers[2:-1], 1):
            with within(f"line {line}"):
                parts.append(Bus(str(number), kv))
        if not records:
            raise CaseError("the zero-sequence list is missing. Add its count and its elements at the end.")
        parts += _two_sequences(rows, _next_list(records, buses, "bus"))
        assumed.note("The file has no vector groups, so the results have no transformer phase shifts.")
    if records:
        raise CaseError(
            f"line {records[0].line}: there is more here than the counts say. Correct the count above."
        )
    if not any(0 in (row.start, row.end) for row in rows):
        raise CaseError("no element joins bus 0, the reference, so there is no source. Add one.")
    return Network(parts, name=Path(path).stem, base_mva=base_mva, notes=assumed.notes())


def _records(text: str) -> Iterator[_Record]:
    for number, line in enumerate(text.split("\n"), 1):
        data = re.split("[!¡]", line, maxsplit=1)[0].strip()
        if not re.search(r"[\d(]", data):  # empty, or a caption such as FIN DE ARCHIVO
            continue
        values: list[float | complex] = []
        position = 0
        while position < len(data):
            if not (found := _VALUE.match(data, position)):
                raise CaseError(
                    f"line {number}: {data[position : position + 40]!r} is not a number. Use a decimal point, write "
                    "an impedance as (0.0,0.2), and begin a comment with !."
                )
            values.append(_real(found[3]) if found[3] else complex(_real(found[1]), _real(found[2])))
            position = found.end()
        yield _Record(number, values)


def _real(text: str) -> float:
    return float(re.sub(r"[Dd]|(?<=[0-9.])(?=[-+])", "e", text))


def _count(line: int, value: float, what: str) -> int:
    if not (0 <= value < 1e15 and value.is_integer()):
        raise CaseError(f"line {line}: {what} is {value:g}. Give a whole number.")
    return int(value)


def _rows(records: deque[_Record], count: int, last: int, noun: str) -> list[_Row]:
    """`count` rows, each joining two buses or two elements, which are numbered up to `last`."""
    rows: list[_Row] = []
    first = int(noun == "element")
    while records and records[0].is_row:
        line, values = records.popleft()
        kinds = [isinstance(value, complex) for value in values]
        if kinds[:3] != [False, False, True] or len(values) > 4:
            raise CaseError(f"line {line}: write two {noun} numbers and an impedance, as in 1 2 (0.0,0.2).")
        if values[3:] and values[3] and not kinds[3]:
            raise CaseError(
                f"line {line}: the shunt admittance {values[3]:g} could be g or b. Write it as (g,b)."
            )
        start, end = (_count(line, value.real, f"the {noun}") for value in values[:2])
        if start == end or not first <= min(start, end) <= max(start, end) <= last:
            raise CaseError(
                f"line {line}: {start} and {end} should be two different {noun} numbers from {first} to {last}. "
                "Correct them, or the count at the top."
            )
        rows.append(_Row(line, start, end, values[2], values[3] if values[3:] else 0))
    if len(rows) != count:
        where = f"line {rows[-1].line}: the list that ends here" if rows else "the last list"
        raise CaseError(f"{where} has {len(rows)} rows, but its count is {count}. Make the two agree.")
    return rows


def _next_list(records: deque[_Record], last: int, noun: str) -> list[_Row]:
    if not records:
        return []
    line, values = records.popleft()
    if len(values) > 1:
        raise CaseError(f"line {line}: give the next list's count alone here, or an impedance as (0.0,0.2).")
    return _rows(records, _count(line, values[0].real, "the count"), last, noun)


def _equivalent(name: str, row: _Row, z1: complex | str, z0: complex | str | None) -> Equivalent:
    ends = [str(bus) for bus in (row.start, row.end) if bus]
    with within(f"line {row.line}"):
        return Equivalent(name, *ends, z1_pu=z1, z0_pu=z0)


def _refuse_shunts(rows: list[_Row]) -> None:
    for row in (row for row in rows if row.shunt):
        raise CaseError(
            f"line {row.line}: this layout has no shunt admittance. Take it out, or list it as an element."
        )


def _one_sequence(rows: list[_Row], couplings: list[_Row], assumed: Assumptions) -> Iterator[Part]:
    """Elements keep their numbers as names."""
    _refuse_shunts(rows + couplings if couplings else [])
    ratio = None
    if "z0_z1" in assumed.given:
        ratio = assumed.take(
            "z0_z1", "", "Every element has Z0 = {value} Z1, with no zero-sequence coupling."
        )
    else:
        assumed.note(
            "The file has no zero sequence, so ground faults are unknown unless you set z0_z1, as with --assume z0_z1=3."
        )
    for number, row in enumerate(rows, 1):
        name, z0, shunt = str(number), ratio and ratio * row.z, row.shunt
        if shunt.imag and row.start and row.end:
            assumed.note(
                "Elements {names} are lines, whose charging is in Ybus only with charging=True.", name
            )
            reduced = min(row.z.real, shunt.imag) < 0
            with within(f"line {row.line}"):
                yield Line(
                    name,
                    str(row.start),
                    str(row.end),
                    z1_pu=row.z,
                    z0_pu=z0,
                    b_pu=shunt.imag,
                    reduced=reduced,
                )
            shunt = shunt.real
        else:
            yield _equivalent(name, row, row.z, z0)
        for bus in filter(None, (row.start, row.end) if shunt else ()):
            assumed.note(
                "Shunts {names} are not line charging, and count as elements to the reference.",
                f"{name} shunt at {bus}",
            )
            yield _equivalent(f"{name} shunt at {bus}", row._replace(start=0, end=bus), 2 / shunt, "open")
    for line, first, second, z, _ in couplings:
        # An equivalent's current is counted from the reference, whichever way round its row is written.
        turned = (rows[first - 1].end == 0) != (rows[second - 1].end == 0)
        with within(f"line {line}"):
            yield Mutual(str(first), str(second), z1_pu=-z if turned else z)


def _two_sequences(positive: list[_Row], zero: list[_Row]) -> Iterator[Part]:
    """Rows of the two lists that join the same buses are one element. One without a partner is open in the other."""
    _refuse_shunts(positive + zero)
    waiting: dict[frozenset[int], deque[_Row]] = defaultdict(deque)
    for row in zero:
        _equivalent("in the zero sequence", row, "open", row.z)  # so that a complaint names this row's line
        waiting[frozenset((row.start, row.end))].append(row)
    for number, row in enumerate(positive, 1):
        partners = waiting[frozenset((row.start, row.end))]
        yield _equivalent(str(number), row, row.z, partners.popleft().z if partners else "open")
    alone = sorted((row for rows in waiting.values() for row in rows), key=lambda row: row.line)
    for number, row in enumerate(alone, len(positive) + 1):
        yield _equivalent(str(number), row, "open", row.z)
