"""Time the solving and mapping of IEEE 80's 70 m grid, beside the same model in plain NumPy, and compare the answers.

Run from the repository: python -m benchmarks.ground_grid
"""

import os
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from typing import Any

import numpy as np

import coursekit as ck
from coursekit import grounding

REPEATS = 5
AGREEMENT = 1e-5  # the solver takes a far image as a point, and the plain version as a wire
TARGET_S = 1.0
ROD_LEVELS = (0.5, 0.95, 2.375, 4.0625, 5.75, 6.875, 8)  # where the solver cuts these rods


def ours() -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """Example B.2 from its file: the resistance, the map, and the search for the worst touch and step."""
    field = grounding.solve_field(ck.load_site("square_with_rods"))
    _ = field.touch_v, field.step_v
    return field.rg_ohm, field.map.potential, field.map.x, field.map.y


def plain(x: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
    """The resistance and the same map, by the few lines of lesson 20, with the rods added."""
    along_x = np.array(
        [[(a, b, 0.5), (a + 1.75, b, 0.5)] for b in range(0, 71, 7) for a in np.arange(0, 70, 1.75)]
    )
    places = [(a, b) for a in range(0, 71, 14) for b in range(0, 71, 14) if {a, b} & {0, 70}]
    rods = [[(*place, top), (*place, foot)] for place in places for top, foot in pairwise(ROD_LEVELS)]
    pieces = np.concatenate([along_x, along_x[:, :, [1, 0, 2]], rods])
    radii = np.where(pieces[:, 0, 2] == pieces[:, 1, 2], 0.005, 0.008)
    lengths = np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)

    def resistances(points: np.ndarray) -> np.ndarray:
        total = np.zeros((len(points), len(pieces)))
        for ends in (pieces, pieces * [1, 1, -1]):
            s = np.sqrt(((points[:, None, None] - ends) ** 2).sum(axis=-1) + radii[:, None] ** 2).sum(axis=-1)
            total += 400 / (4 * np.pi * lengths) * np.log((s + lengths) / (s - lengths))
        return total

    currents = np.linalg.solve(resistances(pieces.mean(axis=1)), np.ones(len(pieces)))
    rows = [resistances(np.column_stack([x, 0 * x + row, 0 * x])) @ currents for row in y]
    return 1 / currents.sum(), 1908 * np.array(rows) / currents.sum()


def timed(work: Callable[..., Any], *args: Any) -> tuple[float, Any]:
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = work(*args)
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), result


def main() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # only a new process takes up those settings
        seconds, (ohms, volts, x, y) = pool.submit(timed, ours).result()
        theirs, (their_ohms, their_volts) = pool.submit(timed, plain, x, y).result()
    gaps = abs(ohms / their_ohms - 1), np.abs(volts / their_volts - 1).max()
    print(f"IEEE 80's example B.2, solved and mapped at {volts.size:,} points")
    print(f"  {'coursekit, with the worst points':34}{seconds:7.3f} s, against a target of {TARGET_S:g} s")
    print(f"  {'plain NumPy':34}{theirs:7.3f} s, {theirs / seconds:.1f} to 1")
    print(f"  The resistances differ by {gaps[0]:.0e}, and the maps by {gaps[1]:.0e} at most")
    if not max(gaps) < AGREEMENT:
        sys.exit("They disagree.")


if __name__ == "__main__":
    main()
