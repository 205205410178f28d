"""Two mends that only the browser can make.

ipywidgets gives a slider no name that a screen reader can find. And JupyterLab takes the keys pressed in a dropdown as its
own commands, so that an arrow leaves the cell and "x" cuts it.
"""

import html
from typing import Any

import ipywidgets as widgets

# A <script> in a widget never runs. So an empty animation, which starts once the panel is on the page, calls this handler.
# It holds no text of the user's: the names are copied from the labels on show.
_HANDLER = """
const panel = this.closest('.widget-vbox');
const name = () => panel.querySelectorAll('.widget-slider').forEach(slider => {
    const label = slider.querySelector('.widget-label').textContent;
    slider.querySelector('[role=slider]')?.setAttribute('aria-label', label);
    slider.querySelector('.widget-readout').setAttribute('role', 'textbox');
    slider.querySelector('.widget-readout').setAttribute('aria-label', 'Typed value of ' + label);
});
name();
new MutationObserver(name).observe(panel, {childList: true, subtree: true});
panel.onkeydown = event => {
    const forLab = event.ctrlKey || event.metaKey || event.shiftKey && event.key == 'Enter';
    if (event.target.tagName == 'SELECT' && !forLab) event.stopPropagation();
};
"""


def accessibility() -> Any:
    """An invisible widget that mends the controls of the VBox round it."""
    return widgets.HTML(
        "<style>@keyframes coursekit-shown {}</style>"
        f'<div style="animation:coursekit-shown 1ms" onanimationstart="{html.escape(_HANDLER)}"></div>',
        layout={"height": "0", "width": "0", "margin": "0"},
    )
