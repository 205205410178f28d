"""Each impedance in ohms, from its nameplate, before any base is chosen."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from coursekit.basics.per_unit import base_ohm
from coursekit.matrices.elements import Element
from coursekit.network import impedances
from coursekit.network.equipment import SIDES, Equipment, Generator, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.steps import Text


class Rated(NamedTuple):
    """An impedance in ohms on one bus's side, and how the nameplate gives it."""

    bus: str
    ohms: Any
    nameplate: Text


def rated_kv(net: Network, item: Equipment) -> dict[str, float]:
    """The rated voltage at each terminal. Anything but a transformer has its buses'."""
    rated = {getattr(item, f"{side}_bus", None): getattr(item, f"{side}_kv", None) for side in SIDES}
    return {bus: rated.get(bus) or net.kv[bus] for bus in item.terminals}


def rating(
    net: Network,
    item: Equipment,
    element: Element,
    node_kv: Mapping[str, float],
    number: Callable[[Any], Any],
) -> Rated:
    """Of one element of `item`. `number` makes a value exact, or leaves it."""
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
        return Rated(item.from_bus, ohms, Text(says, given))
    values: dict[str, Any] = {}
    count, says = 1, "@percent% on @mva MVA, @kv kV"
    match item:
        case Transformer():
            bus, own, mva, kv = (
                item.lv_bus,
                impedances.transformer_own_impedance(item, 1),
                item.mva,
                rated_kv(net, item)[item.lv_bus],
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
            return Rated(
                bus,
                number(element.z) * base_ohm(number(node_kv[element.to_bus]), number(net.base_mva)),
                Text("@z pu on @s MVA", given),
            )
    percent = getattr(item, "z_percent", None) or 100 * own.imag
    if own.real:
        says, values["xr"] = f"{says}, X/R @xr", own.imag / own.real
    ohms = number(own) * base_ohm(number(kv), number(mva)) / count
    return Rated(bus, ohms, Text(says, values | {"percent": percent, "mva": mva, "kv": kv}))
