"""Building Zbus."""

import math
from typing import Any

import numpy as np

from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.elements import ElementList
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.zbus_steps import ZBUS
from coursekit.practice import Draw, Formula, Function, Matrix, Number, Phasor, Question, Vector, problem
from coursekit.practice.mistakes import (
    COUPLING_IGNORED,
    COUPLING_REVERSED,
    CROSS_TERM,
    KRON_SIGN,
    LEFT_IN_PER_UNIT,
    ROOT_3,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.network_matrices import build_zbus

BRANCH_CORNER = Mistake(
    "branch corner without Zpp",
    "A current injected at the new bus crosses the branch and then the old network too. The corner needs both.",
)
LINK_Z_LEFT_OUT = Mistake(
    "link's own impedance left out",
    "The loop current flows through the link as well. Its impedance belongs in the corner.",
)
ROWS_ADDED = Mistake(
    "link rows added",
    "A link's current enters at one end and leaves at the other, so its row is a difference of rows.",
)
Z_NOT_REDUCED = Mistake(
    "z used for z′", "A coupled element enters the corner with its effective impedance $z'$, not with $z$."
)
WHOLE_TIE = Mistake(
    "cable not subtracted", "That is the reactance of the whole tie. The cable already supplies part of it."
)
WRONG_BUS = Mistake(
    "wrong bus", "That is the current at the line's other end. NumPy counts from 0, and buses from 1."
)
OLD_MATRIX = Mistake("old matrix used", "That is the fault current before the new line was added.")


def _link(z_bus: Any, p: int, q: int, z: complex, slip: Mistake | None = None) -> Any:
    """Buses count from 1, with 0 for the reference."""
    padded = np.pad(z_bus, (1, 0))
    sign = 1 if slip is ROWS_ADDED else -1
    row = padded[p] + sign * padded[q]
    corner = padded[p, p] + padded[q, q] + 2 * sign * padded[p, q] * (slip is not CROSS_TERM)
    correction = np.outer(row[1:], row[1:]) / (corner + z * (slip is not LINK_Z_LEFT_OUT))
    return z_bus + correction if slip is KRON_SIGN else z_bus - correction


def _x(draw: Draw, low: float, high: float, step: float = 0.01) -> complex:
    return 1j * draw.between(low, high, step)


@problem("Two branches and a link", points=3)
def branches_and_link(draw: Draw) -> Question:
    z1, z2, z3 = _x(draw, 0.1, 0.5), _x(draw, 0.05, 0.4), _x(draw, 0.15, 0.9)
    elements = ElementList([(0, 1, z1), (1, 2, z2), (0, 2, z3)])

    def solve(slip: Mistake | None) -> tuple[Any, ...]:
        radial = np.array([[z1, z1], [z1, z2 + z1 * (slip is not BRANCH_CORNER)]])
        return radial, radial[1, 1] + z3 * (slip is not LINK_Z_LEFT_OUT), _link(radial, 0, 2, z3, slip)

    answer = recompute(solve, BRANCH_CORNER, LINK_Z_LEFT_OUT, KRON_SIGN)
    return Question(
        "Two supplies, $z_1 = @z1$ and $z_3 = @z3$, are joined by a line, $z_2 = @z2$, all in per unit. "
        "Build Zbus by hand, adding the elements in the order 1, 2, 3.",
        {
            "z_radial": Matrix("Zbus after elements 1 and 2", answer[0], "pu"),
            "z_loop": Phasor(
                r"the corner $Z_{\ell,\ell}$ of the augmented matrix for element 3", answer[1], "pu"
            ),
            "z_bus": Matrix("Zbus after the Kron reduction", answer[2], "pu"),
        },
        given={"z1": z1, "z2": z2, "z3": z3},
        hints=(
            "Elements 1 and 2 each bring a new bus. Element 3 does not.",
            "For element 2, copy the row of bus 1, and add $z_2$ in the corner.",
            "For element 3, the new row is the reference's row of zeros minus the row of bus 2.",
        ),
        figures=lambda: [elements],
        solution=lambda: [build_zbus(elements).steps],
    )


@problem("A new line", points=3)
def new_line(draw: Draw) -> Question:
    kv = draw.pick(69, 115, 138, 230)
    rows = [(0, 1, _x(draw, 0.04, 0.2)), (1, 2, _x(draw, 0.05, 0.3)), (1, 3, _x(draw, 0.1, 0.4))]
    z, bus = _x(draw, 0.05, 0.3), draw.pick(2, 3)
    before = build_zbus(rows)

    def solve(slip: Mistake | None) -> tuple[Any, float]:
        after = _link(before.values, 2, 3, z, slip)
        k = (5 - bus if slip is WRONG_BUS else bus) - 1
        base = 1 if slip is LEFT_IN_PER_UNIT else base_ka(kv, 100) * (math.sqrt(3) if slip is ROOT_3 else 1)
        return after, base / abs((before.values if slip is OLD_MATRIX else after)[k, k])

    answer = recompute(
        solve, KRON_SIGN, CROSS_TERM, ROWS_ADDED, ROOT_3, WRONG_BUS, OLD_MATRIX, LEFT_IN_PER_UNIT
    )
    last = Equation(
        "I", r"\frac{I_\text{base}}{|Z_{@k,@k}|}", r"\frac{@b}{@x}", answer.right[1], "kA",
        {"k": bus, "b": base_ka(kv, 100), "x": abs(answer.right[0][bus - 1, bus - 1])},
    )  # fmt: skip
    return Question(
        "This @kv kV network has the Zbus shown, in per unit on 100 MVA. A new line of $@z$ pu is to join "
        "buses 2 and 3. Update the matrix; do not start again.",
        {
            "z_new": Matrix("Zbus with the new line", answer[0], "pu"),
            "fault_ka": Number(
                "the three-phase fault current at bus @bus with the new line", answer[1], "kA"
            ),
        },
        given={"kv": kv, "z": z, "bus": bus, "z_bus": np.array(before.values)},
        hints=(
            "Both buses exist, so the line is a link. Its row is row 2 minus row 3.",
            "The corner should equal the sum of the impedances round the new loop.",
            r"The fault current is $1/|Z_{@bus,@bus}|$ per unit, and $I_\text{base} = S/(\sqrt3\,V)$.",
        ),
        figures=lambda: [before.elements, LabelledMatrix(ZBUS, before.values, before.rows, before.columns)],
        solution=lambda: [before.add(2, 3, z).steps, last],
    )


@problem("A coupled pair, in symbols")
def coupled_pair(draw: Draw) -> Question:
    same_way = draw.pick(True, False)

    def solve(slip: Mistake | None) -> Any:
        sign = (1 if same_way else -1) * (-1 if slip is COUPLING_REVERSED else slip is not COUPLING_IGNORED)
        return lambda z_1, z_2, z_m: (z_1 * z_2 - (sign * z_m) ** 2) / (z_1 + z_2 - 2 * sign * z_m)

    def elements() -> ElementList:
        from sympy import symbols

        z_1, z_2, z_m = symbols("z_1 z_2 z_m")
        return ElementList([(0, 1, z_1), (0, 1, z_2) if same_way else (1, 0, z_2)], [(1, 2, z_m)])

    return Question(
        "Elements $z_1$ and $z_2$ both join bus 1 to the reference. Their mutual impedance is $z_m$ when each "
        "current is counted along its arrow, and the arrows point @way. Add element 1 as a branch and "
        "element 2 as a coupled link.",
        {
            "z_11": Formula(
                "$Z_{1,1}$, as a SymPy expression in `z_1`, `z_2` and `z_m`",
                recompute(solve, COUPLING_IGNORED, COUPLING_REVERSED),
                draw,
            )
        },
        given={"way": "the same way" if same_way else "opposite ways", "same_way": same_way},
        hints=(
            "With one partner, $m = -z_m/z_1$ and $z' = z_2 - z_m^2/z_1$.",
            "Element 1 runs from the reference to bus 1, so its difference of rows is $0 - Z_{1,1}$.",
            "With $z_m = 0$, your answer must become two impedances in parallel.",
        ),
        figures=lambda: [elements()],
        solution=lambda: [build_zbus(elements()).steps],
    )


@problem("The link, as a function")
def link_function(draw: Draw) -> Question:
    def impedance() -> complex:
        return complex(draw.between(0.01, 0.09, 0.01), draw.between(0.1, 0.9, 0.01))

    small = ElementList([(0, 1, impedance()), (1, 2, impedance()), (1, 3, impedance())])
    z_bus = build_zbus(small).values
    trials = [(np.array(z_bus), p, q, impedance()) for p, q in ((2, 3), (3, 1), (0, 2), (3, 0))]
    trials.append((np.array(z_bus[:2, :2]), 1, 2, impedance()))

    def solve(slip: Mistake | None) -> Any:
        return lambda z_bus, p, q, z: _link(z_bus, p, q, z, slip)

    return Question(
        "Write `add_link(z_bus, p, q, z)`. It takes a complex NumPy matrix of any size, and returns the matrix "
        "after an uncoupled link of impedance `z` joins buses `p` and `q`. Buses count from 1, and either end "
        "may be 0, the reference. It will be tried on this network, among others.",
        {
            "add_link": Function(
                "the function", recompute(solve, KRON_SIGN, CROSS_TERM, ROWS_ADDED, LINK_Z_LEFT_OUT), trials
            )
        },
        given={"trials": trials},
        hints=(
            "Bus `p` is row `p - 1`, and the reference has a row of zeros.",
            "`np.pad(z_bus, (1, 0))` puts that row and column of zeros in front, so that bus `p` is row `p`.",
            "You need not build the augmented matrix. `np.outer(row, row) / corner` is Kron's whole correction.",
        ),
        figures=lambda: [small],
        solution=lambda: [
            "On the first trial, the function does this:",
            build_zbus(small).add(*trials[0][1:]).steps,
        ],
    )


@problem("Find the error")
def coupled_branch_error(draw: Draw) -> Question:
    slips = (COUPLING_REVERSED, Z_NOT_REDUCED, COUPLING_IGNORED, BRANCH_CORNER)
    z1, z2, z3 = _x(draw, 0.05, 0.25), _x(draw, 0.3, 0.6), _x(draw, 0.3, 0.8)
    zm, planted = (
        _x(draw, 0.12, 0.24),
        draw.pick(*slips),
    )
    elements = ElementList([(0, 1, z1), (1, 2, z2), (1, 3, z3)], [(2, 3, zm)])

    def work(slip: Mistake | None) -> list[Equation]:
        z22 = z2 + z1 * (slip is not BRANCH_CORNER)
        m = zm / z2 * (1 if slip is COUPLING_REVERSED else -1)
        effective = z3 - zm**2 / z2 * (slip is not Z_NOT_REDUCED)
        z32 = z1 + m * (z1 - z22) * (slip is not COUPLING_IGNORED)
        z33 = z1 + m * (z1 - z32) + effective
        return [
            Equation("Z_{1,1} = Z_{1,2}", result=z1),
            Equation("Z_{2,2}", result=z22),
            Equation("m", result=m),
            Equation("z'", result=effective),
            Equation("Z_{3,1}", result=z1),
            Equation("Z_{3,2}", result=z32),
            Equation("Z_{3,3}", result=z33),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: [line.result for line in work(slip)[-2:]], *slips)
    return Question(
        "A supply, $z_1 = @z1$, feeds two lines, $z_2 = @z2$ and $z_3 = @z3$, whose mutual impedance is $@zm$. "
        "A classmate added the elements in that order and noted these results. One step has a slip, and the "
        "steps after it carry it on.",
        {
            "step": which,
            "last_two": Vector("the right $[Z_{3,2}, Z_{3,3}]$", answer, "pu", labels=("Z32", "Z33")),
        },
        given={"z1": z1, "z2": z2, "z3": z3, "zm": zm, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step. Element 3 is a branch from bus 1, coupled to element 2.",
            r"The new row is $Z_{3,i} = Z_{1,i} + m\,(Z_{1,i} - Z_{2,i})$.",
            "Inject 1 pu at bus 3. Element 2 is then a dead end, so can it change the voltage at bus 3?",
        ),
        figures=lambda: [elements, *lines],
        solution=lambda: [f"The slip: {planted.advice}", build_zbus(elements).steps],
    )


@problem("Size a reactor", points=3)
def size_reactor(draw: Draw) -> Question:
    kv, rating = draw.pick(
        (4.16, 40), (4.16, 50), (6.6, 31.5), (13.8, 20), (13.8, 25), (23, 12.5), (34.5, 12.5)
    )
    base = base_ka(kv, 100)
    needed = base / rating
    x1, x2 = (round(needed * draw.between(low, high, 0.01), 3) for low, high in ((0.4, 0.9), (1.3, 2.2)))
    cable = round(needed * draw.between(0.1, 0.5, 0.01), 3)
    elements = ElementList({"A": (0, 1, 1j * x1), "B": (0, 2, 1j * x2), "Tie": (1, 2, 1j * cable)})

    def tie(z22: float) -> float:
        return x2**2 / (x2 - z22) - x1 - x2

    def solve(slip: Mistake | None) -> float:
        added = tie(needed * (math.sqrt(3) if slip is ROOT_3 else 1)) - cable * (slip is not WHOLE_TIE)
        return added * (1 if slip is LEFT_IN_PER_UNIT else base_ohm(kv, 100))

    draw.require(abs(x2 - needed * math.sqrt(3)) > 0.1 * needed)
    answer = recompute(solve, ROOT_3, WHOLE_TIE, LEFT_IN_PER_UNIT)
    values = {
        "b": base,
        "r": rating,
        "x1": x1,
        "x2": x2,
        "n": needed,
        "t": tie(needed),
        "c": cable,
        "zb": base_ohm(kv, 100),
    }
    return Question(
        "Two @kv kV buses have their own supplies, of reactance @x1 pu at bus 1 and @x2 pu at bus 2, on 100 MVA. "
        "A tie cable of @cable pu is to join them, but the switchgear at bus 2 is rated only @rating kA.",
        {"reactor_ohm": Number("the least reactance to put in series with the cable", answer, "Ω")},
        given={"kv": kv, "rating": rating, "x1": x1, "x2": x2, "cable": cable},
        hints=(
            "Turn the rating into the least $|Z_{2,2}|$ that will do.",
            "Add the tie as a link of unknown reactance $x$. Only one entry of the Kron reduction is needed.",
            "Solve for $x$, take away what the cable already has, and only then change to ohms.",
        ),
        figures=lambda: [elements],
        solution=lambda: [
            "The rating sets the least reactance that bus 2 may see.",
            Equation("X_{2,2}", r"\frac{I_\text{base}}{I}", r"\frac{@b}{@r}", needed, "pu", values),
            "With a tie of reactance $x$, Kron gives $X_{2,2} = x_2 - x_2^2/(x_1 + x_2 + x)$. Solve for $x$.",
            Equation(
                "x",
                r"\frac{x_2^2}{x_2 - X_{2,2}} - x_1 - x_2",
                r"\frac{@x2^2}{@x2 - @n} - @x1 - @x2",
                tie(needed),
                "pu",
                values,
            ),
            Equation(
                r"X_\text{reactor}",
                r"(x - x_\text{cable})\,Z_\text{base}",
                r"(@t - @c) \times @zb",
                answer.right,
                "Ω",
                values,
            ),
        ],
    )
