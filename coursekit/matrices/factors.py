"""A sparse matrix as L U: solutions, and the diagonal of its inverse, each checked."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from coursekit.matrices.takahashi import Indices, Vector, selected_inverse

_SMALLEST_PIVOT = 1e-3  # of the largest entry in its column
_WORST_ERROR = 1e-5
_WORST_RESIDUAL = 1e-12
_COLUMNS_AT_ONCE = 32


class Factors:
    """Raises `LinAlgError` if the matrix is singular, or so nearly that `row_sums` do not give back ones.

    Adding a huge admittance to a small one loses the small one. Row sums worked out from the elements
    themselves show whether it has.
    """

    def __init__(self, matrix: sparse.csc_array, row_sums: Vector) -> None:
        self._matrix = matrix
        for smallest_pivot in (_SMALLEST_PIVOT, 1):
            self._factor(smallest_pivot)
            if (np.abs(self.solve(row_sums) - 1) < _WORST_ERROR).all():
                return
        raise np.linalg.LinAlgError

    def solve(self, known: Vector, transposed: bool = False) -> Vector:
        return np.asarray(self._lu.solve(known, "T" if transposed else "N"))

    def inverse_diagonal(self) -> Vector:
        """By selected inversion, unless its residual shows that a small pivot has cost too many digits."""
        y, lu, buses = self._matrix, self._lu, np.arange(self._matrix.shape[0])
        if not len(buses):
            return np.zeros(0, dtype=complex)
        # Z's diagonal, and Z[k, i] for each Y[i, k]: enough to check that the diagonal of Z Y is all ones.
        i, k = np.concatenate([buses, y.indices]), np.concatenate([buses, buses.repeat(np.diff(y.indptr))])
        diagonal, beside = np.split(selected_inverse(lu.L, lu.U, lu.perm_c[k], lu.perm_r[i]), [len(buses)])
        terms, starts = beside * y.data, y.indptr[:-1]
        residual = np.abs(np.add.reduceat(terms, starts) - 1)
        if (residual <= _WORST_RESIDUAL * np.add.reduceat(np.abs(terms), starts)).all():
            # Where reactances all but cancel, only the whole column tells a small entry from rounding error.
            doubtful = np.flatnonzero(np.abs(diagonal) < 1e-5 * np.maximum.reduceat(np.abs(beside), starts))
        else:
            self._factor(smallest_pivot=1)
            doubtful = buses
        for start in range(0, len(doubtful), _COLUMNS_AT_ONCE):
            some = doubtful[start : start + _COLUMNS_AT_ONCE]
            diagonal[some] = self._by_columns(some)
        return diagonal

    def _factor(self, smallest_pivot: float) -> None:
        """Minimum degree keeps the factors sparse, as long as the pivots stay on the diagonal."""
        order: Any = "MMD_AT_PLUS_A" if smallest_pivot < 1 else "COLAMD"
        try:
            # A network's factors have too few full blocks to gain from SuperLU's panels.
            self._lu: Any = splu(
                self._matrix,
                order,
                smallest_pivot,
                relax=1,
                panel_size=1,
                options={"SymmetricMode": smallest_pivot < 1},
            )
        except RuntimeError:
            raise np.linalg.LinAlgError from None

    def _by_columns(self, buses: Indices) -> Vector:
        injected = np.zeros((self._matrix.shape[0], len(buses)), dtype=complex)
        injected[buses, range(len(buses))] = 1
        columns = self.solve(injected)
        own = columns[buses, range(len(buses))]
        return np.where(np.abs(own) > 1e-12 * np.abs(columns).max(axis=0), own, 0)
