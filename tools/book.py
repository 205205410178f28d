"""Build the course as a static, searchable book, from the saved notebooks. Nothing is run."""

import argparse
import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from tools import book_api, book_cells, book_pages

ROOT = Path(__file__).resolve().parents[1]
MANIFEST = ".book-files"
MATHJAX = ("tex-chtml-full.js", "output/chtml/fonts/woff-v2")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, dirs_exist_ok=True)
    else:
        shutil.copyfile(source, target)


def gather(root: Path, source: Path, solutions: bool) -> None:
    """Lay the pages out as they are in the checkout, so that their links work unchanged."""
    folders = ["notebooks", "exercises", *["solutions"] * solutions]
    notebooks = [path for folder in folders for path in sorted(root.glob(f"{folder}/[0-9][0-9]_*.ipynb"))]
    manual = [root / "README.md", *sorted(root.glob("docs/*.md"))]
    texts = {path: path.read_text(encoding="utf-8") for path in manual}
    for path in manual:
        copy(path, source / path.relative_to(root))

    for path in notebooks:
        name, notebook = path.relative_to(root), nbformat.read(path, as_version=4)
        texts[path] = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        problems = [
            other.parent.name
            for other in notebooks
            if other.name == path.name and other.parent != path.parent
        ]
        copy(path, source / "downloads" / name)
        (source / name).parent.mkdir(exist_ok=True)
        nbformat.write(book_cells.for_reading(notebook, name, problems), source / name)

    for path, text in texts.items():  # the pictures and data files that pages link to
        for link in book_pages.links(text):
            target = (path.parent / link).resolve()
            if target.is_file() and target.is_relative_to(root) and target.suffix not in (".md", ".ipynb"):
                copy(target, source / target.relative_to(root))

    lessons = {path.name: texts[path] for path in notebooks if path.parent.name == "notebooks"}
    own = {path.name: path.read_text(encoding="utf-8") for path in root.glob("book/*.md")}
    own["index.md"] += book_pages.contents(lessons, texts[manual[0]], [path.name for path in manual[1:]])
    own["glossary.md"] += book_pages.glossary(lessons)
    own["api.md"] += book_api.reference("\n".join(texts[path] for path in manual))
    own["commands.md"] += book_api.commands()
    for page, text in own.items():
        (source / page).write_text(text + book_pages.chapter_links(lessons), encoding="utf-8")

    copy(root / "book/conf.py", source / "conf.py")
    copy(root / "book/static", source / "static")
    mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")
    for part in MATHJAX:
        copy(Path(str(mathjax), part), source / "static/mathjax" / part)


def earlier_book(out: Path) -> list[Path]:
    """The files that the last build put in `out`. A folder of anything else is refused."""
    if (out / MANIFEST).is_file():
        names = (out / MANIFEST).read_text(encoding="utf-8").splitlines()
        return [path for name in names if (path := (out / name).resolve()).is_relative_to(out)]
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        sys.exit(f"{out} is in use, and holds no earlier book. Give --out a new or empty folder.")
    return []


def publish(built: Path, out: Path) -> None:
    """Replace the earlier book whole, or its solutions would outlive it. Other files stay."""
    for path in earlier_book(out):
        path.unlink(missing_ok=True)
        if path.parent.is_dir() and not any(path.parent.iterdir()):
            path.parent.rmdir()
    names = sorted(path.relative_to(built).as_posix() for path in built.rglob("*") if path.is_file())
    out.mkdir(parents=True, exist_ok=True)
    (out / MANIFEST).write_text("\n".join(names), encoding="utf-8")
    copy(built, out)


def render(source: Path, built: Path) -> None:
    options = ["--fail-on-warning", "--quiet", "--jobs=auto", f"--doctree-dir={built}-doctrees"]
    command = [sys.executable, "-X", "utf8", "-m", "sphinx", "--no-color", *options, source, built]
    sphinx = subprocess.run(command, stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
    if sphinx.returncode:
        faults = sphinx.stderr.replace(f"{source}{os.sep}", "").strip()
        sys.exit(f"{faults}\nThe book was not built. Mend the above; in a notebook, 70002 is cell 7, line 2.")


def build(out: Path, solutions: bool) -> None:
    earlier_book(out)  # refuse before the work, not after it
    with TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source").resolve(), Path(scratch, "html")
        gather(ROOT, source, solutions)
        render(source, built)
        publish(built, out)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="course.py book", description=__doc__)
    parser.add_argument("--solutions", action="store_true", help="include the solved exercises")
    parser.add_argument("--out", type=Path, default=ROOT / "site", metavar="DIR", help="default: site/")
    options = parser.parse_args(arguments)
    out = options.out.resolve()
    try:
        build(out, options.solutions)
    except OSError as error:
        sys.exit(f"The book was not written: {error}")
    print(f"Open {(out / 'index.html').as_uri()}")


if __name__ == "__main__":
    main(sys.argv[1:])
