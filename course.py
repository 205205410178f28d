"""Open or test the course from a checkout, with nothing installed but Python 3.11 or later.

    python3 course.py lab        open the lessons in JupyterLab
    python3 course.py test       run the tests and every notebook; further arguments go to pytest
    python3 course.py lint       run ruff and mypy
    python3 course.py refresh    remake exercises/, rerun the notebooks (all, or those named) and save them
    python3 course.py book       build the course as a web site, in site/; takes --solutions and --out DIR

The first run makes a virtual environment in .venv. Any other command goes to `coursekit`.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# For each command: the extra that it needs, and what it runs.
TASKS = {
    "test": ("test", [["pytest", "-n", "auto", "--maxprocesses", "4"]]),
    "lint": ("lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
    "refresh": ("test", [["tools.refresh"]]),
    "book": ("book", [["tools.book"]]),
}


def install(extra: str) -> None:
    """Install once, and again only when the requirements change or the folder moves."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed-{extra}-{hashlib.sha256(wanted + bytes(ROOT)).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Installing into .venv. This takes a few minutes, the first time only.", flush=True)
    try:
        if not PYTHON.exists() or not any(VENV.glob("installed-*")):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make {VENV}: {error}\nOn Debian or Ubuntu, install python3-venv first.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.call([*pip, "-e", f".[{extra}]" if extra else "."], cwd=ROOT):
        sys.exit("The installation failed; pip says why above. Mend that and run the same command again.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an old Python meets first
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    name, *rest = arguments
    extra, commands = TASKS.get(name, ("", [["coursekit", name]]))
    install(extra)
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if name in ("test", "refresh"):
        # These fill the cores with processes, which NumPy's threads would only slow.
        os.environ.setdefault("OMP_NUM_THREADS", "1")
    if name == "book":  # run where the user stands, which is what --out is relative to
        return subprocess.call(
            [PYTHON, "-m", *commands[0], *rest], env=os.environ | {"PYTHONPATH": str(ROOT)}
        )
    if name in TASKS:
        return max(subprocess.call([PYTHON, "-m", *command, *rest], cwd=ROOT) for command in commands)
    command = [str(PYTHON), "-m", *commands[0], *rest]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that Ctrl-C and a kill reach JupyterLab itself
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
