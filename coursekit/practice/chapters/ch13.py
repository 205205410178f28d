"""The prefault power flow."""

import math
from typing import Any

import numpy as np

from coursekit.basics.exact import library
from coursekit.basics.phasors import polar
from coursekit.network.equipment import Bus, Generator, Line, Load, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Phasor, Question, Vector, problem
from coursekit.practice.chapters.shared import noted, root_3, zbus_of, zbus_table
from coursekit.practice.mistakes import (
    LEFT_IN_PER_UNIT,
    OFF_DIAGONAL_SIGN,
    ROOT_3,
    ZBUS_FOR_BRANCH,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Polar
from coursekit.studies.connection import FaultSite
from coursekit.studies.power_flow import power_flow

ROOT_NOT_TAKEN = Mistake(
    "V² taken for V", "The equation is a quadratic in $V^2$. Its roots are not yet voltages."
)
BOTH_ENDS_HELD = Mistake(
    "load's voltage taken as held",
    "That limit needs 1 pu at both ends. Nothing holds the load's end up, so the nose comes sooner.",
)
S_NOT_CONJUGATED = Mistake(
    "S not conjugated", "Since $S = V I^*$, the current is $S^*/V^*$. The conjugate changes the sign of $Q$."
)
V_NOT_CONJUGATED = Mistake(
    "V not conjugated", "The current is $S^*/V^*$. Once a voltage has an angle, its conjugate matters too."
)
LOAD_SIGN = Mistake(
    "load's sign",
    "A load has been entered as a source. Power fed into a bus is positive, so a load's is negative.",
)
OLD_VOLTAGES = Mistake(
    "old voltages used",
    "Gauss–Seidel uses each new voltage at once, without waiting for the end of the round.",
)
FLAT_VOLTAGE = Mistake(
    "1 pu for the prefault voltage",
    "The bus is not at 1 pu before the fault. Use its voltage from the power flow.",
)
LOAD_LEFT_OUT = Mistake(
    "load left out of Zkk",
    "The frozen load is a path to the reference, so it is part of the Thevenin impedance.",
)
Q_REVERSED = Mistake(
    "Q's sign",
    "The $Q$ fed in is the imaginary part of $V I^*$. Conjugating the voltage instead reverses it.",
)
SIZE_NOT_RESET = Mistake(
    "voltage not put back",
    "Within its limit, the generator holds the voltage's size. Keep only the new angle.",
)
LIMIT_IGNORED = Mistake("reactive limit ignored", "The generator has been allowed more $Q$ than it can give.")
HELD_AT_LIMIT = Mistake(
    "voltage held at the limit",
    "At its limit, the generator lets the voltage go. Its bus is then a load bus.",
)
ADDED_AS_MAGNITUDES = Mistake(
    "load and fault added as magnitudes",
    "The load current and the fault's change are far from in phase. Add the phasors, and then take the size.",
)
P_IGNORED = Mistake(
    "drop due to P ignored",
    "The real power makes a drop too. It is at right angles to the voltage, but not small.",
)
LOAD_Q_LEFT_OUT = Mistake(
    "load's Q left out",
    "That is the net $Q$ that the bus must feed in. The load's own Mvar must be made as well.",
)
RATED_AS_GIVEN = Mistake(
    "bank's output taken as its rating",
    "That is what the bank must give at this voltage. It is a fixed impedance, and is rated at 1 pu.",
)

_SIDES = (1, 2), (1, 3), (2, 3)


def _radial(kv: float, x: float, mw: float, mvar: float = 0) -> Network:
    ends = Utility("Grid", "1", sc_mva=5000), Load("Load", "2", mw=mw, mvar=mvar)
    return Network([Bus("1", kv), Bus("2", kv), Line("Line", "1", "2", z1_pu=1j * x), *ends])


def _ring_ybus(impedances: list[complex]) -> Any:
    y12, y13, y23 = (1 / z for z in impedances)
    return np.array([[y12 + y13, -y12, -y13], [-y12, y12 + y23, -y23], [-y13, -y23, y13 + y23]])


def _ring(impedances: list[complex], slack: float, *more: Load | Generator) -> Network:
    lines = (Line(f"L{p}{q}", str(p), str(q), z1_pu=z) for (p, q), z in zip(_SIDES, impedances, strict=True))
    grid = Utility("Grid", "1", sc_mva=5000, v_pu=slack)
    return Network([*(Bus(name, 115) for name in "123"), grid, *lines, *more])


def _solved(y: Any, v: Any, k: int, s: complex, slip: Mistake | None) -> Any:
    """Bus k's equation, solved for its own voltage."""
    current = (s if slip is S_NOT_CONJUGATED else np.conj(s)) / (v if slip is V_NOT_CONJUGATED else v.conj())[
        k
    ]
    others = y[k] @ v - y[k, k] * v[k]
    return (current + (others if slip is OFF_DIAGONAL_SIGN else -others)) / y[k, k]


@problem("Two answers, or none")
def two_answers(draw: Draw) -> Question:
    kv, ohms = draw.pick(69, 115, 138), draw.between(30, 90, 2)
    x = ohms * 100 / kv**2
    mw = 5 * round(20 * draw.between(0.26, 0.44, 0.01) / x)
    spread = math.sqrt(1 - (2 * x * mw / 100) ** 2)

    def solve(slip: Mistake | None) -> tuple[Any, float]:
        volts, power = (1, 1) if slip is LEFT_IN_PER_UNIT else (kv, 100)
        squares = np.array([1 + spread, 1 - spread]) / 2
        most = 1 / x if slip is BOTH_ENDS_HELD else 1 / (2 * x)
        return volts * (squares if slip is ROOT_NOT_TAKEN else np.sqrt(squares)), power * most

    answer = recompute(solve, ROOT_NOT_TAKEN, BOTH_ENDS_HELD, LEFT_IN_PER_UNIT)
    given = {"kv": kv, "ohms": ohms, "mw": mw}
    values = {**given, "x": x, "p": mw / 100}
    root = r"@kv \times \sqrt{(1 %s \sqrt{1 - (2 \times @x \times @p)^2})/2}"
    return Question(
        "Bus 1 is held at @kv kV. A long line of reactance @ohms Ω feeds a load of @mw MW at unity power factor. "
        "Ignore the line's resistance and charging.",
        {
            "voltages_kv": Vector(
                "the two sizes that the load's voltage can have, between phases, as a list with the higher first",
                answer[0],
                "kV",
                labels=("the higher", "the lower"),
            ),
            "most_mw": Number("the largest such load for which there is any solution", answer[1], "MW"),
        },
        given=given,
        hints=(
            "Work in per unit. The drop in the line is at right angles to the load's voltage.",
            "Multiply $V^2 + (xP/V)^2 = 1$ by $V^2$, and it is a quadratic in $V^2$.",
            "At the nose, the two roots meet.",
        ),
        figures=lambda: [_radial(kv, x, mw)],
        solution=lambda: [
            Equation("x", "", r"\frac{@ohms}{@kv^2/100}", x, "pu", values),
            "The two roots of $V^4 - V^2 + (xP)^2 = 0$ give",
            Equation(r"V_\text{normal}", "", root % "+", answer.right[0][0], "kV", values),
            Equation(r"V_\text{collapsed}", "", root % "-", answer.right[0][1], "kV", values),
            "They meet when $2xP = 1$.",
            Equation(r"P_\text{most}", "", r"\frac{100}{2 \times @x}", answer.right[1], "MW", values),
        ],
    )


@problem("Gauss–Seidel by hand", points=3)
def gauss_seidel_by_hand(draw: Draw) -> Question:
    x12, x13, x23 = (draw.pick(0.1, 0.125, 0.2, 0.25) for _ in _SIDES)
    slack = draw.between(1.01, 1.05, 0.01)
    p2, q2, p3, q3 = (draw.between(*span, 5) for span in ((60, 120), (15, 40), (40, 90), (10, 30)))
    impedances = [1j * x12, 1j * x13, 1j * x23]
    y, loads = _ring_ybus(impedances), np.array([0, complex(p2, q2), complex(p3, q3)]) / 100

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        v, rounds = np.array([slack, 1, 1], dtype=complex), []
        for _ in range(2):
            used = v.copy() if slip is OLD_VOLTAGES else v
            for k in (1, 2):
                v[k] = _solved(y, used, k, loads[k] if slip is LOAD_SIGN else -loads[k], slip)
            rounds.append(v[1:].copy())
        return rounds[0], rounds[1][0]

    def network() -> Network:
        return _ring(
            impedances, slack, Load("Load 2", "2", mw=p2, mvar=q2), Load("Load 3", "3", mw=p3, mvar=q3)
        )

    def key() -> list[Any]:
        flow = power_flow(network(), method="gauss-seidel")
        return [flow.steps[0], flow.iteration(1), flow.iteration(2)]

    answer = recompute(solve, S_NOT_CONJUGATED, V_NOT_CONJUGATED, LOAD_SIGN, OLD_VOLTAGES, OFF_DIAGONAL_SIGN)
    return Question(
        r"Bus 1 is the slack, at $@slack\angle 0^\circ$ pu. On 100 MVA, the lines L12, L13 and L23 have reactances of "
        "@x12, @x13 and @x23 pu. Bus 2 draws @p2 MW and @q2 Mvar, and bus 3 draws @p3 MW and @q3 Mvar. Start both at "
        r"$1\angle 0^\circ$, and take bus 2 before bus 3, with no acceleration. The changes are small, so carry four "
        "decimals.",
        {
            "first_round": Vector(
                "the phasors $[V_2, V_3]$ after one iteration",
                answer[0],
                "pu",
                labels=("V2", "V3"),
                tolerance=0.001,
            ),
            "v2_again": Phasor("the phasor $V_2$ after the second", answer[1], "pu", tolerance=0.001),
        },
        given={"slack": slack, "x12": x12, "x13": x13, "x23": x23, "p2": p2, "q2": q2, "p3": p3, "q3": q3},
        hints=(
            "Write Ybus from the lines alone, and the power fed into each bus in per unit.",
            "For each bus, find the current $S^*/V^*$, take away its neighbours' $Y_{k,i} V_i$, and divide by $Y_{k,k}$.",
            "Bus 3 already sees the new $V_2$. In the second round, $V_2^*$ is no longer the same as $V_2$.",
        ),
        figures=lambda: [network()],
        solution=key,
    )


@problem("A fault on a loaded bus, in symbols")
def loaded_bus(draw: Draw) -> Question:
    def load(slip: Mistake | None, V: Any, P: Any, Q: Any) -> Any:
        j = getattr(library(V), "I", 1j)
        return (
            (-1 if slip is LOAD_SIGN else 1) * V**2 / (P + j * Q if slip is S_NOT_CONJUGATED else P - j * Q)
        )

    def fault(slip: Mistake | None, V: Any, P: Any, Q: Any, x: Any) -> Any:
        admittance = -getattr(library(V), "I", 1j) / x + int(slip is not LOAD_LEFT_OUT) / load(slip, V, P, Q)
        return admittance * (1 if slip is FLAT_VOLTAGE else V)

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        return lambda V, P, Q: load(slip, V, P, Q), lambda V, P, Q, x: fault(slip, V, P, Q, x)

    answer = recompute(solve, S_NOT_CONJUGATED, LOAD_SIGN, LOAD_LEFT_OUT, FLAT_VOLTAGE)
    return Question(
        r"A power flow finds bus 2 at $V\angle 0^\circ$, with its load drawing $P + jQ$. The grid and the line together "
        "have the reactance $x$. A bolted three-phase fault then strikes bus 2. All is in per unit, and SymPy's $j$ "
        "is `sp.I`.",
        {
            "z_load": Formula("the impedance that stands for the load, in `V`, `P` and `Q`", answer[0], draw),
            "i_fault": Formula("the phasor current in the fault, in `V`, `P`, `Q` and `x`", answer[1], draw),
        },
        hints=(
            "Find the load's current from its power and its voltage. Then use Ohm's law.",
            "Seen from bus 2, with the source shorted, there are two paths to the reference.",
            "The fault current is the real prefault voltage over that Thevenin impedance.",
        ),
        figures=lambda: [FaultSite(_radial(115, 0.2, 50, 20), ("2",))],
        solution=lambda: [
            Equation(r"z_\text{load}", r"\frac{|V|^2}{S^*} = \frac{V^2}{P - jQ}"),
            "The load is in parallel with $jx$, so their admittances add.",
            Equation("I_f", r"\frac{V}{Z_{2,2}} = \frac{V}{jx} + \frac{P - jQ}{V}"),
        ],
    )


@problem("A generator's bus, as a function", points=3)
def generator_bus_function(draw: Draw) -> Question:
    impedances = [complex(draw.between(0.02, 0.06, 0.01), draw.between(0.15, 0.3, 0.01)) for _ in _SIDES]
    y, trials = _ring_ybus(impedances), []
    for k, q_max in ((1, 2), (1, draw.between(0.05, 0.2, 0.05)), (2, 2), (2, draw.between(0.05, 0.2, 0.05))):
        v = np.array([1, *(polar(draw.between(0.94, 0.97, 0.01), draw.between(-8, -2)) for _ in range(2))])
        v_set = draw.between(1.02, 1.05, 0.01)
        v[k] *= v_set / abs(v[k])
        trials.append((y, v, k, draw.between(0.4, 0.9, 0.05), v_set, q_max))

    def needed(Y: Any, V: Any, k: int) -> float:
        return float((V[k] * np.conj(Y[k] @ V)).imag)

    def solve(slip: Mistake | None) -> Any:
        def update(Y: Any, V: Any, k: int, p: float, v_set: float, q_max: float) -> Any:
            q = needed(Y, V, k) * (-1 if slip is Q_REVERSED else 1)
            limited = q > q_max and slip is not LIMIT_IGNORED
            new = _solved(Y, V, k, complex(p, q_max if limited else q), slip)
            free = slip is SIZE_NOT_RESET or (limited and slip is not HELD_AT_LIMIT)
            return new if free else new * v_set / abs(new)

        return update

    def key() -> list[Any]:
        work: list[Any] = []
        for number, (_, v, k, p, v_set, q_max) in enumerate(trials[:2]):
            q = needed(y, v, k)
            s = complex(p, min(q, q_max))
            values = {"s": s.conjugate(), "v": Polar(v[k].conjugate()), "y": y[k, k]}
            values["sum"] = y[k] @ v - y[k, k] * v[k]
            work += [
                f"On trial {number}, the generator needs $Q = {q:.4f}$, and its limit is {q_max:g}.",
                Equation(
                    "V_2", "", r"\frac{(@s)/(@v) - @sum}{@y}", Polar(_solved(y, v, k, s, None)), "pu", values
                ),
                "That is returned as it is."
                if q > q_max
                else f"That angle is returned, with the size {v_set:g}.",
            ]
        return work

    slips = S_NOT_CONJUGATED, V_NOT_CONJUGATED, Q_REVERSED, SIZE_NOT_RESET, LIMIT_IGNORED, HELD_AT_LIMIT
    plant = Generator("G", "2", mva=100, x_subtransient=0.2)
    return Question(
        "Write `update(Y, V, k, p, v_set, q_max)`: one Gauss–Seidel step at a voltage-controlled bus, with no "
        "acceleration. `Y` is Ybus, `V` is the array of present voltages, and `k` is the bus's row, counting from 0. "
        "The bus has no load. Its generator feeds in `p`, and holds the size `v_set` if it can do so with no more "
        "reactive power than `q_max`. Return the bus's new complex voltage. All is in per unit. It will be tried on "
        "this ring, with the generator at bus 2 and then at bus 3.",
        {"update": Function("the function", recompute(solve, *slips), trials)},
        given={"trials": trials},
        hints=(
            "Row `k` of `Y`, times `V`, is the current now fed into the bus. What $Q$ goes with it?",
            "Cut $Q$ down to the limit if need be, and then use the same formula as for a load bus.",
            "Put the voltage back to its set size only if the generator is within its limit.",
        ),
        figures=lambda: [_ring(impedances, 1, plant, Load("Load", "3", mw=80, mvar=30))],
        solution=key,
    )


@problem("Find the error")
def loaded_line_error(draw: Draw) -> Question:
    slips = S_NOT_CONJUGATED, FLAT_VOLTAGE, ZBUS_FOR_BRANCH, ADDED_AS_MAGNITUDES, ROOT_3
    kv, v = draw.pick(69, 115, 138), draw.between(0.93, 0.96, 0.01)
    mw, mvar = draw.between(50, 90, 5), draw.between(15, 30, 5)
    grid, x, planted = draw.between(0.04, 0.1, 0.01), draw.between(0.15, 0.3, 0.01), draw.pick(*slips)
    s = complex(mw, mvar) / 100
    z_bus = zbus_of([(0, 1, 1j * grid), (1, 2, 1j * x), (0, 2, v**2 / s.conjugate())])

    def work(slip: Mistake | None) -> list[Equation]:
        before = (s if slip is S_NOT_CONJUGATED else s.conjugate()) / v
        fault = (1 if slip is FLAT_VOLTAGE else v) / z_bus[1, 1]
        across = (z_bus[1, 1] - z_bus[0, 1]) * fault
        change = across / (z_bus[0, 1] if slip is ZBUS_FOR_BRANCH else 1j * x)
        total = abs(before) + abs(change) if slip is ADDED_AS_MAGNITUDES else abs(before + change)
        return [
            Equation(r"I_\text{before}", result=Polar(before), unit="pu"),
            Equation("I_f", result=Polar(fault), unit="pu"),
            Equation(r"\Delta V_1 - \Delta V_2", result=across.real, unit="pu"),
            Equation(r"\Delta I", result=Polar(change), unit="pu"),
            Equation(r"|I_\text{during}|", result=total, unit="pu"),
            Equation(r"|I_\text{during}|", result=total * 100 / (root_3(slip) * kv), unit="kA"),
        ]

    def key() -> list[Any]:
        right = work(None)
        values = {"s": s.conjugate(), "v": v, "own": z_bus[1, 1], "far": z_bus[0, 1], "z": 1j * x, "kv": kv}
        values |= dict(zip(("b", "f", "d", "c", "t"), (line.result for line in right), strict=False))
        values["sum"] = values["b"].value + values["c"].value
        workings = r"\frac{@s}{@v}", r"\frac{@v}{@own}", r"(@own - @far) \times @f", r"\frac{@d}{@z}"
        return [
            f"The slip: {planted.advice}",
            *(
                Equation(line.symbol, "", working, line.result, "pu", values)
                for line, working in zip(right, workings, strict=False)
            ),
            Equation(r"I_\text{during}", "", "@b + @c", Polar(values["sum"]), "pu", values),
            Equation(
                right[-1].symbol,
                "",
                r"\frac{@t \times 100}{\sqrt{3} \times @kv}",
                right[-1].result,
                "kA",
                values,
            ),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, *slips)
    return Question(
        r"This @kv kV line has a reactance of @x pu on 100 MVA. A power flow finds bus 2 at $@v\angle 0^\circ$ pu, "
        "drawing @mw MW and @mvar Mvar. The Zbus shown includes that load. A classmate used superposition to find the "
        r"line's current, from bus 1 to bus 2, during a bolted three-phase fault at bus 2. A $\Delta$ marks a change "
        "that the fault makes. One step has a slip, and the steps after it carry it on.",
        {"step": which, "line_ka": Number("the right size of the line's current", answer, "kA")},
        given={"kv": kv, "v": v, "mw": mw, "mvar": mvar, "x": x, "z_bus": z_bus, "noted": noted(lines)},
        hints=(
            "Work it yourself, and compare step by step. Should this load's current lead or lag?",
            r"The fault changes each voltage by $\Delta V_i = -Z_{i,2} I_f$, and those changes drive $\Delta I$.",
            "The line carries what it did before, plus the change. Both have angles.",
        ),
        figures=lambda: [FaultSite(_radial(kv, x, mw, mvar), ("2",)), zbus_table(z_bus, "12"), *lines],
        solution=key,
    )


@problem("Size a capacitor bank", points=3)
def capacitor_bank(draw: Draw) -> Question:
    kv, x = draw.pick(69, 115, 138), draw.between(0.25, 0.5, 0.01)
    mw, mvar = draw.between(40, 80, 5), draw.between(15, 40)
    e, v = draw.between(1, 1.03, 0.01), draw.between(0.95, 0.98, 0.01)

    def fed(p: float) -> float:
        return (v**2 - math.sqrt((e * v) ** 2 - (x * p) ** 2)) / x

    def solve(slip: Mistake | None) -> float:
        load = mvar / 100 * (-1 if slip is LOAD_SIGN else slip is not LOAD_Q_LEFT_OUT)
        bank = fed(0 if slip is P_IGNORED else mw / 100) + load
        return bank / (1 if slip is RATED_AS_GIVEN else v**2) * (1 if slip is LEFT_IN_PER_UNIT else 100)

    answer = recompute(solve, P_IGNORED, LOAD_Q_LEFT_OUT, LOAD_SIGN, RATED_AS_GIVEN, LEFT_IN_PER_UNIT)
    draw.require(answer.right > 8 and mvar < 0.65 * mw)
    given = {"kv": kv, "x": x, "mw": mw, "mvar": mvar, "e": e, "v": v}
    values = {**given, "p": mw / 100, "q": fed(mw / 100)}
    return Question(
        "Bus 1 is held at @e pu. A @kv kV line, of reactance @x pu on 100 MVA, feeds a load that draws @mw MW and "
        "@mvar Mvar at any voltage. A capacitor bank at bus 2 is to bring that bus up to @v pu. The bank is a fixed "
        "impedance, and its rating is the Mvar that it gives at 1 pu.",
        {"bank_mvar": Number("the least rating for the bank", answer, "Mvar")},
        given=given,
        hints=(
            "Treat bus 2 as voltage-controlled: $P$ and $|V|$ are known, and the net $Q$ fed in is not.",
            "With $V_2$ at angle zero, write the line's current from the powers. Then $|V_2 + jxI|$ must be bus 1's size.",
            "The bank gives that net $Q$ and the load's as well. Its output goes as the square of the voltage.",
        ),
        figures=lambda: [_radial(kv, x, mw, mvar)],
        solution=lambda: [
            "If bus 2 draws $P$ and feeds in a net $Q$, then $E^2 = (V - xQ/V)^2 + (xP/V)^2$.",
            Equation(
                "Q",
                r"\frac{V^2 - \sqrt{(EV)^2 - (xP)^2}}{x}",
                r"\frac{@v^2 - \sqrt{(@e \times @v)^2 - (@x \times @p)^2}}{@x}",
                values["q"],
                "pu",
                values,
            ),
            "The bank supplies the load's Mvar too, and does so at less than its rated voltage.",
            Equation(
                r"Q_\text{rated}", "", r"\frac{100 \times @q + @mvar}{@v^2}", answer.right, "Mvar", values
            ),
        ],
    )
