"""The buses of a pandapower network once its switches are set, and a name for everything."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from scipy.cluster.hierarchy import DisjointSet

from coursekit.basics.names import unused_name
from coursekit.errors import CaseError, listing, within
from coursekit.files.foreign.assumptions import Assumptions
from coursekit.files.foreign.pandapower.tables import Row
from coursekit.network.equipment import Bus

_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_MOST_FUSED_NAMED = 40


def name_equipment(rows: list[Row]) -> None:
    """A row keeps its name if nothing else has it. Otherwise it is called by table and index: "line 3"."""
    counts = Counter([*(row.text("name") for row in rows), *map(str, rows), ""])
    for row in rows:
        row.name = row.text("name") if row.text("name") and counts[row.text("name")] == 1 else str(row)


class Buses:
    def __init__(self, tables: dict[str, list[Row]], assumed: Assumptions) -> None:
        self._assumed, rows = assumed, tables["bus"]
        names = [row.text("name") for row in rows]
        if not all(names) or len(set(names)) < len(names):
            if any(names):
                assumed.note("Some buses have no name or share one, so all are called by their index.")
            names = [str(row.index) for row in rows]
        self._by_index: dict[float, Bus] = {}
        for row, name in zip(rows, names, strict=True):
            with within(row):
                kv = row.optional("vn_kv") or assumed.take(
                    "kv",
                    name,
                    "Buses {names} have no voltage: {value} kV is assumed, and their kA depend on it.",
                )
                self._by_index[row.index] = Bus(name, kv, in_service=row.in_service)
        self._names = set(names)
        self._loose_ends: list[Bus] = []
        self._open: set[tuple[str, float, float]] = set()
        self._set_switches(tables)

    def __iter__(self) -> Iterator[Bus]:
        return iter([*dict.fromkeys(self._by_index.values()), *self._loose_ends])

    def of(self, row: Row, key: str = "bus") -> Bus:
        if (index := row.number(key)) not in self._by_index:
            raise CaseError(f"{key} is {index:.15g}, which is not in the bus table. Correct it.")
        return self._by_index[index]

    def is_open(self, row: Row, key: str) -> bool:
        """Whether this end of a branch is switched off, or stands on a bus that is out of service."""
        return (row.table, row.index, row.number(key)) in self._open or not self.of(row, key).in_service

    def loose_end(self, row: Row, key: str) -> Bus:
        """A bus for the open terminal of a transformer whose other windings still matter."""
        name = unused_name(f"{row.name} (open {key.removesuffix('_bus')})", self._names)
        self._assumed.note(
            "Buses {names} are added, for open terminals of transformers that stay energised.", name
        )
        self._loose_ends.append(Bus(name, self.of(row, key).kv))
        return self._loose_ends[-1]

    def _set_switches(self, tables: dict[str, list[Row]]) -> None:
        joined = DisjointSet(self._by_index)
        ends = {
            (table, row.index, row.cells[key])
            for table in _SWITCHED.values()
            for row in tables.get(table, ())
            for key in ("from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus")
            if isinstance(row.cells.get(key), int | float)
        }
        for row in tables.get("switch", ()):
            with within(row):
                kind, closed = row.text("et"), row.flag("closed", True)
                if kind not in ("b", *_SWITCHED):
                    raise CaseError(f"et is {kind!r}. Use 'b', 'l', 't' or 't3'.")
                if kind != "b" and not closed:
                    end = (_SWITCHED[kind], row.number("element"), row.number("bus"))
                    if end not in ends:
                        raise CaseError(
                            f"{end[0]} {end[1]:.15g} has no end at bus {end[2]:.15g}. Correct the switch."
                        )
                    self._open.add(end)
                elif kind == "b" and closed and row.number("z_ohm", 0) <= 0:
                    one, other = self.of(row), self.of(row, "element")
                    if not math.isclose(one.kv, other.kv):
                        raise CaseError(f"it joins {one.kv:g} kV to {other.kv:g} kV. Correct a bus's vn_kv.")
                    if one.in_service and other.in_service:
                        joined.merge(row.number("bus"), row.number("element"))
        groups: dict[float, list[Bus]] = defaultdict(list)
        for index, bus in self._by_index.items():
            groups[joined[index]].append(bus)
        self._by_index = {index: groups[joined[index]][0] for index in self._by_index}
        fused = [
            f"{first.name!r} includes {listing((bus.name for bus in others), most=_MOST_FUSED_NAMED)}"
            for first, *others in groups.values()
            if others
        ]
        if fused:
            more = f"; and {len(fused) - _MOST_FUSED_NAMED} more" * (len(fused) > _MOST_FUSED_NAMED)
            self._assumed.note(
                "Buses joined by closed switches are one bus, named after the first of them in the table: "
                f"{'; '.join(fused[:_MOST_FUSED_NAMED])}{more}."
            )
