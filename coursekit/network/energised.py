"""Which buses are live, and how far each lags its source."""

from collections import defaultdict, deque
from collections.abc import Sequence

from coursekit.errors import CaseError, listing
from coursekit.network.equipment import Equipment, Equivalent, ThreeWindingTransformer, Transformer, is_source


def bus_clocks(connected: Sequence[Equipment]) -> dict[str, int]:
    """Each live bus's lag, in steps of 30°, behind the first source of its island. Dead buses are absent."""
    neighbours: dict[str, list[tuple[str, int, Equipment]]] = defaultdict(list)
    for item in connected:
        start, *ends = item.terminals
        for end, lag in zip(ends, _lags(item), strict=False):
            neighbours[start].append((end, lag, item))
            neighbours[end].append((start, -lag, item))

    clocks: dict[str, int] = {}
    reached_by: dict[str, tuple[str, Equipment]] = {}
    for source in connected:
        if not is_source(source) or source.terminals[0] in clocks:
            continue
        clocks[source.terminals[0]] = 0
        queue = deque(source.terminals)
        while queue:
            bus = queue.popleft()
            for other, lag, item in neighbours[bus]:
                clock = (clocks[bus] + lag) % 12
                if other not in clocks:
                    clocks[other], reached_by[other] = clock, (bus, item)
                    queue.append(other)
                elif clocks[other] != clock:
                    loop = _path(bus, reached_by) ^ _path(other, reached_by) | {item}
                    raise _disagreement([part for part in connected if part in loop], clocks[other] - clock)
    return clocks


def shifter_lags(connected: Sequence[Equipment]) -> dict[str, float]:
    """The degrees by which phase shifters make each live bus lag in the flat state, beyond its clock.

    A shifter turns the buses that can be reached only through shifters. One that is bypassed turns none: the
    current that it drives round its loop is left out, as an off-nominal tap's is.
    """
    if not any(isinstance(item, Transformer) and item.shift_degrees for item in connected):
        return {}
    neighbours: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for item in connected:
        (start, *ends), shift = item.terminals, getattr(item, "shift_degrees", 0)
        for end in ends[: len(_lags(item))]:
            neighbours[start].append((end, shift))
            neighbours[end].append((start, -shift))

    lags: dict[str, float] = {}
    for source in filter(is_source, connected):
        queue = deque([(source.terminals[0], 0.0)])
        while queue:
            bus, lag = queue.popleft()
            if bus not in lags:
                lags[bus] = lag
                for other, shift in neighbours[bus]:  # a shifter waits until every other way has been tried
                    (queue.append if shift else queue.appendleft)((other, lag + shift))
    return lags


def _lags(item: Equipment) -> tuple[int, ...]:
    """How far each terminal after the first lags it. Nothing, where no balanced current passes."""
    match item:
        case Transformer():
            return (item.windings.clock,)
        case ThreeWindingTransformer():
            return tuple(clock for _, clock in item.windings[1:])
        case Equivalent(z1_pu="open"):
            return ()
    return (0,)


def _path(bus: str, reached_by: dict[str, tuple[str, Equipment]]) -> set[Equipment]:
    path = set()
    while bus in reached_by:
        bus, item = reached_by[bus]
        path.add(item)
    return path


def _disagreement(loop: list[Equipment], clock_gap: int) -> CaseError:
    groups = ", ".join(
        f"{t.name!r} is {t.vector_group}"
        for t in loop
        if isinstance(t, Transformer | ThreeWindingTransformer)
    )
    degrees = 30 * min(clock_gap % 12, -clock_gap % 12)
    return CaseError(
        f"The phase shifts round the loop of {listing(item.name for item in loop)} disagree by {degrees}° "
        f"({groups}), which would be a short circuit in itself. Change a vector_group so that both paths "
        "shift alike, or open the loop with in_service = false."
    )
