"""What stands on one bus of a pandapower network: grids, machines, loads and shunts."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from coursekit.errors import CaseError
from coursekit.files.foreign.assumptions import Assumptions, largest
from coursekit.files.foreign.pandapower.buses import Buses
from coursekit.files.foreign.pandapower.tables import Row
from coursekit.network.equipment import (
    KW_PER_HP,
    Generator,
    Load,
    Motor,
    Part,
    Utility,
)
from coursekit.network.nameplate import LARGEST

_GRID_KA = 25  # a common switchgear rating at every voltage
_AS_LOADS = {
    "shunt": "Shunts {names} are loads of the power that they draw at 1 pu. Only a power flow uses them.",
    "ward": "Wards {names} are loads of the power that they draw at 1 pu, and take no part in a fault.",
    "xward": "Extended wards {names} are loads, without their voltage source, and take no part in a fault.",
    "sgen": "Static generators {names} are negative loads: the fault current of converters is left out.",
    "storage": "Storage units {names} are loads: the fault current of converters is left out.",
    "asymmetric_load": "Unbalanced loads {names} are spread evenly over the phases.",
    "asymmetric_sgen": "Unbalanced generators {names} are balanced negative loads, and feed no fault.",
}


class Injections:
    def __init__(
        self, tables: dict[str, list[Row]], buses: Buses, base_mva: float, assumed: Assumptions
    ) -> None:
        self.buses, self.base_mva, self.assumed = buses, base_mva, assumed
        self.trafos: dict[float, Row] = {row.index: row for row in tables.get("trafo", ())}

    def makers(self) -> dict[str, Callable[[Row], Iterator[Part]]]:
        return {
            "ext_grid": self._utility,
            "gen": self._generator,
            "motor": self._motor,
            **dict.fromkeys(("load", *_AS_LOADS), self._load),
            "sgen": self._static_generator,
        }

    def _utility(self, row: Row) -> Iterator[Part]:
        bus, take = self.buses.of(row), self.assumed.take
        if (sc_mva := row.optional("s_sc_max_mva")) is None:
            level = "{value} MVA" if self.assumed["sc_mva"] else f"{_GRID_KA} kA"
            sentence = f"External grids {{names}} have no short-circuit power: {level} is assumed."
            sc_mva = take("sc_mva", row.name, sentence) or math.sqrt(3) * bus.kv * _GRID_KA
        if (r_x := row.optional("rx_max")) is None:
            r_x = 1 / take("x_r", row.name, "External grids {names} have no R/X: X/R = {value} is assumed.")
        x0_x1, r0_x0 = row.optional("x0x_max"), row.optional("r0x0_max")
        if x0_x1 is None:
            self.assumed.note("External grids {names} have no x0x_max: Z0 = Z1 is assumed.", row.name)
        if any(
            row.optional(f"{key}_min") not in (None, row.optional(f"{key}_max"))
            for key in ("rx", "x0x", "r0x0")
        ):
            self.assumed.note(
                "External grids {names} keep their maximum case's ratios in the minimum case.", row.name
            )
        yield Utility(
            row.name,
            bus.name,
            sc_mva=sc_mva,
            sc_mva_min=row.optional("s_sc_min_mva"),
            x_r=1 / r_x if r_x else None,
            x0_x1=x0_x1,
            x0_r0=None if x0_x1 is None or r0_x0 is None else 1 / r0_x0 if r0_x0 else LARGEST,
            v_pu=row.number("vm_pu", 1),
            in_service=row.in_service,
        )

    def _generator(self, row: Row) -> Iterator[Part]:
        def given(column: str, key: str, what: str) -> Any:
            sentence = f"Generators {{names}} have no {column}: {what} {{value}} is assumed."
            return row.optional(column) or self.assumed.take(key, row.name, sentence)

        bus, mw = self.buses.of(row), row.number("p_mw") * row.number("scaling", 1)
        factor, x = (
            given("cos_phi", "power_factor", "a power factor of"),
            given("xdss_pu", "x_subtransient", "X″ ="),
        )
        if not (mva := row.optional("sn_mva")):
            self.assumed.note(
                "Generators {names} have no sn_mva: each is rated at its largest MW over its power factor, "
                "or else at its largest Mvar, or else at the base MVA.",
                row.name,
            )
            mva = _largest(row, "p_mw", "max_p_mw") / factor or _largest(
                row, "p_mw", "min_q_mvar", "max_q_mvar"
            )
            mva = mva or self.base_mva
        kv = row.optional("vn_kv")
        if (ohms := row.optional("rdss_ohm")) is None:
            x_r = self.assumed.take(
                "x_r", row.name, "Generators {names} have no rdss_ohm: X/R = {value} is assumed."
            )
        else:
            x_r = x * (kv or bus.kv) ** 2 / mva / ohms if ohms else None
        if (unit := row.optional("power_station_trafo")) is not None and unit not in self.trafos:
            raise CaseError(f"power_station_trafo is {unit:g}, which is not in the trafo table. Correct it.")
        if (
            unit is not None
            and not self.trafos[unit].flag("oltc")
            and "pt_percent" not in self.trafos[unit].cells
        ):
            self.assumed.note("The unit transformers of {names} have no pt_percent: 0 is assumed.", row.name)
        yield Generator(
            row.name,
            bus.name,
            mva=mva,
            kv=kv,
            x_subtransient=x,
            x_r=x_r,
            power_factor=factor,
            connection=self.assumed.take(
                "connection",
                row.name,
                "Generators {names} have no connection: {value} is assumed, and X2 = X0 = X″.",
            ),
            mw=mw,
            v_pu=row.number("vm_pu", 1),
            mvar_min=_limit(row, "min_q_mvar"),
            mvar_max=_limit(row, "max_q_mvar"),
            voltage_range_percent=row.number("pg_percent", 0),
            unit_transformer=None
            if unit is None or self.buses.is_open(self.trafos[unit], "lv_bus")
            else self.trafos[unit].name,
            in_service=row.in_service,
        )

    def _motor(self, row: Row) -> Iterator[Part]:
        shaft, factor = row.positive("pn_mech_mw"), row.positive("cos_phi")
        efficiency = row.positive("efficiency_percent", 100)
        mw = shaft * row.number("loading_percent", 100) * row.number("scaling", 1) / efficiency
        if not row.optional("cos_phi_n") or not row.optional("efficiency_n_percent"):
            self.assumed.note(
                "Motors {names} are rated at their running power factor or efficiency.", row.name
            )
        yield self._induction(
            row,
            row.optional("lrc_pu"),
            hp=1000 * shaft / KW_PER_HP,
            power_factor=row.positive("cos_phi_n", factor),
            efficiency=row.positive("efficiency_n_percent", efficiency) / 100,
            kv=row.optional("vn_kv"),
            mw=mw,
            mvar=mw * math.tan(math.acos(min(factor, 1))),
        )

    def _static_generator(self, row: Row) -> Iterator[Part]:
        kind, power = row.text("generator_type"), -_power(row, "p_mw", "q_mvar")
        if kind not in ("async", "async_doubly_fed"):
            yield from self._load(row)
            return
        mva, current = row.positive("sn_mva"), row.optional("lrc_pu")
        if kind == "async_doubly_fed":  # IEC 60909: Z = √2 κ U / (√3 i_max)
            current = (
                math.sqrt(1.5)
                * self.buses.of(row).kv
                * row.positive("max_ik_ka")
                / row.positive("kappa")
                / mva
            )
        self.assumed.note(
            "Asynchronous generators {names} are induction motors that draw negative power.", row.name
        )
        yield self._induction(row, current, mva=mva, mw=power.real, mvar=power.imag)

    def _induction(self, row: Row, locked_rotor_pu: float | None, **values: Any) -> Motor:
        take = self.assumed.take
        if (r_x := row.optional("rx")) is None:
            r_x = 1 / take(
                "x_r", row.name, "Induction machines {names} have no rx: X/R = {value} is assumed."
            )
        if locked_rotor_pu:
            x = 1 / locked_rotor_pu / math.hypot(1, r_x)
        else:
            x = take(
                "x_subtransient",
                row.name,
                "Induction machines {names} have no lrc_pu: X″ = {value} is assumed.",
            )
        bus, x_r = self.buses.of(row).name, 1 / r_x if r_x else None
        return Motor(row.name, bus, x_subtransient=x, x_r=x_r, in_service=row.in_service, **values)

    def _load(self, row: Row) -> Iterator[Part]:
        bus = self.buses.of(row)
        if row.table.startswith("asymmetric"):
            power = sum((_power(row, f"p_{phase}_mw", f"q_{phase}_mvar") for phase in "abc"), 0j)
        elif row.table.endswith("ward"):
            power = _power(row, "ps_mw", "qs_mvar") + _power(row, "pz_mw", "qz_mvar")
        else:
            power = _power(row, "p_mw", "q_mvar")
        if row.table == "shunt":
            power *= row.number("step", 1) * (bus.kv / row.positive("vn_kv", bus.kv)) ** 2
        power *= -1 if row.table.endswith("sgen") else 1
        if row.in_service and row.table in _AS_LOADS:
            self.assumed.note(_AS_LOADS[row.table], row.name)
        if any(row.optional(key) for key in row.cells if str(key).startswith(("const_z", "const_i"))):
            self.assumed.note(
                "Loads {names} draw constant power: their dependence on voltage is left out.", row.name
            )
        yield Load(row.name, bus.name, mw=power.real, mvar=power.imag, in_service=row.in_service)


def _power(row: Row, mw: str, mvar: str) -> complex:
    return complex(row.number(mw), row.number(mvar, 0)) * row.number("scaling", 1)


def _limit(row: Row, key: str) -> float | None:
    value = row.optional(key)
    return value if value is not None and abs(value) < LARGEST else None


def _largest(row: Row, output: str, *limits: str) -> float:
    return largest(row.number(output), *(row.number(key, 0) for key in limits))
