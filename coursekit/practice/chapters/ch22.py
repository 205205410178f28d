"""Capstone: six stages of the study of one quarry's substation. They share its layout, but not their numbers."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from coursekit.grounding.conductor import JOINTS, MATERIALS, conductor_size
from coursekit.grounding.formulas import ieee80
from coursekit.grounding.site import Grid, GroundFault, Rods, Site, Surface
from coursekit.grounding.soil import Soil
from coursekit.network.equipment import Bus, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Choice, Draw, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import CLOSE, FOUR_FIGURES, body_current, derating, root_3
from coursekit.practice.mistakes import (
    GRID_LEFT_OUT,
    MOTORS_LEFT_OUT,
    RATED_TIME,
    ROOT_3,
    S_KEPT,
    SERIES_ADDED,
    WRONG_NETWORK,
    WRONG_SIDE,
    Mistake,
    recompute,
)
from coursekit.steps import Equation, Table
from coursekit.studies.ansi.factors import PARTING, rms_factor
from coursekit.studies.connection import FaultSite

SUPPLY_LEFT_OUT = Mistake(
    "last transformer alone", "At 480 V, that is T3 on a stiff supply. What lies behind it is in series too."
)
GRID_TWICE = Mistake(
    "grid counted twice",
    "The transformers share one grid. Put them in parallel first, and the grid in series after.",
)
FAR_MOTORS = Mistake(
    "other board's motors left out",
    "With the tie closed, the boards are one bus. All the motors feed its fault.",
)
MOTORS_KEPT = Mistake(
    "motors kept for the smallest", "A delayed relay acts after the motors' current has gone."
)
STRONGER_LEFT = Mistake(
    "wrong transformer out",
    "Either transformer may be out. The smallest current comes through the weaker one.",
)
STRONG_GRID = Mistake(
    "strong grid for the smallest", "The smallest current comes when the grid is at its weakest."
)
NO_FACTOR = Mistake(
    "symmetrical current for the duty", "A rating is set against the duty, which has a factor for the offset."
)
NO_MARGIN = Mistake("margin left out", "That takes the duty right up to the rating. Leave the margin.")
WEAKER_BOARD = Mistake(
    "wrong board checked", "That reactor saves one board, but not the other. Try the fault on each."
)
FAR_BOARD_STIFF = Mistake(
    "other board taken as infinite",
    "The other board's own impedance is in series with the reactor, and helps it.",
)
WHOLE_CURRENT = Mistake(
    "whole current in the drop",
    "That uses the whole current. Across a reactance, it is the reactive part that lowers the voltage.",
)
BOARD_FAULT = Mistake(
    "board's fault used",
    "A ground fault on a board returns to its transformer by the copper, and not by the soil.",
)
MILDER_FAULT = Mistake(
    "milder ground fault",
    "There are two kinds of ground fault, and here the other one has the larger $3I_0$.",
)
ONE_I0 = Mistake("I0 for 3 I0", "The ground carries the zero-sequence current of all three phases.")
NO_DECREMENT = Mistake(
    "decrement left out", "The dc offset adds to the rms current. Allow for it with $D_f$."
)
NO_GROWTH = Mistake("growth left out", "That is for today's system. The grid must last while it grows.")
NO_SPLIT = Mistake("split left out", "The shield wire takes its share, and only the rest enters the soil.")
SPLIT_CONDUCTOR = Mistake(
    "conductor sized after the split", "All of the current may come down one wire before any of it divides."
)
JOINTS_IGNORED = Mistake(
    "joints ignored", "That lets the copper reach its melting point. These joints fail first."
)
NO_KI = Mistake("Ki left out", "That is for the mean leakage. A corner leaks more, by the factor $K_i$.")
RODS_PLAIN = Mistake("rods not credited", "Rods on the perimeter count for more than their length in $L_M$.")
INNER_WEIGHT = Mistake("Kii for no rods", "That $K_{ii}$ is for a grid with no rods on its perimeter.")
GRAVEL_AS_SOIL = Mistake(
    "gravel taken as the soil",
    "The current flows in the soil. The gravel only changes what a person can stand.",
)
NO_DERATING = Mistake("Cs left out", "That is for deep gravel. A thin layer is derated by $C_s$.")
STEP_LIMIT = Mistake("step limit used", "The mesh voltage is a touch, so the two feet are in parallel.")

_RATINGS = (16, 20, 25, 31.5, 40, 50)
_DATA = (
    "The grid gives @sc MVA at @hv kV. It feeds the @kv kV boards through T1, of @mva1 MVA and @z1%, and T2, of "
    "@mva2 MVA and @z2%."
)


def _series(*mvas: float) -> float:
    return 1 / sum(1 / mva for mva in mvas)


def _ka(mva: float, kv: float, slip: Mistake | None = None) -> float:
    return mva / kv / root_3(slip)


def _current(symbol: str, mva: str, ka: float, values: dict[str, Any], kv: str = "@kv") -> Equation:
    return Equation(symbol, "", rf"\frac{{{mva}}}{{\sqrt{{3}} \times {kv}}}", ka, "kA", values)


class _Substation(NamedTuple):
    hv: float
    kv: float
    sc: float
    mva1: float
    z1: float
    mva2: float
    z2: float
    motors1: float
    motors2: float
    x: float

    @property
    def transformers(self) -> tuple[float, float]:
        """What each passes from a stiff supply, in MVA."""
        return 100 * self.mva1 / self.z1, 100 * self.mva2 / self.z2

    def given(self, *without: str) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if name not in without}

    def transformer_work(self) -> list[Equation]:
        return [
            Equation(f"S_{{T{n}}}", "", rf"100 \times @mva{n}/@z{n}", mva, "MVA", self.given())
            for n, mva in enumerate(self.transformers, 1)
        ]

    def network(self, tie: str = "Tie", *, closed: bool = True, more: Sequence[Any] = ()) -> Network:
        parts: list[Any] = [Bus("Yard", self.hv), Bus("A", self.kv), Bus("B", self.kv)]
        parts += [
            Utility("Grid", "Yard", sc_mva=self.sc),
            Transformer("T1", "Yard", "A", mva=self.mva1, x_percent=self.z1, vector_group="Dyn1"),
            Transformer("T2", "Yard", "B", mva=self.mva2, x_percent=self.z2, vector_group="Dyn1"),
            Motor("Motors A", "A", mva=self.motors1, x_subtransient=self.x),
            Motor("Motors B", "B", mva=self.motors2, x_subtransient=self.x),
            Line(tie, "A", "B", z1_ohm=0.001j, in_service=closed),
        ]
        return Network([*parts, *more])


def _substation(draw: Draw) -> _Substation:
    mva1, mva2 = draw.shuffled(draw.pick((15, 20), (20, 25), (20, 30), (25, 30)))
    z1, z2 = (draw.between(8, 10, 0.5) for _ in range(2))
    motors1, motors2 = (draw.between(4, 8) for _ in range(2))
    hv, kv, sc = draw.pick(115, 138, 161), draw.pick(12.47, 13.2, 13.8), draw.between(1500, 3500, 100)
    return _Substation(hv, kv, sc, mva1, z1, mva2, z2, motors1, motors2, draw.between(0.16, 0.2, 0.01))


@problem("Estimate, and find the bad datum")
def bad_datum(draw: Draw) -> Question:
    s, mva3, z3, metres = (
        _substation(draw),
        draw.pick(1, 1.5, 2, 2.5),
        draw.between(5, 6.5, 0.25),
        draw.between(200, 500, 50),
    )
    item = draw.pick(1, 2, 3, 4, 5)
    buses, kvs = ("Yard", "A", "B", "Crusher", "LV"), (s.hv, s.kv, s.kv, s.kv, 0.48)
    (t1, t2), t3 = s.transformers, 100 * mva3 / z3
    typed, error = (
        ("The grid's short-circuit power has lost a zero.", 0.1),
        ("T1's impedance was typed in per unit, where a percentage was wanted.", 100),
        ("T2's impedance was typed in per unit, where a percentage was wanted.", 100),
        ("The cable's length was typed in metres, where kilometres were wanted.", 0.001),
        ("T3's rating was typed in kVA, where MVA were wanted.", 1000),
    )[item - 1]

    def printed() -> list[float]:
        """What a program finds from the file, with the motors and a cable of 0.12 Ω/km in."""
        true = (s.sc, t1, t2, s.kv**2 / (0.12 * metres / 1000), t3)
        grid, to_a, to_b, cable, to_lv = (mva * (error if n == item else 1) for n, mva in enumerate(true, 1))
        from_a, from_b = _series(to_a, s.motors1 / s.x), _series(to_b, s.motors2 / s.x)
        a, b = (
            _series(grid + from_b, to_a) + s.motors1 / s.x,
            _series(grid + from_a, to_b) + s.motors2 / s.x,
        )
        mvas = (grid + from_a + from_b, a, b, _series(b, cable), _series(b, cable, to_lv))
        return [float(f"{_ka(mva, kv):.3g}") for mva, kv in zip(mvas, kvs, strict=True)]

    def solve(slip: Mistake | None) -> list[float]:
        def through(supply: float, own: float) -> float:
            return supply + own if slip is SERIES_ADDED else _series(supply, own)

        a, b = (t if slip is GRID_LEFT_OUT else through(s.sc, t) for t in (t1, t2))
        mvas = (s.sc, a, b, b, t3 if slip is SUPPLY_LEFT_OUT else through(b, t3))
        return [_ka(mva, s.hv if slip is WRONG_SIDE else kv, slip) for mva, kv in zip(mvas, kvs, strict=True)]

    def figures() -> list[Any]:
        more: list[Any] = [
            Bus("Crusher", s.kv),
            Bus("LV", 0.48),
            Line("Cable", "B", "Crusher", z1_ohm=0.12j * metres / 1000),
        ]
        more.append(Transformer("T3", "Crusher", "LV", mva=mva3, x_percent=z3, vector_group="Dyn1"))
        return [
            s.network(closed=False, more=more),
            Table(("Bus", "Computed, kA"), tuple(zip(buses, computed, strict=True))),
        ]

    def solution() -> list[Any]:
        values, kas = s.given() | {"t1": t1, "t2": t2, "t3": t3}, answer.right
        return [
            *s.transformer_work(),
            Equation("S_{T3}", "", r"100 \times @mva/@z", t3, "MVA", {"mva": mva3, "z": z3}),
            _current(r"I_\text{Yard}", "@sc", kas[0], values, "@hv"),
            _current("I_A", "1/(1/@sc + 1/@t1)", kas[1], values),
            _current(r"I_B = I_\text{Crusher}", "1/(1/@sc + 1/@t2)", kas[2], values),
            _current(r"I_\text{LV}", "1/(1/@sc + 1/@t2 + 1/@t3)", kas[4], values, "0.48"),
            f"Going out from the grid, the first bus that is far from its estimate is {buses[item - 1]}. {typed}",
        ]

    answer, computed = (
        recompute(solve, ROOT_3, GRID_LEFT_OUT, SERIES_ADDED, WRONG_SIDE, SUPPLY_LEFT_OUT),
        printed(),
    )
    return Question(
        "A quarry's substation runs with its tie open. "
        + _DATA
        + " From B, @metres m of cable lead to the crusher, where "
        "T3, of @mva3 MVA and @z3%, feeds a 480 V bus. These figures are from the nameplates, and are right.\n\n"
        "The table comes from a file in which one item was mistyped. Estimate the three-phase fault at each bus by the "
        "MVA method, ignoring the cable and the motors, and so find that item.",
        {
            "estimates_ka": Vector("your five estimates, in the table's order", answer, "kA", labels=buses),
            "item": Choice(
                "the mistyped item: 1 for the grid, 2 for T1, 3 for T2, 4 for the cable, 5 for T3", item, 5
            ),
        },
        given=s.given("motors1", "motors2", "x")
        | {"mva3": mva3, "z3": z3, "metres": metres, "computed": computed},
        hints=(
            "A transformer passes its rating over its per-unit impedance. In series, the reciprocals add.",
            "The motors may put a board a third or so above your estimate. Look for far more than that.",
            "A bad datum spoils every bus beyond it. Go out from the grid, and stop at the first that is wrong.",
        ),
        figures=figures,
        solution=solution,
    )


@problem("The governing cases", points=3)
def governing_cases(draw: Draw) -> Question:
    s = _substation(draw)
    weakest, (t1, t2) = round(s.sc * draw.between(0.4, 0.6, 0.05), -2), s.transformers

    def solve(slip: Mistake | None) -> list[float]:
        a, b = (0 if slip is MOTORS_LEFT_OUT else mva / s.x for mva in (s.motors1, s.motors2))
        both = _series(s.sc, t1) + _series(s.sc, t2) if slip is GRID_TWICE else _series(s.sc, t1 + t2)
        one = _series(
            s.sc if slip is STRONG_GRID else weakest, max(t1, t2) if slip is STRONGER_LEFT else min(t1, t2)
        )
        mvas = (
            _series(s.sc, t1) + a,
            both + a + b * (slip is not FAR_MOTORS),
            one + (a + b) * (slip is MOTORS_KEPT),
        )
        return [_ka(mva, s.kv, slip) for mva in mvas]

    answer = recompute(
        solve, MOTORS_LEFT_OUT, GRID_TWICE, FAR_MOTORS, MOTORS_KEPT, STRONGER_LEFT, STRONG_GRID, ROOT_3
    )
    values = s.given() | {
        "t1": t1,
        "t2": t2,
        "a": s.motors1,
        "b": s.motors2,
        "weak": weakest,
        "t": min(t1, t2),
    }
    return Question(
        "The quarry wants to close its tie. "
        + _DATA
        + " At its weakest, the grid gives only @weakest MVA. Board A has "
        "@motors1 MVA of induction motors and board B has @motors2 MVA, all with $X'' = @x$. Once the tie is closed, "
        "either transformer may be taken out.\n\n"
        "Find the symmetrical current of a three-phase fault at A. Neglect resistance and the tie's impedance, and "
        "any current that the motors send back through a transformer.",
        {
            "today_ka": Number("the largest with the tie open, with the motors at $X''$", answer[0], "kA"),
            "largest_ka": Number("the largest with the tie closed, likewise", answer[1], "kA"),
            "smallest_ka": Number(
                "the smallest with the tie closed, for a delayed relay's setting", answer[2], "kA"
            ),
        },
        given=s.given() | {"weakest": weakest},
        hints=(
            "For each case, list what is in service and what still feeds the fault.",
            "With the tie closed, the two transformers are in parallel, behind one grid.",
            "For the smallest, take the worst of everything: the grid, the transformer that is left, and the motors.",
        ),
        figures=lambda: [FaultSite(s.network(), ("A",))],
        solution=lambda: [
            *s.transformer_work(),
            _current(r"I_\text{today}", "1/(1/@sc + 1/@t1) + @a/@x", answer.right[0], values),
            _current(
                r"I_\text{largest}", "1/(1/@sc + 1/(@t1 + @t2)) + (@a + @b)/@x", answer.right[1], values
            ),
            "The smallest has the weak grid, the weaker transformer alone, and no motors.",
            _current(r"I_\text{smallest}", "1/(1/@weak + 1/@t)", answer.right[2], values),
        ],
    )


@problem("The breakers' duty", points=3)
def closed_tie_duty(draw: Draw) -> Question:
    s, x_r, cycles = _substation(draw), draw.between(24, 36), draw.pick(3, 5)
    hp1, hp2 = draw.shuffled([draw.pick(1250, 2000), draw.pick(250, 500)])
    s = s._replace(
        **{
            name: hp / 1000 * round(mva * 1000 / hp)
            for name, mva, hp in (("motors1", s.motors1, hp1), ("motors2", s.motors2, hp2))
        }
    )
    (parting, included), supply = PARTING[cycles], _series(s.sc, sum(s.transformers))

    def multipliers(slip: Mistake | None) -> list[float]:
        large, medium = (1, 1.2) if slip is WRONG_NETWORK else (1.5, 3)
        return [large if hp > 1000 else medium for hp in (hp1, hp2)]

    def solve(slip: Mistake | None) -> tuple[float, float]:
        k_a, k_b = multipliers(slip)
        ka = _ka(
            supply + (s.motors1 / k_a + s.motors2 / k_b) / s.x * (slip is not MOTORS_LEFT_OUT), s.kv, slip
        )
        factor = float(rms_factor(x_r, cycles if slip is RATED_TIME else parting)) / (
            1 if slip is S_KEPT else included
        )
        return ka, ka * (1 if slip is NO_FACTOR else max(factor, 1))

    def solution() -> list[Any]:
        values = s.given() | dict(
            zip(("t1", "t2", "ka", "kb"), (*s.transformers, *multipliers(None)), strict=True)
        )
        values |= {
            "a": s.motors1,
            "b": s.motors2,
            "i": ka,
            "f": float(rms_factor(x_r, parting)),
            "s": included,
        }
        return [
            *s.transformer_work(),
            "The large motors' reactance is multiplied by 1.5, and the medium ones' by 3.",
            _current("I", r"1/(1/@sc + 1/(@t1 + @t2)) + @a/(@ka \times @x) + @b/(@kb \times @x)", ka, values),
            Equation("F", rf"\sqrt{{1 + 2 e^{{-4\pi \times {parting:g}/{x_r:g}}}}}", result=values["f"]),
            Equation(r"I_\text{duty}", "I F/S", r"@i \times @f/@s", duty, "kA", values),
            f"With the margin, the rating must be {duty / 0.85:.1f} kA or more. That means {_RATINGS[size]:g} kA.",
        ]

    answer = recompute(solve, WRONG_NETWORK, MOTORS_LEFT_OUT, RATED_TIME, S_KEPT, NO_FACTOR, ROOT_3)
    ka, duty = answer.right
    draw.require(all(abs(0.85 * rating / duty - 1) > 0.015 for rating in _RATINGS))
    size = sum(0.85 * rating < duty for rating in _RATINGS)
    return Question(
        "What would new switchboards for the quarry need, with the tie closed? "
        + _DATA
        + " Board A has @motors1 MVA of "
        "@hp1 hp induction motors, and board B has @motors2 MVA of @hp2 hp ones. All run at 1800 rpm, with "
        "$X'' = @x$.\n\n"
        "The breakers are ANSI ones of @cycles cycles, rated in symmetrical current. Consider only a three-phase "
        "fault, and find its current from reactances alone, neglecting the tie's. Separate networks give $X/R = @ratio$. "
        "Use the remote factor." + FOUR_FIGURES,
        {
            "symmetrical_ka": Number("the interrupting network's current", answer[0], "kA", tolerance=CLOSE),
            "duty_ka": Number("the interrupting duty", answer[1], "kA", tolerance=CLOSE),
            "size": Choice(
                "the least size that keeps the duty within 85% of the rating: 1 to 6, for 16, 20, 25, 31.5, 40 or 50 kA",
                size + 1,
                len(_RATINGS),
            ),
        },
        given=s.given() | {"hp1": hp1, "hp2": hp2, "cycles": cycles, "ratio": x_r},
        hints=(
            "Class each board's motors by the power of one, and take the multiplier for the interrupting network.",
            "The boards are one bus, so the motors' MVAs add to what comes through the transformers.",
            "Chapter 17's table gives $C$ and $S$ for this breaker. Apply the margin last.",
        ),
        figures=lambda: [FaultSite(s.network(), ("A",))],
        solution=solution,
    )


@problem("A reactor for the tie", points=3)
def tie_reactor(draw: Draw) -> Question:
    s, factor, rating = _substation(draw), draw.between(1.04, 1.12, 0.01), draw.pick(20, 25, 31.5)
    load, pf = draw.between(8, 12), draw.pick(0.8, 0.85, 0.9)

    def solve(slip: Mistake | None) -> tuple[float, ...]:
        motors = (0 if slip is MOTORS_LEFT_OUT else mva / (1.5 * s.x) for mva in (s.motors1, s.motors2))
        near, far = sorted(
            (t + m for t, m in zip(s.transformers, motors, strict=True)), reverse=slip is not WEAKER_BOARD
        )
        ka = rating * (1 if slip is NO_MARGIN else 0.85) / (1 if slip is NO_FACTOR else factor)
        allowed = math.sqrt(3) * s.kv * ka
        draw.require(allowed > 1.2 * near)
        ohms = s.kv**2 * (1 / (allowed - near) - (slip is not FAR_BOARD_STIFF) / far)
        reactive = load * (1 if slip is WHOLE_CURRENT else math.sqrt(1 - pf**2))
        return allowed, ohms, 100 * reactive * ohms / s.kv**2, near, far

    def solution() -> list[Any]:
        values = s.given() | {"r": rating, "f": factor, "s": allowed, "near": near, "far": far, "ohms": ohms}
        values |= {"load": load, "pf": pf, "a": s.motors1, "b": s.motors2}
        boards = zip("ab", (1, 2), s.transformers, (s.motors1, s.motors2), strict=True)
        return [
            Equation(
                r"S_\text{allowed}",
                "",
                r"\sqrt{3} \times @kv \times 0.85 \times @r/@f",
                allowed,
                "MVA",
                values,
            ),
            *(
                Equation(
                    f"S_{k.upper()}",
                    "",
                    rf"100 \times @mva{n}/@z{n} + @{k}/(1.5 \times @x)",
                    t + m / (1.5 * s.x),
                    "MVA",
                    values,
                )
                for k, n, t, m in boards
            ),
            "The stronger board governs. What it has to spare comes from the other board, through the reactor.",
            Equation("X", "", r"@kv^2 \times (\frac{1}{@s - @near} - \frac{1}{@far})", ohms, "Ω", values),
            Equation(
                r"\Delta V",
                "",
                r"100 \times @load \times \sqrt{1 - @pf^2} \times @ohms/@kv^2",
                drop,
                "%",
                values,
            ),
        ]

    allowed, ohms, drop, near, far = solve(None)
    draw.require(0.3 < ohms < 2)
    answer = recompute(
        solve, NO_MARGIN, NO_FACTOR, MOTORS_LEFT_OUT, WEAKER_BOARD, FAR_BOARD_STIFF, WHOLE_CURRENT
    )
    return Question(
        "The quarry would rather keep its @kv kV boards, rated @rating kA, and put a reactor in the tie. T1 is of @mva1 MVA "
        "and @z1%, and T2 of @mva2 MVA and @z2%. To allow for growth, take the grid as infinite. Board A has @motors1 MVA "
        "of large induction motors and board B has @motors2 MVA, all with $X'' = @x$. Neglect resistance. The duty is "
        "@factor times the interrupting network's three-phase current, and on each board it must stay within 85% of the "
        "rating.\n\n"
        "With one transformer out, a load of @load MVA at a power factor of @pf lagging passes through the reactor. Take "
        "the drop as the reactance times the reactive part of the current, at nominal voltage."
        + FOUR_FIGURES,
        {
            "allowed_mva": Number(
                "the most symmetrical short-circuit power that a board may have", answer[0], "MVA"
            ),
            "reactor_ohm": Number("the least reactance that will do", answer[1], "Ω"),
            "drop_percent": Number(
                "the drop across that reactor, against the nominal voltage to neutral", answer[2], "%"
            ),
        },
        given=s.given("sc", "hv") | {"rating": rating, "factor": factor, "load": load, "pf": pf},
        hints=(
            "Work back from the rating to a symmetrical current, and then to an MVA.",
            "Find each board's own MVA with the tie open. Which has less to spare?",
            "What it can spare comes from the other board and the reactor in series. A reactor passes $V^2/X$.",
        ),
        figures=lambda: [s.network("Reactor")],
        solution=solution,
    )


@problem("The grid's current and conductor", points=3)
def grid_current(draw: Draw) -> Question:
    s, zero, x_r = _substation(draw), draw.pick(0.6, 0.7, 0.8, 1.4, 1.6, 2, 2.5), draw.between(12, 24, 2)
    seconds, shield, growth = draw.between(0.2, 0.4, 0.05), draw.between(40, 70, 5), draw.between(15, 40, 5)
    joints, copper = draw.pick("brazed", "bolted"), MATERIALS["annealed copper"]
    three_phase, lasts = _ka(s.sc, s.hv), x_r / (2 * math.pi * 60)
    single, double = 3 * three_phase / (2 + zero), 3 * three_phase / (1 + 2 * zero)
    board = round(_ka(_series(1.5 * s.sc, sum(s.transformers)), s.kv))
    decrement = math.sqrt(1 + lasts / seconds * (1 - math.exp(-2 * seconds / lasts)))

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        ka = min(single, double) if slip is MILDER_FAULT else max(single, double)
        ka = board if slip is BOARD_FAULT else ka / (3 if slip is ONE_I0 else 1)
        whole = (
            ka * (1 if slip is NO_DECREMENT else decrement) * (1 if slip is NO_GROWTH else 1 + growth / 100)
        )
        soil = whole * (1 if slip is NO_SPLIT else 1 - shield / 100)
        hottest = copper.melts_c if slip is JOINTS_IGNORED else JOINTS[joints]
        heat = copper.heat_capacity * 1e-4 / (seconds * copper.alpha * copper.resistivity)
        ka_per_mm2 = math.sqrt(heat * math.log((copper.k0 + hottest) / (copper.k0 + 40)))
        return ka, soil, (soil if slip is SPLIT_CONDUCTOR else whole) / ka_per_mm2

    def solution() -> list[Any]:
        ka, soil, _ = answer.right
        values = {"sc": s.sc, "kv": s.hv, "i": three_phase, "k": zero, "ka": ka, "d": decrement}
        values |= {"split": 1 - shield / 100, "c": 1 + growth / 100, "xr": x_r}
        return [
            "Only a fault in the yard has its source beyond the fence. Take the worse of the two kinds.",
            _current(r"I_{3\phi}", "@sc", three_phase, values),
            Equation(r"3I_0 \text{, one line}", "", r"\frac{3 \times @i}{2 + @k}", single, "kA", values),
            Equation(
                r"3I_0 \text{, two lines}", "", r"\frac{3 \times @i}{1 + 2 \times @k}", double, "kA", values
            ),
            Equation("T_a", "", r"\frac{@xr}{2\pi \times 60}", lasts, "s", values),
            Equation(
                "D_f",
                r"\sqrt{1 + \frac{T_a}{t} (1 - e^{-2t/T_a})}",
                r"\sqrt{1 + \frac{@ta}{@t} \times (1 - \exp(-2 \times @t/@ta))}",
                decrement,
                values={"ta": lasts, "t": seconds},
            ),
            Equation(
                "I_G", r"D_f S_f C_p \cdot 3I_0", r"@d \times @split \times @c \times @ka", soil, "kA", values
            ),
            "The conductor takes the current before the split.",
            Equation(
                "I", r"D_f C_p \cdot 3I_0", r"@d \times @c \times @ka", soil / values["split"], "kA", values
            ),
            conductor_size(1000 * soil / values["split"], seconds, joints=joints),
        ]

    answer = recompute(
        solve,
        BOARD_FAULT,
        MILDER_FAULT,
        ONE_I0,
        NO_DECREMENT,
        NO_GROWTH,
        NO_SPLIT,
        SPLIT_CONDUCTOR,
        JOINTS_IGNORED,
    )
    given = {
        "sc": s.sc,
        "hv": s.hv,
        "zero": zero,
        "ratio": x_r,
        "board": board,
        "seconds": seconds,
    }
    return Question(
        "The quarry's ground grid is to be renewed. At the @hv kV yard, the utility gives @sc MVA to a three-phase "
        "fault, with $X_2 = X_1$ and $X_0 = @zero X_1$. Find currents from reactances alone, and neglect the motors. The "
        "transformers are delta on the yard's side. Their neutrals are bonded to the ground grid. A ground fault on a board "
        "draws @board kA. A fault lasts @seconds s, at 60 Hz, with $X/R = @ratio$. The shield wire takes @shield% "
        "of a yard fault's ground current, and the system may grow by @growth%.\n\n"
        r"The conductor is annealed copper: TCAP is 3.42, $\alpha_r = 0.00393$, $\rho_r = 1.72$ and $K_0 = 234$, in the "
        "units of chapter 20. It starts at 40 °C, and its @joints joints may reach @hottest °C.",
        {
            "fault_ka": Number(
                "today's symmetrical $3I_0$, for the fault that sets the grid current", answer[0], "kA"
            ),
            "grid_ka": Number("the grid current $I_G$", answer[1], "kA"),
            "area_mm2": Number("the least section of conductor for that same fault", answer[2], "mm²"),
        },
        given=given | {"shield": shield, "growth": growth, "joints": joints, "hottest": JOINTS[joints]},
        hints=(
            "Which fault's current must cross the soil to get back to its source?",
            "Find $3I_0$ for one line to ground and for two, as in chapter 12, and take the larger.",
            "Three factors turn that into $I_G$. The conductor takes only two of them.",
        ),
        figures=lambda: [s.network()],
        solution=solution,
    )


@problem("Is the yard safe?", points=3)
def yard_verdict(draw: Draw) -> Question:
    spacing, across = draw.pick(5, 6, 8), int(draw.between(4, 7))
    along, rods, rod = across + draw.pick(1, 2, 3), draw.pick(12, 16, 20, 24), draw.pick(3, 4.5, 6)
    rho, gravel, thickness = (
        draw.between(60, 200, 10),
        draw.pick(2500, 3000),
        draw.pick(0.08, 0.1, 0.12, 0.15),
    )
    amperes, seconds, kg = draw.between(2500, 7000, 100), draw.between(0.2, 0.5, 0.05), draw.pick(50, 70)
    length, width, h, d = along * spacing, across * spacing, 0.5, 0.0105
    wire, perimeter = (across + 1) * length + (along + 1) * width, 2 * (length + width)
    n = 2 * wire / perimeter * math.sqrt(perimeter / (4 * math.sqrt(length * width)))
    near = spacing**2 / (16 * h * d) + (spacing + 2 * h) ** 2 / (8 * spacing * d) - h / (4 * d)

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        k_ii = (2 * n) ** (-2 / n) if slip is INNER_WEIGHT else 1
        k_m = (math.log(near) + k_ii / math.sqrt(1 + h) * math.log(8 / (math.pi * (2 * n - 1)))) / (
            2 * math.pi
        )
        k_i = 1 if slip is NO_KI else 0.644 + 0.148 * n
        worth = 1 if slip is RODS_PLAIN else 1.55 + 1.22 * rod / math.hypot(length, width)
        mesh = (gravel if slip is GRAVEL_AS_SOIL else rho) * k_m * k_i * amperes / (wire + worth * rods * rod)
        c_s = 1 if slip is NO_DERATING else derating(rho, gravel, thickness)
        limit = (1000 + (6 if slip is STEP_LIMIT else 1.5) * c_s * gravel) * body_current(kg, seconds, slip)
        return mesh, limit, seconds * (limit / mesh) ** 2

    def site() -> Site:
        outline = ((0, 0), (length, 0), (length, width), (0, width))
        return Site(
            name="The quarry's yard",
            soil=Soil(rho),
            surface=Surface(gravel, thickness),
            grid=Grid(outline, spacing_m=(spacing, spacing), depth_m=h, diameter_m=d),
            rods=Rods(rods, length_m=rod, diameter_m=0.016),
            fault=GroundFault(amperes, seconds, body_kg=50 if kg == 50 else 70),
        )

    mesh, limit, longest = solve(None)
    draw.require(0.12 < longest < 1 and abs(mesh / limit - 1) > 0.04)
    answer = recompute(solve, NO_KI, RODS_PLAIN, INNER_WEIGHT, GRAVEL_AS_SOIL, NO_DERATING, STEP_LIMIT)
    given = {"length": length, "width": width, "spacing": spacing, "rods": rods, "rod": rod, "rho": rho}
    return Question(
        "The grid proposed for the quarry's yard is @length by @width m, in square meshes of @spacing m. Its conductor is "
        "10.5 mm in diameter and 0.5 m deep, with @rods rods of @rod m round the perimeter. The soil is uniform, of @rho "
        "Ω·m, under @thickness m of gravel of @gravel Ω·m. The grid current, with all its factors, is @amperes A for "
        "@seconds s. Judge the touch voltage by the formulas of chapter 20, for a person of @kg kg."
        + FOUR_FIGURES,
        {
            "mesh_v": Number("the mesh voltage", answer[0], "V"),
            "limit_v": Number("the touch limit", answer[1], "V"),
            "verdict": Choice("1 if the grid passes, or 2 if it fails", 1 + (mesh > limit), 2),
            "longest_s": Number(
                "the longest fault for which it would pass, with the same $I_G$",
                answer[2],
                "s",
                tolerance=0.02,
            ),
        },
        given=given
        | {"gravel": gravel, "thickness": thickness, "amperes": amperes, "seconds": seconds, "kg": kg},
        hints=(
            "Find the length of conductor, then $n$, $K_i$, $K_m$ and $L_M$. Each way has one more wire than meshes.",
            "The rods are on the perimeter, which settles both $K_{ii}$ and their credit in $L_M$.",
            "The mesh voltage does not depend on the time. The limit falls as its square root.",
        ),
        figures=lambda: [site()],
        solution=lambda: [
            ieee80(site()),
            "The limit falls as the square root of the time. It meets the mesh voltage at:",
            Equation(
                "t",
                "",
                r"@t \times (@limit/@mesh)^2",
                longest,
                "s",
                {"t": seconds, "limit": limit, "mesh": mesh},
            ),
        ],
    )
