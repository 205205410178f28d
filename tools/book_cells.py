"""Turn a notebook that is meant to be run into a page that is meant to be read."""

import base64
import html
import re
import struct
import sys
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from coursekit import widgets

_WIDGETS = "|".join(path.stem for path in Path(widgets.__file__).parent.glob("[a-z]*.py"))
_STILL_NOTE = re.compile(r"<p [^>]*>[^<]*: a still picture\.[^<]*</p>")
_MARKERS = re.compile(
    r"(?ms)^ *### BEGIN HIDDEN TESTS.*?^ *### END HIDDEN TESTS\n?|^ *### (BEGIN|END) SOLUTION\n?"
)
_OPENINGS = {
    "exercises": "This page shows the numbers drawn for *guest*. To get your own, and have your answers checked, {}.",
    "solutions": "These solutions are worked for *guest*. To work them with other numbers, {}.",
}


def for_reading(notebook: NotebookNode, name: Path, problems: list[str]) -> NotebookNode:
    """`problems` names the other folders that have this chapter. Cells keep their places, for Sphinx's messages."""
    if any(cell.get("execution_count", 0) is None for cell in notebook.cells):
        sys.exit(f"{name} is saved without its outputs. First run: python3 course.py refresh {name}")
    folder = name.parent.name
    run_it = f'run <a href="{html.escape(name.name)}" download>this notebook</a> in JupyterLab'
    for cell in notebook.cells:
        cell.source = _MARKERS.sub("", cell.source).strip()
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}) and "text/html" not in output.data:
                output.data["text/html"] = _image(output.data.pop("image/png"), output.data["text/plain"])
        if cell.get("outputs") and re.search(rf"(?m)^ck\.({_WIDGETS})\(", cell.source):
            _label_still(cell.outputs[-1].data, run_it)
        if folder == "exercises" and (roles := cell.metadata.get("nbgrader", {})).get("grade"):
            # An unanswered check, or the space for the student's reasoning.
            cell.metadata.tags = ["remove-cell" if roles["solution"] else "remove-output"]

    first = notebook.cells[0]
    if folder == "solutions":
        first.source = first.source.replace("# Exercises", "# Solutions", 1)
    if folder in _OPENINGS:
        first.source += f"\n\n```{{note}}\n{_OPENINGS[folder].format(run_it)}\n```"
    else:
        entries = "".join(f"{other.title()} <../{other}/{name.stem}>\n" for other in problems)
        ending = f'<p class="run-it">To change the examples, {run_it}.</p>'
        ending += f"\n\n```{{toctree}}\n:hidden:\n{entries}```" * bool(entries)
        notebook.cells.append(new_markdown_cell(ending))
    return notebook


def _image(png: str, plain: str) -> str:
    """A notebook has nowhere to keep a PNG's alt text but its plain-text form."""
    described = re.search(r"(?s)<Picture: (.*)>", plain)
    alt = described[1] if described else plain.strip("<>")
    width, height = struct.unpack(">II", base64.b64decode(png)[16:24])
    source = f"data:image/png;base64,{''.join(png.split())}"
    return f'<img src="{source}" alt="{html.escape(alt)}" width="{width}" height="{height}" class="plot">'


def _label_still(data: NotebookNode, run_it: str) -> None:
    """The saved note says to run the cell, which a reader of the book cannot do."""
    title = html.escape(data["text/plain"].splitlines()[0].strip("<>"))
    caption = f"<figcaption><b>{title}.</b> A still of the widget. For its controls, {run_it}.</figcaption>"
    data["text/html"] = f'<figure class="still">{caption}{_STILL_NOTE.sub("", data["text/html"])}</figure>'
