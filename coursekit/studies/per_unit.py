"""A whole network in per unit, on bases that are chosen at one bus and carried through the transformers."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any

from coursekit.basics.exact import as_exact, wants_exact
from coursekit.basics.names import known_name
from coursekit.basics.per_unit import as_positive, base_ka, base_ohm
from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.order import reachable_order
from coursekit.network.equipment import (
    Equipment,
    Equivalent,
    Line,
)
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation, Equation, Explained, Step, Text, Worked
from coursekit.studies.network_matrices import build_zbus
from coursekit.studies.ratings import Rated, rated_kv, rating
from coursekit.studies.worked.bases import per_unit_steps


def per_unit(net: Network, *, base_mva: Any = None, base_kv: Any = None, at: object = None) -> "PerUnit":
    """The positive-sequence network of `net` in per unit, with `base_kv` as the base voltage `at` one bus.

    By default these are the network's own power base, its first bus and that bus's voltage. A fraction or a
    SymPy symbol as a base makes the whole conversion exact.
    """
    require_network(net)
    start = net.buses[0].name if at is None else known_name(at, net.kv, "bus", "at")
    chosen = [
        as_positive(value, key)
        for key, value in (("base_mva", base_mva), ("base_kv", base_kv))
        if value is not None
    ]
    number: Callable[[Any], Any] = as_exact if wants_exact(chosen) else lambda value: value
    mva, kv = number(base_mva or net.base_mva), number(base_kv or net.kv[start])
    return PerUnit(net, mva, *_carry_bases(net, start, kv, number), number)


def _carry_bases(
    net: Network, start: str, kv: Any, number: Callable[[Any], Any]
) -> tuple[dict[str, Any], list[Any]]:
    """Each bus's base, and the working. Lines go first, so that a zone is whole before a transformer is crossed."""
    neighbours: dict[str, list[tuple[Equipment, str]]] = defaultdict(list)
    for item in net.equipment.values():
        for near, far in permutations(item.terminals, 2):
            neighbours[near].append((item, far))
    bases: dict[str, Any] = {}
    work: list[Any] = []
    for root in (start, *net.kv):
        if root in bases:
            continue
        queue: deque[tuple[str, Any, Equation | None]] = deque(
            [(root, kv if root == start else number(net.kv[root]), None)]
        )
        while queue:
            bus, base, line = queue.popleft()
            if bus in bases:
                continue
            bases[bus] = base
            work += [line] * (line is not None)
            for item, far in neighbours[bus]:
                if isinstance(item, Line | Equivalent) and net.kv[bus] == net.kv[far]:
                    queue.appendleft((far, base, None))
                    continue
                here, there = (number(rated_kv(net, item)[end]) for end in (bus, far))
                values = {"far": far, "t": item.name, "v": base, "there": there, "here": here}
                symbol = r"\text{Through }@t\text{ to bus }@far:\quad V_\text{base}"
                crossing = Equation(
                    symbol, "", r"@v \times \frac{@there}{@here}", base * there / here, "kV", values
                )
                queue.append((far, crossing.result, crossing))
    return {bus: bases[bus] for bus in net.kv}, work


@dataclass(frozen=True, eq=False, repr=False)
class PerUnit(Explained):
    """`base_kv` gives each bus's base, `elements` the per-unit network, and `steps` the work."""

    network: Network
    base_mva: Any
    base_kv: Mapping[str, Any]
    _crossings: list[Any]
    _number: Callable[[Any], Any]

    @cached_property
    def elements(self) -> ElementList:
        own = self.network._sequences[1].elements
        rows = (e._replace(z=self._z(e.name), ratio=self._ratios.get(e.name, 1)) for e in own)
        return ElementList(rows, buses=own.buses, reference=own.reference)

    @cached_property
    def steps(self) -> Derivation:
        return Derivation(f"{self.network.name} in per unit", tuple(per_unit_steps(self)))

    def fault_current(self, bus: object) -> Worked:
        """The size in kA of a three-phase fault's current, worked on these bases, from the bus's nominal voltage."""
        name = known_name(bus, self.network.kv, "bus")
        if not self.network.is_live(name):
            raise CaseError(f"Bus {name!r} is dead, so a fault there draws nothing. Choose a live bus.")
        z = abs(build_zbus(self.elements.only(reachable_order(self.elements)))[name, name])
        kv, base = self._number(self.network.kv[name]), self.base_kv[name]
        values = {
            "k": name,
            "kv": kv,
            "vb": base,
            "v": kv / base,
            "z": z,
            "s": self.base_mva,
            "i": kv / base / z,
        }
        values["ib"] = base_ka(base, self.base_mva)
        lines = (
            Equation(
                r"|Z_\text{th}|",
                result=z,
                unit="pu: all the paths from the fault back to the sources, in parallel",
            ),
            Equation("V_f", "", r"\frac{@kv}{@vb}", values["v"], "pu", values),
            Equation("|I|", r"\frac{V_f}{|Z_\text{th}|}", r"\frac{@v}{@z}", values["i"], "pu", values),
            Equation(r"I_\text{base}", "", r"\frac{@s}{\sqrt{3} \times @vb}", values["ib"], "kA", values),
            Equation("|I|", "", r"@i \times @ib", values["i"] * values["ib"], "kA", values),
        )
        why = Text(
            "Before the fault, bus @k is at its nominal voltage, which is 1 pu only if that is its base.",
            values,
        )
        step = Step("fault", f"A three-phase fault at bus {name}", why, lines, result=lines[-1].result)
        return Worked(step.result, Derivation("Fault current", (step,)))

    def __repr__(self) -> str:
        return f"<{self.network.name} in per unit>"

    def _z(self, name: str) -> Any:
        bus, ohms, _ = self._ratings[name]
        return ohms / base_ohm(self.base_kv[bus], self.base_mva)

    @cached_property
    def _ratings(self) -> dict[str, Rated]:
        positive = self.network._sequences[1]
        owned = (
            (name, positive.elements.elements[i])
            for name, positions in positive.owners.items()
            for i in positions
        )
        return {
            element.name: rating(self.network, self.network[name], element, self._kv, self._number)
            for name, element in owned
        }

    @cached_property
    def _kv(self) -> dict[str, float]:
        """Each node's nominal voltage. A star point's is the rating of its high-voltage winding."""
        net = self.network
        return {
            **net.kv,
            **{star: rated_kv(net, net[name])[net._homes[star]] for name, star in net._stars.items()},
        }

    @cached_property
    def _ratios(self) -> dict[str, Any]:
        """The transformers whose turns do not match the bases on their two sides."""
        net, ratios = self.network, {}
        for element in net._sequences[1].elements:
            if element.from_bus in net._homes:
                near, far = (
                    self._number(self._kv[node]) / self.base_kv[net._homes[node]]
                    for node in (element.from_bus, element.to_bus)
                )
                t = self._number(element.ratio) * near / far
                if abs(complex(t) - 1) > 1e-11:
                    ratios[element.name] = t
        return ratios
