"""A one-line diagram in words, for a reader who cannot see it."""

from collections.abc import Mapping

from coursekit.display.one_line_faults import Mark
from coursekit.display.one_line_figures import Current
from coursekit.errors import listing
from coursekit.network.equipment import KINDS
from coursekit.network.network import Network


def description(
    net: Network,
    faulted: list[Mark],
    marked: list[str],
    at_bus: Mapping[str, str],
    at_terminal: Mapping[tuple[str, str], Current],
    at_fault: Mapping[Mark, str],
) -> str:
    plurals = {"bus": "buses", "utility": "utilities"}
    counts = {kind: sum(isinstance(part, cls) for part in net.parts) for kind, cls in KINDS.items()}
    contents = [f"{n} {kind if n == 1 else plurals.get(kind, kind + 's')}" for kind, n in counts.items() if n]
    remarks = {
        "Fault at bus": [mark for mark in faulted if isinstance(mark, str)],
        "Highlighted:": marked,
        "Out of service:": [name for name in net.equipment if not net.is_connected(name)],
        "Dead buses:": [bus for bus in net.kv if not net.is_live(bus)],
    }
    sentences = [f"One-line diagram of {net.name}: {', '.join(contents).replace('_', ' ')}"]
    sentences += [f"{start} {listing(names)}" for start, names in remarks.items() if names]
    sentences += [str(mark) for mark in faulted if not isinstance(mark, str)]
    sentences += [f"Fault current: {text}" for text in at_fault.values()]
    sentences += [f"Bus {bus}: {text}" for bus, text in at_bus.items()]
    sentences += [f"{name} at bus {bus}: {text}" for (name, bus), text in at_terminal.items()]
    return ". ".join(sentences) + "."
