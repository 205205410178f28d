"""From a fault's boundary conditions to its phase currents, by way of the sequence networks."""

from functools import cache, lru_cache

from coursekit.display.markup import to_html
from coursekit.display.templates import escape
from coursekit.display.values import value_text
from coursekit.network.network import Network
from coursekit.steps import Step
from coursekit.studies.circuit import Circuit
from coursekit.studies.faults import Fault, ShuntFault
from coursekit.studies.power_flow import PowerFlow, power_flow
from coursekit.studies.result import FaultResult
from coursekit.studies.solve import solve
from coursekit.studies.worked.solution import fault_steps
from coursekit.widgets.fault_controls import FaultControls
from coursekit.widgets.panel import Panel, Stepper, checkbox, require_small_network

_STAGES = 5


def fault_connections(
    net: Network,
    fault: Fault | None = None,
    second: Fault | None = None,
    *,
    prefault: PowerFlow | None = None,
    step: int = 1,
) -> Panel:
    """A widget that derives any fault on `net`, or two at once, starting from those given, at the given `step`."""
    require_small_network(net)
    if fault is None:
        fault = ShuntFault(next(filter(net.is_live, net.kv), net.buses[0].name), "ag")
    Circuit(net, [fault] if second is None else [fault, second], None)  # names any unknown bus or line
    return FaultConnections(net, fault, second, prefault, step)


class FaultConnections(Panel):
    def __init__(
        self, net: Network, fault: Fault, second: Fault | None, prefault: PowerFlow | None, step: int
    ) -> None:
        self.net, self._solved = net, lru_cache(maxsize=8)(self._solve)
        self._flow = cache(lambda: prefault or power_flow(net))
        self.first, self.second = FaultControls(net, fault), FaultControls(net, second, "And", optional=True)
        self.loaded, self.stepper = checkbox("With load", prefault is not None), Stepper(_STAGES, step)
        super().__init__(
            "Fault connections",
            [self.first.row, [*self.second.row, self.loaded], self.stepper.controls],
            self._html,
        )
        for controls in (self.first, self.second):
            self.watch(*controls.row, first=controls.adapt)
        self.watch(self.loaded, self.stepper.position)
        self.refresh()

    def _solve(self, faults: tuple[Fault, ...], loaded: bool) -> tuple[FaultResult, tuple[Step, ...]]:
        result = solve(self.net, *faults, prefault=self._flow() if loaded else None)
        return result, fault_steps(result)

    def _html(self) -> str:
        faults = tuple(filter(None, (self.first.fault(), self.second.fault())))
        result, steps = self._solved(faults, self.loaded.value)
        number = min(self.stepper.position.value, len(steps))
        each = (
            f"{fault}: largest phase current {value_text(abs(result.fault_current_ka(i)).max())} kA."
            for i, fault in enumerate(faults)
        )
        return f"<p>Step {number} of {len(steps)}. {escape(' '.join(each))}</p>{to_html(steps[number - 1])}"
