"""The power-flow problem, and the two ways of solving it. Everything is in per unit, without vector-group shifts."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from coursekit.matrices.sparse import Vector

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class FlowProblem:
    nodes: tuple[str, ...]
    ybus: sparse.csr_array
    fixed: Vector
    """The power fed into each node, apart from what its voltage control supplies."""
    held: Reals
    """The voltage that a source holds at each node, or 0 where none does."""
    slack: NDArray[np.bool_]
    q_min: Reals
    q_max: Reals
    flat: Vector
    """1 pu at each node, at the angle that any phase shifters give it."""
    starts_unloaded: bool = False

    def power(self, v: Vector) -> Vector:
        return np.asarray(v * (self.ybus @ v).conj())

    def start(self) -> Vector:
        """The sources at their settings, and the rest at 1 pu or at the voltages that no load would leave."""
        v, free = np.where(self.held > 0, self.held, 1) * self.flat, self.held == 0
        if self.starts_unloaded:
            rows = self.ybus[free]
            with suppress(RuntimeError):  # singular, at a resonance
                v[free] = splu(sparse.csc_array(rows[:, free])).solve(-(rows[:, ~free] @ v[~free]))
        return v

    def mismatch(self, v: Vector, limited: dict[int, float]) -> Vector:
        """The power that these voltages leave unbalanced. A slack takes up any, and a voltage control any Q."""
        gap = self.fixed - self.power(v)
        unbalanced = np.where(self.held > 0, gap.real, gap)
        for k, q in limited.items():
            unbalanced[k] = gap[k] + 1j * q
        return np.where(self.slack, 0, unbalanced)

    def largest_mismatch(self, v: Vector, limited: dict[int, float]) -> float:
        return float(np.abs(self.mismatch(v, limited)).max(initial=0))

    def past_limits(self, v: Vector) -> float:
        """The most reactive power that these voltages ask of any source beyond its limits."""
        q = (self.power(v) - self.fixed).imag
        beyond = np.abs(q - np.clip(q, self.q_min, self.q_max))
        return float(beyond[(self.held > 0) & ~self.slack].max(initial=0))


class Update(NamedTuple):
    """The working for one node in one round of Gauss–Seidel."""

    node: int
    old: complex
    used: complex
    others: complex
    """The sum of Y_ki V_i over its neighbours."""
    q_needed: float | None
    power: complex
    solved: complex
    new: complex


@dataclass(frozen=True)
class Iteration:
    voltages: Vector
    mismatch: float
    limited: dict[int, float]
    """The nodes whose sources are at a reactive limit, and that limit."""
    updates: list[Update] = field(default_factory=list)


def gauss_seidel(problem: FlowProblem, acceleration: float) -> Iterator[Iteration]:
    """Solve each node's own equation in turn for its voltage, using the newest values of the others."""
    y, v, own = problem.ybus, problem.start(), problem.ybus.diagonal()
    while True:
        v, limited, updates = v.copy(), {}, []
        for k in map(int, np.flatnonzero(~problem.slack)):
            row = slice(y.indptr[k], y.indptr[k + 1])
            old = used = v[k]
            others, power, q_needed = y.data[row] @ v[y.indices[row]] - own[k] * old, problem.fixed[k], None
            if problem.held[k]:
                at_setting = problem.held[k] * old / abs(old)
                q_needed = (at_setting * (others + own[k] * at_setting).conjugate() - power).imag
                q = min(max(q_needed, problem.q_min[k]), problem.q_max[k])
                if q == q_needed:
                    used = at_setting
                else:
                    limited[k] = q
                power += 1j * q
            solved = ((power / used).conjugate() - others) / own[k]
            v[k] = used + acceleration * (solved - used)
            if problem.held[k] and k not in limited:
                v[k] *= problem.held[k] / abs(v[k])
            updates.append(Update(k, old, used, others, q_needed, power, solved, v[k]))
        yield Iteration(v, problem.largest_mismatch(v, limited), limited, updates)


def newton(problem: FlowProblem) -> Iterator[Iteration]:
    """Correct all the angles and magnitudes at once, from the slopes of the power equations."""
    y, v = problem.ybus, problem.start()
    limited: dict[int, float] = {}
    while True:
        angles = np.flatnonzero(~problem.slack)
        sizes = np.union1d(np.flatnonzero(problem.held == 0), list(limited)).astype(int)
        voltage, direction, current = (sparse.diags_array(d) for d in (v, v / np.abs(v), np.asarray(y @ v)))
        by_angle = sparse.csr_array(1j * voltage @ (current - y @ voltage).conj())
        by_size = sparse.csr_array(voltage @ (y @ direction).conj() + current.conj() @ direction)
        slopes = sparse.csr_array(sparse.hstack([by_angle[:, angles], by_size[:, sizes]]))
        jacobian = sparse.csc_array(sparse.vstack([slopes[angles].real, slopes[sizes].imag]))
        gap = problem.mismatch(v, limited)
        try:
            change = (
                splu(jacobian).solve(np.concatenate([gap.real[angles], gap.imag[sizes]]))
                if len(angles)
                else np.zeros(0)
            )
        except RuntimeError:  # singular, as at the nose of the voltage curve
            return
        angle, size = np.angle(v), np.abs(v)
        angle[angles] += change[: len(angles)]
        size[sizes] += change[len(angles) :]
        v = size * np.exp(1j * angle)
        if problem.largest_mismatch(v, limited) < 1e-3:  # further out, Q is too rough to judge by
            v, limited = _apply_limits(problem, v, limited)
        yield Iteration(v, problem.largest_mismatch(v, limited), limited)


def _apply_limits(
    problem: FlowProblem, v: Vector, limited: dict[int, float]
) -> tuple[Vector, dict[int, float]]:
    """Stop a source at its limit, and release one that has overshot its voltage setting."""
    q, v, now = (problem.power(v) - problem.fixed).imag, v.copy(), {}
    for k in map(int, np.flatnonzero((problem.held > 0) & ~problem.slack)):
        low, high, setting = problem.q_min[k], problem.q_max[k], problem.held[k]
        if k not in limited:
            if not low <= q[k] <= high:
                now[k] = min(max(q[k], low), high)
        elif (limited[k] == high and abs(v[k]) <= setting) or (limited[k] == low and abs(v[k]) >= setting):
            now[k] = limited[k]
        else:
            v[k] *= setting / abs(v[k])
    return v, now


def iterations(problem: FlowProblem, method: str, acceleration: float) -> Iterator[Iteration]:
    """The method's iterations, for as long as their voltages make sense."""
    rounds = newton(problem) if method == "newton" else gauss_seidel(problem, acceleration)
    while True:
        with np.errstate(all="ignore"):
            iteration = next(rounds, None)
        if iteration is None or not (np.abs(iteration.voltages) < 1e3).all() or not iteration.voltages.all():
            return
        yield iteration
