"""The current that a person can survive, and the touch and step voltages that drive it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from coursekit.basics.per_unit import as_positive
from coursekit.errors import CaseError
from coursekit.grounding.site import Surface
from coursekit.grounding.working import worked_line
from coursekit.steps import Derivation, Equation, Step, Text, Worked

if TYPE_CHECKING:
    from coursekit.grounding.site import Site

SHOCK_ENERGY = {50: 0.116, 70: 0.157}
"""Dalziel's k, in A·√s, by body weight."""
TESTED_SECONDS = (0.03, 3)


@dataclass(frozen=True, repr=False)
class BodyLimits(Worked):
    """`value` is the body current in amperes, and `cs` the surface layer's derating factor."""

    touch_v: float
    step_v: float
    cs: float


def body_limits(
    duration_s: float,
    soil_ohm_m: float,
    *,
    surface: Surface | None = None,
    body_kg: int = 50,
    edition: int = 2000,
) -> BodyLimits:
    """What 99.5% of people of this weight survive. `edition` is 1986, or 2000 for that one and later."""
    t, rho = float(as_positive(duration_s, "duration_s")), float(as_positive(soil_ohm_m, "soil_ohm_m"))
    if body_kg not in list(SHOCK_ENERGY):
        raise CaseError(f"body_kg is {body_kg!r}. The limits are known for 50 and 70.")
    if edition not in (1986, 2000):
        raise CaseError(f"edition is {edition!r}. Use 1986, or 2000 for the current formulas.")
    if surface is not None and not isinstance(surface, Surface):
        raise CaseError(f"surface is {surface!r}. Give Surface(resistivity_ohm_m, thickness_m).")
    derating = _derating(rho, surface, edition)
    v = {
        "k": SHOCK_ENERGY[body_kg],
        "t": t,
        "Cs": derating.result,
        "rhos": surface.resistivity_ohm_m if surface else rho,
    }
    amperes = v["k"] / math.sqrt(t)
    touch, step = ((1000 + feet * v["Cs"] * v["rhos"]) * amperes for feet in (1.5, 6))
    lines = (
        worked_line("I_B", r"\frac{@k}{\sqrt{@t}}", amperes, "A", **v),
        derating,
        worked_line(r"E_\text{touch}", r"(1000 + 1.5 * @Cs * @rhos) * \frac{@k}{\sqrt{@t}}", touch, "V", **v),
        worked_line(r"E_\text{step}", r"(1000 + 6 * @Cs * @rhos) * \frac{@k}{\sqrt{@t}}", step, "V", **v),
    )
    why = (
        r"A body of @kg kg is 1000 Ω, and each foot adds $3 C_s \rho_s$: the two in parallel for a touch, "
        r"and in series for a step."
    )
    why += " This duration is outside the 0.03 to 3 s of the experiments." * (
        not TESTED_SECONDS[0] <= t <= TESTED_SECONDS[1]
    )
    limits = Step(
        "limits", "Find what a person can stand", Text(why, {"kg": body_kg}), lines, result=(touch, step)
    )
    return BodyLimits(amperes, Derivation("Touch and step limits", (limits,)), touch, step, v["Cs"])


def limits_at(site: "Site", edition: int = 2000) -> BodyLimits:
    fault = site.fault
    return body_limits(
        fault.duration_s,
        site.soil.resistivity_ohm_m,
        surface=site.surface,
        body_kg=fault.body_kg,
        edition=edition,
    )


def _derating(rho: float, surface: Surface | None, edition: int) -> Equation:
    if surface is None:
        return Equation("C_s", result=1.0, unit="on bare soil")
    rhos, hs = surface.resistivity_ohm_m, surface.thickness_m
    if edition == 2000:
        formula = r"1 - \frac{0.09 * (1 - @rho/@rhos)}{2 * @hs + 0.09}"
        return worked_line(
            "C_s", formula, 1 - 0.09 * (1 - rho / rhos) / (2 * hs + 0.09), rho=rho, rhos=rhos, hs=hs
        )
    k, n = (rho - rhos) / (rho + rhos), np.arange(1, 20_000)
    series = r"\frac{1}{0.96}\left[1 + 2 \sum_n \frac{K^n}{\sqrt{1 + (2 n h_s/0.08)^2}}\right]_{K = @k}"
    return Equation(
        "C_s",
        series,
        result=float(1 + 2 * (k**n / np.hypot(1, 2 * n * hs / 0.08)).sum()) / 0.96,
        values={"k": k},
    )
