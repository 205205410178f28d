"""Read a MATPOWER case: a power-flow model, to which the assumptions add what a fault study needs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from coursekit.errors import CaseError, listing
from coursekit.files.foreign.assumptions import Assumptions, largest
from coursekit.files.foreign.matlab import CaseData, Table, parse_case
from coursekit.files.foreign.text import program_text
from coursekit.files.limits import check_bus_count
from coursekit.network.equipment import Bus, Generator, Line, Load, Part, Transformer, Utility
from coursekit.network.network import Network

# The columns that are read, counted from 1 as in MATPOWER's CASEFORMAT.
_COLUMNS = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3, "QD": 4, "GS": 5, "BS": 6, "BASE_KV": 10},
    "gen": {"GEN_BUS": 1, "PG": 2, "QG": 3, "QMAX": 4, "QMIN": 5, "VG": 6, "MBASE": 7, "GEN_STATUS": 8, "PMAX": 9},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_R": 3, "BR_X": 4, "BR_B": 5, "TAP": 9, "SHIFT": 10, "BR_STATUS": 11},
}  # fmt: skip
_PQ, _REFERENCE, _ISOLATED = 1, 3, 4
_NOT_ELECTRICAL = {"version", "gencost", "dclinecost", "areas", "bus_name", "gen_name", "gentype", "genfuel"}


def read_matpower(path: Path, assume: Mapping[str, object] | None = None) -> Network:
    assumed = Assumptions(assume)
    data = parse_case(program_text(path))
    tables = {name: _columns(data, name) for name in _COLUMNS}
    if data.base_mva is None or not 1e-6 <= data.base_mva <= 1e9:
        raise CaseError("baseMVA is missing or impossible. Give it as in mpc.baseMVA = 100;")
    check_bus_count(len(tables["bus"]))
    if data.scaled:
        assumed.note(f"The file's own conversion of {listing(dict.fromkeys(data.scaled))} is applied.")
    for name in (name for name in data.others if name not in _NOT_ELECTRICAL):
        assumed.note(
            "DC lines (dcline) are left out." if name == "dcline" else "Left out: the data in {names}.", name
        )
    parts = _Case(tables, data.base_mva, assumed).parts()
    return Network(parts, name=Path(path).stem, base_mva=data.base_mva, notes=assumed.notes())


def _columns(data: CaseData, name: str) -> Table:
    if name not in data.tables:
        raise CaseError(f"there is no table mpc.{name}. A MATPOWER case has baseMVA, bus, gen and branch.")
    table, columns = data.tables.pop(name), _COLUMNS[name]
    if table.shape[1] < (needed := max(columns.values())):
        raise CaseError(f"mpc.{name} has {table.shape[1]} columns. Give at least the first {needed}.")
    table = table[:, [column - 1 for column in columns.values()]]
    limits = np.isin(list(columns), ("QMAX", "QMIN", "PMAX"))
    for row, column in np.argwhere(~(np.abs(table) < 1e15) & ~(limits & ~np.isnan(table))):
        raise CaseError(
            f"row {row + 1} of mpc.{name}: {list(columns)[column]} is {table[row, column]:g}. Give its real value."
        )
    return table


class _Case:
    def __init__(self, tables: dict[str, Table], base_mva: float, assumed: Assumptions) -> None:
        self.tables, self.base_mva, self.assumed = tables, base_mva, assumed
        self.buses: dict[float, Bus] = {}
        self.types: dict[float, float] = {}
        self.shunts: dict[str, complex] = defaultdict(complex)
        """The MVA that each bus's admittances to ground draw at 1 pu."""
        # Where the generators of one bus disagree, MATPOWER holds the last one's voltage.
        self.held = {row[0]: row[5] for row in tables["gen"].tolist() if row[7] > 0}

    def parts(self) -> list[Part]:
        loads = [load for load in self._rows("bus", self._bus) if load]
        # The first source of an island is its slack.
        references = {self.buses[number].name for number, kind in self.types.items() if kind == _REFERENCE}
        sources = sorted(self._rows("gen", self._generator), key=lambda source: source.bus not in references)
        if self.assumed["sc_mva"]:
            fed = {source.bus: source for source in sources if source.bus in references and source.in_service}
            sources = [
                *map(self._utility, fed.values()),
                *(source for source in sources if source.bus not in fed),
            ]
        branches = list(self._rows("branch", self._branch))
        for bus, mva in self.shunts.items():
            self.assumed.note(
                "The shunts at buses {names}, with any transformer's charging, are loads of the "
                "power that they draw at 1 pu. Only a power flow uses them.",
                bus,
            )
            loads.append(Load(f"Shunt {bus}", bus, mw=mva.real, mvar=mva.imag))
        return [*self.buses.values(), *sources, *branches, *loads]

    def _rows(self, table: str, make: Callable[..., Any]) -> Iterator[Any]:
        for count, row in enumerate(self.tables[table], 1):
            try:
                yield make(count, *row.tolist())
            except CaseError as error:
                raise CaseError(f"row {count} of mpc.{table}: {error}") from None

    def _at(self, number: float) -> Bus:
        if number not in self.buses:
            raise CaseError(f"there is no bus {number:.15g} in mpc.bus. Add it, or correct the number.")
        return self.buses[number]

    def _bus(
        self, _: int, number: float, kind: float, mw: float, mvar: float, gs: float, bs: float, kv: float
    ) -> Load | None:
        if number in self.buses or not number.is_integer():
            raise CaseError(f"bus {number:.15g} needs a whole number that no other bus has.")
        if kind not in (1, 2, 3, 4):
            raise CaseError(f"BUS_TYPE is {kind:g}. Use 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated).")
        name = str(int(number))
        kv = kv or self.assumed.take(
            "kv",
            name,
            "Buses {names} have no base voltage: {value} kV is assumed, and their kA depend on it.",
        )
        self.buses[number], self.types[number] = Bus(name, kv, in_service=kind != _ISOLATED), kind
        if gs or bs:
            self.shunts[name] += complex(gs, -bs)
        return Load(f"Load {name}", name, mw=mw, mvar=mvar) if mw or mvar else None

    def _generator(self, count: int, number: float, *row: float) -> Generator:
        mw, mvar, most, least, v_pu, mva, status, mw_most = row
        name, bus, take = f"G{count}", self._at(number), self.assumed.take
        # MBASE is a rating only where someone has changed it from the format's default.
        if mva <= 0 or mva in (100, self.base_mva):
            factor = take(
                "power_factor",
                name,
                "Generators {names} have a default MBASE: each is rated at its largest MW over a power factor of "
                "{value}, or else at its largest Mvar, or else at the base MVA.",
            )
            mva = largest(mw, mw_most) / factor or largest(mvar, most, least) or self.base_mva
        if self.types[number] == _PQ:
            most = least = mvar
        return Generator(
            name,
            bus.name,
            mva=mva,
            x_subtransient=take(
                "x_subtransient",
                name,
                "Generators {names} have no reactances: X″ = X2 = X0 = {value} pu is assumed.",
            ),
            x_r=take("x_r", name, "Generators {names} have no resistance: X/R = {value} is assumed."),
            connection=take("connection", name, "Generators {names} have no connection: {value} is assumed."),
            power_factor=take(
                "power_factor", name, "Generators {names} have no rated power factor: {value} is assumed."
            ),
            mw=mw,
            v_pu=self.held.get(number, v_pu) or 1.0,
            mvar_min=least if abs(least) < 1e12 else None,
            mvar_max=most if abs(most) < 1e12 else None,
            in_service=status > 0,
        )

    def _utility(self, replaced: Generator) -> Utility:
        name = f"Grid {replaced.bus}"
        sentence = "In place of the generators at a reference bus, {names} is a utility of {value} MVA."
        sc_mva = self.assumed.take("sc_mva", name, sentence)
        return Utility(
            name, replaced.bus, sc_mva=sc_mva, x_r=replaced.x_r, v_pu=replaced.v_pu, mw=replaced.mw
        )

    def _branch(self, count: int, *row: float) -> Line | Transformer:
        from_number, to_number, r, x, b, tap, shift, status = row
        start, end, z = self._at(from_number), self._at(to_number), complex(r, x)
        if status not in (0, 1):
            raise CaseError(f"BR_STATUS is {status:g}. Use 1 for in service, or 0.")
        if tap and not 0.5 <= tap <= 2:
            raise CaseError(
                f"TAP is {tap:g}. Give the ratio in per unit, between 0.5 and 2, or 0 for a line."
            )
        # Some cases give every line a TAP of 1.
        is_line = tap in (0, 1) and not shift and math.isclose(start.kv, end.kv)
        tap = tap or 1
        if b and status and start.in_service and end.in_service and not is_line:
            self.shunts[start.name] -= 0.5j * b * self.base_mva / tap**2
            self.shunts[end.name] -= 0.5j * b * self.base_mva
        if is_line:
            name = f"L{count}"
            return Line(
                name,
                start.name,
                end.name,
                z1_pu=z,
                z0_pu=self.assumed.z0_z1(name) * z,
                b_pu=b or None,
                reduced=min(r, b) < 0,
                in_service=status == 1,
            )
        if start.kv < end.kv:  # MATPOWER's ratio is at the from end, and ours on the high side
            start, end, z, tap, shift = end, start, z * tap**2, 1 / tap, -shift
        name = f"T{count}"
        group = self.assumed.take(
            "vector_group",
            name,
            "Transformers {names} have no vector group: {value} is assumed, with Z0 = Z1.",
        )
        return Transformer(
            name,
            start.name,
            end.name,
            mva=self.base_mva,
            x_percent=100 * z.imag,
            r_percent=100 * z.real,
            tap=tap,
            shift_degrees=shift or 0.0,
            vector_group=group,
            reduced=min(r, x) < 0,
            in_service=status == 1,
        )
