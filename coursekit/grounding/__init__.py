"""Soil, electrodes and ground grids. For teaching and checking; this is no certified implementation of IEEE 80."""

from coursekit.grounding.conductor import conductor_size
from coursekit.grounding.design import design
from coursekit.grounding.electrodes import electrode
from coursekit.grounding.fault_study import ground_fault
from coursekit.grounding.field import solve_field
from coursekit.grounding.formulas import ieee80
from coursekit.grounding.people import body_limits
from coursekit.grounding.site import Grid, GroundFault, Rods, Site, Surface
from coursekit.grounding.soil import Soil
from coursekit.grounding.verdict import assess
from coursekit.grounding.wenner import fit_soil

__all__ = [
    "Grid", "GroundFault", "Rods", "Site", "Soil", "Surface", "assess", "body_limits", "conductor_size", "design",
    "electrode", "fit_soil", "ground_fault", "ieee80", "solve_field",
]  # fmt: skip
