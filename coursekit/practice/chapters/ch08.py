"""Fault current in time."""

import math
from typing import Any

from coursekit.basics.exact import library
from coursekit.basics.per_unit import base_ka
from coursekit.basics.waveforms import MachineFault, RLFault
from coursekit.network.equipment import Bus, Generator, Motor
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.mistakes import (
    DEGREES_AS_RADIANS,
    NO_OFFSET,
    ROOT_2,
    WHOLE_REACTANCE,
    WRONG_REACTANCE,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite

ADDED_DIRECTLY = Mistake(
    "rms parts added directly",
    "The ac and dc parts have been added as they stand. In an rms value they add as squares.",
)
DEGREES = Mistake(
    DEGREES_AS_RADIANS.name,
    r"An angle in degrees went where radians are expected. $\omega t$ is in radians, and so is what `np.sin` takes.",
)
OFFSET_REVERSED = Mistake(
    "offset reversed", "The offset has the wrong sign. At $t = 0$ it must cancel the symmetrical current."
)
NO_OMEGA = Mistake("X/R taken as τ", r"The time constant is $L/R$, and the reactance is $\omega L$, not $L$.")
NOT_SUBTRACTED = Mistake(
    "levels not subtracted",
    "Each exponential carries only the step from one level of current down to the next.",
)
OFFSET_FOLLOWS = Mistake(
    "offset follows the ac decay",
    "The offset is set once, by the current at the first instant. After that it has only its own time constant.",
)
TRANSIENT_TOO_SOON = Mistake(
    "X′ in the first cycle", "At half a cycle the dampers still keep the flux out, so $X'$ is too large."
)
MOTORS_TOO_LATE = Mistake(
    "induction motors kept too long",
    "An induction motor has no field winding. Its current is gone in a few cycles.",
)

_OMEGA = 2 * math.pi * 60
_CIRCUIT = "One phase of a 60 Hz supply is @v kV rms behind $R = @r$ Ω and $X = @x$ Ω. "


def _circuit(draw: Draw, least_x_r: float, most_x_r: float) -> dict[str, float]:
    v, x = draw.pick(2.4, 3.8, 6.35, 7.62, 7.97), draw.between(0.2, 0.8, 0.02)
    return {"v": v, "r": round(x / draw.between(least_x_r, most_x_r), 3), "x": x}


def _drawn(g: dict[str, float]) -> RLFault:
    return RLFault(g["r"], g["x"], g["v"])


def _symmetrical(g: dict[str, float]) -> Equation:
    return Equation(
        "I", r"\frac{V}{Z}", r"\frac{@v}{\sqrt{@r^2 + @x^2}}", g["v"] / math.hypot(g["r"], g["x"]), "kA", g
    )


def _crest(slip: Mistake | None) -> float:
    return 1 if slip is ROOT_2 else math.sqrt(2)


def _rms(ac: float, dc: float, slip: Mistake | None) -> float:
    return ac if slip is NO_OFFSET else ac + dc if slip is ADDED_DIRECTLY else math.hypot(ac, dc)


@problem("Peak and rms", points=3)
def peak_and_rms(draw: Draw) -> Question:
    g = _circuit(draw, 8, 30) | {"cycles": draw.pick(1, 1.5, 2, 3)}
    x_r, current = g["x"] / g["r"], _symmetrical(g).result
    at_crest, later = math.exp(-math.pi / x_r), math.exp(-2 * math.pi * g["cycles"] / x_r)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        crest = _crest(slip) * current
        return crest * (1 + at_crest * (slip is not NO_OFFSET)), _rms(current, crest * later, slip)

    answer = recompute(solve, NO_OFFSET, ADDED_DIRECTLY, ROOT_2)
    values = {"i": current, "p": at_crest, "d": later}
    return Question(
        _CIRCUIT + "A bolted fault strikes. Take the full offset.",
        {
            "symmetrical_ka": Number("the symmetrical rms current", current, "kA"),
            "peak_ka": Number("the peak current, taken half a cycle after the fault", answer[0], "kA"),
            "rms_ka": Number(
                "the asymmetrical rms current, $c = @cycles$ cycles after the fault", answer[1], "kA"
            ),
        },
        given=g,
        hints=(
            "The voltage given is already that of one phase. The rest depends on $X/R$ alone.",
            r"The full offset starts at the wave's crest value. After $c$ cycles, $t/\tau = 2\pi c/(X/R)$.",
            "For the peak, add the offset to the crest. For the rms, add its square to that of the symmetrical rms.",
        ),
        figures=lambda: [_drawn(g)],
        solution=lambda: [
            _symmetrical(g),
            Equation("X/R", "", r"\frac{@x}{@r}", x_r, values=g),
            Equation(r"e^{-\pi/(X/R)}", result=at_crest),
            Equation(
                r"i_\text{peak}", "", r"\sqrt{2} \times @i \times (1 + @p)", answer.right[0], "kA", values
            ),
            Equation(r"e^{-2\pi c/(X/R)}", result=later),
            Equation(
                r"I_\text{rms}", "", r"@i \times \sqrt{1 + 2 \times @d^2}", answer.right[1], "kA", values
            ),
        ],
    )


@problem("The current at one instant", points=3)
def one_instant(draw: Draw) -> Question:
    g = _circuit(draw, 4, 15) | {"alpha": draw.between(-60, 165, 15), "ms": draw.between(4, 20)}
    crest, t = math.sqrt(2) * _symmetrical(g).result, g["ms"] / 1000
    angle = math.radians(g["alpha"]) - math.atan2(g["x"], g["r"])

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        start = math.degrees(angle) if slip is DEGREES else angle
        size = crest * _crest(slip) / math.sqrt(2)
        tau = g["x"] / g["r"] / (1 if slip is NO_OMEGA else _OMEGA)
        offset = size * math.sin(start) * (1 if slip is OFFSET_REVERSED else -1)
        left = offset * math.exp(-t / tau) * (slip is not NO_OFFSET)
        return 1000 * tau, offset, size * math.sin(_OMEGA * t + start) + left

    answer = recompute(solve, DEGREES, NO_OFFSET, OFFSET_REVERSED, NO_OMEGA, ROOT_2)
    tau_ms, offset, current = answer.right
    draw.require(min(abs(offset), abs(current)) > 0.4 * crest)
    values = {"c": crest, "s": math.sin(_OMEGA * t + angle), "o": offset, "d": math.exp(-g["ms"] / tau_ms)}
    return Question(
        _CIRCUIT
        + r"The source is $\sqrt2\,V \sin(\omega t + \alpha)$, with $\alpha = @alpha^\circ$, and a bolted "
        "fault strikes at $t = 0$. No current flowed before it. Give each current with its sign.",
        {
            "tau_ms": Number("the time constant of the offset", answer[0], "ms"),
            "offset_ka": Number("the offset at $t = 0$", answer[1], "kA"),
            "current_ka": Number("the whole current at $t = @ms$ ms", answer[2], "kA"),
        },
        given=g,
        hints=(
            r"Find $I$, $\theta$ and $\tau$ from the circuit first.",
            "The offset starts at whatever makes the whole current zero at $t = 0$.",
            r"The symmetrical wave has the angle $\omega t + \alpha - \theta$. Put all three in the same unit.",
        ),
        figures=lambda: [_drawn(g)],
        solution=lambda: [
            RLFault(g["r"], g["x"], g["v"], inception_deg=g["alpha"]).steps[-1],
            "At $t = @ms$ ms:",
            Equation(r"\sin(\omega t + \alpha - \theta)", result=values["s"]),
            Equation(r"e^{-t/\tau}", result=values["d"]),
            Equation("i", "", r"@c \times @s + @o \times @d", current, "kA", values),
        ],
    )


@problem("The heat of a fault, in symbols", points=3)
def fault_heat(draw: Draw) -> Question:
    g = _circuit(draw, 10, 35) | {"ms": draw.between(50, 120, 10)}
    current, tau, t = _symmetrical(g).result, g["x"] / g["r"] / _OMEGA, g["ms"] / 1000

    def solve(slip: Mistake | None) -> Any:
        def heat(I_ac: Any, tau: Any, t_c: Any) -> Any:
            lib = library(I_ac, tau, t_c)
            extra = tau * (1 - lib.exp(-2 * t_c / tau)) / (2 if slip is ROOT_2 else 1)
            if slip is ADDED_DIRECTLY:
                extra += 2 * lib.sqrt(2) * tau * (1 - lib.exp(-t_c / tau))
            return I_ac**2 * (t_c if slip is NO_OFFSET else t_c + extra)

        return heat

    slips = NO_OFFSET, ADDED_DIRECTLY, ROOT_2
    answer = recompute(lambda slip: solve(slip)(current, tau, t), *slips)
    values = {"i": current, "tau": tau, "t": t, "d": math.exp(-2 * t / tau)}
    return Question(
        r"A conductor's heat is in proportion to $\int I_\text{rms}^2\,dt$, from the fault until it is cleared at $t_c$. "
        r"The symmetrical rms current $I_\text{ac}$ is constant. The offset is full, and has the time constant $\tau$. "
        "Use the lesson's asymmetrical rms current, and integrate.\n\n"
        + _CIRCUIT
        + "Its fault lasts @ms ms.",
        {
            "heat": Formula("the integral, in `I_ac`, `tau` and `t_c`", recompute(solve, *slips), draw),
            "heat_here": Number("its value for this supply", answer, "kA²·s"),
        },
        given=g,
        hints=(
            r"Write the offset as a function of $t$, and then $I_\text{rms}^2$.",
            "Squaring an exponential halves its time constant. `sp.integrate(f, (t, 0, t_c))` does the rest.",
            r"As $\tau$ goes to zero, your answer must become the heat of the symmetrical current alone.",
        ),
        figures=lambda: [_drawn(g)],
        solution=lambda: [
            r"The parts add as squares, so $I_\text{rms}^2 = I_\text{ac}^2\,(1 + 2e^{-2t/\tau})$.",
            Equation(
                r"\int_0^{t_c} I_\text{rms}^2\,dt",
                r"I_\text{ac}^2 \left[t_c + \tau\,(1 - e^{-2t_c/\tau})\right]",
            ),
            _symmetrical(g),
            Equation(r"\tau", "", r"\frac{@x}{2\pi \times 60 \times @r}", tau, "s", g),
            Equation(r"e^{-2t_c/\tau}", result=values["d"]),
            Equation(
                r"\text{Heat}", "", r"@i^2 \times (@t + @tau \times (1 - @d))", answer.right, "kA²·s", values
            ),
        ],
    )


@problem("A generator's current, as a function")
def machine_function(draw: Draw) -> Question:
    def machine() -> tuple[Any, Any]:
        x = draw.between(0.1, 0.2, 0.01), draw.between(0.22, 0.4, 0.01), draw.between(1, 2, 0.1)
        return x, (draw.between(0.02, 0.05, 0.005), draw.between(0.6, 1.5, 0.1), draw.between(0.1, 0.3, 0.01))

    trials = [(t, *machine()) for t in (0.05, 0.0, 0.5, 3.0)]

    def solve(slip: Mistake | None) -> Any:
        def machine_rms(t: float, reactances: Any, times: Any) -> float:
            first, second, last = (1 / x for x in reactances)
            fast, slow, armature = (math.exp(-t / constant) for constant in times)
            steps = (first, second) if slip is NOT_SUBTRACTED else (first - second, second - last)
            ac = steps[0] * fast + steps[1] * slow + last
            return _rms(ac, _crest(slip) * (ac if slip is OFFSET_FOLLOWS else first) * armature, slip)

        return machine_rms

    def working() -> list[Any]:
        t, x, times = trials[0]
        fault = MachineFault(
            x_subtransient=x[0], x_transient=x[1], x_synchronous=x[2],
            t_subtransient=times[0], t_transient=times[1], t_armature=times[2],
        )  # fmt: skip
        values = {"ac": fault.ac_rms(t), "dc": fault.offset(t)}
        return [
            "On the first trial, the function does this:",
            fault.steps,
            Equation(r"I_\text{rms}(0.05)", "", r"\sqrt{@ac^2 + @dc^2}", fault.rms(t), "pu", values),
        ]

    def station() -> FaultSite:
        x = trials[0][1]
        generator = Generator("G", "Terminals", mva=100, x_subtransient=x[0], x_transient=x[1])
        return FaultSite(Network([Bus("Terminals", 13.8), generator]), ("Terminals",))

    slips = NO_OFFSET, ADDED_DIRECTLY, ROOT_2, NOT_SUBTRACTED, OFFSET_FOLLOWS
    return Question(
        "An unloaded generator, at 1 pu, has a three-phase fault at its terminals. Write "
        "`machine_rms(t, reactances, times)`, the asymmetrical rms current in per unit, `t` seconds later, in a phase "
        "with the full offset. `reactances` is $(X'', X', X_s)$ in per unit. `times` is $(T'', T', T_a)$ in seconds, "
        "where $T_a$ is the offset's time constant.",
        {"machine_rms": Function("the function", recompute(solve, *slips), trials)},
        given={"trials": trials},
        hints=(
            "Find the symmetrical rms and the offset separately, and combine them last.",
            "Each reactance gives a level of current. The gap between one level and the next decays.",
            r"Test it yourself: it must give $\sqrt3/X''$ at $t = 0$, and $1/X_s$ after a long time.",
        ),
        figures=lambda: [station()],
        solution=working,
    )


@problem("Find the error")
def two_moments_error(draw: Draw) -> Question:
    g = {
        "kv": draw.pick(6.6, 11, 13.8),
        "mva": draw.pick(20, 25, 30, 40, 50),
        "xsub": draw.between(0.11, 0.18, 0.01),
        "xtr": draw.between(0.22, 0.34, 0.01),
        "motors": draw.between(4, 12),
        "xm": draw.between(0.16, 0.2, 0.01),
        "xr": draw.between(15, 40, 5),
    }
    planted = draw.pick(
        TRANSIENT_TOO_SOON, ROOT_2, ADDED_DIRECTLY, NO_OFFSET, WRONG_REACTANCE, MOTORS_TOO_LATE
    )
    rated, motors = base_ka(g["kv"], g["mva"]), base_ka(g["kv"], g["motors"]) / g["xm"]

    def work(slip: Mistake | None) -> list[Equation]:
        early = rated / g["xtr" if slip is TRANSIENT_TOO_SOON else "xsub"]
        offset = _crest(slip) * (early + motors) * math.exp(-math.pi / g["xr"])
        late = rated / g["xsub" if slip is WRONG_REACTANCE else "xtr"]
        results = {
            "Half a cycle, from the generator": early,
            "Half a cycle, from the motors": motors,
            "Half a cycle, the offset": offset,
            "Half a cycle, asymmetrical rms": _rms(early + motors, offset, slip),
            "30 cycles, from the generator": late,
            "30 cycles, in the fault": late + motors * (slip is MOTORS_TOO_LATE),
        }
        return [Equation(rf"\text{{{name}}}", result=ka, unit="kA") for name, ka in results.items()]

    def plant() -> FaultSite:
        generator = Generator("G", "Bus", mva=g["mva"], x_subtransient=g["xsub"], x_transient=g["xtr"])
        load = Motor("Motors", "Bus", mva=g["motors"], x_subtransient=g["xm"])
        return FaultSite(Network([Bus("Bus", g["kv"]), generator, load]), ("Bus",))

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[3].result / work(slip)[5].result, planted)
    return Question(
        "A @kv kV bus has a @mva MVA generator, with $X'' = @xsub$ and $X' = @xtr$, and @motors MVA of induction motors, "
        "with $X'' = @xm$, each on its own rating. $X/R = @xr$. A classmate worked a three-phase fault with the full "
        "offset, at half a cycle and at 30 cycles. For each moment they meant to use the fixed reactances of the "
        "lesson's table. One step has a slip, and any step that uses it carries it on.",
        {
            "step": which,
            "ratio": Number("the right result of step 4, divided by the right result of step 6", answer),
        },
        given={**g, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step. A machine gives its rated current over its reactance.",
            "For each moment, ask which reactance holds, whether the motors still count, and what offset is left.",
            r"At half a cycle the offset has fallen from the crest of the whole symmetrical current by $e^{-\pi/(X/R)}$.",
        ),
        figures=lambda: [plant(), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            Equation(r"I_\text{rated}", "", r"\frac{@mva}{\sqrt{3} \times @kv}", rated, "kA", g),
            "The generator gives that over $X''$ at half a cycle, and over $X'$ at 30 cycles.",
            *work(None),
            Equation(r"\text{The first rms over the last}", result=answer.right),
        ],
    )


@problem("A reactor and a delay", points=3)
def reactor_and_delay(draw: Draw) -> Question:
    v, bracing, x_r = (
        draw.pick(2.4, 3.8, 6.35, 7.62, 7.97),
        draw.pick(25, 32, 40, 50, 63),
        draw.pick(15, 20, 25, 30),
    )
    factor = math.sqrt(2) * (1 + math.exp(-math.pi / x_r))
    current, sine = bracing / factor, x_r / math.hypot(1, x_r)
    r = round(v / current * draw.between(0.3, 0.48, 0.01) / x_r, 4)
    g = {"v": v, "r": r, "x": round(r * x_r, 4), "xr": x_r, "bracing": bracing}
    g["rating"] = round(2 * current * draw.between(1.15, 1.35, 0.01)) / 2

    def reactor(slip: Mistake | None) -> float:
        peak = math.sqrt(2) if slip is NO_OFFSET else factor * _crest(slip) / math.sqrt(2)
        return v * peak / bracing * sine - g["x"] * (slip is not WHOLE_REACTANCE)

    def offset(slip: Mistake | None) -> float:
        return g["rating"] - current if slip is ADDED_DIRECTLY else math.sqrt(g["rating"] ** 2 - current**2)

    ohms = recompute(reactor, NO_OFFSET, ROOT_2, WHOLE_REACTANCE)
    cycles = recompute(
        lambda s: x_r / (2 * math.pi) * math.log(math.sqrt(2) * current / offset(s)), ADDED_DIRECTLY
    )
    values = {**g, "k": factor, "i": current}
    return Question(
        _CIRCUIT
        + "It is to feed a board that is braced for a peak of @bracing kA, through a reactor with the supply's own "
        "$X/R$ of @xr. The board's breaker can interrupt an asymmetrical rms current of @rating kA. Design for a bolted "
        "fault with the full offset, and take the peak at half a cycle.",
        {
            "reactor_ohm": Number("the least reactance that protects the bracing", ohms, "Ω"),
            "delay_cycles": Number(
                "with that reactor, the least time from the fault until the breaker's contacts may part",
                cycles,
                "cycles",
            ),
        },
        given=g,
        hints=(
            "The reactor leaves $X/R$ as it was, so the peak is a known multiple of the symmetrical current.",
            "The bracing fixes that current, and Ohm's law the whole impedance. The supply has part of it already.",
            "Find the largest offset that the breaker can take beside that current, and when the offset falls to it.",
        ),
        figures=lambda: [_drawn(g)],
        solution=lambda: [
            Equation("k", r"\sqrt{2}\,(1 + e^{-\pi/(X/R)})", result=factor),
            Equation("I", r"\frac{i_\text{peak}}{k}", r"\frac{@bracing}{@k}", current, "kA", values),
            Equation(
                r"X_\text{reactor}",
                r"\frac{V}{I} \sin\theta - X",
                r"\frac{@v}{@i} \times \frac{@xr}{\sqrt{1 + @xr^2}} - @x",
                ohms.right,
                "Ω",
                values,
            ),
            "The breaker must wait until the offset has fallen to",
            Equation(r"I_\text{dc}", "", r"\sqrt{@rating^2 - @i^2}", offset(None), "kA", values),
            Equation(
                "c",
                r"\frac{X/R}{2\pi} \ln\frac{\sqrt{2}\,I}{I_\text{dc}}",
                result=cycles.right,
                unit="cycles",
            ),
        ],
    )
