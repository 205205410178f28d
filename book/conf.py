"""Sphinx's settings. `python3 course.py book` gathers the pages beside a copy of this file."""

from sphinx.application import Sphinx

project = html_title = "Short-circuit analysis of power systems"
language = "en"
extensions = ["myst_nb"]
exclude_patterns = ["downloads", "static"]
nitpicky = True
smartquotes_action = "q"  # leave the dashes of --options alone
toc_object_entries = False  # every page would copy them to draw its sidebar, which is slow
python_maximum_signature_line_length = 400

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["colon_fence", "deflist", "dollarmath"]
myst_heading_anchors = 3

# The full bundle loads nothing later. The menu is off, since its speech options would go to the network.
mathjax_path = "mathjax/tex-chtml-full.js"
mathjax3_config = {"options": {"enableMenu": False}, "chtml": {"matchFontHeight": False, "scale": 1.03}}

html_theme = "furo"
html_static_path = ["static"]
html_extra_path = ["downloads"]
html_css_files = ["book.css", "print.css"]
html_js_files = ["book.js"]
html_favicon = "static/icon.svg"
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": dict.fromkeys(
        ("color-brand-primary", "color-brand-content", "color-brand-visited"), "#00629b"
    ),
    "dark_css_variables": dict.fromkeys(
        ("color-brand-primary", "color-brand-content", "color-brand-visited"), "#6cbfee"
    ),
}
pygments_style, pygments_dark_style = "a11y-high-contrast-light", "a11y-dark"


def setup(app: Sphinx) -> None:
    app.set_html_assets_policy("always")  # Sphinx cannot see the maths inside a cell's HTML
