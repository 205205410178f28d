"""Unbalanced faults."""

import math
from typing import Any

import numpy as np

from coursekit.basics.components import T
from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.network.equipment import Bus, Generator, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Phasor, Question, Vector, problem
from coursekit.practice.mistakes import (
    A_SWAPPED,
    BASE_NOT_CHANGED,
    DIVIDER,
    LEFT_IN_OHMS,
    LEFT_IN_PER_UNIT,
    NOT_TRIPLED,
    ORDER,
    RESISTANCE_AS_REACTANCE,
    ROOT_3,
    SEQUENCE_FOR_PHASE,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite
from coursekit.studies.faults import ShuntFault
from coursekit.studies.solve import solve as solve_fault

ZF_ONCE = Mistake(
    "Zf counted once",
    "The path from phase b to phase c passes through two fault impedances, one in each phase.",
)
NO_SOURCE = Mistake("Vf left out", "That is the answer for $V_f = 1$. Keep $V_f$ as a symbol.")
GRID_LEFT_OUT = Mistake(
    "grid left out", "The grid feeds both faults too. It is in parallel with the generator in two sequences."
)


def _llg(z0: complex, z1: complex, z2: complex, zg: complex, slip: Mistake | None) -> tuple[Any, Any]:
    """The sequence currents and the phase currents."""
    zero = z0 + zg * (1 if slip is NOT_TRIPLED else 3)
    share = (zero if slip is DIVIDER else z2) / (z2 + zero)
    components = np.array([-share, 1, share - 1]) / (z1 + z2 * zero / (z2 + zero))
    if slip is SEQUENCE_FOR_PHASE:
        return components, components
    return np.roll(components, -1 if slip is ORDER else 0), (
        T.conj() if slip is A_SWAPPED else T
    ) @ components


def _equivalent(kv: float, z0: complex, z1: complex, z2: complex, fault: ShuntFault) -> Any:
    """The steps at the fault, for a bus that has these Thevenin impedances."""
    source = Generator("System", "F", mva=100, x_subtransient=z1.imag, x2=z2.imag, x0=z0.imag)
    steps = solve_fault(Network([Bus("F", kv), source]), fault).steps
    return [step for step in steps if step.kind in ("boundary", "sequence-form", "connection", "currents")]


@problem("Line to ground, through a resistance")
def ground_fault(draw: Draw) -> Question:
    kv = draw.pick(23, 34.5, 69)
    z1, z0 = 1j * draw.between(0.1, 0.4, 0.01), 1j * draw.between(0.08, 0.9, 0.01)
    ohms = round(base_ohm(kv, 100) * draw.between(0.08, 0.3, 0.01), 1)
    fault = ShuntFault("F", "ag", zf_ohm=ohms)

    def solve(slip: Mistake | None) -> tuple[complex, complex]:
        zf: complex = ohms / (1 if slip is LEFT_IN_OHMS else base_ohm(kv, 100))
        zf *= 1j if slip is RESISTANCE_AS_REACTANCE else 1
        i1 = 1 / (z0 + 2 * z1 + zf * (1 if slip is NOT_TRIPLED else 3))
        base = base_ka(kv, 100) * (math.sqrt(3) if slip is ROOT_3 else 1)
        return i1, i1 * (1 if slip is SEQUENCE_FOR_PHASE else 3) * base

    answer = recompute(solve, NOT_TRIPLED, LEFT_IN_OHMS, SEQUENCE_FOR_PHASE, ROOT_3, RESISTANCE_AS_REACTANCE)
    return Question(
        "Seen from a @kv kV bus, $Z_1 = Z_2 = @z1$ and $Z_0 = @z0$, in per unit on 100 MVA. Phase a touches ground "
        r"through $Z_f = @ohms\ \Omega$. Before the fault, $V_f = 1\angle 0^\circ$.",
        {
            "i1_pu": Phasor("the positive-sequence current, a phasor", answer[0], "pu"),
            "ia_ka": Phasor("the fault current, a phasor", answer[1], "kA"),
        },
        given={"kv": kv, "z0": z0, "z1": z1, "ohms": ohms},
        hints=(
            r"Put the fault resistance in per unit first: $Z_\text{base} = V^2/S$.",
            "The three networks are in series. What current flows in the real $Z_f$, and what in the circuit?",
            "Phase a carries the sum of the three components.",
        ),
        figures=lambda: [fault],
        solution=lambda: _equivalent(kv, z0, z1, z1, fault),
    )


@problem("Two lines to ground", points=3)
def double_ground_fault(draw: Draw) -> Question:
    z1 = 1j * draw.between(0.1, 0.35, 0.01)
    z2, z0 = complex(0, round(z1.imag + draw.between(0, 0.05, 0.01), 2)), 1j * draw.between(0.05, 0.7, 0.01)
    fault = ShuntFault("F", "bcg")
    answer = recompute(lambda slip: _llg(z0, z1, z2, 0, slip), DIVIDER, A_SWAPPED, SEQUENCE_FOR_PHASE, ORDER)
    return Question(
        "Seen from a bus, $Z_1 = @z1$, $Z_2 = @z2$ and $Z_0 = @z0$ per unit. Phases b and c are bolted together "
        r"and to ground. Before the fault, $V_f = 1\angle 0^\circ$.",
        {
            "i_012": Vector("the list $[I_0, I_1, I_2]$", answer[0], "pu", labels=("I0", "I1", "I2")),
            "i_abc": Vector("the list $[I_a, I_b, I_c]$", answer[1], "pu", labels=("Ia", "Ib", "Ic")),
        },
        given={"z0": z0, "z1": z1, "z2": z2},
        hints=(
            "The three networks are in parallel. The source sees $Z_1$, then $Z_2$ and $Z_0$ side by side.",
            "All three currents are counted out of their networks, so $I_0$ and $I_2$ oppose $I_1$.",
            "$I_b = I_0 + a^2 I_1 + a I_2$. As a check, $I_a$ must come out as zero.",
        ),
        figures=lambda: [fault],
        solution=lambda: _equivalent(115, z0, z1, z2, fault),
    )


@problem("The healthy phase, in symbols")
def healthy_phase(draw: Draw) -> Question:
    def line_to_line(slip: Mistake | None) -> Any:
        paths = 1 if slip is ZF_ONCE else 2
        with_negative = slip is not SEQUENCE_FOR_PHASE
        return lambda V_f, Z_1, Z_2, Z_f: (
            V_f * ((1 + with_negative) * Z_2 + paths * Z_f) / (Z_1 + Z_2 + paths * Z_f)
        )

    def to_ground(slip: Mistake | None) -> Any:
        count = 1 if slip is SEQUENCE_FOR_PHASE else 3
        return lambda V_f, Z_0, Z_1, Z_2: (
            count * (1 if slip is NO_SOURCE else V_f) * Z_0 * Z_2 / (Z_0 * Z_1 + Z_1 * Z_2 + Z_2 * Z_0)
        )

    return Question(
        "Phases b and c are faulted, and phase a's insulation must stand whatever voltage is left on it. "
        "Derive $V_a$ at the fault in the two cases drawn.",
        {
            "va_ll": Formula(
                "$V_a$ for a line-to-line fault with $Z_f$ in each phase, in `V_f`, `Z_1`, `Z_2` and `Z_f`",
                recompute(line_to_line, ZF_ONCE, SEQUENCE_FOR_PHASE),
                draw,
            ),
            "va_llg": Formula(
                "$V_a$ for a bolted double-line-to-ground fault, in `V_f`, `Z_0`, `Z_1` and `Z_2`",
                recompute(to_ground, SEQUENCE_FOR_PHASE, NO_SOURCE),
                draw,
            ),
        },
        hints=(
            "Find the sequence currents from the connection, then each network's terminal voltage.",
            "$V_a = V_0 + V_1 + V_2$. In the second case the three are equal, and a voltage divider gives them.",
            "With $Z_2 = Z_1$, a line-to-line fault should leave $V_a$ just as it was.",
        ),
        figures=lambda: [ShuntFault("F", "bc", zf_ohm=1), ShuntFault("F", "bcg")],
        solution=lambda: [
            "Line to line: $I_1 = -I_2 = V_f/(Z_1 + Z_2 + 2Z_f)$ and $V_0 = 0$, so",
            Equation("V_a", r"(V_f - Z_1 I_1) + Z_2 I_1 = \frac{2 V_f (Z_2 + Z_f)}{Z_1 + Z_2 + 2Z_f}"),
            r"Double line to ground: each network has the voltage across $Z_P = Z_2 \parallel Z_0$, so",
            Equation(
                "V_a", r"3 V_f \frac{Z_P}{Z_1 + Z_P} = \frac{3 V_f Z_0 Z_2}{Z_0 Z_1 + Z_1 Z_2 + Z_2 Z_0}"
            ),
        ],
    )


@problem("The fault, as a function")
def llg_function(draw: Draw) -> Question:
    def impedance() -> complex:
        return complex(draw.between(0.01, 0.05, 0.01), draw.between(0.1, 0.6, 0.01))

    trials = [
        (impedance(), impedance(), impedance(), zg) for zg in (0, draw.between(0.05, 0.5, 0.01), impedance())
    ]

    def solve(slip: Mistake | None) -> Any:
        return lambda z0, z1, z2, zg: _llg(z0, z1, z2, zg, slip)[1]

    return Question(
        "Write `llg_currents(z0, z1, z2, zg)`. Phases b and c are bolted together, and joined to ground through "
        r"`zg`. It returns $[I_a, I_b, I_c]$. Everything is complex and in per unit, and $V_f = 1\angle 0^\circ$.",
        {
            "llg_currents": Function(
                "the function", recompute(solve, NOT_TRIPLED, DIVIDER, A_SWAPPED, SEQUENCE_FOR_PHASE), trials
            )
        },
        given={"trials": trials},
        hints=(
            "Start with the bolted formulas. Which of the three branches does `zg` belong to, and how many times?",
            "`a = np.exp(2j * np.pi / 3)`. Build $T$ from it, and multiply.",
            "Test it yourself: $I_a$ must be zero, and a huge `zg` must give $I_b = -I_c$.",
        ),
        figures=lambda: [ShuntFault("F", "bcg", zg_ohm=1)],
        solution=lambda: [
            "With $Z_B = Z_0 + 3 Z_g$, the source sees $Z_1$ in series with $Z_2$ and $Z_B$ side by side.",
            Equation("I_1", r"\frac{1}{Z_1 + Z_2 Z_B/(Z_2 + Z_B)}"),
            Equation("I_0", r"-I_1 \frac{Z_2}{Z_2 + Z_B}"),
            Equation("I_2", "-I_1 - I_0"),
            "The function returns $T$ times $[I_0, I_1, I_2]$.",
        ],
    )


def _generator(draw: Draw) -> dict[str, float]:
    return {
        "mva": draw.pick(20, 25, 30, 40, 50, 60, 75),
        "kv": draw.pick(11, 13.2, 13.8),
        "x1": draw.between(0.12, 0.24, 0.01),
        "x0": draw.between(0.04, 0.09, 0.005),
    }


def _station(g: dict[str, float], neutral_ohm: complex, *more: Utility) -> Network:
    machine = Generator("G", "1", mva=g["mva"], x_subtransient=g["x1"], x0=g["x0"], neutral_ohm=neutral_ohm)
    return Network([Bus("1", g["kv"]), machine, *more])


@problem("Find the error")
def generator_fault_error(draw: Draw) -> Question:
    g, ohms = _generator(draw), draw.between(0.2, 1.5, 0.1)
    planted = draw.pick(BASE_NOT_CHANGED, LEFT_IN_OHMS, NOT_TRIPLED, SEQUENCE_FOR_PHASE, ROOT_3)

    def work(slip: Mistake | None) -> list[Equation]:
        x1 = g["x1"] * 100 / g["mva"]
        x0 = g["x0"] * (1 if slip is BASE_NOT_CHANGED else 100 / g["mva"])
        xn = ohms / (1 if slip is LEFT_IN_OHMS else base_ohm(g["kv"], 100))
        total = x0 + xn * (1 if slip is NOT_TRIPLED else 3)
        i1 = 1 / (2 * x1 + total)
        ia = i1 * (1 if slip is SEQUENCE_FOR_PHASE else 3)
        base = base_ka(g["kv"], 100) * (math.sqrt(3) if slip is ROOT_3 else 1)
        return [
            Equation("X_1 = X_2", result=x1, unit="pu"),
            Equation(r"X_0 \text{ of the windings}", result=x0, unit="pu"),
            Equation("X_n", result=xn, unit="pu"),
            Equation(r"X_0 \text{ in all}", result=total, unit="pu"),
            Equation("|I_1|", result=i1, unit="pu"),
            Equation("|I_a|", result=ia, unit="pu"),
            Equation(r"I_\text{base}", result=base, unit="kA"),
            Equation("|I_a|", result=ia * base, unit="kA"),
        ]

    lines, which = plant_error(work, planted)
    return Question(
        "A @mva MVA, @kv kV generator has $X'' = X_2 = @x1$ and $X_0 = @x0$ on its own rating, and a @ohms Ω "
        "reactor in its neutral. A classmate worked a bolted line-to-ground fault at its terminals, on 100 MVA. "
        "One step has a slip, and the steps after it carry it on.",
        {
            "step": which,
            "fault_ka": Number(
                "the right fault current", recompute(lambda s: work(s)[-1].result, planted), "kA"
            ),
        },
        given={**g, "ohms": ohms, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "Three things change base: two reactances from the nameplate, and the reactor from ohms.",
            "A factor of 3 belongs in two places, and a factor of √3 in one.",
        ),
        figures=lambda: [FaultSite(_station(g, 1j * ohms), ("1",)), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            solve_fault(_station(g, 1j * ohms), ShuntFault("1", "ag")).steps[1:-3],
        ],
    )


@problem("Size a neutral reactor", points=3)
def neutral_reactor(draw: Draw) -> Question:
    g, sc_mva, percent = _generator(draw), draw.between(150, 600, 25), draw.between(50, 100, 5)
    grid = Utility("Grid", "1", sc_mva=sc_mva, sc_mva_lg=0)
    x1 = 1 / (g["mva"] / 100 / g["x1"] + sc_mva / 100)
    x0, needed = g["x0"] * 100 / g["mva"], x1 * (300 / percent - 2)
    draw.require(needed > 1.4 * x0)

    def solve(slip: Mistake | None) -> float:
        wanted = needed / x1 * g["x1"] * 100 / g["mva"] if slip is GRID_LEFT_OUT else needed
        added = (wanted - (g["x0"] if slip is BASE_NOT_CHANGED else x0)) / (1 if slip is NOT_TRIPLED else 3)
        return added * (1 if slip is LEFT_IN_PER_UNIT else base_ohm(g["kv"], 100))

    answer = recompute(solve, NOT_TRIPLED, BASE_NOT_CHANGED, LEFT_IN_PER_UNIT, GRID_LEFT_OUT)
    values = {
        "x": g["x1"],
        "mva": g["mva"],
        "sc": sc_mva,
        "x1": x1,
        "k": percent / 100,
        "n": needed,
        "x0": g["x0"],
    }
    values["zb"] = base_ohm(g["kv"], 100)
    return Question(
        "A @mva MVA, @kv kV generator has $X'' = X_2 = @x1$ and $X_0 = @x0$ on its own rating. Its bus is also fed "
        "by a grid of @sc MVA short-circuit power, through a delta winding that passes no zero sequence. A bolted "
        "line-to-ground fault on the bus must draw no more than @percent% of the three-phase current.",
        {"reactor_ohm": Number("the least reactance to put in the generator's neutral", answer, "Ω")},
        given={**g, "sc": sc_mva, "percent": percent},
        hints=(
            r"On 100 MVA the grid is a reactance of $100/S_\text{sc}$, in the positive and negative sequences only.",
            "Write the ratio of the two fault currents in terms of $X_0/X_1$, and solve it for $X_0$.",
            "The windings supply part of that $X_0$. The reactor supplies the rest, three times over.",
        ),
        figures=lambda: [FaultSite(_station(g, 1j, grid), ("1",))],
        solution=lambda: [
            "On 100 MVA, the generator and the grid are in parallel in the positive and negative sequences.",
            Equation("X_1", "", r"\frac{100}{@mva/@x + @sc}", x1, "pu", values),
            "The ratio of the two fault currents is $k = 3 X_1/(2 X_1 + X_0)$.",
            Equation("X_0", "X_1 (3/k - 2)", r"@x1 \times (3/@k - 2)", needed, "pu", values),
            "Take away the windings' share, divide by three, and change to ohms.",
            Equation("X_n", "", r"\frac{@n - @x0 \times 100/@mva}{3} \times @zb", answer.right, "Ω", values),
        ],
    )
