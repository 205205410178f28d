"""Thevenin resistance and reactance from two separate networks, as the ANSI/IEEE method finds X/R."""

import cmath
import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from coursekit.basics.per_unit import base_ka
from coursekit.errors import CaseError, CaseWarning, listing
from coursekit.matrices.elements import Element, ElementList
from coursekit.matrices.factors import Factors
from coursekit.matrices.sparse import NodeEquations, admittance_matrix
from coursekit.network.network import Network, require_network

Reals = NDArray[np.float64]


def separate_r_x(net: Network) -> pd.DataFrame:
    """A table by bus name, from one network of the resistances alone and another of the reactances alone.

    Columns: `r_pu`, `x_pu`, their ratio `x_r`, and `i3ph_ka`, the three-phase current from 1 pu behind
    R + jX. Both networks keep the transformers' taps and phase shifts.

    X/R is infinite where equipment without resistance shorts a bus out of the resistance network. A dead bus
    has infinite R and X, no current, and NaN for X/R. A `CaseWarning` names the buses of either kind.
    """
    require_network(net)
    elements, buses = net.sequence(1), pd.Index(list(net.kv), name="bus")
    live = np.array([net.is_live(bus) for bus in buses], dtype=bool)
    # The star points of three-winding transformers come after the buses.
    r, x = (np.where(live, part[: len(buses)], np.inf) for part in separate_thevenin(elements))
    if len(unlimited := buses[(r == 0) & (x == 0)]):
        raise CaseError(
            f"The separate networks leave nothing to limit the current at bus {listing(unlimited)}: it sees "
            "neither resistance nor reactance. Give the equipment that feeds it both, or use ck.sweep."
        )
    if len(lossless := buses[r == 0]):
        message = (
            f"X/R is infinite at bus {listing(lossless)}, where the resistance network is shorted out. Give an "
            f"x_r or a resistance to {listing(e.name for e in elements if not e.z.real) or 'every winding'}."
        )
        warnings.warn(message, CaseWarning, stacklevel=2)
    if not live.all():
        message = f"No source reaches bus {listing(buses[~live])}, so there is no current and no X/R there."
        warnings.warn(message, CaseWarning, stacklevel=2)
    bases = np.array([base_ka(kv, net.base_mva) for kv in net.kv.values()])
    with np.errstate(divide="ignore", invalid="ignore"):
        return pd.DataFrame({"r_pu": r, "x_pu": x, "x_r": x / r, "i3ph_ka": bases / np.hypot(r, x)}, buses)


def separate_thevenin(elements: ElementList) -> tuple[Reals, Reals]:
    """R and X at each of the list's buses, for any sequence. Both are infinite with no path to the reference."""
    whole = NodeEquations(elements)
    # A floating island can still load its neighbours through a coupling. Holding one of its buses keeps it in.
    held = [elements.buses[i] for i in whole.floating.indices[whole.floating.indptr[:-1]]]
    r = _diagonal(elements, "resistance", held)
    x = _diagonal(elements, "reactance", held)
    return np.where(whole.grounded, r, np.inf), np.where(whole.grounded, x, np.inf)


def _diagonal(elements: ElementList, kind: Literal["resistance", "reactance"], held: list[str]) -> Reals:
    """The diagonal of Zbus for the network that keeps only this part of each impedance."""

    def part(z: complex) -> float:
        return complex(z).real if kind == "resistance" else complex(z).imag

    kept = {e.name: e._replace(z=part(e.z)) for e in elements if part(e.z)}
    couplings = [(first, second, part(z)) for first, second, z in elements.couplings if part(z)]
    for first, second, _ in couplings:
        if lacking := [name for name in (first, second) if name not in kept]:
            raise CaseError(
                f"{first!r} and {second!r} have a mutual {kind}, but {lacking[0]!r} has no {kind} of its own. "
                f"Give it one, or take the {kind} out of the coupling."
            )
    rest = ElementList(kept.values(), couplings, buses=elements.buses, reference=elements.reference)
    merge = _merged(elements, (e for e in elements if e.name not in kept), held)
    diagonal = _inverse_diagonal(sparse.csc_array(merge.conj().T @ admittance_matrix(rest) @ merge))
    if diagonal is None:
        raise CaseError(
            f"The {kind} network cannot be solved on its own: its {kind}s cancel, or are too far apart. "
            f"Check the units, and the negative ones ({listing(e.name for e in rest if e.z < 0) or 'none'})."
        )
    return np.asarray(abs(merge).power(2) @ diagonal)


def _merged(elements: ElementList, shorts: Iterable[Element], held: list[str]) -> sparse.csr_array:
    """M in V = M U, where U has one voltage for each group of buses that the shorts join.

    Across a short V_to = V_from / t, so each bus is a fixed multiple of its group. A group has no column if it
    must be at zero: where it holds the reference, or a loop whose ratios disagree.
    """
    neighbours = defaultdict(list)
    for short in shorts:
        neighbours[short.from_bus].append((short.to_bus, 1 / short.turns))
        neighbours[short.to_bus].append((short.from_bus, short.turns))
    index, at_zero = {bus: i for i, bus in enumerate(elements.buses)}, {elements.reference, *held}
    multiple: dict[str, complex] = {}
    groups = []
    for root in elements.buses:
        if root in multiple:
            continue
        multiple[root], group, agrees = 1.0, [root], True
        for bus in group:
            for other, ratio in neighbours[bus]:
                if other not in multiple:
                    multiple[other] = multiple[bus] * ratio
                    group.append(other)
                agrees &= cmath.isclose(multiple[other], multiple[bus] * ratio)
        if agrees and at_zero.isdisjoint(group):
            groups.append(group)
    buses = [bus for group in groups for bus in group]
    places = (
        np.array([index[bus] for bus in buses], dtype=int),
        np.arange(len(groups)).repeat([len(g) for g in groups]),
    )
    values = np.array([multiple[bus] for bus in buses], dtype=complex)
    return sparse.csr_array((values, places), shape=(len(index), len(groups)))


def _inverse_diagonal(ybus: sparse.csc_array) -> Reals | None:
    """None where the matrix is singular, or so nearly that a known answer comes out wrong."""
    try:
        # Even with phase shifters the diagonal is real, since each entry is the conjugate of its mirror image.
        return Factors(ybus, ybus @ np.ones(ybus.shape[0])).inverse_diagonal().real
    except np.linalg.LinAlgError:
        return None
