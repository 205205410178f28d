"""Pick a tree, and see the loops, cut-sets and incidence matrices that follow from it."""

from collections.abc import Iterable
from dataclasses import replace

from coursekit.display.graph import cut_off, element_graph
from coursekit.display.markup import to_html
from coursekit.matrices.incidence import Incidence
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.trees import NotATree
from coursekit.studies.network_matrices import Elements, elements_of
from coursekit.widgets.panel import Panel, beside, checkbox, dropdown, problem

_MATRICES = {
    "loops, M": "loop",
    "cut-sets, B": "cut-set",
    "paths, K": "path",
    "buses, A": "bus",
    "nodes, Â": "node",
}


def tree_chooser(network: Elements, tree: Iterable[object] | None = None, *, sequence: int = 1) -> Panel:
    """A widget in which the student ticks the branches of a tree, starting from `tree`."""
    return TreeChooser(Incidence(elements_of(network, sequence), tree))


class TreeChooser(Panel):
    def __init__(self, graph: Incidence) -> None:
        self.elements = graph.elements
        self.branches = {
            name: checkbox(f"Element {name}", name in graph.tree) for name in self.elements.by_name
        }
        self.matrix = dropdown("Matrix of", _MATRICES, "loop")
        self.column = dropdown("Trace column", [], None)
        super().__init__(
            "Tree chooser", [list(self.branches.values()), [self.matrix, self.column]], self._html
        )
        self.watch(*self.branches.values(), self.matrix, self.column)
        self.refresh()

    def _html(self) -> str:
        links = [name for name, box in self.branches.items() if not box.value]
        try:
            graph = Incidence(self.elements, [name for name in self.branches if name not in links])
        except NotATree as error:
            return beside(self._drawing(links, error.culprits), problem(str(error)))

        step = next(step for step in graph.steps if step.kind == self.matrix.value)
        matrix, traced = step.result, []
        if isinstance(matrix, LabelledMatrix):
            if tuple(self.column.options) != matrix.columns:
                self.column.options, self.column.value = matrix.columns, matrix.columns[-1]
            traced = [row for row in matrix.rows if matrix[row, self.column.value]]
            marked = replace(matrix, marked=frozenset((row, self.column.value) for row in traced))
            step = replace(step, work=(*step.work[:-1], marked))
        shaded = cut_off(self.elements, traced) if step.kind == "cut-set" else []
        return to_html(graph.steps[0].why) + beside(self._drawing(links, traced, shaded), to_html(step))

    def _drawing(self, links: Iterable[str], traced: Iterable[str], shaded: Iterable[str] = ()) -> str:
        return to_html(
            element_graph(self.elements, dashed=links, highlight=traced, values=False, shaded=shaded)
        )
