"""A whole network in per unit, on bases that are chosen at one bus and carried through the transformers."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from coursekit.basics.exact import as_exact, is_sympy, wants_exact
from coursekit.basics.names import known_name
from coursekit.basics.per_unit import as_positive, base_ka, base_ohm
from coursekit.errors import CaseError
from coursekit.matrices.elements import Element, ElementList
from coursekit.matrices.forms import MOST_BUSES
from coursekit.matrices.order import reachable_order
from coursekit.network import impedances
from coursekit.network.equipment import (
    SIDES,
    Equipment,
    Equivalent,
    Generator,
    Line,
    Motor,
    ThreeWindingTransformer,
    Transformer,
    Utility,
)
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation, Equation, Explained, Step, Table, Text, Worked
from coursekit.studies.network_matrices import build_zbus

_MOST_TAPS = 20


class _Rated(NamedTuple):
    """An impedance in ohms on one bus's side, and how the nameplate gives it."""

    bus: str
    ohms: Any
    nameplate: Text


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


def _rated_kv(net: Network, item: Equipment) -> dict[str, float]:
    """The rated voltage at each terminal. Anything but a transformer has its buses'."""
    rated = {getattr(item, f"{side}_bus", None): getattr(item, f"{side}_kv", None) for side in SIDES}
    return {bus: rated.get(bus) or net.kv[bus] for bus in item.terminals}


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
                here, there = (number(_rated_kv(net, item)[end]) for end in (bus, far))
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
        return Derivation(f"{self.network.name} in per unit", tuple(self._steps()))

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
    def _ratings(self) -> dict[str, _Rated]:
        positive = self.network._sequences[1]
        owned = (
            (name, positive.elements.elements[i])
            for name, positions in positive.owners.items()
            for i in positions
        )
        return {element.name: self._rated(self.network[name], element) for name, element in owned}

    def _rated(self, item: Equipment, element: Element) -> _Rated:
        net, number = self.network, self._number
        if isinstance(item, Line):
            ohms = number(
                (impedances.line_impedance(net, item, 1) or 0) * base_ohm(net.kv[item.from_bus], net.base_mva)
            )
            given = {
                "z": getattr(item, key := str(item.impedance_key(1))),
                "km": item.length_km,
                "s": net.base_mva,
            }
            says = {"z1_ohm": "@z Ω", "z1_pu": "@z pu on @s MVA"}.get(key, "@km km of @z Ω/km")
            return _Rated(item.from_bus, ohms, Text(says, given))
        values: dict[str, Any] = {}
        count, says = 1, "@percent% on @mva MVA, @kv kV"
        match item:
            case Transformer():
                bus, own, mva, kv = (
                    item.lv_bus,
                    impedances.transformer_own_impedance(item, 1),
                    item.mva,
                    _rated_kv(net, item)[item.lv_bus],
                )
            case Utility():
                bus, own, mva, kv = item.bus, impedances.at_x_r(1, item.x_r), item.sc_mva, net.kv[item.bus]
                says = "@mva MVA short-circuit, @kv kV"
            case Generator() | Motor():
                bus, own, mva, kv = (
                    item.bus,
                    impedances.machine_own_impedance(item, 1, net.period),
                    item.rated_mva,
                    item.kv or net.kv[item.bus],
                )
                if isinstance(item, Motor) and item.mva is None:
                    says, values["hp"] = "@percent% on @hp hp = @mva MVA, @kv kV", item.hp
                if (count := item.count) > 1:
                    says = f"{count} of {says}"
            case _:  # a bare impedance, or one leg of a three-winding transformer
                bus, given = net._homes[element.to_bus], {"z": element.z, "s": net.base_mva}
                return _Rated(
                    bus,
                    number(element.z) * base_ohm(number(self._kv[element.to_bus]), number(net.base_mva)),
                    Text("@z pu on @s MVA", given),
                )
        percent = getattr(item, "z_percent", None) or 100 * own.imag
        if own.real:
            says, values["xr"] = f"{says}, X/R @xr", own.imag / own.real
        ohms = number(own) * base_ohm(number(kv), number(mva)) / count
        return _Rated(bus, ohms, Text(says, values | {"percent": percent, "mva": mva, "kv": kv}))

    @cached_property
    def _kv(self) -> dict[str, float]:
        """Each node's nominal voltage. A star point's is the rating of its high-voltage winding."""
        net = self.network
        return {
            **net.kv,
            **{star: _rated_kv(net, net[name])[net._homes[star]] for name, star in net._stars.items()},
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

    def _steps(self) -> Iterator[Step]:
        zones: dict[str, list[str]] = defaultdict(list)
        for bus, kv in self.base_kv.items():
            zones[str(kv) if is_sympy(kv) else f"{kv:.9g}"].append(bus)
        bases = ((buses, self.base_kv[buses[0]]) for buses in zones.values())
        rows = tuple(
            (
                ", ".join(buses) if len(buses) <= MOST_BUSES else f"{buses[0]} and {len(buses) - 1} more",
                kv,
                base_ohm(kv, self.base_mva),
                base_ka(kv, self.base_mva),
            )
            for buses, kv in bases
        )
        table = Table(("Buses", r"$V_\text{base}$, kV", r"$Z_\text{base}$, Ω", r"$I_\text{base}$, kA"), rows)
        why = (
            r"$S_\text{base} = @s$ MVA everywhere. The base voltage stays the same along a line, and "
            r"follows each transformer's rated ratio."
        )
        yield Step(
            "bases",
            "Carry the bases through the transformers",
            Text(why, {"s": self.base_mva}),
            (*self._crossings, table),
            result=table,
        )

        rated = self._ratings
        table = Table(
            ("Item", "Nameplate", "$Z$, Ω", r"$Z_\text{base}$, Ω", "$z$, pu"),
            tuple(
                (
                    name,
                    r.nameplate,
                    r.ohms,
                    base_ohm(self.base_kv[r.bus], self.base_mva),
                    self.elements[name].z,
                )
                for name, r in rated.items()
            ),
        )
        why = (
            "A nameplate's fraction, times its own $V^2/S$, is ohms; a transformer's are taken on its low side, and a "
            "grid is 100% on its short-circuit power. Ohms over the zone's base impedance is per unit."
        )
        yield Step("per-unit", "Put every impedance on those bases", Text(why), (table,), tuple(rated), table)
        tapped = [item for item in self.network.transformers if item.name in self._ratios]
        shown = _MOST_TAPS if len(self.network.buses) > MOST_BUSES else len(tapped)
        yield from map(self._mismatch, tapped[:shown])
        if tapped[shown:]:
            why = "They follow in the same way, and `elements` has every ratio."
            yield Step("off-nominal", f"{len(tapped) - shown} more do not match their bases", Text(why))
        for item in self.network.three_winding_transformers:
            if lines := tuple(self._leg_ratios(item)):
                why = (
                    "The turns of @n, with its tap, do not match the bases on all three sides. So an ideal transformer "
                    "of ratio $t$ stays between a leg and its bus."
                )
                title = f"{item.name} does not match its bases"
                yield Step("off-nominal", title, Text(why, {"n": item.name}), lines, (item.name,))

    def _leg_ratios(self, item: ThreeWindingTransformer) -> Iterator[Equation]:
        net, positive = self.network, self.network._sequences[1]
        turns = self._kv | _rated_kv(net, item)
        turns[item.hv_bus] *= item.tap
        for leg in (positive.elements.elements[i] for i in positive.owners.get(item.name, ())):
            if leg.name in self._ratios:
                values = {"n": leg.name, "h": turns[leg.from_bus], "l": turns[leg.to_bus]}
                values |= {"hb": self.base_kv[leg.from_bus], "lb": self.base_kv[net._homes[leg.to_bus]]}
                yield Equation("t_{@n}", "", r"\frac{@h/@l}{@hb/@lb}", self._ratios[leg.name], values=values)

    def _mismatch(self, item: Transformer) -> Step:
        high, low = _rated_kv(self.network, item).values()
        values = {
            "n": item.name,
            "h": high,
            "l": low,
            "tap": item.tap,
            "hb": self.base_kv[item.hv_bus],
            "lb": self.base_kv[item.lv_bus],
        }
        t = self._ratios[item.name]
        why = "@n is on a tap of @tap, and the bases follow only its rated ratio. " * (item.tap != 1)
        if abs(complex(t) / item.tap - 1) > 1e-12:
            why += (
                "@n closes a loop. The other way round has already fixed the bases on its two sides, at @hb and @lb kV, "
                "and it is rated @h/@l kV, so no choice of bases suits both paths. "
            )
        why += "An ideal transformer of ratio $t$ stays in the per-unit network. In a loop, it drives a circulating current."
        line = Equation(
            "t", "", r"@tap \times " * (item.tap != 1) + r"\frac{@h/@l}{@hb/@lb}", t, values=values
        )
        return Step(
            "off-nominal",
            f"{item.name} does not match its bases",
            Text(why, values),
            (line,),
            (item.name,),
            t,
        )
