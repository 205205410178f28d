"""One electrode: its resistance by Dwight's formula, and by the field solver."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coursekit.basics.per_unit import as_positive
from coursekit.errors import CaseError, listing, suggest
from coursekit.grounding.dwight import SHAPES, Shape
from coursekit.grounding.soil import Soil
from coursekit.grounding.wires import Wires
from coursekit.grounding.working import worked_line
from coursekit.steps import Derivation, Step, Text, Worked


@dataclass(frozen=True, repr=False, eq=False)
class Electrode(Worked):
    """`value` is the resistance in ohms by the formula."""

    _shape: Shape
    _rho: float
    _radius: float

    @property
    def field_ohm(self) -> float:
        """The resistance by the field solver, which holds the whole electrode at one potential."""
        return self._wires.resistance

    def potential(self, distance_m: Any) -> Any:
        """The surface's volts for each ampere, at these distances outwards from the electrode's end."""
        x = np.asarray(distance_m, dtype=float)
        return self._wires.surface_potential(np.column_stack([x.ravel(), 0 * x.ravel()])).reshape(x.shape)[()]

    @cached_property
    def _wires(self) -> Wires:
        wires = self._shape.wires
        if wires is None:
            raise CaseError(
                "The field solver takes rods and round wires. For this shape, use its value from the formula."
            )
        lengths = np.linalg.norm(wires[:, 1] - wires[:, 0], axis=1)
        segment = max(lengths.max() / 20, lengths.sum() / 600, 10 * self._radius)
        return Wires(wires[:, 0], wires[:, 1], np.full(len(wires), self._radius), Soil(self._rho), segment)


def electrode(shape: str, resistivity_ohm_m: float, **sizes: float) -> Electrode:
    """An electrode's resistance, with `steps`. A wrong set of `sizes` gets a message that lists the right ones.

    The shapes are "hemisphere", "rod", "two rods", "row of rods", "circle of rods", "wire", "strip",
    "right angle", "star", "ring", "flat plate" and "upright plate". `radius_m` is the conductor's own, and the
    `length_m` of a right angle or star is each arm's.
    """
    if shape not in list(SHAPES):
        raise CaseError(f"There is no shape {shape!r}. {suggest(shape, SHAPES)}")
    if set(sizes) != set(keys := list(inspect.signature(SHAPES[shape]).parameters)):
        raise CaseError(
            f"The shape {shape!r} takes {listing(keys)}, and you gave {listing(sizes) or 'none'}."
        )
    rho = float(as_positive(resistivity_ohm_m, "resistivity_ohm_m"))
    found = SHAPES[shape](**{key: float(as_positive(value, key)) for key, value in sizes.items()})
    line = worked_line("R", found.formula, rho * found.ohms, "Ω", rho=rho, **found.letters)
    step = Step(
        "electrode",
        f"{shape.capitalize()}: resistance to remote earth",
        Text(found.meaning),
        (line,),
        result=line.result,
    )
    return Electrode(
        line.result, Derivation(shape.capitalize(), (step,)), found, rho, float(sizes.get("radius_m", 0))
    )
