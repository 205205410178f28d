"""The report's first section: what a reader who goes no further should know."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from coursekit.display.numbers import real_text
from coursekit.display.report.blocks import Alert, Points
from coursekit.display.report.columns import listing_of
from coursekit.display.report.findings import Findings
from coursekit.display.report.worked import worst_bus
from coursekit.errors import listing

CAUTION = (
    "This report is for teaching and checking. It is no certified implementation of any standard, "
    "and does not replace a study by a qualified engineer."
)
_HEADLINES = {
    "ansi": {"first_cycle_ka": "first-cycle current", "momentary_ka": "momentary duty"},
    "iec": {"ikss_ka": "initial current Ik″", "ip_ka": "peak current ip"},
}


def summary(found: Findings) -> Iterator[Any]:
    net = found.net
    low, high = (real_text(kv, 6) for kv in (min(net.kv.values()), max(net.kv.values())))
    yield (
        f"This is a short-circuit study of {counted(len(net.buses), 'bus', 'buses')} "
        f"{f'at {low}' if low == high else f'from {low} kV to {high}'} kV, with "
        f"{counted(len(net.equipment), 'item', 'items')} of equipment."
    )
    yield from _devices(found)
    yield Points("", list(_headlines(found)))
    yield listing_of(_by_voltage(found.bolted), "Highest bolted fault currents at each voltage")
    yield CAUTION


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def _devices(found: Findings) -> Iterator[Any]:
    (table, _), total = found.verdicts, len(found.net.devices)
    verdicts = table["verdict"].to_dict() if len(table) else {}
    over = [name for name, verdict in verdicts.items() if verdict == "overdutied"]
    unsure = [d.name for d in found.net.devices if verdicts.get(d.name) not in ("adequate", "overdutied")]
    devices = counted(total, "device", "devices")
    if over:
        yield Alert(
            f"{len(over)} of {devices} {'is' if len(over) == 1 else 'are'} overdutied: {listing(over)}."
        )
    if unsure:
        yield Alert(
            f"{len(unsure)} of {devices} could not be fully checked for lack of data: {listing(unsure)}."
        )
    if total and not over and not unsure:
        least = table["margin_percent"].round(6)
        yield f"Every breaker and fuse is adequate. The least margin is {least.min():.1f}%, for {least.idxmin()!r}."


def _headlines(found: Findings) -> Iterator[str]:
    def highest(currents: "pd.Series[float]", what: str) -> Iterator[str]:
        if currents.max() > 0:
            bus, known = worst_bus(currents), " known" * bool(currents.isna().any())
            where = f"at bus {bus} ({real_text(found.net.kv[bus], 6)} kV)"
            yield f"highest{known} {what} is {real_text(currents[bus])} kA, {where}."

    bolted = found.bolted
    for key, what in (("i3ph_ka", "three-phase current"), ("ilg_ka", "line-to-ground current")):
        yield from (f"The {rest}" for rest in highest(bolted[key], what))
    by = (
        "the ANSI/IEEE method"
        if found.standard == "ansi"
        else f"IEC 60909's {found.options.get('case')}imum case"
    )
    for key, what in _HEADLINES.get(found.standard or "", {}).items():
        yield from (f"By {by}, the {rest}" for rest in highest(found.table[key], what))
    if unknown := int(bolted["ilg_ka"].isna().sum()):
        yield f"Ground-fault currents are unknown at {counted(unknown, 'bus', 'buses')}, for lack of zero-sequence data."
    if dead := [bus for bus in found.net.kv if bus not in found.net._clocks]:
        yield f"No source reaches {listing(dead)}, so a fault there draws no current."
    if found.net.notes:
        yield f"The case comes with {counted(len(found.net.notes), 'note', 'notes')} on its data: see Assumptions."


def _by_voltage(bolted: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for kv, level in reversed(list(bolted.groupby("kv"))):
        row: dict[str, Any] = {"kv": kv, "buses": len(level)}
        for key, at in (("i3ph_ka", "at_3ph"), ("ilg_ka", "at_lg")):
            row |= {key: level[key].max(), at: worst_bus(level[key]) if level[key].max() > 0 else None}
        rows.append(row)
    table = pd.DataFrame(rows)
    for at in ("at_3ph", "at_lg"):
        table[at] = table[at].fillna("–")
    return table
