"""The same fault in each of the three ANSI/IEEE networks."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from coursekit.basics.names import known_name
from coursekit.display.draw import draw
from coursekit.display.markup import to_html
from coursekit.network.network import Network
from coursekit.studies.ansi.factors import PARTING
from coursekit.studies.ansi.machines import NETWORKS
from coursekit.studies.ansi.steps import network_step
from coursekit.studies.ansi.study import ansi_study
from coursekit.studies.faults import ShuntFault
from coursekit.studies.solve import solve
from coursekit.widgets.panel import Panel, dropdown, require_small_network


def ansi_networks(net: Network, bus: object = None, *, override: Mapping[Any, Any] | None = None) -> Panel:
    """A widget that works the duty at any bus of `net`, in each network and for each kind of breaker."""
    require_small_network(net)
    ansi_study(net, override=override)  # names any machine that cannot be classed
    return AnsiNetworks(net, net.buses[0].name if bus is None else known_name(bus, net.kv, "bus"), override)


class AnsiNetworks(Panel):
    def __init__(self, net: Network, bus: str, override: Mapping[Any, Any] | None) -> None:
        self.net = net
        self._study = cache(
            lambda cycles, basis: ansi_study(net, cycles=cycles, basis=basis, override=override)
        )
        self.bus, self.network = (
            dropdown("Fault at", list(net.kv), bus),
            dropdown("Network", NETWORKS, NETWORKS[0]),
        )
        self.cycles, self.basis = (
            dropdown("Breaker, cycles", list(PARTING), 5),
            dropdown("Basis", ["symmetrical", "total"], "symmetrical"),
        )
        controls = [self.bus, self.network, self.cycles, self.basis]
        super().__init__("Three networks", [controls], self._html)
        self.watch(*controls)
        self.refresh()

    def _html(self) -> str:
        self.cycles.disabled = self.basis.disabled = self.network.value != "interrupting"
        study, bus, which = (
            self._study(self.cycles.value, self.basis.value),
            self.bus.value,
            self.network.value,
        )
        result = solve(study.network(which), ShuntFault(bus))
        return to_html(
            network_step(study, bus, which) if self.net.is_live(bus) else result.steps[-1]
        ) + to_html(draw(result))
