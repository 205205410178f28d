"""Reduce a network to one element, a move at a time."""

from dataclasses import replace
from functools import cache

from coursekit.basics.names import known_name
from coursekit.display.markup import to_html
from coursekit.matrices.elements import ElementList, Highlighted
from coursekit.network.network import Network
from coursekit.steps import Derivation
from coursekit.studies.by_reduction import mva_method, ohmic, per_unit_method
from coursekit.studies.hand_methods import live_bus, reduce_network
from coursekit.studies.network_matrices import Elements, elements_of
from coursekit.widgets.panel import Panel, Stepper, beside, dropdown, require_small_network

_METHODS = {"per unit": per_unit_method, "ohms": ohmic, "MVA": mva_method}


def reduction_stepper(network: Elements, bus: object, *, step: int = 1) -> Panel:
    """A widget that reduces a network or element list as seen from `bus`, opening at `step`.

    A network can be worked in per unit, ohms or MVA. An element list has no bases, and is worked as given.
    """
    if isinstance(network, Network):
        require_small_network(network)
    return ReductionStepper(network if isinstance(network, Network) else elements_of(network), bus, step)


class ReductionStepper(Panel):
    def __init__(self, network: Network | ElementList, bus: object, step: int) -> None:
        self.network, self._steps = network, cache(self._reduce)
        buses, units = (
            (tuple(network.kv), tuple(_METHODS))
            if isinstance(network, Network)
            else (network.buses, ("as given",))
        )
        self.bus = dropdown("Fault at", buses, known_name(bus, buses, "bus"))
        self.unit = dropdown("Work in", units, units[0])
        self.unit.disabled = len(units) == 1
        self.stepper = Stepper(1)
        super().__init__("Reduction stepper", [self.stepper.controls, [self.bus, self.unit]], self._html)
        self.watch(self.stepper.position)
        # The moves are the same in every unit, so only a new bus starts again.
        self.watch(self.unit, first=lambda: self._go_to(self.stepper.position.value))
        self.watch(self.bus, first=lambda: self._go_to(1))
        self.refresh(lambda: self._go_to(step))

    def _reduce(self, bus: str, unit: str) -> Derivation:
        if isinstance(self.network, Network):
            return _METHODS[unit](self.network, live_bus(self.network, bus)).steps
        return reduce_network(self.network, bus).steps

    def _go_to(self, step: int) -> None:
        self.stepper.resize(len(self._steps(self.bus.value, self.unit.value)))
        self.stepper.position.value = step

    def _html(self) -> str:
        steps, number = self._steps(self.bus.value, self.unit.value), self.stepper.position.value
        step = steps[number - 1]
        pictures = "".join(
            f"<div>{to_html(item)}</div>" for item in step.work if isinstance(item, Highlighted)
        )
        words = to_html(replace(step, work=tuple(w for w in step.work if not isinstance(w, Highlighted))))
        return f"<p>Step {number} of {len(steps)}.</p>{beside(pictures, words) if pictures else words}"
