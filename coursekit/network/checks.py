"""Checks that need more than one nameplate: names, voltage levels, couplings and sources."""

import math
from collections import Counter
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from coursekit.basics.names import known_name
from coursekit.errors import CaseError
from coursekit.network.equipment import (
    SIDES,
    Bus,
    Equivalent,
    Line,
    Machine,
    Mutual,
    ThreeWindingTransformer,
    Transformer,
    is_source,
)
from coursekit.network.impedances import line_impedance, mutual_impedance
from coursekit.network.nameplate import LARGEST, SMALLEST

if TYPE_CHECKING:
    from coursekit.network.network import Network

# A rating this far from its bus's voltage is the wrong bus or the wrong unit, not an off-nominal design.
_WIDEST_MISMATCH = 1.5


def check_network(net: "Network") -> None:
    _check_heading(net)
    _check_unique("buses", [bus.name for bus in net.buses])
    _check_unique("items of equipment", [p.name for p in net.parts if not isinstance(p, Bus | Mutual)])
    for item in net.equipment.values():
        where = f"{type(item).__name__} {item.name!r}"
        for bus in item.terminals:
            known_name(bus, net.kv, "bus", where)
        if len(set(item.terminals)) < len(item.terminals):
            twice = max(item.terminals, key=item.terminals.count)
            raise CaseError(f"{where} has both ends on bus {twice!r}. Join two different buses.")
        if isinstance(item, Line):
            _check_line(net, item, where)
        elif isinstance(item, Transformer | ThreeWindingTransformer):
            _check_transformer(net, item, where)
        elif isinstance(item, Machine):
            _check_rating(net, where, "kv", item.kv, item.bus)
    _check_mutuals(net)
    _check_units(net)
    for device in net.devices:
        known_name(device.bus, net.kv, "bus", f"{type(device).__name__} {device.name!r}")
    if not any(map(is_source, net.equipment.values())):
        raise CaseError(
            f"Network {net.name!r} has no source. Add a utility or a generator; "
            "a motor feeds a fault only where one of those keeps it turning."
        )


def _check_heading(net: "Network") -> None:
    for key in ("name", "source"):
        if not isinstance(getattr(net, key), str):
            raise CaseError(f"The network's {key} is {getattr(net, key)!r}. Give it as text in quotes.")
    mva: object = net.base_mva
    if (
        isinstance(mva, bool)
        or not isinstance(mva, int | float | np.integer)
        or not SMALLEST <= mva <= LARGEST
    ):
        raise CaseError(f"base_mva is {mva!r}. Give a plain positive number, such as 100, without quotes.")


def _check_unique(what: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise CaseError(f"Duplicate name: {count} {what} are called {name!r}. Give each its own name.")


def _check_line(net: "Network", line: Line, where: str) -> None:
    start, end = (net.kv[bus] for bus in line.terminals)
    if not math.isclose(start, end):
        raise CaseError(
            f"{where} joins two voltage levels: bus {line.from_bus!r} at {start:g} kV and bus "
            f"{line.to_bus!r} at {end:g} kV. Use a transformer, or correct a bus's kv."
        )


def _check_transformer(
    net: "Network", transformer: Transformer | ThreeWindingTransformer, where: str
) -> None:
    sides = list(
        zip(SIDES if transformer.terminals[2:] else ("hv", "lv"), transformer.terminals, strict=True)
    )
    for (upper, high), (lower, low) in pairwise(sides):
        if net.kv[high] < net.kv[low]:
            raise CaseError(
                f"{where}: {upper}_bus {high!r} at {net.kv[high]:g} kV is below {lower}_bus {low!r} at "
                f"{net.kv[low]:g} kV. Swap the two, or correct a bus's kv: 480 V is 0.48."
            )
    for side, bus in sides:
        _check_rating(net, where, f"{side}_kv", getattr(transformer, f"{side}_kv"), bus)


def _check_rating(net: "Network", where: str, key: str, kv: float | None, bus: str) -> None:
    if kv is not None and not 1 / _WIDEST_MISMATCH <= kv / net.kv[bus] <= _WIDEST_MISMATCH:
        raise CaseError(
            f"{where}: {key} = {kv:g} does not suit bus {bus!r} at {net.kv[bus]:g} kV. "
            "Give the line-to-line rating in kV, or choose another bus."
        )


def _check_units(net: "Network") -> None:
    feeding = {t.name: t.lv_bus for t in net.transformers}
    units = [(g, g.unit_transformer) for g in net.generators if g.unit_transformer is not None]
    counts = Counter(name for _, name in units)
    for generator, name in units:
        where = f"Generator {generator.name!r}"
        if feeding[known_name(name, feeding, "transformer", where)] != generator.bus:
            raise CaseError(
                f"{where}: its unit_transformer {name!r} has its low side on another bus. Name the "
                f"one on bus {generator.bus!r}."
            )
        if counts[name] > 1:
            raise CaseError(
                f"{where}: {name!r} is the unit_transformer of another generator too. A unit has one of each."
            )


def _check_coupled_equivalents(net: "Network", mutual: Mutual, where: str) -> None:
    product = 1.0
    for name in (mutual.first, mutual.second):
        item = net.equipment[known_name(name, net.equipment, "equivalent", where)]
        if not isinstance(item, Equivalent) or isinstance(item.z1_pu, str):
            raise CaseError(f"{where}: z1_pu couples equivalents that are not open. For lines, give z0_pu.")
        product *= min(abs(item.z1_pu), abs(complex(item.z2_pu or item.z1_pu)))
    if abs(mutual_impedance(net, mutual)) ** 2 >= product * (1 - 1e-12):
        raise CaseError(
            f"{where}: the mutual impedance is as large as the two elements' own. Check its value."
        )


def _check_mutuals(net: "Network") -> None:
    lines = {line.name: line for line in net.lines}
    pairs: set[frozenset[str]] = set()
    for mutual in net.mutuals:
        where = f"Mutual {mutual.first!r} to {mutual.second!r}"
        pair = frozenset((mutual.first, mutual.second))
        if pair in pairs:
            raise CaseError(f"{where} is listed twice. List each pair of lines once.")
        pairs.add(pair)
        if mutual.z1_pu is not None:
            _check_coupled_equivalents(net, mutual, where)
            continue
        product = 1.0
        for name in (mutual.first, mutual.second):
            z0 = line_impedance(net, lines[known_name(name, lines, "line", where)], 0)
            if z0 is None:
                raise CaseError(f"{where}: line {name!r} has no zero-sequence impedance. Give it z0_ohm.")
            product *= abs(z0)
        if abs(mutual_impedance(net, mutual)) ** 2 >= product * (1 - 1e-12):
            raise CaseError(
                f"{where}: the mutual impedance is as large as the lines' own zero-sequence impedance, "
                "which no pair of lines can have. Check its value and unit."
            )
