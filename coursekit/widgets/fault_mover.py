"""Move a three-phase fault about the one-line diagram, and see what feeds it and what sags."""

from functools import cache

from coursekit.basics.names import known_name
from coursekit.display.draw import draw
from coursekit.display.markup import to_html
from coursekit.network.impedances import PERIODS
from coursekit.network.network import Network
from coursekit.steps import Text
from coursekit.studies.faults import LineFault, ShuntFault
from coursekit.studies.solve import solve
from coursekit.widgets.fault_controls import places
from coursekit.widgets.panel import Panel, dropdown, require_small_network, slider


def fault_mover(net: Network, bus: object = None) -> Panel:
    """A widget that draws the currents and voltages of a three-phase fault anywhere on `net`, starting at `bus`."""
    require_small_network(net)
    return FaultMover(net, net.buses[0].name if bus is None else known_name(bus, net.kv, "bus"))


class FaultMover(Panel):
    def __init__(self, net: Network, bus: str) -> None:
        self._networks = cache(net.during)
        self.place, self.at = (
            dropdown("Fault at", places(net), ("bus", bus)),
            slider("Along, %", 50, 0, 100, 5, integer=True),
        )
        self.period = dropdown("Period", PERIODS, net.period)
        super().__init__("Fault mover", [[self.place, self.at, self.period]], self._html)
        self.watch(self.place, self.at, self.period)
        self.refresh()

    def _html(self) -> str:
        where, name = self.place.value
        self.at.disabled = where == "bus"
        result = solve(
            self._networks(self.period.value),
            ShuntFault(name) if where == "bus" else LineFault(name, self.at.value / 100),
        )
        values = {
            "what": str(result.faults[0]),
            "ka": abs(result.fault_current_ka()[0]),
            "mva": abs(result.fault_current_pu()[0]) * result.network.base_mva,
        }
        return to_html(Text("@what: **@ka kA**, or @mva MVA.", values)) + to_html(draw(result))
