"""The node equations Ybus V = I, factored once and solved without ever forming Zbus."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from coursekit.errors import CaseError, listing
from coursekit.matrices.columns import ElementColumns, by_columns
from coursekit.matrices.elements import ElementList
from coursekit.matrices.factors import Factors

Vector = NDArray[np.complex128]


class NodeEquations:
    """Ybus = Aᴴ [y] A for a list of numeric elements. Only a phase shifter makes A complex, and Ybus unsymmetric.

    An island with no path to the reference *floats*: it accepts no net current, and its voltage can shift
    as a whole. Each column of `floating` is one such shift. `solve` centres those islands on zero, where
    equal stray capacitances would hold them, and leaves any further shift to the caller.
    """

    def __init__(self, elements: ElementList | ElementColumns) -> None:
        columns = by_columns(elements)
        self.index = dict(zip(columns.buses, range(len(columns.buses)), strict=True))
        self.incidence = _incidence(columns, self.index)
        self.admittance = _primitive_admittance(columns)
        self.floating = _floating_islands(self.incidence)

        # Holding one bus of each floating island at zero makes the rest solvable.
        self._free = np.ones(len(self.index), dtype=bool)
        self._free[self.floating.indices[self.floating.indptr[:-1]]] = False
        free = self.incidence if self._free.all() else self.incidence[:, self._free]
        gather = free.conj().T.tocsr()
        ybus = sparse.csc_array(gather @ (self.admittance @ free), dtype=complex)
        try:
            self._factors = Factors(ybus, gather @ (self.admittance @ (free @ np.ones(free.shape[1]))))
        except np.linalg.LinAlgError:
            raise _unsolvable(columns.elements) from None

    def solve(self, currents: Vector) -> Vector:
        """The bus voltages that these injected currents produce; one column for each column given."""
        voltages = np.zeros(currents.shape, dtype=complex)
        voltages[self._free] = self._factors.solve(currents[self._free].astype(complex))
        return np.asarray(voltages - self.floating @ (self.floating.conj().T @ voltages))

    def column(self, bus: int) -> Vector:
        """This column of Zbus, for a grounded bus: the voltages from 1 pu injected there."""
        return self.solve(np.eye(1, len(self.index), bus, dtype=complex)[0])

    def row(self, bus: int) -> Vector:
        """This row of Zbus, for a grounded bus: its voltage from 1 pu injected at each bus in turn."""
        row = np.eye(1, len(self.index), bus, dtype=complex)[0]
        row[self._free] = self._factors.solve(row[self._free], transposed=True)
        return np.asarray(row)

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
        diagonal[self._free] = self._factors.inverse_diagonal()
        return diagonal


def admittance_matrix(elements: ElementList) -> sparse.csr_array:
    """Ybus itself, with its buses in the list's order."""
    columns = by_columns(elements)
    incidence = _incidence(columns, {bus: i for i, bus in enumerate(elements.buses)})
    return sparse.csr_array(incidence.conj().T @ _primitive_admittance(columns) @ incidence)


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


def _incidence(columns: ElementColumns, index: dict[str, int]) -> sparse.csr_array:
    """A, with a row for each element: the element voltages are A V."""
    count = len(columns.names)

    def numbers(buses: Sequence[str]) -> NDArray[np.int32]:
        return np.fromiter(map(index.get, buses, repeat(-1)), np.int32, count)

    ends = np.column_stack([numbers(columns.from_buses), numbers(columns.to_buses)])
    turns = np.fromiter(columns.ratios, float, count)
    if any(columns.shifts):
        turns = turns * np.exp(1j * np.radians(np.fromiter(columns.shifts, float, count)))
    values, at_bus = (
        np.column_stack([1 / turns, np.full(count, -1)]),
        ends >= 0,
    )  # the reference has no column
    starts = np.concatenate([[0], at_bus.cumsum()[1::2]]).astype(np.int32)
    return sparse.csr_array((values[at_bus], ends[at_bus], starts), shape=(count, len(index)))


def _primitive_admittance(columns: ElementColumns) -> sparse.csr_array:
    """[y], inverted one coupled group at a time."""
    count = len(columns.names)
    own = np.fromiter(columns.z, complex, count)
    if not own.all():
        raise CaseError(
            f"Element {columns.names[int(np.abs(own).argmin())]!r} has no impedance: its parts cancel. Check "
            "the negative ones, or add some resistance."
        )
    if not columns.couplings:
        return sparse.csr_array((1 / own, np.arange(count), np.arange(count + 1)), shape=(count, count))

    position = {name: i for i, name in enumerate(columns.names)}
    first, second = ([position[coupling[end]] for coupling in columns.couplings] for end in (0, 1))
    mutual = np.array([coupling.z for coupling in columns.couplings], dtype=complex)
    pairs = sparse.csr_array((np.ones(len(first)), (first, second)), shape=(count, count))
    z = sparse.csr_array((mutual, (first, second)), shape=(count, count))
    z = sparse.csr_array(z + z.T + sparse.diags_array(own))
    group = connected_components(pairs, directed=False)[1]
    order, sizes, entries = np.argsort(group, kind="stable"), np.bincount(group)[group], []
    for size in np.unique(sizes):  # groups of one size are inverted together
        members = order[sizes[order] == size].reshape(-1, size)
        rows, across = members.repeat(size, axis=1).ravel(), np.tile(members, size).ravel()
        blocks = np.asarray(z[rows, across]).reshape(-1, size, size)
        for singular in members[np.linalg.matrix_rank(blocks) < size]:
            names = listing(columns.names[i] for i in singular)
            raise CaseError(f"Elements {names} are perfectly coupled. Lower a mutual impedance.")
        entries.append((np.linalg.inv(blocks).ravel(), rows, across))
    y, rows, across = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((y, (rows, across)), shape=(count, count))


def _floating_islands(incidence: sparse.csr_array) -> sparse.csc_array:
    """Unit vectors of bus voltages that put no voltage across any element."""
    ends = incidence.indices[incidence.indptr[:-1]], incidence.indices[incidence.indptr[1:] - 1]
    joined = sparse.coo_array((np.ones(len(ends[0])), ends), shape=(incidence.shape[1],) * 2)
    _, island = connected_components(joined, directed=False)
    to_reference = np.diff(incidence.indptr) == 1
    grounded = np.isin(island, island[ends[0][to_reference]])

    neighbours = defaultdict(list)
    for start in incidence.indptr[:-1][~to_reference & ~grounded[ends[0]]]:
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
