"""The search of the ground's surface for the worst touch and the worst step."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coursekit.grounding.site import Site
from coursekit.grounding.soil import Reals

STEP_M = 1.0

_Height = Callable[[Reals], Reals]
_CLIMBERS, _BEARINGS = 6, 33
_COMPASS = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])


class Worst(NamedTuple):
    volts: float
    at: tuple[float, float]


def worst_touch(site: Site, gpr_v: float, potential: _Height) -> Worst:
    """Look in every mesh and all round the edge, and climb from the worst few of each."""
    grid, outline = site.grid, site.grid._outline

    def inside(points: Reals) -> Reals:
        within, volts = outline.contains(points), np.full(len(points), -np.inf)
        volts[within] = gpr_v - potential(points[within])
        return volts

    def on_edge(runs: Reals) -> Reals:
        return gpr_v - potential(outline.at(runs[:, 0]))

    cells = np.array(grid.meshes) * (1 if np.prod(grid.meshes) > 100 else 3)
    middles = [(lines[1:] + lines[:-1]) / 2 for lines in outline.lines(cells.tolist())]
    points = np.stack(np.meshgrid(*middles), axis=-1).reshape(-1, 2)
    runs, stride = _round_the_edge(site)
    edge_volts, runs = _climb(on_edge, runs[_peaks(on_edge(runs))], stride * _COMPASS[:3, :1])
    edge = outline.at(runs[:, 0])
    # A mesh that the edge cuts may have its middle outside, so climb inwards from the edge too.
    starts = np.vstack([points[_best(inside(points))], edge])
    volts, points = _climb(inside, starts, grid._spacings / 4 * _COMPASS)
    return _highest(np.append(volts, edge_volts), np.vstack([points, edge]))


def worst_step(site: Site, potential: _Height) -> Worst:
    """A step straight out from the edge, as in IEEE 80. Off a corner, that is any bearing between its two sides'."""
    outline = site.grid._outline
    outwards = np.arctan2(outline.sides[:, 1], outline.sides[:, 0]) - outline.turning * np.pi / 2

    def drop(near: Reals, bearings: Reals) -> Reals:
        far = near + STEP_M * np.column_stack([np.cos(bearings), np.sin(bearings)])
        return np.asarray(np.subtract(*potential(np.vstack([near, far])).reshape(2, -1)))

    def off_side(runs: Reals) -> Reals:
        sides = np.searchsorted(outline.runs[1:-1], runs[:, 0] % outline.perimeter, side="right")
        return drop(outline.at(runs[:, 0]), outwards[sides])

    runs, stride = _round_the_edge(site)
    volts, runs = _climb(off_side, runs[_peaks(off_side(runs))], stride * _COMPASS[:3, :1])
    turns = (np.roll(outwards, 1) - outwards + np.pi) % (2 * np.pi) - np.pi
    fans = outwards[:, None] + np.outer(turns, np.linspace(0, 1, _BEARINGS))
    corners = np.repeat(outline.corners, _BEARINGS, axis=0)
    return _highest(
        np.append(volts, drop(corners, fans.ravel())), np.vstack([outline.at(runs[:, 0]), corners])
    )


def _round_the_edge(site: Site) -> tuple[Reals, float]:
    """A column of distances round the edge, to each corner, each rod and points between, and their usual gap."""
    outline = site.grid._outline
    count = int(np.clip(3 * outline.perimeter / site.grid._spacings.min(), 120, 400))
    rods = site.rods.count if site.rods and site.rods.layout == "perimeter" else 0
    even = [np.linspace(0, outline.perimeter, n, endpoint=False) for n in (count, rods)]
    runs = np.concatenate([outline.runs[:-1], *even])
    return runs[np.unique(runs.round(6), return_index=True)[1], None], outline.perimeter / count


def _best(volts: Reals) -> list[int]:
    return list(np.argsort(-volts.round(6), kind="stable")[:_CLIMBERS])


def _peaks(ring: Reals) -> list[int]:
    return _best(np.where((ring >= np.roll(ring, 1)) & (ring >= np.roll(ring, -1)), ring, -np.inf))


def _climb(height: _Height, points: Reals, moves: Reals) -> tuple[Reals, Reals]:
    for shrink in 0.6 ** np.arange(9):
        near = points[:, None] + shrink * moves
        heights = height(near.reshape(-1, points.shape[1])).reshape(near.shape[:2])
        points = near[np.arange(len(near)), heights.round(6).argmax(axis=1)]
    return heights.max(axis=1), points


def _highest(volts: Reals, points: Reals) -> Worst:
    """Of the equal corners of a symmetrical grid, the same one on every machine."""
    best = min(
        np.flatnonzero(volts >= volts.max() - 1e-7 * abs(volts.max())),
        key=lambda i: tuple(points[i].round(3)),
    )
    return Worst(float(volts[best]), (float(points[best, 0]), float(points[best, 1])))
