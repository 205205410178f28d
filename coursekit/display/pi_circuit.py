"""A tapped transformer, beside the pi circuit that stands for it."""

from typing import Any

from schemdraw.elements import Inductor, ResistorIEC

from coursekit.basics.exact import is_sympy
from coursekit.display.schematic import Sheet
from coursekit.display.svg import BLUE, GREY, INK, PURPLE, VERMILION, Picture
from coursekit.display.values import value_text
from coursekit.studies.taps import TapModel

_TOP, _PI_START = 3.4, 13.0
_LONGEST_VALUE = 22  # characters


def pi_circuit(model: TapModel) -> Picture:
    sheet = Sheet()
    _transformer(sheet, model)
    sheet.label((11.3, _TOP / 2), "≡")
    _pi(sheet, model)
    sheet.reach((-0.8, _TOP + 1.7))
    sheet.reach((_PI_START + 14.6, -1.4))
    legs = (("high", _nature(model.y_shunt_hv)), ("low", _nature(model.y_shunt_lv)))
    return sheet.picture(
        "An ideal ratio with the leakage on its low side, beside the equivalent pi circuit"
        + "".join(f". The {side} side's leg is {nature}" for side, nature in legs if nature)
    )


def _transformer(sheet: Sheet, model: TapModel) -> None:
    sheet.wire((0, _TOP), (2.4, _TOP))
    sheet.wire((0, 0), (2.4, 0))
    sheet.part(Inductor, (2.4, _TOP), (2.4, 0))
    sheet.part(Inductor, (3.5, 0), (3.5, _TOP))
    sheet.label((2.95, _TOP + 1.3), "t : 1")
    sheet.label((2.95, _TOP + 0.7), _value(model.t) and f"{_value(model.t)} : 1")
    sheet.part(ResistorIEC, (3.5, _TOP), (10, _TOP), BLUE)
    sheet.label((6.75, _TOP + 1.3), "z = 1/y", BLUE)
    sheet.label((6.75, _TOP + 0.7), _value(model.z), BLUE)
    sheet.wire((3.5, 0), (10, 0))
    for x, inwards, side in ((0, 1, "h"), (10, -1, "l")):
        sheet.arrow((x + 0.5 * inwards, _TOP), (x + 1.7 * inwards, _TOP), VERMILION)
        sheet.label((x + 1.3 * inwards, _TOP - 0.55), f"$I_{side}$", VERMILION)
        for y, text in ((_TOP - 0.6, "+"), (_TOP / 2, f"$V_{side}$"), (0.6, "−")):
            sheet.label((x, y), text)
    _terminals(sheet, 0, 10, "ideal ratio and leakage impedance, pu")


def _pi(sheet: Sheet, model: TapModel) -> None:
    start, high, low, end = (_PI_START + x for x in (0, 1.4, 8, 13.8))
    sheet.wire((start, _TOP), (high, _TOP))
    sheet.part(ResistorIEC, (high, _TOP), (low, _TOP), BLUE)
    sheet.wire((low, _TOP), (end, _TOP))
    sheet.wire((start, 0), (end, 0))
    sheet.label(((high + low) / 2, _TOP + 1.3), "y/t", BLUE)
    sheet.label(((high + low) / 2, _TOP + 0.7), _value(model.y_series), BLUE)
    for x, formula, y in ((high, "y (1 − t)/t²", model.y_shunt_hv), (low, "y (t − 1)/t", model.y_shunt_lv)):
        if y != 0:
            sheet.part(ResistorIEC, (x, _TOP), (x, 0), PURPLE)
            sheet.dot((x, _TOP))
            sheet.dot((x, 0))
        sheet.label((x + 0.5, _TOP / 2 + 0.3), formula, PURPLE, "left")
        sheet.label((x + 0.5, _TOP / 2 - 0.3), _value(y) if y != 0 else "0: no shunt", PURPLE, "left")
        sheet.label((x + 0.5, _TOP / 2 - 0.9), _nature(y), GREY, "left")
    _terminals(sheet, start, end, "pi circuit: admittances, pu")


def _terminals(sheet: Sheet, left: float, right: float, caption: str) -> None:
    for x, side in ((left, "high"), (right, "low")):
        sheet.dot((x, _TOP), hollow=True)
        sheet.dot((x, 0), hollow=True)
        sheet.label((x, _TOP + 0.6), side, INK)
    sheet.label(((left + right) / 2, -0.8), caption, GREY)


def _nature(y: Any) -> str:
    """Nothing where symbols leave the sign open."""
    susceptance: Any = y.as_real_imag()[1] if is_sympy(y) else complex(y).imag
    if is_sympy(susceptance) and susceptance.free_symbols:
        return "capacitive" if susceptance.is_positive else "inductive" if susceptance.is_negative else ""
    return "capacitive" if susceptance > 0 else "inductive" if susceptance < 0 else ""


def _value(value: Any) -> str:
    """Nothing for an expression in symbols, where the formula says it all. A long fraction becomes a decimal."""
    if is_sympy(value) and value.free_symbols:
        return ""
    text = value_text(value)
    return text if len(text) <= _LONGEST_VALUE and "*" not in text else value_text(complex(value))
