"""The voltage factor, and the network with IEC 60909's corrected impedances."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from coursekit.errors import CaseError, missing_too
from coursekit.network import impedances
from coursekit.network.equipment import (
    PAIRS,
    Generator,
    Line,
    Motor,
    Part,
    ThreeWindingTransformer,
    Transformer,
    Utility,
)
from coursekit.network.network import Network
from coursekit.network.three_winding import pair_own_impedance
from coursekit.steps import Equation

_PER_KELVIN = 0.004  # the rise in a conductor's resistance, from 20 °C


@dataclass(frozen=True)
class Corrections:
    """`inside` names a generator, for a fault between it and its unit transformer."""

    net: Network
    is_maximum: bool
    lv_tolerance: int
    line_celsius: float
    inside: str | None = None

    def c(self, bus: str) -> float:
        is_low = self.net.kv[bus] <= 1
        if self.is_maximum:
            return 1.05 if is_low and self.lv_tolerance == 6 else 1.1
        return (0.95 if self.lv_tolerance == 6 else 0.9) if is_low else 1.0

    @cached_property
    def factors(self) -> dict[tuple[str, str], Equation]:
        """Each correction factor with its working, by equipment and, for three windings, by pair."""
        found = {}
        for item in self.net._connected if self.is_maximum else ():
            if isinstance(item, Transformer):
                found[item.name, ""] = self._k_t(
                    item.name, abs(impedances.transformer_own_impedance(item, 1).imag), item.lv_bus
                )
            elif isinstance(item, ThreeWindingTransformer):
                for pair in PAIRS:
                    lower = item.mv_bus if pair == "hm" else item.lv_bus
                    found[item.name, pair] = self._k_t(
                        f"{item.name}, {pair}", pair_own_impedance(item, pair, 1).imag, lower
                    )
        for machine in _synchronous_machines(self.net) if self.is_maximum else ():
            found |= {(name, ""): factor for name, factor in self._machine(machine)}
        return found

    @cached_property
    def network(self) -> Network:
        return self.net._with(map(self._corrected, self.net.parts))

    def _k_t(self, label: str, x: float, lv_bus: str) -> Equation:
        c = self.c(lv_bus)
        formula, working = r"0.95\,\frac{c}{1 + 0.6\,x_T}", r"0.95 \times \frac{@c}{1 + 0.6 \times @x}"
        return Equation(
            r"K_T\text{ of }@n",
            formula,
            working,
            0.95 * c / (1 + 0.6 * x),
            values={"n": label, "c": c, "x": x},
        )

    def _machine(self, machine: Any) -> Iterator[tuple[str, Equation]]:
        kv, rated = self.net.kv, machine.kv or self.net.kv[machine.bus]
        x, sine, p = (
            machine.x_subtransient,
            math.sqrt(1 - machine.power_factor**2),
            getattr(machine, "voltage_range_percent", 0) / 100,
        )
        v = {
            "n": machine.name,
            "x": x,
            "sin": sine,
            "p": p,
            "ug": rated,
            "un": kv[machine.bus],
            "c": self.c(machine.bus),
        }
        loaded = (r"\frac{c}{1 + x'' \sin\varphi}", r"\frac{@c}{1 + @x \times @sin}")
        unit = unit_of(self.net, machine)

        def factor(symbol: str, value: float, *terms: tuple[str, str]) -> Equation:
            formula, working = r"\,".join(t[0] for t in terms), r" \times ".join(t[1] for t in terms)
            return Equation(rf"{symbol}\text{{ of }}@n", formula, working, value, values=dict(v))

        voltage = (r"\frac{U_n}{U_G (1 + p_G)}", r"\frac{@un}{@ug \times (1 + @p)}")
        if unit is None:
            yield (
                machine.name,
                factor("K_G", v["un"] / (rated * (1 + p)) * v["c"] / (1 + x * sine), voltage, loaded),
            )
            return
        xt = impedances.transformer_own_impedance(unit, 1).imag
        v |= {"xt": xt, "p": 0 if unit.on_load_taps else p}
        if self.inside == machine.name:
            scale, lead = v["c"] / (1 + v["p"]), (r"\frac{1}{1 + p_G}", r"\frac{1}{1 + @p}")
            yield machine.name, factor("K_{G,S}", scale / (1 + x * sine), lead, loaded)
            v["n"] = unit.name
            yield (
                unit.name,
                factor(
                    "K_{T,S}",
                    scale / (1 - xt * sine),
                    lead,
                    (r"\frac{c}{1 - x_T \sin\varphi}", r"\frac{@c}{1 - @xt \times @sin}"),
                ),
            )
            return
        v |= {
            "n": f"{machine.name} and {unit.name}",
            "un": kv[unit.hv_bus],
            "c": self.c(unit.hv_bus),
            "pt": unit.tap_range_percent / 100,
        }
        v |= {"hv": unit.hv_kv or kv[unit.hv_bus], "lv": unit.lv_kv or kv[unit.lv_bus]}
        ratio = v["un"] / rated * v["lv"] / v["hv"]
        if unit.on_load_taps:
            turns = (
                r"\left(\frac{U_n\,U_{TL}}{U_G\,U_{TH}}\right)^2",
                r"\left(\frac{@un \times @lv}{@ug \times @hv}\right)^2",
            )
            gap = (r"\frac{c}{1 + |x'' - x_T| \sin\varphi}", r"\frac{@c}{1 + @gap \times @sin}")
            v["gap"] = abs(x - xt)
            both = factor("K_S", ratio**2 * v["c"] / (1 + v["gap"] * sine), turns, gap)
        else:
            turns = (r"\frac{U_{TL}}{U_{TH}}\,(1 - p_T)", r"\frac{@lv}{@hv} \times (1 - @pt)")
            both = factor(
                "K_{SO}", ratio / (1 + p) * (1 - v["pt"]) * v["c"] / (1 + x * sine), voltage, turns, loaded
            )
        yield from ((machine.name, both), (unit.name, both))

    def _corrected(self, part: Part) -> Part:
        """Neutral impedances take no factor, and transformers stand at their rated ratio."""

        def k(pair: str = "") -> float:
            return (
                float(self.factors[key].result)
                if (key := (getattr(part, "name", ""), pair)) in self.factors
                else 1.0
            )

        def times(factor: float, *keys: str) -> dict[str, Any]:
            return {key: value * factor for key in keys if (value := getattr(part, key)) is not None}

        match part:
            case Utility():
                weaker = 1 if self.is_maximum or part.sc_mva_min is None else part.sc_mva_min / part.sc_mva
                return replace(
                    part, sc_mva_min=None, **times(weaker / self.c(part.bus), "sc_mva", "sc_mva_lg")
                )
            case Motor() if not self.is_maximum:
                return replace(part, in_service=False)
            case Generator() | Motor():
                return replace(part, **times(k(), "x_subtransient", "x2", "x0"))
            case Transformer():
                return replace(
                    part, tap=1, **times(k(), *(f"{q}_percent" for q in ("x", "z", "r", "x0", "r0")))
                )
            case ThreeWindingTransformer():
                tests = (
                    times(k(pair), *(f"{q}_{pair}_percent" for q in ("x", "r", "x0", "r0"))) for pair in PAIRS
                )
                return replace(part, tap=1, **{key: value for test in tests for key, value in test.items()})
            case Line() if not self.is_maximum:
                heat = 1 + _PER_KELVIN * (self.line_celsius - 20)
                given = times(1, *filter(None, map(part.impedance_key, (1, 0))))
                hot: dict[str, Any] = {key: complex(z.real * heat, z.imag) for key, z in given.items()}
                return replace(part, **hot)
        return part


def is_synchronous(item: object) -> bool:
    """The standard treats a synchronous motor as a generator."""
    return isinstance(item, Generator) or (isinstance(item, Motor) and item.kind == "synchronous")


def _synchronous_machines(net: Network) -> list[Any]:
    machines: list[Any] = [*filter(is_synchronous, net._connected)]
    if lacking := [machine for machine in machines if machine.power_factor is None]:
        first, *others = lacking
        raise CaseError(
            f"{type(first).__name__} {first.name!r} needs its rated power_factor for IEC 60909. Add it, such as 0.8."
            + missing_too("power_factor", [machine.name for machine in others])
        )
    return machines


def unit_of(net: Network, machine: object) -> Transformer | None:
    name = getattr(machine, "unit_transformer", None)
    unit = net[name] if name is not None and net.is_connected(name) else None
    return unit if isinstance(unit, Transformer) else None
