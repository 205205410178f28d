"""Soil and electrodes."""

import math
from types import ModuleType
from typing import Any

import numpy as np

from coursekit.basics.exact import library
from coursekit.grounding.electrodes import electrode
from coursekit.grounding.people import SHOCK_ENERGY, body_limits
from coursekit.grounding.site import Surface
from coursekit.grounding.wenner import Probes
from coursekit.practice import Draw, Formula, Function, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import body_current, derating
from coursekit.practice.mistakes import (
    LOG_10,
    MUTUAL_IGNORED,
    NOT_DERATED,
    TIME_NOT_ROOTED,
    WRONG_WEIGHT,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Table

WHOLE_SPHERES = Mistake(
    "4π for 2π",
    r"That is for soil with no surface. The current has only half the space to spread in, so $4\pi$ becomes $2\pi$.",
)
ONE_PROBE = Mistake(
    "one current probe counted",
    "The current that leaves by the fourth probe puts as much on the voltmeter as that which enters by the first.",
)
LAYERS_SWAPPED = Mistake("layers swapped", "Close probes see the upper layer, and that is layer 1.")
READINGS_COMPARED = Mistake(
    "readings compared",
    "A reading falls as the spacing grows, even in uniform soil. Compare resistivities, not resistances.",
)
DIAMETER = Mistake("diameter for radius", "In Dwight's formula, $a$ is the radius.")
POTENTIAL_FOR_STEP = Mistake(
    "potential given for step",
    "That uses one foot's potential above remote earth. A step voltage is the difference between the two feet.",
)
MUTUAL_SIGN = Mistake(
    "mutual term reversed",
    "A current that enters the soil raises its neighbour's potential. One that leaves the soil lowers it.",
)
DEPTH_IGNORED = Mistake("depth ignored", "The distance from a buried source includes its depth.")
SIGNS_DROPPED = Mistake(
    "currents' signs dropped", "A current that leaves the soil lowers the potential. Keep its sign."
)
CENTIMETRES = Mistake("thickness in cm", "The 0.09 in $C_s$ is in metres, so $h_s$ must be too.")
FEET_SWAPPED = Mistake(
    "touch and step swapped", "The two feet are in parallel for a touch, and in series for a step."
)


def _sketches() -> ModuleType:
    from coursekit.display import electrode_sketch

    return electrode_sketch


def _step_v(rho: float, amperes: float, x: float, slip: Mistake | None) -> float:
    far = 0 if slip is POTENTIAL_FOR_STEP else 1 / (x + 1)
    return rho * amperes / ((4 if slip is WHOLE_SPHERES else 2) * math.pi) * (1 / x - far)


def _step_line(rho: float, amperes: float, x: float) -> Equation:
    return Equation(
        r"V_\text{step}",
        r"\frac{\rho I}{2\pi} \left(\frac{1}{x} - \frac{1}{x + 1}\right)",
        r"\frac{@rho \times @i}{2\pi} \times \left(\frac{1}{@x} - \frac{1}{@x + 1}\right)",
        _step_v(rho, amperes, x, None),
        "V",
        {"rho": rho, "i": amperes, "x": x},
    )


@problem("Two readings")
def wenner_readings(draw: Draw) -> Question:
    spacings, upper = (draw.pick(1, 1.5, 2), draw.between(30, 60, 5)), draw.between(60, 400, 5)
    lower = upper * draw.between(2, 6, 0.1) ** draw.pick(1, -1)
    readings = [
        float(f"{rho / (2 * math.pi * a):.3g}") for rho, a in zip((upper, lower), spacings, strict=True)
    ]

    def solve(slip: Mistake | None) -> tuple[Any, float]:
        rho = (4 if slip is ONE_PROBE else 2) * np.pi * np.multiply(spacings, readings)
        first, second = readings if slip is READINGS_COMPARED else rho
        return rho, (second - first) / (second + first) * (-1 if slip is LAYERS_SWAPPED else 1)

    answer = recompute(solve, ONE_PROBE, LAYERS_SWAPPED, READINGS_COMPARED)
    close, wide = answer.right[0]
    v = {"a1": spacings[0], "a2": spacings[1], "r1": readings[0], "r2": readings[1], "p1": close, "p2": wide}
    return Question(
        "A Wenner survey reads $V/I = @r1$ Ω at a spacing of $a = @a1$ m, and @r2 Ω at @a2 m. The probes' depth "
        "$b$ is small enough to ignore. As a first model, take the soil as two layers, and let each reading see "
        "only one of them.",
        {
            "rho_a": Vector(
                "the list of the two apparent resistivities, the close spacing first",
                answer[0],
                "Ω·m",
                labels=("the close one", "the wide one"),
            ),
            "reflection": Number("the boundary's reflection factor $K$, with its sign", answer[1]),
        },
        given={name: v[name] for name in ("a1", "a2", "r1", "r2")},
        hints=(
            "An apparent resistivity is that of the uniform soil which would have read the same.",
            r"In uniform soil the reading is $\rho/2\pi a$.",
            "The current reaches a depth of about $a$. $K$ is positive if the lower layer is the worse conductor.",
        ),
        figures=lambda: [Probes()],
        solution=lambda: [
            "The close probes see the upper layer, and the wide ones the lower.",
            Equation(r"\rho_1", r"2\pi a R", r"2\pi \times @a1 \times @r1", close, "Ω·m", v),
            Equation(r"\rho_2", r"2\pi a R", r"2\pi \times @a2 \times @r2", wide, "Ω·m", v),
            Equation(
                "K",
                r"\frac{\rho_2 - \rho_1}{\rho_2 + \rho_1}",
                r"\frac{@p2 - @p1}{@p2 + @p1}",
                answer.right[1],
                values=v,
            ),
        ],
    )


@problem("A rod, and a step near it", points=3)
def rod_and_step(draw: Draw) -> Question:
    rho, length, mm = draw.between(30, 200, 10), draw.pick(1.5, 2, 2.4, 3), draw.pick(13, 16, 19)
    kv, x = draw.pick(2.4, 6.35, 7.2, 7.97), draw.between(math.ceil(3 * length), 14)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        ratio = 4 * length / (mm / (1000 if slip is DIAMETER else 2000))
        ohms = rho / (2 * math.pi * length) * ((math.log10 if slip is LOG_10 else math.log)(ratio) - 1)
        return ohms, _step_v(rho, 1000 * kv / ohms, x, slip)

    answer = recompute(solve, DIAMETER, LOG_10, WHOLE_SPHERES, POTENTIAL_FOR_STEP)
    amperes = 1000 * kv / answer.right[0]
    return Question(
        "A rod, @length m long and @mm mm in diameter, stands in soil of @rho Ω·m. A fault holds it at @kv kV "
        "above remote earth. Someone is walking straight away, with one foot @x m from it and the other 1 m "
        "further. From so far off, the rod is a point source in the surface.",
        {
            "rod_ohm": Number("the rod's resistance, by Dwight's formula", answer[0], "Ω"),
            "step_v": Number("the size of the voltage between the feet", answer[1], "V"),
        },
        given={"rho": rho, "length": length, "mm": mm, "kv": kv, "x": x},
        hints=(
            "Dwight's formula takes the radius, in metres.",
            "The rod's rise and its resistance give the current.",
            r"Each foot is at $\rho I/2\pi x$, with its own $x$.",
        ),
        figures=lambda: [
            _sketches().step_sketch(
                f"Soil: {rho:g} Ω·m", f"Rod: {length:g} m by {mm} mm", f"{x:g} m", rod=True
            )
        ],
        solution=lambda: [
            electrode("rod", rho, length_m=length, radius_m=mm / 2000),
            Equation(
                "I",
                r"\frac{\text{GPR}}{R}",
                r"\frac{@v}{@r}",
                amperes,
                "A",
                {"v": 1000 * kv, "r": answer.right[0]},
            ),
            _step_line(rho, amperes, x),
        ],
    )


@problem("Two hemispheres, in symbols")
def two_hemispheres(draw: Draw) -> Question:
    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        mutual = -1 if slip is MUTUAL_SIGN else int(slip is not MUTUAL_IGNORED)
        spread = 4 if slip is WHOLE_SPHERES else 2
        return (
            lambda rho, a, s: rho / (spread * library(rho).pi) * (1 / a + mutual / s) / 2,
            lambda rho, a, s: rho / (spread * library(rho).pi) * (1 / a - mutual / s) * 2,
        )

    answer = recompute(solve, MUTUAL_IGNORED, MUTUAL_SIGN, WHOLE_SPHERES)
    return Question(
        r"Two hemispheres of radius $a$ are set in soil of resistivity $\rho$. Their centres are $s$ apart, which "
        "is so much more than $a$ that each sees the other as a point at that distance. Give SymPy expressions "
        "in `rho`, `a` and `s`, with `sp.pi` for π.",
        {
            "r_bonded": Formula(
                "their resistance to remote earth, when an insulated wire joins them", answer[0], draw
            ),
            "r_between": Formula(
                "the resistance between them, when a current enters the soil by one and leaves by the other",
                answer[1],
                draw,
            ),
        },
        hints=(
            "A hemisphere's potential has two terms: one from its own current, and one from the other's.",
            "When they are joined, each carries $I/2$. In the second case they carry $I$ and $-I$.",
            "As $s$ grows, your answers must become two resistors in parallel, and two in series.",
        ),
        figures=lambda: [_sketches().hemisphere_pair()],
        solution=lambda: [
            "Add the potentials that the two currents make at the first hemisphere.",
            Equation("V_1", r"\frac{\rho}{2\pi} \left(\frac{I_1}{a} + \frac{I_2}{s}\right)"),
            "When they are joined, $I_1 = I_2 = I/2$.",
            Equation("R", r"\frac{V_1}{I} = \frac{\rho}{4\pi} \left(\frac{1}{a} + \frac{1}{s}\right)"),
            "From one to the other, $I_1 = -I_2 = I$ and $V_2 = -V_1$.",
            Equation("R", r"\frac{2 V_1}{I} = \frac{\rho}{\pi} \left(\frac{1}{a} - \frac{1}{s}\right)"),
        ],
    )


@problem("The surface's potential, as a function")
def potential_function(draw: Draw) -> Question:
    def trial(count: int) -> tuple[float, Any, Any, float, float]:
        xs = draw.shuffled(range(0, 14, 2))[:count]
        sources = np.array([(x, draw.between(0, 6), draw.between(0.5, 3, 0.5)) for x in xs])
        currents = np.array([draw.between(20, 200, 10) * (-1 if n == 2 else 1) for n in range(count)])
        return draw.between(50, 500, 10), sources, currents, draw.between(1, 11, 2), draw.between(0, 6)

    trials = [trial(count) for count in (3, 1, 2, 5)]

    def solve(slip: Mistake | None) -> Any:
        def terms(rho: float, sources: Any, currents: Any, x: float, y: float) -> Any:
            offsets = (sources - (x, y, 0))[:, : 2 if slip is DEPTH_IGNORED else 3]
            spread = (4 if slip is WHOLE_SPHERES else 2) * np.pi * np.linalg.norm(offsets, axis=1)
            return np.sum(rho * (abs(currents) if slip is SIGNS_DROPPED else currents) / spread)

        return terms

    def solution() -> list[Any]:
        rho, sources, currents, x, y = trials[0]
        distances = np.linalg.norm(sources - (x, y, 0), axis=1)
        volts = rho * currents / (2 * np.pi * distances)
        return [
            "A point in the surface is at the same distance $r$ from a source and from its image, so the pair give "
            rf"$\rho I/2\pi r$. The first trial is at ({x:g}, {y:g}) m, in soil of {rho:g} Ω·m.",
            Table(("$I$, A", "$r$, m", "$V$, V"), tuple(zip(currents, distances, volts, strict=True))),
            Equation("V", r"\sum_k \frac{\rho I_k}{2\pi r_k}", result=volts.sum(), unit="V"),
        ]

    _, sources, currents, _, _ = trials[0]
    notes = [
        f"{depth:g} m deep, {i:g} A".replace("-", "−")
        for depth, i in zip(sources[:, 2], currents, strict=True)
    ]
    return Question(
        "Write `surface_potential(rho, sources, currents, x, y)`. Point sources are buried in uniform soil of `rho` "
        "Ω·m. `sources` is a NumPy array with a row of (x, y, depth) for each, in metres. `currents` is an array of "
        "their amperes, positive into the soil. It returns the volts above remote earth at the point (`x`, `y`) of "
        "the surface. It will be tried on these sources, among others.",
        {
            "surface_potential": Function(
                "the function", recompute(solve, WHOLE_SPHERES, DEPTH_IGNORED, SIGNS_DROPPED), trials
            )
        },
        given={"trials": trials},
        hints=(
            "Potentials add. Start with one source.",
            r"In soil with no surface, a source gives $\rho I/4\pi r$. The surface adds an image, as far above it.",
            "`np.linalg.norm(sources - [x, y, 0], axis=1)` gives every distance. How far away are the images?",
        ),
        figures=lambda: [_sketches().points_plan(sources, notes)],
        solution=solution,
    )


@problem("Find the error")
def limits_error(draw: Draw) -> Question:
    slips = TIME_NOT_ROOTED, WRONG_WEIGHT, CENTIMETRES, NOT_DERATED, FEET_SWAPPED
    rho, rhos, cm = draw.between(40, 400, 20), draw.between(2000, 5000, 500), draw.pick(8, 10, 12, 15)
    t, kg, planted = draw.between(0.15, 0.7, 0.05), draw.pick(50, 70), draw.pick(*slips)

    def work(slip: Mistake | None) -> list[Equation]:
        amperes, cs = body_current(kg, t, slip), derating(rho, rhos, cm / (1 if slip is CENTIMETRES else 100))
        foot = 3 * rhos * (1 if slip is NOT_DERATED else cs)
        touch, step = (1000 + foot * share for share in ((2, 0.5) if slip is FEET_SWAPPED else (0.5, 2)))
        return [
            Equation("I_B", result=amperes, unit="A"),
            Equation("C_s", result=cs),
            Equation(r"R \text{ of one foot}", result=foot, unit="Ω"),
            Equation(r"R \text{ in all, for a touch}", result=touch, unit="Ω"),
            Equation(r"R \text{ in all, for a step}", result=step, unit="Ω"),
            Equation(r"E_\text{touch}", result=touch * amperes, unit="V"),
            Equation(r"E_\text{step}", result=step * amperes, unit="V"),
        ]

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: [line.result for line in work(slip)[-2:]], planted)
    return Question(
        "A yard has @cm cm of gravel, of @rhos Ω·m, on soil of @rho Ω·m. Faults are cleared in @t s. A classmate "
        "worked out the limits for a body of @kg kg, and noted these results. One step has a slip, and the steps "
        "after it carry it on.",
        {
            "step": which,
            "limits_v": Vector(
                r"the right $[E_\text{touch}, E_\text{step}]$", answer, "V", labels=("the touch", "the step")
            ),
        },
        given={
            "rho": rho,
            "rhos": rhos,
            "cm": cm,
            "t": t,
            "kg": kg,
            "noted": [line.result for line in lines],
        },
        hints=(
            "Work it yourself, and compare step by step.",
            r"$C_s = 1 - 0.09\,(1 - \rho/\rho_s)/(2 h_s + 0.09)$, and one foot has $3 C_s \rho_s$.",
            "The body is 1000 Ω. Follow the current: does it cross the feet side by side, or one after the other?",
        ),
        figures=lambda: [
            _sketches().touch_sketch(f"Soil: {rho:g} Ω·m", f"Gravel: {cm} cm of {rhos:g} Ω·m"),
            *lines,
        ],
        solution=lambda: [
            f"The slip: {planted.advice}",
            body_limits(t, rho, surface=Surface(rhos, cm / 100), body_kg=kg).steps,
        ],
    )


@problem("Place a fence", points=3)
def place_fence(draw: Draw) -> Question:
    rho, amperes, t = draw.between(80, 300, 10), draw.between(600, 2500, 50), draw.between(0.4, 0.8, 0.05)
    room = draw.between(5, 10, 0.5)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        ohms = 1000 + (1.5 if slip is FEET_SWAPPED else 6) * rho
        c = (
            rho
            * amperes
            / ((4 if slip is WHOLE_SPHERES else 2) * math.pi)
            / (ohms * body_current(50, t, slip))
        )
        ratio = SHOCK_ENERGY[50] * ohms / _step_v(rho, amperes, room, slip)
        return (
            c if slip is POTENTIAL_FOR_STEP else (math.sqrt(1 + 4 * c) - 1) / 2,
            ratio if slip is TIME_NOT_ROOTED else ratio**2,
        )

    answer = recompute(solve, FEET_SWAPPED, WHOLE_SPHERES, TIME_NOT_ROOTED, POTENTIAL_FOR_STEP)
    fence, seconds = answer.right
    draw.require(0.08 <= seconds <= 0.7 * t)
    v = {"rho": rho, "i": amperes, "t": t, "c": fence * (fence + 1), "v": _step_v(rho, amperes, room, None)}
    v["e"] = (1000 + 6 * rho) * body_current(50, t, None)
    return Question(
        "A tower's footing acts as a hemisphere, in bare soil of @rho Ω·m. A fault sends @amperes A into it for @t s. "
        "A wooden fence is to go round it, so that a person of 50 kg is safe in any step of 1 m outside. The worst "
        "step starts at the fence and leads straight away.",
        {
            "fence_m": Number("the least radius $x$ of the fence, from the footing's centre", answer[0], "m"),
            "clearing_s": Number(
                "the longest that the fault may last, if there is room for a radius of only @room m",
                answer[1],
                "s",
            ),
        },
        given={"rho": rho, "amperes": amperes, "t": t, "room": room},
        hints=(
            r"Find the step limit first. On bare soil, $C_s \rho_s$ is just $\rho$.",
            "Set $V(x) - V(x + 1)$ equal to the limit. That is a quadratic in $x$.",
            "For the second part, the step voltage is known, and the unknown is the $t$ in the limit.",
        ),
        figures=lambda: [_sketches().step_sketch(f"Soil: {rho:g} Ω·m", "Footing", "x", rod=False)],
        solution=lambda: [
            body_limits(t, rho).steps,
            r"The step is $\rho I/2\pi x(x + 1)$. Set it equal to the limit.",
            Equation(
                "x(x + 1)",
                r"\frac{\rho I}{2\pi E_\text{step}}",
                r"\frac{@rho \times @i}{2\pi \times @e}",
                v["c"],
                "m²",
                v,
            ),
            Equation("x", "", r"\frac{\sqrt{1 + 4 \times @c} - 1}{2}", fence, "m", v),
            "With the smaller fence, the limit must rise to meet the step.",
            _step_line(rho, amperes, room),
            Equation(
                "t",
                r"\left(\frac{k\,(1000 + 6\rho)}{V_\text{step}}\right)^2",
                r"\left(\frac{0.116 \times (1000 + 6 \times @rho)}{@v}\right)^2",
                seconds,
                "s",
                v,
            ),
        ],
    )
