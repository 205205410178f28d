"""pandapower's trafo and trafo3w tables."""

import cmath
import math
import re
from collections.abc import Iterator
from typing import Any

from coursekit.errors import CaseError
from coursekit.files.foreign.assumptions import Assumptions
from coursekit.files.foreign.pandapower.buses import Buses
from coursekit.files.foreign.pandapower.tables import Row
from coursekit.network.equipment import SIDES, ThreeWindingTransformer, Transformer
from coursekit.network.vector_group import GROUNDED, parse_vector_group

_WINDING = r"(YN|Y|D|ZN|Z)(\d{0,2})"
_SAME_Z0 = "Transformers {names} have no zero-sequence impedance: Z0 = Z1 is assumed. Set their vk0 columns to change it."
_MAGNETISING = "The magnetising branches of transformers {names} are left out, in every sequence."


def two_windings(row: Row, buses: Buses, assumed: Assumptions) -> Iterator[Transformer]:
    high, low = "hv", "lv"
    turns, shift = _taps(row, assumed)
    hv, lv, clock, extra = _vector_group(row, buses, assumed)
    shift += extra
    neutral = complex(row.number("rn_ohm", 0), row.number("xn_ohm", 0))
    neutrals = [neutral * (hv in GROUNDED), neutral * (lv in GROUNDED and hv not in GROUNDED)]
    if buses.of(row, "hv_bus").kv < buses.of(row, "lv_bus").kv:
        high, low, hv, lv, clock, shift, neutrals = low, high, lv, hv, -clock % 12, -shift, neutrals[::-1]
    if turns[low] != 1:
        assumed.note(
            "The low-side taps of {names} are moved to the high side, with the impedance as rated.", row.name
        )
    if buses.of(row, "hv_bus") is buses.of(row, "lv_bus"):
        assumed.note("Closed switches bypass {names}, which are left out.", row.name)
        return
    ends = {side: buses.of(row, f"{side}_bus") for side in (high, low)}
    opened = [side for side in ends if buses.is_open(row, f"{side}_bus")]
    # With one side open, a zigzag, or a grounded wye facing a delta, still grounds the other.
    near, far = (lv, hv) if opened == [high] else (hv, lv)
    if row.in_service and len(opened) == 1 and (near == "ZN" or (near, far) == ("YN", "D")):
        side = opened.pop()
        ends[side] = buses.loose_end(row, f"{side}_bus")
    z, z0 = _impedances(row, "", assumed)
    if z.imag == 0:
        raise CaseError("vk_percent leaves no reactance beside vkr_percent. Make it the larger of the two.")
    yield Transformer(
        row.name,
        ends[high].name,
        ends[low].name,
        mva=row.positive("sn_mva") * row.positive("parallel", 1),
        x_percent=z.imag,
        r_percent=z.real,
        x0_percent=z0.imag if z0 else None,
        r0_percent=z0.real if z0 else None,
        hv_kv=row.positive(f"vn_{high}_kv"),
        lv_kv=row.positive(f"vn_{low}_kv"),
        tap=turns[high] / turns[low],
        shift_degrees=math.remainder(shift, 360) or 0.0,
        vector_group=f"{hv}{lv.lower()}{clock}",
        hv_neutral_ohm=neutrals[0],
        lv_neutral_ohm=neutrals[1],
        on_load_taps=row.flag("oltc"),
        tap_range_percent=row.number("pt_percent", 0),
        reduced=min(z.real, z.imag, z0.real, z0.imag) < 0,
        in_service=row.in_service and not opened,
    )


def three_windings(row: Row, buses: Buses, assumed: Assumptions) -> Iterator[ThreeWindingTransformer]:
    keys = [f"{side}_bus" for side in SIDES]
    opened = [key for key in keys if buses.is_open(row, key)]
    in_service = row.in_service and len(opened) < 3
    hv, mv, lv = (
        buses.loose_end(row, key) if in_service and key in opened else buses.of(row, key) for key in keys
    )
    values: dict[str, Any] = {f"{side}_kv": row.positive(f"vn_{side}_kv") for side in SIDES}
    for side, pair in zip(SIDES, ("hm", "ml", "hl"), strict=True):
        z, z0 = _impedances(row, f"_{side}", assumed)
        values |= {f"x_{pair}_percent": z.imag, f"r_{pair}_percent": z.real}
        values |= {f"x0_{pair}_percent": z0.imag, f"r0_{pair}_percent": z0.real} if z0 else {}

    windings = _windings(row, 3)
    shifts = [row.number(f"shift_{side}_degree", 0) for side in SIDES[1:]]
    if not windings:
        assumed.note(
            "Three-winding transformers {names} have no vector group: each winding is taken as YN, or as D where "
            "it shifts by an odd multiple of 30°. Set their vector_group to change it.",
            row.name,
        )
        windings = [("YN", ""), *(("D" if shift % 60 == 30 else "YN", "") for shift in shifts)]
    group = windings[0][0]
    turns, angle = _taps(row, assumed)
    for (winding, digits), shift in zip(windings[1:], shifts, strict=True):
        clock, extra = _clock(row, windings[0][0], winding, shift or 30 * int(digits or 0), assumed)
        group, angle = f"{group}{winding.lower()}{clock}", angle or extra
    if angle or turns["mv"] != 1 or turns["lv"] != 1:
        assumed.note(
            "On {names}, taps below the high side and shifts beyond the vector group are left out.", row.name
        )
    if turns["hv"] != 1 and row.flag("tap_at_star_point"):
        assumed.note("The star-point taps of {names} are moved to the high-side terminal.", row.name)
    yield ThreeWindingTransformer(
        row.name,
        hv.name,
        mv.name,
        lv.name,
        mva=row.positive("sn_hv_mva"),
        mv_mva=row.positive("sn_mv_mva"),
        lv_mva=row.positive("sn_lv_mva"),
        tap=turns["hv"],
        vector_group=group,
        in_service=in_service,
        **values,
    )


def _impedances(row: Row, side: str, assumed: Assumptions) -> tuple[complex, complex]:
    """Z1 and Z0 in percent. Z0 is zero where it is not given."""

    def impedance(key: str, r: float) -> complex:
        if abs(size := row.number(key)) < abs(r):
            raise CaseError(f"{key} is smaller than its own resistive part. Check the two.")
        return complex(r, math.copysign(math.sqrt(size**2 - r**2), size))

    if any(row.optional(key) for key in ("pfe_kw", "i0_percent", "mag0_percent")):
        assumed.note(_MAGNETISING, row.name)
    z = impedance(f"vk{side}_percent", row.number(f"vkr{side}_percent"))
    if not row.optional(f"vk0{side}_percent"):
        assumed.note(_SAME_Z0, row.name)
        return z, 0j
    return z, impedance(f"vk0{side}_percent", row.optional(f"vkr0{side}_percent") or z.real)


def _windings(row: Row, count: int) -> list[tuple[str, str]]:
    """Each winding's letters and any clock number, or nothing where there is no vector group."""
    text = row.text("vector_group").upper()
    if text in ("", "NAN", "NONE"):
        return []
    if not re.fullmatch(_WINDING * count, text):
        raise CaseError(
            f"vector_group {row.text('vector_group')!r} is not {count} windings, each Y, YN, D, Z or ZN."
        )
    return re.findall(_WINDING, text)


def _vector_group(row: Row, buses: Buses, assumed: Assumptions) -> tuple[str, str, int, float]:
    """The two windings, the clock number, and the degrees of shift that it leaves over."""
    shift = row.number("shift_degree", 0)
    if windings := _windings(row, 2):
        (hv, _), (lv, digits) = windings
        shift = shift or 30 * int(digits or 0)
    else:
        changes_level = buses.of(row, "hv_bus").kv != buses.of(row, "lv_bus").kv
        if "vector_group" not in assumed.given and changes_level and shift % 60 == 30:
            hv, lv = "D", "YN"
            assumed.note(
                "Transformers {names} have no vector group: Dyn is assumed, to suit their shift. "
                "Assume vector_group to change it.",
                row.name,
            )
        else:
            sentence = "Transformers {names} have no vector group: the windings of {value} are assumed."
            hv, lv, clock = parse_vector_group(assumed.take("vector_group", row.name, sentence))
            if shift % 30 or not changes_level or not shift:  # any shift is a phase shifter's
                return hv, lv, clock, shift
    clock, extra = _clock(row, hv, lv, shift, assumed)
    return hv, lv, clock, extra


def _clock(row: Row, hv: str, lv: str, shift: float, assumed: Assumptions) -> tuple[int, float]:
    odd = hv.startswith("Y") != lv.startswith("Y")
    if shift % 60 == (0 if odd else 30):
        assumed.note(
            "The windings of {names} cannot give the shift that they are set to, so 30° is added.", row.name
        )
        shift += 30
    clock = 2 * round((shift / 30 - odd) / 2) + odd
    return clock % 12, shift - 30 * clock


def _taps(row: Row, assumed: Assumptions) -> tuple[dict[str, float], float]:
    """What the tap changers multiply each side's turns by, and the degrees that they add to the lag."""
    turns, shift = dict.fromkeys(SIDES, 1.0), 0.0
    for tap in ("tap", "tap2"):
        position, neutral = row.optional(f"{tap}_pos"), row.optional(f"{tap}_neutral")
        side, kind = row.text(f"{tap}_side"), row.text(f"{tap}_changer_type")
        if f"{tap}_phase_shifter" in row.cells and not kind:  # before pandapower 3
            kind = "Ideal" if row.flag(f"{tap}_phase_shifter") else "Ratio"
        if row.flag(f"{tap}_dependency_table") or row.flag(f"{tap}_dependent_impedance"):
            assumed.note(
                "The tap tables of {names} are left out: rated impedances and even steps are used.", row.name
            )
            kind = kind if kind in ("Ideal", "Symmetrical") else "Ratio"
        if (
            position is None
            or neutral is None
            or side not in SIDES
            or kind not in ("Ratio", "Symmetrical", "Ideal")
        ):
            continue
        steps, degrees = position - neutral, row.number(f"{tap}_step_degree", 0)
        rise = steps * row.number(f"{tap}_step_percent", 0) / 100
        if abs(rise) >= 1:
            raise CaseError(
                f"its tap changes the voltage by {100 * rise:g}%. Check {tap}_pos and {tap}_step_percent."
            )
        if kind == "Ideal":
            angle = steps * degrees or math.degrees(2 * math.asin(rise / 2))
        else:
            size, radians = cmath.polar(1 + cmath.rect(rise, math.radians(degrees)))
            turns[side], angle = turns[side] * size, round(math.degrees(radians), 12)
        shift += angle if side == "hv" else -angle
    return turns, shift
