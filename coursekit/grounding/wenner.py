"""From four-probe readings to a model of the soil."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coursekit.basics.per_unit import as_positive
from coursekit.errors import CaseError
from coursekit.grounding.soil import Reals, Soil
from coursekit.grounding.working import worked_line
from coursekit.steps import Derivation, Shown, Step, Table, Text

_WIDEST_FIT = np.log(200)


def apparent_resistivity(spacing: Reals, resistance: Reals, depth: float) -> Reals:
    """The resistivity of the uniform soil that would give each reading."""
    shape = 1 + 2 * spacing / np.hypot(spacing, 2 * depth) - spacing / np.hypot(spacing, depth)
    return np.asarray(4 * np.pi * spacing * resistance / shape)


def reading(soil: Soil, spacing: Reals, depth: float) -> Reals:
    """Each inner probe is one spacing from one current probe, and two from the other."""
    return 2 * (soil.point_potential(spacing, depth, depth) - soil.point_potential(2 * spacing, depth, depth))


class Probes:
    """Stands for the drawing of the four probes."""


@dataclass(frozen=True, eq=False, repr=False)
class SoilFit(Shown):
    """`soil` is the model, `apparent_ohm_m` the readings as resistivities, and `error` their rms share of misfit."""

    soil: Soil
    spacing_m: Reals
    resistance_ohm: Reals
    probe_depth_m: float

    @property
    def apparent_ohm_m(self) -> Reals:
        return apparent_resistivity(self.spacing_m, self.resistance_ohm, self.probe_depth_m)

    @property
    def error(self) -> float:
        return float(np.sqrt(np.mean((self.model(self.spacing_m) / self.apparent_ohm_m - 1) ** 2)))

    def model(self, spacing_m: Any) -> Reals:
        """The apparent resistivity that the fitted soil would show at these spacings."""
        spacing = np.asarray(spacing_m, dtype=float)
        return apparent_resistivity(
            spacing, reading(self.soil, spacing, self.probe_depth_m), self.probe_depth_m
        )

    @cached_property
    def steps(self) -> Derivation:
        formula = r"\frac{4 * \pi * @a * @R}{1 + \frac{2 * @a}{\sqrt{@a^2 + 4 * @b^2}} - \frac{@a}{\sqrt{@a^2 + @b^2}}}"
        first = worked_line(
            r"\rho_a",
            formula,
            self.apparent_ohm_m[0],
            "Ω·m",
            a=self.spacing_m[0],
            R=self.resistance_ohm[0],
            b=self.probe_depth_m,
        )
        rows = tuple(
            zip(
                self.spacing_m,
                self.resistance_ohm,
                self.apparent_ohm_m,
                self.model(self.spacing_m),
                strict=True,
            )
        )
        table, soil = (
            Table(("Spacing, m", "Reading, Ω", r"$\rho_a$, Ω·m", "The model's, Ω·m"), rows),
            self.soil,
        )
        values = {
            "upper": soil.resistivity_ohm_m,
            "h": soil.upper_thickness_m,
            "lower": soil.lower,
            "error": round(100 * self.error, 1),
        }
        how = (
            "A search finds the two layers that miss the readings by least: @h m of @upper Ω·m, on @lower Ω·m."
            if soil.upper_thickness_m
            else "The uniform model is their mean, @upper Ω·m."
        )
        steps = (
            Step(
                "apparent",
                "Turn each reading into a resistivity",
                Text("For the first, at spacing $a$ and probe depth $b$:"),
                (Probes(), first),
            ),
            Step(
                "fit",
                "Fit the model",
                Text(f"{how} The rms misfit is @error%.", values),
                (table,),
                result=soil,
            ),
        )
        return Derivation("Soil from Wenner readings", steps)

    def __repr__(self) -> str:
        return f"<Soil fitted to {len(self.spacing_m)} readings>"


def fit_soil(spacing_m: Any, resistance_ohm: Any, *, probe_depth_m: float = 0, layers: int = 2) -> SoilFit:
    """The uniform (`layers=1`) or two-layer soil that best explains Wenner readings. Its `soil` is the model."""
    spacing, resistance = (
        _readings(values, key)
        for values, key in ((spacing_m, "spacing_m"), (resistance_ohm, "resistance_ohm"))
    )
    depth = float(as_positive(probe_depth_m, "probe_depth_m", or_zero=True))
    if len(spacing) != len(resistance):
        raise CaseError(
            f"There are {len(spacing)} spacings and {len(resistance)} resistances. Give one of each for every reading."
        )
    if layers not in (1, 2):
        raise CaseError(f"layers is {layers!r}. Use 1 or 2.")
    apparent = apparent_resistivity(spacing, resistance, depth)
    if layers == 1:
        return SoilFit(Soil(float(apparent.mean())), spacing, resistance, depth)
    if len(set(spacing)) < 3:
        raise CaseError(
            "Two layers have three unknowns. Give readings at three spacings or more, or use layers=1."
        )

    from scipy.optimize import least_squares

    def soil_of(logs: Reals) -> Soil:
        upper, contrast, thickness = map(float, np.exp(logs))
        return Soil(upper, upper_thickness_m=thickness, lower_resistivity_ohm_m=upper * contrast)

    def misfit(logs: Reals) -> Reals:
        return np.log(reading(soil_of(logs), spacing, depth) / resistance)

    # The misfit has more than one valley, so start from several thicknesses.
    near, far = np.log(apparent[[spacing.argmin(), spacing.argmax()]])
    thinnest, thickest = (
        np.log(max(spacing.min() / 10, 1.05 * depth)),
        np.log(max(3 * spacing.max(), 2 * depth)),
    )
    bounds = ((near - 5, -_WIDEST_FIT, thinnest), (near + 5, _WIDEST_FIT, thickest))
    starts = [(near, np.clip(far - near, -5, 5), depth) for depth in np.linspace(thinnest, thickest, 6)[1:-1]]
    fits = [least_squares(misfit, start, bounds=bounds) for start in starts]
    return SoilFit(soil_of(min(fits, key=lambda fit: fit.cost).x), spacing, resistance, depth)


def _readings(values: Any, key: str) -> Reals:
    listed = np.asarray(values, dtype=object)
    if listed.ndim != 1 or not listed.size:
        raise CaseError(f"{key} is {values!r}. Give a list, with a number for each reading.")
    return np.array([float(as_positive(value, f"Reading {n} of {key}")) for n, value in enumerate(listed, 1)])
