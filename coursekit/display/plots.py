"""Plots in the course's colours, as PNG pictures."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from coursekit.basics.names import known_name
from coursekit.basics.phasors import PHASES
from coursekit.basics.waveforms import Waveform
from coursekit.display.numbers import real_text
from coursekit.display.svg import BLUE, COLOURS, FAINT, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, Picture
from coursekit.errors import CaseError

if TYPE_CHECKING:
    import pandas as pd

_SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, INK)
# No fault takes a phase's colour. Dark and light alternate, so neighbours differ to any eye.
_FAULT_COLOURS = (INK, "#ddcc77", "#aa4499", "#b4b4b4")
_FAULTS = {
    "i3ph_ka": "Three-phase",
    "ilg_ka": "Line to ground",
    "ill_ka": "Line to line",
    "illg_ka": "Double line to ground",
}
_STYLE: Any = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "font.size": 10,
    "legend.frameon": False,
    "text.parse_math": False,  # a dollar sign in a bus's name is only that
}


def plot_curves(
    x: ArrayLike,
    curves: Mapping[str, ArrayLike],
    *,
    xlabel: str,
    ylabel: str,
    log_x: bool = False,
    log_y: bool = False,
    levels: Mapping[str, float] | None = None,
    marks: Mapping[str, float] | None = None,
) -> Picture:
    """Named curves against one x. `levels` adds named horizontal lines, such as a rating, and `marks` vertical ones."""
    with figure() as plot:
        axes = plot.add_subplot(xlabel=xlabel, ylabel=ylabel, xscale="log" if log_x else "linear")
        for (name, y), colour, dashes in zip(curves.items(), cycle(_SERIES), cycle(("-", "--", "-.", ":"))):
            if np.shape(y) != np.shape(x) or np.iscomplexobj(y):
                raise CaseError(
                    f"Curve {name!r} needs one real value for each x. Take abs() of complex ones."
                )
            phase = name.removeprefix("Phase ")
            axes.plot(x, y, dashes, label=name, color=COLOURS[phase] if phase in ("a", "b", "c") else colour)
        axes.set_yscale("log" if log_y else "linear")
        for axis in [axes.xaxis] * log_x + [axes.yaxis] * log_y:
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        for name, level in (levels or {}).items():
            axes.axhline(level, color=GREY, linewidth=1, linestyle=":")
            axes.annotate(name, (1.01, level), xycoords=("axes fraction", "data"), va="center", color=GREY)
        for name, at in (marks or {}).items():
            axes.axvline(at, color=GREY, linewidth=1, linestyle=":")
            axes.annotate(name, (at, 1.02), xycoords=("data", "axes fraction"), ha="center", color=GREY)
        if len(curves) > 1:
            plot.legend(loc="outside upper center", ncols=min(len(curves), 4))
        return as_picture(plot, f"Plot of {ylabel} against {xlabel}: {', '.join(curves)}")


def plot_sweep(table: "pd.DataFrame") -> Picture:
    """The table from `sweep`, or some of its rows, as bars: the four fault currents at each bus."""
    if missing := [column for column in ("kv", *_FAULTS) if column not in getattr(table, "columns", ())]:
        raise CaseError(f"This is not a table from ck.sweep: it has no column {missing[0]!r}.")
    if len(table) > 40:
        raise CaseError(f"{len(table)} buses are too many for bars. Plot up to 40, as in table.head(40).")
    with figure() as plot:
        axes, positions = plot.add_subplot(xlabel="Bus", ylabel="Fault current, kA"), np.arange(len(table))
        for k, ((column, name), colour) in enumerate(zip(_FAULTS.items(), _FAULT_COLOURS, strict=True)):
            axes.bar(positions + 0.2 * (k - 1.5), table[column], 0.19, label=name, color=colour)
        labels = [f"{str(bus)[:20]}\n{kv:g} kV" for bus, kv in table["kv"].items()]
        crowded = len(table) * max(len(line) for label in labels for line in label.splitlines()) > 75
        axes.set_xticks(positions, [label.replace("\n", ", ") if crowded else label for label in labels])
        axes.tick_params(axis="x", labelrotation=90 * crowded)
        axes.grid(axis="x", visible=False)
        plot.legend(loc="outside upper center", ncols=4)
        return as_picture(plot, "Bar chart of the four fault currents at each bus, in kA")


def plot_bars(
    values: Mapping[str, float], *, xlabel: str, levels: Mapping[str, float] | None = None
) -> Picture:
    """One horizontal bar for each name, with its value at its end. `levels` adds named limits."""
    with figure(6, 0.9 + 0.36 * len(values)) as plot:
        axes = plot.add_subplot(xlabel=xlabel)
        axes.bar_label(
            axes.barh(list(map(str, values)), list(values.values()), color=BLUE),
            fmt=lambda value: real_text(value, 3),
            padding=3,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )
        for name, level in (levels or {}).items():
            axes.axvline(level, color=VERMILION, linestyle="--", linewidth=1)
            axes.annotate(
                name,
                (level, 1.01),
                xycoords=("data", "axes fraction"),
                ha="center",
                va="bottom",
                color=VERMILION,
            )
        axes.invert_yaxis()
        axes.margins(x=0.12)
        axes.use_sticky_edges = min(values.values(), default=0) >= 0
        axes.grid(axis="y", visible=False)
        return as_picture(
            plot, f"Bar chart of {xlabel}: {', '.join(f'{k} {v:.3g}' for k, v in values.items())}"
        )


def plot_current(
    fault: Waveform, *, phases: str = "a", cycles: float = 6, unit: str = "pu", voltage: bool = False
) -> Picture:
    """The current of an `RLFault` or `MachineFault` against time. One phase is shown with its offset and envelope.

    `voltage` adds the source voltage of phase a, faintly and to no scale.
    """
    if not isinstance(fault, Waveform):
        raise CaseError(f"{fault!r} has no waveform. Give ck.RLFault(...) or ck.MachineFault(...).")
    if not 0 < cycles <= 1000:
        raise CaseError(f"cycles is {cycles!r}. Plot up to 1000.")
    fault, phases = fault.in_floats(), "".join(known_name(phase, PHASES, "phase") for phase in phases)
    t = np.linspace(0, cycles / fault.hz, max(400, int(40 * cycles)))
    with figure() as plot:
        axes = plot.add_subplot(
            xlabel="Time from the fault, ms", ylabel=f"Current, {unit}", xlim=(0, 1000 * t[-1])
        )
        if voltage:
            wave = (
                np.sqrt(2)
                * fault.ac_rms(0)
                * np.sin(2 * np.pi * fault.hz * t + np.radians(fault.inception_deg))
            )
            axes.plot(1000 * t, wave, color=FAINT, linewidth=2.5, label="Source voltage a, not to scale")
        width = 1.5 if cycles <= 12 else 0.8
        for phase in phases:
            axes.plot(
                1000 * t,
                fault.current(t, phase),
                color=COLOURS[phase],
                linewidth=width,
                label=f"Phase {phase}",
            )
            alone = len(phases) == 1
            offset, swing = fault.offset(t, phase), np.sqrt(2) * fault.ac_rms(t)
            axes.plot(
                1000 * t,
                offset,
                "--",
                color=INK if alone else COLOURS[phase],
                linewidth=1,
                label="dc offset" * alone,
            )
            for sign in (1, -1) * alone:
                axes.plot(1000 * t, offset + sign * swing, ":", color=GREY, label="Envelope" * (sign > 0))
        axes.axhline(0, color=GREY, linewidth=0.8)
        plot.legend(loc="outside upper center", ncols=4, columnspacing=1.5)
        shown = "its dc offset" + " and the source voltage" * voltage
        return as_picture(plot, f"Fault current against time in phase {', '.join(phases)}, with {shown}")


@contextmanager
def figure(width: float = 7.2, height: float = 3.4) -> Iterator[Figure]:
    """A figure in the course's style that pyplot never sees, so that it is not shown twice."""
    with mpl.rc_context(_STYLE):
        yield Figure((width, height), dpi=100, layout="constrained", facecolor="white")


def as_picture(plot: Figure, alt: str) -> Picture:
    data = io.BytesIO()
    plot.savefig(data, format="png", metadata={"Software": None})
    return Picture(data.getvalue(), alt, "image/png")
