"""Hand methods."""

import math
from collections.abc import Sequence
from typing import Any

from coursekit.matrices.elements import ElementList
from coursekit.network.equipment import Bus, Generator, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Phasor, Question, Vector, problem
from coursekit.practice.mistakes import ROOT_3, SERIES_ADDED, Mistake, recompute
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite
from coursekit.studies.hand_methods import hand_method, reduce_network

NOT_SQUARED = Mistake(
    "ratio not squared",
    "A transformer scales the voltage down and the current up, so ohms go by the square of its ratio.",
)
NOT_REFERRED = Mistake(
    "line not referred", "The line's ohms are at the high voltage. Refer them to the fault's before adding."
)
WRONG_VOLTAGE = Mistake(
    "wrong voltage", "That is the current on the high side. Use the kV of the faulted bus."
)
WRONG_SIDES = Mistake(
    "sum over the opposite side",
    "That is the rule for wye to delta. A leg is the product of the two sides that meet it, over the sum of all three.",
)
LEGS_SWAPPED = Mistake(
    "legs swapped", "Two legs have changed places. Each takes the two sides that touch its own corner."
)
PARALLEL_AS_SERIES = Mistake(
    "parallel MVAs combined as impedances",
    "An MVA is an admittance, so two that feed the same bus simply add. Product over sum is for series.",
)
LOCAL_LEFT_OUT = Mistake(
    "machines left out",
    "The machines feed the fault too. Each is in parallel with the supply at its own bus.",
)
ALL_AT_THE_END = Mistake(
    "machines all at the fault",
    "A machine further back reaches the fault only through the links in between. Add it at its own bus.",
)
OVER_ESTIMATE = Mistake(
    "error over the estimate", "The error is a fraction of the exact value, not of the estimate."
)
MOTOR_DIRECT = Mistake(
    "motor's transformer left out",
    "The motor feeds back through its transformer, which is in series with it.",
)
RATING_AS_MVA = Mistake(
    "rating taken for short-circuit MVA",
    "A machine's short-circuit MVA is its rating divided by its per-unit reactance.",
)
UTILITY_INFINITE = Mistake(
    "utility taken as infinite", "That is safe, but it is not the least. The utility's own impedance helps."
)
OTHER_NEUTRAL = Mistake(
    "generator's neutral left out",
    "The ground current returns through both neutrals, and their currents add.",
)
LINE_VOLTAGE = Mistake(
    "line voltage across the neutral", r"A neutral resistor sees the voltage to neutral, $V/\sqrt3$."
)


def _series(first: Any, second: Any, slip: Mistake | None = None) -> Any:
    return first + second if slip is SERIES_ADDED else first * second / (first + second)


def _substation(high: float, low: float, sc_mva: float, mva: float, percent: float, *more: Any) -> FaultSite:
    supply = Utility("Utility", "Grid", sc_mva=sc_mva)
    transformer = Transformer("T1", "Grid", "Main", mva=mva, x_percent=percent, vector_group="Dyn1")
    return FaultSite(Network([Bus("Grid", high), Bus("Main", low), supply, transformer, *more]), ("Main",))


@problem("In ohms")
def in_ohms(draw: Draw) -> Question:
    high, low = draw.pick(23, 34.5), draw.pick(4.16, 6.6)
    sc_mva, line = draw.between(250, 800, 50), draw.between(1, 5, 0.1)
    mva, percent = draw.pick(3.75, 5, 7.5, 10), draw.between(5.5, 8, 0.25)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        factor = (low / high) ** (1 if slip is NOT_SQUARED else 2)
        x = high**2 / sc_mva * factor + line * (1 if slip is NOT_REFERRED else factor)
        x += percent / 100 * low**2 / mva
        return x, low / (x * (1 if slip is ROOT_3 else math.sqrt(3)))

    def network() -> Network:
        buses = Bus("Grid", high), Bus("Yard", high), Bus("Main", low)
        supply = Utility("Utility", "Grid", sc_mva=sc_mva), Line("Line", "Grid", "Yard", z1_ohm=1j * line)
        return Network([*buses, *supply, Transformer("T", "Yard", "Main", mva=mva, x_percent=percent)])

    answer = recompute(solve, NOT_SQUARED, NOT_REFERRED, ROOT_3)
    return Question(
        "A @high kV utility of @utility MVA feeds a line of @line Ω, and then a @mva MVA, @high/@low kV transformer "
        "of @percent%. All are pure reactances. Use the ohmic method for a three-phase fault at Main.",
        {
            "x_ohm": Number("the Thevenin reactance, referred to @low kV", answer[0], "Ω"),
            "fault_ka": Number("the fault current", answer[1], "kA"),
        },
        given={"high": high, "low": low, "utility": sc_mva, "line": line, "mva": mva, "percent": percent},
        hints=(
            "Find each reactance in ohms at its own voltage first. The utility's is $V^2/S$.",
            "The transformer's is its per-unit reactance times $V^2/S$, on whichever side you take $V$.",
            "Refer the utility and the line by the square of the ratio. The three are then in series.",
        ),
        figures=lambda: [FaultSite(network(), ("Main",))],
        solution=lambda: [hand_method(network(), "Main", "ohmic").steps],
    )


@problem("A bridge")
def bridge(draw: Draw) -> Question:
    z1, z2, z3, z4, z5 = (1j * draw.between(0.1, 0.6, 0.05) for _ in range(5))
    draw.require(abs(z1 * z5 - z2 * z4) > 0.02)  # balanced, it would need no wye
    elements = ElementList([(0, 1, z1), (0, 2, z2), (1, 2, z3), (1, 3, z4), (2, 3, z5)])

    def solve(slip: Mistake | None) -> tuple[list[complex], complex]:
        legs = [product / (z1 + z2 + z3) for product in (z1 * z2, z1 * z3, z2 * z3)]
        if slip is WRONG_SIDES:
            legs = [(z1 * z2 + z1 * z3 + z2 * z3) / opposite for opposite in (z3, z2, z1)]
        if slip is LEGS_SWAPPED:
            legs = [legs[0], legs[2], legs[1]]
        return legs, legs[0] + 1 / (1 / (legs[1] + z4) + 1 / (legs[2] + z5))

    answer = recompute(solve, WRONG_SIDES, LEGS_SWAPPED)
    return Question(
        "Two supplies, $z_1 = @z1$ and $z_2 = @z2$, are tied by $z_3 = @z3$, and feed bus 3 through $z_4 = @z4$ "
        "and $z_5 = @z5$, all in per unit. Turn the delta of elements 1, 2 and 3 into a wye, and finish the reduction.",
        {
            "legs": Vector(
                "the wye's legs to buses 0, 1 and 2, in that order", answer[0], "pu",
                labels=("the leg to bus 0", "the leg to bus 1", "the leg to bus 2"),
            ),
            "z_th": Phasor("the Thevenin impedance at bus 3", answer[1], "pu"),
        },
        given={"z1": z1, "z2": z2, "z3": z3, "z4": z4, "z5": z5},
        hints=(
            "The reference is one node, and is the delta's third corner.",
            "Each leg is the product of the two sides that meet at its corner, over the sum of all three.",
            "Two legs are now in series with elements 4 and 5. Those two paths are in parallel.",
        ),
        figures=lambda: [elements],
        solution=lambda: [reduce_network(elements, 3).steps],
    )  # fmt: skip


@problem("The price of an infinite bus, in symbols")
def infinite_bus_error(draw: Draw) -> Question:
    def solve(slip: Mistake | None) -> Any:
        def error(S_u: Any, S_t: Any, S_g: Any) -> Any:
            local = 0 if slip is LOCAL_LEFT_OUT else S_g
            estimate, exact = S_t + local, _series(S_u, S_t, slip) + local
            return (estimate - exact) / (estimate if slip is OVER_ESTIMATE else exact)

        return error

    def figure() -> ElementList:
        from sympy import symbols

        S_u, S_t, S_g = symbols("S_u S_t S_g")
        return ElementList({"Utility": (0, "Grid", S_u), "T": ("Grid", "Main", S_t), "G": (0, "Main", S_g)})

    return Question(
        "A utility feeds bus Main through a transformer, and a generator stands on that bus. Their own "
        "short-circuit MVAs are $S_u$, $S_t$ and $S_g$, and all are pure reactances. An estimate of the fault at "
        "Main takes the utility as infinite, and keeps the rest.",
        {
            "error": Formula(
                "(estimate − exact) / exact, as a SymPy expression in `S_u`, `S_t` and `S_g`",
                recompute(solve, SERIES_ADDED, LOCAL_LEFT_OUT, OVER_ESTIMATE),
                draw,
            )
        },
        hints=(
            "At one voltage the currents are in proportion to the MVAs, so compare those.",
            "Write the exact MVA at Main. The estimate is its limit as $S_u$ grows without bound.",
            "With $S_g = 0$, your answer must become the lesson's $S_t/S_u$.",
        ),
        figures=lambda: [figure()],
        solution=lambda: [
            "The exact power is $S_u S_t/(S_u + S_t) + S_g$, and the estimate is $S_t + S_g$. They differ by "
            "$S_t^2/(S_u + S_t)$, so the error is $S_t^2/(S_u S_t + S_u S_g + S_t S_g)$."
        ],
    )


@problem("Down a feeder, as a function")
def feeder_function(draw: Draw) -> Question:
    def trial(buses: int) -> tuple[float, list[float], list[float]]:
        links = [draw.between(100, 400, 10) for _ in range(buses)]
        return draw.between(500, 2000, 100), links, [draw.between(20, 90, 5) for _ in range(buses)]

    trials = [trial(3), trial(1), trial(2), trial(5)]
    trials[-1][2][1] = 0

    def solve(slip: Mistake | None) -> Any:
        def end_mva(utility: float, links: Sequence[float], machines: Sequence[float]) -> float:
            mva = utility
            for link, machine in zip(links, machines, strict=True):
                mva = _series(mva, link, slip) + machine * (slip not in (LOCAL_LEFT_OUT, ALL_AT_THE_END))
            return mva + sum(machines) * (slip is ALL_AT_THE_END)

        return end_mva

    def figure() -> ElementList:
        utility, links, machines = trials[0]
        rows: dict[str, tuple[Any, ...]] = {"utility": (0, "Grid", utility)}
        for n, (start, end) in enumerate(zip(("Grid", "A", "B"), "ABC", strict=True)):
            rows |= {f"links[{n}]": (start, end, links[n]), f"machines[{n}]": (0, end, machines[n])}
        return ElementList(rows)

    def working() -> list[Equation]:
        mva, links, machines = trials[0]
        lines = []
        for bus, link, machine in zip("ABC", links, machines, strict=True):
            values = {"s": mva, "l": link, "m": machine}
            mva = _series(mva, link) + machine
            lines.append(Equation(f"S_{bus}", "", r"\frac{@s \times @l}{@s + @l} + @m", mva, "MVA", values))
        return lines

    return Question(
        "Write `end_mva(utility, links, machines)`. A utility feeds a chain of buses. `links[n]` leads to the next "
        "bus, and `machines[n]`, which may be 0, stands on that bus. Each is given as its own short-circuit MVA, as in "
        "this picture. Return the short-circuit MVA at the last bus, for a chain of any length.",
        {
            "end_mva": Function(
                "the function", recompute(solve, SERIES_ADDED, LOCAL_LEFT_OUT, ALL_AT_THE_END), trials
            )
        },
        given={"trials": trials},
        hints=(
            "Start at the utility and walk towards the fault, carrying one number.",
            "That number is the MVA of everything behind you. The next link is in series with it.",
            "The machine on the bus that you have just reached is in parallel with the result.",
        ),
        figures=lambda: [figure()],
        solution=lambda: ["On the first trial, the MVA gathered on reaching each bus is:", *working()],
    )


@problem("Find the error")
def mva_error(draw: Draw) -> Question:
    slips = (SERIES_ADDED, RATING_AS_MVA, MOTOR_DIRECT, PARALLEL_AS_SERIES, ROOT_3, WRONG_VOLTAGE)
    utility, t1, x1 = draw.between(600, 2000, 100), draw.pick(10, 12, 15, 20), draw.between(7, 10, 0.5)
    g, xg = draw.pick(5, 7.5, 10), draw.between(0.1, 0.2, 0.01)
    t2, x2, m, xm = (
        draw.pick(7.5, 10),
        draw.between(6, 8, 0.5),
        draw.pick(6, 7),
        draw.between(0.15, 0.2, 0.01),
    )
    planted = draw.pick(*slips)

    def work(slip: Mistake | None) -> list[Equation]:
        own = 100 * t1 / x1
        supply, motor = _series(utility, own, slip), m / xm
        generator = g if slip is RATING_AS_MVA else g / xg
        back = motor if slip is MOTOR_DIRECT else _series(motor, 100 * t2 / x2)
        feeds = (supply, generator, back)
        total = 1 / sum(1 / s for s in feeds) if slip is PARALLEL_AS_SERIES else sum(feeds)
        ka = total / (69 if slip is WRONG_VOLTAGE else 13.8) / (1 if slip is ROOT_3 else math.sqrt(3))
        noted = {"T1 alone": own, "through T1": supply, "from G": generator, "M alone": motor}
        noted |= {"through T2": back, "at Main": total}
        lines = [Equation(rf"S_\text{{{name}}}", result=mva, unit="MVA") for name, mva in noted.items()]
        return [*lines, Equation("I", result=ka, unit="kA")]

    def site() -> FaultSite:
        return _substation(
            69, 13.8, utility, t1, x1, Generator("G", "Main", mva=g, x_subtransient=xg), Bus("Mill", 4.16),
            Transformer("T2", "Main", "Mill", mva=t2, x_percent=x2, vector_group="Dyn1"),
            Motor("M", "Mill", mva=m, x_subtransient=xm),
        )  # fmt: skip

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, *slips)
    given = {"utility": utility, "t1": t1, "x1": x1, "g": g, "xg": xg, "t2": t2, "x2": x2, "m": m, "xm": xm}
    return Question(
        "A 69 kV utility of @utility MVA feeds the 13.8 kV bus Main through T1 (@t1 MVA, @x1%). On Main stand a "
        "generator (@g MVA, $X'' = @xg$) and T2 (@t2 MVA, @x2%), which feeds a motor (@m MVA, $X'' = @xm$). A classmate "
        "worked a three-phase fault at Main by the MVA method. One step has a slip, and the steps after it carry it on.",
        {"step": which, "fault_ka": Number("the right fault current", answer, "kA")},
        given=given | {"noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step. Each element's own MVA is its rating over its reactance.",
            "Two in series must pass less than the weaker. Feeds in parallel must give more than the strongest.",
            "Three paths reach Main: the utility through T1, the generator, and the motor through T2.",
        ),
        figures=lambda: [site(), *lines],
        solution=lambda: [f"The slip: {planted.advice}", hand_method(site().network, "Main", "mva").steps],
    )


@problem("Specify a transformer", points=3)
def specify_transformer(draw: Draw) -> Question:
    kv, rating = draw.pick((4.16, 31.5), (4.16, 40), (6.6, 25), (13.8, 12.5), (13.8, 16))
    utility, mva = draw.between(500, 1500, 100), draw.pick(15, 20, 25, 30)
    g, xg = draw.pick(5, 7.5, 10), draw.between(0.1, 0.2, 0.01)
    phase_volts, ground = 1000 * kv / math.sqrt(3), draw.between(400, 800, 50)
    rg = round(phase_volts / draw.between(100, 250, 10))

    def solve(slip: Mistake | None) -> tuple[float, float]:
        allowed = kv * rating * (1 if slip is ROOT_3 else math.sqrt(3)) - g / xg * (
            slip is not LOCAL_LEFT_OUT
        )
        percent = 100 * mva * (1 / allowed - (slip is not UTILITY_INFINITE) / utility)
        volts = 1000 * kv if slip is LINE_VOLTAGE else phase_volts
        return percent, volts / (ground - volts / rg * (slip is not OTHER_NEUTRAL))

    draw.require(kv * rating > 1.2 * g / xg and ground > 1200 * kv / rg)
    answer = recompute(solve, ROOT_3, LOCAL_LEFT_OUT, UTILITY_INFINITE, LINE_VOLTAGE, OTHER_NEUTRAL)
    percent, ohms = answer.right
    draw.require(5 < percent < 12)
    given = {"kv": kv, "rating": rating, "utility": utility, "mva": mva, "g": g, "xg": xg, "rg": rg}
    given |= {"ground": ground}
    allowed = math.sqrt(3) * kv * rating - g / xg
    values = given | {"s": allowed, "v": phase_volts}

    def figure() -> FaultSite:
        generator = Generator("G", "Main", mva=g, x_subtransient=xg, neutral_ohm=rg)
        net = _substation(69, kv, utility, mva, 10, generator).network  # 10% and 1 Ω stand in for the answers
        return FaultSite(net.change("T1", lv_neutral_ohm=1), ("Main",))

    return Question(
        "The @kv kV bus Main has @rating kA switchgear and a generator (@g MVA, $X'' = @xg$) grounded through @rg Ω. A new "
        "@mva MVA transformer, T1, is to join it to a utility of @utility MVA. Its wye winding is grounded through a "
        "resistor. A three-phase fault must stay within the rating, and a ground fault within @ground A.",
        {
            "x_percent": Number("the least reactance of the transformer, by the MVA method", answer[0], "%"),
            "neutral_ohm": Number("its least neutral resistance, by the quick estimate", answer[1], "Ω"),
        },
        given=given,
        hints=(
            "Turn the rating into MVA, and take away what the generator gives. The rest may come through the transformer.",
            "In series, reciprocals add. So take the utility's reciprocal from that of the allowed MVA.",
            "Each neutral passes the voltage to neutral over its resistance, and the two share the ground limit.",
        ),
        figures=lambda: [figure()],
        solution=lambda: [
            "The generator uses up part of the rating. The rest may come through the transformer.",
            Equation("S", "", r"\sqrt{3} \times @kv \times @rating - \frac{@g}{@xg}", allowed, "MVA", values),
            Equation(
                "x",
                "",
                r"100 \times @mva \times \left(\frac{1}{@s} - \frac{1}{@utility}\right)",
                percent,
                "%",
                values,
            ),
            "The generator's neutral uses up part of the ground limit in the same way.",
            Equation("R_n", "", r"\frac{@v}{@ground - @v/@rg}", ohms, "Ω", values),
        ],
    )
