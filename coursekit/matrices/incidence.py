"""An oriented graph with a chosen tree, and its five incidence matrices.

Each matrix is read off the graph, as on paper, and none is computed from another. So the identities
between them are real checks.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.forms import refuse_shifters, require_elements, require_steps_fit
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.trees import Route, choose_tree, routes_from
from coursekit.steps import Derivation, Shown, Step, Table, Text


class Incidence(Shown):
    """Rows list the tree's branches first and then the links, with a dividing line between."""

    def __init__(self, elements: ElementList, tree: Iterable[object] | None = None) -> None:
        require_elements(elements)
        require_steps_fit(elements)
        refuse_shifters(elements)
        if tapped := next((element for element in elements if element.ratio != 1), None):
            raise CaseError(
                f"Element {tapped.name!r} has an off-nominal ratio, which a graph cannot show. "
                "Put it on its nominal tap, or use ck.ybus_by_inspection or ck.build_zbus."
            )
        self.elements = elements
        self.tree = choose_tree(elements, tree)
        self.cotree = tuple(name for name in elements.by_name if name not in self.tree)

    @cached_property
    def loops(self) -> Mapping[str, Route]:
        """Each link's basic loop: the link, along its arrow, and the way back through the tree."""
        links = (self.elements[name] for name in self.cotree)
        return {
            e.name: {e.name: 1} | routes_from(e.to_bus, self.elements, self.tree)[e.from_bus] for e in links
        }

    @cached_property
    def cut_sets(self) -> Mapping[str, Route]:
        """Each branch's basic cut-set: what joins the two pieces that the tree falls into without it."""
        cuts = {}
        for branch in self.tree:
            side = routes_from(
                self.elements[branch].from_bus, self.elements, (b for b in self.tree if b != branch)
            )
            crossing = {e.name: (e.from_bus in side) - (e.to_bus in side) for e in self.elements}
            cuts[branch] = {branch: 1} | {name: sign for name, sign in crossing.items() if sign}
        return cuts

    @cached_property
    def node_incidence(self) -> LabelledMatrix:
        """Â: +1 where an element leaves a node and -1 where it arrives, the reference included."""
        return self._at_nodes(r"\hat A", (self.elements.reference, *self.elements.buses))

    @cached_property
    def bus_incidence(self) -> LabelledMatrix:
        """A: the same, without the reference's column. The element voltages are A V."""
        return self._at_nodes("A", self.elements.buses)

    @cached_property
    def branch_path(self) -> LabelledMatrix:
        """K: the branches on the path from each bus to the reference."""
        outwards = routes_from(self.elements.reference, self.elements, self.tree)
        paths = {bus: {name: -sign for name, sign in outwards[bus].items()} for bus in self.elements.buses}
        return self._matrix("K", paths, self.tree)

    @cached_property
    def loop_incidence(self) -> LabelledMatrix:
        """M: the elements of each basic loop, named after its link. The element currents are M I_loop."""
        return self._matrix("M", self.loops, (*self.tree, *self.cotree))

    @cached_property
    def cut_set_incidence(self) -> LabelledMatrix:
        """B: the elements of each basic cut-set, named after its branch. The element voltages are B v_tree."""
        return self._matrix("B", self.cut_sets, (*self.tree, *self.cotree))

    @cached_property
    def steps(self) -> Derivation:
        """The tree, its loops and cut-sets, and each matrix with the rule that fills it."""
        return Derivation("Graph and incidence matrices", tuple(self._steps()))

    def __repr__(self) -> str:
        return f"<Graph with tree {list(self.tree)} and cotree {list(self.cotree)}>"

    def _at_nodes(self, symbol: str, nodes: tuple[str, ...]) -> LabelledMatrix:
        columns = {
            node: {e.name: (e.from_bus == node) - (e.to_bus == node) for e in self.elements} for node in nodes
        }
        return self._matrix(symbol, columns, (*self.tree, *self.cotree))

    def _matrix(self, symbol: str, columns: Mapping[str, Route], rows: tuple[str, ...]) -> LabelledMatrix:
        values = np.array([[column.get(row, 0) for column in columns.values()] for row in rows], dtype=int)
        return LabelledMatrix(symbol, values, rows, tuple(columns), partition=(len(self.tree), None))

    def _steps(self) -> Iterator[Step]:
        def members(kind: str, own: str, routes: Mapping[str, Route]) -> Table:
            rows = (
                (key, *(", ".join(name for name, sign in route.items() if sign * way > 0) for way in (1, -1)))
                for key, route in routes.items()
            )
            return Table((f"{kind} of {own}", "Along, +1", "Against, −1"), tuple(rows))

        def step(kind: str, title: str, why: str, *work: object) -> Step:
            return Step(kind, title, Text(why, counts), work, result=work[-1])

        counts = {
            "e": len(self.elements),
            "b": len(self.tree),
            "l": len(self.cotree),
            "tree": self.tree,
            "links": self.cotree or "none",
        }
        why = (
            "A tree has one branch for each bus: @b of the @e elements. Branches, drawn solid: @tree. "
            "Links, dashed: @links."
        )
        yield step("tree", "The tree and its cotree", why, self)
        why = "An element has +1 at the node that its arrow leaves, and −1 where it arrives. So every row sums to zero."
        yield step("node", "Element–node incidence", why, self.node_incidence)
        why = (
            "Any column follows from the others, so drop the reference's. The dashed line parts $A_b$, "
            "the branches, from $A_l$, the links."
        )
        yield step("bus", "Bus incidence", why, self.bus_incidence)
        why = (
            "Walk from each bus to the reference through the tree: +1 for a branch walked along its "
            "arrow, −1 against. $A_b K^T$ is the unit matrix."
        )
        yield step("path", "Branch–path incidence", why, self.branch_path)
        if self.cotree:
            why = (
                "Each link closes one loop through the tree, and sets its direction. So $M_l$, below the "
                "line, is the unit matrix, and $A^T M = 0$."
            )
            yield step("loop", "Basic loops", why, members("Loop", "link", self.loops), self.loop_incidence)
        else:
            yield step(
                "loop",
                "Basic loops",
                "There are no links, so there are no loops.",
                Text("$M$ has no columns."),
            )
        why = (
            "Cutting one branch splits the tree in two. Its cut-set is all that crosses the gap: +1 in "
            "the branch's direction. $B_b$ is the unit matrix, and $B_l = -M_b^T$."
        )
        yield step(
            "cut-set",
            "Basic cut-sets",
            why,
            members("Cut-set", "branch", self.cut_sets),
            self.cut_set_incidence,
        )
