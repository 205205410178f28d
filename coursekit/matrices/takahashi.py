"""Selected entries of a sparse matrix's inverse, by Takahashi's equations.

With Y = L D U, and ones on the diagonals of L and U, the inverse Z satisfies both

    Z = U⁻¹ D⁻¹ + Z (1 - L)    and    Z = D⁻¹ L⁻¹ + (1 - U) Z.

Let S be the buses that bus j still touches when it is eliminated. Since U⁻¹ has nothing below its diagonal
and L⁻¹ nothing above,

    Z[S, j] = -Z[S, S] L[S, j]
    Z[j, S] = -U[j, S] Z[S, S]
    Z[j, j] = 1 / D[j] - U[j, S] Z[S, j].

Eliminating j joins all of S to one another, so Z[S, S] lies where the factors have entries too. Working back
from the last bus therefore needs no other part of Z. The first bus of S is j's *parent* in the elimination
tree, and the rest are in the parent's own S. So each level of that tree follows from the one above, all at once.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.complex128]
Indices = NDArray[np.int64]


def selected_inverse(
    lower: sparse.csc_array, upper: sparse.csc_array, rows: Indices, columns: Indices
) -> Vector:
    """Z[rows, columns], where Z is the inverse of `lower @ upper`, and `lower` has ones on its diagonal."""
    # There is one *place* for each pair of buses i ≥ j. Those of one j are together: first j itself, then its S.
    n, in_l, in_u = lower.shape[0], lower.tocoo(), upper.tocoo()
    i = np.concatenate([in_l.row, in_u.col, np.maximum(rows, columns)])
    j = np.concatenate([in_l.col, in_u.row, np.minimum(rows, columns)])
    place, in_parent = _places(i, j, n)
    of_l, of_u, wanted = np.split(place[i, j] - 1, [in_l.nnz, in_l.nnz + in_u.nnz])
    own, width = place.indptr[:-1].astype(np.int64), np.diff(place.indptr).astype(np.int64)
    parent = place.indices[own + (width > 1)].astype(np.int64)

    l_ij, u_ji, z_ij, z_ji = np.zeros((4, place.nnz), dtype=complex)
    l_ij[of_l], u_ji[of_u] = in_l.data, in_u.data
    inverse_pivot = 1 / u_ji[own]
    u_ji *= inverse_pivot.repeat(width)
    l_ij[own] = u_ji[own] = 0

    # A bus's *block* is Z among itself and its S, row by row. One level's blocks are kept end to end, as are
    # their transposes, and `corner` says where each starts.
    roots, *levels = _levels(parent)
    z_ij[own[roots]] = blocks = transposed = inverse_pivot[roots]
    corner = np.zeros(n, dtype=np.int64)
    corner[roots] = np.arange(len(roots))
    for level in levels:
        size, up = width[level], parent[level]
        places, by_bus = _runs(own[level], size)
        first, lengths = places[by_bus].repeat(size), size.repeat(size)
        across, by_row = _runs(first, lengths)

        # Z[S, S] is a part of the parent's block.
        row_starts = corner[up].repeat(size) + in_parent[places] * width[up].repeat(size)
        inherited = row_starts.repeat(lengths) + in_parent[across]
        blocks, transposed = blocks[inherited], transposed[inherited]

        # Takahashi's three equations.
        column = -np.add.reduceat(blocks * l_ij[across], by_row)
        row = -np.add.reduceat(transposed * u_ji[across], by_row)
        column[by_bus] = row[by_bus] = inverse_pivot[level] - np.add.reduceat(u_ji[places] * column, by_bus)

        corner[level] = corners = by_row[by_bus]
        top = corners.repeat(size) + places - first
        z_ij[places] = blocks[by_row] = transposed[top] = column
        z_ji[places] = blocks[top] = transposed[by_row] = row
    return np.asarray(np.where(rows >= columns, z_ij[wanted], z_ji[wanted]))


def _places(i: Indices, j: Indices, n: int) -> tuple[Any, Indices]:
    """A matrix that numbers these pairs from 1; and for each place, where its i comes among those of j's parent.

    The factors lack a pair where its entry cancelled to exactly zero. Z is not zero there, so it is put back.
    """
    while True:
        place: Any = sparse.csc_array((np.ones(len(i), dtype=bool), (i, j)), shape=(n, n))
        place.data = np.arange(1, place.nnz + 1)
        i, j = place.indices, np.arange(n, dtype=place.indices.dtype).repeat(np.diff(place.indptr))
        in_s = i != j
        parent = i[place.indptr[j] + in_s]
        found = place[i, parent]
        if found.all():
            return place, found - 1 - place.indptr[parent]
        i, j = np.append(i, i[found == 0]), np.append(j, parent[found == 0])


def _levels(parent: Indices) -> list[Indices]:
    """The buses at each depth of the elimination tree, the roots first. A root is its own parent."""
    depth, ancestor = (parent != np.arange(len(parent))).astype(np.int64), parent
    while depth[ancestor].any():  # each round looks twice as far up the tree
        depth, ancestor = depth + depth[ancestor], ancestor[ancestor]
    order = np.argsort(
        depth.astype(np.min_scalar_type(depth.max())), kind="stable"
    )  # small integers sort fastest
    return [order[start:end] for start, end in pairwise([0, *np.bincount(depth).cumsum().tolist()])]


def _runs(firsts: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """Runs of consecutive numbers, end to end, and where each run starts among them."""
    ends = lengths.cumsum()
    starts = ends - lengths
    return (firsts - starts).repeat(lengths) + np.arange(ends[-1]), starts
