"""The steps of `per_unit`: the bases, the impedances on them, and the turns that do not match them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from coursekit.basics.exact import is_sympy
from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.forms import MOST_BUSES
from coursekit.network.equipment import ThreeWindingTransformer, Transformer
from coursekit.steps import Equation, Step, Table, Text
from coursekit.studies.ratings import rated_kv

if TYPE_CHECKING:
    from coursekit.studies.per_unit import PerUnit


_MOST_TAPS = 20


def per_unit_steps(pu: "PerUnit") -> Iterator[Step]:
    zones: dict[str, list[str]] = defaultdict(list)
    for bus, kv in pu.base_kv.items():
        zones[str(kv) if is_sympy(kv) else f"{kv:.9g}"].append(bus)
    bases = ((buses, pu.base_kv[buses[0]]) for buses in zones.values())
    rows = tuple(
        (
            ", ".join(buses) if len(buses) <= MOST_BUSES else f"{buses[0]} and {len(buses) - 1} more",
            kv,
            base_ohm(kv, pu.base_mva),
            base_ka(kv, pu.base_mva),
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
        Text(why, {"s": pu.base_mva}),
        (*pu._crossings, table),
        result=table,
    )

    rated = pu._ratings
    table = Table(
        ("Item", "Nameplate", "$Z$, Ω", r"$Z_\text{base}$, Ω", "$z$, pu"),
        tuple(
            (
                name,
                r.nameplate,
                r.ohms,
                base_ohm(pu.base_kv[r.bus], pu.base_mva),
                pu.elements[name].z,
            )
            for name, r in rated.items()
        ),
    )
    why = (
        "A nameplate's fraction, times its own $V^2/S$, is ohms; a transformer's are taken on its low side, and a "
        "grid is 100% on its short-circuit power. Ohms over the zone's base impedance is per unit."
    )
    yield Step("per-unit", "Put every impedance on those bases", Text(why), (table,), tuple(rated), table)
    tapped = [item for item in pu.network.transformers if item.name in pu._ratios]
    shown = _MOST_TAPS if len(pu.network.buses) > MOST_BUSES else len(tapped)
    yield from (_mismatch(pu, item) for item in tapped[:shown])
    if tapped[shown:]:
        why = "They follow in the same way, and `elements` has every ratio."
        yield Step("off-nominal", f"{len(tapped) - shown} more do not match their bases", Text(why))
    for item in pu.network.three_winding_transformers:
        if lines := tuple(_leg_ratios(pu, item)):
            why = (
                "The turns of @n, with its tap, do not match the bases on all three sides. So an ideal transformer "
                "of ratio $t$ stays between a leg and its bus."
            )
            title = f"{item.name} does not match its bases"
            yield Step("off-nominal", title, Text(why, {"n": item.name}), lines, (item.name,))


def _leg_ratios(pu: "PerUnit", item: ThreeWindingTransformer) -> Iterator[Equation]:
    net, positive = pu.network, pu.network._sequences[1]
    turns = pu._kv | rated_kv(net, item)
    turns[item.hv_bus] *= item.tap
    for leg in (positive.elements.elements[i] for i in positive.owners.get(item.name, ())):
        if leg.name in pu._ratios:
            values = {"n": leg.name, "h": turns[leg.from_bus], "l": turns[leg.to_bus]}
            values |= {"hb": pu.base_kv[leg.from_bus], "lb": pu.base_kv[net._homes[leg.to_bus]]}
            yield Equation("t_{@n}", "", r"\frac{@h/@l}{@hb/@lb}", pu._ratios[leg.name], values=values)


def _mismatch(pu: "PerUnit", item: Transformer) -> Step:
    high, low = rated_kv(pu.network, item).values()
    values = {
        "n": item.name,
        "h": high,
        "l": low,
        "tap": item.tap,
        "hb": pu.base_kv[item.hv_bus],
        "lb": pu.base_kv[item.lv_bus],
    }
    t = pu._ratios[item.name]
    why = "@n is on a tap of @tap, and the bases follow only its rated ratio. " * (item.tap != 1)
    if abs(complex(t) / item.tap - 1) > 1e-12:
        why += (
            "@n closes a loop. The other way round has already fixed the bases on its two sides, at @hb and @lb kV, "
            "and it is rated @h/@l kV, so no choice of bases suits both paths. "
        )
    why += "An ideal transformer of ratio $t$ stays in the per-unit network. In a loop, it drives a circulating current."
    line = Equation("t", "", r"@tap \times " * (item.tap != 1) + r"\frac{@h/@l}{@hb/@lb}", t, values=values)
    return Step(
        "off-nominal",
        f"{item.name} does not match its bases",
        Text(why, values),
        (line,),
        (item.name,),
        t,
    )
