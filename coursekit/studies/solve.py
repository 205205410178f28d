"""The fault engine: one formulation for every fault.

Seen from the faults' ports, the network is a Thevenin equivalent, V = V_pre - Z (I - I_pre) in each sequence.
Each fault adds three boundary conditions. Solving the two together gives the fault currents, and the
columns of Zbus spread their effect over every bus.
"""

import numpy as np
from scipy.linalg import block_diag

from coursekit.basics.components import T
from coursekit.basics.per_unit import base_ohm
from coursekit.basics.phasors import chop
from coursekit.errors import CaseError
from coursekit.matrices.sparse import Vector
from coursekit.network.network import Network, require_network
from coursekit.network.sequence import lacking_z0
from coursekit.studies.circuit import Circuit
from coursekit.studies.faults import Fault
from coursekit.studies.missing_data import unknown_lines_carrying
from coursekit.studies.power_flow import PowerFlow
from coursekit.studies.result import FaultResult


def solve(net: Network, *faults: Fault, prefault: PowerFlow | None = None) -> FaultResult:
    """Every voltage and current in `net` while the faults are on.

    Without a `prefault` power flow, every live bus starts at 1 pu and no current flows.
    """
    require_network(net)
    if prefault is not None and not isinstance(prefault, PowerFlow):
        raise CaseError(f"prefault is {prefault!r}. Give the result of ck.power_flow(net), or leave it out.")
    if prefault is not None and (prefault.network.parts, prefault.network.base_mva) != (
        net.parts,
        net.base_mva,
    ):
        raise CaseError("prefault is the power flow of another network. Run ck.power_flow on this one.")
    circuit = Circuit(net, faults, prefault)
    equations, selector = [sequence.equations for sequence in circuit.sequences], circuit.selector

    columns = np.array([sequence.solve(selector) for sequence in equations])
    # Reactances that cancel leave rounding error, which would pass for a tiny Thevenin impedance.
    thevenin = chop(selector.T @ columns, np.abs(columns).max(axis=1, keepdims=True, initial=0))
    # Only a floating island that a fault touches can be shifted by it. Each starts from its centred position.
    floating = block_diag(
        *(
            e.floating[:, np.flatnonzero(abs(e.floating.T) @ np.abs(selector).sum(axis=1))].toarray()
            for e in equations
        )
    )
    before = np.outer([0, 1, 0], circuit.voltages_before).ravel()
    before = (before - floating @ (floating.conj().T @ before)).reshape(3, -1)
    passing = np.outer([0, 1, 0], circuit.currents_before)

    currents, shifts = _solve_ports(
        conditions=_sequence_conditions(circuit),
        voltages=(before @ selector).ravel(),
        currents=passing.ravel(),
        thevenin=block_diag(*thevenin).astype(complex),
        floating=chop(block_diag(*[selector.T] * 3) @ floating, 1),
        faults=faults,
    )
    currents = currents.reshape(3, len(faults))
    change = -np.einsum("snf,sf->sn", columns, currents - passing)
    flows = [e.element_currents(v) for e, v in zip(equations, change, strict=True)]
    flows[1] = flows[1] + circuit.flows_before

    if lines := unknown_lines_carrying(circuit.sequences[0], flows[0], np.abs(currents).max(initial=0)):
        raise CaseError(f"{'; '.join(map(str, faults))}: this cannot be solved. {lacking_z0(lines, net)}")
    voltages = chop(before + change + (floating @ shifts).reshape(3, -1), 1)
    return FaultResult(net, faults, circuit, currents, voltages, tuple(flows), columns, thevenin)


def _sequence_conditions(circuit: Circuit) -> Vector:
    """P and Q of all the faults, acting on unshifted sequence quantities ordered by sequence, then fault."""
    count, net = len(circuit.ports), circuit.network
    conditions = np.zeros((2, count, 3, 3, count), dtype=complex)
    for i, port in enumerate(circuit.ports):
        in_phases = np.array(port.fault._conditions(base_ohm(net.kv[port.bus], net.base_mva)))
        in_sequences = in_phases @ T * circuit.shifts[:, circuit.index[port.bus]]
        conditions[:, i, :, :, i] = chop(in_sequences, np.abs(in_phases).max(axis=2, keepdims=True))
    return conditions.reshape(2, 3 * count, 3 * count)


def _solve_ports(
    conditions: Vector,
    voltages: Vector,
    currents: Vector,
    thevenin: Vector,
    floating: Vector,
    faults: tuple[Fault, ...],
) -> tuple[Vector, Vector]:
    """Solve P V + Q I = 0, where V = V_pre - Z (I - I_pre) + N u, for the currents I and the islands' shifts u.

    A floating island adds an unknown, its shift, and an equation: no new current leaves it, Nᴴ (I - I_pre) = 0.
    """
    if not faults:
        return np.zeros(0, dtype=complex), np.zeros(0, dtype=complex)
    p, q = conditions
    count, islands = floating.shape
    # Currents are counted in units of a bolted fault's, so that one tolerance serves every voltage level.
    size = np.abs(thevenin.diagonal()).reshape(3, -1)[1]
    unit = np.concatenate([np.tile(1 / np.where(size > 0, size, 1), 3), np.ones(islands)])
    matrix = (
        np.block([[q - p @ thevenin, p @ floating], [floating.conj().T, np.zeros((islands, islands))]]) * unit
    )
    rows = np.abs(matrix).max(axis=1)
    rows[rows == 0] = 1
    matrix, known = (
        matrix / rows[:, None],
        np.concatenate([-p @ (voltages + thevenin @ currents), floating.conj().T @ currents]) / rows,
    )

    # Where the circuit leaves something open, the smallest solution is the physical one: an island that
    # nothing pulls stays centred, and two bolted faults in parallel share their current.
    inverse = np.linalg.pinv(matrix, rtol=1e-13)
    solution = inverse @ known
    solution += inverse @ (known - matrix @ solution)  # wins back the digits that a huge zf_ohm costs
    if not np.allclose(matrix @ solution, known, rtol=0, atol=1e-8):
        raise CaseError(
            f"{'; '.join(map(str, faults))}. Nothing limits the current: "
            "the reactances in its path cancel. Check the negative ones, or add some resistance."
        )
    solution = chop(solution, np.abs(solution).max()) * unit
    return solution[:count], solution[count:]
