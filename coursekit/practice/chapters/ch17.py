"""ANSI duties."""

import math
from typing import Any

from coursekit.basics.per_unit import base_ka
from coursekit.matrices.elements import Element, ElementList
from coursekit.network.equipment import Bus, Generator, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.chapters.shared import CLOSE, FOUR_FIGURES
from coursekit.practice.mistakes import (
    BASE_NOT_CHANGED,
    DIVIDER,
    GRID_LEFT_OUT,
    MOTORS_LEFT_OUT,
    NOT_SEPARATED,
    RATED_TIME,
    ROOT_2,
    ROOT_3,
    S_KEPT,
    WRONG_NETWORK,
    WRONG_REACTANCE,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Table
from coursekit.studies.ansi.factors import PARTING, low_voltage_test_x_r, peak_factor, rms_factor
from coursekit.studies.ansi.machines import MULTIPLIERS
from coursekit.studies.ansi.study import ansi_study
from coursekit.studies.connection import FaultSite

NO_MULTIPLIER = Mistake(
    "multiplier left out",
    "The motors are still at their nameplate $X''$. Multiply each by the number for its class.",
)
BY_POWER_ALONE = Mistake(
    "speed ignored in the class",
    "One group is in the wrong class. At 3600 rpm a motor counts as large much sooner.",
)
BELOW_ONE = Mistake(
    "factor below 1", "The duty is never less than the symmetrical current, however low $X/R$ is."
)
ALL_LOCAL = Mistake(
    "local factor for all",
    "The local curve is only for the share of the current that decays. Interpolate by NACD.",
)
NACD_REVERSED = Mistake(
    "NACD reversed", "NACD is the share from remote sources. When it is 1, the remote factor applies."
)
PLAIN_MEAN = Mistake(
    "ratios averaged", "That is the plain mean of the two ratios. The stronger path counts for more."
)
TEST_IGNORED = Mistake(
    "test X/R ignored",
    "The rating holds only up to the $X/R$ of the breaker's test. This bus has more offset.",
)
OTHER_FACTOR = Mistake(
    "peak and rms factors swapped",
    "A breaker with fuses goes by the rms factors, and one without by the peak factors.",
)


def _interrupting_factor(x_r: float, cycles: int, slip: Mistake | None) -> float:
    parting, included = PARTING[cycles]
    total = float(rms_factor(x_r, cycles if slip is RATED_TIME else parting))
    return max(total / (1 if slip is S_KEPT else included), 0 if slip is BELOW_ONE else 1)


@problem("Three networks", points=3)
def three_networks(draw: Draw) -> Question:
    kv, sc, mva = draw.pick(2.4, 4.16), draw.between(30, 70, 5), draw.pick(2, 2.5, 3, 4)
    x, xp = draw.between(0.1, 0.16, 0.01), draw.between(0.2, 0.3, 0.01)
    large = draw.pick((2, 1250, 1800), (2, 1500, 1200), (5, 400, 3600), (4, 500, 3600), (3, 800, 3600))
    medium = draw.pick((10, 200, 3600), (8, 300, 1800), (5, 500, 1200), (4, 600, 1800), (3, 900, 1800))
    small = (int(draw.between(30, 50, 5)), draw.pick(20, 25, 30), 1800)
    groups = [*draw.shuffled([large, medium]), small]
    motors = [(*group, draw.between(0.15, 0.2, 0.01)) for group in groups]
    xt = draw.between(5, 6.5, 0.25)

    def feeds(column: int, slip: Mistake | None) -> list[tuple[str, Any, float]]:
        """Each group's class, its multiplier, and the MVA that it gives the fault."""
        rows = []
        for count, hp, rpm, own in motors:
            is_large = hp > 1000 or (hp > 250 and rpm == 3600 and slip is not BY_POWER_ALONE)
            size = "large" if is_large else "medium" if hp >= 50 else "small"
            k = MULTIPLIERS[f"{size} induction"][1 - column if slip is WRONG_NETWORK else column]
            k = k and (1 if slip is NO_MULTIPLIER else k)
            between = xt / 100 / 1.5 * (size == "small")
            rows.append((size, k or "left out", 1 / (k * own * 1000 / (count * hp) + between) if k else 0))
        return rows

    def solve(slip: Mistake | None) -> list[float]:
        totals = [sc + mva / x + sum(row[2] for row in feeds(column, slip)) for column in (0, 1)]
        totals.append(sc + mva / (x if slip is WRONG_REACTANCE else xp))
        return [total / kv / (1 if slip is ROOT_3 else math.sqrt(3)) for total in totals]

    def figures() -> list[Any]:
        parts: list[Any] = [Bus("Main", kv), Bus("LV", 0.48), Utility("Grid", "Main", sc_mva=sc)]
        parts += [Generator("G", "Main", mva=mva, x_subtransient=x, x_transient=xp)]
        parts += [Transformer("T", "Main", "LV", mva=1.5, x_percent=xt, vector_group="Dyn1")]
        rows = list(zip("ABC", ("Main", "Main", "LV"), motors, strict=True))
        parts += [
            Motor(name, bus, mva=hp / 1000, count=n, hp=hp, rpm=rpm, x_subtransient=own)
            for name, bus, (n, hp, rpm, own) in rows
        ]
        table = Table(
            ("Group", "Bus", "Motors", "hp each", "rpm", "$X''$"),
            tuple((name, bus, *m) for name, bus, m in rows),
        )
        return [FaultSite(Network(parts), ("Main",)), table]

    def solution() -> list[Any]:
        first, later = feeds(0, None), feeds(1, None)
        headings = ("Group", "Class", "First cycle", "Gives, MVA", "Interrupting", "Gives, MVA")
        rows = tuple((name, *a, *b[1:]) for name, a, b in zip("ABC", first, later, strict=True))
        values = {"sc": sc, "mva": mva, "x": x, "xp": xp, "kv": kv}
        values |= {"first": sum(row[2] for row in first), "later": sum(row[2] for row in later)}
        sums = {"first cycle": "@x + @first", "interrupting": "@x + @later", "30 cycles": "@xp"}
        return [
            "Each source gives its rating over its multiplied reactance. Group C has the transformer in series.",
            Table(headings, rows),
            *(
                Equation(
                    rf"I_\text{{{name}}}",
                    "",
                    rf"\frac{{@sc + @mva/{rest}}}{{\sqrt{{3}} \times @kv}}",
                    ka,
                    "kA",
                    values,
                )
                for (name, rest), ka in zip(sums.items(), answer.right, strict=True)
            ),
        ]

    answer = recompute(
        solve, NO_MULTIPLIER, WRONG_NETWORK, WRONG_REACTANCE, ROOT_3, *[BY_POWER_ALONE] * (large[2] == 3600)
    )
    return Question(
        "The @kv kV bus Main has a grid of @sc MVA short-circuit power, and a @mva MVA turbogenerator with $X'' = @x$ and "
        "$X' = @xp$. Three groups of induction motors are running, the last behind a 1.5 MVA transformer of @xt% "
        "reactance. Reactances are on each item's own rating. Take 1 hp as 1 kVA, and neglect resistance. Find the "
        "symmetrical current of a three-phase fault at Main in each ANSI network." + FOUR_FIGURES,
        {
            "first_ka": Number("the first-cycle current", answer[0], "kA", tolerance=CLOSE),
            "interrupting_ka": Number("the interrupting network's current", answer[1], "kA", tolerance=CLOSE),
            "thirty_ka": Number("the 30-cycle current", answer[2], "kA", tolerance=CLOSE),
        },
        given={"kv": kv, "sc": sc, "mva": mva, "x": x, "xp": xp, "xt": xt, "motors": motors},
        hints=(
            "Class each group by one motor's power and speed, not by the group's total.",
            "Multiply each motor's reactance by the table's number. The grid and the transformer never change.",
            "Every path ends at Main, so their short-circuit MVAs add. Which are left at 30 cycles?",
        ),
        figures=figures,
        solution=solution,
    )


@problem("From a current to a duty", points=3)
def breaker_duty(draw: Draw) -> Question:
    kv, cycles = draw.pick(11, 13.2, 13.8), draw.pick(2, 3, 5)
    zg = complex(draw.between(0.004, 0.008, 0.001), draw.between(0.3, 0.5, 0.02))
    zu = complex(draw.between(0.01, 0.03, 0.005), draw.between(0.15, 0.3, 0.01))
    zl = complex(draw.between(0.03, 0.08, 0.01), draw.between(0.08, 0.2, 0.01))
    far = zu + zl
    z = zg * far / (zg + far)
    r, x = 1 / (1 / zg.real + 1 / far.real), 1 / (1 / zg.imag + 1 / far.imag)
    ka = base_ka(kv, 100) / abs(z)

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        x_r = z.imag / z.real if slip is NOT_SEPARATED else x / r
        peak = float(peak_factor(x_r)) / (math.sqrt(2) if slip is ROOT_2 else 1)
        return x_r, peak * ka, _interrupting_factor(x_r, cycles, slip) * ka

    def solution() -> list[Any]:
        parts: list[Any] = [Bus("1", kv), Bus("2", kv), Line("Line", "2", "1", z1_pu=zl, z0_pu=3 * zl)]
        parts += [Generator("G", "1", mva=100, x_subtransient=zg.imag, x_r=zg.imag / zg.real, connection="Y")]
        parts += [Utility("Grid", "2", sc_mva=100 / abs(zu), x_r=zu.imag / zu.real, sc_mva_lg=0)]
        return list(ansi_study(Network(parts), cycles=cycles).steps("1")[1:3])

    answer = recompute(solve, NOT_SEPARATED, ROOT_2, RATED_TIME, S_KEPT)
    rows = [Element("G", "0", "1", zg), Element("Grid", "0", "2", zu), Element("Line", "2", "1", zl)]
    return Question(
        "Bus 1, at @kv kV, has a generator of $@zg$. A grid of $@zu$ feeds it too, through a line of $@zl$. All are in "
        "per unit on 100 MVA. There are no motors, so this is both the first-cycle and the interrupting network. The "
        "breakers at bus 1 are rated for @cycles cycles, in symmetrical current. Work a three-phase fault there, with "
        "the current from the complex impedance, and the remote factor for all of it." + FOUR_FIGURES,
        {
            "x_r": Number("the $X/R$ that the standard uses", answer[0]),
            "peak_ka": Number("the first-cycle peak", answer[1], "kA", tolerance=CLOSE),
            "duty_ka": Number("the interrupting duty", answer[2], "kA", tolerance=CLOSE),
        },
        given={"kv": kv, "cycles": cycles, "zg": zg, "zu": zu, "zl": zl},
        hints=(
            "Reduce the network three times: as it is, with reactances alone, and with resistances alone.",
            "The first reduction gives the symmetrical current. The other two give the $X/R$ for both factors.",
            "Look up when this breaker's contacts part, and how much offset its rating already includes.",
        ),
        figures=lambda: [ElementList(rows)],
        solution=solution,
    )


def _two_sources(draw: Draw) -> FaultSite:
    grid = Utility("Grid", "1", sc_mva=draw.between(200, 500, 50))
    return FaultSite(
        Network([Bus("1", 13.8), grid, Generator("G", "1", mva=25, x_subtransient=0.12)]), ("1",)
    )


@problem("Two weighted means, in symbols")
def weighted_means(draw: Draw) -> Question:
    def ratio(slip: Mistake | None) -> Any:
        def x_r(X_G: Any, X_U: Any, k_G: Any, k_U: Any) -> Any:
            if slip is NOT_SEPARATED:
                z = 1 / (1 / (X_G / k_G + 1j * X_G) + 1 / (X_U / k_U + 1j * X_U))
                return z.imag / z.real
            return (k_G + k_U) / 2 if slip is PLAIN_MEAN else (k_G * X_U + k_U * X_G) / (X_G + X_U)

        return x_r

    def factor(slip: Mistake | None) -> Any:
        return lambda X_G, X_U, F_L, F_R: (
            F_L if slip is ALL_LOCAL else F_L + (X_U if slip is DIVIDER else X_G) / (X_G + X_U) * (F_R - F_L)
        )

    return Question(
        "A generator and a grid feed a fault on their common bus. Their reactances are $X_G$ and $X_U$, and their own "
        "$X/R$ ratios are $k_G$ and $k_U$. At the bus's $X/R$, the local curve gives the factor $F_L$ and the remote "
        "one $F_R$. Neglect resistance when you share the current between the two.",
        {
            "x_r": Formula(
                "the bus's $X/R$ by the standard, in `X_G`, `X_U`, `k_G` and `k_U`",
                recompute(ratio, NOT_SEPARATED, PLAIN_MEAN),
                draw,
            ),
            "factor": Formula(
                "the interrupting factor, in `X_G`, `X_U`, `F_L` and `F_R`",
                recompute(factor, ALL_LOCAL, DIVIDER),
                draw,
            ),
        },
        hints=(
            "Each path's resistance is its reactance over its own ratio.",
            "Put the reactances in parallel, and the resistances in parallel, and only then divide.",
            "The generator is local and the grid is remote. A current divider gives NACD.",
        ),
        figures=lambda: [
            ElementList([Element("G", "0", "1", _symbol("X_G")), Element("Grid", "0", "1", _symbol("X_U"))])
        ],
        solution=lambda: [
            Equation("X/R", r"\frac{k_G/X_G + k_U/X_U}{1/X_G + 1/X_U} = \frac{k_G X_U + k_U X_G}{X_G + X_U}"),
            "Only the grid is remote, and its share of the current is $X_G/(X_G + X_U)$.",
            Equation("F", r"F_L + \frac{X_G}{X_G + X_U} (F_R - F_L)"),
        ],
    )


def _symbol(name: str) -> Any:
    import sympy

    return sympy.I * sympy.Symbol(name)


@problem("The duty, as a function")
def duty_function(draw: Draw) -> Question:
    def trial(cycles: int, x_r: float, local: float) -> tuple[float, float, int, float, float]:
        return draw.between(8, 40, 0.5), x_r, cycles, draw.between(0.55, 0.9, 0.05), local

    trials = [trial(cycles, draw.between(35, 60), draw.between(1.01, 1.08, 0.01)) for cycles in PARTING]
    trials.append(trial(5, draw.between(4, 9), 1.0))
    site = _two_sources(draw)

    def solve(slip: Mistake | None) -> Any:
        def duty(ka: float, x_r: float, cycles: int, nacd: float, local: float) -> float:
            share = 0 if slip is ALL_LOCAL else 1 - nacd if slip is NACD_REVERSED else nacd
            return ka * (local + share * (_interrupting_factor(x_r, cycles, slip) - local))

        return duty

    return Question(
        "Write `interrupting_duty(ka, x_r, cycles, nacd, local)`, for a bus with both local and remote sources. `ka` is "
        "the interrupting network's symmetrical current. The breaker is rated in symmetrical current, and `cycles` is "
        "its rated interrupting time: 2, 3, 5 or 8. `local` is the reading of the local curve for that breaker, already "
        "on the symmetrical basis. Return the duty in kA.",
        {
            "interrupting_duty": Function(
                "the function",
                recompute(solve, RATED_TIME, S_KEPT, BELOW_ONE, NACD_REVERSED, ALL_LOCAL),
                trials,
            )
        },
        given={"trials": trials},
        hints=(
            "Keep the lesson's table of $C$ and $S$ in a dictionary, by rated time.",
            "Find the remote factor first, on the symmetrical basis. What should it be at a very low $X/R$?",
            "Test the two ends: `nacd = 0` must give the local factor, and `nacd = 1` the remote one.",
        ),
        figures=lambda: [site],
        solution=lambda: [
            Table(("Rated cycles", "$C$", "$S$"), tuple((cycles, *row) for cycles, row in PARTING.items())),
            Equation(r"F_\text{remote}", r"\max(1, \sqrt{1 + 2 e^{-4\pi C/(X/R)}}/S)"),
            Equation(
                r"I_\text{duty}", r"I\,(F_\text{local} + \text{NACD}\,(F_\text{remote} - F_\text{local}))"
            ),
        ],
    )


@problem("Find the error")
def duty_error(draw: Draw) -> Question:
    kv, sc, mva = draw.pick(4.16, 6.9, 13.8), draw.between(120, 300, 10), draw.pick(4, 5, 6, 7.5, 8)
    x, x_r, cycles = draw.between(0.14, 0.2, 0.01), draw.between(26, 40, 2), draw.pick(3, 5)
    planted = draw.pick(BASE_NOT_CHANGED, NO_MULTIPLIER, ROOT_3, RATED_TIME, S_KEPT)
    parting, included = PARTING[cycles]

    def work(slip: Mistake | None) -> list[Equation]:
        own = x * (1 if slip is BASE_NOT_CHANGED else 100 / mva)
        later = own * (1 if slip is NO_MULTIPLIER else 1.5)
        total = 1 / (sc / 100 + 1 / later)
        ka = base_ka(kv, 100) * (math.sqrt(3) if slip is ROOT_3 else 1) / total
        factor = _interrupting_factor(x_r, cycles, slip)
        return [
            Equation(r"X \text{ of the grid}", result=100 / sc, unit="pu"),
            Equation(r"X'' \text{ of the motor}", result=own, unit="pu"),
            Equation(r"X \text{ of the motor in this network}", result=later, unit="pu"),
            Equation(r"X \text{ at the bus}", result=total, unit="pu"),
            Equation(r"I \text{, symmetrical}", result=ka, unit="kA"),
            Equation(
                r"F \text{ for the total current}",
                result=float(rms_factor(x_r, cycles if slip is RATED_TIME else parting)),
            ),
            Equation(r"F \text{ for this breaker}", result=factor),
            Equation(r"I_\text{duty}", result=factor * ka, unit="kA"),
        ]

    def figures() -> list[Any]:
        motor = Motor("M", "1", mva=mva, x_subtransient=x, kind="synchronous")
        return [FaultSite(Network([Bus("1", kv), Utility("Grid", "1", sc_mva=sc), motor]), ("1",)), *lines]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    return Question(
        "A @kv kV bus has a grid of @sc MVA short-circuit power, and a synchronous motor of @mva MVA with $X'' = @x$ on its "
        "own rating. Both have $X/R = @ratio$. A classmate found the three-phase interrupting duty of a @cycles-cycle "
        "breaker rated in symmetrical current. The work is on 100 MVA, with the current from reactances alone and the "
        "remote factor. One step has a slip, and the steps after it carry it on." + FOUR_FIGURES,
        {"step": which, "duty_ka": Number("the right duty", answer, "kA", tolerance=CLOSE)},
        given={
            "kv": kv,
            "sc": sc,
            "mva": mva,
            "x": x,
            "ratio": x_r,
            "cycles": cycles,
            "noted": [line.result for line in lines],
        },
        hints=(
            "Work it yourself, and compare step by step.",
            "The motor's reactance changes twice: once for the base, and once for the network.",
            "The breaker's rated time gives two numbers, $C$ and $S$. Each belongs in one step.",
        ),
        figures=figures,
        solution=lambda: [
            f"The slip: {planted.advice}",
            f"The multiplier is 1.5, $C = {parting:g}$ and $S = {included:g}$. The right steps are these.",
            *work(None),
        ],
    )


@problem("Specify a transformer", points=3)
def transformer_for_breakers(draw: Draw) -> Question:
    mva, rating = draw.pick((1, 25), (1.5, 30), (1.5, 35), (2, 42), (2, 50), (2.5, 50), (2.5, 65))
    kind, sc, x_r = (
        draw.pick("power", "fused power", "moulded case"),
        draw.between(100, 300, 25),
        draw.between(9, 14, 0.5),
    )
    tested = low_voltage_test_x_r(kind, rating)

    def asymmetry(slip: Mistake | None) -> Any:
        return rms_factor if (kind == "fused power") != (slip is OTHER_FACTOR) else peak_factor

    def solve(slip: Mistake | None) -> tuple[float, float]:
        allowed = rating * (
            1 if slip is TEST_IGNORED else float(asymmetry(slip)(tested) / asymmetry(slip)(x_r))
        )
        through = allowed / base_ka(0.48, mva) - (0 if slip is MOTORS_LEFT_OUT else 1 / 0.25)
        return allowed, 100 * (1 / through - (0 if slip is GRID_LEFT_OUT else mva / sc))

    def figures() -> list[Any]:
        parts: list[Any] = [Bus("Supply", 13.8), Bus("Board", 0.48), Utility("Grid", "Supply", sc_mva=sc)]
        parts += [Transformer("T", "Supply", "Board", mva=mva, z_percent=5, vector_group="Dyn1")]
        return [
            FaultSite(Network([*parts, Motor("Motors", "Board", mva=mva, x_subtransient=0.25)]), ("Board",))
        ]

    def solution() -> list[Any]:
        values = {"r": rating, "test": float(asymmetry(None)(tested)), "bus": float(asymmetry(None)(x_r))}
        values |= {"i": answer.right[0], "b": base_ka(0.48, mva), "mva": mva, "sc": sc}
        return [
            f"These breakers are tested at $X/R = {tested}$, and go by the {'rms' if 'fused' in kind else 'peak'} factors.",
            Equation(
                "I",
                r"I_\text{rated} F_\text{test}/F_\text{bus}",
                r"@r \times @test/@bus",
                answer.right[0],
                "kA",
                values,
            ),
            "On the transformer's rating the motors give 4 pu. The rest comes through the transformer and the grid.",
            Equation(
                "Z_T",
                "",
                r"100 \times (\frac{1}{@i/@b - 4} - \frac{@mva}{@sc})",
                answer.right[1],
                "%",
                values,
            ),
        ]

    answer = recompute(solve, TEST_IGNORED, OTHER_FACTOR, MOTORS_LEFT_OUT, GRID_LEFT_OUT)
    draw.require(4.5 < answer.right[1] < 9)
    return Question(
        "A 480 V board has @kind breakers rated @rating kA. It is to be fed from a grid of @sc MVA short-circuit power, "
        "through a new @mva MVA transformer. Its motors are one motor group, with a first-cycle impedance of 25% on the "
        "transformer's rating. Take $X/R = @ratio$ for every impedance, and consider only a three-phase fault."
        + FOUR_FIGURES,
        {
            "allowed_ka": Number(
                "the largest symmetrical current that these breakers may meet here",
                answer[0],
                "kA",
                tolerance=CLOSE,
            ),
            "z_percent": Number(
                "the least impedance of the transformer, on its own rating", answer[1], "%", tolerance=CLOSE
            ),
        },
        given={"kind": kind, "rating": rating, "sc": sc, "mva": mva, "ratio": x_r},
        hints=(
            "At what $X/R$ is this kind of breaker tested? Compare it with the board's.",
            "The duty is the symmetrical current times a ratio of two factors. Set it equal to the rating.",
            "Work on the transformer's rating. Take away the motors' current, and then the grid's impedance.",
        ),
        figures=figures,
        solution=solution,
    )
