"""Power systems and faults."""

import math
from typing import Any

from coursekit.basics.exact import library
from coursekit.network.equipment import Bus, Generator, Line, Load, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.mistakes import (
    GRID_LEFT_OUT,
    MOTORS_LEFT_OUT,
    PERCENT,
    ROOT_3,
    WRONG_SIDE,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite

SMALLEST_UNIT = Mistake(
    "smallest unit as the margin", "A normal system survives any one loss, so plan for the worst of them."
)
RESERVE_FORGOTTEN = Mistake(
    "reserve forgotten", "That is all the generation that was lost. The reserve makes up part of it."
)
DROP_FOR_VOLTAGE = Mistake(
    "drop given for voltage", "That is the share of the voltage lost in the grid. The bus has what is left."
)
NOT_SQUARED = Mistake("current not squared", "Heat goes as the square of the current in each square metre.")
LEFT_IN_KA = Mistake("kA for amperes", "The formula for heat is in SI units, so it needs amperes, not kA.")

_RESISTIVITY, _HEAT_CAPACITY = 2.2e-8, 3.45e6


def _root(slip: Mistake | None) -> float:
    return 1 if slip is ROOT_3 else math.sqrt(3)


def _supply(draw: Draw) -> dict[str, float]:
    return {
        "hv": draw.pick(11, 13.2, 13.8, 23),
        "kv": draw.pick(0.4, 0.44, 0.48, 0.6),
        "sc": draw.between(100, 400, 10),
        "mva": draw.pick(0.75, 1, 1.25, 1.5, 2, 2.5),
    }


def _factory(g: dict[str, float], percent: float, *more: Motor) -> FaultSite:
    buses = Bus("Street", g["hv"]), Bus("Factory", g["kv"])
    transformer = Transformer("T", "Street", "Factory", mva=g["mva"], x_percent=percent)
    grid = Utility("Grid", "Street", sc_mva=g["sc"])
    return FaultSite(Network([*buses, grid, transformer, *more]), ("Factory",))


def _motors(mva: float) -> Motor:
    return Motor("Motors", "Factory", mva=mva, x_subtransient=0.25)


def _ohms_and_current(g: dict[str, float]) -> list[Equation]:
    grid, own = g["kv"] ** 2 / g["sc"], g["percent"] / 100 * g["kv"] ** 2 / g["mva"]
    ka, values = g["kv"] / math.sqrt(3) / (grid + own), {**g, "xg": grid, "xt": own}
    return [
        Equation(r"X_\text{grid}", r"\frac{V^2}{S_\text{sc}}", r"\frac{@kv^2}{@sc}", grid, "Ω", values),
        Equation("X_T", "", r"\frac{@percent}{100} \times \frac{@kv^2}{@mva}", own, "Ω", values),
        Equation("I", "", r"\frac{@kv}{\sqrt{3} \times (@xg + @xt)}", ka, "kA", values),
    ]


@problem("Spinning reserve")
def spinning_reserve(draw: Draw) -> Question:
    units = draw.shuffled([draw.between(low, low + 70, 10) for low in (80, 160, 240, 320)])
    total, largest = sum(units), max(units)
    demand = total - largest + draw.between(20, 200, 10)

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        reserve = total - demand
        shed = largest - reserve * (slip is not RESERVE_FORGOTTEN)
        return reserve, total - (min(units) if slip is SMALLEST_UNIT else largest), shed

    def system() -> Network:
        running = (Generator(f"G{n}", "System", mva=mw, x_subtransient=0.2) for n, mw in enumerate(units, 1))
        return Network([Bus("System", 230), *running, Load("Demand", "System", mw=demand)])

    answer = recompute(solve, SMALLEST_UNIT, RESERVE_FORGOTTEN)
    values = {"s": total, "d": demand, "g": largest, "r": total - demand}
    return Question(
        "Four units, rated @units MW, are running, and the demand is @demand MW. The system is normal if it could "
        "lose any one unit and still serve the load with none above its rating. Ignore losses.",
        {
            "reserve_mw": Number("the spinning reserve", answer[0], "MW"),
            "normal_mw": Number("the highest demand at which the system would be normal", answer[1], "MW"),
            "shed_mw": Number(
                "the least load to shed, if the largest unit trips now, to leave none above its rating",
                answer[2],
                "MW",
            ),
        },
        given={"units": tuple(units), "demand": demand},
        hints=(
            "Start from the total rating of the units that are running.",
            "Which single loss would hurt most? The reserve must cover that one.",
            "After the trip, compare the demand with the rating of the three units that are left.",
        ),
        figures=lambda: [system()],
        solution=lambda: [
            Equation(r"\text{Reserve}", "", "@s - @d", answer.right[0], "MW", values),
            "That is less than the largest unit, so the system is in the alert state.",
            Equation(r"\text{Highest normal demand}", "", "@s - @g", answer.right[1], "MW", values),
            Equation(r"\text{Load to shed}", "", "@g - @r", answer.right[2], "MW", values),
        ],
    )


@problem("A fault behind a transformer", points=3)
def behind_transformer(draw: Draw) -> Question:
    g = _supply(draw) | {"percent": draw.between(4, 7, 0.25)}

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        rated = g["mva"] / (_root(slip) * g["hv" if slip is WRONG_SIDE else "kv"])
        own = g["percent"] / (1 if slip is PERCENT else 100)
        return rated, rated / own, rated / (own + g["mva"] / g["sc"] * (slip is not GRID_LEFT_OUT))

    answer = recompute(solve, ROOT_3, WRONG_SIDE, PERCENT, GRID_LEFT_OUT)
    rated, stiff, _ = answer.right
    return Question(
        "A @mva MVA, @hv/@kv kV transformer has an impedance of @percent%. The grid's short-circuit power is @sc MVA. "
        "Both are pure reactances. A bolted three-phase fault strikes the factory's bus. Give every current "
        "on the @kv kV side.",
        {
            "rated_ka": Number("the transformer's rated current", answer[0], "kA"),
            "stiff_ka": Number("the fault current if the grid were perfectly stiff", answer[1], "kA"),
            "fault_ka": Number("the fault current with the real grid", answer[2], "kA"),
        },
        given=g,
        hints=(
            r"$S = \sqrt3\,VI$, with $V$ between phases.",
            "If @percent% of the voltage drives the rated current into a short circuit, what does all of it drive?",
            "Find both reactances in ohms at @kv kV, add them, and use Ohm's law on one phase.",
        ),
        figures=lambda: [_factory(g, g["percent"])],
        solution=lambda: [
            Equation(r"I_\text{rated}", "", r"\frac{@mva}{\sqrt{3} \times @kv}", rated, "kA", g),
            Equation(r"I_\text{stiff}", "", r"\frac{@i}{@percent/100}", stiff, "kA", {**g, "i": rated}),
            "With the real grid, the two reactances are in series.",
            *_ohms_and_current(g),
        ],
    )


@problem("Down a feeder, in symbols", points=3)
def down_a_feeder(draw: Draw) -> Question:
    kv, sc, x = draw.pick(11, 13.8, 23, 34.5), draw.between(150, 600, 25), draw.between(0.5, 4, 0.1)

    def current(slip: Mistake | None) -> Any:
        return lambda V, S_sc, X: (
            V
            / (1 if slip is ROOT_3 else library(V).sqrt(3))
            / (X if slip is GRID_LEFT_OUT else X + V**2 / S_sc)
        )

    def voltage(slip: Mistake | None) -> Any:
        return lambda V, S_sc, X: (V**2 / S_sc if slip is DROP_FOR_VOLTAGE else X) / (X + V**2 / S_sc)

    def feeder() -> Network:
        grid, line = Utility("Grid", "Station", sc_mva=sc), Line("Feeder", "Station", "End", z1_ohm=1j * x)
        return Network([Bus("Station", kv), Bus("End", kv), grid, line])

    left, values = (
        recompute(lambda slip: voltage(slip)(kv, sc, x), DROP_FOR_VOLTAGE),
        {"v": kv, "s": sc, "x": x},
    )
    return Question(
        r"A station has the voltage $V$ between phases, and a short-circuit power $S_\text{sc}$. A feeder of reactance "
        "$X$ in each phase has a bolted three-phase fault at its end. Ignore all resistance.",
        {
            "current": Formula(
                "the size of the fault current, in `V`, `S_sc` and `X`",
                recompute(current, ROOT_3, GRID_LEFT_OUT),
                draw,
            ),
            "voltage": Formula(
                "the station's voltage during the fault, as a fraction of normal, in the same symbols",
                recompute(voltage, DROP_FOR_VOLTAGE),
                draw,
            ),
            "voltage_here": Number("that fraction for @kv kV, @sc MVA and @x Ω", left),
        },
        given={"kv": kv, "sc": sc, "x": x},
        hints=(
            "Draw one phase: a source, the grid's reactance, the station, the feeder and the fault.",
            "The grid's reactance is whatever would draw its short-circuit power at the station. Use `sp.sqrt(3)`.",
            "The fault is at zero volts, so the two reactances form a voltage divider.",
        ),
        figures=lambda: [FaultSite(feeder(), ("End",))],
        solution=lambda: [
            r"One phase has $V/\sqrt3$ across the grid and the feeder in series. The station has the feeder's share.",
            Equation("I", r"\frac{V}{\sqrt{3}\,(V^2/S_\text{sc} + X)}"),
            Equation(
                r"V_\text{station}/V",
                r"\frac{X}{V^2/S_\text{sc} + X}",
                r"\frac{@x}{@v^2/@s + @x}",
                left.right,
                "",
                values,
            ),
        ],
    )


@problem("How long a cable lasts, as a function")
def cable_function(draw: Draw) -> Question:
    trials = [(kv, draw.between(150, 500, 10), draw.pick(50, 70, 95, 120, 185, 240)) for kv in (13.8, 11, 23)]
    kv, sc, mm2 = trials[0]

    def solve(slip: Mistake | None) -> Any:
        def seconds(kv: float, sc_mva: float, mm2: float) -> float:
            density = sc_mva / (_root(slip) * kv) * (1 if slip is LEFT_IN_KA else 1000) / (mm2 * 1e-6)
            return 160 * _HEAT_CAPACITY / (_RESISTIVITY * density ** (1 if slip is NOT_SQUARED else 2))

        return seconds

    amperes = 1000 * sc / (math.sqrt(3) * kv)
    values = {"v": kv, "s": sc, "i": amperes, "a": mm2 * 1e-6, "c": _HEAT_CAPACITY, "rho": _RESISTIVITY}
    return Question(
        "A copper cable of `mm2` square millimetres leaves a bus of `kv` kV, whose short-circuit power is `sc_mva` MVA. "
        "It has a three-phase fault so near the bus that its own impedance is nothing. Write "
        "`seconds_to_damage(kv, sc_mva, mm2)`, the time in which it warms by 160 K. Take "
        r"$\rho = 2.2 \times 10^{-8}$ Ω·m and $c = 3.45 \times 10^6$ J/(m³·K). It will be tried on this bus, among others.",
        {
            "seconds_to_damage": Function(
                "the function", recompute(solve, ROOT_3, NOT_SQUARED, LEFT_IN_KA), trials
            )
        },
        given={"trials": trials},
        hints=(
            "Find the fault current first. MVA over kV gives kA.",
            r"The rise is $\rho\,(I/A)^2\,t/c$, with $I$ in amperes and $A$ in square metres. Solve for $t$.",
            "Test it on the lesson's cable: 28.4 kA ruins 70 mm² in about 0.15 s.",
        ),
        figures=lambda: [FaultSite(Network([Bus("Bus", kv), Utility("Grid", "Bus", sc_mva=sc)]), ("Bus",))],
        solution=lambda: [
            "On the first trial, the function does this:",
            Equation("I", "", r"\frac{1000 \times @s}{\sqrt{3} \times @v}", amperes, "A", values),
            Equation(
                "t",
                r"\frac{160\,c\,A^2}{\rho\,I^2}",
                r"\frac{160 \times @c \times (@a)^2}{@rho \times (@i)^2}",
                solve(None)(*trials[0]),
                "s",
                values,
            ),
        ],
    )


@problem("Find the error")
def factory_fault_error(draw: Draw) -> Question:
    g = _supply(draw) | {"percent": draw.between(4, 7, 0.25)}
    g["motors"] = round(g["mva"] * draw.between(0.4, 0.8, 0.1), 1)
    planted = draw.pick(WRONG_SIDE, PERCENT, GRID_LEFT_OUT, ROOT_3, MOTORS_LEFT_OUT)
    motors = 4 * g["motors"] / (math.sqrt(3) * g["kv"])

    def work(slip: Mistake | None) -> list[Equation]:
        grid = 1000 * g["hv" if slip is WRONG_SIDE else "kv"] ** 2 / g["sc"]
        own = 1000 * g["percent"] / (1 if slip is PERCENT else 100) * g["kv"] ** 2 / g["mva"]
        total = own + grid * (slip is not GRID_LEFT_OUT)
        volts = 1000 * g["kv"] / _root(slip)
        return [
            Equation(r"X \text{ of the grid}", result=grid, unit="mΩ"),
            Equation(r"X \text{ of the transformer}", result=own, unit="mΩ"),
            Equation(r"X \text{ back to the source}", result=total, unit="mΩ"),
            Equation(r"V \text{ that drives one phase}", result=volts, unit="V"),
            Equation(r"I \text{ through the transformer}", result=volts / total, unit="kA"),
            Equation(
                r"I \text{ in the fault}",
                result=volts / total + motors * (slip is not MOTORS_LEFT_OUT),
                unit="kA",
            ),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    values = {**g, "i": work(None)[-2].result}
    return Question(
        "A grid of @sc MVA short-circuit power feeds a @mva MVA, @hv/@kv kV transformer of @percent% reactance. "
        "The factory has @motors MVA of motors, which feed a fault with four times their rated current. A classmate "
        "worked a bolted three-phase fault on its bus, all at @kv kV. One step has a slip, and the steps after it "
        "carry it on.",
        {"step": which, "fault_ka": Number("the right current in the fault", answer, "kA")},
        given={**g, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "Each reactance is a fraction of some $V^2/S$. Which $V$, and which fraction?",
            "Volts to neutral over milliohms gives kA. Then count every source that feeds the fault.",
        ),
        figures=lambda: [_factory(g, g["percent"], _motors(g["motors"])), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            *_ohms_and_current(g),
            Equation(
                r"I_\text{fault}",
                "",
                r"@i + \frac{4 \times @motors}{\sqrt{3} \times @kv}",
                answer.right,
                "kA",
                values,
            ),
        ],
    )


@problem("Specify a transformer", points=3)
def specify_transformer(draw: Draw) -> Question:
    g = _supply(draw) | {"rating": draw.pick(22, 25, 30, 35, 42, 50, 65)}
    g["motors"] = round(g["mva"] * draw.between(0.4, 0.8, 0.1), 1)

    def solve(slip: Mistake | None) -> float:
        allowed = _root(slip) * g["kv"] * g["rating"] - 4 * g["motors"] * (slip is not MOTORS_LEFT_OUT)
        draw.require(allowed > g["mva"])
        return 100 * g["mva"] * (1 / allowed - (slip is not GRID_LEFT_OUT) / g["sc"])

    answer = recompute(solve, ROOT_3, MOTORS_LEFT_OUT, GRID_LEFT_OUT)
    draw.require(4.5 < answer.right < 9)
    allowed = g["rating"] - 4 * g["motors"] / (math.sqrt(3) * g["kv"])
    values = {**g, "i": allowed, "x": g["kv"] / math.sqrt(3) / allowed}
    return Question(
        "A factory's @kv kV breakers can interrupt @rating kA. It has @motors MVA of motors, which feed a fault with four "
        "times their rated current. A new @mva MVA transformer will supply it from a @hv kV grid of @sc MVA "
        "short-circuit power. A standard one, of 4%, would let too much into a bolted three-phase fault on the bus. "
        "Ignore all resistance.",
        {"percent": Number("the least impedance to specify for the transformer", answer, "%")},
        given=g,
        hints=(
            "Work backwards. How much of the breakers' rating do the motors use up?",
            "What is left may come through the transformer. Ohm's law gives the least reactance back to the source.",
            "Take away the grid's ohms, and write the rest as a percentage of the transformer's own $V^2/S$.",
        ),
        figures=lambda: [_factory(g, 4, _motors(g["motors"]))],
        solution=lambda: [
            "The transformer may let through what the motors leave of the rating.",
            Equation(
                "I", "", r"@rating - \frac{4 \times @motors}{\sqrt{3} \times @kv}", allowed, "kA", values
            ),
            Equation("X", "", r"\frac{@kv}{\sqrt{3} \times @i}", values["x"], "Ω", values),
            "The grid supplies part of that reactance, and the transformer the rest.",
            Equation("X_T", "", r"100 \times \frac{@x - @kv^2/@sc}{@kv^2/@mva}", answer.right, "%", values),
        ],
    )
