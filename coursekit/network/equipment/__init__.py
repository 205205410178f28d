"""Equipment as its nameplate describes it. Each key carries its unit in its name."""

from coursekit.network.equipment.branches import Equivalent, Line, Mutual
from coursekit.network.equipment.buses import Bus, Load, Utility
from coursekit.network.equipment.devices import Breaker, Device, Fuse
from coursekit.network.equipment.machines import KW_PER_HP, Generator, Machine, Motor
from coursekit.network.equipment.transformers import (
    PAIRS,
    SIDES,
    GroundingTransformer,
    ThreeWindingTransformer,
    Transformer,
)

__all__ = [
    "KINDS",
    "KW_PER_HP",
    "PAIRS",
    "SIDES",
    "Breaker",
    "Bus",
    "Device",
    "Equipment",
    "Equivalent",
    "Fuse",
    "Generator",
    "GroundingTransformer",
    "Line",
    "Load",
    "Machine",
    "Motor",
    "Mutual",
    "Part",
    "ThreeWindingTransformer",
    "Transformer",
    "Utility",
    "is_source",
]


def is_source(item: object) -> bool:
    """Whether it keeps its bus live. A motor does not."""
    if isinstance(item, Equivalent):
        return item.to_bus is None and item.z1_pu != "open"
    return isinstance(item, Utility | Generator)


Equipment = (
    Utility
    | Generator
    | Transformer
    | ThreeWindingTransformer
    | GroundingTransformer
    | Line
    | Equivalent
    | Motor
    | Load
)
Part = Bus | Equipment | Mutual | Device

KINDS: dict[str, type[Part]] = {
    "bus": Bus,
    "utility": Utility,
    "generator": Generator,
    "transformer": Transformer,
    "three_winding_transformer": ThreeWindingTransformer,
    "grounding_transformer": GroundingTransformer,
    "line": Line,
    "equivalent": Equivalent,
    "mutual": Mutual,
    "motor": Motor,
    "load": Load,
    "breaker": Breaker,
    "fuse": Fuse,
}
"""Each kind of part, under the key that a case file gives its list."""
