"""Values that equipment could have in principle, but that are far more likely to be in the wrong unit."""

import math
from collections import defaultdict
from collections.abc import Iterator

from coursekit.basics.per_unit import base_ka
from coursekit.errors import listing
from coursekit.network.equipment.transformers import PAIRS, ThreeWindingTransformer, Transformer
from coursekit.network.network import Network

# Each is well beyond the largest, or the smallest, that is built.
_HIGHEST_RATING_KA, _HIGHEST_LOAD_KA, _LEAST_PERCENT = 600, 100, 0.5


def doubts(net: Network) -> list[str]:
    """A sentence for each kind of likely slip. The values are still used as they stand."""
    found = defaultdict(list)
    for advice, name in _suspects(net):
        found[advice].append(name)
    return [advice.format(listing(names)) for advice, names in found.items()]


def _suspects(net: Network) -> Iterator[tuple[str, str]]:
    for device in net.devices:
        for key in ("interrupting_ka", "momentary_ka", "peak_ka"):
            if (getattr(device, key, None) or 0) > _HIGHEST_RATING_KA:
                yield (
                    f"The {key} of {{}} is above any device's. If it is in amperes, divide it by 1000.",
                    device.name,
                )
    if net.notes:  # converted from another tool, whose ratings may be only a base for its impedances
        return
    ratings = [(t.name, t.mva, t.lv_bus) for t in net.transformers]
    ratings += [(t.name, t.mva, t.mv_bus) for t in net.three_winding_transformers]
    ratings += [(m.name, m.mva or 0, m.bus) for m in (*net.generators, *net.motors)]
    for name, mva, at in ratings:
        if base_ka(net.kv[at], mva) > _HIGHEST_LOAD_KA:
            yield (
                f"The mva of {{}} means a rated current over {_HIGHEST_LOAD_KA} kA. If it is in kVA, divide it by 1000.",
                name,
            )
    leakages: list[tuple[Transformer | ThreeWindingTransformer, str]]
    leakages = [(t, key) for t in net.transformers if not t.reduced for key in ("z_percent", "x_percent")]
    leakages += [(t, f"x_{pair}_percent") for t in net.three_winding_transformers for pair in PAIRS]
    for transformer, key in leakages:
        if (getattr(transformer, key) or math.inf) < _LEAST_PERCENT:
            yield (
                f"The {key} of {{}} is below any transformer's. If it is per unit, multiply it by 100.",
                transformer.name,
            )
