"""Steps from the fault currents to the voltages and currents in the rest of the network."""

from typing import Any

import numpy as np

from coursekit.basics.components import a
from coursekit.basics.per_unit import base_ka
from coursekit.basics.phasors import PHASES, chop
from coursekit.matrices.forms import MOST_BUSES
from coursekit.network.equipment import Line, Transformer
from coursekit.steps import Equation, Polar, Step, Table, Text
from coursekit.studies.connection import Connection, FaultSite
from coursekit.studies.faults import ShuntFault
from coursekit.studies.result import FaultResult
from coursekit.studies.worked.at_the_fault import phase_sums

_MOST_DISTURBED = 15


def voltages_step(result: FaultResult, c: Connection | None) -> Step:
    net = result.network
    why = (
        "Drawing a further current $I$ out of node $k$ lowers bus $i$ by $Z_{i,k} I$, in each sequence. Only the "
        "positive sequence had any voltage to start with."
    )
    if len(set(net._clocks.values())) > 1:
        why += (
            " Beyond a transformer that shifts phase, turn the positive sequence through that shift and the "
            "negative sequence the other way before adding them."
        )
    buses = _most_disturbed(result)
    why += f" The table has the {len(buses)} buses that change most; `bus_table()` has them all." * (
        len(buses) < len(net.kv)
    )
    rows = tuple((bus, *map(Polar, result.voltage_pu(bus))) for bus in buses)
    table = Table(("Bus", *(f"$V_{phase}$, pu" for phase in PHASES)), rows)
    item = _example(result, c) if c else None
    example = _bus_example(result, c, next(b for b in item.terminals if b != c.bus)) if c and item else ()
    return Step(
        "bus-voltages", "Spread the fault to the other buses", Text(why), (*example, table), result=table
    )


def currents_step(result: FaultResult, c: Connection | None) -> Step:
    why = (
        "In each sequence, an element's current is the change in the voltage across it, over its impedance; "
        "coupled lines are taken together. "
        + "The current that was flowing before comes on top. " * bool(result._circuit.flow)
        + "Add the sequences, and use the base current of the bus at that end."
    )
    near = set(_most_disturbed(result))
    if len(near) < len(result.network.kv):
        why += " The table has the branches at the buses that change most; `branch_table()` has them all."
    rows = tuple(
        (name, bus, *map(Polar, current))
        for name, bus in result._terminals()
        if bus in near
        and (current := result.branch_current_ka(name, bus)).any()
        and not (
            isinstance(result.network[name], Line)
            and bus == result.network[name].terminals[1]
            and name not in result._circuit.stops
        )
    )
    table = Table(("Into", "From bus", *(f"$I_{phase}$, kA" for phase in PHASES)), rows)
    item = _example(result, c) if c else None
    example = _branch_example(result, c, item) if c and item else ()
    work = (*example, table) if rows else (Text("No current flows anywhere."),)
    return Step("branch-currents", "Find the current in each branch", Text(why), work, result=table)


def site_step(result: FaultResult) -> Step:
    why = "Before the fault, every live bus is taken to be at 1 pu, with no current flowing."
    if result._circuit.flow:
        why = "Before the fault, the network is carrying its load."
    if result.network.period != "subtransient":
        why += f" The machines are in their {result.network.period} period."
    site = FaultSite(result.network, result.faults)
    return Step("site", "Draw the network and mark the fault", Text(why), (site,))


def _most_disturbed(result: FaultResult) -> list[str]:
    """Every bus, or in a large network the few whose voltages change most."""
    buses = list(result.network.kv)
    if len(buses) <= MOST_BUSES:
        return buses
    change = np.abs(result._voltages - np.outer([0, 1, 0], result._circuit.voltages_before)).sum(axis=0)
    return [buses[i] for i in np.argsort(-change[: len(buses)].round(9), kind="stable")[:_MOST_DISTURBED]]


def _example(result: FaultResult, c: Connection) -> Line | Transformer | None:
    """The branch that feeds the fault most, to be worked in full."""
    bus = c.bus
    if not isinstance(c.fault, ShuntFault):
        return None
    feeding = [
        item
        for item in result.network._connected
        if isinstance(item, Line | Transformer)
        and bus in item.terminals
        and not getattr(item, "shift_degrees", 0)
        and len(result._circuit.sequences[1].owners[item.name]) == 1
    ]
    # Rounded, so that the first of two equal branches is chosen on every machine.
    return max(
        feeding,
        key=lambda item: np.abs(result.branch_current_pu(item.name, bus)).max().round(8),
        default=None,
    )


def _of_special_phase(components: Any, c: Connection) -> Any:
    turn = a ** PHASES.index(c.phases[0])
    return np.asarray(components) * [1, 1 / turn, turn]


def _unshifted(result: FaultResult, c: Connection, values: Any) -> Any:
    """The engine's sequence values, as seen from the faulted bus and its special phase."""
    return _of_special_phase(values * result._circuit.shifts[:, result._index[c.bus]], c)


def _before(result: FaultResult, c: Connection, bus: str) -> Polar:
    return Polar(_unshifted(result, c, result._circuit.voltages_before[result._index[bus]])[1])


def _bus_example(result: FaultResult, c: Connection, bus: str) -> list[Any]:
    net, k = result.network, c.bus
    column = result._zbus_columns[:, result._index[bus], 0]
    column = chop(column, np.abs(column).max())
    voltages = _unshifted(result, c, result._voltages[:, result._index[bus]])
    lines: list[Any] = [Text("At bus @i, for example:", {"i": bus})]
    for s in (1, 2, 0):
        values = {"i": bus, "k": k, "z": column[s], "c": Polar(c.currents[s]), "vf": Polar(c.vf)}
        formula, working = f"-Z^{{({s})}}_{{@i,@k}} I_{s}", "-(@z)(@c)"
        if s == 1:
            formula, working = rf"V^\text{{before}}_{{@i}} - {formula[1:]}", f"@vb - {working[1:]}"
            values["vb"] = _before(result, c, bus)
        elif s == 0 and c.z0 is None:
            formula, working = r"V_0 \text{ of the ungrounded island}" if voltages[0] else "", ""
        lines.append(Equation(f"V^{{({s})}}_{{@i}}", formula, working, Polar(voltages[s]), "pu", values))
    if lag := (net._clocks[bus] - net._clocks[k] + 6) % 12 - 6:
        note = r"Bus @i @how bus @k by @d°, so turn $V^{(1)}$ by $@one^\circ$ and $V^{(2)}$ by $@two^\circ$. Then:"
        how = "lags" if lag > 0 else "leads"
        lines.append(
            Text(note, {"i": bus, "k": k, "how": how, "d": abs(30 * lag), "one": -30 * lag, "two": 30 * lag})
        )
    return [
        *lines,
        *phase_sums("V", _of_special_phase(result.voltage_pu(bus, sequence=True), c), c, at_fault=False),
    ]


def _branch_example(result: FaultResult, c: Connection, item: Line | Transformer) -> list[Any]:
    net, k = result.network, c.bus
    currents = _of_special_phase(result.branch_current_pu(item.name, k, sequence=True), c)
    voltages = {bus: _unshifted(result, c, result._voltages[:, result._index[bus]]) for bus in item.terminals}
    turned = ", with the voltages as they were before turning" * (len({net._clocks[b] for b in voltages}) > 1)
    lines: list[Any] = [Text(f"From bus @k into @n, for example{turned}:", {"k": k, "n": item.name})]
    for s in (1, 2, 0):
        sequence = net._sequences[s]
        elements = [sequence.elements.elements[i] for i in sequence.owners[item.name]]
        element = next((e for e in elements if k in (e.from_bus, e.to_bus)), None)
        formula = working = ""
        values: dict[str, Any] = {"k": k, "n": item.name, "vf": Polar(c.vf), "vk": Polar(voltages[k][s])}
        if element and currents[s]:
            far = element.to_bus if element.from_bus == k else element.from_bus
            values |= {
                "i": far,
                "z": element.z,
                "t": element.ratio,
                "vi": Polar(voltages.get(far, (0, 0, 0))[s]),
            }
            formula, working = _ohms_law(
                s, far in voltages, element.ratio != 1, element.from_bus == k, not result._circuit.flow
            )
            if any(element.name in coupling[:2] for coupling in sequence.elements.couplings):
                formula, working = r"\sum_r y_{@n,r}\,\Delta V^{(0)}_r", ""
        lines.append(Equation(f"I^{{({s})}}", formula, working, Polar(currents[s]), "pu", values))
    note = Text(r"Multiply by $I_\text{base} = @b$ kA.", {"b": base_ka(net.kv[k], net.base_mva)})
    return [*lines, *phase_sums("I", currents, c, at_fault=False), note]


def _ohms_law(sequence: int, two_ends: bool, tapped: bool, at_high_side: bool, flat: bool) -> tuple[str, str]:
    near, far = f"V^{{({sequence})}}_{{@k}}", f"V^{{({sequence})}}_{{@i}}"
    sides = []
    for here, there, z, t in ((near, far, "z_{@n}", "t"), ("@vk", "@vi", "@z", "@t")):
        if (
            tapped and sequence == 1 and flat
        ):  # the flat start is no equilibrium across a tap, so only changes count
            here, there = (f"({v} - {'V_f' if t == 't' else '@vf'})" for v in (here, there))
        if tapped:
            here, there = (f"{here}/{t}", there) if at_high_side else (here, f"{there}/{t}")
        across = f"{here} - {there}" if two_ends else here
        sides.append(rf"\frac{{1}}{{{t}}} \cdot " * (tapped and at_high_side) + rf"\frac{{{across}}}{{{z}}}")
    return sides[0], sides[1]
