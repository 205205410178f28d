"""How the instant of a fault and the X/R of its circuit shape the current."""

import math
from dataclasses import replace

from coursekit.basics.per_unit import as_positive
from coursekit.basics.waveforms import RLFault
from coursekit.display.markup import to_html
from coursekit.display.plots import plot_current
from coursekit.steps import Text
from coursekit.widgets.panel import Panel, checkbox, slider


def offset_explorer(x_r: float = 15, inception_deg: float = 0, *, hz: float = 60) -> Panel:
    """A widget that plots the current of a switched RL circuit, in multiples of its symmetrical rms value."""
    return OffsetExplorer(RLFault(1, float(as_positive(x_r, "x_r")), inception_deg=inception_deg, hz=hz))


class OffsetExplorer(Panel):
    def __init__(self, start: RLFault) -> None:
        self.hz = start.hz
        self.x_r = slider("X/R", start.x, min(0.5, start.x), max(60, start.x), 0.5)
        self.angle = slider("Voltage angle α, °", start.inception_deg % 360, 0, 360, 1, integer=True)
        self.angle.layout.width = "360px"
        self.all_phases = checkbox("All three phases", False)
        super().__init__("Offset explorer", [[self.x_r, self.angle, self.all_phases]], self._html)
        self.watch(self.x_r, self.angle, self.all_phases)
        self.refresh()

    def _html(self) -> str:
        fault = RLFault(
            1, self.x_r.value, math.hypot(1, self.x_r.value), inception_deg=self.angle.value, hz=self.hz
        )
        phases = "abc" if self.all_phases.value else "a"
        # Each later phase is phase a of a fault that strikes 120° earlier in its cycle.
        each = [replace(fault, inception_deg=self.angle.value - 120 * k) for k in range(len(phases))]
        figures = [
            Text(
                "In phase @phase the offset starts at @dc $I$, and the peak is @peak $I$.",
                {"phase": phase, "dc": round(float(one.offset(0)), 2), "peak": round(one.peak, 2)},
            )
            for phase, one in zip(phases, each, strict=True)
        ]
        lag = Text(
            "The current lags the voltage by θ = @theta°, and $I$ is its symmetrical rms value.",
            {"theta": round(math.degrees(math.atan(self.x_r.value)), 1)},
        )
        plot = plot_current(fault, phases=phases, unit="× symmetrical rms", voltage=True)
        return "".join(map(to_html, (lag, *figures, plot)))
