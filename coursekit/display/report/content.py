"""The sections of a report, in their order."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from coursekit.display.draw import draw
from coursekit.display.markup import to_html
from coursekit.display.report.assumptions import assumptions
from coursekit.display.report.blocks import Points, Section, users_listing
from coursekit.display.report.columns import listing_of
from coursekit.display.report.findings import Findings
from coursekit.display.report.summary import summary
from coursekit.display.report.worked import chosen_fault, solution, worst_bus
from coursekit.errors import CaseError
from coursekit.network.equipment import KINDS
from coursekit.network.network import Network
from coursekit.steps import Shown
from coursekit.studies.solve import solve

_PLURALS = {"bus": "Buses", "utility": "Utilities", "three_winding_transformer": "Three-winding transformers"}
_ANSI_TABLES = {
    "First-cycle duties": [
        *("kv", "first_cycle_ka", "first_cycle_x_r", "first_cycle_lg_ka", "first_cycle_lg_x_r"),
        *("momentary_ka", "peak_ka", "thirty_cycle_ka"),
    ],
    "Interrupting duties": [
        *("interrupting_ka", "interrupting_x_r", "interrupting_lg_ka", "interrupting_lg_x_r"),
        *("nacd", "interrupting_factor", "local_curve", "interrupting_duty_ka"),
    ],
}


def contents(found: Findings, fault: Any, extra: Mapping[str, Any] | None) -> list[Section]:
    net = found.net
    if extra is not None and not isinstance(extra, Mapping):
        raise CaseError('sections must map each title to what it shows, as in {"Ground grid": thing}.')
    added = [
        Section(str(title), list(_users(thing, str(title))), True) for title, thing in (extra or {}).items()
    ]
    chosen = chosen_fault(net, worst_bus(found.bolted["i3ph_ka"]) if fault is None else fault)
    why = ["This is the bus with the highest three-phase current."] * (fault is None)
    if found.standard:
        why.append("The working is for 1 pu before the fault, without the standard's factors.")
    worked = [" ".join(why)] * bool(why) + list(solution(solve(net, chosen)))
    results = [
        Section("Fault currents", list(_bolted(found))),
        Section("Device verdicts", list(_devices(found))),
        Section("IEC 60909" if found.standard == "iec" else "ANSI/IEEE duties", list(_standard(found))),
    ]
    sections = [
        Section("Summary", list(summary(found))),
        *added,
        Section("One-line diagram", [_diagram(net)]),
        Section("Data", list(_data(net))),
        Section("Assumptions", assumptions(found), True),
        *results,
        Section("Worked solution", worked, True),
    ]
    return [section for section in sections if section.blocks]


def _diagram(net: Network) -> Any:
    try:
        return draw(net)
    except CaseError:
        return f"The diagram is left out: {len(net.buses):,} buses are too many to draw."


def _data(net: Network) -> Iterator[Any]:
    if net.source:
        yield f"Source: {net.source}"
    yield "Per-unit values are on each machine's or transformer's own rating, and otherwise on the study's base."
    for kind in KINDS:
        if len(table := net.nameplates(kind)):
            title = _PLURALS.get(kind, f"{kind.replace('_', ' ').capitalize()}s")
            yield listing_of(table, title, title, is_data=True)


def _bolted(found: Findings) -> Iterator[Any]:
    yield "Each current is the largest phase current of a bolted fault at that bus. The fault level is three-phase."
    yield listing_of(found.bolted, "", "Fault currents")


def _devices(found: Findings) -> Iterator[Any]:
    table, reasons = found.verdicts
    if len(table):
        yield (
            "Each device is checked by the ANSI/IEEE method against the whole fault current at its bus. The table "
            "gives the check that comes closest to its rating."
        )
        yield listing_of(table[["verdict", *table.columns.drop("verdict")]], "", "Device verdicts")
    if reasons:
        yield Points("Not checked", reasons)


def _standard(found: Findings) -> Iterator[Any]:
    if found.standard is None:
        return
    table = found.table
    key = "LG is line to ground"
    if found.standard == "iec":
        yield f"{found.method}. {key}, LL line to line, and LLG double line to ground. The rest are three-phase."
        yield listing_of(table, "", "IEC 60909")
        return
    yield (
        f"{found.method}. {key}, and NACD the remote sources' share. The momentary (asymmetrical rms), peak and "
        "interrupting duties are for the worse of the three-phase and line-to-ground faults."
    )
    for title, columns in _ANSI_TABLES.items():
        yield listing_of(table[columns].rename(columns={"interrupting_ka": "i3ph_ka"}), title, title)
    for title, more in (
        ("Machine multipliers", found.ansi.machines),
        ("Least arcing currents", found.arcing),
    ):
        if len(more):
            yield listing_of(more, title, title)


def _users(thing: Any, title: str) -> Iterator[Any]:
    if isinstance(thing, str):
        yield from filter(str.strip, thing.split("\n\n"))
    elif isinstance(thing, pd.DataFrame | pd.Series):
        yield users_listing(
            thing.to_frame(thing.name or "") if isinstance(thing, pd.Series) else thing, f"{title} table"
        )
    elif isinstance(thing, list | tuple):
        for each in thing:
            yield from _users(each, title)
    elif isinstance(thing, Shown) or to_html.dispatch(type(thing)) is not to_html.dispatch(object):
        yield thing
    else:
        raise CaseError(
            f"The section {title!r} holds a {type(thing).__name__}, which a report cannot show. "
            "Give text, a DataFrame, a picture, steps or a result, or a list of these."
        )
