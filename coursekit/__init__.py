"""Short-circuit analysis that shows its work.

Only the names listed here are public. Each loads on first use, so `import coursekit` is quick.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": ("CaseError", "CaseWarning"),
    "basics.phasors": ("polar",),
    "basics.components": ("to_phase", "to_sequence"),
    "basics.operator": ("a", "tidy"),
    "basics.per_unit": ("change_base",),
    "basics.waveforms": ("MachineFault", "RLFault"),
    "matrices.elements": ("ElementList",),
    "network.from_matrices": ("from_ybus",),
    "network.equipment": (
        "Breaker",
        "Bus",
        "Equivalent",
        "Fuse",
        "GroundingTransformer",
        "ThreeWindingTransformer",
        "Generator",
        "Line",
        "Load",
        "Motor",
        "Mutual",
        "Transformer",
        "Utility",
    ),
    "network.network": ("Network",),
    "studies.faults": ("LineFault", "OpenConductor", "SeriesFault", "ShuntFault"),
    "studies.power_flow": ("power_flow",),
    "studies.solve": ("solve",),
    "studies.sweep": ("sweep",),
    "studies.network_matrices": ("build_zbus", "oriented_graph", "ybus_by_inspection", "zbus_by_inversion"),
    "studies.per_unit": ("per_unit",),
    "studies.three_phase": ("neutral_current", "sequence_impedance", "three_phase_power"),
    "studies.hand_methods": ("hand_method", "reduce_network"),
    "studies.fault_matrix": ("fault_matrix",),
    "studies.taps": ("tap_model",),
    "studies.separate_networks": ("separate_r_x",),
    "studies.ansi.study": ("ansi_duties", "ansi_study"),
    "studies.iec.study": ("iec60909", "iec_study"),
    "widgets.two_standards": ("two_standards",),
    "widgets.ansi_networks": ("ansi_networks",),
    "files.load": ("bundled_cases", "load"),
    "files.save": ("save",),
    "display.report.write": ("report",),
    "display.pattern": ("plot_pattern",),
    "files.site_file": ("load_site",),
    "display.ground_plots": ("plot_field",),
    "widgets.electrode_potential": ("electrode_potential",),
    "widgets.grid_designer": ("grid_designer",),
    "display.draw": ("draw",),
    "display.plots": ("plot_bars", "plot_current", "plot_curves", "plot_sweep"),
    "widgets.broken_conductor": ("broken_conductor",),
    "widgets.fault_mover": ("fault_mover",),
    "widgets.fault_switches": ("fault_switches",),
    "widgets.flow_iterator": ("flow_iterator",),
    "widgets.reduction_stepper": ("reduction_stepper",),
    "widgets.tap_turner": ("tap_turner",),
    "widgets.winding_chooser": ("winding_chooser",),
    "widgets.base_mover": ("base_mover",),
    "widgets.coupling_slider": ("coupling_slider",),
    "widgets.offset_explorer": ("offset_explorer",),
    "widgets.operating_states": ("operating_states",),
    "widgets.sequence_sets": ("sequence_sets",),
    "widgets.tree_chooser": ("tree_chooser",),
    "widgets.ybus_stepper": ("ybus_stepper",),
    "widgets.fault_connections": ("fault_connections",),
    "widgets.zbus_stepper": ("zbus_stepper",),
    "practice.exercises": ("exercises",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted([*_HOME_OF, "grounding"])


def __getattr__(name: str) -> Any:
    if name == "grounding":
        return import_module("coursekit.grounding")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'coursekit' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"coursekit.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
