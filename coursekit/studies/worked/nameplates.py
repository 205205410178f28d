"""Steps from the nameplates to the per-unit sequence networks."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from coursekit.basics.components import SEQUENCE_NAMES
from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.forms import MOST_BUSES
from coursekit.network import impedances, three_winding
from coursekit.network.equipment import (
    KW_PER_HP,
    Equipment,
    Equivalent,
    Generator,
    GroundingTransformer,
    Line,
    Motor,
    ThreeWindingTransformer,
    Transformer,
    Utility,
)
from coursekit.network.network import Network
from coursekit.steps import Equation, Step, Table, Text

MOST_ITEMS = 40

_WHY = (
    "Only a grounded neutral lets zero-sequence current leave or return, and its impedance counts three "
    "times, since it carries the current of all three phases.",
    "A nameplate gives per unit on the equipment's own rating. Rescale each to the common base, and divide "
    "ohms by the base impedance.",
    "Lines and transformers are the same as in the positive sequence. These machines are not.",
)


def bases_step(net: Network) -> Step:
    zones = defaultdict(list)
    for bus, kv in net.kv.items():
        zones[kv].append(bus)
    rows = tuple(
        (_some(buses), kv, base_ohm(kv, net.base_mva), base_ka(kv, net.base_mva))
        for kv, buses in sorted(zones.items(), reverse=True)
    )
    why = (
        "One power base, $S_b = @s$ MVA, serves the whole network, and each bus's line-to-line voltage is "
        r"its $V_b$. Then $Z_b = V_b^2/S_b$ and $I_b = S_b/(\sqrt{3}\,V_b)$."
    ).replace("_b", r"_\text{base}")
    headings = ("Buses", r"$V_\text{base}$, kV", r"$Z_\text{base}$, Ω", r"$I_\text{base}$, kA")
    return Step("bases", "Choose the bases", Text(why, {"s": net.base_mva}), (Table(headings, rows),))


def impedances_step(net: Network, sequence: int) -> Step:
    """Equipment whose work is identical shares its lines, which shortens a plant of like feeders."""
    alike: dict[str, tuple[list[Any], list[str]]] = {}
    for item in net._connected:
        if len(alike) > MOST_ITEMS and len(net.buses) > MOST_BUSES:
            break
        if sequence == 2 and _elements(net, item, 2) == _elements(net, item, 1):
            continue
        if lines := list(_conversion(net, item, sequence)):
            alike.setdefault(repr(lines), (lines, []))[1].append(item.name)

    work: list[Any] = []
    for lines, names in list(alike.values())[:MOST_ITEMS]:
        work += [_named(line, names[0]) for line in lines]
        if names[1:]:
            work.append(Text("The same holds for @others.", {"others": tuple(names[1:])}))
    if len(alike) > MOST_ITEMS:
        work.append(Text(f"The rest follow in the same way; `network.sequence({sequence})` lists them all."))
    elements = net._sequences[sequence].elements
    for first, second, z in elements.couplings[:MOST_BUSES]:
        work += _mutual(net, first, second, z)
    if sequence != 2 and not net._sequences[sequence].unknown and len(elements) <= MOST_ITEMS:
        work.append(elements)
    title = f"Put the {SEQUENCE_NAMES[sequence]}-sequence impedances in per unit"
    touched = tuple(name for _, names in alike.values() for name in names)
    why = _WHY[sequence]
    if sequence == 2 and any(element.shift for element in elements):
        why = (
            "A phase shifter turns this sequence the other way. What is not listed is as in the positive one."
        )
    return Step("per-unit", title, Text(why), tuple(work), touched, elements)


def _elements(net: Network, item: Equipment, sequence: int) -> list[Any]:
    network = net._sequences[sequence]
    return [network.elements.elements[i] for i in network.owners[item.name]]


def _some(names: list[str]) -> str:
    return ", ".join(names if len(names) <= 12 else [*names[:10], f"and {len(names) - 10} more"])


def _named(line: Equation | Text, name: str) -> Equation | Text:
    return replace(line, values={**line.values, "n": name})


def _conversion(net: Network, item: Equipment, sequence: int) -> Iterator[Equation | Text]:
    """The lines of work for one item, with `@n` left for its name."""
    match item:
        case Utility():
            yield from _utility(net, item, sequence)
        case Generator() | Motor():
            yield from _machine(net, item, sequence)
        case Transformer() if sequence == 0:
            yield from _transformer_zero(net, item)
        case Transformer():
            yield from _transformer(net, item)
            if item.shift_degrees:
                angle = {"d": item.shift_degrees if sequence == 1 else -item.shift_degrees}
                yield Text("@n is a phase shifter: in this sequence its ratio has the angle @d°.", angle)
        case ThreeWindingTransformer():
            yield from _three_windings(net, item, sequence)
        case GroundingTransformer() if sequence == 0:
            ohms = {"z": item.z0_ohm, "zn": item.neutral_ohm, "zb": base_ohm(net.kv[item.bus], net.base_mva)}
            z = impedances.ohms_to_pu(net, item.bus, item.z0_ohm + 3 * item.neutral_ohm)
            yield _z(r"\frac{Z_0 + 3 Z_n}{Z_\text{base}}", r"\frac{@z + 3 \times @zn}{@zb}", z, **ohms)
        case Equivalent():
            given = (item.z0_pu, item.z1_pu, item.z2_pu or item.z1_pu)[sequence]
            if isinstance(given, complex):
                yield Equation("z_{@n}", result=given, unit="(given in per unit)")
        case Line():
            yield _line(net, item, sequence)


def _three_windings(net: Network, item: ThreeWindingTransformer, sequence: int) -> Iterator[Equation | Text]:
    tests, legs = three_winding.pair_impedances(net, item, sequence), three_winding.legs(net, item, sequence)
    yield Text(
        "@n is @g. Put its three tests on the common base, then share them among the legs of a star.",
        {"g": item.vector_group},
    )
    for pair, z in tests.items():
        values = {
            "z": three_winding.pair_own_impedance(item, pair, sequence),
            "s": net.base_mva,
            "rated": item.pair_mva(pair),
        }
        yield Equation(f"z_{{{pair}}}", "", r"@z \times \frac{@s}{@rated}", z, values=values)
    for leg, (one, two, without) in zip(
        legs, (("hm", "hl", "ml"), ("hm", "ml", "hl"), ("hl", "ml", "hm")), strict=True
    ):
        formula = rf"\frac{{z_{{{one}}} + z_{{{two}}} - z_{{{without}}}}}{{2}}"
        yield Equation(
            f"z_{leg.side[0]}", formula, rf"\frac{{@{one} + @{two} - @{without}}}{{2}}", leg.z, values=tests
        )
    for leg in (leg for leg in legs if leg.ratio != 1 and sequence == 1):
        tap, kv = item.tap if leg.side == "hv" else 1, net.kv[leg.bus]
        yield Equation(
            f"t_{leg.side[0]}",
            r"\text{tap} \times " * (tap != 1) + r"\frac{V_\text{rated}}{V_\text{base}}",
            r"@tap \times " * (tap != 1) + r"\frac{@kv}{@vb}",
            leg.ratio,
            values={"tap": tap, "kv": getattr(item, f"{leg.side}_kv") or kv, "vb": kv},
        )
    if sequence == 0:
        yield Text(
            "A grounded wye's leg, with three times its neutral impedance, goes to its bus. A "
            "delta's goes to the reference, and an ungrounded wye's is open."
        )


def _z(formula: str, working: str, result: Any, **values: Any) -> Equation:
    used = re.findall(r"@([a-z]+)", formula + working)
    return Equation("z_{@n}", formula, working, result, values={k: values[k] for k in used})


def _utility(net: Network, utility: Utility, sequence: int) -> Iterator[Equation | Text]:
    z = impedances.utility_impedance(net, utility, sequence)
    values = {"s": net.base_mva, "sc": utility.sc_mva, "lg": utility.sc_mva_lg, "xr": utility.x_r}
    if z is None:
        yield Text("@n is ungrounded: open.")
        return
    if sequence == 0 and utility.x0_x1:
        ratios = {"k": utility.x0_x1, "x": z.imag / utility.x0_x1, "r": z.real / z.imag}
        yield _z(r"(R_0/X_0 + j)\,\frac{X_0}{X_1}\,X_1", r"(@r + j) \times @k \times @x", z, **ratios)
        return
    formula, working = r"\frac{S_\text{base}}{S_\text{sc}}", r"\frac{@s}{@sc}"
    if sequence == 0 and utility.sc_mva_lg is not None:
        formula = r"\left(\frac{3 S_\text{base}}{S_\text{sc,LG}} - \frac{2 S_\text{base}}{S_\text{sc}}\right)"
        working = r"\left(\frac{3 \times @s}{@lg} - \frac{2 \times @s}{@sc}\right)"
    if utility.x_r:
        yield _z(rf"{formula} \angle \arctan (X/R)", rf"{working} \angle \arctan @xr", z, **values)
    else:
        yield _z(f"j{formula}", f"j{working}", z, **values)


def _machine(net: Network, machine: Generator | Motor, sequence: int) -> Iterator[Equation | Text]:
    z, kv = impedances.machine_impedance(net, machine, sequence), net.kv[machine.bus]
    if z is None:
        feeding = impedances.feeds(machine, net.period)
        yield Text("@n has no grounded neutral: open." if feeding else "@n has run down, and is left out.")
        return
    if isinstance(machine, Motor) and machine.mva is None and sequence == 1:
        rating = {"hp": machine.hp, "kw": KW_PER_HP, "pf": machine.power_factor, "eff": machine.efficiency}
        formula = r"\frac{0.746\,\text{hp}}{1000\,\text{pf}\,\eta}"
        working = r"\frac{@kw \times @hp}{1000 \times @pf \times @eff}"
        yield Equation("S_{@n}", formula, working, machine.rated_mva, "MVA", rating)

    own = impedances.machine_own_impedance(machine, sequence, net.period)
    x = ("X_0", ("X''", "X'", "X_s")[impedances.PERIODS.index(net.period)], "X_2")[sequence]
    formula, working = _rescaled(x, own, machine.x_r and "@xs/@xr", machine.kv not in (None, kv))
    if sequence == 0 and machine.neutral_ohm:
        formula, working = (
            rf"{formula} + \frac{{3 Z_n}}{{Z_\text{{base}}}}",
            rf"{working} + \frac{{3 \times @zn}}{{@zb}}",
        )
    if machine.count > 1:
        formula, working = (rf"\frac{{1}}{{@count}}\left({side}\right)" for side in (formula, working))
    yield _z(
        formula, working, z, x=own.imag, xs=machine.x_subtransient, xr=machine.x_r, s=net.base_mva,
        rated=machine.rated_mva, kv=machine.kv, vb=kv, zn=machine.neutral_ohm, zb=base_ohm(kv, net.base_mva),
        count=machine.count,
    )  # fmt: skip


def _rescaled(x: str, own: complex, r: str | float | None, other_kv: bool) -> tuple[str, str]:
    """The change of base, as a formula and with places for its numbers."""
    formula, working = (f"(R + j{x})", f"({r} + j@x)") if own.real else (f"j{x}", "j@x")
    formula += r"\,\frac{S_\text{base}}{S_\text{rated}}"
    working += r" \times \frac{@s}{@rated}"
    if other_kv:
        formula += r"\left(\frac{V_\text{rated}}{V_\text{base}}\right)^2"
        working += r"\left(\frac{@kv}{@vb}\right)^2"
    return formula, working


def _leakage(net: Network, transformer: Transformer, sequence: int) -> tuple[str, str, dict[str, Any]]:
    own, kv = impedances.transformer_own_impedance(transformer, sequence), net.kv[transformer.lv_bus]
    r = "@x/@xr" if transformer.x_r and sequence else "@r"
    formula, working = _rescaled("X_0" if sequence == 0 else "X", own, r, transformer.lv_kv not in (None, kv))
    values = {
        "r": own.real,
        "x": own.imag,
        "xr": transformer.x_r,
        "s": net.base_mva,
        "rated": transformer.mva,
    }
    return formula, working, values | {"kv": transformer.lv_kv, "vb": kv}


def _transformer(net: Network, transformer: Transformer) -> Iterator[Equation | Text]:
    formula, working, values = _leakage(net, transformer, 1)
    if transformer.z_percent and (transformer.x_r or transformer.r_percent):
        split = r"\frac{|Z|}{\sqrt{1 + (R/X)^2}}" if transformer.x_r else r"\sqrt{|Z|^2 - R^2}"
        numbers = r"\frac{@z}{\sqrt{1 + (1/@xr)^2}}" if transformer.x_r else r"\sqrt{@z^2 - @r^2}"
        yield Equation(
            "X_{@n}", split, numbers, values["x"], values=values | {"z": transformer.z_percent / 100}
        )
    yield _z(formula, working, impedances.transformer_leakage(net, transformer, 1), **values)
    if (t := impedances.transformer_ratio(net, transformer)) != 1:
        hv, lv = (net.kv[bus] for bus in transformer.terminals)
        turns = {
            "tap": transformer.tap,
            "h": transformer.hv_kv or hv,
            "l": transformer.lv_kv or lv,
            "hb": hv,
            "lb": lv,
        }
        formula = r"\text{tap} \times \frac{\text{rated ratio}}{\text{ratio of the bases}}"
        yield Equation("t_{@n}", formula, r"@tap \times \frac{@h/@l}{@hb/@lb}", t, values=turns)


def _transformer_zero(net: Network, transformer: Transformer) -> Iterator[Equation | Text]:
    zero, group = net._sequences[0], {"g": transformer.vector_group}
    if not zero.owners[transformer.name]:
        yield Text("@n is @g, which carries no zero-sequence current: open.", group)
    for position in zero.owners[transformer.name]:
        element = zero.elements.elements[position]
        formula, working, values = _leakage(net, transformer, 0)
        values["t"] = t = impedances.transformer_ratio(net, transformer)
        ends = (element.from_bus, element.to_bus)
        through = zero.elements.reference not in ends
        side = "high" if transformer.hv_bus in ends else "low"
        path = (
            "passes it from one bus to the other"
            if through
            else f"joins its {side}-voltage bus to the reference"
        )
        if element.ratio < 0:
            path += ", reversed"
        yield Text(f"@n is @g, which {path.replace('passes it', 'passes zero-sequence current')}.", group)
        if t != 1 and not through and side == "high":
            formula, working = rf"t^2 \times {formula}", rf"@t^2 \times {working}"
        neutrals = {
            "h": (transformer.hv_bus, transformer.hv_neutral_ohm),
            "l": (transformer.lv_bus, transformer.lv_neutral_ohm),
        }
        for key, (bus, ohms) in neutrals.items():
            if ohms and bus in ends:
                referred = through and key == "h" and t != 1
                formula += rf" + \frac{{3 Z_n}}{{{'t^2 ' * referred}Z_\text{{base}}}}"
                working += rf" + \frac{{3 \times @zn{key}}}{{{'@t^2 × ' * referred}@zb{key}}}".replace(
                    "×", r"\times"
                )
                values |= {f"zn{key}": ohms, f"zb{key}": base_ohm(net.kv[bus], net.base_mva)}
        yield _z(formula, working, element.z, **values)


def _line(net: Network, line: Line, sequence: int) -> Equation | Text:
    key, z = line.impedance_key(sequence), impedances.line_impedance(net, line, sequence)
    if key is None:
        return Text(
            "@n has no zero-sequence data. It carries no such current in this fault, so none is needed."
        )
    if key.endswith("_pu"):
        return Equation("z_{@n}", result=z, unit="(given in per unit)")
    working = r"\frac{@z \times @km}{@zb}" if key.endswith("km") else r"\frac{@z}{@zb}"
    ohms = base_ohm(net.kv[line.from_bus], net.base_mva)
    return _z(r"\frac{Z_\Omega}{Z_\text{base}}", working, z, z=getattr(line, key), km=line.length_km, zb=ohms)


def _mutual(net: Network, first: str, second: str, z: complex) -> list[Equation | Text]:
    ohms = next(m.z0_ohm for m in net.mutuals if (m.first, m.second) == (first, second))
    values = {"p": first, "q": second, "z": ohms, "zb": ohms / z if ohms else None}
    formula, working = (r"\frac{Z_\Omega}{Z_\text{base}}", r"\frac{@z}{@zb}") if ohms else ("", "")
    return [Text("@p and @q are coupled.", values), Equation("z_m", formula, working, z, values=values)]
