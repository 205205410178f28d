"""The fault that a report works through."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from coursekit.basics.names import as_name, known_name
from coursekit.display.diagram_checks import require_drawable
from coursekit.display.matrix_table import _MOST_ROWS
from coursekit.display.report.fitting import across
from coursekit.errors import CaseError
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.network.equipment import Load
from coursekit.network.network import Network
from coursekit.steps import Derivation, Polar, Step, Table, Text
from coursekit.studies.faults import Fault, ShuntFault
from coursekit.studies.result import FaultResult
from coursekit.studies.worked.solution import fault_steps
from coursekit.studies.worked.thevenin import thevenin_step


def chosen_fault(net: Network, fault: Any) -> Fault:
    """A fault as it is, or from "BUS" or "BUS:PHASES". A bus's whole name wins, since it may hold a colon."""
    if isinstance(fault, Fault):
        return fault
    text = as_name(fault)
    bus, _, phases = text.rpartition(":")
    if text in net.kv or not bus.strip():
        return ShuntFault(known_name(text, net.kv, "bus", "The fault"), "abc")
    ends_in_phases = set(phases.strip().lower()) <= set("abcg")
    wanted = bus if bus.strip() in net.kv or ends_in_phases else text
    return ShuntFault(known_name(wanted, net.kv, "bus", "The fault"), phases)


def worst_bus(currents: "pd.Series[float]") -> str:
    """Rounded, so that the first of equal buses is chosen on every machine."""
    return str((currents / (currents.max() or 1)).round(9).idxmax())


def solution(result: FaultResult) -> Iterator[Any]:
    try:
        require_drawable(len(result.network.buses))
    except CaseError:
        yield (
            "The network is too large to work through whole, so the per-unit conversions and the spread of the "
            "fault to other buses are left out. The working starts from the Thevenin impedances."
        )
        yield Derivation(str(result.faults[0]), tuple(_at_the_fault(result)))
    else:
        yield replace(result.steps, steps=tuple(map(_narrowed, result.steps)))


def _narrowed(step: Step) -> Step:
    """A Zbus that would not fit on a page is a wall of digits. The fault needs only its own columns."""

    def narrowed(item: Any) -> tuple[Any, ...]:
        if not isinstance(item, LabelledMatrix) or (len(item.rows) <= _MOST_ROWS and len(across(item)) == 1):
            return (item,)
        kept = [k for k, name in enumerate(item.columns) if (name, name) in item.marked or not item.marked]
        column = Text(f"${item.symbol}$, column @k", {"k": tuple(item.columns[k] for k in kept)})
        rows = tuple((name, *values) for name, values in zip(item.rows, item.values[:, kept], strict=True))
        return column, Table(("Bus", *["Impedance, pu"] * len(kept)), rows)

    if step.kind != "thevenin":
        return step
    return replace(step, work=tuple(part for item in step.work for part in narrowed(item)))


def _at_the_fault(result: FaultResult) -> Iterator[Step]:
    net, bus = result.network, result._port(0).bus
    if not net.is_live(bus):
        yield from fault_steps(result)
        return
    for sequence in (1, 2, 0):
        if result.fault_current_pu(sequence=True)[sequence] or sequence == 1:
            step = thevenin_step(result, sequence)
            yield replace(step, work=tuple(w for w in step.work if not isinstance(w, LabelledMatrix)))
    yield from fault_steps(result)
    near = (item for item in net._connected if bus in item.terminals and not isinstance(item, Load))
    currents = {item.name: result.branch_current_ka(item.name, bus) for item in near}
    rows = tuple((name, *map(Polar, phases)) for name, phases in currents.items() if np.any(phases))
    table = Table(("Into", *(f"$I_{phase}$, kA" for phase in "abc")), rows)
    why = Text("These are the currents that leave bus @k into its equipment.", {"k": bus})
    yield Step("branch-currents", "Find the currents beside the fault", why, (table,))
