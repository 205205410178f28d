"""Vary a mutual impedance, and follow it through a singular transformation."""

from collections.abc import Iterable

import numpy as np

from coursekit.display.markup import to_html
from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.forms import in_form
from coursekit.matrices.frames import FRAMES, Graph
from coursekit.steps import Text
from coursekit.studies.network_matrices import Elements, elements_of
from coursekit.widgets.panel import Panel, Stepper, beside, dropdown, problem, slider

_STAGES = 5


def coupling_slider(
    network: Elements, tree: Iterable[object] | None = None, *, sequence: int = 0, step: int = 1
) -> Panel:
    """A widget with a slider for each coupling of an element list, or of a network's zero sequence."""
    elements = in_form(elements_of(network, sequence), "decimals")
    if not elements.couplings:
        raise CaseError(
            "No elements are coupled. Add a coupling, as in ck.ElementList(rows, couplings=[(1, 2, 0.1j)])."
        )
    return CouplingSlider(Graph(elements, tree), step)


class CouplingSlider(Panel):
    def __init__(self, graph: Graph, step: int) -> None:
        self.graph, self.sliders = graph, []
        for first, second, z in graph.elements.couplings:
            # As far as a coupling coefficient of 0.65, about the most that two lines have.
            most = max(0.65 * abs(graph.elements[first].z * graph.elements[second].z) ** 0.5, abs(z))
            stride = 10.0 ** np.floor(np.log10(most / 10))
            most = max(most // stride * stride, abs(z))
            self.sliders.append(slider(f"Mutual {first}–{second}", abs(z), -most, most, stride))
            self.sliders[-1].layout.width, self.sliders[-1].readout_format = "360px", ".3g"
        self.frame, self.stepper = dropdown("Frame", list(FRAMES), "bus"), Stepper(_STAGES, step)
        super().__init__("Coupling slider", [self.sliders, [self.frame, *self.stepper.controls]], self._html)
        self.watch(*self.sliders, self.frame, self.stepper.position)
        self.refresh()

    def _html(self) -> str:
        old = self.graph.elements
        couplings = [
            coupling._replace(
                z=round(control.value, 12) * (coupling.z / abs(coupling.z) if coupling.z else 1j)
            )
            for coupling, control in zip(old.couplings, self.sliders, strict=True)
        ]
        graph = Graph(ElementList(old, couplings, buses=old.buses, reference=old.reference), self.graph.tree)
        matrix = getattr(graph, {"bus": "ybus", "loop": "zloop", "branch": "ybranch"}[self.frame.value])
        number, first = self.stepper.position.value, old.buses[0]
        voltages = graph.solve({first: 1}, frame=self.frame.value)
        fed = Text("Solved in this frame, 1 pu fed into bus @k gives these bus voltages:", {"k": first})
        reactances = np.imag(graph.primitive_z.values)
        impossible = reactances.diagonal().min() > 0 > np.linalg.eigvalsh(reactances).min()
        warning = problem("No real conductors can be coupled this strongly all at once.") * bool(impossible)
        step = f"<p>Step {number} of {_STAGES}.</p>{to_html(matrix.steps[number - 1])}"
        return warning + beside(to_html(graph), to_html(fed) + to_html(voltages)) + step
