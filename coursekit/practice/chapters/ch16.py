"""Transformer taps."""

import math
from typing import Any

import numpy as np

from coursekit.basics.per_unit import base_ka
from coursekit.matrices.elements import Element, ElementList
from coursekit.network.equipment import Bus, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Matrix, Number, Question, Vector, problem
from coursekit.practice.mistakes import (
    BASE_NOT_CHANGED,
    LEFT_IN_PER_UNIT,
    NOT_SEPARATED,
    ROOT_3,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.taps import tap_model

T_INVERTED = Mistake(
    "ratio upside down",
    "The ratio is upside down. $t$ is the tap's voltage over the nominal one, and the low side gets $V_h/t$.",
)
NOT_SQUARED = Mistake(
    "t not squared",
    "A ratio scales both the voltage and the current, so an impedance or admittance seen through it takes $t^2$.",
)
WRONG_SIDE = Mistake(
    "sides swapped",
    "The two sides have changed places. The leakage is on the low side, so the low side sees it without the ratio.",
)
TAP_IGNORED = Mistake(
    "supply not referred",
    "The supply is on the far side of the ratio. Refer its impedance to the low side before adding the leakage.",
)
FLAT_START = Mistake(
    "flat start across a tap",
    "That starts from 1 pu on the low side. An idle transformer's tap sets that voltage.",
)
MUTUAL_SIGN = Mistake("minus sign lost", "The entries off the diagonal are negative, as they are for a line.")
ONE_LEAKAGE = Mistake("one leakage left out", "The current goes round a loop, through both transformers.")
WEIGHTS_SWAPPED = Mistake(
    "leakages swapped", "The bus lies nearer to the voltage of the transformer with the smaller impedance."
)
OVERWRITTEN = Mistake("entries overwritten", "Other elements meet at these buses. Add to what is there.")


def _stamp(y: complex, t: float, slip: Mistake | None) -> Any:
    t = 1 / t if slip is T_INVERTED else t
    high, mutual = y / t ** (1 if slip is NOT_SQUARED else 2), y / t * (1 if slip is MUTUAL_SIGN else -1)
    stamp = np.array([[high, mutual], [mutual, y]])
    return stamp[::-1, ::-1] if slip is WRONG_SIDE else stamp


def _referred(supply: float, t: float, slip: Mistake | None) -> float:
    powers: dict[Mistake | None, int] = {TAP_IGNORED: 0, NOT_SQUARED: 1, T_INVERTED: -2}
    return supply / t ** powers.get(slip, 2)


def _fed(z: Any, t: Any, *supplies: Any) -> ElementList:
    """Supplies on bus h, and a transformer from there to bus l."""
    names = ("Supply",) if len(supplies) == 1 else ("A", "B")
    rows = [Element(name, "0", "h", supply) for name, supply in zip(names, supplies, strict=True)]
    return ElementList([*rows, Element("T", "h", "l", z, t)])


@problem("From a nameplate to the pi model")
def nameplate_to_pi(draw: Draw) -> Question:
    kv, percent = draw.pick(23, 34.5, 69, 115), draw.pick(-10, -7.5, -5, 5, 7.5, 10)
    mva, x = draw.pick(5, 7.5, 12, 15, 20, 25, 30), draw.between(6, 11, 0.25)
    t, z = 1 + percent / 100, 1j * x / 100 * 10 / mva

    def solve(slip: Mistake | None) -> tuple[Any, list[complex]]:
        ybus = _stamp(100 / (1j * x) if slip is BASE_NOT_CHANGED else 1 / z, t, slip)
        return ybus, [-ybus[0, 1], *ybus.sum(axis=1)]

    answer = recompute(solve, T_INVERTED, NOT_SQUARED, BASE_NOT_CHANGED, MUTUAL_SIGN)

    def network() -> Network:
        transformer = Transformer("T", "h", "l", mva=mva, x_percent=x, tap=t)
        return Network([Bus("h", kv), Bus("l", 13.8), Utility("Grid", "h", sc_mva=1000), transformer])

    values = {"x": x, "mva": mva, "tap": t * kv, "kv": kv}
    return Question(
        "A @mva MVA, @kv/13.8 kV transformer has a reactance of @x% and no resistance. Its high-voltage winding is "
        "on the tap @size% @way nominal. Work on 10 MVA and the nominal voltages, with the leakage on the low side.",
        {
            "y_bus": Matrix(
                "its 2 × 2 admittance matrix, high side first", answer[0], "pu", labels=("h", "l")
            ),
            "pi_model": Vector(
                "the pi model's admittances: [series, high-side leg, low-side leg]",
                answer[1],
                "pu",
                labels=("series", "high-side leg", "low-side leg"),
            ),
        },
        given={
            "mva": mva,
            "kv": kv,
            "x": x,
            "percent": percent,
            "size": abs(percent),
            "way": "above" if percent > 0 else "below",
        },
        hints=(
            "Bring the reactance to 10 MVA, and invert it. Keep the $j$.",
            "The tap multiplies the high-side turns by $t$. Divide $y$ by $t$ once for each $h$ in an entry's subscript.",
            "Each leg is the sum of its row. The two should have opposite signs.",
        ),
        figures=lambda: [network()],
        solution=lambda: [
            Equation("z", "", r"j \times \frac{@x}{100} \times \frac{10}{@mva}", z, "pu", values),
            Equation("t", "", r"\frac{@tap}{@kv}", t, "", values),
            tap_model(z, t).steps,
        ],
    )


@problem("Two answers for one fault", points=3)
def flat_and_real(draw: Draw) -> Question:
    kv, t = draw.pick(2.4, 4.16, 6.6), draw.pick(0.9, 0.925, 1.075, 1.1)
    xs, x = draw.between(0.04, 0.12, 0.005), draw.between(0.06, 0.15, 0.005)

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        base = 1 if slip is LEFT_IN_PER_UNIT else base_ka(kv, 10) * (math.sqrt(3) if slip is ROOT_3 else 1)
        voltage = 1 if slip is FLAT_START else t if slip is T_INVERTED else 1 / t
        thevenin = x + _referred(xs, t, slip)
        return thevenin, base / thevenin, voltage * base / thevenin

    answer = recompute(solve, TAP_IGNORED, T_INVERTED, FLAT_START, ROOT_3, LEFT_IN_PER_UNIT)
    thevenin, flat, real = answer.right
    values = {"x": x, "xs": xs, "t": t, "b": base_ka(kv, 10), "th": thevenin, "flat": flat}
    return Question(
        "A supply of reactance @xs pu holds bus $h$ at 1 pu. It feeds an unloaded @kv kV bus, $l$, through a transformer "
        "with $t = @t$ and a leakage reactance of @x pu on the low side. The base is 10 MVA.",
        {
            "x_thevenin": Number("the Thevenin reactance at bus $l$", answer[0], "pu"),
            "flat_ka": Number("the three-phase fault current there, from a flat 1 pu", answer[1], "kA"),
            "real_ka": Number("the same, from the real prefault voltage", answer[2], "kA"),
        },
        given={"xs": xs, "x": x, "t": t, "kv": kv},
        hints=(
            "Stand at bus $l$ and look back. What do you see directly, and what through the ratio?",
            "An impedance on the high side is divided by $t^2$ when seen from the low side.",
            "With no current there is no drop in the leakage, so the ideal ratio alone sets the voltage.",
        ),
        figures=lambda: [_fed(1j * x, t, 1j * xs)],
        solution=lambda: [
            Equation("X_{l,l}", r"x + \frac{x_s}{t^2}", r"@x + \frac{@xs}{@t^2}", thevenin, "pu", values),
            Equation(
                r"I_\text{flat}", r"\frac{I_\text{base}}{X_{l,l}}", r"\frac{@b}{@th}", flat, "kA", values
            ),
            "The idle bus stands at $1/t$.",
            Equation(r"I_\text{real}", r"\frac{I_\text{flat}}{t}", r"\frac{@flat}{@t}", real, "kA", values),
        ],
    )


@problem("Unequal taps in parallel, in symbols")
def unequal_taps(draw: Draw) -> Question:
    tapped = draw.pick(1, 2)

    def offered(t: Any, slip: Mistake | None) -> tuple[Any, Any]:
        voltage = t if slip is T_INVERTED else 1 / t
        return (voltage, 1) if tapped == 1 else (1, voltage)

    def current(slip: Mistake | None) -> Any:
        return lambda z_1, z_2, t: (
            (offered(t, slip)[0] - offered(t, slip)[1]) / (z_1 if slip is ONE_LEAKAGE else z_1 + z_2)
        )

    def voltage(slip: Mistake | None) -> Any:
        def formula(z_1: Any, z_2: Any, t: Any) -> Any:
            e_1, e_2 = offered(t, slip)[:: -1 if slip is WEIGHTS_SWAPPED else 1]
            return (e_1 * z_2 + e_2 * z_1) / (z_1 + z_2)

        return formula

    def elements() -> ElementList:
        ratios = {n: _symbol("t") if n == tapped else 1 for n in (1, 2)}
        return ElementList([Element(f"T{n}", "h", "l", _symbol(f"z_{n}"), t) for n, t in ratios.items()])

    return Question(
        "Transformers T1 and T2, with low-side leakages $z_1$ and $z_2$, run in parallel from bus $h$ to bus $l$. "
        "Number @tapped has the ratio $t$, and the other is on its nominal tap. Bus $h$ is held at 1 pu, and bus $l$ has no "
        "load. Give SymPy expressions in `z_1`, `z_2` and `t`.",
        {
            "circulating": Formula(
                "the current that T1 feeds into bus $l$", recompute(current, T_INVERTED, ONE_LEAKAGE), draw
            ),
            "v_low": Formula("the voltage of bus $l$", recompute(voltage, T_INVERTED, WEIGHTS_SWAPPED), draw),
        },
        given={"tapped": tapped},
        hints=(
            "Seen from bus $l$, each transformer is a voltage behind its leakage. What are the two voltages?",
            "With no load, what one feeds in the other takes out. Write that as one equation for $V_l$.",
            "With $t = 1$, the current must vanish and the voltage must be 1.",
        ),
        figures=lambda: [elements()],
        solution=lambda: [
            f"Behind its leakage, the tapped unit offers $E_{tapped} = 1/t$ and the other $E_{3 - tapped} = 1$.",
            Equation("I", r"\frac{E_1 - E_2}{z_1 + z_2}"),
            Equation("V_l", r"E_1 - z_1 I = \frac{E_1 z_2 + E_2 z_1}{z_1 + z_2}"),
        ],
    )


@problem("The stamp, as a function")
def stamp_function(draw: Draw) -> Question:
    def impedance() -> complex:
        return complex(draw.between(0.005, 0.02, 0.001), draw.between(0.05, 0.3, 0.01))

    supply, ratios = impedance(), draw.shuffled([0.9, 0.95, 1.05, 1.1])
    trials: list[tuple[Any, int, int, complex, float]] = [
        (np.diag([1 / supply, 0]), 0, 1, impedance(), ratios[0])
    ]
    for (high, low), t in zip(((0, 2), (2, 1), (1, 0)), ratios[1:], strict=True):
        y = 1 / impedance()
        trials.append((np.array([[y + 1 / supply, -y, 0], [-y, y, 0], [0, 0, 0]]), high, low, impedance(), t))

    def solve(slip: Mistake | None) -> Any:
        def add_transformer(y_bus: Any, high: int, low: int, z: complex, t: float) -> Any:
            new, block = np.array(y_bus), np.ix_([high, low], [high, low])
            new[block] = _stamp(1 / z, t, slip) + new[block] * (slip is not OVERWRITTEN)
            return new

        return add_transformer

    answer = recompute(solve, T_INVERTED, NOT_SQUARED, WRONG_SIDE, MUTUAL_SIGN, OVERWRITTEN)
    z, t = trials[0][3:]
    return Question(
        "Write `add_transformer(y_bus, high, low, z, t)`. It takes a complex NumPy matrix of any size, and returns "
        "the matrix with one more transformer, of ratio `t` and low-side leakage `z`. `high` and `low` are the rows "
        "of its two buses, counted from 0. The first trial adds T to this supply.",
        {"add_transformer": Function("the function", answer, trials)},
        given={"trials": trials},
        hints=(
            "Four entries change, as for a line.",
            "Write the low side's current by Ohm's law. The high side's is that, divided by $-t$.",
            "Add to the entries with `+=`, and do not assume that `high` comes before `low`.",
        ),
        figures=lambda: [_fed(z, t, supply)],
        solution=lambda: ["On the first trial, the function adds this matrix:", tap_model(z, t).steps[:2]],
    )


@problem("Find the error")
def separate_networks_error(draw: Draw) -> Question:
    slips = (NOT_SEPARATED, TAP_IGNORED, T_INVERTED)
    a = complex(draw.between(0.002, 0.005, 0.001), draw.between(0.12, 0.2, 0.01))
    b = complex(draw.between(0.02, 0.05, 0.005), draw.between(0.08, 0.16, 0.01))
    z = complex(draw.between(0.002, 0.005, 0.001), draw.between(0.05, 0.08, 0.005))
    t, planted = draw.pick(0.9, 0.925, 1.075, 1.1), draw.pick(*slips)

    def work(slip: Mistake | None) -> list[Equation]:
        x = a.imag * b.imag / (a.imag + b.imag)
        r = (a * b / (a + b)).real if slip is NOT_SEPARATED else a.real * b.real / (a.real + b.real)
        x_low, r_low = z.imag + _referred(x, t, slip), z.real + _referred(r, t, slip)
        results = {"X_{h,h}": x, "R_{h,h}": r, "X_{l,l}": x_low, "R_{l,l}": r_low, "X/R": x_low / r_low}
        return [Equation(symbol, result=value) for symbol, value in results.items()]

    def key() -> list[Any]:
        right = work(None)
        values = {"xa": a.imag, "xb": b.imag, "ra": a.real, "rb": b.real, "x": z.imag, "r": z.real, "t": t}
        values |= dict(zip(("xh", "rh", "xl", "rl"), (line.result for line in right), strict=False))
        workings = (
            r"\frac{@xa \times @xb}{@xa + @xb}",
            r"\frac{@ra \times @rb}{@ra + @rb}",
            r"@x + \frac{@xh}{@t^2}",
            r"@r + \frac{@rh}{@t^2}",
            r"\frac{@xl}{@rl}",
        )
        pairs = zip(right, workings, strict=True)
        return [
            f"The slip: {planted.advice}",
            *(Equation(line.symbol, "", working, line.result, "", values) for line, working in pairs),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: [line.result for line in work(slip)[2:4]], *slips)
    return Question(
        "A generator, $@a$ pu, and a cable-fed supply, $@b$ pu, feed bus $h$. A transformer with $t = @t$ and a "
        "low-side leakage of $@z$ pu leads to bus $l$. A classmate found $X/R$ there by separate R and X networks, and "
        "noted these results. One step has a slip, and the steps after it carry it on.",
        {
            "step": which,
            "x_low": Number("the right $X_{l,l}$", answer[0], "pu"),
            "r_low": Number("the right $R_{l,l}$", answer[1], "pu"),
        },
        given={"a": a, "b": b, "z": z, "t": t, "noted": [line.result for line in lines]},
        hints=(
            "Draw the two networks, one of reactances and one of resistances. No complex number appears in either.",
            "In each, the two supplies are in parallel, and the ratio is still there.",
            "Two resistances in parallel are less than the smaller. And which way should this tap move them?",
        ),
        figures=lambda: [_fed(z, t, a, b), *lines],
        solution=key,
    )


@problem("How low may the tap go?", points=3)
def lowest_tap(draw: Draw) -> Question:
    kv, rating = draw.pick((2.4, 25), (2.4, 31.5), (4.16, 16), (4.16, 20), (4.16, 25), (6.6, 12.5), (6.6, 16))
    limit = rating / base_ka(kv, 10)
    total, share = draw.between(1.015, 1.06, 0.005) / limit, draw.between(0.12, 0.3, 0.01)
    xs, x = round(total * share, 4), round(total * (1 - share), 4)

    def solve(slip: Mistake | None) -> float:
        if slip is TAP_IGNORED:
            return 1 / (limit * (x + xs))
        if slip is FLAT_START:
            return math.sqrt(xs / (1 / limit - x))
        t = (1 + math.sqrt(1 - 4 * limit**2 * x * xs)) / (2 * limit * x)
        return 1 / t if slip is T_INVERTED else t

    draw.require(4 * limit**2 * x * xs < 1 and limit * x < 1 and 0.9 < solve(None) < 0.98)
    answer = recompute(solve, TAP_IGNORED, FLAT_START, T_INVERTED)
    values = {"r": rating, "b": base_ka(kv, 10), "i": limit, "x": x, "xs": xs}
    return Question(
        "The operators want more voltage on a @kv kV bus, whose switchgear is rated @rating kA. Its transformer has a "
        "low-side leakage reactance of @x pu, and the supply behind it has @xs pu, both on 10 MVA. Take the bus as "
        "unloaded, with the high side at 1 pu. The tap can be set anywhere from 0.9 to 1.1.",
        {
            "t_least": Number(
                "the lowest ratio $t$ at which the real three-phase current is within the rating, to three decimals",
                answer,
                tolerance=0.002,
            )
        },
        given={"kv": kv, "rating": rating, "x": x, "xs": xs},
        hints=(
            "Write the fault current as a function of $t$. The tap enters both the voltage and the impedance.",
            "Set that equal to the rating in per unit, and clear the fractions.",
            "You have a quadratic in $t$. Only one of its roots is a tap that exists.",
        ),
        figures=lambda: [_fed(1j * x, _symbol("t"), 1j * xs)],
        solution=lambda: [
            Equation("I", "", r"\frac{@r}{@b}", limit, "pu", values),
            "The real current is $(1/t)/(x + x_s/t^2)$. Set equal to $I$, that gives $I x t^2 - t + I x_s = 0$.",
            Equation(
                "t",
                r"\frac{1 + \sqrt{1 - 4 I^2 x x_s}}{2 I x}",
                r"\frac{1 + \sqrt{1 - 4 \times @i^2 \times @x \times @xs}}{2 \times @i \times @x}",
                answer.right,
                "",
                values,
            ),
        ],
    )


def _symbol(name: str) -> Any:
    from sympy import Symbol

    return Symbol(name)
