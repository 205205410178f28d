"""Symmetrical components."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coursekit.basics.components import T_INVERSE, T, a, a2, to_phase, to_sequence
from coursekit.basics.phasors import SEQUENCES, Phasors, polar
from coursekit.practice import Draw, Formula, Function, Number, Phasor, Question, Vector, problem
from coursekit.practice.mistakes import (
    A_SWAPPED,
    COUPLING_IGNORED,
    DEGREES_AS_RADIANS,
    NOT_TRIPLED,
    ORDER,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Polar
from coursekit.studies.three_phase import neutral_current, three_phase_power

INVERSE_SWAPPED = Mistake(
    A_SWAPPED.name,
    "$a$ and $a^2$ have changed places. Test your formulas on $1, a^2, a$, which must be pure positive sequence.",
)
THIRD_DROPPED = Mistake(
    "the 1/3 dropped", r"Each component is a mean of three terms, so it needs the $\frac13$."
)
THIRD_ADDED = Mistake(
    "a 1/3 too many",
    r"The $\frac13$ belongs to the inverse of $T$. A phase is the plain sum of its components.",
)
NEUTRAL_AS_I0 = Mistake(
    "neutral current as I0",
    "$I_0$ flows in each of the three phases, and the neutral carries all of them back.",
)
NO_CONJUGATE = Mistake("current not conjugated", "Power is $V I^*$, so the current's angle is subtracted.")
ONE_PHASE = Mistake(
    "power of one phase", "Each sequence is a set of three phases, and all three carry power."
)
MUTUAL_ONCE = Mistake(
    "Zm counted once", "In the zero sequence, both of the other phases induce a voltage in each phase."
)
ZN_EVERYWHERE = Mistake(
    "Zn in every sequence",
    "The positive and negative sequences send nothing through the neutral, so never meet $Z_n$.",
)
LINE_BASE = Mistake(
    "base between phases", "These voltages are to neutral, so their base is the rated voltage to neutral."
)
Z1_FOR_Z2 = Mistake(
    "Z1 used for Z2",
    "The negative sequence's field turns against the rotor, and meets a far lower impedance.",
)
ADDED_AS_NUMBERS = Mistake(
    "resistance added to reactance",
    "A resistance and a reactance are at right angles, so they add as squares.",
)


def _phasors(sizes: Sequence[float], degrees: Sequence[float], slip: Mistake | None = None) -> Any:
    make = cmath.rect if slip is DEGREES_AS_RADIANS else polar
    return np.array([make(size, angle) for size, angle in zip(sizes, degrees, strict=True)])


def _written(symbol: str, labels: Sequence[str], values: Any, unit: str) -> list[Equation]:
    return [
        Equation(f"{symbol}_{k}", result=Polar(v), unit=unit) for k, v in zip(labels, values, strict=True)
    ]


def _components(phases: Any, slip: Mistake | None) -> Any:
    inverse = T_INVERSE.conj() if slip is INVERSE_SWAPPED else T_INVERSE
    return inverse @ phases * (3 if slip is THIRD_DROPPED else 1)


@problem("From phases to components", points=3)
def resolve_currents(draw: Draw) -> Question:
    sizes = draw.shuffled([draw.between(low, low + 80, 10) for low in (40, 140, 240)])
    degrees = [0, draw.between(-150, -90, 10), draw.between(90, 150, 10)]
    currents = Phasors(_phasors(sizes, degrees), "I", unit="A")

    def solve(slip: Mistake | None) -> tuple[Any, complex]:
        components = _components(_phasors(sizes, degrees, slip), slip)
        return np.roll(components, -1 if slip is ORDER else 0), components[0] * (
            1 if slip is NEUTRAL_AS_I0 else 3
        )

    answer = recompute(solve, INVERSE_SWAPPED, THIRD_DROPPED, NEUTRAL_AS_I0, DEGREES_AS_RADIANS, ORDER)
    draw.require(np.abs(answer.right[0]).min() > 15)
    return Question(
        "A four-wire feeder carries these currents towards its load.",
        {
            "i_012": Vector("the list $[I_0, I_1, I_2]$", answer[0], "A", labels=("I0", "I1", "I2")),
            "i_n": Phasor("the current that returns in the neutral, a phasor", answer[1], "A"),
        },
        given={"amperes": sizes, "degrees": degrees},
        hints=(
            "Multiplying by $a$ adds 120° to an angle. Turn in polar form, and add in rectangular form.",
            "For $I_1$, turn b and c so that a balanced set would line up with a, and take the mean.",
            "The neutral carries the sum of the phases. As a check, your three components must add up to $I_a$.",
        ),
        figures=lambda: [(currents,), *_written("I", "abc", currents, "A")],
        solution=lambda: [to_sequence(currents).steps, neutral_current(currents).steps[-1]],
    )


@problem("Back to phases, and the power", points=3)
def phases_and_power(draw: Draw) -> Question:
    sizes = [draw.between(0.2, 0.8, 0.1), draw.between(6, 8, 0.1), draw.between(0.8, 2, 0.1)]
    degrees = [draw.between(-150, 180, 30), 0, draw.between(-150, 180, 30)]
    ka = [draw.between(0.05, 0.2, 0.05), draw.between(0.3, 0.8, 0.05), draw.between(0.1, 0.3, 0.05)]
    lags = draw.between(50, 80, 10), draw.between(20, 40, 5), draw.between(50, 80, 10)
    v, i = _phasors(sizes, degrees), _phasors(ka, [d - lag for d, lag in zip(degrees, lags, strict=True)])
    voltages, currents = Phasors(v, "V", SEQUENCES, "kV"), Phasors(i, "I", SEQUENCES, "kA")

    def solve(slip: Mistake | None) -> tuple[Any, complex]:
        phases = (T.conj() if slip is A_SWAPPED else T) @ v / (3 if slip is THIRD_ADDED else 1)
        return phases, (1 if slip is ONE_PHASE else 3) * v @ (i if slip is NO_CONJUGATE else i.conj())

    answer = recompute(solve, A_SWAPPED, THIRD_ADDED, NO_CONJUGATE, ONE_PHASE)
    return Question(
        "During a disturbance, a relay records these components of a load's voltages to neutral, and of the currents "
        "into it.",
        {
            "v_abc": Vector("the list $[V_a, V_b, V_c]$", answer[0], "kV", labels=("Va", "Vb", "Vc")),
            "s_mva": Phasor("the complex power $P + jQ$ that the three phases take", answer[1], "MVA"),
        },
        given={"v_012": v, "i_012": i},
        hints=(
            "Each phase is the sum of its members of the three balanced sets.",
            "In phase b the positive sequence lags phase a's by 120°, and the negative sequence leads.",
            "The power needs no phase currents. Each sequence's voltage works with its own current alone.",
        ),
        figures=lambda: [
            (voltages, currents),
            *_written("V", "012", v, "kV"),
            *_written("I", "012", i, "kA"),
        ],
        solution=lambda: [to_phase(voltages).steps, three_phase_power(T @ v, T @ i).steps],
    )


@problem("Coupled coils, in symbols", points=3)
def coupled_coils(draw: Draw) -> Question:
    xs, xm, xn = draw.between(5, 12, 0.5), draw.between(1, 2.4, 0.2), draw.between(1, 4, 0.5)
    va = draw.between(100, 220, 10)

    def zero(slip: Mistake | None) -> Any:
        mutuals = 0 if slip is COUPLING_IGNORED else 1 if slip is MUTUAL_ONCE else 2
        return lambda Z_s, Z_m, Z_n: Z_s + mutuals * Z_m + (1 if slip is NOT_TRIPLED else 3) * Z_n

    def positive(slip: Mistake | None) -> Any:
        return lambda Z_s, Z_m, Z_n: (
            Z_s - Z_m * int(slip is not COUPLING_IGNORED) + Z_n * 3 * (slip is ZN_EVERYWHERE)
        )

    def neutral(slip: Mistake | None) -> Any:
        return (277 - va) / zero(slip)(xs, xm, xn) / (3 if slip is NEUTRAL_AS_I0 else 1)

    slips = NOT_TRIPLED, MUTUAL_ONCE, COUPLING_IGNORED
    answer, given = recompute(neutral, *slips, NEUTRAL_AS_I0), {"xs": xs, "xm": xm, "xn": xn, "va": va}
    return Question(
        "Three coils are joined in wye, and their neutral is grounded through $Z_n$. Each has its own impedance $Z_s$, "
        "and a mutual impedance $Z_m$ to each of the others. Find the sequence impedances from the terminals to ground.\n\n"
        "Then take $Z_s = j@xs$, $Z_m = j@xm$ and $Z_n = j@xn$ Ω. The supply was balanced, at 277 V to ground, but "
        "phase a has sagged to @va V. No angle has changed.",
        {
            "z_0": Formula("$Z_0$, in `Z_s`, `Z_m` and `Z_n`, as needed", recompute(zero, *slips), draw),
            "z_1": Formula("$Z_1$, likewise", recompute(positive, COUPLING_IGNORED, ZN_EVERYWHERE), draw),
            "neutral_a": Number("the size of the neutral current", answer, "A"),
        },
        given=given,
        hints=(
            "Write phase a's voltage to ground: its own drop, two induced voltages, and the drop across $Z_n$.",
            "Put in the currents $1, 1, 1$, and then $1, a^2, a$. Remember that $1 + a + a^2 = 0$.",
            "Only $V_0$ drives a neutral current. A balanced set has none, so it all comes from the sag.",
        ),
        figures=lambda: [(Phasors([va, 277 * a2, 277 * a], "V", unit="V"),)],
        solution=lambda: [
            "$V_a = Z_s I_a + Z_m (I_b + I_c) + Z_n (I_a + I_b + I_c)$. Put in each balanced set in turn.",
            Equation("Z_0", "Z_s + 2 Z_m + 3 Z_n"),
            Equation("Z_1", "Z_s - Z_m"),
            Equation("|V_0|", "", r"\frac{277 - @va}{3}", (277 - va) / 3, "V", given),
            Equation(
                "|I_n|",
                r"\frac{3\,|V_0|}{|Z_0|}",
                r"\frac{277 - @va}{@xs + 2 \times @xm + 3 \times @xn}",
                answer.right,
                "A",
                given,
            ),
        ],
    )


@problem("An unbalanced supply, as a function")
def load_function(draw: Draw) -> Question:
    def impedance(low: float, high: float) -> complex:
        return complex(draw.between(low, high, 0.1), draw.between(low, high, 0.1))

    def supply() -> Any:
        sizes = draw.shuffled([draw.between(low, low + 30, 5) for low in (180, 220, 260)])
        return _phasors(sizes, [0, draw.between(-135, -105, 5), draw.between(105, 135, 5)])

    trials = [
        (supply(), impedance(0.2, 0.6), impedance(3, 6), impedance(0.7, 1.2), zn)
        for zn in (draw.between(0.5, 2, 0.1), 0, impedance(0.2, 1))
    ]

    def solve(slip: Mistake | None) -> Any:
        def load_currents(v_abc: Any, z0: complex, z1: complex, z2: complex, zn: complex) -> Any:
            counts = np.array([3, 3, 3] if slip is ZN_EVERYWHERE else [1 if slip is NOT_TRIPLED else 3, 0, 0])
            currents = _components(v_abc, slip) / (np.array([z0, z1, z2]) + counts * zn)
            return (T.conj() if slip is INVERSE_SWAPPED else T) @ currents

        return load_currents

    def working() -> list[Any]:
        v_abc, z0, z1, z2, zn = trials[0]
        v, z = to_sequence(Phasors(v_abc, "V", unit="V")), np.array([z0 + 3 * zn, z1, z2])
        ohms_law = (
            Equation(f"I_{k}", "", r"\frac{@v}{@z}", Polar(v[k] / z[k]), "A", {"v": Polar(v[k]), "z": z[k]})
            for k in range(3)
        )
        return [
            "On the first trial, the function does this:",
            v.steps,
            "Each sequence is a circuit of its own, and the zero sequence meets $Z_0 + 3 Z_n$.",
            *ohms_law,
            to_phase(Phasors(v / z, "I", SEQUENCES, "A")).steps,
        ]

    slips = INVERSE_SWAPPED, THIRD_DROPPED, NOT_TRIPLED, ZN_EVERYWHERE
    return Question(
        "Write `load_currents(v_abc, z0, z1, z2, zn)`. A machine's windings have the sequence impedances `z0`, `z1` and "
        "`z2`. They are in wye, grounded through `zn`, and the array `v_abc` holds the three voltages to ground. Return "
        "$[I_a, I_b, I_c]$, counted into the machine. All are complex, in volts, ohms and amperes. Build $T$ yourself. "
        "It will be tried on this supply, among others.",
        {"load_currents": Function("the function", recompute(solve, *slips), trials)},
        given={"trials": trials},
        hints=(
            "There are three moves: into components, Ohm's law three times, and back to phases.",
            "`a = np.exp(2j * np.pi / 3)`. Which sequence passes through `zn`, and how many times?",
            "Test it yourself: a balanced supply must give `v_abc / z1`, whatever the other impedances are.",
        ),
        figures=lambda: [(Phasors(trials[0][0], "V", unit="V"),)],
        solution=working,
    )


@problem("Find the error")
def motor_unbalance_error(draw: Draw) -> Question:
    sizes = draw.shuffled([draw.between(low, low + 10, 2) for low in (250, 268, 284)])
    degrees = [0, draw.between(-125, -115), draw.between(115, 125)]
    rated, z2 = draw.between(60, 240, 10), draw.between(0.14, 0.2, 0.01)
    planted = draw.pick(DEGREES_AS_RADIANS, INVERSE_SWAPPED, THIRD_DROPPED, LINE_BASE, Z1_FOR_Z2)
    supply = Phasors(_phasors(sizes, degrees), "V", unit="V")

    def work(slip: Mistake | None) -> list[Equation]:
        va, vb, vc = _phasors(sizes, degrees, slip)
        total = va + (a * vb + a2 * vc if slip is INVERSE_SWAPPED else a2 * vb + a * vc)
        volts = abs(total) / (1 if slip is THIRD_DROPPED else 3)
        v2 = volts / (480 if slip is LINE_BASE else 277)
        i2 = v2 / (1 if slip is Z1_FOR_Z2 else z2)
        return [
            Equation(r"V_b \text{ in rectangular form}", result=vb, unit="V"),
            Equation(r"\text{The sum of the three terms of } V_2", result=total, unit="V"),
            Equation("|V_2|", result=volts, unit="V"),
            Equation("|V_2|", result=v2, unit="pu"),
            Equation("|I_2|", result=i2, unit="pu"),
            Equation("|I_2|", result=i2 * rated, unit="A"),
        ]

    volts = work(None)[2].result
    draw.require(volts > 8)
    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    values = {"v": volts, "z": z2, "i": rated}
    return Question(
        "A 480 V motor (277 V to neutral) is rated @rated A. On its own rating, $|Z_1| = 1$ and $|Z_2| = @z2$ per unit. "
        "From these voltages to neutral, a classmate worked out its negative-sequence current. One of the numbered "
        "steps has a slip, and the steps after it carry it on.",
        {"step": which, "i2_a": Number("the right $|I_2|$", answer, "A")},
        given={
            "volts": sizes,
            "degrees": degrees,
            "rated": rated,
            "z2": z2,
            "noted": [line.result for line in lines],
        },
        hints=(
            "Work it yourself, and compare step by step. Keep five figures, since the three terms nearly cancel.",
            "Should $V_b$ point up or down? And should a nearly balanced supply give a large $V_2$ or a small one?",
            "$V_2$ is the mean of $V_a$, $a^2 V_b$ and $a V_c$. It drives its current through its own impedance.",
        ),
        figures=lambda: [(supply,), *_written("V", "abc", supply, "V"), "The classmate's steps:", *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            to_sequence(supply).steps[2],
            Equation("|I_2|", "", r"\frac{@v/277}{@z} \times @i", answer.right, "A", values),
        ],
    )


@problem("Size a neutral resistor", points=3)
def neutral_resistor(draw: Draw) -> Question:
    v0, v2, limit = draw.between(900, 2400, 50), draw.between(600, 1500, 50), draw.between(100, 400, 25)
    needed = 3 * v0 / limit
    x0, v1 = round(needed * draw.between(0.12, 0.28, 0.01), 1), 8000 - v2

    def solve(slip: Mistake | None) -> float:
        z = needed / (3 if slip is NEUTRAL_AS_I0 else 1)
        resistance = z - x0 if slip is ADDED_AS_NUMBERS else math.sqrt(z**2 - x0**2)
        return resistance / (1 if slip is NOT_TRIPLED else 3)

    answer = recompute(solve, NOT_TRIPLED, NEUTRAL_AS_I0, ADDED_AS_NUMBERS)
    given = {"v0": v0, "v1": v1, "v2": v2, "x0": x0, "limit": limit}
    return Question(
        "A fault elsewhere leaves a bus with $|V_0| = @v0$ V, $|V_1| = @v1$ V and $|V_2| = @v2$ V, to ground. A machine "
        "there is in wye, and its windings have $Z_0 = j@x0$ Ω. Its neutral may carry no more than @limit A. The machine is "
        "too small to change the bus's voltages.",
        {"resistor_ohm": Number("the least resistance to put between the neutral and ground", answer, "Ω")},
        given=given,
        hints=(
            "Only one of the three sequences sends current through the neutral.",
            "Turn the limit into a limit on $I_0$, and that into the least impedance of the zero-sequence circuit.",
            "That impedance is the windings' reactance at right angles to the resistor, counted three times.",
        ),
        figures=lambda: [(Phasors([-v0, v1, -v2], "V", SEQUENCES, "V"),)],
        solution=lambda: [
            "The neutral carries $3 I_0$, and $I_0 = V_0/(3 R_n + jX_0)$.",
            Equation("|3 R_n + jX_0|", "", r"\frac{@v0}{@limit/3}", needed, "Ω", given),
            Equation("R_n", "", r"\frac{\sqrt{@z^2 - @x0^2}}{3}", answer.right, "Ω", {**given, "z": needed}),
        ],
    )
