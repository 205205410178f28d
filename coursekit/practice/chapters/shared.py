"""The working that the problems of more than one chapter use. Their common mistakes are in `mistakes.py`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coursekit.grounding.people import SHOCK_ENERGY
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.zbus_steps import ZBUS
from coursekit.practice.mistakes import (
    AGAINST_LINK,
    ARROW_IGNORED,
    ROOT_3,
    TIME_NOT_ROOTED,
    TREE_WALKED_BACKWARDS,
    WRONG_WEIGHT,
    Mistake,
)
from coursekit.steps import Equation, Polar

# The standards' factors differ by a few percent, so the usual 1% would not tell them apart.
CLOSE = 0.005
FOUR_FIGURES = " Carry four figures."

Ends = Sequence[tuple[int, int]]
"""For each element, the node that its arrow leaves and the node that it reaches."""


def bus_incidence(ends: Ends) -> Any:
    buses = range(1, max(map(max, ends)) + 1)
    return np.array([[(p == bus) - (q == bus) for bus in buses] for p, q in ends])


def tree_paths(a: Any) -> Any:
    return np.linalg.inv(a[: a.shape[1]]).T.round().astype(int)


def loop_incidence(a: Any, slip: Mistake | None = None) -> Any:
    """M from A, whose first rows are a tree's."""
    crossing = (a[a.shape[1] :] @ tree_paths(a).T).T
    m = np.vstack(
        [crossing if slip is TREE_WALKED_BACKWARDS else -crossing, np.eye(crossing.shape[1], dtype=int)]
    )
    return abs(m) if slip is ARROW_IGNORED else -m if slip is AGAINST_LINK else m


def zbus_of(rows: list[tuple[int, int, complex]]) -> Any:
    """Buses count from 1, with 0 for the reference."""
    ybus = np.zeros((1 + max(max(p, q) for p, q, _ in rows),) * 2, dtype=complex)
    for p, q, z in rows:
        ybus[[p, q, p, q], [p, q, q, p]] += np.array([1, 1, -1, -1]) / z
    return np.linalg.inv(ybus[1:, 1:])


def zbus_table(z_bus: Any, buses: Sequence[str]) -> LabelledMatrix:
    return LabelledMatrix(ZBUS, z_bus, tuple(buses), tuple(buses))


def root_3(slip: Mistake | None) -> float:
    return 1 if slip is ROOT_3 else math.sqrt(3)


def noted(lines: list[Equation]) -> list[Any]:
    """The results of a classmate's steps, as plain numbers."""
    return [line.result.value if isinstance(line.result, Polar) else line.result for line in lines]


def body_current(kg: int, seconds: float, slip: Mistake | None) -> float:
    k = SHOCK_ENERGY[120 - kg if slip is WRONG_WEIGHT else kg]
    return k / (seconds if slip is TIME_NOT_ROOTED else math.sqrt(seconds))


def derating(rho: float, rhos: float, hs: float) -> float:
    return 1 - 0.09 * (1 - rho / rhos) / (2 * hs + 0.09)
