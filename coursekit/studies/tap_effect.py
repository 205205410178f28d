"""What a network's taps do to its three-phase fault currents."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace

from coursekit.errors import CaseWarning
from coursekit.network.equipment import ThreeWindingTransformer, Transformer
from coursekit.network.network import Network
from coursekit.studies.faults import ShuntFault
from coursekit.studies.power_flow import power_flow
from coursekit.studies.solve import solve
from coursekit.studies.sweep import sweep


def on_nominal_taps(net: Network) -> Network:
    """Every tap at 1. A ratio that comes from the windings' rated voltages stays."""
    return net._with(
        replace(part, tap=1) if isinstance(part, Transformer | ThreeWindingTransformer) else part
        for part in net.parts
    )


def from_flat(net: Network) -> dict[str, float]:
    """Each bus's current in kA, from 1 pu."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CaseWarning)  # about ground faults, which are not wanted here
        return {str(bus): float(ka) for bus, ka in sweep(net)["i3ph_ka"].items()}


def from_flow(net: Network, buses: Iterable[str]) -> tuple[dict[str, float], dict[str, float]]:
    """These buses' voltages in the power flow, in per unit, and their currents in kA from there."""
    flow = power_flow(net)
    results = {bus: solve(net, ShuntFault(bus, "abc"), prefault=flow) for bus in buses}
    voltages = {bus: abs(flow.voltage_pu(bus)) for bus in results}
    return voltages, {bus: float(abs(result.fault_current_ka()[0])) for bus, result in results.items()}


def percent_change(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, float]:
    """A dead bus has no current either way, and so no change."""
    return {bus: 100 * (after[bus] / before[bus] - 1) if before[bus] else 0 for bus in after}
