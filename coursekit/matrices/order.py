"""The orders in which elements can be added: each must touch the reference or a bus already placed."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable

from coursekit.basics.names import known_name
from coursekit.errors import CaseError, listing
from coursekit.matrices.elements import ElementList


def reachable_order(elements: ElementList) -> list[str]:
    """The listed order, except that an element waits until it can be attached. Some may never be."""
    touching = defaultdict(list)
    for position, element in enumerate(elements):
        touching[element.from_bus].append(position)
        touching[element.to_bus].append(position)
    ready = touching.pop(elements.reference, [])
    order: dict[str, None] = {}
    while ready:
        element = elements.elements[heapq.heappop(ready)]
        order[element.name] = None
        for position in (*touching.pop(element.from_bus, ()), *touching.pop(element.to_bus, ())):
            heapq.heappush(ready, position)
    return list(order)


def building_order(elements: ElementList, order: Iterable[object] | None = None) -> list[str]:
    """`order` as names, once it is known to work; by default, the listed order as far as it can be kept."""
    default = reachable_order(elements)
    if stranded := stranded_buses(elements):
        raise CaseError(
            f"No path joins bus {listing(stranded)} to the reference, bus {elements.reference!r}, so Zbus "
            "does not exist. Add an element that makes one."
        )
    if order is None:
        return default
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise CaseError(f"order is {order!r}. Give a list of the elements, such as {default}.")

    names = [known_name(name, elements.by_name, "element", "order") for name in order]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise CaseError(f"order lists element {listing(repeated)} more than once. List each element once.")
    listed = set(names)
    if missing := [name for name in default if name not in listed]:
        raise CaseError(f"order leaves out element {listing(missing)}. List each element once.")
    placed = {elements.reference}
    for name in names:
        ends = (elements[name].from_bus, elements[name].to_bus)
        if placed.isdisjoint(ends):
            raise CaseError(
                f"Element {name!r} comes too early: neither bus {ends[0]!r} nor bus {ends[1]!r} has a path "
                "to the reference yet. Put it after an element that reaches one of them."
            )
        placed.update(ends)
    return names


def stranded_buses(elements: ElementList) -> list[str]:
    """The buses with no path to the reference."""
    reached = set(elements.only(reachable_order(elements)).buses)
    return [bus for bus in elements.buses if bus not in reached]
