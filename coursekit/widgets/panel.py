"""What every widget shares: a panel that redraws itself, and buttons that step through a derivation.

Views set `HTMLMath.value`. `interact` and `Output` are avoided, since they break and stall notebook tests.
"""

import html
import re
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from coursekit.display.markup import page
from coursekit.display.templates import escape
from coursekit.errors import CaseError
from coursekit.matrices.elements import ElementList
from coursekit.matrices.forms import FORMS, MOST_BUSES, symbols_in
from coursekit.network.network import Network, require_network
from coursekit.widgets.accessibility import accessibility

PLAY_SECONDS = 2.5


class Panel(widgets.VBox):  # type: ignore[misc]
    """Rows of controls above a view, which `render` redraws whenever a watched control changes."""

    def __init__(self, title: str, rows: list[list[Any]], render: Callable[[], str]) -> None:
        self.title, self._render, self._busy = title, render, False
        self.view = widgets.HTMLMath(layout={"width": "100%", "margin": "6px 0 0 0"})
        wrapping = {"flex_flow": "row wrap", "align_items": "center", "grid_gap": "2px 8px"}
        boxes = [widgets.HBox(row, layout=wrapping) for row in rows]
        boxes[0].children += (accessibility(),)
        super().__init__(
            [*boxes, self.view], layout={"border": "1px solid rgba(128,128,128,.4)", "padding": "8px"}
        )

    def watch(self, *controls: Any, first: Callable[[], object] = lambda: None) -> None:
        """Redraw when one of these changes, after calling `first`."""
        for control in controls:
            control.observe(lambda _: self.refresh(first), names="value")

    def refresh(self, first: Callable[[], object] = lambda: None) -> None:
        if self._busy:  # `first` may set other controls, and one redraw will do for all
            return
        self._busy = True
        try:
            first()
            body = self._render()
        except CaseError as error:  # an exception in a callback would be lost in the log
            body = problem(str(error))
        finally:
            self._busy = False
        self.view.value = page(body)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still of it for a reader with no kernel."""
        note = f"{escape(self.title)}: a still picture. Run this cell to get the controls."
        still = f'<p style="font-style:italic;opacity:.7">{note}</p>{self.view.value}'
        bundle = {**super()._repr_mimebundle_(**options), "text/plain": repr(self)}
        # A plot's bytes differ between machines, so it stays out of HTML, which a course build compares.
        plot = re.search(r'<img src="data:image/png;base64,([^"]+)" alt="([^"]*)"[^>]*>', still)
        if plot and "<table" not in still:
            return bundle | {
                "image/png": plot[1],
                "text/plain": f"{self!r}\n<Picture: {html.unescape(plot[2])}>",
            }
        return bundle | {"text/html": still.replace(plot[0], "") if plot else still}

    def __repr__(self) -> str:
        return f"<{self.title}>"


class Stepper:
    """Back, Next and Play, with a slider for jumping. `position.value` counts from 1."""

    def __init__(self, count: int, start: int = 1) -> None:
        self.position = slider("Step", 1, 1, 1, integer=True)
        self._back = button("Back", lambda: self._move(-1), icon="step-backward")
        self._next = button("Next", lambda: self._move(1), icon="step-forward", button_style="primary")
        # The browser keeps the time, but the stock control's buttons have no labels, so it stays hidden.
        self._clock = widgets.Play(
            min=1, max=1, value=1, interval=1000 * PLAY_SECONDS, layout={"display": "none"}
        )
        self._play = button("Play", self._toggle, icon="play")
        widgets.link((self._clock, "value"), (self.position, "value"))
        self._clock.observe(self._relabel, names="playing")
        self.position.observe(self._relabel, names=["value", "max"])
        self.controls = [self._back, self._next, self._play, self.position, self._clock]
        self.resize(count)
        self.position.value = start

    def resize(self, count: int) -> None:
        self.position.max = self._clock.max = count
        self._relabel()

    def _move(self, by: int) -> None:
        self._clock.playing = False
        self.position.value += by

    def _toggle(self) -> None:
        if not self._clock.playing and self.position.value == self.position.max:
            self.position.value = 1
        self._clock.playing = not self._clock.playing

    def _relabel(self, _: object = None) -> None:
        self._back.disabled = self.position.value == 1
        self._next.disabled = self.position.value == self.position.max
        if self._next.disabled:
            self._clock.playing = False
        self._play.description, self._play.icon = (
            ("Pause", "pause") if self._clock.playing else ("Play", "play")
        )


def require_small_network(net: Network) -> None:
    require_network(net)
    if len(net.buses) > MOST_BUSES:
        raise CaseError(
            f"Widgets take up to {MOST_BUSES} buses, and this network has {len(net.buses)}. Take a part of it, "
            "or use ck.solve and ck.sweep, which work at any size."
        )


def beside(left: str, right: str) -> str:
    """A drawing with its working to the right, or below it where there is no room."""
    return (
        '<div style="display:flex;flex-wrap:wrap;align-items:flex-start">'
        f'<div style="flex:0 1 auto;max-width:100%;margin-right:1em">{left}</div>'
        f'<div style="flex:1 1 400px;min-width:0">{right}</div></div>'
    )


def form_dropdown(elements: ElementList) -> Any:
    forms = ("symbols",) if symbols_in(elements) else FORMS
    return dropdown("Show", forms, forms[0])


def problem(message: str) -> str:
    return f'<p role="alert" style="border-left:3px solid #d55e00;padding-left:.9em">{escape(message)}</p>'


def button(label: str, action: Callable[[], object], **look: Any) -> Any:
    control = widgets.Button(
        description=label, tooltip=label, layout={"width": "auto", "min_width": "84px"}, **look
    )
    control.on_click(lambda _: action())
    return control


def dropdown(label: str, options: Any, value: Any) -> Any:
    return widgets.Dropdown(description=label, options=options, value=value, **_fitted())


def checkbox(label: str, value: bool) -> Any:
    return widgets.Checkbox(description=label, value=value, indent=False, layout={"width": "auto"})


def text_box(label: str, value: str, width: int = 160) -> Any:
    return widgets.Text(description=label, value=value, continuous_update=False, **_fitted(f"{width}px"))


def slider(label: str, value: float, low: float, high: float, step: float = 1, integer: bool = False) -> Any:
    kind = widgets.IntSlider if integer else widgets.FloatSlider
    return kind(
        value=value,
        min=low,
        max=high,
        step=step,
        description=label,
        continuous_update=False,
        **_fitted("290px"),
    )


def _fitted(width: str = "auto") -> dict[str, Any]:
    return {"style": {"description_width": "initial"}, "layout": {"width": width}}
