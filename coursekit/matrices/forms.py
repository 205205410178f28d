"""The same elements in fractions or in symbols, and the size past which exact work is refused."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from coursekit.basics.exact import as_exact, is_sympy
from coursekit.errors import CaseError, listing, suggest
from coursekit.matrices.arithmetic import Arithmetic, arithmetic_for
from coursekit.matrices.elements import ElementList
from coursekit.matrices.primitive import coupled_groups

FORMS = ("decimals", "fractions", "symbols")

MOST_BUSES = 500
MOST_BUSES_IN_STEPS = 120
MOST_EXACT_BUSES = 30
MOST_SYMBOLIC_BUSES = 15
MOST_SYMBOLIC_GROUP = 4
MOST_SYMBOLIC_TERMS = 50


def in_form(elements: ElementList, form: str | None, letter: str = "z") -> ElementList:
    """`elements` with its impedances as decimals, fractions or symbols; with no form, as it is.

    With `letter` "y", the symbols stand for admittances.
    """
    if form is None:
        return elements
    if form not in FORMS:
        raise CaseError(f"form cannot be {form!r}. {suggest(form, FORMS)}")
    if form != "decimals":
        _require_full_matrix_fits(elements)
    if form == "symbols":
        return elements if symbols_in(elements) else _as_symbols(elements, letter)
    if symbols_in(elements):
        raise CaseError(
            f"These impedances hold symbols ({', '.join(sorted(map(str, symbols_in(elements))))}), so they "
            f"cannot be shown as {form}. Give numbers in their place."
        )
    return _converted(elements, as_exact if form == "fractions" else complex)


def symbols_in(elements: ElementList) -> set[Any]:
    return {symbol for value in _data(elements) if is_sympy(value) for symbol in value.free_symbols}


def require_elements(elements: ElementList) -> None:
    if not len(elements):
        raise CaseError("There are no elements. List at least one, such as (0, 1, 0.6j).")


def refuse_shifters(elements: ElementList) -> None:
    if shifter := next((element for element in elements if element.shift), None):
        raise CaseError(
            f"{shifter.name!r} is a phase shifter, which makes the matrices unsymmetric, and this method is for "
            "symmetric ones. Set its shift_degrees to 0, or use ck.solve and ck.sweep, which allow for it."
        )


def require_steps_fit(elements: ElementList) -> None:
    if len(elements.buses) > MOST_BUSES_IN_STEPS or len(elements) > 3 * MOST_BUSES_IN_STEPS:
        raise CaseError(
            f"Steps and graphs are limited to {MOST_BUSES_IN_STEPS} buses and {3 * MOST_BUSES_IN_STEPS} elements, "
            f"and this network has {len(elements.buses)} and {len(elements)}. Take a part of it."
        )


def arithmetic_of(elements: ElementList, *more: Any, solving: bool = True) -> Arithmetic:
    """The arithmetic that suits these elements, or a refusal if the answer would be too large.

    Without `solving`, matrices are only to be formed, which takes sums and no large determinant.
    """
    require_elements(elements)
    _require_full_matrix_fits(elements)
    refuse_shifters(elements)
    arithmetic = arithmetic_for([*_data(elements), *more], cancelling=solving)
    if arithmetic.dtype is not object:
        return arithmetic
    symbolic = bool(symbols_in(elements))
    kind, most = ("symbols", MOST_SYMBOLIC_BUSES) if symbolic else ("fractions", MOST_EXACT_BUSES)
    if len(elements.buses) > most:
        raise CaseError(
            f"Work in {kind} is limited to {most} buses, and this network has {len(elements.buses)}. "
            "Use decimals, or a part of the network."
        )
    if symbolic and (group := max(coupled_groups(elements), key=len, default=()))[MOST_SYMBOLIC_GROUP:]:
        raise CaseError(
            f"Work in symbols is limited to coupled groups of {MOST_SYMBOLIC_GROUP} elements, and "
            f"{listing(group)} make {len(group)}. Use numbers, or leave out a coupling."
        )
    if symbolic and solving and (terms := _terms(elements)) > MOST_SYMBOLIC_TERMS:
        raise CaseError(
            f"In symbols, each entry of this network's matrices would be a ratio of sums of about {terms} "
            f"terms, and the limit is {MOST_SYMBOLIC_TERMS}. Give most impedances as numbers and keep "
            "symbols for the few that matter, or take a smaller network."
        )
    return arithmetic


def _require_full_matrix_fits(elements: ElementList) -> None:
    if len(elements.buses) > MOST_BUSES:
        raise CaseError(
            f"Full matrices are formed for up to {MOST_BUSES} buses, and this network has "
            f"{len(elements.buses)}. ck.solve and ck.sweep work at any size, since they never form one."
        )


def _terms(elements: ElementList) -> int:
    """Roughly the terms in the determinant of Ybus: one for each spanning tree, unless symbols are few."""
    index = {bus: i for i, bus in enumerate((*elements.buses, elements.reference))}
    incidence = np.zeros((len(elements), len(index)))
    for row, element in enumerate(elements):
        incidence[row, [index[element.from_bus], index[element.to_bus]]] = 1, -1
    trees = round(np.linalg.det((incidence.T @ incidence)[:-1, :-1]))
    lettered = [value for value in _data(elements) if is_sympy(value) and value.free_symbols]
    widths = [len(value.expand().as_ordered_terms()) for value in lettered]
    loops = max(len(elements) - len(elements.buses), 0)
    by_trees = max(trees, 1) * 2 ** len(elements.couplings) * math.prod(sorted(widths)[::-1][: loops + 1])
    symbols = len(symbols_in(elements))
    by_symbols = min(math.comb(len(lettered) + symbols, symbols), math.prod(w + 1 for w in widths))
    return int(min(by_trees, by_symbols))


def _data(elements: ElementList) -> list[Any]:
    ratios = [element.ratio for element in elements if element.ratio != 1]
    return [*(element.z for element in elements), *(c.z for c in elements.couplings), *ratios]


def _converted(elements: ElementList, convert: Callable[[Any], Any]) -> ElementList:
    return ElementList(
        [e._replace(z=convert(e.z), ratio=1 if e.ratio == 1 else convert(e.ratio)) for e in elements],
        [coupling._replace(z=convert(coupling.z)) for coupling in elements.couplings],
        buses=elements.buses,
        reference=elements.reference,
    )


def _as_symbols(elements: ElementList, letter: str) -> ElementList:
    from sympy import Symbol

    # A symbol's name is typeset as it stands, so only letters and digits may pass from a user's name.
    tags = {name: re.sub(r"[^A-Za-z0-9]", "", name) for name in elements.by_name}
    if len(set(tags.values()) - {""}) < len(tags):
        tags = {name: str(number) for number, name in enumerate(tags, 1)}

    def ratio(name: str, value: Any) -> Any:
        return value if value in (1, -1) else Symbol(f"t_{tags[name]}")

    return ElementList(
        [
            e._replace(
                z=Symbol(f"{letter}_{tags[e.name]}") ** (-1 if letter == "y" else 1),
                ratio=ratio(e.name, e.ratio),
            )
            for e in elements
        ],
        [c._replace(z=Symbol(f"z_{tags[c.first]}_{tags[c.second]}")) for c in elements.couplings],
        buses=elements.buses,
        reference=elements.reference,
    )
