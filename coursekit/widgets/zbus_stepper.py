"""Watch Zbus grow, one element at a time."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from coursekit.display.graph import element_graph
from coursekit.display.markup import to_html
from coursekit.display.templates import escape
from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.forms import in_form
from coursekit.matrices.order import building_order
from coursekit.network.network import Network
from coursekit.steps import Derivation
from coursekit.studies.network_matrices import build_zbus, elements_of
from coursekit.widgets.panel import (
    Panel,
    Stepper,
    beside,
    button,
    checkbox,
    dropdown,
    form_dropdown,
    problem,
    require_small_network,
)


def zbus_stepper(
    network: Network | ElementList | Iterable[Any],
    *,
    order: Iterable[object] | None = None,
    sequence: int = 1,
    step: int = 1,
) -> Panel:
    """A widget that builds Zbus step by step, for an element list or one `sequence` of a network.

    `order` and `step` say where it starts. The student can then reorder the elements, switch coupling off,
    and choose decimals, fractions or symbols.
    """
    if isinstance(network, Network):
        require_small_network(network)
    return ZbusStepper(elements_of(network, sequence), order, step)


class ZbusStepper(Panel):
    def __init__(self, elements: ElementList, order: Iterable[object] | None, step: int) -> None:
        self.elements, self.order, self._refusal = elements, building_order(elements, order), ""
        self._steps = cache(self._build)
        self.form = form_dropdown(elements)
        self.coupling = checkbox("Mutual coupling", bool(elements.couplings))
        self.coupling.disabled = not elements.couplings
        self.stepper = Stepper(len(self._current()), step)

        self.element = dropdown("Move element", list(elements.by_name), self.order[-1])
        earlier = button("Earlier", lambda: self.refresh(lambda: self._shift(-1)), icon="arrow-left")
        later = button("Later", lambda: self.refresh(lambda: self._shift(1)), icon="arrow-right")
        rows = [self.stepper.controls, [self.form, self.coupling, self.element, earlier, later]]
        super().__init__("Zbus stepper", rows, self._html)
        self.watch(self.stepper.position, self.form, self.coupling)
        self.refresh()

    def _build(self, order: tuple[str, ...], coupling: bool, form: str) -> Derivation:
        return build_zbus(self.elements, order=order, coupling=coupling, form=form).steps

    def _current(self) -> Derivation:
        return self._steps(tuple(self.order), self.coupling.value, self.form.value)

    def _shift(self, by: int) -> None:
        """Move the chosen element one place, and show the step at which it now comes in."""
        name, order = self.element.value, list(self.order)
        place = order.index(name) + by
        if not 0 <= place < len(order):
            self._refusal = f"Element {name!r} is already {'first' if by < 0 else 'last'}."
            return
        order.remove(name)
        order.insert(place, name)
        try:
            self.order = building_order(self.elements, order)
        except CaseError as error:
            self._refusal = f"That order will not work. {error}"
            return
        self.stepper.position.value = 1 + [step.elements for step in self._current()].index((name,))

    def _html(self) -> str:
        refusal, self._refusal = self._refusal, ""
        steps, number = self._current(), self.stepper.position.value
        step = steps[number - 1]
        placed = self.order[: self.order.index(step.elements[0]) + 1]
        shown = in_form(self.elements if self.coupling.value else self.elements.uncoupled(), self.form.value)
        graph = element_graph(shown, present=placed, highlight=step.elements)
        before = f"<p>Before this step:</p>{to_html(steps[number - 2].result)}" if number > 1 else ""
        done = " This is Zbus of the whole network." * (number == len(steps))
        order = ", ".join(
            f"<b><u>{escape(name)}</u></b>" if name in step.elements else escape(name) for name in self.order
        )
        heading = f"<p>Step {number} of {len(steps)}. Order: {order}.{done}</p>"
        return (
            (problem(refusal) if refusal else "") + heading + beside(to_html(graph) + before, to_html(step))
        )
