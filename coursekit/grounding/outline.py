"""The plane geometry of a grid: its outline, the conductors across it, and the places of its rods."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from coursekit.errors import CaseError
from coursekit.grounding.soil import Reals

_TOUCHING, _SAME_TRENCH = 1e-6, 0.05  # metres


def _cross(u: Reals, v: Reals) -> Reals:
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]


def _distance(points: Reals, starts: Reals, ends: Reals) -> Reals:
    """From each point (rows) to each straight piece (columns)."""
    along, to_point = ends - starts, points[:, None] - starts
    share = np.clip((to_point * along).sum(-1) / (along**2).sum(-1), 0, 1)
    return np.asarray(np.linalg.norm(to_point - share[..., None] * along, axis=-1))


class Outline:
    def __init__(self, corners: Sequence[Sequence[float]]) -> None:
        points = np.array(corners, dtype=float).reshape(-1, 2)
        self.corners = points[np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1) > _TOUCHING]
        self.ends = np.roll(self.corners, -1, axis=0)
        self.sides = self.ends - self.corners
        if len(self.corners) < 3:
            raise CaseError(
                "outline_m needs three different corners or more, as in [[0, 0], [70, 0], [70, 70], [0, 70]]."
            )
        self._require_simple()
        self.low, self.size = self.corners.min(axis=0), np.ptp(self.corners, axis=0)
        swept = float(_cross(self.corners - self.low, self.ends - self.low).sum()) / 2
        self.area, self.turning = abs(swept), np.sign(swept)  # +1 if the corners go anticlockwise
        self.runs = np.append(0, np.linalg.norm(self.sides, axis=1).cumsum())  # round the edge to each corner
        self.perimeter = float(self.runs[-1])
        self.longest_diagonal = float(cdist(self.corners, self.corners).max())

    @property
    def shape(self) -> str:
        """rectangle, L or other. The first two have their sides along the axes."""
        turns = int((np.abs(_cross(self.sides, np.roll(self.sides, 1, axis=0))) > _TOUCHING).sum())
        square = (np.abs(self.sides).min(axis=1) < _TOUCHING).all()
        return {4: "rectangle", 6: "L"}.get(turns, "other") if square else "other"

    def edge_distance(self, points: Reals) -> Reals:
        return np.asarray(_distance(points, self.corners, self.ends).min(axis=1))

    def contains(self, points: Reals, with_edge: bool = True) -> NDArray[np.bool_]:
        """A point is inside if the sides, seen from it, turn through a whole circle."""
        start, end = self.corners - points[:, None], self.ends - points[:, None]
        wound = np.abs(np.arctan2(_cross(start, end), (start * end).sum(-1)).sum(axis=1)) > np.pi
        return np.asarray(np.where(self.edge_distance(points) < _TOUCHING, with_edge, wound))

    def along(self, count: int) -> Reals:
        """Points spread evenly round the outline, from its first corner."""
        return self.at(np.arange(count) * self.perimeter / max(count, 1))

    def at(self, runs: Reals) -> Reals:
        """The points that are these distances round the outline from its first corner."""
        closed = np.vstack([self.corners, self.corners[:1]])
        return np.column_stack([np.interp(runs % self.perimeter, self.runs, column) for column in closed.T])

    def lines(self, meshes: Sequence[int]) -> list[Reals]:
        """The x of each conductor that runs along y, and the y of each that runs along x, edges included."""
        return [self.low[axis] + np.linspace(0, self.size[axis], meshes[axis] + 1) for axis in (0, 1)]

    def conductors(self, meshes: Sequence[int], cut: bool) -> Reals:
        """The outline, and the lines across it, as rows of (start, end). With `cut`, each ends at every crossing."""
        lines, beside = self.lines(meshes), min(_SAME_TRENCH, *self.size / meshes / 20)
        pieces: list[Reals] = []
        for corner, side in zip(self.corners, self.sides, strict=True):
            shares = [
                (lines[axis] - corner[axis]) / side[axis]
                for axis in (0, 1)
                if cut and abs(side[axis]) > _TOUCHING
            ]
            pieces += _between(corner, side, np.concatenate([[0, 1], *shares]))
        across: list[Reals] = []
        for axis in (0, 1):
            for position in lines[axis][1:-1]:
                start, run = self.low.copy(), self.size * (np.arange(2) != axis)
                start[axis] = position
                met = np.abs(self.sides[:, axis]) > _TOUCHING
                share = (position - self.corners[met, axis]) / self.sides[met, axis]
                stops = (self.corners[met] + share[:, None] * self.sides[met])[
                    np.abs(share - 0.5) <= 0.5 + 1e-9, 1 - axis
                ]
                passed = self.corners[np.abs(self.corners[:, axis] - position) < beside, 1 - axis]
                stops = np.concatenate([stops, passed, lines[1 - axis] if cut else []])
                across += _between(start, run, (stops - start[1 - axis]) / run[1 - axis])
        inner = np.array(across).reshape(-1, 2, 2)
        inner = inner[self.contains(inner.mean(axis=1), with_edge=False)]
        # A line that all but lies on a side is that side, and must not count twice.
        gaps = [self.edge_distance(points) for points in (inner[:, 0], inner.mean(axis=1), inner[:, 1])]
        return np.concatenate([np.array(pieces), inner[np.max(gaps, axis=0) >= beside]])

    def crossings(self, meshes: Sequence[int]) -> Reals:
        points = np.stack(np.meshgrid(*self.lines(meshes), indexing="ij"), axis=-1).reshape(-1, 2)
        return np.asarray(points[self.contains(points, with_edge=False)])

    def spread(self, candidates: Reals, count: int) -> Reals:
        """Choose each in turn as far as can be from the edge and from those already chosen."""
        room, chosen = 2 * self.edge_distance(candidates), []
        for _ in range(count):
            chosen.append(candidates[room.round(6).argmax()])
            room = np.minimum(room, np.linalg.norm(candidates - chosen[-1], axis=1))
        return np.array(chosen).reshape(-1, 2)

    def _require_simple(self) -> None:
        count, reach = len(self.corners), _distance(self.corners, self.corners, self.ends)
        for i, k in combinations(range(count), 2):
            loose = [
                (point % count, side) for side, other in ((i, k), (k, i)) for point in (other, other + 1)
            ]
            touch = any(
                reach[point, side] < _TOUCHING
                for point, side in loose
                if point not in (side, (side + 1) % count)
            )
            straddles = (
                np.prod(_cross(self.sides[a], np.array([self.corners[b], self.ends[b]]) - self.corners[a]))
                < 0
                for a, b in ((i, k), (k, i))
            )
            if touch or all(straddles):
                raise CaseError(
                    f"outline_m crosses itself, at sides {i + 1} and {k + 1}. List the corners in order round the edge."
                )


def joined(pieces: Reals, may_join: NDArray[np.bool_], most: int) -> Reals:
    """Make one piece of each run of up to `most`. An odd number keeps its middle off the crossings."""
    runs_on = may_join[:-1] & may_join[1:] & np.isclose(pieces[:-1, 1], pieces[1:, 0], rtol=0).all(axis=1)
    kept = []
    for run in np.split(pieces, np.flatnonzero(~runs_on) + 1):
        while len(run):
            count = (min(most, len(run)) - 1) // 2 * 2 + 1
            kept.append((run[0, 0], run[count - 1, 1]))
            run = run[count:]
    return np.array(kept)


def _between(start: Reals, run: Reals, shares: Reals) -> Iterator[Reals]:
    """The pieces of a straight run between these shares of its length, leaving out slivers."""
    sliver = min(_SAME_TRENCH / np.linalg.norm(run), 1e-3)
    kept: list[float] = []
    for share in np.sort(shares[np.abs(shares - 0.5) <= 0.5 + 1e-9]):
        if not kept or share - kept[-1] > sliver:
            kept.append(share)
    return (start + np.outer(pair, run) for pair in pairwise(kept))
