"""Which results depend on a zero-sequence impedance that is not given.

A line that carries no current could have any impedance without changing anything. So the network is
solved with a stand-in, and a result is kept only if no such line carries current.
"""

import numpy as np
from numpy.typing import NDArray

from coursekit.matrices.sparse import Vector
from coursekit.network.sequence import SequenceNetwork

_ROUNDING = 1e-10


def unknown_lines_carrying(zero: SequenceNetwork, flows: Vector, scale: float) -> tuple[str, ...]:
    """The lines without data among those that carry `flows`, which currents of size `scale` drive."""
    carries = (np.abs(flows) > _ROUNDING * scale).tolist()
    return tuple(line for line in zero.unknown if any(carries[i] for i in zero.owners[line]))


def undetermined_buses(
    zero: SequenceNetwork, live: NDArray[np.bool_] | bool = True
) -> tuple[NDArray[np.bool_], tuple[str, ...]]:
    """The `live` buses whose ground faults drive current through lines without data, and those lines.

    By reciprocity, they are the buses whose voltage moves when an emf is put into such a line, so one
    solution finds them all. The emfs are random so that they cannot cancel.
    """
    equations = zero.equations
    if not zero.unknown:
        return np.zeros(len(equations.index), dtype=bool), ()
    random = np.random.default_rng(0)
    emfs = np.zeros(len(zero.columns.names), dtype=complex)
    emfs[[zero.owners[line][0] for line in zero.unknown]] = random.uniform(1, 2, len(zero.unknown))
    voltages = equations.solve(equations.incidence.T @ (equations.admittance @ emfs))
    buses = live & equations.grounded & (np.abs(voltages) > _ROUNDING)

    injected = np.asarray(buses * random.uniform(1, 2, len(buses)), dtype=complex)
    flows = equations.element_currents(equations.solve(injected))
    return buses, unknown_lines_carrying(zero, flows, 1)
