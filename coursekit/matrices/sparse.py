"""The node equations Ybus V = I, factored once and solved without ever forming Zbus."""

from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from coursekit.errors import CaseError, listing
from coursekit.matrices.elements import ElementList
from coursekit.matrices.primitive import coupled_groups, primitive_impedance

Vector = NDArray[np.complex128]

_COLUMNS_AT_ONCE = 128
_WORST_ERROR = 1e-5


class NodeEquations:
    """Ybus = Aᴴ [y] A for a list of numeric elements. Only a phase shifter makes A complex, and Ybus unsymmetric.

    An island with no path to the reference *floats*: it accepts no net current, and its voltage can shift
    as a whole. Each column of `floating` is one such shift. `solve` centres those islands on zero, where
    equal stray capacitances would hold them, and leaves any further shift to the caller.
    """

    def __init__(self, elements: ElementList) -> None:
        self.index = {bus: i for i, bus in enumerate(elements.buses)}
        self.incidence = _incidence(elements, self.index)
        self.admittance = _primitive_admittance(elements)
        self.floating = _floating_islands(self.incidence)

        # Holding one bus of each floating island at zero makes the rest solvable.
        self._free = np.ones(len(self.index), dtype=bool)
        self._free[self.floating.indices[self.floating.indptr[:-1]]] = False
        free = self.incidence[:, self._free]
        try:
            self._factors = splu(sparse.csc_array(free.conj().T @ self.admittance @ free, dtype=complex))
        except RuntimeError:
            raise _unsolvable(elements) from None

        # Adding a huge admittance to a small one loses the small one. A known answer shows whether it has.
        ones = np.ones(free.shape[1], dtype=complex)
        error = np.abs(self._factors.solve(free.conj().T @ (self.admittance @ (free @ ones))) - ones)
        if not (error < _WORST_ERROR).all():
            raise _unsolvable(elements)

    def solve(self, currents: Vector) -> Vector:
        """The bus voltages that these injected currents produce; one column for each column given."""
        voltages = np.zeros(currents.shape, dtype=complex)
        voltages[self._free] = self._factors.solve(currents[self._free].astype(complex))
        return np.asarray(voltages - self.floating @ (self.floating.conj().T @ voltages))

    def columns(self, buses: list[int]) -> Vector:
        """These columns of Zbus: the voltages from 1 pu injected at each bus in turn."""
        currents = np.zeros((len(self.index), len(buses)), dtype=complex)
        currents[buses, range(len(buses))] = 1
        columns = self.solve(currents)
        # Reactances that cancel leave rounding error, which would pass for a tiny Thevenin impedance.
        own = columns[buses, range(len(buses))]
        columns[buses, range(len(buses))] = own * (
            np.abs(own) > 1e-12 * np.abs(columns).max(axis=0, initial=0)
        )
        return columns

    def row(self, bus: int) -> Vector:
        """This row of Zbus, for a grounded bus: its voltage from 1 pu injected at each bus in turn."""
        row = np.zeros(len(self.index), dtype=complex)
        row[bus] = 1
        row[self._free] = self._factors.solve(row[self._free], trans="T")
        return row

    def accepts(self, currents: Vector) -> bool:
        """Whether these injected currents all have a way back, feeding no floating island."""
        return bool(np.all(np.abs(np.asarray(self.floating.conj().T @ currents)) < 1e-12))

    def element_currents(self, voltages: Vector) -> Vector:
        return np.asarray(self.admittance @ (self.incidence @ voltages))

    @cached_property
    def grounded(self) -> NDArray[np.bool_]:
        """For each bus, whether it has a path to the reference."""
        return np.asarray(np.diff(self.floating.tocsr().indptr) == 0)

    @cached_property
    def diagonal(self) -> Vector:
        """Each grounded bus's Thevenin impedance. The entries of floating buses mean nothing."""
        diagonal = np.zeros(len(self.index), dtype=complex)
        for start in range(0, len(diagonal), _COLUMNS_AT_ONCE):
            buses = list(range(start, min(start + _COLUMNS_AT_ONCE, len(diagonal))))
            diagonal[buses] = self.columns(buses)[buses, range(len(buses))]
        return diagonal


def admittance_matrix(elements: ElementList) -> sparse.csr_array:
    """Ybus itself, with its buses in the list's order."""
    incidence = _incidence(elements, {bus: i for i, bus in enumerate(elements.buses)})
    return sparse.csr_array(incidence.conj().T @ _primitive_admittance(elements) @ incidence)


def _unsolvable(elements: ElementList) -> CaseError:
    least, most = (pick(elements, key=lambda element: abs(element.z)) for pick in (min, max))
    capacitive = [element.name for element in elements if element.z.imag < 0]
    if abs(most.z) > 1e9 * abs(least.z):
        return CaseError(
            f"The impedances of {least.name!r} ({abs(least.z):.3g} pu) and {most.name!r} "
            f"({abs(most.z):.3g} pu) are too far apart to solve accurately. Check their units. For no "
            "impedance, make two buses one; for no path, leave the element out or unground its neutral."
        )
    return CaseError(
        "The node equations have no solution: the impedances resonate, with no resistance to damp "
        f"them. Check the negative reactances and couplings ({listing(capacitive) or 'none listed'})."
    )


def _incidence(elements: ElementList, index: dict[str, int]) -> sparse.csr_array:
    """A, with a row for each element: the element voltages are A V."""
    rows, columns, values = [], [], []
    for row, element in enumerate(elements):
        for bus, value in ((element.from_bus, 1 / element.turns), (element.to_bus, -1.0)):
            if bus != elements.reference:
                rows.append(row)
                columns.append(index[bus])
                values.append(value)
    return sparse.csr_array((values, (rows, columns)), shape=(len(elements), len(index)))


def _primitive_admittance(elements: ElementList) -> sparse.csr_array:
    """[y], inverted one coupled group at a time."""
    position = {element.name: i for i, element in enumerate(elements)}
    entries = {(i, i): 1 / element.z for i, element in enumerate(elements)}
    for group in coupled_groups(elements):
        z = primitive_impedance(elements, group).astype(complex)
        if np.linalg.matrix_rank(z) < len(group):
            raise CaseError(f"Elements {listing(group)} are perfectly coupled. Lower a mutual impedance.")
        for (i, j), y in np.ndenumerate(np.linalg.inv(z)):
            entries[position[group[i]], position[group[j]]] = y
    rows, columns = np.array(list(entries), dtype=int).reshape(-1, 2).T
    return sparse.csr_array(
        (list(entries.values()), (rows, columns)), shape=(len(elements),) * 2, dtype=complex
    )


def _floating_islands(incidence: sparse.csr_array) -> sparse.csc_array:
    """Unit vectors of bus voltages that put no voltage across any element."""
    touches = abs(incidence)
    _, island = connected_components(touches.T @ touches, directed=False)
    to_reference = np.diff(incidence.indptr) == 1
    grounded = np.isin(island, island[incidence[to_reference].indices])

    neighbours = defaultdict(list)
    for start in incidence.indptr[:-1][~to_reference & ~grounded[incidence.indices[incidence.indptr[:-1]]]]:
        (p, q), (a_p, a_q) = incidence.indices[start : start + 2], incidence.data[start : start + 2]
        neighbours[p].append((q, -a_p / a_q))
        neighbours[q].append((p, -a_q / a_p))

    buses: list[int] = []
    values: list[complex] = []
    starts = [0]
    ungrounded = np.flatnonzero(~grounded)
    for root in ungrounded[np.unique(island[ungrounded], return_index=True)[1]]:
        if shift := _shift_from(int(root), neighbours):
            buses.extend(shift)
            values.extend(np.array(list(shift.values())) / np.linalg.norm(list(shift.values())))
            starts.append(len(buses))
    return sparse.csc_array(
        (np.array(values), np.array(buses, dtype=int), np.array(starts)), shape=(len(island), len(starts) - 1)
    )


def _shift_from(root: int, neighbours: dict[int, list[tuple[int, complex]]]) -> dict[int, complex] | None:
    """Carry 1 pu through an island's turns ratios. None if a loop's ratios disagree, which anchors it."""
    shift, reached = {root: 1 + 0j}, [root]
    for bus in reached:
        for other, ratio in neighbours[bus]:
            if other not in shift:
                shift[other] = shift[bus] * ratio
                reached.append(other)
            elif abs(shift[other] - shift[bus] * ratio) > 1e-9 * abs(shift[other]):
                return None
    return shift
