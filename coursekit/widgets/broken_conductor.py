"""Open some phases of a loaded line, and slide a fault along it."""

from coursekit.basics.names import known_name
from coursekit.basics.phasors import PHASES
from coursekit.display.markup import to_html
from coursekit.display.one_line import one_line
from coursekit.display.phasor_diagram import phasor_diagram
from coursekit.errors import CaseError
from coursekit.network.network import Network
from coursekit.steps import Table, Text
from coursekit.studies.faults import PHASE_CHOICES, Fault, LineFault, OpenConductor
from coursekit.studies.power_flow import power_flow
from coursekit.studies.solve import solve
from coursekit.widgets.panel import Panel, beside, checkbox, dropdown, require_small_network, slider


def broken_conductor(net: Network, line: object = None) -> Panel:
    """A widget for series and along-line faults on `net`, carrying its load, starting with phase a of `line` open."""
    require_small_network(net)
    lines = [each.name for each in net.lines if net.is_connected(each.name)]
    if not lines:
        raise CaseError(f"Network {net.name!r} has no line in service to break. Add one.")
    return BrokenConductor(
        net, lines, lines[0] if line is None else known_name(line, lines, "line in service")
    )


class BrokenConductor(Panel):
    def __init__(self, net: Network, lines: list[str], line: str) -> None:
        self.net, self._flow = net, power_flow(net)
        self.line = dropdown("Line", lines, line)
        self.opened = {phase: checkbox(f"Open {phase}", phase == "a") for phase in PHASES}
        self.short, self.at = (
            dropdown("Short circuit", ["none", *PHASE_CHOICES], "none"),
            slider("Along, %", 50, 0, 100, 5, integer=True),
        )
        super().__init__(
            "Broken conductor", [[self.line, *self.opened.values()], [self.short, self.at]], self._html
        )
        self.watch(self.line, *self.opened.values(), self.short, self.at)
        self.refresh()

    def _html(self) -> str:
        line, opened = (
            self.net[self.line.value],
            "".join(phase for phase, box in self.opened.items() if box.value),
        )
        self.at.disabled = self.short.value == "none"
        faults: list[Fault] = [OpenConductor(line.name, opened)] if opened else []
        faults += [] if self.at.disabled else [LineFault(line.name, self.at.value / 100, self.short.value)]
        result = solve(self.net, *faults, prefault=self._flow)
        near, far = line.terminals
        rows = {
            f"Into the line at {bus}, kA": result.branch_current_ka(line.name, bus) for bus in (near, far)
        }
        rows |= {} if self.at.disabled else {"Into the short circuit, kA": result.fault_current_ka(-1)}
        rows[f"Voltage at {far}, pu"] = result.voltage_pu(far)
        table = Table(("", *PHASES), tuple((name, *abs(phasors)) for name, phasors in rows.items()))
        i0, _, i2 = abs(result.branch_current_ka(line.name, near, sequence=True))
        relay = Text(
            "A relay at @near sees $3I_0 = @ground$ kA and $I_2 = @negative$ kA.",
            {"near": near, "ground": 3 * i0, "negative": i2},
        )
        dials = phasor_diagram(
            result.branch_current_ka(line.name, near),
            result.voltage_pu(far),
            titles=[f"Current at {near}", f"Voltage at {far}"],
        )
        return beside(
            to_html(one_line(self.net, faults=faults)), "".join(map(to_html, (table, relay, dials)))
        )
