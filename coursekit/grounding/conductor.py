"""The size of conductor that carries a fault without melting itself or its joints."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from coursekit.basics.per_unit import as_positive
from coursekit.errors import CaseError, suggest
from coursekit.grounding.working import worked_line
from coursekit.steps import Derivation, Step, Text, Worked

MM2_PER_KCMIL = 0.506707


class Material(NamedTuple):
    """At 20 °C: the temperature coefficient, its inverse at 0 °C, μΩ·cm, and J/(cm³·K)."""

    alpha: float
    k0: float
    melts_c: float
    resistivity: float
    heat_capacity: float


# From IEEE Std 80-2000.
MATERIALS = {
    "annealed copper": Material(0.00393, 234, 1083, 1.72, 3.42),
    "hard-drawn copper": Material(0.00381, 242, 1084, 1.78, 3.42),
    "copper-clad steel 40%": Material(0.00378, 245, 1084, 4.40, 3.85),
    "copper-clad steel 30%": Material(0.00378, 245, 1084, 5.86, 3.85),
    "aluminium EC": Material(0.00403, 228, 657, 2.86, 2.56),
    "aluminium 5005": Material(0.00353, 263, 652, 3.22, 2.60),
    "aluminium 6201": Material(0.00347, 268, 654, 3.28, 2.60),
    "aluminium-clad steel": Material(0.00360, 258, 657, 8.48, 3.58),
    "zinc-coated steel": Material(0.00320, 293, 419, 20.1, 3.93),
    "stainless steel 304": Material(0.00130, 749, 1400, 72.0, 4.03),
}
JOINTS = {"welded": math.inf, "brazed": 450, "bolted": 250}
"""The hottest that each may get, in °C."""

_GAUGES = {
    f"{n} AWG" if n > 0 else f"{1 - n}/0 AWG": (5 * 92 ** ((36 - n) / 39)) ** 2 / 1000
    for n in (6, 4, 2, 1, 0, -1, -2, -3)
}
_STOCK = _GAUGES | {
    f"{kcmil} kcmil": kcmil for kcmil in (250, 300, 350, 400, 500, 600, 750, 1000, 1250, 1500, 2000)
}


@dataclass(frozen=True, repr=False)
class ConductorSize(Worked):
    """`value` is the least area, in mm². `stock` names the next size up, whose solid diameter is `diameter_m`."""

    stock: str
    diameter_m: float


def conductor_size(
    current_a: float,
    duration_s: float,
    *,
    material: str = "annealed copper",
    joints: str = "welded",
    ambient_c: float = 40,
) -> ConductorSize:
    """The conductor for this rms current, if none of its heat escapes."""
    for key, value, choices in (("material", material, MATERIALS), ("joints", joints, JOINTS)):
        if value not in list(choices):
            raise CaseError(f"{key} cannot be {value!r}. {suggest(value, choices)}")
    metal, ka, t = (
        MATERIALS[material],
        float(as_positive(current_a, "current_a")) / 1000,
        float(as_positive(duration_s, "duration_s")),
    )
    hottest = min(metal.melts_c, JOINTS[joints])
    if not isinstance(ambient_c, int | float) or not -60 <= ambient_c < hottest:
        raise CaseError(
            f"ambient_c is {ambient_c!r}. Give a temperature in °C, below the limit of {hottest:g}."
        )
    mm2 = ka / math.sqrt(
        metal.heat_capacity
        * 1e-4
        / (t * metal.alpha * metal.resistivity)
        * math.log((metal.k0 + hottest) / (metal.k0 + ambient_c))
    )
    count = math.ceil(mm2 / MM2_PER_KCMIL / max(_STOCK.values()))
    stock, kcmil = next((name, size) for name, size in _STOCK.items() if count * size * MM2_PER_KCMIL >= mm2)
    stock = stock if count == 1 else f"{count} × {stock}"

    formula = r"\frac{@kA}{\sqrt{\frac{@tcap * 10^{-4}}{@t * @alpha * @rhor} * \ln\left(\frac{@K0 + @Tm}{@K0 + @T0}\right)}}"
    line = worked_line(
        "A",
        formula,
        mm2,
        "mm²",
        kA=ka,
        t=t,
        tcap=metal.heat_capacity,
        alpha=metal.alpha,
        rhor=metal.resistivity,
        K0=metal.k0,
        Tm=hottest,
        T0=ambient_c,
    )
    values = {
        "metal": material,
        "joints": joints,
        "hot": hottest,
        "kcmil": mm2 / MM2_PER_KCMIL,
        "stock": stock,
    }
    why = Text("With @joints joints, @metal may reach @hot °C. The current is in kA.", values)
    step = Step(
        "conductor",
        "Size the conductor",
        why,
        (line, Text("That is @kcmil kcmil, and the next stock size is @stock.", values)),
        result=mm2,
    )
    return ConductorSize(
        mm2,
        Derivation("Conductor size", (step,)),
        stock,
        math.sqrt(4 * count * kcmil * MM2_PER_KCMIL / math.pi) / 1000,
    )
