"""One bus under ANSI/IEEE and under IEC 60909."""

from functools import cache

from coursekit.basics.names import known_name
from coursekit.display.markup import to_html
from coursekit.network.network import Network
from coursekit.steps import Table
from coursekit.studies.ansi.study import ansi_duties
from coursekit.studies.iec.study import iec_study
from coursekit.widgets.panel import Panel, dropdown, require_small_network

_PAIRS = (
    ("Initial symmetrical", "first_cycle_ka", "ikss_ka"),
    ("Peak", "peak_ka", "ip_ka"),
    ("Symmetrical, as the contacts part", "interrupting_ka", "ib_ka"),
)


def two_standards(net: Network, bus: object = None, *, hz: float = 60) -> Panel:
    """A widget that sets the two standards' currents side by side, with the working of IEC's breaking current."""
    require_small_network(net)
    iec_study(net, hz=hz)  # names any data that are lacking
    return TwoStandards(net, net.buses[0].name if bus is None else known_name(bus, net.kv, "bus"), hz)


class TwoStandards(Panel):
    def __init__(self, net: Network, bus: str, hz: float) -> None:
        self._ansi = ansi_duties(net)
        self._iec = cache(lambda t_min, tolerance: iec_study(net, hz=hz, t_min=t_min, lv_tolerance=tolerance))
        self.bus = dropdown("Fault at", list(net.kv), bus)
        self.t_min = dropdown("Contacts part at, s", [0.02, 0.05, 0.1, 0.25], 0.05)
        self.tolerance = dropdown("Low-voltage tolerance, %", [6, 10], 6)
        controls = [self.bus, self.t_min, self.tolerance]
        super().__init__("Two standards", [controls], self._html)
        self.watch(*controls)
        self.refresh()

    def _html(self) -> str:
        study, bus = self._iec(self.t_min.value, self.tolerance.value), self.bus.value
        pairs = ((name, self._ansi[ansi][bus], study.currents[iec][bus]) for name, ansi, iec in _PAIRS)
        rows = tuple(
            (name, ansi, iec, f"{iec / ansi - 1:+.1%}" if ansi else None) for name, ansi, iec in pairs
        )
        breaking = [step for step in study.steps(bus) if step.kind == "breaking"]
        return "".join(map(to_html, [Table(("", "ANSI, kA", "IEC, kA", "Difference"), rows), *breaking]))
