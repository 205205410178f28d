"""Ybus by inspection."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.elements import ElementList
from coursekit.practice import Draw, Formula, Function, Matrix, Number, Question, problem
from coursekit.practice.mistakes import (
    DROP_FOR_VOLTAGE,
    LEFT_IN_PER_UNIT,
    OFF_DIAGONAL_SIGN,
    ONE_OVER_YKK,
    ROOT_3,
    WRONG_BUS,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.network_matrices import ybus_by_inspection, zbus_by_inversion

IMPEDANCES_STAMPED = Mistake(
    "impedances stamped",
    "Impedances have gone where admittances belong. Take $y = 1/z$ for each element, and only then add.",
)
SUPPLY_LEFT_OUT = Mistake(
    "supply left out",
    "An element to the reference has no entry off the diagonal, but it still counts on the diagonal.",
)
PARALLEL_LOST = Mistake(
    "parallel element lost",
    "Two elements join the same pair of buses, and only one of them is in the entry between. Their stamps add.",
)
WHOLE_CHARGING = Mistake(
    "whole charging at each end",
    "The charging given is the whole line's. The pi model puts half at each end.",
)
CHARGING_SIGN = Mistake(
    "charging's sign",
    "Charging is a capacitance, so its admittance has $+j$. It works against the $-j$ of the series elements.",
)
CHARGING_LEFT_OUT = Mistake(
    "charging left out",
    "That is the answer with no charging. Each line adds some to the diagonal at both ends.",
)
FEEDER_NOT_SUBTRACTED = Mistake(
    "feeder not subtracted", "That is the whole reactance up to the fault. The feeder already has part of it."
)

_Row = tuple[int, int, complex, float]
"""The two buses, the impedance, and the whole charging susceptance."""


def _ybus(n: int, rows: Sequence[_Row], slip: Mistake | None = None) -> Any:
    share = {WHOLE_CHARGING: 1, CHARGING_SIGN: -0.5, CHARGING_LEFT_OUT: 0, None: 0.5}.get(slip, 0.5)
    matrix = np.zeros((n + 1, n + 1), dtype=complex)
    for p, q, z, b in rows:
        if slip is SUPPLY_LEFT_OUT and 0 in (p, q):
            continue
        y = z if slip is IMPEDANCES_STAMPED else 1 / z
        for here, there in ((p, q), (q, p)):
            matrix[here, here] += y + 1j * b * share
            matrix[here, there] *= slip is not PARALLEL_LOST
            matrix[here, there] += y if slip is OFF_DIAGONAL_SIGN else -y
    return matrix[1:, 1:]


def _elements(rows: Sequence[_Row]) -> ElementList:
    return ElementList([row[:3] for row in rows])


def _charged(rows: Sequence[_Row]) -> ElementList:
    return ElementList([row[:3] for row in rows], charging={n: 1j * row[3] for n, row in enumerate(rows, 1)})


def _round_z(draw: Draw) -> complex:
    """A reactance whose reciprocal is round too."""
    return 1j * draw.pick(0.05, 0.08, 0.1, 0.125, 0.2, 0.25, 0.4, 0.5)


@problem("Four buses, by inspection")
def four_buses(draw: Draw) -> Question:
    a, b, c, d = draw.shuffled([1, 2, 3, 4])
    lines = [(a, b), (b, c), (c, d), draw.pick((a, c), (b, d))]
    pairs = sorted(sorted(pair) for pair in [(0, a), (0, d), *lines, draw.pick(*lines)])
    rows = [(p, q, _round_z(draw), 0.0) for p, q in pairs]
    answer = recompute(
        lambda slip: _ybus(4, rows, slip),
        OFF_DIAGONAL_SIGN,
        IMPEDANCES_STAMPED,
        SUPPLY_LEFT_OUT,
        PARALLEL_LOST,
    )
    return Question(
        "Two supplies and five lines have the impedances shown, in per unit. Write down Ybus by inspection.",
        {"y_bus": Matrix("Ybus, with rows and columns for buses 1 to 4 in that order", answer, "pu")},
        given={"elements": [row[:3] for row in rows]},
        hints=(
            "Write each element's admittance beside it first. Remember that $1/(jx) = -j/x$.",
            "On the diagonal, add all the admittances that touch the bus. Off it, take minus those between the two.",
            "As a check, each row must sum to the admittance from its bus to the reference.",
        ),
        figures=lambda: [_elements(rows)],
        solution=lambda: [ybus_by_inspection(_elements(rows)).steps],
    )


@problem("Two long lines", points=3)
def long_lines(draw: Draw) -> Question:
    rows: list[_Row] = [(0, 1, 1j * draw.pick(0.04, 0.05, 0.08, 0.1, 0.125), 0.0)]
    for p, low in ((1, 0.1), (2, 0.16)):
        x = draw.between(low, 0.25, 0.01)
        rows.append((p, p + 1, 1j * x, 2 * round(x * draw.between(0.8, 1, 0.05), 2)))

    def solve(slip: Mistake | None) -> tuple[Any, float]:
        y = _ybus(3, rows, slip)
        return y, (-y[2, 1] / y[2, 2]).real

    answer = recompute(solve, WHOLE_CHARGING, CHARGING_SIGN, CHARGING_LEFT_OUT, OFF_DIAGONAL_SIGN)
    y = answer.right[0]
    return Question(
        "A supply feeds two long 230 kV lines, with the impedances shown, in per unit. The whole charging "
        "susceptance of element 2 is @b2 pu, and that of element 3 is @b3 pu. Use the pi model, and keep four "
        "figures. Bus 3 has no load, so nothing is injected there.",
        {
            "y_bus": Matrix("Ybus, for buses 1 to 3 in that order", answer[0], "pu", tolerance=0.002),
            "ratio": Number("$V_3/V_2$, from the node equation of bus 3", answer[1], tolerance=0.002),
        },
        given={"elements": [row[:3] for row in rows], "b2": rows[1][3], "b3": rows[2][3]},
        hints=(
            "Stamp the three impedances first, as if there were no charging.",
            "Each line then adds $jb/2$ to the diagonal at each of its ends. Bus 2 is an end of both.",
            r"Row 3 of $I = Y_\text{bus} V$ holds only $V_2$ and $V_3$, and its left side is zero.",
        ),
        figures=lambda: [_elements(rows)],
        solution=lambda: [
            ybus_by_inspection(_charged(rows)).steps,
            "Nothing is injected at bus 3, so $0 = Y_{3,2} V_2 + Y_{3,3} V_3$.",
            Equation(
                "V_3/V_2",
                r"-\frac{Y_{3,2}}{Y_{3,3}}",
                r"-\frac{@m}{@d}",
                answer.right[1],
                values={"m": y[2, 1], "d": y[2, 2]},
            ),
        ],
    )


@problem("A fault on a ring, in symbols")
def ring_in_symbols(draw: Draw) -> Question:
    source, k, i = draw.shuffled([1, 2, 3])
    sides = [(1, 2), (1, 3), (2, 3)]

    def entries(slip: Mistake | None, y_1: Any, *lines: Any) -> tuple[Any, Any]:
        """Zkk, and the voltage left at bus i."""
        near, far, between = (
            lines[sides.index((min(pair), max(pair)))] for pair in ((source, k), (source, i), (k, i))
        )
        if slip is WRONG_BUS:
            near, far = far, near
        products = near * far + near * between + far * between
        z_kk = 1 / (near + between) if slip is ONE_OVER_YKK else 1 / y_1 + (far + between) / products
        drop = (1 / y_1 + between / products) / z_kk
        return z_kk, drop if slip is DROP_FOR_VOLTAGE else 1 - drop

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        return (
            lambda y_1, y_2, y_3, y_4: entries(slip, y_1, y_2, y_3, y_4)[0],
            lambda y_1, y_2, y_3, y_4: entries(slip, y_1, y_2, y_3, y_4)[1],
        )

    def elements() -> ElementList:
        from sympy import symbols

        ends = [(0, source), *sides]
        return ElementList([(p, q, 1 / y) for (p, q), y in zip(ends, symbols("y_1:5"), strict=True)])

    answer = recompute(solve, ONE_OVER_YKK, WRONG_BUS, DROP_FOR_VOLTAGE)
    return Question(
        "A supply of admittance $y_1$ feeds a ring of three lines, of admittances $y_2$, $y_3$ and $y_4$. Every bus "
        "is at 1 pu until a bolted three-phase fault strikes bus @k. Answer with SymPy expressions in `y_1`, "
        "`y_2`, `y_3` and `y_4`.",
        {
            "z_thevenin": Formula("the Thevenin impedance at bus @k", answer[0], draw),
            "voltage": Formula("the voltage at bus @i during the fault", answer[1], draw),
        },
        given={"source": source, "k": k, "i": i},
        hints=(
            "Write Ybus by inspection, as an `sp.Matrix`. The drawing shows impedances, $1/y$.",
            "Both answers come from one column of its inverse. SymPy counts from 0.",
            "The fault draws $1/Z_{@k,@k}$, and each pu drawn lowers bus @i by $Z_{@i,@k}$.",
        ),
        figures=lambda: [elements()],
        solution=lambda: [
            ybus_by_inspection(elements()),
            zbus_by_inversion(elements()),
            "The Thevenin impedance is $Z_{@k,@k}$, and the voltage is $1 - Z_{@i,@k}/Z_{@k,@k}$.",
        ],
    )


@problem("The stamp, as a function")
def stamp_function(draw: Draw) -> Question:
    def rows(*pairs: tuple[int, int], charged: bool = True) -> list[_Row]:
        return [
            (
                p,
                q,
                complex(draw.between(0.01, 0.04, 0.01), draw.between(0.1, 0.3, 0.01)),
                draw.between(0.2, 0.4, 0.02) if charged and p and q else 0.0,
            )
            for p, q in pairs
        ]

    first = rows((0, 1), (1, 2), (2, 3), (3, 1), charged=False)
    trials = [
        (3, first),
        (2, rows((1, 0), (1, 2))),
        (4, rows((0, 2), (2, 1), (1, 2), (4, 1), (3, 4), (3, 0))),
    ]

    def solve(slip: Mistake | None) -> Any:
        return lambda n, elements: _ybus(n, elements, slip)

    answer = recompute(
        solve,
        OFF_DIAGONAL_SIGN,
        IMPEDANCES_STAMPED,
        PARALLEL_LOST,
        WHOLE_CHARGING,
        CHARGING_SIGN,
        CHARGING_LEFT_OUT,
    )
    return Question(
        "Write `stamp(n, elements)`, which returns Ybus for buses 1 to `n`. Each element is a tuple `(p, q, z, b)`: "
        "its two buses, its complex impedance, and its whole charging susceptance, a real number that may be zero. "
        "Either bus may be 0, the reference, and elements may be in parallel. It will be tried on this network, "
        "among others.",
        {"stamp": Function("the function", answer, trials)},
        given={"trials": trials},
        hints=(
            "Start from `np.zeros((n + 1, n + 1), dtype=complex)`, so that the reference is a node like any other.",
            "Each element changes four entries. Add to what is there, in case another joins the same buses.",
            "Charging goes on the two diagonal entries alone. Strike out row and column 0 at the end.",
        ),
        figures=lambda: [_elements(first)],
        solution=lambda: [
            "On the second trial, which has charging, the function does this:",
            ybus_by_inspection(_charged(trials[1][1])).steps,
        ],
    )


@problem("Find the error")
def two_bus_error(draw: Draw) -> Question:
    slips = (IMPEDANCES_STAMPED, SUPPLY_LEFT_OUT, OFF_DIAGONAL_SIGN, ONE_OVER_YKK, ROOT_3, DROP_FOR_VOLTAGE)
    kv, planted = draw.pick(69, 115, 138, 230), draw.pick(*slips)
    z1, z2, z3 = 1j * draw.between(0.05, 0.25, 0.01), 1j * draw.between(0.2, 0.5, 0.02), _round_z(draw)
    elements = ElementList([(0, 1, z1), (0, 2, z2), (1, 2, z3)])

    def work(slip: Mistake | None) -> list[Equation]:
        y11 = z1 + z3 if slip is IMPEDANCES_STAMPED else 1 / z1 + 1 / z3
        y22 = 1 / z3 + (slip is not SUPPLY_LEFT_OUT) / z2
        y12 = (1 if slip is OFF_DIAGONAL_SIGN else -1) / z3
        determinant = y11 * y22 - y12**2
        z22, z12 = 1 / y22 if slip is ONE_OVER_YKK else y11 / determinant, -y12 / determinant
        base, drop = base_ka(kv, 100) * (math.sqrt(3) if slip is ROOT_3 else 1), (z12 / z22).real
        return [
            Equation("Y_{1,1}", result=y11, unit="pu"),
            Equation("Y_{2,2}", result=y22, unit="pu"),
            Equation("Y_{1,2}", result=y12, unit="pu"),
            Equation("Z_{2,2}", result=z22, unit="pu"),
            Equation("Z_{1,2}", result=z12, unit="pu"),
            Equation("|I_f|", result=base / abs(z22), unit="kA"),
            Equation("V_1", result=drop if slip is DROP_FOR_VOLTAGE else 1 - drop, unit="pu"),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: [line.result for line in work(slip)[-2:]], planted)
    return Question(
        "Two @kv kV supplies, $z_1 = @z1$ and $z_2 = @z2$, are joined by a line, $z_3 = @z3$, in per unit on "
        "100 MVA. A classmate worked a bolted three-phase fault at bus 2, with both buses at 1 pu before it. One "
        "step has a slip, and the steps after it carry it on.",
        {
            "step": which,
            "fault_ka": Number("the right fault current", answer[0], "kA"),
            "v1": Number("the right voltage at bus 1 during the fault", answer[1], "pu"),
        },
        given={"kv": kv, "z1": z1, "z2": z2, "z3": z3, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "To invert a 2 × 2 matrix, swap the diagonal, change the sign of the rest, and divide by the determinant.",
            "As a check, $Z_{2,2}$ is $z_2$ in parallel with $z_1 + z_3$, and $V_1$ comes from a voltage divider.",
        ),
        figures=lambda: [elements, *lines],
        solution=lambda: [f"The slip: {planted.advice}", zbus_by_inversion(elements).steps, *work(None)[-2:]],
    )


@problem("Keep the plant running", points=3)
def ride_through(draw: Draw) -> Question:
    kv, limit = draw.pick(13.8, 23, 34.5), draw.pick(0.6, 0.65, 0.7, 0.75, 0.8)
    grid, generator = draw.between(0.2, 0.5, 0.05), draw.between(0.6, 1.6, 0.1)
    line, feeder = draw.between(0.15, 0.5, 0.05), draw.between(0.04, 0.15, 0.01)
    rows = [(0, 1, 1j * grid, 0.0), (0, 2, 1j * generator, 0.0), (1, 2, 1j * line, 0.0)]
    y = _ybus(2, rows)
    x11, x21 = np.linalg.inv(y)[:, 0].imag

    def solve(slip: Mistake | None) -> float:
        own = 1 / abs(y[0, 0]) if slip is ONE_OVER_YKK else x11
        whole = (x11 if slip is WRONG_BUS else x21) / (limit if slip is DROP_FOR_VOLTAGE else 1 - limit) - own
        added = whole - feeder * (slip is not FEEDER_NOT_SUBTRACTED)
        return float(added * (1 if slip is LEFT_IN_PER_UNIT else base_ohm(kv, 100)))

    answer = recompute(
        solve, ONE_OVER_YKK, WRONG_BUS, DROP_FOR_VOLTAGE, FEEDER_NOT_SUBTRACTED, LEFT_IN_PER_UNIT
    )
    draw.require(answer.right > 0.05 * base_ohm(kv, 100))
    whole = x21 / (1 - limit) - x11
    values = {"own": x11, "far": x21, "v": limit, "x": whole, "f": feeder, "zb": base_ohm(kv, 100)}
    named = dict(zip(("Grid", "Gen", "Line"), (row[:3] for row in rows), strict=True))
    return Question(
        "A plant with its own generator stands at bus 2 of this @kv kV network. The impedances are in per unit on "
        "100 MVA. Its drives drop out below @limit pu, and they must ride through a bolted three-phase fault at "
        "bus 3, the end of a neighbour's feeder. Every bus is at 1 pu before the fault.",
        {"reactor_ohm": Number("the least reactance to put in series with the feeder", answer, "Ω")},
        given={
            "kv": kv,
            "limit": limit,
            "grid": grid,
            "generator": generator,
            "line": line,
            "feeder": feeder,
        },
        hints=(
            "Leave the feeder off at first. Write Ybus for buses 1 and 2, and invert it.",
            "A current injected at bus 3 crosses the feeder and enters bus 1. What does that make $Z_{3,3}$ and "
            "$Z_{2,3}$, for a feeder of whole reactance $x$?",
            "Set $1 - Z_{2,3}/Z_{3,3}$ to the limit, solve for $x$, and take away what the feeder already has.",
        ),
        figures=lambda: [ElementList(named | {"Feeder": (1, 3, 1j * feeder)})],
        solution=lambda: [
            "Without the feeder, the two matrices are these.",
            ybus_by_inspection(_elements(rows)),
            zbus_by_inversion(_elements(rows)),
            "With a feeder of whole reactance $x$, $X_{3,3} = X_{1,1} + x$ and $X_{2,3} = X_{2,1}$.",
            Equation(
                "x", r"\frac{X_{2,1}}{1 - V_2} - X_{1,1}", r"\frac{@far}{1 - @v} - @own", whole, "pu", values
            ),
            Equation(
                r"X_\text{reactor}",
                r"(x - x_\text{feeder})\,Z_\text{base}",
                r"(@x - @f) \times @zb",
                answer.right,
                "Ω",
                values,
            ),
        ],
    )
