"""Plots of soil readings, of the potential round an electrode, and of a grid's field."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from coursekit.display.plots import as_picture, figure
from coursekit.display.svg import BLUE, GREEN, GREY, INK, PAPER, VERMILION, Picture
from coursekit.errors import CaseError, suggest
from coursekit.grounding.electrodes import Electrode
from coursekit.grounding.field import STEP_M, Field, SurfaceMap
from coursekit.grounding.people import limits_at
from coursekit.grounding.wenner import SoilFit

MAPS = {
    "touch": "Touch voltage, V",
    "step": "Step voltage, V",
    "potential": "Surface potential, V",
    "leakage": "Leakage, A/m",
}


def plot_soil(fit: SoilFit) -> Picture:
    soil = fit.soil
    spacings = np.geomspace(fit.spacing_m.min() / 2, 2 * fit.spacing_m.max(), 80)
    layers = {"Upper": soil.resistivity_ohm_m, "Lower": soil.lower} if soil.upper_thickness_m else {}
    with figure() as plot:
        axes = plot.add_subplot(xlabel="Probe spacing, m", ylabel="Apparent resistivity, Ω·m", xscale="log")
        axes.plot(fit.spacing_m, fit.apparent_ohm_m, "o", color=VERMILION, label="Readings", zorder=3)
        model = (
            f"Two layers, meeting at {soil.upper_thickness_m:.2g} m"
            if layers
            else f"Uniform, {soil.lower:.0f} Ω·m"
        )
        axes.plot(spacings, fit.model(spacings), color=BLUE, label=f"{model}: misfit {fit.error:.1%}")
        for name, level in layers.items():
            axes.axhline(level, color=GREY, linewidth=1, linestyle=":")
            axes.annotate(
                f"{name}, {level:.0f}",
                (1.01, level),
                xycoords=("axes fraction", "data"),
                va="center",
                color=GREY,
            )
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        plot.legend(loc="outside upper center", ncols=2)
        return as_picture(plot, f"Apparent resistivity against probe spacing, with the fitted soil. {model}.")


def plot_profile(electrode: Electrode, amperes: float, step_from_m: float, title: str) -> Picture:
    """The surface potential, with a touch from 1 m away and a step outwards from `step_from_m`."""
    x, rise = np.linspace(0, np.sqrt(12), 120) ** 2, amperes * electrode.field_ohm
    touched, near, far = amperes * electrode.potential([STEP_M, step_from_m, step_from_m + STEP_M])
    with figure() as plot:
        axes = plot.add_subplot(xlabel="Distance from the electrode's edge, m", ylabel="Potential, V")
        axes.plot(x, amperes * electrode.potential(x), color=BLUE, label="Ground's surface")
        axes.axhline(rise, color=INK, linestyle="--", linewidth=1, label=f"Electrode, {rise:.0f} V")
        axes.plot(
            [STEP_M] * 2,
            [touched, rise],
            color=VERMILION,
            linewidth=3,
            label=f"Touch, {rise - touched:.0f} V",
        )
        feet = [step_from_m, step_from_m, step_from_m + STEP_M]
        axes.plot(feet, [near, far, far], color=GREEN, linewidth=3, label=f"Step, {near - far:.0f} V")
        axes.set(xlim=(0, x[-1]), ylim=(0, 1.05 * rise))
        axes.set_title(title, fontsize=10)
        plot.legend(loc="outside right center")
        return as_picture(plot, f"Surface potential against distance from an electrode. {title}")


def plot_field(field: Field, show: str = "touch") -> Picture:
    """A map of a solved grid's "touch" or "step" voltage, surface "potential", or "leakage" along its wires.

    A cross marks the worst point, and hatching the ground where the limit is passed.
    """
    field = getattr(field, "field", field)
    if not isinstance(field, Field):
        raise CaseError(f"{field!r} is not a solved grid. Give the result of ck.grounding.solve_field(site).")
    if show not in list(MAPS):
        raise CaseError(f"There is no map of {show!r}. {suggest(show, MAPS)}")
    return field_map(field, show, lambda: field.map)


def field_map(field: Field, show: str, surface: Callable[[], SurfaceMap]) -> Picture:
    """`surface` is asked only by the maps that need it. The cross and the title's figures never come from it."""
    site, outline = field.site, field.site.grid._outline
    with figure(6.2, 4.4) as plot:
        # The designer redraws often. Any layout engine, even "none", has the figure drawn twice.
        plot.set_layout_engine(None)
        axes = plot.add_axes((0.11, 0.12, 0.69, 0.8), xlabel="x, m", ylabel="y, m", aspect="equal")
        axes.grid(visible=False)
        axes.locator_params(nbins=5)  # ticks are the dearest part of a redraw
        if show == "leakage":
            colours, title = _leakage(axes, field)
        else:
            colours, title = _surface(axes, field, surface(), show)
            wires = outline.conductors(site.grid.meshes, cut=False)
            axes.add_collection(
                LineCollection(list(wires), colors=INK, linewidths=min(0.6, 8 / max(site.grid.meshes)))
            )
        axes.plot(*site._rod_places.T, "o", color=INK, markersize=2.5)
        scale = plot.add_axes((0.82, 0.12, 0.03, 0.8))
        plot.colorbar(colours, cax=scale, label=MAPS[show], ticks=MaxNLocator(5))
        for each, text in ((axes, title), (scale, "")):
            each.set_title(text, fontsize=10, y=1)  # given y, Matplotlib need not measure every tick
        return as_picture(plot, f"Map of the ground grid: {MAPS[show]}. {title}")


def _surface(axes: Any, field: Field, surface: SurfaceMap, show: str) -> tuple[Any, str]:
    limits = limits_at(field.site)
    if show == "potential":
        filled = axes.contourf(surface.x, surface.y, surface.potential, 14, cmap="Blues")
        return filled, f"The grid is at {field.gpr_v:.0f} V"
    worst, at, limit = (
        (field.touch_v, field.touch_at, limits.touch_v)
        if show == "touch"
        else (field.step_v, field.step_at, limits.step_v)
    )
    # Outside the outline there is nothing to touch.
    volts = np.minimum(surface.touch, worst) if show == "touch" else surface.step
    layers = [axes.contourf(surface.x, surface.y, volts, 12, cmap="YlOrBr")]
    if worst > limit and volts.max() > limit:
        layers.append(
            axes.contourf(surface.x, surface.y, volts, [limit, np.inf], colors="none", hatches=["////"])
        )
        layers.append(axes.contour(surface.x, surface.y, volts, [limit], colors=INK, linewidths=0.8))
    if show == "touch":
        (inside,) = axes.fill(*field.site.grid._outline.corners.T, facecolor="none")
        for layer in layers:
            layer.set_clip_path(inside)
    axes.plot(*at, "X", color=BLUE, markeredgecolor=PAPER, markersize=11, zorder=4, clip_on=False)
    return layers[
        0
    ], f"Worst {show} {worst:.0f} V (cross), limit {limit:.0f} V{'; hatched is unsafe' * (len(layers) > 1)}"


def _leakage(axes: Any, field: Field) -> tuple[Any, str]:
    wires, amperes = field._wires, field.leakage["a_per_m"].to_numpy()
    flat = wires.starts[:, 2] == wires.ends[:, 2]
    pieces = np.stack([wires.starts[flat, :2], wires.ends[flat, :2]], axis=1)
    lines = LineCollection(
        list(pieces),
        array=amperes[flat],
        cmap="viridis_r",
        linewidths=min(3, 60 / max(field.site.grid.meshes)),
    )
    axes.add_collection(lines)
    axes.autoscale()
    rods = f"; the rods carry {wires.shares[~flat].sum():.0%}" * bool((~flat).any())
    return lines, f"From {amperes[flat].min():.2g} to {amperes[flat].max():.2g} A/m{rods}"
