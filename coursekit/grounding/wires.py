"""The field solver: thin wires at one potential, each piece leaking an even current into the soil."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve
from scipy.spatial.distance import cdist

from coursekit.errors import CaseError
from coursekit.grounding.soil import Reals, Soil

MOST_SEGMENTS = 7000
"""Their matrix takes 8 bytes for each pair: 400 MB."""

_NEAR = 4  # an image within this many segment lengths is taken as a wire, and one further off as a point
_PAIRS_AT_ONCE = 200_000


def require_room(segments: float) -> None:
    if segments > MOST_SEGMENTS:
        raise CaseError(
            f"The field model would have about {segments:.0f} segments, and need "
            f"{8 * segments**2 / 1e9:.1f} GB; the limit is "
            f"{MOST_SEGMENTS}. Widen spacing_m or segment_m, or use fewer rods. The formulas of ieee80 work at any size."
        )


class Wires:
    """Straight wires, as rows of (x, y, depth) for their starts and ends, all joined and carrying one ampere in all."""

    def __init__(self, starts: Reals, ends: Reals, radii: Reals, soil: Soil, segment_m: float) -> None:
        whole = list(_within_layers(starts, ends, radii, soil.boundary))
        counts = [math.ceil(np.linalg.norm(end - start) / segment_m * (1 - 1e-7)) for start, end, _ in whole]
        require_room(sum(counts))
        stops = [
            np.linspace(start, end, count + 1) for (start, end, _), count in zip(whole, counts, strict=True)
        ]
        self.starts, self.ends = (
            np.concatenate([s[:-1] for s in stops]),
            np.concatenate([s[1:] for s in stops]),
        )
        self.radii, self.soil = np.repeat([radius for *_, radius in whole], counts), soil
        self.middles, self.lengths = (
            (self.starts + self.ends) / 2,
            np.linalg.norm(self.ends - self.starts, axis=1),
        )

    @cached_property
    def _at_one_volt(self) -> Reals:
        """The currents that bring the surface of every segment, at its middle, to the same potential."""
        matrix = np.empty((len(self.lengths),) * 2, order="F")
        for rows, block in self._coefficients(self.middles):
            matrix[rows] = block
        return np.asarray(solve(matrix, np.ones(len(matrix)), overwrite_a=True, check_finite=False))

    @property
    def resistance(self) -> float:
        return float(1 / self._at_one_volt.sum())

    @property
    def shares(self) -> Reals:
        """Each segment's share of the current."""
        return self._at_one_volt * self.resistance

    def surface_potential(self, xy: Reals) -> Reals:
        """The volts at these points of the surface, for one ampere."""
        volts, shares = np.empty(len(xy)), self.shares
        for rows, block in self._coefficients(np.column_stack([xy, np.zeros(len(xy))])):
            volts[rows] = block @ shares
        return np.minimum(volts, self.resistance)  # on top of a rod, the thin wire's formula overshoots

    def _coefficients(self, points: Reals) -> Iterator[tuple[NDArray[np.intp], Reals]]:
        """The volts at some points (rows) from one ampere in each segment (columns), a block at a time."""
        depths = points[:, 2].round(9)
        for depth in np.unique(depths):
            rows = np.flatnonzero(depths == depth)
            sources = [
                self._sources(is_low, float(depth), points[rows])
                for is_low in np.unique(self.middles[:, 2] > self.soil.boundary)
            ]
            for chunk in np.array_split(rows, math.ceil(len(rows) * len(self.lengths) / _PAIRS_AT_ONCE)):
                block = np.empty((len(chunk), len(self.lengths)))
                for source in sources:
                    block[:, source.columns] = source.potential(points[chunk, :2])
                yield chunk, block

    def _sources(self, is_low: bool, depth: float, points: Reals) -> "_Layer":
        reach = float(np.linalg.norm(np.ptp(np.vstack([points, self.middles])[:, :2], axis=0)))
        return _Layer(self, is_low, depth, reach)


class _Layer:
    """The segments in one layer and all their images, as seen from one depth."""

    def __init__(self, wires: Wires, is_low: bool, depth: float, reach: float) -> None:
        chosen = (wires.middles[:, 2] > wires.soil.boundary) == is_low
        self.columns = slice(None) if chosen.all() else np.flatnonzero(chosen)
        self._wires, self._depth = wires, depth
        weight, sign, shift = wires.soil.images(is_low, depth > wires.soil.boundary)
        levels, self._level_of = np.unique(wires.middles[chosen, 2].round(9), return_inverse=True)
        gaps = sign * levels[:, None] + shift - depth
        near = np.abs(gaps).min(axis=0) < _NEAR * wires.lengths.max()
        self._near = np.column_stack([weight / (4 * np.pi), sign, shift])[near]
        if depth == 0:  # from the surface, each image has a twin as far above as it is below
            self._near = self._near[self._near[:, 1] > 0] * (2, 1, 1)
        # The far images add up to a smooth function of distance, which is tabulated once for each level.
        self._distances = (
            np.sinh(np.linspace(0, np.arcsinh(reach / wires.lengths.max() + 1), 300)) * wires.lengths.max()
        )
        self._far = (
            [
                (1 / np.sqrt(np.add.outer(self._distances**2, row**2))) @ weight[~near] / (4 * np.pi)
                for row in gaps[:, ~near]
            ]
            if not near.all()
            else []
        )

    def potential(self, xy: Reals) -> Reals:
        wires, columns = self._wires, self.columns
        starts, ends, lengths = wires.starts[columns], wires.ends[columns], wires.lengths[columns]
        flat = [cdist(xy, end[:, :2], "sqeuclidean") for end in (starts, ends)]
        volts = np.zeros((len(xy), len(lengths)))
        for weight, sign, shift in self._near:
            # The potential of an even line source depends only on the sum of the distances to its two ends:
            # it is log(1 + 2 length / (sum - length)). Most of the solver's time goes here, so it is done in place.
            term, other = (
                squared + (wires.radii[columns] ** 2 + (sign * end[:, 2] + shift - self._depth) ** 2)
                for squared, end in zip(flat, (starts, ends), strict=True)
            )
            np.sqrt(term, out=term)
            term += np.sqrt(other, out=other)
            term -= lengths
            np.log1p(np.divide(2 * lengths, term, out=term), out=term)
            term *= weight / lengths
            volts += term
        if self._far:
            distances = cdist(xy, wires.middles[columns, :2])
            for level, table in enumerate(self._far):
                volts[:, self._level_of == level] += np.interp(
                    distances[:, self._level_of == level], self._distances, table
                )
        return volts


def _within_layers(
    starts: Reals, ends: Reals, radii: Reals, boundary: float
) -> Iterator[tuple[Reals, Reals, float]]:
    """Cut each wire that crosses the boundary, unless that would leave a stub no longer than it is thick."""
    for start, end, radius in zip(starts, ends, radii, strict=True):
        if min(start[2], end[2]) + 4 * radius < boundary < max(start[2], end[2]) - 4 * radius:
            crossing = start + (end - start) * (boundary - start[2]) / (end[2] - start[2])
            yield from ((start, crossing, radius), (crossing, end, radius))
        else:
            yield start, end, radius
