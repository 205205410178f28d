"""The five operating states and the moves between them, with the present one picked out."""

from coursekit.display.svg import BLUE, GREEN, GREY, INK, ORANGE, PAPER, PURPLE, VERMILION, Canvas, Picture

_PLACES = {
    "normal": (0j, GREEN, "within limits, with reserve"),
    "alert": (290 + 0j, ORANGE, "within limits, no reserve"),
    "emergency": (290 + 120j, VERMILION, "overloaded, but whole"),
    "extreme": (145 + 240j, PURPLE, "breaking up"),
    "restorative": (120j, BLUE, "safe, with load cut off"),
}
_WORSE = (
    ("normal", "alert", "reserve lost"),
    ("alert", "emergency", "a further loss"),
    ("emergency", "extreme", "too much, or too late"),
)
_BETTER = (
    ("alert", "normal", "reserve regained"),
    ("emergency", "alert", "relief"),
    ("emergency", "restorative", "shed load"),
    ("extreme", "restorative", "restart"),
    ("restorative", "normal", "reconnect"),
)
_HALF = 88 + 26j


def state_diagram(present: str) -> Picture:
    canvas = Canvas()
    moves = {(start, end): label for start, end, label in (*_WORSE, *_BETTER)}
    for (start, end), label in moves.items():
        tail, tip = _PLACES[start][0], _PLACES[end][0]
        run = tip - tail
        # From the edge of one box to the edge of the next.
        inset = run * min(
            size / abs(part) for size, part in ((_HALF.real, run.real), (_HALF.imag, run.imag)) if part
        )
        tail, tip, middle = tail + inset, tip - inset, (tail + tip) / 2
        aside = (
            -8j * run / abs(run) * ((end, start) in moves)
        )  # a move and its reverse each keep to their left
        tail, tip, middle = tail + aside, tip + aside, middle + aside
        canvas.line((tail.real, tail.imag), (tip.real, tip.imag), stroke=GREY)
        canvas.arrowhead((tip.real, tip.imag), (run.real, run.imag), fill=GREY)
        if run.imag == 0:
            canvas.text(
                (middle.real, middle.imag + (12 if aside.imag > 0 else -12)), label, 12, "middle", GREY
            )
        elif middle.real > 145 and aside.real >= 0:
            canvas.text((middle.real + 12, middle.imag + 3), label, 12, "start", GREY)
        else:
            canvas.text((middle.real - 12, middle.imag + 3), label, 12, "end", GREY)
    for name, (centre, colour, meaning) in _PLACES.items():
        corners = (centre + corner for corner in (_HALF, _HALF.conjugate(), -_HALF, -_HALF.conjugate()))
        here = name == present
        look: dict[str, str | float] = (
            {"stroke_width": 4, "fill": colour, "fill_opacity": 0.25} if here else {"fill": PAPER}
        )
        canvas.polygon(*((z.real, z.imag) for z in corners), stroke=colour, **look)
        canvas.text(
            (centre.real, centre.imag - 9),
            name.capitalize(),
            14,
            "middle",
            INK,
            font_weight="bold" if here else "normal",
        )
        canvas.text((centre.real, centre.imag + 10), meaning, 11, "middle", INK if here else GREY)
    return canvas.picture(f"The five operating states. The system is in the {present} state.")
