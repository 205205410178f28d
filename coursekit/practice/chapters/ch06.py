"""Singular transformations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.elements import ElementList
from coursekit.matrices.frames import Graph
from coursekit.practice import Draw, Formula, Function, Matrix, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import bus_incidence, loop_incidence
from coursekit.practice.mistakes import (
    ARROW_IGNORED,
    COUPLING_IGNORED,
    COUPLING_REVERSED,
    LEFT_IN_PER_UNIT,
    ONE_OVER_YKK,
    ROOT_3,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation

ENTRY_BY_ENTRY = Mistake(
    "[y] inverted entry by entry",
    "$[y]$ is not one over each entry of $[z]$. Invert each coupled group as a block: even its diagonal changes.",
)
MUTUAL_ONCE = Mistake(
    "mutual term counted once",
    "Each of the two elements acts on the other. A loop, bus or cut-set that holds both has the mutual term twice.",
)
ONE_SIDED = Mistake(
    "[z] not symmetric",
    "Each coupling is listed once, but it fills two entries of $[z]$, one each side of the diagonal.",
)
NO_REACTION = Mistake(
    "dead circuit's reaction ignored",
    "The dead circuit's current induces a voltage back in the live one, and raises the fault current. Solve the "
    "two loops together.",
)
WRONG_LOOP = Mistake(
    "wrong loop limited",
    "That holds the fault current to the rating. The grounds carry the other loop's current.",
)
NOT_SUBTRACTED = Mistake(
    "loop's own reactance not subtracted",
    "That is the reactance of the whole loop. The supply and the live circuit already give part of it.",
)

_Rows = Sequence[tuple[int, int, complex]]
"""Elements as (from bus, to bus, z), or couplings as (element, element, z)."""


def _primitive_z(rows: _Rows, couplings: _Rows, slip: Mistake | None) -> Any:
    z = np.diag([complex(row[2]) for row in rows])
    for first, second, mutual in couplings:
        z[first - 1, second - 1] = mutual * _mutual_share(slip)
        z[second - 1, first - 1] = mutual * _mutual_share(slip) * (slip is not ONE_SIDED)
    return z


def _mutual_share(slip: Mistake | None) -> int:
    return -1 if slip is COUPLING_REVERSED else int(slip is not COUPLING_IGNORED)


def _bus_frame(rows: _Rows, couplings: _Rows, slip: Mistake | None) -> tuple[Any, Any]:
    """[y] and Ybus."""
    z, a = _primitive_z(rows, couplings, slip), bus_incidence([row[:2] for row in rows])
    y = np.divide(1, z, out=np.zeros_like(z), where=z != 0) if slip is ENTRY_BY_ENTRY else np.linalg.inv(z)
    a = abs(a) if slip is ARROW_IGNORED else a
    return y, a.T @ y @ a


def _either_way(draw: Draw, p: int, q: int, low: float, high: float) -> tuple[int, int, complex]:
    z = 1j * draw.between(low, high, 0.05)
    return draw.pick((p, q, z), (q, p, z))


def _mutual(draw: Draw, first: tuple[int, int, complex], second: tuple[int, int, complex]) -> complex:
    """Of two circuits that leave one bus together, so it is negative if just one arrow points back."""
    size = round(min(first[2].imag, second[2].imag) * draw.between(0.35, 0.65, 0.05), 2)
    return complex(0, size if first[0] == second[0] or first[1] == second[1] else -size)


@problem("From the primitive network to Ybus", points=3)
def primitive_to_bus(draw: Draw) -> Question:
    a, b, c = draw.shuffled([1, 2, 3])
    rows = [
        (0, a, 1j * draw.pick(0.05, 0.1, 0.125, 0.2, 0.25)),
        _either_way(draw, a, b, 0.3, 0.7),
        _either_way(draw, a, c, 0.3, 0.7),
        (b, c, 1j * draw.pick(0.2, 0.25, 0.4, 0.5)),
    ]
    couplings = [(2, 3, _mutual(draw, rows[1], rows[2]))]
    answer = recompute(
        lambda slip: _bus_frame(rows, couplings, slip),
        ENTRY_BY_ENTRY,
        COUPLING_IGNORED,
        COUPLING_REVERSED,
        ARROW_IGNORED,
    )
    return Question(
        "Elements 2 and 3 leave bus @bus on the same towers. With each current counted along its arrow, their "
        "mutual impedance is $@zm$. All the impedances are in per unit.",
        {
            "y": Matrix(
                "the primitive admittance matrix $[y]$, for elements 1 to 4 in that order", answer[0], "pu"
            ),
            "y_bus": Matrix("Ybus, for buses 1 to 3 in that order", answer[1], "pu"),
        },
        given={"elements": rows, "zm": couplings[0][2], "bus": a},
        hints=(
            "Write $[z]$ first. Only elements 2 and 3 have entries off its diagonal.",
            "Invert that 2 × 2 block as a matrix. Elements 1 and 4 each have plain $1/z$.",
            "Write $A$ from the arrows, and form $A^T [y] A$. The rows of buses with no supply must sum to zero.",
        ),
        figures=lambda: [ElementList(rows, couplings)],
        solution=lambda: [Graph(ElementList(rows, couplings), (1, 2, 3)).ybus.steps],
    )


@problem("Two loops", points=3)
def two_loops(draw: Draw) -> Question:
    rows = [
        (0, 1, 1j * draw.between(0.1, 0.3, 0.05)),
        _either_way(draw, 1, 2, 0.2, 0.6),
        _either_way(draw, 2, 3, 0.1, 0.3),
        _either_way(draw, 1, 2, 0.2, 0.6),
        (0, 3, 1j * draw.between(0.1, 0.3, 0.05)),
    ]
    couplings = [(2, 4, _mutual(draw, rows[1], rows[3]))]
    e1, e5 = draw.between(1.04, 1.1, 0.01), draw.between(0.95, 1, 0.01)
    m = loop_incidence(bus_incidence([row[:2] for row in rows]))
    sources = m.T @ [e1, 0, 0, 0, e5]

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        z_loop = m.T @ _primitive_z(rows, couplings, slip) @ m
        if slip is MUTUAL_ONCE:
            z_loop[0, 0] -= m[1, 0] * couplings[0][2]
        return z_loop, np.linalg.solve(z_loop, sources)

    def graph() -> Graph:
        return Graph(ElementList(rows, couplings), (1, 2, 3))

    answer = recompute(solve, COUPLING_IGNORED, COUPLING_REVERSED, MUTUAL_ONCE)
    return Question(
        "Elements 1 and 5 are generators, with sources $e_1 = @e1$ and $e_5 = @e5$ that are in phase and push along "
        "the arrows. Elements 2 and 4 share their towers: with each current counted along its arrow, their mutual "
        "impedance is $@zm$. All is in per unit. The tree is elements 1, 2 and 3, and each loop goes the way of its "
        "link.",
        {
            "z_loop": Matrix(
                r"$Z_\text{loop}$, for the loops of links 4 and 5 in that order",
                answer[0],
                "pu",
                labels=("4", "5"),
            ),
            "i_loop": Vector(
                "the link currents $[i_4, i_5]$, as phasors", answer[1], "pu", labels=("i4", "i5")
            ),
        },
        given={"elements": rows, "zm": couplings[0][2], "e1": e1, "e5": e5},
        hints=(
            "Write $M$ and $[z]$, with the elements in the same order. This frame needs no $[y]$.",
            "Loop 4 passes through both coupled elements. Loop 5 passes through one, but feels the other.",
            r"$E_\text{loop} = M^T e$ adds up the sources round each loop. Then solve the two equations.",
        ),
        figures=lambda: [graph()],
        solution=lambda: [graph().solve(emfs={1: e1, 5: e5}, frame="loop").steps[:3]],
    )


@problem("A loop and a cut-set, in symbols")
def ring_frames(draw: Draw) -> Question:
    ends, k = [draw.pick((p, q), (q, p)) for p, q in ((0, 1), (1, 2), (0, 2))], draw.pick(1, 2)
    along = int(loop_incidence(bus_incidence(ends))[k - 1, 0])

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        share = _mutual_share(slip)
        count = along * share * (1 if slip is MUTUAL_ONCE else 2)

        def cut_set(z_1: Any, z_2: Any, z_3: Any, z_m: Any) -> Any:
            own = (z_1, z_2)[k - 1]
            if slip is ENTRY_BY_ENTRY:
                return 1 / own + 1 / z_3 - count / z_m
            return (own + z_3 + count * z_m) / (own * z_3 - (share * z_m) ** 2)

        return lambda z_1, z_2, z_3, z_m: z_1 + z_2 + z_3 + count * z_m, cut_set

    def graph() -> Graph:
        from sympy import symbols

        *own, z_m = symbols("z_1 z_2 z_3 z_m")
        rows = [(p, q, z) for (p, q), z in zip(ends, own, strict=True)]
        return Graph(ElementList(rows, [(k, 3, z_m)]), (1, 2))

    answer = recompute(solve, COUPLING_IGNORED, COUPLING_REVERSED, MUTUAL_ONCE, ENTRY_BY_ENTRY)
    return Question(
        "Elements 1 and 2 are the tree, and element 3 is the link. Elements @k and 3 have a mutual impedance $z_m$ "
        "when each current is counted along its arrow. Answer with SymPy expressions in `z_1`, `z_2`, `z_3` and "
        "`z_m`, or those of them that you need.",
        {
            "z_loop": Formula(r"the one entry of $Z_\text{loop}$", answer[0], draw),
            "y_cut": Formula(r"the diagonal entry of $Y_\text{br}$ for branch @k", answer[1], draw),
        },
        given={"ends": ends, "k": k},
        hints=(
            "Does the loop pass both coupled elements along their arrows, or one of them against?",
            "The cut-set of branch @k holds that branch and the link. Get the link's sign from $B_l = -M_b^T$.",
            "Form $M^T [z] M$ and $B^T [y] B$. For $[y]$, invert the coupled pair as a block.",
        ),
        figures=lambda: [graph()],
        solution=lambda: [graph().zloop.steps, graph().ybranch.steps],
    )


@problem("The transformation, as a function")
def ybus_function(draw: Draw) -> Question:
    def trial(ends: Sequence[tuple[int, int]], *pairs: tuple[int, int]) -> tuple[_Rows, _Rows]:
        rows = [
            (p, q, complex(draw.between(0.02, 0.09, 0.01), draw.between(0.4, 0.9, 0.01))) for p, q in ends
        ]
        return rows, [(first, second, 1j * draw.between(0.1, 0.2, 0.01)) for first, second in pairs]

    trials = [
        trial([(0, 1), (1, 2), (1, 3), (2, 3)], (2, 3)),
        trial([(1, 0), (2, 1)]),
        trial([(0, 2), (2, 1), (2, 1), (2, 4), (4, 3), (3, 0)], (2, 3), (4, 2)),
    ]

    def solve(slip: Mistake | None) -> Any:
        return lambda elements, couplings: _bus_frame(elements, couplings, slip)[1]

    answer = recompute(solve, ENTRY_BY_ENTRY, COUPLING_IGNORED, COUPLING_REVERSED, ONE_SIDED, ARROW_IGNORED)
    return Question(
        "Write `coupled_ybus(elements, couplings)`, which returns Ybus for buses 1, 2 and so on. Each element is a "
        "tuple `(p, q, z)`, with its arrow from bus `p` to bus `q`, and bus 0 is the reference. Each coupling is "
        "`(first, second, zm)`: two elements, counted from 1, and their mutual impedance along the arrows. Each pair "
        "is listed once, and there may be none. It will be tried on this network, among others.",
        {"coupled_ybus": Function("the function", answer, trials)},
        given={"trials": trials},
        hints=(
            "Build two matrices, $A$ and $[z]$. The highest bus number tells you how many columns $A$ has.",
            "Give the reference a column too, and drop it afterwards. Make $[z]$ complex and symmetric.",
            "`np.linalg.inv` on the whole of $[z]$ inverts every coupled group as a block.",
        ),
        figures=lambda: [ElementList(*trials[0])],
        solution=lambda: [
            "On the first trial, the function does this:",
            Graph(ElementList(*trials[0])).ybus.steps,
        ],
    )


@problem("Find the error")
def double_circuit_error(draw: Draw) -> Question:
    slips = (ENTRY_BY_ENTRY, COUPLING_REVERSED, MUTUAL_ONCE, COUPLING_IGNORED, ONE_OVER_YKK)
    z1, z2 = 1j * draw.between(0.05, 0.2, 0.01), 1j * draw.between(0.3, 0.8, 0.05)
    rows = [(0, 1, z1), (1, 2, z2), _either_way(draw, 1, 2, 0.3, 0.8)]
    z3, zm, way = rows[2][2], _mutual(draw, rows[1], rows[2]), 1 if rows[2][0] == 1 else -1
    planted, elements = draw.pick(*slips), ElementList(rows, [(2, 3, zm)])

    def work(slip: Mistake | None) -> list[Equation]:
        determinant = z2 * z3 - zm**2
        y22, y33, y23 = z3 / determinant, z2 / determinant, -zm / determinant
        if slip is ENTRY_BY_ENTRY:
            y22, y33, y23 = 1 / z2, 1 / z3, 1 / zm
        y23 *= -1 if slip is COUPLING_REVERSED else 1
        pair = y22 + y33 + way * y23 * (1 if slip is MUTUAL_ONCE else 0 if slip is COUPLING_IGNORED else 2)
        return [
            Equation("y_{2,2}", result=y22),
            Equation("y_{3,3}", result=y33),
            Equation("y_{2,3}", result=y23),
            Equation("Y_{2,2} = -Y_{1,2}", result=pair),
            Equation("Y_{1,1}", result=1 / z1 + pair),
            Equation("Z_{2,2}", result=1 / pair + z1 * (slip is not ONE_OVER_YKK)),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: 1 / abs(work(slip)[-1].result), planted)
    return Question(
        "A supply, $z_1 = @z1$, feeds a double circuit, $z_2 = @z2$ and $z_3 = @z3$, whose mutual impedance is "
        "$@zm$ along the arrows. All are in per unit, and the prefault voltage is 1. A classmate noted "
        "these entries of $[y]$, Ybus and Zbus. The work has one mistake, and the steps after it carry it on.",
        {
            "step": which,
            "fault_pu": Number("the size of the right current in a bolted fault at bus 2", answer, "pu"),
        },
        given={
            "z1": z1,
            "z2": z2,
            "z3": z3,
            "zm": zm,
            "elements": rows,
            "noted": [line.result for line in lines],
        },
        hints=(
            "Work it yourself, and compare step by step. Small letters are elements, and capitals are buses.",
            "The coupled block of $[y]$ times that of $[z]$ must be the unit matrix.",
            "$Y_{2,2}$ takes all four entries of that block, each with the signs of two entries of $A$.",
        ),
        figures=lambda: [elements, *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            Graph(elements).ybus.steps,
            work(None)[-1],
            Equation("|I_f|", r"1/|Z_{2,2}|", result=answer.right, unit="pu"),
        ],
    )


@problem("Protect the crew", points=3)
def protect_crew(draw: Draw) -> Question:
    kv, supply = draw.pick(69, 115, 138), draw.between(0.02, 0.06, 0.005)
    circuit, ground = draw.between(0.04, 0.12, 0.01), draw.between(0.004, 0.01, 0.002)
    mutual = round(circuit * draw.between(0.5, 0.65, 0.05), 3)
    base, dead = base_ka(kv, 100), circuit + ground
    rating = round(base * mutual / ((supply + circuit) * dead - mutual**2) * draw.between(0.5, 0.8, 0.05), 1)
    elements = ElementList(
        {
            "Supply": (0, 1, 1j * supply),
            "Live": (1, 0, 1j * circuit),
            "Ground": (0, 2, 1j * ground),
            "Dead": (2, 0, 1j * circuit),
        },
        [("Live", "Dead", 1j * mutual)],
    )

    def whole(slip: Mistake | None) -> float:
        limit = rating / base / (math.sqrt(3) if slip is ROOT_3 else 1)
        return (
            (dead if slip is WRONG_LOOP else mutual) / limit + mutual**2 * (slip is not NO_REACTION)
        ) / dead

    def solve(slip: Mistake | None) -> float:
        added = whole(slip) - (supply + circuit) * (slip is not NOT_SUBTRACTED)
        return added * (1 if slip is LEFT_IN_PER_UNIT else base_ohm(kv, 100))

    answer = recompute(solve, NO_REACTION, WRONG_LOOP, NOT_SUBTRACTED, ROOT_3, LEFT_IN_PER_UNIT)
    values = {"r": rating, "b": base, "i": rating / base, "m": mutual, "d": dead, "x": whole(None)}
    values |= {"s": supply, "c": circuit, "zb": base_ohm(kv, 100)}
    return Question(
        "One circuit of a @kv kV double line is grounded at both ends for repair. The other is live, and is drawn "
        "with a bolted fault at its far end. The supply has a source of 1 pu, and the impedances are in per unit on "
        "100 MVA, three-phase. Treat each circuit as one conductor, in which 1 pu is the usual base current. The "
        "current in the dead circuit must not pass @rating kA.",
        {"reactor_ohm": Number("the least reactance to put in series with the supply", answer, "Ω")},
        given={
            "kv": kv,
            "rating": rating,
            "supply": supply,
            "circuit": circuit,
            "ground": ground,
            "mutual": mutual,
        },
        hints=(
            r"There are two loops, joined only by the mutual impedance. Write $Z_\text{loop}$, with the live loop's "
            "whole reactance as an unknown $x$.",
            "Only the live loop has a source. Solve the two equations for the dead loop's current, in terms of $x$.",
            "Set its size to the rating in per unit. Solve for $x$, take away what is there, and change to ohms.",
        ),
        figures=lambda: [elements],
        solution=lambda: [
            "With no reactor, the loop matrix is this.",
            Graph(elements, ("Supply", "Ground")).zloop,
            Equation(
                "I", r"\frac{I_\text{rated}}{I_\text{base}}", r"\frac{@r}{@b}", rating / base, "pu", values
            ),
            "Let the two loops' reactances be $x$ and $x_d$. The dead one carries $I = x_m/(x\\,x_d - x_m^2)$.",
            Equation(
                "x", r"\frac{x_m/I + x_m^2}{x_d}", r"\frac{@m/@i + @m^2}{@d}", whole(None), "pu", values
            ),
            Equation(
                r"X_\text{reactor}",
                r"(x - x_\text{supply} - x_\text{live})\,Z_\text{base}",
                r"(@x - @s - @c) \times @zb",
                answer.right,
                "Ω",
                values,
            ),
        ],
    )
