"""Open conductors."""

from typing import Any

import numpy as np

from coursekit.basics.components import T
from coursekit.basics.phasors import polar
from coursekit.network.equipment import Bus, Line, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Phasor, Question, Vector, problem
from coursekit.practice.chapters.shared import noted, root_3, zbus_of, zbus_table
from coursekit.practice.mistakes import (
    A_SWAPPED,
    CROSS_TERM,
    DIVIDER,
    ORDER,
    ROOT_3,
    SEQUENCE_FOR_PHASE,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Polar
from coursekit.studies.connection import FaultSite
from coursekit.studies.faults import Fault, LineFault, OpenConductor, SeriesFault
from coursekit.studies.solve import solve as solve_fault

ONE_PU_SOURCE = Mistake(
    "1 pu as the gap's source",
    "A gap is not driven by the 1 pu to ground. Its source is whatever pushed the load current round the loop.",
)
GAP_CROSS_TERM = Mistake(
    CROSS_TERM.name,
    "The gap sees less than $Z_{p,p} + Z_{q,q}$. Its two sides share part of their path to the reference.",
)
SHUNT_THEVENIN = Mistake(
    "Zpp for the gap's impedance",
    "$Z_{p,p}$ is seen between $p$ and the reference. A gap sees the network between $p$ and $q$.",
)
EXCHANGED = Mistake(
    "series and parallel exchanged",
    "That is the other connection. A break borrows that of the shunt fault on the phases that it leaves whole.",
)
MATRIX_SIGN = Mistake(
    "sign in the fault matrix formula",
    "The network's drop opposes the source, $V = V_f - ZI$. Taken to the other side, $Y_F Z$ is added.",
)
PRODUCT_REVERSED = Mistake(
    "Z YF for YF Z",
    "Matrices do not commute. $Z$ acts on the current first, and $Y_F$ on the voltage that results.",
)
LEFT_IN_PHASES = Mistake(
    "YF left in phases",
    "The diagonal matrix of admittances is in phases, and $Z$ is in sequences. Transform it first.",
)
WRONG_END = Mistake(
    "distance from the wrong end",
    "The two pieces of the line have changed places. Check where the distance starts.",
)
ONE_END_ONLY = Mistake(
    "far source left out", "Both ends feed the fault, so the two ways back to a source are in parallel."
)
Z1_FOR_Z0 = Mistake(
    "line's Z1 used for Z0",
    "The line has a larger impedance in the zero sequence, and that is cut in two as well.",
)
OTHER_CIRCUIT_LEFT_OUT = Mistake(
    "other circuit left out",
    "The healthy circuit is a way back round the gap, in parallel with the two grids.",
)
WHOLE_TRANSFER = Mistake(
    "both circuits' load used", "$I_L$ is what the broken circuit alone carried before the break."
)
I0_FOR_GROUND = Mistake(
    "I0 for the ground current",
    "A ground relay measures the sum of the three phase currents, which is $3 I_0$.",
)
EASIER_CASE = Mistake(
    "set for the larger current", "That setting sees only one of the two breaks. The smaller current decides."
)

_WAYS_BACK = tuple(
    working
    for west, east in ((rf"@w{n} + @m \times @x{n}", rf"@e{n} + (1 - @m) \times @x{n}") for n in (1, 0))
    for working in (west, east, rf"\frac{{1}}{{1/({west}) + 1/({east})}}")
)
"""The working for a fault along a line: each way back to a source and both together, in each sequence."""


def _one_open(z0: Any, z1: Any, z2: Any, source: Any, slip: Mistake | None) -> list[Any]:
    """The sequence currents, with the networks in parallel."""
    i1, share = source / (z1 + z2 * z0 / (z2 + z0)), (z0 if slip is DIVIDER else z2) / (z2 + z0)
    return [-share * i1, i1, (share - 1) * i1]


def _two_open(z0: Any, z1: Any, z2: Any, source: Any) -> list[Any]:
    """The sequence currents, with the networks in series."""
    return [source / (z0 + z1 + z2)] * 3


def _reactances(draw: Draw, low: float, high: float, times: tuple[float, float]) -> tuple[float, float]:
    """X1, and an X0 that is so many times it."""
    x1 = draw.between(low, high, 0.01)
    return x1, round(x1 * draw.between(*times, 0.1), 2)


def _tie(
    kv: float, grids: list[tuple[float, float]], lines: dict[str, tuple[float, float]], fault: Fault
) -> FaultSite:
    """Lines between two grids, each given by its X1 and X0."""
    parts: list[Any] = []
    for bus, (x1, x0) in zip(("West", "East"), grids, strict=True):
        parts += [
            Bus(bus, kv),
            Utility(f"Grid {bus[0]}", bus, sc_mva=100 / x1, sc_mva_lg=300 / (2 * x1 + x0)),
        ]
    parts += [Line(name, "West", "East", z1_pu=1j * x1, z0_pu=1j * x0) for name, (x1, x0) in lines.items()]
    return FaultSite(Network(parts), (fault,))


@problem("Seen from the gap", points=3)
def seen_from_the_gap(draw: Draw) -> Question:
    west, east = draw.between(0.08, 0.3, 0.01), draw.between(0.08, 0.3, 0.01)
    own, other, reactor = (
        draw.between(0.1, 0.3, 0.01),
        draw.between(0.1, 0.4, 0.01),
        draw.between(0.05, 0.3, 0.05),
    )
    size, degrees = draw.between(0.4, 1.2, 0.05), draw.between(-30, -10, 5)
    rows = (0, 1, west), (0, 3, east), (1, 3, other), (2, 3, own)
    z_bus, load = 1j * zbus_of([(p, q, 1j * x) for p, q, x in rows]).imag, polar(size, degrees)

    def solve(slip: Mistake | None) -> tuple[complex, complex, complex]:
        z1 = z_bus[0, 0] + z_bus[1, 1] - 2 * z_bus[0, 1] * (slip is not GAP_CROSS_TERM)
        z1 = z_bus[0, 0] if slip is SHUNT_THEVENIN else z1
        source = 1 if slip is ONE_PU_SOURCE else z1 * load
        return z1, source, source / (z1 + 1j * reactor)

    def figures() -> list[Any]:
        lines = {"A": (own, own), "B": (other, other)}
        site = _tie(115, [(west, west), (east, east)], lines, OpenConductor("A", "abc"))
        return [site, zbus_table(z_bus, ("p", "q", "East"))]

    answer = recompute(solve, GAP_CROSS_TERM, SHUNT_THEVENIN, ONE_PU_SOURCE)
    z1, source, current = answer.right
    values = {"pp": z_bus[0, 0], "qq": z_bus[1, 1], "pq": z_bus[0, 1], "z": z1, "x": 1j * reactor}
    values |= {"i": Polar(load), "v": Polar(source)}
    return Question(
        r"Line A carries $I_L = @size\angle{@degrees^\circ}$ pu from West to East. Then all three of its phases are "
        "opened at West. The node $p$ is that bus, and $q$ is the line's loose end. The positive-sequence Zbus shown "
        "is in per unit, with the gap open. The sources' own voltages do not change.",
        {
            "z1": Phasor("the positive-sequence impedance seen from the gap", answer[0], "pu"),
            "v_gap": Phasor("the phasor $V_p - V_q$ across the open gap", answer[1], "pu"),
            "i_reactor": Phasor(
                "the phasor current from $p$ to $q$, if a reactor of $j@reactor$ pu bridges the gap in each phase",
                answer[2],
                "pu",
            ),
        },
        given={"z_bus": z_bus, "size": size, "degrees": degrees, "reactor": reactor},
        hints=(
            "A current through the gap leaves the network at $p$ and comes back at $q$, as in a link.",
            "You know one state of the Thevenin circuit: with the gap closed, it passed $I_L$.",
            "The reactor keeps the phases balanced, so it is simply a load on that Thevenin circuit.",
        ),
        figures=figures,
        solution=lambda: [
            Equation("Z_1", "Z_{p,p} + Z_{q,q} - 2 Z_{p,q}", r"@pp + @qq - 2 \times @pq", z1, "pu", values),
            "The open gap has the whole Thevenin voltage across it.",
            Equation("V_f", "Z_1 I_L", r"@z \times @i", Polar(source), "pu", values),
            Equation("I", r"\frac{V_f}{Z_1 + jx}", r"\frac{@v}{@z + @x}", Polar(current), "pu", values),
        ],
    )


@problem("One phase open, and two", points=3)
def one_open_and_two(draw: Draw) -> Question:
    x1, x0 = _reactances(draw, 0.25, 0.7, (1.5, 3.2))
    z1, z0, load = 1j * x1, 1j * x0, draw.between(0.4, 1.5, 0.05)

    def solve(slip: Mistake | None) -> tuple[Any, float, float]:
        source = 1 if slip is ONE_PU_SOURCE else z1 * load
        one, two = _one_open(z0, z1, z1, source, slip), _two_open(z0, z1, z1, source)
        one, two = (two, one) if slip is EXCHANGED else (one, two)
        phases = np.eye(3) if slip is SEQUENCE_FOR_PHASE else T
        return np.roll(one, -1 if slip is ORDER else 0), abs(phases[1] @ one), abs(phases[0] @ two)

    answer = recompute(solve, EXCHANGED, ONE_PU_SOURCE, DIVIDER, SEQUENCE_FOR_PHASE, ORDER)
    i0, i1, i2 = answer.right[0].real
    values = {"z0": z0, "z1": z1, "l": load, "i0": i0, "i1": i1, "i2": i2}
    return Question(
        r"A line carries $I_L = @load\angle 0^\circ$ pu. Seen from a gap in it, $Z_1 = Z_2 = @z1$ and $Z_0 = @z0$ per "
        "unit. First phase a alone is open. Then a is whole, and b and c are open. Count every current the same way "
        "as $I_L$.",
        {
            "i_012": Vector(
                "the phasors $[I_0, I_1, I_2]$ with a open", answer[0], "pu", labels=("I0", "I1", "I2")
            ),
            "ib_pu": Number("the size of $I_b$ with a open", answer[1], "pu"),
            "ia_pu": Number("the size of $I_a$ with b and c open", answer[2], "pu"),
        },
        given={"z0": z0, "z1": z1, "load": load},
        hints=(
            "Write the three conditions at the gap for each case. Which shunt fault has the same ones?",
            "The source is $Z_1 I_L$. From there on, the circuits are those of chapter 12.",
            "Go back to phases with $T$. As a check, an open phase must come out with no current.",
        ),
        figures=lambda: [OpenConductor("Line", "a"), OpenConductor("Line", "bc")],
        solution=lambda: [
            "With a open, the three networks are in parallel.",
            Equation("I_1", "", r"\frac{@z1 \times @l}{@z1 + @z1 \times @z0/(@z1 + @z0)}", i1, "pu", values),
            Equation("I_0", "", r"-@i1 \times \frac{@z1}{@z1 + @z0}", i0, "pu", values),
            Equation("I_2", "", "-@i1 - @i0", i2, "pu", values),
            Equation(
                "I_b", "", r"@i0 + a^2 \times @i1 + a \times @i2", Polar(T[1] @ [i0, i1, i2]), "pu", values
            ),
            "With b and c open, they are in series.",
            Equation(
                "I_a", "", r"\frac{3 \times @z1 \times @l}{@z0 + 2 \times @z1}", answer.right[2], "pu", values
            ),
        ],
    )


@problem("Across the break, in symbols")
def across_the_break(draw: Draw) -> Question:
    def voltage(slip: Mistake | None) -> Any:
        count = 1 if slip is SEQUENCE_FOR_PHASE else 3
        return lambda I_L, Z_0, Z_1, Z_2: (
            count
            * (1 if slip is ONE_PU_SOURCE else Z_1 * I_L)
            * Z_0
            * Z_2
            / (Z_0 * Z_1 + Z_1 * Z_2 + Z_2 * Z_0)
        )

    def ratio(slip: Mistake | None) -> Any:
        return lambda Z_0, Z_2: 1 if slip is EXCHANGED else -(Z_2 if slip is DIVIDER else Z_0) / (Z_0 + Z_2)

    return Question(
        "A line carries $I_L$ until phase a breaks. Seen from the gap, the network has the impedances $Z_0$, $Z_1$ "
        "and $Z_2$. Currents and voltages are counted as drawn, and $I_L$ the same way.",
        {
            "ratio": Formula(
                "the ratio $I_2/I_1$, with its sign, in `Z_0` and `Z_2`",
                recompute(ratio, EXCHANGED, DIVIDER),
                draw,
            ),
            "v_break": Formula(
                "the voltage $V_a$ across the break, in `I_L`, `Z_0`, `Z_1` and `Z_2`",
                recompute(voltage, ONE_PU_SOURCE, SEQUENCE_FOR_PHASE),
                draw,
            ),
        },
        hints=(
            "Draw the connection. $I_1$ comes back through the other two networks.",
            "Phases b and c have no voltage across the gap, so its three sequence voltages are equal.",
            "Find one of them, as $-Z_2 I_2$ or by a voltage divider. The source is not 1 pu.",
        ),
        figures=lambda: [OpenConductor("Line", "a")],
        solution=lambda: [
            "The networks are in parallel, so $I_1$ divides between the other two, and returns against their arrows.",
            Equation("I_2/I_1", r"-\frac{Z_0}{Z_0 + Z_2}"),
            "Each has the voltage across all three impedances in parallel, fed with the current $V_f/Z_1 = I_L$.",
            Equation("V_a", r"3 V_1 = \frac{3 I_L}{1/Z_0 + 1/Z_1 + 1/Z_2}"),
        ],
    )


@problem("Any joint, as a function", points=3)
def joint_function(draw: Draw) -> Question:
    def impedance(low: float, high: float) -> complex:
        return complex(draw.between(0.02, 0.1, 0.01), draw.between(low, high, 0.01))

    bad = draw.between(1, 5, 0.5)
    trials = [
        (
            np.array([impedance(0.8, 1.5), impedance(0.3, 0.5), impedance(0.3, 0.5)]),
            np.array(y_abc, dtype=complex),
            polar(draw.between(0.4, 1.2, 0.05), draw.between(-30, -10, 5)),
        )
        for y_abc in ((bad, 1000, 1000), (1000, 0, 1000), (0, bad, 1 / impedance(0.1, 0.3)))
    ]
    inverse = T.conj() / 3

    def solve(slip: Mistake | None) -> Any:
        def gap_currents(z_012: Any, y_abc: Any, i_load: complex) -> Any:
            t, back = (T.conj(), inverse.conj()) if slip is A_SWAPPED else (T, inverse)
            y, z = np.diag(y_abc) if slip is LEFT_IN_PHASES else back * y_abc @ t, np.diag(z_012)
            product = z @ y if slip is PRODUCT_REVERSED else y @ z
            source = 1 if slip is ONE_PU_SOURCE else z_012[1] * i_load
            i_012 = np.linalg.solve(
                np.eye(3) + (-product if slip is MATRIX_SIGN else product), y[:, 1] * source
            )
            return i_012 if slip is SEQUENCE_FOR_PHASE else t @ i_012

        return gap_currents

    slips = ONE_PU_SOURCE, MATRIX_SIGN, PRODUCT_REVERSED, LEFT_IN_PHASES, A_SWAPPED, SEQUENCE_FOR_PHASE
    answer = recompute(solve, *slips)
    z_012, _, load = trials[0]
    return Question(
        "Write `gap_currents(z_012, y_abc, i_load)`. A line carried the phasor `i_load` in phase a, until the "
        "admittances `y_abc`, $[y_a, y_b, y_c]$, came in series with its phases. A zero is an open phase. Seen from "
        "the gap, the network has the impedances `z_012`, $[Z_0, Z_1, Z_2]$. Both are NumPy arrays, and all is in per "
        "unit. Return the phasors $[I_a, I_b, I_c]$.",
        {"gap_currents": Function("the function", answer, trials)},
        given={"trials": trials},
        hints=(
            "Use the series fault matrix. In phases it is diagonal, and in sequences it is $T^{-1} Y_{abc} T$.",
            "Put $V = V_f - ZI$ into $I = Y_F V$, and solve for $I$. `np.eye(3)` is the formula's 1.",
            "Test it yourself: three huge admittances must give back the balanced load current.",
        ),
        figures=lambda: [SeriesFault("Line", (1, 2, 3))],
        solution=lambda: [
            "On the first trial, the source has only this positive sequence.",
            Equation(
                "V_f",
                "Z_1 I_L",
                r"@z \times @i",
                Polar(z_012[1] * load),
                "pu",
                {"z": z_012[1], "i": Polar(load)},
            ),
            "With $Y_F = T^{-1} Y_{abc} T$, the function returns $T (1 + Y_F Z)^{-1} Y_F V_f$.",
            *(
                Equation(f"I_{phase}", result=Polar(current), unit="pu")
                for phase, current in zip("abc", answer.right(*trials[0]), strict=True)
            ),
        ],
    )


@problem("Find the error")
def along_a_line_error(draw: Draw) -> Question:
    slips = WRONG_END, ONE_END_ONLY, Z1_FOR_Z0, SEQUENCE_FOR_PHASE, ROOT_3
    kv, length, end = draw.pick(115, 138), draw.between(50, 100, 10), draw.pick("West", "East")
    km, planted = length * draw.pick(10, 20, 30, 70, 80, 90) / 100, draw.pick(*slips)
    (w1, w0), (e1, e0) = (
        _reactances(draw, low, high, (0.7, 1.5)) for low, high in ((0.04, 0.1), (0.12, 0.3))
    )
    x1 = round(length * draw.between(40, 50) / kv**2, 2)
    x0, at = round(x1 * draw.between(2.6, 3.4, 0.1), 2), km / length if end == "West" else 1 - km / length

    def work(slip: Mistake | None) -> list[Equation]:
        m, zero = 1 - at if slip is WRONG_END else at, x1 if slip is Z1_FOR_Z0 else x0
        lines = []
        for sequence, west, east, line in ((1, w1, e1, x1), (0, w0, e0, zero)):
            left, right = west + m * line, east + (1 - m) * line
            both = left if slip is ONE_END_ONLY else left * right / (left + right)
            lines += [
                Equation(rf"X_{sequence} \text{{ {way}}}", result=x, unit="pu")
                for way, x in (("by way of West", left), ("by way of East", right), ("at the fault", both))
            ]
        ia = (1 if slip is SEQUENCE_FOR_PHASE else 3) / (2 * lines[2].result + lines[5].result)
        return [
            *lines,
            Equation("|I_a|", result=ia, unit="pu"),
            Equation("|I_a|", result=ia * 100 / (root_3(slip) * kv), unit="kA"),
        ]

    def site() -> FaultSite:
        return _tie(kv, [(w1, w0), (e1, e0)], {"Line": (x1, x0)}, LineFault("Line", at, "ag"))

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, *slips)
    given = {"w1": w1, "w0": w0, "e1": e1, "e0": e0, "x1": x1, "x0": x0}
    return Question(
        "This @kv kV line is @length km long, with $X_1 = @x1$ and $X_0 = @x0$ in all. The grid at West has "
        "$X_1 = @w1$ and $X_0 = @w0$, and that at East has $X_1 = @e1$ and $X_0 = @e0$. All are in per unit on 100 MVA, "
        "and $X_2 = X_1$. A classmate worked a bolted line-to-ground fault @km km from @end, from a flat prefault "
        "state. There is one slip, and the steps after it carry it on.",
        {"step": which, "fault_ka": Number("the right current in the fault", answer, "kA")},
        given={**given, "kv": kv, "length": length, "km": km, "end": end, "noted": noted(lines)},
        hints=(
            "Work it yourself, and compare step by step. What fraction of the line lies towards West?",
            "Make a new bus at the fault, and cut the line there in each sequence.",
            "From the new bus, there are two ways to the reference. After that, it is a fault of chapter 12.",
        ),
        figures=lambda: [site(), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            *(
                Equation(line.symbol, "", working, line.result, "pu", {**given, "m": at})
                for line, working in zip(work(None), _WAYS_BACK, strict=False)
            ),
            *(
                step
                for step in solve_fault(site().network, LineFault("Line", at, "ag")).steps
                if step.kind in ("connection", "currents")
            ),
        ],
    )


@problem("Set a ground relay", points=3)
def set_ground_relay(draw: Draw) -> Question:
    kv, mw, margin = draw.pick(115, 138, 230), draw.between(60, 160, 10), draw.pick(1.25, 1.5, 2)
    (w1, w0), (e1, e0) = (_reactances(draw, 0.05, 0.2, (0.7, 1.5)) for _ in range(2))
    x1, x0 = _reactances(draw, 0.08, 0.25, (2.6, 3.4))

    def work(slip: Mistake | None) -> dict[str, float]:
        loop1, loop0 = (
            line + (grids if slip is OTHER_CIRCUIT_LEFT_OUT else line * grids / (line + grids))
            for line, grids in ((x1, w1 + e1), (x0, w0 + e0))
        )
        load = 1000 * mw / (root_3(slip) * kv) / (1 if slip is WHOLE_TRANSFER else 2)
        scale = (1 if slip is I0_FOR_GROUND else 3) * loop1 * load
        one, two = scale / (loop1 + 2 * loop0), scale / (2 * loop1 + loop0)
        setting = (max if slip is EASIER_CASE else min)(one, two) / margin
        return {"z1": loop1, "z0": loop0, "i": load, "one": one, "two": two, "setting": setting}

    slips = OTHER_CIRCUIT_LEFT_OUT, WHOLE_TRANSFER, I0_FOR_GROUND, EASIER_CASE, ROOT_3
    answer = recompute(lambda slip: work(slip)["setting"], *slips)
    given = {"kv": kv, "mw": mw, "margin": margin, "w1": w1, "w0": w0, "e1": e1, "e0": e0, "x1": x1, "x0": x0}
    values = given | work(None)
    lines = (
        ("X_1", r"@x1 + \frac{@x1 \times (@w1 + @e1)}{@x1 + @w1 + @e1}", "z1", "pu"),
        ("X_0", r"@x0 + \frac{@x0 \times (@w0 + @e0)}{@x0 + @w0 + @e0}", "z0", "pu"),
        ("I_L", r"\frac{1000 \times @mw}{2 \times \sqrt{3} \times @kv}", "i", "A"),
        (r"|3 I_0| \text{, one open}", r"\frac{3 \times @z1 \times @i}{@z1 + 2 \times @z0}", "one", "A"),
        (r"|3 I_0| \text{, two open}", r"\frac{3 \times @z1 \times @i}{2 \times @z1 + @z0}", "two", "A"),
        (r"\text{Setting}", r"\frac{@one}{@margin}", "setting", "A"),
    )
    return Question(
        "Two equal @kv kV circuits, not coupled, each have $X_1 = @x1$ and $X_0 = @x0$. The grid at West has $X_1 = @w1$ "
        "and $X_0 = @w0$, and that at East has $X_1 = @e1$ and $X_0 = @e0$. All are in per unit on 100 MVA, and "
        "$X_2 = X_1$. Together the circuits never carry less than @mw MW, at rated voltage and unity power factor. "
        "The ground relay of circuit A measures $|I_a + I_b + I_c|$. Whether one phase of A opens or two, it must "
        "see at least @margin times its setting.",
        {"setting_a": Number("the highest setting that will do", answer, "A")},
        given=given,
        hints=(
            "Walk round the loop from the gap: along A, and back by every other route. Do it in each sequence.",
            "The lightest load is the hardest to see. How much of it was in A?",
            "Find $3 I_0$ as a multiple of $I_L$ for each connection, and set the relay by the smaller.",
        ),
        figures=lambda: [_tie(kv, [(w1, w0), (e1, e0)], dict.fromkeys("AB", (x1, x0)), OpenConductor("A"))],
        solution=lambda: [
            "The loop is circuit A, and then B in parallel with the two grids. With one phase open the networks are in "
            "parallel, and with two, in series.",
            *(
                Equation(symbol, "", working, values[key], unit, values)
                for symbol, working, key, unit in lines
            ),
        ],
    )
