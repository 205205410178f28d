"""The power flow: the voltages and currents of a loaded network, before any fault."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from coursekit.basics.names import known_name
from coursekit.basics.per_unit import as_positive
from coursekit.basics.phasors import polar
from coursekit.errors import CaseError, suggest
from coursekit.network.equipment import Generator, Load, Motor, Utility
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation, Shown, Step
from coursekit.studies.flow_equations import FlowProblem, Iteration, iterations
from coursekit.studies.flow_setup import (
    flow_problem,
    mvar_shares,
    scheduled_mva,
    sources_by_bus,
)
from coursekit.studies.worked.flow import flow_steps, iteration_step

if TYPE_CHECKING:
    import pandas as pd

_MOST_ITERATIONS = {"newton": 40, "gauss-seidel": 5000}
_MOST_BUSES_BY_SEIDEL = 1000


def power_flow(
    net: Network,
    *,
    method: str = "newton",
    acceleration: float = 1,
    tolerance: float = 1e-9,
    max_iterations: int | None = None,
) -> "PowerFlow":
    """Solve the loaded network, by "newton" or "gauss-seidel". Pass the result to `solve` as `prefault`.

    In each island the first utility, or else the first generator, is the slack. The other sources hold their
    `mw` and `v_pu`, within their reactive limits. `tolerance` is the largest power mismatch, in per unit.
    """
    require_network(net)
    if not isinstance(method, str) or method not in _MOST_ITERATIONS:
        raise CaseError(f"method cannot be {method!r}. {suggest(method, _MOST_ITERATIONS)}")
    acceleration = _plain(acceleration, "acceleration")
    if acceleration != 1 and method == "newton":
        raise CaseError("acceleration is for Gauss–Seidel. Add method='gauss-seidel', or leave it out.")
    if method != "newton" and max_iterations is None and len(net.buses) > _MOST_BUSES_BY_SEIDEL:
        raise CaseError(
            f"Gauss–Seidel is for up to {_MOST_BUSES_BY_SEIDEL} buses, and this network has {len(net.buses)}. "
            "Use method='newton', or give max_iterations to try it anyway."
        )
    most = (
        _MOST_ITERATIONS[method]
        if max_iterations is None
        else math.ceil(_plain(max_iterations, "max_iterations"))
    )
    problem = flow_problem(net)
    if not isinstance(tolerance, int | float) or not 0 < tolerance < 1:
        raise CaseError(f"tolerance is {tolerance!r}. Give a small power in per unit, such as 1e-6.")
    run = _run(problem, method, acceleration, tolerance, most)
    if method == "newton" and not run.is_sound:
        # A flat start drives huge currents through short branches and taps, which can throw Newton off.
        again = _run(replace(problem, starts_unloaded=True), method, acceleration, tolerance, most)
        run = again if again.is_sound else run
    problem, mismatches, last, converged = run
    if converged and last is not None:
        return PowerFlow(net, method, acceleration, mismatches, problem, last)

    worst = ""
    if last is not None:
        gaps = np.abs(problem.mismatch(last.voltages, last.limited))
        worst = f" {gaps.max() * net.base_mva:.3g} MVA is still unbalanced at bus {problem.nodes[gaps.argmax()]!r}."
    advice = (
        "Try a smaller acceleration, more max_iterations, or method='newton'; if that fails too, the"
        if method != "newton"
        else "Try more max_iterations; if that fails too, the"
        if len(mismatches) == most < _MOST_ITERATIONS[method]
        else "The"
    )
    raise CaseError(
        f"The power flow did not converge in {len(mismatches)} iterations.{worst} {advice} network probably cannot carry "
        "this load. Check the loads' units, lower them, or add reactive support."
    )


class _Run(NamedTuple):
    problem: FlowProblem
    mismatches: tuple[float, ...]
    last: Iteration | None
    converged: bool

    @property
    def is_sound(self) -> bool:
        """The equations also have roots with collapsed voltages, at which no network runs."""
        return self.converged and self.last is not None and bool((np.abs(self.last.voltages) > 0.5).all())


def _run(problem: FlowProblem, method: str, acceleration: float, tolerance: float, most: int) -> _Run:
    # Rounding alone leaves a mismatch in proportion to the largest admittance.
    reachable = max(tolerance, 4e-16 * np.abs(problem.ybus.diagonal()).max(initial=0))
    mismatches, last = [], None
    for last in islice(iterations(problem, method, acceleration), most):
        mismatches.append(last.mismatch)
        # A loose tolerance can be met before the limits have been applied.
        if last.mismatch < reachable and problem.past_limits(last.voltages) < reachable:
            return _Run(problem, tuple(mismatches), last, converged=True)
    return _Run(problem, tuple(mismatches), last, converged=False)


def _plain(value: float, key: str) -> float:
    if getattr(as_positive(value, key), "free_symbols", None):
        raise CaseError(f"{key} is the symbol {value}. Give a positive number.")
    return float(value)


@dataclass(frozen=True, eq=False, repr=False)
class PowerFlow(Shown):
    """A solved power flow. `mismatches` has the largest mismatch, in per unit, after each iteration."""

    network: Network
    method: str
    acceleration: float
    mismatches: tuple[float, ...]
    _problem: FlowProblem
    _last: Iteration

    def voltage_pu(self, bus: object) -> complex:
        """A bus's voltage, with the transformers' phase shifts included."""
        name = known_name(bus, self.network.kv, "bus")
        return self._voltages[name] * polar(1, -30 * self.network._clocks.get(name, 0))

    def power_mva(self, name: object) -> complex:
        """MW + j Mvar that a utility or generator feeds in, or, as a negative number, that a load draws."""
        item = self.network[name]
        if not isinstance(item, Utility | Generator | Motor | Load):
            raise CaseError(
                f"{item.name!r} is not a source or a load. For a branch's current, use ck.solve(net, prefault=flow)."
            )
        return (
            self._voltages[item.bus] * self._injections.get(item.name, 0j).conjugate() * self.network.base_mva
        )

    def bus_table(self) -> "pd.DataFrame":
        """Each bus's voltage, and the net power fed into it."""
        import pandas as pd

        fed: dict[str, complex] = defaultdict(complex)
        for name in self._injections:
            fed[self.network[name].terminals[0]] += self.power_mva(name)
        voltages = {bus: self.voltage_pu(bus) for bus in self.network.kv}
        rows = [
            (abs(v), np.angle(v, deg=True) * (v != 0), fed[bus].real, fed[bus].imag)
            for bus, v in voltages.items()
        ]
        return pd.DataFrame(
            rows, index=pd.Index(list(voltages), name="bus"), columns=["v_pu", "angle_deg", "mw", "mvar"]
        )

    def iteration(self, number: int) -> Step:
        """The working of one iteration, counting from 1."""
        if not isinstance(number, int | np.integer) or not 1 <= number <= len(self.mismatches):
            raise CaseError(f"There is no iteration {number!r}. This power flow took {len(self.mismatches)}.")
        found = next(islice(iterations(self._problem, self.method, self.acceleration), number - 1, None))
        return iteration_step(self._problem, found, number, self.acceleration)

    @cached_property
    def steps(self) -> Derivation:
        """What is known at each bus, the first two iterations and the last, and the powers that result."""
        return Derivation(f"Power flow of {self.network.name}", tuple(flow_steps(self)))

    def __repr__(self) -> str:
        return f"<PowerFlow for {self.network.name!r}: {len(self.mismatches)} iterations>"

    @cached_property
    def _voltages(self) -> Mapping[str, complex]:
        solved = zip(self._problem.nodes, map(complex, self._last.voltages), strict=True)
        voltages, positive = dict.fromkeys(self.network._homes, 0j) | dict(solved), self.network._sequences[1]
        for name, star in self.network._stars.items():
            legs = [positive.elements.elements[i] for i in positive.owners[name]]
            if legs[0].to_bus == star:  # no current is fed in there
                drawn = sum(voltages[leg.from_bus] / leg.ratio / leg.z for leg in legs)
                voltages[star] = drawn / sum(1 / leg.z for leg in legs)
        return voltages

    @cached_property
    def _injections(self) -> Mapping[str, complex]:
        """The current that each live source or load feeds into its bus."""
        net, problem = self.network, self._problem
        ends = (
            item
            for item in net._connected
            if isinstance(item, Utility | Generator | Motor | Load) and net.is_live(item.bus)
        )
        powers = {item.name: scheduled_mva(item) for item in ends}
        extra = dict(
            zip(
                problem.nodes,
                (problem.power(self._last.voltages) - problem.fixed) * net.base_mva,
                strict=True,
            )
        )
        slacks = set(np.array(problem.nodes)[problem.slack])
        for bus, sources in sources_by_bus(net).items():
            powers[sources[0].name] += extra[bus].real
            for source, q in zip(sources, mvar_shares(extra[bus].imag, sources, bus in slacks), strict=True):
                powers[source.name] += 1j * q
        return {
            name: (power / net.base_mva / self._voltages[net[name].terminals[0]]).conjugate()
            for name, power in powers.items()
        }
