"""Graphs and incidence."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from coursekit.matrices.elements import ElementList
from coursekit.matrices.incidence import Incidence
from coursekit.practice import Draw, Formula, Function, Matrix, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import Ends, bus_incidence, loop_incidence, tree_paths
from coursekit.practice.mistakes import AGAINST_LINK, ARROW_IGNORED, TREE_WALKED_BACKWARDS, Mistake, recompute
from coursekit.practice.parts import Values
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Table, Text

ENDS_SWAPPED = Mistake(
    "ends swapped",
    "An element counts $+1$ at the node that its arrow leaves, and $-1$ at the node that it reaches.",
)
LINKS_CROSS_BACKWARDS = Mistake(
    "links cross backwards",
    "The links have the wrong signs. One that crosses the cut the same way as the branch has $+1$: $B_l = -M_b^T$.",
)
PATH_OUTWARDS = Mistake(
    "path walked outwards",
    "Each path is walked from the bus to the reference, not from the reference to the bus.",
)
TRANSPOSED = Mistake(
    "K transposed",
    "That is $K^T$, the inverse of $A_b$. $K$ has a row for each branch and a column for each bus.",
)
NOT_A_COTREE = Mistake(
    "meters not on a cotree",
    "Those are the quickest to fit, but the other elements still close a loop. A current could go round it unseen.",
)
QUICKEST_TREE = Mistake(
    "quickest elements in the tree",
    "The meters go in the links, not the branches. So it is the slowest elements that belong in the tree.",
)

_BUSES = 4


class _Signs(Matrix):
    """Says so when only some signs are wrong. `turned` is the mistake of reversing a whole column."""

    def __init__(self, ask: str, right: Any, turned: Mistake | None = None, **options: Any) -> None:
        super().__init__(ask, right, **options)
        self.turned = turned

    def _remark(self, values: Values) -> tuple[Text, ...]:
        if not np.allclose(np.abs(values), np.abs(self.right)):
            return super()._remark(values)
        whole = self.agree(values, self.right).all(axis=0) | self.agree(values, -self.right).all(axis=0)
        return (Text((self.turned if self.turned and whole.all() else ARROW_IGNORED).advice),)


def _graph(draw: Draw, links: int, buses: int = _BUSES) -> list[tuple[int, int]]:
    """A tree and its links, branches first, with no two elements in parallel and no dead end."""
    while True:
        nodes = [0, *draw.shuffled(range(1, buses + 1))]
        tree = [sorted((draw.pick(*nodes[max(n - 2, 0) : n]), nodes[n])) for n in range(1, buses + 1)]
        spare = [list(pair) for pair in combinations(range(buses + 1), 2) if list(pair) not in tree]
        pairs = draw.shuffled(tree) + draw.shuffled(spare)[:links]
        if all(sum(node in pair for pair in pairs) > 1 for node in nodes) and not _tangled(pairs):
            return [draw.pick((p, q), (q, p)) for p, q in pairs]


def _tangled(pairs: Sequence[Sequence[int]]) -> bool:
    """Whether two buses in one row of the drawing share two in the next, so that elements would have to cross."""
    row, seen = {0}, {0}
    while row:
        above = [{n for pair in pairs if node in pair for n in pair} - seen for node in row]
        if any(len(one & other) > 1 for one, other in combinations(above, 2)):
            return True
        row = set().union(*above)
        seen |= row
    return False


def _incidence(ends: Ends) -> Incidence:
    elements = ElementList([(p, q, 1j) for p, q in ends])
    return Incidence(elements, range(1, len(elements.buses) + 1))


def _picture(ends: Ends, dashed: Iterable[int] = ()) -> Any:
    """The graph alone, with no impedances."""
    from coursekit.display.graph import element_graph

    elements = ElementList([(p, q, 1j) for p, q in ends])
    return element_graph(elements, values=False, dashed=[str(n) for n in dashed])


def _with_tree(ends: Ends) -> Any:
    return _picture(ends, range(_BUSES + 1, len(ends) + 1))


def _steps(ends: Ends, *kinds: str) -> list[Any]:
    return [step for step in _incidence(ends).steps if step.kind in kinds]


def _signed_sum(
    symbol: str, signs: Sequence[int], names: Sequence[str], numbers: Sequence[float]
) -> Equation:
    def written(terms: Sequence[str]) -> str:
        signed = (f"{'+' if s > 0 else '-'} {term}" for s, term in zip(signs, terms, strict=True) if s)
        return " ".join(signed).removeprefix("+ ")

    values = {f"n{n}": number for n, number in enumerate(numbers)}
    total = float(np.dot(signs, numbers))
    return Equation(symbol, written(names), written([f"@{key}" for key in values]), total, values=values)


@problem("Which element touches which bus")
def touching(draw: Draw) -> Question:
    ends = _graph(draw, 2)
    a = bus_incidence(ends)
    bus = int(abs(a).sum(axis=0).argmax()) + 1
    draw.require(a[:, bus - 1].min() < 0 < a[:, bus - 1].max())

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        found = abs(a) if slip is ARROW_IGNORED else -a if slip is ENDS_SWAPPED else a
        signs = found[:, bus - 1].tolist()
        return found, lambda i_1, i_2, i_3, i_4, i_5, i_6: sum(
            sign * i for sign, i in zip(signs, (i_1, i_2, i_3, i_4, i_5, i_6), strict=True)
        )

    answer = recompute(solve, ARROW_IGNORED, ENDS_SWAPPED)
    return Question(
        "This oriented graph has six elements, four buses and the reference, node 0. Each element's current is "
        "counted along its arrow.",
        {
            "A": _Signs(
                "the bus incidence matrix, with rows for elements 1 to 6 and columns for buses 1 to 4",
                answer[0],
            ),
            "injected": Formula(
                "the current injected at bus @bus from outside, as a SymPy expression in `i_1` to `i_6`",
                answer[1],
                draw,
            ),
        },
        given={"ends": ends, "bus": bus},
        hints=(
            "Take one element at a time. Where does its arrow start, and where does it end?",
            "Put $+1$ where it leaves and $-1$ where it arrives. The reference has no column, so some rows have "
            "one entry.",
            "What is injected at a bus leaves through its elements: $I = A^T i$. You need only one column of $A$.",
        ),
        figures=lambda: [_picture(ends)],
        solution=lambda: [
            "Each element has +1 at the bus that its arrow leaves, and −1 at the bus that it reaches.",
            _incidence(ends).bus_incidence,
            "Since $I = A^T i$, column @bus holds the sign of each current in $I_{@bus}$.",
        ],
    )


@problem("Three ammeters", points=3)
def ammeters(draw: Draw) -> Question:
    ends = _graph(draw, 3)
    a, readings = bus_incidence(ends), [draw.between(20, 400, 10) for _ in range(3)]
    slips = (ARROW_IGNORED, AGAINST_LINK, TREE_WALKED_BACKWARDS)
    m = loop_incidence(a)
    return Question(
        "In this direct-current network, elements 1 to 4 are the tree, and the dashed elements are the links. "
        "Ammeters in the links read $i_5 = @i5$, $i_6 = @i6$ and $i_7 = @i7$ amperes, along the arrows. Nothing is "
        "injected at any bus.",
        {
            "M": _Signs(
                "the loop incidence matrix, with rows for elements 1 to 7 and columns for the loops of links 5, 6 "
                "and 7",
                recompute(lambda slip: loop_incidence(a, slip), *slips),
                AGAINST_LINK,
                columns=("5", "6", "7"),
            ),
            "currents": Vector(
                "the list of all seven currents, $i_1$ to $i_7$, each along its arrow",
                recompute(lambda slip: loop_incidence(a, slip) @ readings, *slips),
                "A",
                labels=[f"i{n}" for n in range(1, 8)],
            ),
        },
        given={"ends": ends, "i5": readings[0], "i6": readings[1], "i7": readings[2]},
        hints=(
            "Add one link to the tree at a time. It closes exactly one loop.",
            "Go along the link's arrow and come back through the tree: $+1$ with an arrow, $-1$ against.",
            r"Then $i = M I_\text{loop}$. As a check, the currents at each bus must balance.",
        ),
        figures=lambda: [_with_tree(ends)],
        solution=lambda: [
            *_steps(ends, "loop"),
            "Each branch carries the sum of the loops that pass through it, in amperes.",
            *(_signed_sum(f"i_{n + 1}", m[n], ("i_5", "i_6", "i_7"), readings) for n in range(_BUSES)),
        ],
    )


@problem("Cut-sets and paths", points=3)
def cuts_and_paths(draw: Draw) -> Question:
    ends = _graph(draw, 3)
    a = bus_incidence(ends)

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        k = tree_paths(a)
        b = a @ k.T
        if slip is ARROW_IGNORED:
            return abs(b), abs(k)
        b[_BUSES:] *= -1 if slip is LINKS_CROSS_BACKWARDS else 1
        return b, k.T if slip is TRANSPOSED else -k if slip is PATH_OUTWARDS else k

    answer = recompute(solve, ARROW_IGNORED, LINKS_CROSS_BACKWARDS, PATH_OUTWARDS, TRANSPOSED)
    return Question(
        "Elements 1 to 4 are the tree, and the dashed elements are the links. Node 0 is the reference. Read both "
        "matrices off the drawing.",
        {
            "B": _Signs(
                "the cut-set incidence matrix, with rows for elements 1 to 7 and columns for the cut-sets of "
                "branches 1 to 4",
                answer[0],
            ),
            "K": _Signs(
                "the branch–path incidence matrix, with rows for branches 1 to 4 and columns for buses 1 to 4",
                answer[1],
                PATH_OUTWARDS,
            ),
        },
        given={"ends": ends},
        hints=(
            "Cover one branch with a finger. The tree falls into two pieces: which links join them?",
            "A link has $+1$ if it crosses from piece to piece the same way as that branch.",
            "For $K$, walk from each bus to the reference through the tree. Check both with $B = A K^T$.",
        ),
        figures=lambda: [_with_tree(ends)],
        solution=lambda: _steps(ends, "path", "cut-set"),
    )


@problem("The loops, as a function")
def loops_function(draw: Draw) -> Question:
    graphs = [_graph(draw, 2), _graph(draw, 3, buses=3), _graph(draw, 4, buses=5)]
    trials = [(bus_incidence(ends),) for ends in graphs]

    def solve(slip: Mistake | None) -> Any:
        return lambda A: loop_incidence(A, slip)

    return Question(
        "Write `loop_matrix(A)`. It takes a bus incidence matrix of any size, as a NumPy array whose first rows are "
        "the branches of a tree and whose other rows are the links. It returns $M$, with the same rows, and a "
        "column for each link in order. It will be tried on this graph, among others.",
        {
            "loop_matrix": Function(
                "the function", recompute(solve, TREE_WALKED_BACKWARDS, AGAINST_LINK, ARROW_IGNORED), trials
            )
        },
        given={"trials": trials},
        hints=(
            "A tree has one branch for each bus, so `A.shape` tells you where the links start.",
            "No searching is needed. $K^T$ is the inverse of $A_b$, and that leads to the cut-sets.",
            "Get $M_b$ from $B_l$, and stack it on a unit matrix with `np.vstack`. Test that $A^T M = 0$.",
        ),
        figures=lambda: [_with_tree(graphs[0])],
        solution=lambda: [
            "$B_l = A_l A_b^{-1}$ and $M_b = -B_l^T$, and $M_l$ is the unit matrix. On the first trial:",
            _incidence(graphs[0]).bus_incidence,
            _incidence(graphs[0]).cut_set_incidence,
            _incidence(graphs[0]).loop_incidence,
        ],
    )


@problem("Find the error")
def voltmeter_error(draw: Draw) -> Question:
    ends = _graph(draw, 3)
    a = bus_incidence(ends)
    volts = (a @ draw.shuffled(range(205, 250))[:_BUSES]).tolist()
    depth = abs(tree_paths(a)).sum(axis=0)
    order = sorted(range(1, _BUSES + 1), key=lambda bus: depth[bus - 1])
    at = draw.pick(*range(1, len(ends)))
    planted = ARROW_IGNORED if at < _BUSES else ENDS_SWAPPED

    def work(slip: Mistake | None, only: int | None = None) -> list[Equation]:
        """The slip is made in one step, counted from 0, or wherever it can be."""
        found, lines = {0: 0}, list[Equation]()
        for bus in order:
            n, (p, q) = next(
                (n, pair) for n, pair in enumerate(ends[:_BUSES]) if bus in pair and found.keys() & set(pair)
            )
            slipped = slip is ARROW_IGNORED and only in (None, len(lines))
            found[bus] = found[p + q - bus] + (volts[n] if bus == p or slipped else -volts[n])
            lines.append(Equation(f"V_{bus}", result=found[bus], unit="V"))
        for n, (p, q) in enumerate(ends[_BUSES:], _BUSES):
            sign = -1 if slip is ENDS_SWAPPED and only in (None, n) else 1
            lines.append(Equation(f"v_{n + 1}", result=sign * (found[p] - found[q]), unit="V"))
        return lines

    lines, which = plant_error(lambda slip: work(slip, at), planted)
    answer = recompute(
        lambda slip: [line.result for line in work(slip)[_BUSES:]], ARROW_IGNORED, ENDS_SWAPPED
    )
    return Question(
        "Voltmeters across the four branches of this direct-current network read $v_1 = @v1$, $v_2 = @v2$, "
        "$v_3 = @v3$ and $v_4 = @v4$ volts. Each is the voltage of the node that the arrow leaves, less that of the "
        "node that it reaches. A classmate worked outwards from the reference to find the bus voltages, and then "
        "those of the dashed links. One step has a slip, and any step that uses it carries it on.",
        {
            "step": which,
            "link_volts": Vector(
                "the right $[v_5, v_6, v_7]$", answer, "V", labels=("v5", "v6", "v7"), tolerance=0.002
            ),
        },
        given={
            **{f"v{n + 1}": volts[n] for n in range(_BUSES)},
            "ends": ends,
            "order": order,
            "noted": [line.result for line in lines],
        },
        hints=(
            "Work it yourself, and compare step by step. The reference is at 0 V.",
            "Going along a branch's arrow, the voltage falls by its $v$. Going against the arrow, it rises.",
            "A link's voltage follows the same rule as a branch's. Round each basic loop they must sum to zero.",
        ),
        figures=lambda: [_with_tree(ends), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            "The bus voltages are $V = K^T v_b$, and the links' are $A_l V$.",
            _incidence(ends).branch_path,
            *work(None),
        ],
    )


def _links_left(ends: Ends, preferred: Iterable[int]) -> list[int]:
    """The links, when a tree takes each element in turn unless it closes a loop. Elements count from 1."""
    piece, links = list(range(len(ends))), []
    for n in preferred:
        one, other = (piece[node] for node in ends[n - 1])
        if one == other:
            links.append(n)
        piece = [one if label == other else label for label in piece]
    return sorted(links)


@problem("Place the meters", points=3)
def place_meters(draw: Draw) -> Question:
    ends = draw.shuffled(_graph(draw, 3, buses=5))
    hours = draw.shuffled(range(2, 25))[: len(ends)]
    quickest = sorted(range(1, len(ends) + 1), key=lambda n: hours[n - 1])

    def solve(slip: Mistake | None) -> tuple[list[int], int]:
        links = _links_left(ends, quickest if slip is QUICKEST_TREE else reversed(quickest))
        links = sorted(quickest[: len(links)]) if slip is NOT_A_COTREE else links
        return links, sum(hours[n - 1] for n in links)

    answer = recompute(solve, NOT_A_COTREE, QUICKEST_TREE)
    links, total = answer.right
    return Question(
        "Ammeters are to give all eight currents in this network, with no use of its impedances. Nothing is "
        "injected at any bus. Fitting a meter takes its element out of service for the time in the table. Choose "
        "the elements to meter, so that the total time is least.",
        {
            "metered": Vector(
                "the list of the metered elements' numbers, lowest first",
                answer[0],
                labels=("the first", "the second", "the third"),
            ),
            "total_hours": Number("the total time", answer[1], "h"),
        },
        given={"ends": ends, "hours": hours},
        hints=(
            "The elements that have no meter must form a tree. Count the reference as a node.",
            "The least time in the links means the most time in the tree.",
            "Grow the tree from the slowest element down, and pass over any element that would close a loop.",
        ),
        figures=lambda: [
            _picture(ends),
            Table(
                ("Element", *map(str, range(1, len(ends) + 1))),
                (("Joins", *(f"{p}–{q}" for p, q in ends)), ("Hours", *hours)),
            ),
        ],
        solution=lambda: [
            Text(
                "The meters go in the links, so the tree should hold the slowest elements. Take them in the order "
                "@order. Elements @links would each close a loop, so they are the links, dashed here.",
                {"order": tuple(reversed(quickest)), "links": tuple(links)},
            ),
            _picture(ends, links),
            Equation("t", "", " + ".join(str(hours[n - 1]) for n in links), total, "h"),
        ],
    )
