"""Read a pandapower network, from the object or from the file that to_json writes."""

import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from coursekit.basics.per_unit import base_ohm
from coursekit.errors import within
from coursekit.files.foreign.assumptions import Assumptions
from coursekit.files.foreign.pandapower import transformers
from coursekit.files.foreign.pandapower.buses import Buses, name_equipment
from coursekit.files.foreign.pandapower.injections import Injections
from coursekit.files.foreign.pandapower.tables import Row, read_tables
from coursekit.files.limits import check_bus_count
from coursekit.network.equipment import (
    Bus,
    Equivalent,
    Line,
    Part,
)
from coursekit.network.network import Network

_SWITCH_R_X = 2  # pandapower's switch_rx_ratio


def read_pandapower(source: Any, assume: Mapping[str, object] | None = None) -> Network:
    # pandapower gives generators no zero-sequence path.
    assumed = Assumptions(assume, connection="Y")
    net, tables = read_tables(source)
    check_bus_count(len(tables["bus"]))
    reader = _Reader(net, tables, assumed)
    parts = list(reader.equipment())
    name = net.text("name") or ("pandapower network" if isinstance(source, Mapping) else Path(source).stem)
    return Network([*reader.buses, *parts], name=name, base_mva=reader.base_mva, notes=assumed.notes())


class _Reader:
    def __init__(self, net: Row, tables: dict[str, list[Row]], assumed: Assumptions) -> None:
        self.net, self.tables, self.assumed = net, tables, assumed
        self.base_mva, self.hz = net.positive("sn_mva", 1), net.positive("f_hz", 50)
        self.buses = Buses(tables, assumed)

    def equipment(self) -> Iterator[Part]:
        makers: dict[str, Callable[[Row], Iterator[Part]]] = {
            **Injections(self.tables, self.buses, self.base_mva, self.assumed).makers(),
            "line": self._line,
            "impedance": self._impedance,
            "switch": self._switch,
            "trafo": lambda row: transformers.two_windings(self._with_group(row), self.buses, self.assumed),
            "trafo3w": lambda row: transformers.three_windings(
                self._with_group(row), self.buses, self.assumed
            ),
        }
        rows = [row for table in makers for row in self.tables.get(table, ())]
        name_equipment(rows)
        # The first source of an island is its slack.
        for row in sorted(rows, key=lambda row: row.table == "gen" and row.text("slack") != "True"):
            with within(row):
                yield from makers[row.table](row)
        for table, others in self.tables.items():
            if table not in (*makers, "bus") and any(row.in_service for row in others):
                self.assumed.note(
                    "Left out, since coursekit has no model for them: the tables {names}.", table
                )

    def _with_group(self, row: Row) -> Row:
        """A standard type may know the vector group that its row lacks."""
        found = self.net.cells.get("std_types")
        for key in (row.table, row.text("std_type"), "vector_group"):
            found = found.get(key) if isinstance(found, Mapping) else None
        if isinstance(found, str) and row.text("vector_group") in ("", "nan"):
            row.cells["vector_group"] = found
        return row

    def _line(self, row: Row) -> Iterator[Part]:
        km, count = row.positive("length_km"), row.positive("parallel", 1)
        z1, z0 = (_impedance(row, f"r{s}_ohm_per_km", f"x{s}_ohm_per_km") * km / count for s in ("", "0"))
        if row.optional("c0_nf_per_km"):
            self.assumed.note(
                "The zero-sequence capacitance of lines {names} is left out, so an ungrounded network draws no "
                "ground-fault current.",
                row.name,
            )
        if row.optional("g_us_per_km"):
            self.assumed.note("The shunt conductance of lines {names} is left out.", row.name)
        b_us = 2e-3 * math.pi * self.hz * row.number("c_nf_per_km", 0) * km * count
        closed = not (self.buses.is_open(row, "from_bus") or self.buses.is_open(row, "to_bus"))
        yield from self._series(
            row, self.buses.of(row, "from_bus"), self.buses.of(row, "to_bus"), z1, z0, closed, b_us
        )

    def _impedance(self, row: Row) -> Iterator[Part]:
        start, end = self.buses.of(row, "from_bus"), self.buses.of(row, "to_bus")
        z1, z0 = (_impedance(row, f"rft{s}_pu", f"xft{s}_pu") for s in ("", "0"))
        if _impedance(row, "rtf_pu", "xtf_pu") not in (0, z1) or _impedance(
            row, "rtf0_pu", "xtf0_pu"
        ) not in (0, z0):
            self.assumed.note(
                "Impedances {names} differ by direction: the from-to value is used both ways.", row.name
            )
        if any(row.optional(f"{part}{end}{s}_pu") for part in "gb" for end in "ft" for s in ("", "0")):
            self.assumed.note("The shunt parts of impedances {names} are left out.", row.name)
        ohms = base_ohm(start.kv, row.positive("sn_mva"))
        yield from self._series(row, start, end, z1 * ohms, z0 * ohms, True)

    def _switch(self, row: Row) -> Iterator[Part]:
        if row.text("et") == "b" and (ohms := row.number("z_ohm", 0)) > 0:
            z = ohms * complex(_SWITCH_R_X, 1) / math.hypot(_SWITCH_R_X, 1)
            self.assumed.note(
                "Switches {names} are lines of their z_ohm, with R/X = 2 and Z0 = Z1.", row.name
            )
            yield from self._series(
                row, self.buses.of(row), self.buses.of(row, "element"), z, z, row.flag("closed", True)
            )

    def _series(
        self, row: Row, start: Bus, end: Bus, z1: complex, z0: complex, closed: bool, b_us: float = 0
    ) -> Iterator[Part]:
        """A branch from its ohms at the from bus."""
        if start is end:
            self.assumed.note("Closed switches bypass {names}, which are left out.", row.name)
            return
        z0, in_service = z0 or z1 * self.assumed.z0_z1(row.name), closed and row.in_service
        ends = (row.name, start.name, end.name)
        if math.isclose(start.kv, end.kv):
            reduced = min(z1.real, z0.real, b_us) < 0
            yield Line(*ends, z1_ohm=z1, z0_ohm=z0, b_us=b_us or None, reduced=reduced, in_service=in_service)
        else:
            self.assumed.note(
                "Branches {names} join two voltage levels, as bare per-unit impedances.", row.name
            )
            ohms = base_ohm(start.kv, self.base_mva)
            yield Equivalent(*ends, z1_pu=z1 / ohms, z0_pu=z0 / ohms, in_service=in_service)


def _impedance(row: Row, r: str, x: str) -> complex:
    """Zero where both parts are missing; one alone is a slip."""
    return (
        0j if row.optional(r) is None and row.optional(x) is None else complex(row.number(r), row.number(x))
    )
