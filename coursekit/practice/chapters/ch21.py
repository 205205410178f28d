"""Large networks."""

import math
from collections.abc import Sequence
from itertools import combinations
from string import ascii_lowercase
from typing import Any

import numpy as np

from coursekit.matrices.elements import Element, ElementList
from coursekit.practice import Draw, Formula, Function, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import FOUR_FIGURES
from coursekit.practice.mistakes import CROSS_TERM, ROOT_3, Mistake, recompute
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Table

FILL_FORGOTTEN = Mistake(
    "fill forgotten",
    "That goes by the first drawing throughout. Draw in each new element: later buses meet it.",
)
ALL_PAIRS = Mistake(
    "joined pairs counted",
    "That counts every pair of neighbours. A pair that is joined already gives no fill.",
)
COUNTED_TWICE = Mistake(
    "fill counted twice", "$Y_{i,j}$ and $Y_{j,i}$ are one new element. Count each pair of buses once."
)
FIRST_DEGREES = Mistake(
    "degrees not updated",
    "That sorts the buses once, at the start. Count the neighbours again after each goes.",
)
UPDATE_ADDED = Mistake("update added", "The term $Y_{i,k} Y_{k,j}/Y_{k,k}$ has been added. It is subtracted.")
OLD_PIVOT = Mistake(
    "pivot not updated",
    "A pivot is the diagonal entry when its bus goes, after the earlier buses have changed it.",
)
DIAGONAL_ONLY = Mistake(
    "only the diagonal updated",
    "Taking out a bus also changes the entry between each pair of its neighbours.",
)
WEIGHT_SIGN = Mistake(
    "weight's sign", "A weight is $-Y_{k,i}/d_k$. The entry is minus an admittance, so the two signs cancel."
)
NO_FORWARD = Mistake(
    "forward pass left out",
    "The current has stayed at its own bus. As each bus goes, it hands its current on.",
)
SOURCE_LEFT_OUT = Mistake(
    "source left out of the pivot", "The pivot holds every admittance at the bus, even one to the reference."
)
NOT_INVERTED = Mistake("pivot not inverted", "A pivot is an admittance. It enters $Z_{k,k}$ as $1/d_k$.")
OWN_TERM = Mistake(
    "1/d left out",
    "That is only the weighted mean of the neighbours. The bus's own current adds to its voltage.",
)
ONE_NEIGHBOUR = Mistake(
    "entries between neighbours left out",
    "A current at one neighbour raises the others too. The sum for $Z_{k,j}$ runs over all the neighbours of $k$.",
)
FORWARDS = Mistake(
    "record read forwards", "Each bus needs the entries of those that went after it. Start from the last."
)
ONE_TRIANGLE = Mistake(
    "entries not mirrored", "Store each entry as $Z_{j,k}$ too. Later sums read it both ways."
)
WHOLE_MATRIX = Mistake(
    "whole matrix found", "That is all of Zbus. Work out only the entries in the pattern of the factors."
)
LINE_DOUBLED = Mistake(
    "line doubled", "That adds a second line. To open one, add a link of minus its impedance."
)
SHARE_SUBTRACTED = Mistake(
    "line's share subtracted",
    "That takes away all that the line carried. Once it is open, some of that comes round by the other lines.",
)
WHOLE_LINE = Mistake(
    "line not subtracted", "That is the line and the reactor together. The line already has part of it."
)

_Rows = Sequence[tuple[int, int, complex]]
_Record = list[tuple[int, complex, dict[int, complex]]]


def _lettered(rows: Sequence[tuple[int, int, Any]]) -> ElementList:
    """Elements take letters, so that every number in the drawing is a bus."""
    return ElementList(
        [Element(name, str(p), str(q), z) for name, (p, q, z) in zip(ascii_lowercase, rows, strict=False)]
    )


def _ring(draw: Draw, buses: int) -> list[tuple[int, int]]:
    """A source, a ring with one line across it, and perhaps a spur. No two elements need cross."""
    names = draw.shuffled(range(1, buses + 1))
    size = draw.pick(buses - 1, buses)
    pairs = [(names[n], names[(n + 1) % size]) for n in range(size)]
    pairs.append(
        draw.pick(*((names[n], names[size - m]) for n in (1, 2) for m in (1, 2) if n + m < size - 1))
    )
    pairs += [(draw.pick(*names[:size]), spur) for spur in names[size:]]
    return [(0, names[0]), *sorted((min(pair), max(pair)) for pair in pairs)]


def _fill(lines: Sequence[tuple[int, int]], by_degree: bool, slip: Mistake | None) -> list[tuple[Any, ...]]:
    """Each bus as it goes, its neighbours then, and the pairs that it joins."""
    near = {k: {p + q - k for p, q in lines if k in (p, q)} for k in range(1, max(map(max, lines)) + 1)}
    first, steps = {k: len(others) for k, others in near.items()}, []
    while near:
        degree = first if slip is FIRST_DEGREES else {k: len(others) for k, others in near.items()}
        k = min(near, key=degree.__getitem__) if by_degree else min(near)
        others = near.pop(k)
        new = [(i, j) for i, j in combinations(sorted(others), 2) if j not in near[i] or slip is ALL_PAIRS]
        for i in others:
            near[i] = (near[i] if slip is FILL_FORGOTTEN else near[i] | others) - {i, k}
        steps.append((k, sorted(others), new * (2 if slip is COUNTED_TWICE else 1)))
    return steps


def _factors(rows: _Rows, order: Sequence[int], slip: Mistake | None = None) -> _Record:
    """The lesson's record, with buses counted from 1."""
    y: dict[int, dict[int, complex]] = {k: {k: 0} for k in order}
    for p, q, z in rows:
        y[q][q] += 1 / z
        if p:
            y[p][p] += 1 / z
            y[p][q] = y[q][p] = -1 / z
    record = []
    for k in order:
        row = y.pop(k)
        pivot = row.pop(k)
        for i in row:
            del y[i][k]
            for j in row:
                update = row[i] * row[j] / pivot * (slip is not (OLD_PIVOT if i == j else DIAGONAL_ONLY))
                y[i][j] = y[i].get(j, 0) + (update if slip is UPDATE_ADDED else -update)
        record.append(
            (k, pivot, {i: (1 if slip is WEIGHT_SIGN else -1) * row[i] / pivot for i in sorted(row)})
        )
    return record


def _selected(record: _Record, slip: Mistake | None = None) -> Any:
    z = np.zeros((len(record) + 1,) * 2, complex)
    for k, pivot, weights in record if slip is FORWARDS else reversed(record):
        for j in [j for j in range(1, len(z)) if z[j, j]] if slip is WHOLE_MATRIX else weights:
            z[k, j] = sum(w * z[i, j] for i, w in weights.items() if i == j or slip is not ONE_NEIGHBOUR)
            z[j, k] = z[k, j] * (slip is not ONE_TRIANGLE)
        own = pivot if slip is NOT_INVERTED else (slip is not OWN_TERM) / pivot
        z[k, k] = own + sum(w * z[k, i] for i, w in weights.items())
    return z[1:, 1:]


def _reactance(draw: Draw) -> complex:
    """One whose admittance is round too."""
    return 1j * draw.pick(0.1, 0.125, 0.2, 0.25, 0.4, 0.5)


@problem("Fill, in two orders", points=3)
def fill_in_two_orders(draw: Draw) -> Question:
    ends = _ring(draw, 7)
    lines = ends[1:]

    def solve(slip: Mistake | None) -> tuple[list[int], ...]:
        numbered, least = _fill(lines, False, slip), _fill(lines, True, slip)
        return [len(new) for *_, new in numbered], [k for k, *_ in least], [len(new) for *_, new in least]

    def figures() -> list[Any]:
        from coursekit.display.graph import element_graph

        return [element_graph(_lettered([(p, q, 1j) for p, q in ends]), values=False)]

    def table(by_degree: bool) -> Table:
        rows = tuple(
            (
                k,
                ", ".join(map(str, others)) or "none",
                ", ".join(f"{i}–{j}" for i, j in new) or "none",
                len(new),
            )
            for k, others, new in _fill(lines, by_degree, None)
        )
        return Table(("Bus", "Its neighbours then", "New elements", "Fill"), rows)

    draw.require(sum(solve(None)[0]) > sum(solve(None)[2]) + 1)
    answer = recompute(solve, FILL_FORGOTTEN, ALL_PAIRS, COUNTED_TWICE, FIRST_DEGREES)
    turns = ("1st", "2nd", "3rd", "4th", "5th", "6th", "7th")
    return Question(
        "Take the seven buses out of this network, first in the order 1 to 7, and then afresh by minimum degree. Where "
        "buses tie, take the lowest number. The reference is not a bus, and is never a neighbour. Count the fill as new "
        "elements: one for each pair of buses that becomes joined. Each answer is a list of seven whole numbers.",
        {
            "fill_numbered": Vector(
                "the fill that each bus makes as it goes, in the order 1 to 7", answer[0]
            ),
            "order": Vector("the buses in the order of minimum degree", answer[1], labels=turns),
            "fill_by_degree": Vector(
                "the fill that each makes as it goes, in that order", answer[2], labels=turns
            ),
        },
        given={"lines": lines},
        hints=(
            "You need no impedances. Copy the drawing, and cross out one bus at a time.",
            "When a bus goes, join every pair of its neighbours that is not joined yet.",
            "A bus's degree falls when a neighbour goes, and rises with each new element. Count again every time.",
        ),
        figures=figures,
        solution=lambda: ["As numbered:", table(False), "By minimum degree:", table(True)],
    )


@problem("The factors, and one column", points=3)
def factors_and_column(draw: Draw) -> Question:
    rows = [(p, q, _reactance(draw)) for p, q in ((0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4))]
    bus, buses = draw.pick(1, 2, 3), (1, 2, 3, 4)

    def passes(record: _Record, slip: Mistake | None) -> tuple[dict[int, complex], dict[int, complex]]:
        currents, volts = {k: complex(k == bus) for k in buses}, dict.fromkeys(buses, 0j)
        for k, _, weights in record * (slip is not NO_FORWARD):
            for i, w in weights.items():
                currents[i] += w * currents[k]
        for k, pivot, weights in reversed(record):
            volts[k] = currents[k] / pivot + sum(w * volts[i] for i, w in weights.items())
        return currents, volts

    def solve(slip: Mistake | None) -> tuple[list[complex], ...]:
        record = _factors(rows, buses, slip)
        volts = passes(record, slip)[1]
        weights = [w for *_, each in record for w in each.values()]
        return [pivot for _, pivot, _ in record], weights, [volts[k] for k in buses]

    def solution() -> list[Any]:
        record = _factors(rows, buses)
        currents, volts = passes(record, None)
        work: list[Any] = ["Take the buses out in turn. Bus 1 joins buses 2 and 3."]
        for k, pivot, weights in record:
            work.append(Equation(f"d_{k}", result=pivot, unit="pu"))
            work += [
                Equation(f"w_{{{k},{i}}}", "", r"\frac{@y}{@d}", w, "", {"y": w * pivot, "d": pivot})
                for i, w in weights.items()
            ]
        work += [
            "The forward pass leaves these currents.",
            Table(("Bus", "$I$, pu"), tuple(currents.items())),
        ]
        for k, pivot, weights in reversed(record):
            values = {"i": currents[k], "d": pivot} | {f"w{i}": w for i, w in weights.items()}
            values |= {f"v{i}": volts[i] for i in weights}
            working = r"\frac{@i}{@d}" + "".join(rf" + @w{i} \times @v{i}" for i in weights)
            work.append(Equation(f"V_{k}", "", working, volts[k], "pu", values))
        return work

    answer = recompute(solve, UPDATE_ADDED, OLD_PIVOT, DIAGONAL_ONLY, WEIGHT_SIGN, NO_FORWARD)
    return Question(
        "The drawing gives impedances, in per unit. Write Ybus, and take the buses out in the order 1, 2, 3, 4. Then "
        "find column @bus of Zbus, by a forward and a back pass." + FOUR_FIGURES,
        {
            "pivots": Vector("$[d_1, d_2, d_3, d_4]$, as complex admittances", answer[0], "pu"),
            "weights": Vector(
                "$[w_{1,2}, w_{1,3}, w_{2,3}, w_{2,4}, w_{3,4}]$",
                answer[1],
                labels=("w12", "w13", "w23", "w24", "w34"),
            ),
            "column": Vector("column @bus of Zbus, from bus 1 to bus 4", answer[2], "pu"),
        },
        given={"elements": rows, "bus": bus},
        hints=(
            "Every entry of Ybus holds the same $j$, so the weights are real. Here they are positive too.",
            "Taking out bus 1 changes $Y_{2,2}$ and $Y_{3,3}$, and puts fill in $Y_{2,3}$.",
            "Put 1 pu in at bus @bus, and hand it on by the weights. Then find $V_4$ first, and $V_1$ last.",
        ),
        figures=lambda: [_lettered(rows)],
        solution=solution,
    )


@problem("Out and back, in symbols", points=3)
def out_and_back(draw: Draw) -> Question:
    j = draw.pick(1, 2)

    def solve(slip: Mistake | None) -> tuple[Any, ...]:
        def pivot(y_0: Any, y_1: Any, y_2: Any) -> Any:
            return y_1 + y_2 + (0 if slip is SOURCE_LEFT_OUT else y_0)

        def joined(y_0: Any, y_1: Any, y_2: Any) -> Any:
            return y_1 * y_2 / pivot(y_0, y_1, y_2)

        def row(d: Any, y_1: Any, y_2: Any, Z_11: Any, Z_12: Any, Z_22: Any) -> tuple[Any, Any]:
            between = 0 if slip is ONE_NEIGHBOUR else Z_12
            return (y_1 * Z_11 + y_2 * between) / d, (y_1 * between + y_2 * Z_22) / d

        def transfer(y_0: Any, y_1: Any, y_2: Any, Z_11: Any, Z_12: Any, Z_22: Any) -> Any:
            return row(pivot(y_0, y_1, y_2), y_1, y_2, Z_11, Z_12, Z_22)[j - 1]

        def corner(y_0: Any, y_1: Any, y_2: Any, Z_11: Any, Z_12: Any, Z_22: Any) -> Any:
            d = pivot(y_0, y_1, y_2)
            z_31, z_32 = row(d, y_1, y_2, Z_11, Z_12, Z_22)
            return (d if slip is NOT_INVERTED else 0 if slip is OWN_TERM else 1 / d) + (
                y_1 * z_31 + y_2 * z_32
            ) / d

        return joined, transfer, corner

    def figures() -> list[Any]:
        from sympy import symbols

        y_0, y_1, y_2 = symbols("y_0 y_1 y_2")
        return [_lettered([(0, 3, 1 / y_0), (3, 1, 1 / y_1), (3, 2, 1 / y_2)])]

    answer = recompute(solve, SOURCE_LEFT_OUT, ONE_NEIGHBOUR, NOT_INVERTED, OWN_TERM)
    return Question(
        "Bus 3 of a large network has a source of admittance $y_0$, and lines of admittance $y_1$ and $y_2$ to buses 1 "
        "and 2. The rest of the network, beyond those two, is not drawn. Bus 3 is the first to go, and so the last to "
        "come back. By then $Z_{1,1}$, $Z_{1,2}$ and $Z_{2,2}$ are known. Use the symbols `y_0`, `y_1`, `y_2`, `Z_11`, "
        "`Z_12` and `Z_22`.",
        {
            "y_fill": Formula("the admittance of the new element that joins buses 1 and 2", answer[0], draw),
            "z_transfer": Formula("$Z_{3,@j}$", answer[1], draw),
            "z_33": Formula("$Z_{3,3}$", answer[2], draw),
        },
        given={"j": j},
        hints=(
            "Write row 3 of Ybus. It gives the pivot and both weights.",
            "An element's admittance is minus its entry in Ybus.",
            "$Z_{3,3}$ needs both $Z_{3,1}$ and $Z_{3,2}$, and each of those has two terms.",
        ),
        figures=figures,
        solution=lambda: [
            "The pivot is $d = y_0 + y_1 + y_2$, and the weights are $y_1/d$ and $y_2/d$.",
            Equation(r"y_\text{fill}", r"\frac{y_1 y_2}{d}"),
            Equation(f"Z_{{3,{j}}}", rf"\frac{{y_1 Z_{{1,{j}}} + y_2 Z_{{{j},2}}}}{{d}}"),
            Equation(
                "Z_{3,3}", r"\frac{1}{d} + \frac{y_1^2 Z_{1,1} + 2 y_1 y_2 Z_{1,2} + y_2^2 Z_{2,2}}{d^2}"
            ),
        ],
    )


@problem("Selected inversion, as a function")
def selected_function(draw: Draw) -> Question:
    def network(buses: int) -> tuple[_Rows, _Record]:
        ends = _ring(draw, buses)
        rows = [
            (p, q, complex(draw.between(0.01, 0.05, 0.01), draw.between(0.1, 0.5, 0.05))) for p, q in ends
        ]
        return rows, _factors(rows, [k for k, *_ in _fill(ends[1:], True, None)])

    rows, first = network(5)
    trials = [(first,), (network(7)[1],)]

    def solve(slip: Mistake | None) -> Any:
        return lambda record: _selected(record, slip)

    def solution() -> list[Any]:
        z = _selected(first)
        found = tuple(
            (k, j, complex(z[k - 1, j - 1])) for k, _, weights in first[::-1] for j in (*weights, k)
        )
        return [
            "Read the record backwards, and mirror each entry. For each neighbour $j$, and then for the bus itself:",
            Equation("Z_{k,j}", r"\sum_i w_{k,i} Z_{i,j}"),
            Equation("Z_{k,k}", r"\frac{1}{d_k} + \sum_i w_{k,i} Z_{k,i}"),
            "On the first trial, the entries come in this order.",
            Table(("$k$", "$j$", "$Z_{k,j}$, pu"), found),
        ]

    return Question(
        "Write `selected(record)`. As in the lesson, `record` lists `(k, pivot, weights)` for each bus in the order that "
        "it went, and `weights` is a dictionary by neighbour. Here buses count from 1. Return a square complex array, "
        "in which bus 1 has the first row. It holds Zbus on the diagonal, and on both sides of it wherever the factors "
        "have a weight. Every other entry stays zero. It will be tried on this network, among others.",
        {
            "selected": Function(
                "the function",
                recompute(solve, FORWARDS, NOT_INVERTED, ONE_NEIGHBOUR, ONE_TRIANGLE, WHOLE_MATRIX),
                trials,
            )
        },
        given={"trials": trials},
        hints=(
            "The last bus to go has no neighbours, so its entry needs nothing but its pivot.",
            "For each bus, find its entries with its neighbours first, and its diagonal entry after them.",
            "Make the array one row and column too large, so that bus `k` is row `k`. Cut them off at the end.",
        ),
        figures=lambda: [_lettered(rows)],
        solution=solution,
    )


@problem("Find the error")
def inversion_error(draw: Draw) -> Question:
    rows = [(p, q, _reactance(draw)) for p, q in ((0, 1), (0, 3), (1, 2), (1, 3), (2, 3))]
    planted = draw.pick(WEIGHT_SIGN, OLD_PIVOT, UPDATE_ADDED, DIAGONAL_ONLY, NOT_INVERTED, ONE_NEIGHBOUR)

    def work(slip: Mistake | None) -> list[Equation]:
        record, lines = _factors(rows, (1, 2, 3), slip), []
        z = _selected(record, slip)
        for k, pivot, weights in record:
            lines.append(Equation(f"d_{k}", result=pivot))
            lines += [Equation(f"w_{{{k},{i}}}", result=w.real) for i, w in weights.items()]
        entries = ((3, 3), (2, 3), (2, 2), (1, 2), (1, 3), (1, 1))
        return lines + [Equation(f"Z_{{{k},{j}}}", result=complex(z[k - 1, j - 1])) for k, j in entries]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: [work(slip)[n].result for n in (11, 8, 6)], planted)
    return Question(
        "The drawing gives impedances, in per unit. A classmate took the buses out in the order 1, 2, 3, and then found "
        "the diagonal of Zbus by selected inversion. One step has a slip, and the steps after it carry it on or repeat it.",
        {"step": which, "diagonal": Vector("the right $[Z_{1,1}, Z_{2,2}, Z_{3,3}]$", answer, "pu")},
        given={"elements": rows, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "A bus's weights add up to 1 if it has no path of its own to the reference, and otherwise to less.",
            "Bus 1 has two neighbours, so each of its entries of Zbus is a sum over both.",
        ),
        figures=lambda: [_lettered(rows), *lines],
        solution=lambda: [f"The slip: {planted.advice}", "The right steps are these.", *work(None)],
    )


@problem("Bring a bus within its rating", points=3)
def within_rating(draw: Draw) -> Question:
    kv, rating = draw.pick((220, 40), (220, 50), (380, 50), (380, 63))
    least, far = kv / (math.sqrt(3) * rating), (2, 3, 4)
    lines = [
        round(least * draw.between(low, high, 0.1), 1)
        for low, high in draw.shuffled([(1, 2), (2.5, 4), (3, 6)])
    ]
    rows = [(1, q, 1j * x) for q, x in zip(far, lines, strict=True)]
    unseen = [(0, k, 1j * least * draw.between(1.2, 3, 0.1)) for k in (1, *far)]
    unseen += [(p, q, 1j * least * draw.between(1.5, 4, 0.5)) for p, q in ((2, 3), (3, 4))]
    z = _selected(_factors([*rows, *unseen], (1, *far))).imag.round(3)
    x11, x1q, xqq = float(z[0, 0]), z[0, 1:], z.diagonal()[1:]

    def solve(slip: Mistake | None) -> tuple[Any, ...]:
        volts, x = kv / (1 if slip is ROOT_3 else math.sqrt(3)), np.array(lines)
        row, across = x11 - x1q, x11 + xqq - 2 * x1q * (slip is not CROSS_TERM)
        opened = volts / (x11 - row**2 / (across + (x if slip is LINE_DOUBLED else -x)))
        if slip is SHARE_SUBTRACTED:
            opened = volts / x11 * (1 - row / x)
        n = int(opened.argmin())
        link = row[n] ** 2 / (x11 - volts / rating) - across[n]
        whole = 1 / (1 / x[n] + 1 / link)
        return opened, whole - (0 if slip is WHOLE_LINE else x[n]), n, link

    def figures() -> list[Any]:
        entries = tuple((q, x, float(a), float(b)) for q, x, a, b in zip(far, lines, x1q, xqq, strict=True))
        return [
            _lettered([(0, 1, 1j * round(unseen[0][2].imag, 2)), *rows]),
            Table(("Bus $q$", "Line, Ω", "$X_{1,q}$, Ω", "$X_{q,q}$, Ω"), entries),
        ]

    def solution() -> list[Any]:
        def values(n: int) -> dict[str, Any]:
            own = {"x": lines[n], "m": float(x1q[n]), "q": float(xqq[n])}
            return own | {"p": x11, "kv": kv, "least": least, "link": float(link)}

        current = r"\frac{@kv/\sqrt{3}}{@p - (@p - @m)^2/(@p + @q - 2 \times @m - @x)}"
        needed = r"\frac{(@p - @m)^2}{@p - @least} - (@p + @q - 2 \times @m)"
        return [
            "To open a line, add a link of minus its reactance, and Kron-reduce the one entry.",
            *(
                Equation(rf"I \text{{ without 1–{q}}}", "", current, float(opened[n]), "kA", values(n))
                for n, q in enumerate(far)
            ),
            f"The line to bus {far[best]} does most. Find the link beside it that just meets the rating.",
            Equation("X_{1,1}", "", r"\frac{@kv}{\sqrt{3} \times @r}", least, "Ω", {"kv": kv, "r": rating}),
            Equation(r"x_\text{link}", "", needed, float(link), "Ω", values(best)),
            "That link and the line, in parallel, must equal the line and the reactor in series.",
            Equation("X", "", r"\frac{1}{1/@x + 1/@link} - @x", float(reactor), "Ω", values(best)),
        ]

    draw.require(x11 < 0.93 * least and not np.isclose(x11 + xqq, lines).any())
    opened, reactor, best, link = solve(None)
    draw.require(opened[best] < 0.92 * min(rating, sorted(opened)[1]))
    answer = recompute(solve, CROSS_TERM, LINE_DOUBLED, SHARE_SUBTRACTED, ROOT_3, WHOLE_LINE)
    return Question(
        "A sweep of a large @kv kV network finds bus 1 beyond its rating of @rating kA. The drawing shows only that bus's "
        "source and its three lines, in ohms. Selected inversion has left the entries of Zbus for every pair of buses "
        "that a line joins. They are reactances: $X_{1,1} = @x11$ Ω, and those in the table. Use them to try two cures, "
        "without factoring Ybus again. The fault is three-phase, at nominal voltage." + FOUR_FIGURES,
        {
            "opened_ka": Vector(
                "the size of the fault current at bus 1 with one line open, for the lines to buses 2, 3 and 4 in turn",
                answer[0],
                "kA",
                labels=("line 1–2", "line 1–3", "line 1–4"),
            ),
            "reactor_ohm": Number(
                "with all three closed, the least series reactor that meets the rating, in the line whose opening did most",
                answer[1],
                "Ω",
                tolerance=0.02,
            ),
        },
        given={
            "kv": kv,
            "rating": rating,
            "lines": lines,
            "x11": x11,
            "x1q": x1q.tolist(),
            "xqq": xqq.tolist(),
        },
        hints=(
            "Opening a line is the same as adding a link of minus its impedance beside it, as in chapter 7.",
            "For $X_{1,1}$ alone, Kron needs just the link's corner and the first entry of its row.",
            "Find the link that would just meet the rating. In parallel with the line, it makes the line with its reactor.",
        ),
        figures=figures,
        solution=solution,
    )
