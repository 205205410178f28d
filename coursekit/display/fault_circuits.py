"""A fault's own circuit, and the connection of the sequence networks that stands for it."""

from itertools import pairwise

import numpy as np
from schemdraw.elements import ResistorIEC, Source

from coursekit.basics.components import SEQUENCE_NAMES
from coursekit.basics.phasors import PHASES
from coursekit.display.numbers import polar_text, rectangular_text
from coursekit.display.schematic import Sheet
from coursekit.display.svg import COLOURS, GREY, Picture
from coursekit.studies.connection import Connection
from coursekit.studies.faults import OpenConductor, Series, Shunt

_ROW = {1: 0.0, 2: -3.7, 0: -7.4}
_TERMINAL, _LEAD, _FAR = 11.0, 16.4, 21.4


def fault_circuit(fault: Shunt) -> Picture:
    """The three conductors at the bus, and the stubs through which current leaves them."""
    sheet, common = Sheet(), -5.6 if fault.zf_ohm else -4.2
    unequal = isinstance(fault.zf_ohm, tuple)
    xs = {phase: 1.6 + 2.6 * i for i, phase in enumerate(PHASES)}
    for i, (phase, x) in enumerate(xs.items()):
        colour, y = COLOURS[phase], -0.7 * i
        sheet.label((-0.5, y), phase, colour)
        sheet.wire((0, y), (8.6, y), colour=colour)
        sheet.dot((x, y), colour)
        if phase not in fault.faulted:
            sheet.wire((x, y), (x, -3.2), colour=colour)
            sheet.dot((x, -3.2), colour, hollow=True)
            sheet.label((x + 0.3, -2.3), f"$I_{phase}$ = 0", colour, "left")
            continue
        sheet.arrow((x, y), (x, -2.7), colour)
        sheet.label((x + 0.3, -2.3), f"$I_{phase}$", colour, "left")
        if fault.zf_ohm[i] if unequal else fault.zf_ohm:  # type: ignore[index]
            sheet.part(ResistorIEC, (x, -2.7), (x, common), colour)
            sheet.label((x + 0.45, -4.15), f"$Z_{phase if unequal else 'f'}$", colour, "left")
        else:
            sheet.wire((x, -2.7), (x, common), colour=colour)

    ends = sorted(xs[phase] for phase in fault.faulted)
    middle = (ends[0] + ends[-1]) / 2
    if len(ends) > 1:
        sheet.wire((ends[0], common), (ends[-1], common))
    if len(ends) > 1 and (fault.grounded or len(ends) == 3):
        sheet.dot((middle, common))
    if fault.zg_ohm:
        sheet.part(ResistorIEC, (middle, common), (middle, common - 2))
        sheet.label((middle + 0.45, common - 1), "$Z_g$", align="left")
    if fault.grounded:
        sheet.ground((middle, common - 2 * bool(fault.zg_ohm)))
    return sheet.picture(f"Circuit: {fault}")


def gap_circuit(fault: Series) -> Picture:
    """The three conductors where they leave the bus for the line."""
    sheet, is_open = Sheet(), isinstance(fault, OpenConductor)
    for i, phase in enumerate(PHASES):
        colour, y = COLOURS[phase], -1.7 * i
        sheet.label((-0.5, y), phase, colour)
        broken = isinstance(fault, OpenConductor) and phase in fault.phases
        if not broken:
            sheet.arrow((0, y), (1.8, y), colour)
        sheet.label((1.3, y + 0.55), f"$I_{phase}$" + " = 0" * broken, colour)
        sheet.wire((0, y), (3, y), colour=colour)
        sheet.wire((6, y), (9, y), colour=colour)
        sheet.label((4.5, y + 0.65), f"+     $V_{phase}$     −", colour)
        if not is_open and np.broadcast_to(fault.z_ohm, 3)[i]:  # type: ignore[union-attr]
            sheet.part(ResistorIEC, (3, y), (6, y), colour)
        elif not broken:
            sheet.wire((3, y), (6, y), colour=colour)
        for x in (3, 6):
            sheet.dot((x, y), colour, hollow=True)
    sheet.label((1.3, -4.3), "p, from the bus", GREY)
    sheet.label((7.6, -4.3), "q, to the line", GREY)
    return sheet.picture(f"Circuit: {fault}")


def connection_circuit(c: Connection) -> Picture:
    """Each network runs from its reference, on the left, to the fault; or from one side of a gap to the other."""
    sheet = Sheet()
    used = {"three-phase": (1,), "LL": (1, 2)}.get(c.kind, (1, 2, 0))
    for sequence in _ROW:
        _network(sheet, c, sequence, sequence in used)

    if c.kind in ("LG", "three-phase"):
        for upper, lower in pairwise(used):
            between = (_ROW[upper] + _ROW[lower]) / 2
            turn = ((_LEAD, _ROW[upper]), (_LEAD, between), (-0.7, between), (-0.7, _ROW[lower]))
            sheet.wire(*turn, (0, _ROW[lower]))
        y, times = _ROW[used[-1]], 3 if c.kind == "LG" else 1
        terms = [
            (f"{times if times > 1 else ''}$Z_f$", times * c.zf),
            ("3$Z_g$", 3 * c.zg * (c.kind == "LG")),
        ]
        end = _fault_impedance(sheet, y, terms)
        sheet.wire((end, y), (end, y - 1.85), (-1.4, y - 1.85), (-1.4, 0), (0, 0))
    else:
        end = _FAR if c.zf or c.zg else _LEAD
        for sequence in used:
            terms = [("$Z_f$", c.zf), ("3$Z_g$", 3 * c.zg * (sequence == 0))]
            if (reached := _fault_impedance(sheet, _ROW[sequence], terms)) < end:
                sheet.wire((reached, _ROW[sequence]), (end, _ROW[sequence]))
            sheet.wire((-0.9, _ROW[sequence]), (0, _ROW[sequence]))
        for x in (-0.9, end):
            sheet.wire((x, 0), (x, _ROW[used[-1]]))
            if c.kind == "LLG":
                sheet.dot((x, _ROW[2]))
    how = {
        "LG": "all three in series",
        "LL": "positive and negative in parallel",
        "LLG": "all three in parallel",
    }
    return sheet.picture(
        f"The sequence networks, {how.get(c.kind, 'positive alone')}, with their values in per unit"
    )


def _network(sheet: Sheet, c: Connection, sequence: int, used: bool) -> None:
    y, z = _ROW[sequence], (c.z0, c.z1, c.z2)[sequence]
    colour = COLOURS[str(sequence)] if used else GREY
    sheet.box((0, y - 1.4), (_TERMINAL, y + 1.4), colour)
    sheet.label((0.25, y + 1.0), f"{SEQUENCE_NAMES[sequence].capitalize()} sequence", colour, "left")
    if sequence == 1:
        sheet.part(Source, (0, y), (5, y), colour)
        sheet.label((2.5, y), "∼", colour)
        sheet.label((3.3, y + 0.35), "+", colour)
        sheet.label((2.5, y - 0.92), f"$V_f$ = {polar_text(c.vf)}", colour)
    else:
        sheet.wire((0, y), (5, y), colour=colour)
    if z is None and used:
        sheet.wire((5, y), (7.3, y), (8.4, y + 0.5), colour=colour)
        sheet.wire((8.5, y), (_TERMINAL, y), colour=colour)
        sheet.label((7.9, y - 0.75), "open: no path", colour)
    else:
        sheet.part(ResistorIEC, (5, y), (_TERMINAL, y), colour)
        sheet.label(
            (7.9, y - 0.75), f"$Z_{sequence}$" + (f" = {rectangular_text(z)}" if used and z else ""), colour
        )
    sheet.dot((0, y), colour)
    sheet.dot((_TERMINAL, y), colour, hollow=True)
    if not used:
        sheet.label((_TERMINAL + 0.4, y), f"idle: $I_{sequence}$ = 0", colour, "left")
        return
    sheet.arrow((_TERMINAL + 0.1, y), (13.8, y), colour)
    sheet.wire((13.7, y), (_LEAD, y), colour=colour)
    sheet.label(
        (_TERMINAL + 0.3, y + 0.6), f"$I_{sequence}$ = {polar_text(c.currents[sequence])}", colour, "left"
    )
    sheet.label(
        (_TERMINAL + 0.3, y - 0.65), f"$V_{sequence}$ = {polar_text(c.voltages[sequence])}", colour, "left"
    )


def _fault_impedance(sheet: Sheet, y: float, terms: list[tuple[str, complex]]) -> float:
    """Draw the sum of the terms that are not zero, if any. Returns the x at which the row now ends."""
    present = {name: z for name, z in terms if z}
    if not present:
        return _LEAD
    sheet.part(ResistorIEC, (_LEAD, y), (_FAR, y))
    sheet.label(((_LEAD + _FAR) / 2, y + 0.7), " + ".join(present))
    sheet.label(((_LEAD + _FAR) / 2, y - 0.7), rectangular_text(sum(present.values())))
    return _FAR
