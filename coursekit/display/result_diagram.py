"""A solved fault on the one-line diagram: which figures are shown, and which way each current's arrow points."""

from collections.abc import Iterable

import numpy as np

from coursekit.display.diagram_checks import require_drawable
from coursekit.display.numbers import real_text
from coursekit.display.one_line import one_line
from coursekit.display.one_line_faults import Mark, fault_marks
from coursekit.display.one_line_figures import Current
from coursekit.display.svg import Picture
from coursekit.network.equipment import Line, Load
from coursekit.studies.faults import LineFault, Series
from coursekit.studies.result import FaultResult


def result_diagram(result: FaultResult, highlight: Iterable[str] = ()) -> Picture:
    """Each bus's lowest phase voltage, and the largest phase current of each item and each short circuit."""
    net = result.network
    require_drawable(len(net.buses))
    voltages = {bus: f"{np.abs(result.voltage_pu(bus)).min():.2f} pu" for bus in net.kv}
    struck = {fault.line for fault in result.faults if isinstance(fault, LineFault)}
    currents = {}
    for name, bus in result._terminals():
        item, phases = net[name], result.branch_current_ka(name, bus)
        is_line = isinstance(item, Line)
        # A sound line carries the same current throughout, but for its charging.
        if (bus == item.terminals[0] or name in struck) if is_line else phases.any():
            currents[name, bus] = Current(_largest(phases), _sense(result, name, bus))
    drawn: dict[Mark, np.ndarray] = {}
    for index, fault in enumerate(result.faults):
        if not isinstance(fault, Series):
            (mark,) = fault_marks(net, [fault])
            drawn[mark] = drawn.get(mark, 0) + np.array(result.fault_current_ka(index))
    return one_line(
        net,
        faults=result.faults,
        highlight=highlight,
        bus_notes=voltages,
        currents=currents,
        fault_notes={mark: _largest(phases) for mark, phases in drawn.items()},
    )


def _largest(phases: np.ndarray) -> str:
    return f"{real_text(np.abs(phases).max(), 3)} kA"


def _sense(result: FaultResult, name: str, bus: str) -> int:
    """1 if the current leaves the bus, -1 if it arrives, and 0 if there is none.

    An alternating current has no direction of its own. Its arrow points the way in which it is within 90° of the
    fault's current, leaving out the transformers' phase shifts; where it has no part in a short circuit, as in a load,
    the way that power flows.
    """
    current = result._terminal_current(name, bus)
    shorts = (i for i, f in zip(result._currents.T, result.faults, strict=True) if not isinstance(f, Series))
    faults = [] if isinstance(result.network[name], Load) else [i for i in shorts if i.any()]
    voltage = result._voltages[:, result._index[bus]]
    for references in (faults, [voltage] if voltage.any() else []):
        along = max((np.vdot(i, current).real / np.linalg.norm(i) for i in references), key=abs, default=0)
        if abs(along) > 1e-6 * np.linalg.norm(current):
            return int(np.sign(along))
    return 0
