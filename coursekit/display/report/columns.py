"""From the keys of case files and results to headings, units and a sensible number of decimals."""

import re

import pandas as pd

from coursekit.display.report.blocks import Column, Listing

_UNITS = {
    "ohm_per_km": "Ω/km", "ohm": "Ω", "pu": "pu", "percent": "%", "ka": "kA", "kv": "kV", "mva": "MVA",
    "km": "km", "us": "µS", "degrees": "°",
}  # fmt: skip
_HEADINGS = {
    "kv": "Voltage|kV", "mva": "Rating|MVA", "hp": "Output|hp", "rpm": "Speed|rpm", "mw": "P|MW", "mvar": "Q|Mvar",
    "mvar_min": "Least Q|Mvar", "mvar_max": "Most Q|Mvar", "mv_mva": "MV rating|MVA", "lv_mva": "LV rating|MVA",
    "x_subtransient": "X″|pu", "x_transient": "X′|pu", "x_synchronous": "Xs|pu", "x2": "X2|pu", "x0": "X0|pu",
    "x0_x1": "X0/X1|", "x0_r0": "X0/R0|", "sc_mva": "Fault level|MVA", "sc_mva_lg": "Fault level, LG|MVA",
    "sc_mva_min": "Least fault level|MVA",
    "i3ph_ka": "Three-phase|kA", "ilg_ka": "Line to ground|kA", "ill_ka": "Line to line|kA",
    "illg_ka": "Double line to ground|kA", "illg_ground_ka": "Its ground current|kA",
    "thirty_cycle_ka": "30-cycle|kA", "thirty_cycle": "30-cycle|", "c": "c|", "kappa": "κ|", "ikss_ka": "Ik″|kA",
    "ikss_lg_ka": "Ik″ LG|kA", "ikss_ll_ka": "Ik″ LL|kA", "ikss_llg_ka": "Ik″ LLG|kA",
    "ikss_llg_ground_ka": "Ik″ LLG, ground|kA", "skss_mva": "Sk″|MVA", "ip_ka": "ip|kA", "ib_ka": "Ib|kA",
    "ith_ka": "Ith|kA", "at_3ph": "At bus|", "at_lg": "At bus|", "arcing_3ph_ka": "Three-phase|kA",
    "first_cycle_ka": "Three-phase|kA", "first_cycle_x_r": "X/R|", "first_cycle_lg_ka": "LG|kA",
    "first_cycle_lg_x_r": "LG X/R|", "interrupting_x_r": "X/R|", "interrupting_lg_ka": "LG|kA",
    "interrupting_lg_x_r": "LG X/R|", "interrupting_factor": "Factor|", "interrupting_duty_ka": "Duty|kA",
    "arcing_ll_ka": "Line to line|kA", "arcing_lg_ka": "Line to ground|kA",
}  # fmt: skip
_CAPITALS = re.compile(r"\b(hv|mv|lv|hm|hl|ml|lg|ansi|nacd|x/r)\b")


def heading(key: str) -> tuple[str, str]:
    """The label and the unit."""
    if key in _HEADINGS:
        label, _, unit = _HEADINGS[key].partition("|")
        return label, unit
    suffix = next((suffix for suffix in _UNITS if key.endswith(f"_{suffix}")), "")
    words = re.sub(r"x_r$", "x/r", key.removesuffix(f"_{suffix}")).replace("_", " ")
    label = _CAPITALS.sub(lambda word: word[0].upper(), words)
    return label[:1].upper() + label[1:], _UNITS.get(suffix, "")


def listing_of(table: pd.DataFrame, title: str, sheet: str = "", *, is_data: bool = False) -> Listing:
    """A table of the package's own. Results are rounded alike down each column, and data are left as given."""
    columns = []
    for key, cells in table.reset_index(drop=table.index.name is None).items():
        label, unit = heading(str(key))
        as_given = is_data or key == "kv" or cells.dtype.kind != "f"
        decimals = 1 if unit in ("MVA", "%") or label.endswith("X/R") else 2
        columns.append(Column(label, unit, cells.tolist(), None if as_given else decimals))
    return Listing(title, columns, sheet)
