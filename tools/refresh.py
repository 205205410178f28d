"""Remake the exercises, then rerun notebooks and save them with outputs that are the same from run to run."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from tools.make_exercises import make_exercise

ROOT = Path(__file__).parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> str:
    notebook = nbformat.read(path, as_version=4)
    resources = {"metadata": {"path": path.parent}}
    NotebookClient(
        notebook,
        timeout=120,
        record_timing=False,
        coalesce_streams=True,  # or where a printed line is split depends on timing
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
        resources=resources,
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # Without its kernel a widget is an error message, so leave only its still picture.
            output.get("data", {}).pop(WIDGET_VIEW, None)
    nbformat.write(notebook, path)
    return path.name


def main(names: list[str]) -> None:
    paths = [Path(name) for name in names] or [
        *ROOT.glob("notebooks/*.ipynb"),
        *ROOT.glob("solutions/*.ipynb"),
    ]
    paths += [make_exercise(path) for path in paths if path.resolve().parent.name == "solutions"]
    with ProcessPoolExecutor() as pool:
        for name in pool.map(refresh, paths):
            print("Refreshed", name)


if __name__ == "__main__":
    main(sys.argv[1:])
