"""The potential of the ground round an electrode, and what it does to a person there."""

from coursekit.basics.per_unit import as_positive
from coursekit.display.ground_plots import plot_profile
from coursekit.display.markup import to_html
from coursekit.grounding.electrodes import electrode
from coursekit.grounding.people import body_limits
from coursekit.grounding.site import Surface
from coursekit.steps import Text
from coursekit.widgets.panel import Panel, checkbox, dropdown, slider

_RADIUS_M, _DEPTH_M, _SECONDS = 0.008, 0.5, 0.5
_GRAVEL = Surface(3000, 0.1)


def electrode_potential(resistivity_ohm_m: float = 100, current_a: float = 100) -> Panel:
    """A widget that plots the surface potential round an electrode, with the touch and step voltages."""
    return ElectrodePotential(
        float(as_positive(resistivity_ohm_m, "resistivity_ohm_m")), float(as_positive(current_a, "current_a"))
    )


class ElectrodePotential(Panel):
    def __init__(self, resistivity: float, current: float) -> None:
        self.shape = dropdown("Electrode", ("rod", "row of rods", "wire", "star", "ring"), "rod")
        self.size = slider("Size, m", 3, 2, 30, integer=True)
        self.resistivity = slider("Soil, Ω·m", resistivity, min(10, resistivity), max(1000, resistivity), 10)
        self.current = slider("Current, A", current, min(10, current), max(1000, current), 10)
        self.step_from = slider("Step from, m", 2, 0, 10, 0.5)
        self.gravel = checkbox("Gravel", False)
        self.resistivity.readout_format = self.current.readout_format = ".0f"
        rows = [[self.shape, self.size, self.step_from], [self.resistivity, self.current, self.gravel]]
        super().__init__("Potential round an electrode", rows, self._html)
        self.watch(*rows[0], *rows[1])
        self.refresh()

    def _html(self) -> str:
        size, rho = self.size.value, self.resistivity.value
        name, sizes = {
            "rod": (f"A rod {size} m long", {"length_m": size}),
            "row of rods": (f"Four 3 m rods, {size} m apart", {"count": 4, "length_m": 3, "spacing_m": size}),
            "wire": (f"A buried wire {size} m long", {"length_m": size, "depth_m": _DEPTH_M}),
            "star": (f"Four buried arms of {size} m", {"count": 4, "length_m": size, "depth_m": _DEPTH_M}),
            "ring": (f"A buried ring {size} m across", {"diameter_m": size, "depth_m": _DEPTH_M}),
        }[self.shape.value]
        found = electrode(self.shape.value, rho, radius_m=_RADIUS_M, **sizes)
        limits = body_limits(_SECONDS, rho, surface=_GRAVEL if self.gravel.value else None)
        title = f"{name}: {found.field_ohm:.3g} Ω. Limits: touch {limits.touch_v:.0f} V, step {limits.step_v:.0f} V"
        note = Text("The touch is from 1 m away. The limits are for 50 kg and @t s.", {"t": _SECONDS})
        return to_html(note) + to_html(plot_profile(found, self.current.value, self.step_from.value, title))
