"""The hand methods that reduce the whole network: in per unit, in ohms, in MVAs, and from an infinite bus."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.errors import CaseError
from coursekit.matrices.elements import Element, ElementList
from coursekit.matrices.reduction import reached
from coursekit.matrices.reduction_steps import MVA, reduction_steps
from coursekit.network.equipment import Generator, Line, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.steps import Equation, Step, Table, Text
from coursekit.studies.connection import FaultSite
from coursekit.studies.estimates import Estimate, compared, current_from_mva, exact_ka

_NOTHING_LOST = "Every move of the reduction is exact, and so is the answer."


def per_unit_method(net: Network, bus: str) -> Estimate:
    why = Text("Short the sources, and put every impedance in per unit on @s MVA.", {"s": net.base_mva})
    start = Step("prepare", "One base for all", why, (FaultSite(net, (bus,)),))
    steps = _in_per_unit(net, bus, start, net.sequence(1))
    return _finished("Per-unit method", net, bus, steps)


def ohmic(net: Network, bus: str) -> Estimate:
    kv, rows, referred = net.kv[bus], [], []
    for element in net.sequence(1):
        own_kv = net.kv[net._homes[element.to_bus]]
        ohms, factor = element.z * base_ohm(own_kv, net.base_mva), (kv / own_kv) ** 2
        rows.append((element.name, own_kv, ohms, factor, ohms * factor))
        referred.append(element._replace(z=ohms * factor))
    why = Text(
        "Short the sources. Find each impedance in ohms at its own voltage $V$, and refer it to the fault's "
        "@kv kV by the square of the ratio.",
        {"kv": kv},
    )
    table = Table(("Element", "$V$, kV", "Ω at $V$", f"$({kv:g}/V)^2$", f"Ω at {kv:g} kV"), tuple(rows))
    steps = [Step("prepare", "Everything at one voltage", why, (table,)), *_reduced(net, bus, referred, "Ω")]
    z = abs(steps[-1].result)
    formula, working = r"\frac{V}{\sqrt{3}\,|Z_\text{th}|}", r"\frac{@v}{\sqrt{3} \times @z}"
    line = Equation("I", formula, working, kv / (math.sqrt(3) * z), "kA", {"v": kv, "z": z})
    steps.append(_current("The voltage to neutral drives the current through that impedance.", line))
    return _finished("Ohmic method", net, bus, steps)


def mva_method(net: Network, bus: str) -> Estimate:
    elements = net.sequence(1)
    powers = [e._replace(z=net.base_mva / abs(e.z) * (-1 if e.z.imag < 0 else 1)) for e in elements]
    why = Text(
        "Give each element the short-circuit power that it would pass alone, from an infinite bus. "
        "No common base is needed, and angles are dropped."
        + " A negative reactance keeps its sign."
        * any(e.z < 0 for e in powers)
    )
    table = Table(("Element", "Found as", "MVA"), tuple((e.name, _origin(net, e), e.z) for e in powers))
    steps = [Step("prepare", "Each element's own MVA", why, (table,)), *_reduced(net, bus, powers, MVA)]
    line = current_from_mva(steps[-1].result, net.kv[bus])
    steps.append(_current("Only now does the voltage come in.", line))

    dead = {name for step in steps if step.kind == "dead-end" for name in step.elements}
    angles = [math.degrees(cmath.phase(e.z)) % 180 for e in elements if e.name not in dead]
    reason = (
        "The method adds magnitudes as if every impedance had the same angle, and these run from @low° to "
        "@high°. That makes a series pair pass too little, and a parallel pair too much."
        if max(angles) - min(angles) > 1e-7
        else ""
    )
    values = {"low": round(min(angles), 1), "high": round(max(angles), 1)}
    exact = "Every impedance has the same angle, so adding their magnitudes loses nothing."
    return _finished("MVA method", net, bus, steps, reason, values, exact)


def infinite_bus(net: Network, bus: str) -> Estimate:
    elements = net.sequence(1)
    island = reached(elements, [bus], [elements.reference])
    held = {u.name: u.bus for u in net.utilities if u.name in elements.by_name and u.bus in island}
    if not held:
        raise CaseError(f'No utility feeds bus {bus!r}, so there is none to make infinite. Use "mva".')
    if bus in held.values():
        raise CaseError(
            f"Bus {bus!r} is the utility's own, and an infinite bus would feed a fault there without limit. "
            'Choose a bus beyond a transformer or line, or use "mva".'
        )
    moved = dict.fromkeys(held.values(), elements.reference)
    joined = [
        e._replace(from_bus=moved.get(e.from_bus, e.from_bus), to_bus=moved.get(e.to_bus, e.to_bus))
        for e in elements
    ]
    values = {"names": tuple(held), "buses": tuple(moved), "s": net.base_mva}
    why = Text(
        "Take the impedance of @names as zero. With the sources shorted, that makes bus @buses part of the "
        "reference. All else stays, in per unit on @s MVA.",
        values,
    )
    start = Step("prepare", "Make the utility infinite", why, (FaultSite(net, (bus,)),), tuple(held))
    steps = _in_per_unit(net, bus, start, (e for e in joined if e.from_bus != e.to_bus))
    reason = (
        "The impedance of @names is left out. Among reactances that can only raise the current, and it "
        "matters less the more impedance lies between the utility and the fault."
    )
    return _finished("Infinite-bus method", net, bus, steps, reason, values)


def _in_per_unit(net: Network, bus: str, start: Step, elements: Iterable[Element]) -> list[Step]:
    steps = _reduced(net, bus, elements, "pu")
    z, base = abs(steps[-1].result), base_ka(net.kv[bus], net.base_mva)
    formula = r"\frac{I_\text{base}}{|Z_\text{th}|}"
    line = Equation("I", formula, r"\frac{@b}{@z}", base / z, "kA", {"b": base, "z": z})
    return [start, *steps, _current("A voltage of 1 pu drives the current through that impedance.", line)]


def _reduced(net: Network, bus: str, elements: Iterable[Element], unit: str) -> tuple[Step, ...]:
    nominal = [e._replace(ratio=1, shift=0) for e in elements]
    whole = net.sequence(1)
    return reduction_steps(ElementList(nominal, buses=whole.buses, reference=whole.reference), bus, unit)


def _current(why: str, line: Equation) -> Step:
    return Step("current", "The fault current", Text(why), (line,), result=line.result)


def _origin(net: Network, power: Element) -> Text:
    """The sum that gives an element's MVA from its nameplate."""
    rating = net.base_mva
    match item := net.equipment.get(power.name):
        case Utility():
            return Text("given")
        case Line():
            kv = net.kv[item.from_bus]
            return Text("(@v kV)² ÷ @z Ω", {"v": kv, "z": kv**2 / power.z})
        case Transformer():
            rating = item.mva
        case Generator() | Motor():
            rating = item.rated_mva * item.count
    return Text("@s MVA ÷ @z pu", {"s": rating, "z": rating / power.z})


def _finished(
    method: str,
    net: Network,
    bus: str,
    steps: list[Step],
    reason: str = "",
    values: dict[str, Any] | None = None,
    if_exact: str = _NOTHING_LOST,
) -> Estimate:
    """Says what was approximated, both at the start and beside the exact answer."""
    if taps := off_nominal(net.sequence(1)):
        note = "The turns ratio of @taps is off nominal, and is taken as nominal."
        first = steps[0]
        steps = [replace(first, work=(Text(note, {"taps": taps}), *first.work)), *steps[1:]]
        reason = f"{reason} {note} The exact answer keeps it.".strip()
    why = Text(reason or if_exact, {"taps": taps, **(values or {})})
    return compared(f"{method}: three-phase fault at bus {bus}", steps, exact_ka(net, bus), why)


def off_nominal(elements: ElementList) -> tuple[str, ...]:
    return tuple(element.name for element in elements if element.turns != 1)
