"""Three phasors, and the three balanced sets that add up to them."""

from typing import Any

import numpy as np

from coursekit.basics.components import SEQUENCE_NAMES, as_array, to_phase, to_sequence
from coursekit.basics.phasors import Phasors, polar
from coursekit.display.markup import to_html
from coursekit.display.phasor_diagram import phasor_diagram
from coursekit.errors import CaseError
from coursekit.steps import Polar, Table, Text
from coursekit.widgets.panel import Panel, dropdown, slider

_EXAMPLES = {
    "balanced": ((1, 0), (1, -120), (1, 120)),
    "b and c swapped": ((1, 0), (1, 120), (1, -120)),
    "phase c open": ((1, 0), (1, -120), (0, 120)),
    "phase a alone": ((1.5, 0), (0, -120), (0, 120)),
    "out on b, back on c": ((0, 0), (1.5, -90), (1.5, 90)),
}
_OWN = "your own"


def sequence_sets(phases: Any = None) -> Panel:
    """A widget that resolves three phasors, starting from `phases`, into their symmetrical components."""
    example = "phase c open" if phases is None else _OWN
    given = as_array(
        [polar(*p) for p in _EXAMPLES[example]] if phases is None else phases, (3,), "three phasors"
    )
    try:
        return SequenceSets(given.astype(complex), example)
    except TypeError:
        raise CaseError(
            "The widget draws numbers, and these hold symbols. Use ck.to_sequence for symbols."
        ) from None


class SequenceSets(Panel):
    def __init__(self, phases: Any, example: str) -> None:
        self._largest = float(np.abs(phases).max()) or 1.0
        most = 1.5 * self._largest
        self.sizes = [
            slider(f"Size of I{p}", abs(v), 0, most, most / 30) for p, v in zip("abc", phases, strict=True)
        ]
        self.angles = [
            slider(f"Angle of I{p}, °", np.angle(v, deg=True) * (v != 0), -180, 180, 5)
            for p, v in zip("abc", phases, strict=True)
        ]
        for angle in self.angles:
            angle.readout_format = ".0f"
        self.example = dropdown("Example", [*_EXAMPLES, _OWN], example)
        super().__init__(
            "Sequence sets",
            [[self.example], *map(list, zip(self.sizes, self.angles, strict=True))],
            self._html,
        )
        self.watch(*self.sizes, *self.angles, first=lambda: setattr(self.example, "value", _OWN))
        self.watch(self.example, first=self._load_example)
        self.refresh()

    def _load_example(self) -> None:
        for size, angle, (magnitude, degrees) in zip(
            self.sizes, self.angles, _EXAMPLES.get(self.example.value, ()), strict=False
        ):
            size.value, angle.value = magnitude * self._largest, degrees

    def _html(self) -> str:
        phases = Phasors(
            [polar(size.value, angle.value) for size, angle in zip(self.sizes, self.angles, strict=True)], "I"
        )
        components = to_sequence(phases)
        sets = [to_phase(Phasors(components * (np.arange(3) == s), "I")) for s in range(3)]
        names = [
            "The phases",
            *(f"{sign} {name} sequence" for sign, name in zip("=++", SEQUENCE_NAMES, strict=True)),
        ]
        rows = tuple(
            (Text(f"$I_{phase}$"), *(Polar(each[i]) for each in (to_phase(components), *sets)))
            for i, phase in enumerate("abc")
        )
        neutral = Text("The neutral carries $3 I_0 = @n$.", {"n": Polar(3 * components[0])})
        shown = (phasor_diagram(phases, *sets, titles=names), Table(("", *names), rows), neutral)
        return "".join(f"<div>{to_html(thing)}</div>" for thing in shown)
