"""Where the lessons and exercises are, and how a student gets a copy of their own."""

from pathlib import Path

from coursekit.files.writing import write_new

FOLDERS = ("notebooks", "exercises")
FIRST_LESSON = "notebooks/00_start_here.ipynb"

_PACKAGE = Path(__file__).parents[1]


def checkout() -> Path | None:
    """The repository that this package runs from, or None if it was installed from a wheel."""
    return None if (_PACKAGE / "course").is_dir() else _PACKAGE.parent


def course_root() -> Path:
    return checkout() or _PACKAGE / "course"


def copy_course(target: Path) -> tuple[int, int]:
    """Copy whatever `target` lacks. Returns how many files were copied, and how many were left as they are."""
    root = course_root()
    found = (
        path.relative_to(root) for folder in FOLDERS for path in (root / folder).rglob("*") if path.is_file()
    )
    sources = [path for path in found if not any(part.startswith(".") for part in path.parts)]
    copied = sum(write_new(target / path, (root / path).read_bytes()) for path in sources)
    return copied, len(sources) - copied
