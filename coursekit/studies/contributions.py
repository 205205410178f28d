"""What each source gives to a three-phase fault at every bus, from one row of Zbus for each source."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from coursekit.matrices.elements import ElementList
from coursekit.matrices.sparse import Vector
from coursekit.network.network import Network


class Contributions:
    """Each array runs over the faulted bus, and is zero at a dead one.

    `drop` is the fall of voltage at a source's own bus, `current` what it gives in per unit at that bus, and
    `share` that current as a part of the fault's. `turns` is the source bus's no-load voltage over the faulted
    bus's, in per unit, which refers the others through any off-nominal ratios between the two.
    """

    def __init__(self, net: Network, names: Iterable[str]) -> None:
        positive, count = net._sequences[1], len(net.kv)
        live = np.array([bus in net._clocks for bus in net.kv])
        own = np.where(live, positive.equations.diagonal[:count], 1)
        flat = np.array(list(net._flat.values()))
        self.drop: dict[str, Vector] = {}
        self.current: dict[str, Vector] = {}
        self.turns: dict[str, Vector] = {}
        levels = _no_load_voltages(positive.elements)
        at_buses = np.array([levels[bus] for bus in net.kv])
        for name in names:
            element = positive.elements.elements[positive.owners[name][0]]
            row = positive.equations.row(positive.equations.index[element.to_bus])[:count]
            # A phase shifter's angle is taken out, as the vector groups' are.
            self.drop[name] = flat * net._flat[element.to_bus].conjugate() * row / own
            self.current[name] = self.drop[name] / element.z
            self.turns[name] = levels[element.to_bus] / at_buses
        self.share = {name: current * own for name, current in self.current.items()}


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
