"""The power flow: the voltages and currents of a loaded network, before any fault."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.csgraph import connected_components

from coursekit.basics.names import known_name
from coursekit.basics.per_unit import as_positive
from coursekit.basics.phasors import polar
from coursekit.errors import CaseError, suggest
from coursekit.matrices.elements import ElementList
from coursekit.matrices.sparse import admittance_matrix
from coursekit.network.equipment import Generator, Load, Motor, Utility, is_source
from coursekit.network.impedances import line_charging
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation, Shown, Step
from coursekit.studies.flow_equations import FlowProblem, Iteration, gauss_seidel, newton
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
    problem, mismatches, last = flow_problem(net), [], None
    if not isinstance(tolerance, int | float) or not 0 < tolerance < 1:
        raise CaseError(f"tolerance is {tolerance!r}. Give a small power in per unit, such as 1e-6.")
    # Rounding alone leaves a mismatch in proportion to the largest admittance.
    reachable = max(tolerance, 4e-16 * np.abs(problem.ybus.diagonal()).max(initial=0))
    for last in islice(iterations(problem, method, acceleration), most):
        mismatches.append(last.mismatch)
        # A loose tolerance can be met before the limits have been applied.
        if last.mismatch < reachable and problem.past_limits(last.voltages) < reachable:
            return PowerFlow(net, method, acceleration, tuple(mismatches), problem, last)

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


def _plain(value: float, key: str) -> float:
    if getattr(as_positive(value, key), "free_symbols", None):
        raise CaseError(f"{key} is the symbol {value}. Give a positive number.")
    return float(value)


def iterations(problem: FlowProblem, method: str, acceleration: float) -> Iterator[Iteration]:
    """The method's iterations, for as long as their voltages make sense."""
    rounds = newton(problem) if method == "newton" else gauss_seidel(problem, acceleration)
    while True:
        with np.errstate(all="ignore"):
            iteration = next(rounds, None)
        if iteration is None or not (np.abs(iteration.voltages) < 1e3).all() or not iteration.voltages.all():
            return
        yield iteration


def _sources(net: Network) -> dict[str, list[Utility | Generator]]:
    at_bus = defaultdict(list)
    for item in filter(is_source, net._connected):
        if not isinstance(item, Utility | Generator):
            raise CaseError(
                f"{item.name!r} is a bare impedance, with no power or voltage setting. Use a utility or a generator."
            )
        at_bus[item.bus].append(item)
    for bus, (first, *others) in at_bus.items():
        for other in (other for other in others if other.v_pu != first.v_pu):
            raise CaseError(
                f"{first.name!r} and {other.name!r} hold bus {bus!r} at different voltages, {first.v_pu:g} and "
                f"{other.v_pu:g} pu. Give them the same v_pu."
            )
    return at_bus


def _limits(source: Utility | Generator) -> tuple[float, float]:
    if isinstance(source, Utility):
        return -math.inf, math.inf
    low, high = source.mvar_min, source.mvar_max
    return -math.inf if low is None else low * source.count, math.inf if high is None else high * source.count


def _scheduled(item: Utility | Generator | Motor | Load) -> complex:
    """The MVA that it feeds in, apart from any voltage control."""
    power = complex(item.mw) if isinstance(item, Utility | Generator) else -complex(item.mw, item.mvar)
    return power * int(getattr(item, "count", 1))


def flow_problem(net: Network) -> FlowProblem:
    positive = net._sequences[1]
    names = (
        item.name for item in net._connected if len(item.terminals) > 1 and net.is_live(item.terminals[0])
    )
    branches = [positive.elements.elements[i] for name in names for i in positive.owners[name]]
    charging = {
        line.name: line_charging(net, line)
        for line in net.lines
        if line.name in positive.owners and net.is_live(line.from_bus)
    }
    passive = ElementList(
        branches, charging=charging, buses=filter(net.is_live, net.kv), reference=positive.elements.reference
    )
    is_bus = np.array([node in net.kv for node in passive.buses], dtype=bool)
    index = {node: i for i, node in enumerate(compress(passive.buses, is_bus))}
    ybus = _without_stars(admittance_matrix(passive), is_bus)

    fixed = np.zeros(len(index), dtype=complex)
    for item in net._connected:
        if isinstance(item, Utility | Generator | Motor | Load) and item.bus in index:
            fixed[index[item.bus]] += _scheduled(item) / net.base_mva
    held, q_min, q_max = np.zeros((3, len(index)))
    slack, island, led = (
        np.zeros(len(index), dtype=bool),
        connected_components(abs(ybus), directed=False)[1],
        set(),
    )
    for bus, sources in _sources(net).items():
        k = index[bus]
        held[k], slack[k] = sources[0].v_pu, island[k] not in led
        q_min[k], q_max[k] = np.sum([_limits(source) for source in sources], axis=0) / net.base_mva
        led.add(island[k])
    flat = np.array([net._flat[bus] for bus in index], dtype=complex)
    return FlowProblem(tuple(index), ybus, fixed, held, slack, q_min, q_max, flat)


def _without_stars(ybus: sparse.csr_array, is_bus: NDArray[np.bool_]) -> sparse.csr_array:
    """Kron reduction of the three-winding transformers' star points: a negative leg makes Gauss–Seidel diverge."""
    if is_bus.all():
        return ybus
    across = ybus[is_bus][:, ~is_bus]
    through = across @ sparse.diags_array(1 / ybus.diagonal()[~is_bus]) @ across.T
    return sparse.csr_array(ybus[is_bus][:, is_bus] - through)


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
        powers = {item.name: _scheduled(item) for item in ends}
        extra = dict(
            zip(
                problem.nodes,
                (problem.power(self._last.voltages) - problem.fixed) * net.base_mva,
                strict=True,
            )
        )
        slacks = set(np.array(problem.nodes)[problem.slack])
        for bus, sources in _sources(net).items():
            powers[sources[0].name] += extra[bus].real
            for source, q in zip(sources, _shares(extra[bus].imag, sources, bus in slacks), strict=True):
                powers[source.name] += 1j * q
        return {
            name: (power / net.base_mva / self._voltages[net[name].terminals[0]]).conjugate()
            for name, power in powers.items()
        }


def _shares(mvar: float, sources: list[Utility | Generator], has_slack: bool) -> list[float]:
    """Sources on one bus share its Mvar in proportion to their ratings, as far as their limits allow."""
    if len(sources) == 1:
        return [mvar]
    ratings = np.array([s.sc_mva if isinstance(s, Utility) else s.mva * s.count for s in sources])
    low, high = np.array([_limits(source) for source in sources]).T
    if has_slack:
        low[0], high[0] = -np.inf, np.inf
    wanted = np.clip(mvar, low.sum(), high.sum())
    shares = np.clip(
        brentq(lambda x: np.clip(x * ratings, low, high).sum() - wanted, -1e9, 1e9, xtol=1e-15, maxiter=500)
        * ratings,
        low,
        high,
    )
    return list(shares + (mvar - shares.sum()) / len(sources))
