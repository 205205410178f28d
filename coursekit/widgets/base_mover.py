"""Move the bases: every per-unit value changes, and the amperes stay."""

from coursekit.basics.names import known_name
from coursekit.display.markup import to_html
from coursekit.display.numbers import real_text
from coursekit.display.one_line import one_line
from coursekit.network.network import Network
from coursekit.studies.per_unit import per_unit
from coursekit.widgets.panel import Panel, beside, dropdown, require_small_network, slider


def base_mover(net: Network, fault_bus: object = None) -> Panel:
    """A widget that works a three-phase fault on whatever bases are chosen. The voltage base is set at the first bus."""
    require_small_network(net)
    return BaseMover(net, net.buses[-1].name if fault_bus is None else known_name(fault_bus, net.kv, "bus"))


class BaseMover(Panel):
    def __init__(self, net: Network, fault_bus: str) -> None:
        self.net, first = net, net.buses[0]
        self.mva = dropdown("Base MVA", sorted({1, 5, 10, 25, 50, 100, 1000, net.base_mva}), net.base_mva)
        self.kv = slider(f"Base kV at bus {first.name}", first.kv, first.kv / 2, 2 * first.kv, first.kv / 20)
        self.kv.layout.width = "400px"
        self.bus = dropdown("Fault at", list(net.kv), fault_bus)
        super().__init__("Base mover", [[self.mva, self.kv, self.bus]], self._html)
        self.watch(self.mva, self.kv, self.bus)
        self.refresh()

    def _html(self) -> str:
        converted = per_unit(self.net, base_mva=self.mva.value, base_kv=self.kv.value)
        notes = {bus: f"base {real_text(kv)} kV" for bus, kv in converted.base_kv.items()}
        diagram = one_line(self.net, faults=[self.bus.value], bus_notes=notes)
        return beside(
            to_html(diagram),
            to_html(converted.steps[1].result) + to_html(converted.fault_current(self.bus.value)),
        )
