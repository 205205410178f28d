"""The field solver: thin wires at one potential, each piece leaking an even current into the soil."""

import math
from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lu_factor, lu_solve
from scipy.spatial.distance import cdist
from threadpoolctl import ThreadpoolController

from coursekit.errors import CaseError
from coursekit.grounding.soil import Reals, Soil

MOST_SEGMENTS = 7000
"""Their matrix takes 8 bytes for each pair: 400 MB."""

_NEAR = 4  # an image within this many segment lengths is taken as a wire, and one further off as a point
_PAIRS_AT_ONCE = 50_000  # few enough to stay in the processor's cache
_FEW_SEGMENTS = 2000

_blas = cache(ThreadpoolController)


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
        self._layers: dict[tuple[bool, float, float], _Layer] = {}
        self.middles, self.lengths = (
            (self.starts + self.ends) / 2,
            np.linalg.norm(self.ends - self.starts, axis=1),
        )

    @cached_property
    def nodes(self) -> tuple[Reals, NDArray[np.intp]]:
        """The distinct ends, as rows of (x, y, depth, radius), and which of them each segment starts and ends at."""
        ends = np.column_stack([np.vstack([self.starts, self.ends]), np.tile(self.radii, 2)])
        nodes, which = np.unique(ends, axis=0, return_inverse=True)
        return nodes, which.reshape(2, -1)

    @cached_property
    def _at_one_volt(self) -> Reals:
        """The currents that bring the surface of every segment, at its middle, to the same potential."""
        matrix = np.empty((len(self.lengths),) * 2, order="F")
        for rows, block in self._coefficients(self.middles):
            matrix[rows] = block
        # A small solve gains nothing from more threads, and they go on spinning while the map is drawn.
        with _blas().limit(limits=1 if len(matrix) < _FEW_SEGMENTS else None):
            factors = lu_factor(matrix, overwrite_a=True, check_finite=False)
            return np.asarray(lu_solve(factors, np.ones(len(matrix)), check_finite=False))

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
            volts[rows] = np.einsum("ps,s->p", block, shares)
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
                block = np.empty((len(self.lengths), len(chunk)))
                for source in sources:
                    block[source.columns] = source.potential(points[chunk, :2])
                yield chunk, block.T

    def _sources(self, is_low: bool, depth: float, points: Reals) -> "_Layer":
        reach = float(np.linalg.norm(np.ptp(np.vstack([points, self.middles])[:, :2], axis=0)))
        # Rounded up, so that the many small calls of a search share one table.
        unit = float(self.lengths.max())
        key = (is_low, depth, unit * 2.0 ** math.ceil(math.log2(reach / unit + 1)))
        if key not in self._layers:
            self._layers[key] = _Layer(self, *key)
        return self._layers[key]


class _Layer:
    """The segments in one layer and all their images, as seen from one depth."""

    def __init__(self, wires: Wires, is_low: bool, depth: float, reach: float) -> None:
        chosen = (wires.middles[:, 2] > wires.soil.boundary) == is_low
        self.columns = slice(None) if chosen.all() else np.flatnonzero(chosen)
        self._lengths, self._middles, self._depth = (
            wires.lengths[chosen, None],
            wires.middles[chosen, :2],
            depth,
        )
        used, ends = np.unique(wires.nodes[1][:, chosen], return_inverse=True)
        self._nodes, self._ends = wires.nodes[0][used], ends.reshape(2, -1)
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
        """A row for each segment and a column for each point."""
        lengths, (first, last) = self._lengths, self._ends
        flat, (depths, radii) = cdist(self._nodes[:, :2], xy, "sqeuclidean"), self._nodes[:, 2:].T
        volts = np.zeros((len(lengths), len(xy)))
        for weight, sign, shift in self._near:
            # The potential of an even line source depends only on the sum of the distances to its two ends:
            # it is log((sum + length) / (sum - length)). Most of the solver's time goes here, so it is done in place.
            reach = flat + (radii**2 + (sign * depths + shift - self._depth) ** 2)[:, None]
            np.sqrt(reach, out=reach)
            term = reach[first]
            term += reach[last]
            term -= lengths
            np.log1p(np.divide(2 * lengths, term, out=term), out=term)
            term *= weight / lengths
            volts += term
        if self._far:
            distances = cdist(self._middles, xy)
            for level, table in enumerate(self._far):
                rows = self._level_of == level
                volts[rows] += np.interp(distances[rows], self._distances, table)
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
