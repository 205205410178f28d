"""From a network to its power-flow problem: what each bus is given, and how its sources share the work."""

import math
from collections import defaultdict
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.csgraph import connected_components

from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.sparse import admittance_matrix
from coursekit.network.equipment import Generator, Load, Motor, Utility, is_source
from coursekit.network.impedances import line_charging
from coursekit.network.network import Network
from coursekit.studies.flow_equations import FlowProblem


def sources_by_bus(net: Network) -> dict[str, list[Utility | Generator]]:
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


def scheduled_mva(item: Utility | Generator | Motor | Load) -> complex:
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
            fixed[index[item.bus]] += scheduled_mva(item) / net.base_mva
    held, q_min, q_max = np.zeros((3, len(index)))
    slack, island, led = (
        np.zeros(len(index), dtype=bool),
        connected_components(abs(ybus), directed=False)[1],
        set(),
    )
    for bus, sources in sources_by_bus(net).items():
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


def mvar_shares(mvar: float, sources: list[Utility | Generator], has_slack: bool) -> list[float]:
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
