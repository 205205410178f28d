"""A grid's true resistance and surface voltages, from the field solver."""

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from coursekit.basics.per_unit import as_positive
from coursekit.errors import CaseError
from coursekit.grounding.outline import joined
from coursekit.grounding.people import limits_at
from coursekit.grounding.site import Site, require_site
from coursekit.grounding.soil import Reals
from coursekit.grounding.wires import Wires, require_room
from coursekit.grounding.worst_points import STEP_M, Worst, worst_step, worst_touch
from coursekit.steps import Shown

__all__ = ["STEP_M", "Field", "solve_field"]

_USUAL_SEGMENTS = 1200
_MOST_JOINED = 7
_ROD_CUTS = (0.06, 0.25, 0.7, 1)
_MAP_POINTS = 90  # along the longer side


class SurfaceMap(NamedTuple):
    """Volts over the site and a margin round it, by row of `y` and column of `x`."""

    x: Reals
    y: Reals
    potential: Reals
    touch: Reals
    step: Reals
    inside: Any


def solve_field(site: Site, *, segment_m: float | None = None) -> "Field":
    """Solve the grid as thin wires at one potential. A shorter `segment_m` is slower and closer."""
    require_site(site)
    grid, rods = site.grid, site.rods
    require_room(grid.length_m / grid._spacings.max() / _MOST_JOINED)
    thickest = max(grid.diameter_m, rods.diameter_m if rods and rods.count else 0)
    if segment_m is not None:
        if as_positive(segment_m, "segment_m") < 5 * thickest:
            raise CaseError(
                f"segment_m = {segment_m:.3g} is too short for a wire {thickest:g} m thick to count as thin. "
                "Give a longer one."
            )
        return Field(site, _wires(site, float(segment_m)))
    usual = max(min(grid._spacings.min() / 4, 1.75), site.length_m / _USUAL_SEGMENTS, 5 * thickest)
    longest = max(_MOST_JOINED * grid._spacings.max(), rods.length_m if rods else 0)
    while usual <= longest:
        with suppress(CaseError):  # too many segments, and longer ones may do
            return Field(site, _wires(site, float(usual)))
        usual *= 2
    return Field(site, _wires(site, float(usual)))


def _wires(site: Site, segment_m: float) -> Wires:
    grid, rods = site.grid, site.rods
    # A rod's leakage grows from its top, where the grid shields it, to its tip.
    cuts = [share for share in _ROD_CUTS if rods and share * rods.length_m > 5 * rods.diameter_m]
    require_room(max(site.length_m / segment_m, len(cuts) * len(site._rod_places)))
    flat = grid._outline.conductors(grid.meshes, cut=True)
    lengths = np.linalg.norm(flat[:, 1] - flat[:, 0], axis=1)
    flat = flat[lengths > min(grid.diameter_m, lengths.max() / 10)]  # a stub is lost inside its neighbours
    if (most := min(int(segment_m / grid._spacings.max()), _MOST_JOINED)) >= 3:
        # Well inside a dense grid the leakage hardly varies, so one segment may span several meshes.
        flat = joined(flat, grid._outline.edge_distance(flat.mean(axis=1)) > 2 * grid._spacings.max(), most)
    starts, ends = (np.column_stack([flat[:, end], np.full(len(flat), grid.depth_m)]) for end in (0, 1))
    radii = np.full(len(flat), grid.diameter_m / 2)
    if rods and rods.count:
        levels = grid.depth_m + rods.length_m * np.array([0, *cuts])
        stops = np.array([[(*place, depth) for depth in levels] for place in site._rod_places])
        starts, ends = np.vstack([starts, *stops[:, :-1]]), np.vstack([ends, *stops[:, 1:]])
        radii = np.append(radii, np.full(len(starts) - len(radii), rods.diameter_m / 2))
    return Wires(starts, ends, radii, site.soil, segment_m)


class Field(Shown):
    """`touch_v` is the worst touch voltage inside the outline, and `step_v` the worst step of 1 m straight out.

    That is the step of IEEE 80's benchmarks. One taken aslant, beside a corner, can be a few per cent more.
    """

    def __init__(self, site: Site, wires: Wires) -> None:
        self.site, self._wires, self._amperes = site, wires, site.fault.grid_current_a
        self.rg_ohm = wires.resistance
        self.gpr_v = self.rg_ohm * self._amperes

    @property
    def touch_v(self) -> float:
        return self._worst_touch.volts

    @property
    def touch_at(self) -> tuple[float, float]:
        return self._worst_touch.at

    @property
    def step_v(self) -> float:
        return self._worst_step.volts

    @property
    def step_at(self) -> tuple[float, float]:
        return self._worst_step.at

    @property
    def safe(self) -> bool:
        limits = limits_at(self.site)
        return self.touch_v <= limits.touch_v and self.step_v <= limits.step_v

    @property
    def leakage(self) -> Any:
        """A table of the segments: where each one's middle is, its length, and its leakage in amperes a metre."""
        import pandas as pd

        wires = self._wires
        columns = (*wires.middles.T, wires.lengths, self._amperes * wires.shares / wires.lengths)
        return pd.DataFrame(dict(zip(("x_m", "y_m", "depth_m", "length_m", "a_per_m"), columns, strict=True)))

    def potential_v(self, x_m: Any, y_m: Any) -> Any:
        """The surface's potential above remote earth, at a point or at arrays of them."""
        try:
            x, y = np.broadcast_arrays(np.asarray(x_m, dtype=float), np.asarray(y_m, dtype=float))
        except (TypeError, ValueError):
            x = y = np.array(np.nan)
        if not np.isfinite([x, y]).all():
            raise CaseError("x_m and y_m must be finite numbers, or arrays of them that have the same shape.")
        return self._potential(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)[()]

    @cached_property
    def map(self) -> SurfaceMap:
        """The step voltage here is the slope over the map's cells, so it rounds off the sharpest peaks."""
        return self._map_of(_MAP_POINTS)

    def _map_of(self, points_across: int) -> SurfaceMap:
        outline = self.site.grid._outline
        pitch = (outline.size.max() + 2 * (margin := max(0.07 * outline.size.max(), 2))) / min(
            points_across, _MAP_POINTS
        )
        x, y = (
            low + size / 2 + pitch * np.arange(-(half := np.ceil((size / 2 + margin) / pitch)), half + 1)
            for low, size in zip(outline.low, outline.size, strict=True)
        )
        points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        potential = self._potential(points).reshape(len(y), len(x))
        inside = outline.contains(points).reshape(potential.shape)
        return SurfaceMap(
            x, y, potential, self.gpr_v - potential, STEP_M * np.hypot(*np.gradient(potential, pitch)), inside
        )

    def __repr__(self) -> str:
        return f"<Field of {self.site.name!r}: {len(self._wires.lengths)} segments>"

    def _potential(self, points: Reals) -> Reals:
        return self._amperes * self._wires.surface_potential(points)

    @cached_property
    def _worst_touch(self) -> Worst:
        return worst_touch(self.site, self.gpr_v, self._potential)

    @cached_property
    def _worst_step(self) -> Worst:
        return worst_step(self.site, self._potential)
