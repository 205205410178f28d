"""What each source gives to a three-phase fault, from one row of Zbus for each source."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.network.network import Network

MOST_PAIRS = 200_000_000


class Contribution(NamedTuple):
    """Each array runs over the faulted bus, and is zero at a dead one.

    `drop` is the fall of voltage at a source's own bus, `current` what it gives in per unit at that bus, and
    `share` that current as a part of the fault's. `turns` is the source bus's no-load voltage over the faulted
    bus's, in per unit, which refers the others through any off-nominal ratios between the two.
    """

    name: str
    drop: Any
    current: Any
    share: Any
    turns: Any


def contributions(net: Network, names: Sequence[str], bus: str | None = None) -> Iterator[Contribution]:
    """One source at a time, since together they would fill a large part of Zbus. With `bus`, for that fault alone."""
    positive, count = net._sequences[1], len(net.kv)
    equations, levels = positive.equations, _no_load_voltages(positive.elements)
    faulted = np.arange(count) if bus is None else np.array([equations.index[bus]])
    column = None if bus is None else equations.column(equations.index[bus])
    flat, at_buses = (np.array([values[name] for name in net.kv])[faulted] for values in (net._flat, levels))
    own = np.where(flat, equations.diagonal[faulted], 1)
    fault_current = flat / own
    for name in names:
        element = positive.elements.elements[positive.owners[name][0]]
        at = equations.index[element.to_bus]
        transfer = equations.row(at)[:count] if column is None else column[at]
        # A phase shifter's angle is taken out, as the vector groups' are.
        drop = transfer * fault_current * net._flat[element.to_bus].conjugate()
        current = drop * (1 / element.z)
        yield Contribution(name, drop, current, current * own, levels[element.to_bus] / at_buses)


def require_pairs_fit(net: Network, sources: int, method: str) -> None:
    if sources * len(net.kv) > MOST_PAIRS:
        raise CaseError(
            f"{method} follows each machine's current to each bus, for up to {MOST_PAIRS:,} such pairs, and this "
            f"network needs {sources:,} × {len(net.kv):,}. Study a part of it, or use ck.sweep, which has no limit."
        )


def _no_load_voltages(elements: ElementList) -> dict[str, float]:
    """From the ratios alone. Where those of a loop disagree, the path of fewest branches decides."""
    neighbours = defaultdict(list)
    for e in elements:
        if elements.reference not in (e.from_bus, e.to_bus):
            neighbours[e.from_bus].append((e.to_bus, 1 / e.ratio))
            neighbours[e.to_bus].append((e.from_bus, e.ratio))
    levels: dict[str, float] = {}
    for root in (bus for bus in elements.buses if bus not in levels):
        levels[root], reached = 1.0, [root]
        for bus in reached:
            for other, ratio in neighbours[bus]:
                if other not in levels:
                    levels[other] = levels[bus] * ratio
                    reached.append(other)
    return levels
