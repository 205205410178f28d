"""IEC 60909."""

import math
from typing import Any

from coursekit.basics.exact import library
from coursekit.basics.per_unit import base_ka
from coursekit.matrices.elements import Element, ElementList
from coursekit.network.equipment import Bus, Generator, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.chapters.shared import CLOSE, FOUR_FIGURES
from coursekit.practice.mistakes import NO_OFFSET, ROOT_2, ROOT_3, WHOLE_REACTANCE, Mistake, recompute
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite
from coursekit.studies.iec.decay import heat_of_offset, kappa

C_LEFT_OUT = Mistake(
    "c left out", "The equivalent source is at the nominal voltage. It should be $c$ times that."
)
GRID_WITHOUT_C = Mistake(
    "c left out of the utility's impedance",
    "The grid's impedance takes a factor $c$ too. Without it, the source raises its short-circuit power.",
)
NO_CORRECTION = Mistake(
    "correction factor left out",
    "That uses the nameplate's impedance. Multiply it by its correction factor first.",
)
CORRECTED_MINIMUM = Mistake(
    "correction kept for the minimum", "The smallest current takes no correction factors."
)
COS_FOR_SIN = Mistake(
    "cos for sin",
    r"The power factor is $\cos\varphi$. The voltage behind a reactance rises with the reactive part, $\sin\varphi$.",
)
SAME_VOLTAGE = Mistake(
    "voltage ratio left out",
    "The machine's rated voltage is not the bus's nominal one, and $K_G$ allows for that.",
)
RATIO_INVERTED = Mistake("X/R for R/X", r"The exponent in $\kappa$ holds $R/X$, not $X/R$.")
FULL_FREQUENCY = Mistake(
    "full frequency used",
    "That is the ratio at the full frequency. Method C lowers every reactance before reducing.",
)
NOT_SCALED_BACK = Mistake(
    "ratio not scaled back", "That is $R_c/X_c$, at the lower frequency. Scale it back."
)
Q_LEFT_OUT = Mistake(
    "q left out", r"An induction motor has no field winding, so it keeps less than the share $\mu$."
)
POLES = Mistake("poles for pole pairs", "$p$ is the power for each pair of poles, not for each pole.")


def _source(c: Any, slip: Mistake | None) -> Any:
    return 1 if slip is C_LEFT_OUT else c


def _grid(c: Any, slip: Mistake | None) -> Any:
    return 1 if slip is GRID_WITHOUT_C else c


def _substation(kv: float, sc: float, mva: float, percent: float, low_kv: float) -> FaultSite:
    transformer = Transformer("T", "Supply", "Board", mva=mva, x_percent=percent, vector_group="Dyn11")
    parts: list[Any] = [Bus("Supply", kv), Bus("Board", low_kv), Utility("Grid", "Supply", sc_mva=sc)]
    return FaultSite(Network([*parts, transformer]), ("Board",))


def _machine(kv: float, rated_kv: float, mva: float, x: float) -> FaultSite:
    return FaultSite(
        Network([Bus("1", kv), Generator("G", "1", mva=mva, kv=rated_kv, x_subtransient=x)]), ("1",)
    )


@problem("The largest and the smallest current", points=3)
def largest_and_smallest(draw: Draw) -> Question:
    kv, mva, percent = draw.pick(10, 11, 20), draw.pick(1, 1.25, 1.6, 2, 2.5), draw.between(5, 7, 0.25)
    sc = draw.between(60, 150, 10)
    weakest, x, base = sc - draw.between(15, 30, 5), percent / 100, base_ka(0.4, mva)
    k_t = 0.95 * 1.05 / (1 + 0.6 * x)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        amperes = base * (math.sqrt(3) if slip is ROOT_3 else 1)
        largest = _source(1.05, slip) / (
            _grid(1.1, slip) * mva / sc + x * (1 if slip is NO_CORRECTION else k_t)
        )
        smallest = _source(0.95, slip) / (mva / weakest + x * (k_t if slip is CORRECTED_MINIMUM else 1))
        return largest * amperes, smallest * amperes

    answer = recompute(solve, C_LEFT_OUT, GRID_WITHOUT_C, NO_CORRECTION, CORRECTED_MINIMUM, ROOT_3)
    values = {"x": x, "k": k_t, "b": base, "mva": mva, "sc": sc, "weak": weakest}
    return Question(
        "A grid at @kv kV has a short-circuit power of @sc MVA at most, and @weakest MVA at least. It feeds a 400 V board "
        "through a @mva MVA transformer of @percent% reactance, rated at the two nominal voltages. The low voltage has a "
        "tolerance of 6%. The grid's impedance takes the $c$ of its own voltage, and $K_T$ takes that of the low side. "
        "Neglect resistance, and find $I_k''$ for a three-phase fault at the board." + FOUR_FIGURES,
        {
            "largest_ka": Number("the largest current", answer[0], "kA", tolerance=CLOSE),
            "smallest_ka": Number("the smallest current", answer[1], "kA", tolerance=CLOSE),
        },
        given={"kv": kv, "sc": sc, "weakest": weakest, "mva": mva, "percent": percent},
        hints=(
            "Read four values of $c$ from the table: the largest and the smallest, at each voltage.",
            "On the transformer's rating, the grid is $c$ times that rating over its short-circuit power.",
            "The source is the $c$ of the faulted bus. Only one of the two cases takes $K_T$.",
        ),
        figures=lambda: [_substation(kv, sc, mva, percent, 0.4)],
        solution=lambda: [
            "Work on the transformer's rating.",
            Equation(r"I_\text{base}", "", r"\frac{@mva}{\sqrt{3} \times 0.4}", base, "kA", values),
            Equation("K_T", "", r"0.95 \times \frac{1.05}{1 + 0.6 \times @x}", k_t, "", values),
            Equation(
                r"I_\text{max}",
                "",
                r"\frac{1.05 \times @b}{1.1 \times @mva/@sc + @k \times @x}",
                answer.right[0],
                "kA",
                values,
            ),
            Equation(
                r"I_\text{min}",
                "",
                r"\frac{0.95 \times @b}{1.0 \times @mva/@weak + @x}",
                answer.right[1],
                "kA",
                values,
            ),
        ],
    )


@problem("A generator and its peak", points=3)
def generator_peak(draw: Draw) -> Question:
    kv, rated = draw.pick((6, 6.3), (10, 10.5), (11, 11.5), (15, 15.75))
    mva, x, pf = draw.between(15, 80, 5), draw.between(0.11, 0.22, 0.01), draw.pick(0.8, 0.85, 0.9)
    sine, ohms = math.sqrt(1 - pf**2), x * rated**2 / mva

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        k_g = (
            (1 if slip is SAME_VOLTAGE else kv / rated)
            * 1.1
            / (1 + x * (pf if slip is COS_FOR_SIN else sine))
        )
        ka = _source(1.1, slip) * kv / (math.sqrt(3) * ohms * k_g)
        factor = float(kappa(1 / 0.07 if slip is RATIO_INVERTED else 0.07))
        return k_g, ka, factor * (1 if slip is ROOT_2 else math.sqrt(2)) * ka

    answer = recompute(solve, COS_FOR_SIN, SAME_VOLTAGE, C_LEFT_OUT, RATIO_INVERTED, ROOT_2)
    k_g, ka, peak = answer.right
    values = {"un": kv, "ug": rated, "x": x, "sin": sine, "mva": mva, "k": k_g, "ohms": ohms, "i": ka}
    values["kappa"] = float(kappa(0.07))
    return Question(
        "A generator is rated @mva MVA and @rated kV at a power factor of @pf, with $X'' = @x$. It alone feeds a bus "
        "whose nominal voltage is @kv kV. Find the largest currents of a three-phase fault there. Neglect resistance in "
        "$I_k''$. For the peak, the standard gives this machine a resistance of 7% of $X''$." + FOUR_FIGURES,
        {
            "k_g": Number("the correction factor $K_G$", answer[0], tolerance=CLOSE),
            "ikss_ka": Number("$I_k''$", answer[1], "kA", tolerance=CLOSE),
            "peak_ka": Number("$i_p$", answer[2], "kA", tolerance=CLOSE),
        },
        given={"kv": kv, "rated": rated, "mva": mva, "x": x, "pf": pf},
        hints=(
            r"$K_G$ needs $\sin\varphi$, and both of the voltages.",
            "Put the reactance in ohms from the machine's own rating, and correct it. The source goes by the bus.",
            r"With a single path there is only one $R/X$, so $\kappa$ follows at once.",
        ),
        figures=lambda: [_machine(kv, rated, mva, x)],
        solution=lambda: [
            Equation("K_G", "", r"\frac{@un}{@ug} \times \frac{1.1}{1 + @x \times @sin}", k_g, "", values),
            Equation("X''", "", r"@x \times \frac{@ug^2}{@mva}", ohms, "Ω", values),
            Equation(
                "I_k''", "", r"\frac{1.1 \times @un}{\sqrt{3} \times @k \times @ohms}", ka, "kA", values
            ),
            Equation(r"\kappa", r"1.02 + 0.98\,e^{-3 \times 0.07}", result=values["kappa"]),
            Equation("i_p", "", r"@kappa \times \sqrt{2} \times @i", peak, "kA", values),
        ],
    )


@problem("What the factors do, in symbols")
def factors_in_symbols(draw: Draw) -> Question:
    def exact_factor(slip: Mistake | None) -> Any:
        def factor(c: Any, x: Any, phi: Any) -> Any:
            lib = library(c, x, phi)
            return _source(c, slip) / lib.sqrt(
                1 + 2 * x * (lib.cos if slip is COS_FOR_SIN else lib.sin)(phi) + x**2
            )

        return factor

    def current(slip: Mistake | None) -> Any:
        return lambda c, s, x_T: (
            _source(c, slip)
            / (_grid(c, slip) / s + x_T * (1 if slip is NO_CORRECTION else 19 * c / (20 + 12 * x_T)))
        )

    return Question(
        r"A generator of reactance $x$ runs at its rated voltage, which is the bus's, and its rated current, lagging by "
        r"$\varphi$. The standard's $K_G$ keeps only the first-order term of $|E''|$. Find the exact factor: the one for "
        "which a source $c$ behind the corrected reactance gives the true current of a fault at the terminals.\n\n"
        "Next, a grid feeds a fault through a transformer of reactance $x_T$, as drawn. The grid's short-circuit power is "
        "$s$ times the transformer's rating, and both sides have the same $c$. Neglect resistance throughout.",
        {
            "k_exact": Formula(
                "the generator's exact factor, in `c`, `x` and `phi`",
                recompute(exact_factor, COS_FOR_SIN, C_LEFT_OUT),
                draw,
            ),
            "ikss": Formula(
                "the largest $I_k''$ behind the transformer, in per unit on its rating, in any of `c`, `s` and `x_T`",
                recompute(current, C_LEFT_OUT, GRID_WITHOUT_C, NO_CORRECTION),
                draw,
            ),
        },
        hints=(
            r"$E'' = 1 + jx(\cos\varphi - j\sin\varphi)$. Write its size from its real and imaginary parts.",
            "The true current is $|E''|/x$, and the standard's is $c/(Kx)$.",
            "Behind the transformer, $c$ comes in three times. Simplify, and see what is left of it.",
        ),
        figures=lambda: [_substation(110, 2000, 40, 12, 20)],
        solution=lambda: [
            Equation("K", r"\frac{c}{|E''|} = \frac{c}{\sqrt{1 + 2x\sin\varphi + x^2}}"),
            "Behind the transformer, both impedances hold a factor $c$, which cancels the source's.",
            Equation("I_k''", r"\frac{c}{c/s + K_T x_T} = \frac{1}{1/s + 0.95\,x_T/(1 + 0.6\,x_T)}"),
        ],
    )


@problem("Method C, as a function")
def method_c(draw: Draw) -> Question:
    def paths(count: int) -> list[complex]:
        ranges = [(0.005, 0.02, 0.005), (0.1, 0.25, 0.01), (0.03, 0.08, 0.01)]
        return [complex(draw.between(*span), draw.between(0.3, 0.7, 0.05)) for span in ranges[:count]]

    trials = [(paths(count), draw.between(5, 30, 0.5)) for count in (2, 1, 3)]

    def solve(slip: Mistake | None) -> Any:
        def peak(paths: list[complex], ikss_ka: float) -> float:
            share = 1 if slip is FULL_FREQUENCY else 0.4
            z = 1 / sum(1 / complex(path.real, share * path.imag) for path in paths)
            r_x = (1 if slip is NOT_SCALED_BACK else share) * z.real / z.imag
            factor = float(kappa(1 / r_x if slip is RATIO_INVERTED else r_x))
            return factor * (1 if slip is ROOT_2 else math.sqrt(2)) * ikss_ka

        return peak

    return Question(
        "Write `peak_current(paths, ikss_ka)`. `paths` lists the complex impedances of one or more sources that feed a "
        "fault in parallel, as drawn for the first trial. They are at the full frequency, with every correction made. "
        "`ikss_ka` is the fault's $I_k''$. Return $i_p$ in kA, by method C.",
        {
            "peak_current": Function(
                "the function",
                recompute(solve, FULL_FREQUENCY, NOT_SCALED_BACK, RATIO_INVERTED, ROOT_2),
                trials,
            )
        },
        given={"trials": trials},
        hints=(
            "A lower frequency changes the reactances, and leaves the resistances alone.",
            "Put the changed paths in parallel as complex numbers. Their ratio is still for the lower frequency.",
            "Test it yourself: with one path, the method must give back that path's own $R/X$.",
        ),
        figures=lambda: [
            ElementList([Element(name, "0", "1", z) for name, z in zip("AB", trials[0][0], strict=True)])
        ],
        solution=lambda: [
            Equation("R_c + jX_c", r"\frac{1}{\sum 1/(R + j\,0.4\,X)}"),
            Equation("R/X", r"0.4\,R_c/X_c"),
            Equation("i_p", r"(1.02 + 0.98\,e^{-3R/X}) \sqrt{2}\,I_k''"),
        ],
    )


@problem("Find the error")
def breaking_error(draw: Draw) -> Question:
    kv, sc, count = draw.pick(6, 6.6, 10, 11), draw.between(100, 200, 10), draw.pick(3, 4, 5)
    mw, x, poles = draw.between(1.2, 2.4, 0.2), draw.between(0.16, 0.22, 0.01), draw.pick(4, 6, 8)
    mva = round(1.2 * mw, 1)
    planted = draw.pick(GRID_WITHOUT_C, ROOT_3, C_LEFT_OUT, POLES, Q_LEFT_OUT)

    def work(slip: Mistake | None) -> list[Equation]:
        grid = 1.1 / _grid(1.1, slip) * base_ka(kv, sc)
        rated = base_ka(kv, count * mva) * (math.sqrt(3) if slip is ROOT_3 else 1)
        r = _source(1.1, slip) / x
        mu, p = 0.71 + 0.51 * math.exp(-0.3 * r), mw / (poles if slip is POLES else poles / 2)
        q = 0.79 + 0.12 * math.log(p)
        left = mu * (1 if slip is Q_LEFT_OUT else q) * r * rated
        return [
            Equation(r"I_k'' \text{ from the grid}", result=grid, unit="kA"),
            Equation(r"\text{Rated current of all the motors}", result=rated, unit="kA"),
            Equation(r"I_k'' \text{ from the motors}", result=r * rated, unit="kA"),
            Equation(r"\mu", result=mu),
            Equation("p", result=p, unit="MW"),
            Equation("q", result=q),
            Equation(r"I_b \text{ from the motors}", result=left, unit="kA"),
            Equation("I_b", result=grid + left, unit="kA"),
        ]

    def figures() -> list[Any]:
        motors = Motor("M", "1", mva=mva, count=count, x_subtransient=x)
        return [FaultSite(Network([Bus("1", kv), Utility("Grid", "1", sc_mva=sc), motors]), ("1",)), *lines]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    given = {"kv": kv, "sc": sc, "number": count, "mw": mw, "mva": mva, "x": x, "poles": poles}
    return Question(
        "A bus at @kv kV has a grid of @sc MVA short-circuit power, and @number induction motors. Each is rated @mw MW and "
        "@mva MVA at the bus's voltage, and has @poles poles and $X'' = @x$. A classmate found the largest symmetrical "
        r"breaking current of a three-phase fault there, for $t_\text{min} = 0.05$ s, neglecting resistance. One step "
        "has a slip, and the steps after it carry it on." + FOUR_FIGURES,
        {"step": which, "breaking_ka": Number("the right breaking current", answer, "kA", tolerance=CLOSE)},
        given=given | {"noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "At its own bus, the grid gives just its short-circuit power. The motors are driven by the equivalent source.",
            r"$\mu$ goes by the motors' current over their rated current, and $q$ by one motor's power and poles.",
        ),
        figures=figures,
        solution=lambda: [f"The slip: {planted.advice}", "The right steps are these.", *work(None)],
    )


@problem("Size a reactor for the peak and the heat", points=3)
def reactor_for_ratings(draw: Draw) -> Question:
    kv, x_r, seconds = draw.pick(10, 11, 15, 20), draw.between(16, 30, 2), draw.pick(0.1, 0.15, 0.2, 0.25)
    peak = draw.pick(31.5, 40, 50)
    thermal, sc = (
        round(peak * draw.between(0.38, 0.54, 0.02)),
        50 * round(kv * peak * draw.between(1.1, 1.6, 0.1) / 50),
    )
    factor = float(kappa(1 / x_r))
    m = float(heat_of_offset(factor, 50, seconds))

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        by_peak = peak / (factor * (1 if slip is ROOT_2 else math.sqrt(2)))
        by_heat = thermal / math.sqrt(1 if slip is NO_OFFSET else m + 1)
        whole = _source(1.1, slip) * kv / (math.sqrt(3) * min(by_peak, by_heat))
        return by_peak, by_heat, whole - (0 if slip is WHOLE_REACTANCE else _grid(1.1, slip) * kv**2 / sc)

    def figures() -> list[Any]:
        parts: list[Any] = [
            Bus("Supply", kv),
            Bus("Board", kv),
            Utility("Grid", "Supply", sc_mva=sc, x_r=x_r),
        ]
        return [FaultSite(Network([*parts, Line("Reactor", "Supply", "Board", z1_ohm=1j)]), ("Board",))]

    answer = recompute(solve, ROOT_2, NO_OFFSET, C_LEFT_OUT, GRID_WITHOUT_C, WHOLE_REACTANCE)
    by_peak, by_heat, ohms = answer.right
    values = {
        "ip": peak,
        "ith": thermal,
        "kappa": factor,
        "m": m,
        "kv": kv,
        "sc": sc,
        "i": min(by_peak, by_heat),
    }
    return Question(
        "A 50 Hz grid at @kv kV has grown to @sc MVA of short-circuit power. An old board on it can stand a peak of @peak "
        "kA. A fault lasts @seconds s, and for that time the board's cables can stand a thermal equivalent current of "
        "@thermal kA. A reactor is to go between the grid and the board. Both it and the grid have $X/R = @ratio$. There "
        "are no machines, and the fault is three-phase." + FOUR_FIGURES,
        {
            "by_peak_ka": Number(
                "the largest $I_k''$ that the peak allows", answer[0], "kA", tolerance=CLOSE
            ),
            "by_heat_ka": Number(
                "the largest $I_k''$ that the heat allows", answer[1], "kA", tolerance=CLOSE
            ),
            "reactor_ohm": Number("the least impedance of the reactor, as a magnitude", answer[2], "Ω"),
        },
        given={"kv": kv, "sc": sc, "peak": peak, "thermal": thermal, "seconds": seconds, "ratio": x_r},
        hints=(
            r"The reactor does not change $X/R$, so $\kappa$ and $m$ are known before you start.",
            r"With $\lambda = -\ln(\kappa - 1)$, the lesson's average is $m = (1 - e^{-4fT_k\lambda})/(2fT_k\lambda)$.",
            "The lower of the two currents sets the whole impedance. The grid's $Z_Q$ is part of it.",
        ),
        figures=figures,
        solution=lambda: [
            Equation(r"\kappa", r"1.02 + 0.98\,e^{-3R/X}", result=factor),
            Equation("m", r"\frac{1 - e^{-4 f T_k \lambda}}{2 f T_k \lambda}", result=m),
            Equation(
                r"I_k'' \text{ by the peak}", "", r"\frac{@ip}{@kappa \times \sqrt{2}}", by_peak, "kA", values
            ),
            Equation(r"I_k'' \text{ by the heat}", "", r"\frac{@ith}{\sqrt{@m + 1}}", by_heat, "kA", values),
            "The lower one governs. The two impedances have the same angle, so their sizes add.",
            Equation(
                "Z",
                "",
                r"\frac{1.1 \times @kv}{\sqrt{3} \times @i} - \frac{1.1 \times @kv^2}{@sc}",
                ohms,
                "Ω",
                values,
            ),
        ],
    )
