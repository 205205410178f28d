"""`coursekit lab`."""

import os
import subprocess
import sys
from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(file_okay=False, path_type=Path))
@click.option("--no-launch", is_flag=True, help="Put the files in place, but do not start JupyterLab.")
def lab(folder: Path | None, no_launch: bool) -> None:
    """Put the lessons and exercises in DIR and open JupyterLab.

    Files that are already there are never overwritten. Without DIR, a checkout is opened in place, and an
    installed package uses ./short-circuit-course.
    """
    from coursekit.files.course_folder import FIRST_LESSON, checkout, copy_course

    root = checkout() if folder is None else None
    if root is None:
        root = (folder or Path("short-circuit-course")).expanduser().absolute()
        copied, kept = copy_course(root)
        click.echo(f"Copied {copied} files; kept {kept} that were already there.")
    click.echo(f"The course is in {root}. Begin with {FIRST_LESSON}.")
    if no_launch:
        return

    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--ip=127.0.0.1",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
    ]
    if sys.platform != "win32":
        # Containers often have no other user. Replacing this process lets Ctrl-C and a kill reach Jupyter.
        command += ["--allow-root"] * (os.geteuid() == 0)
        os.chdir(root)
        sys.stdout.flush()
        os.execv(sys.executable, [*command, "--ServerApp.root_dir=."])
    sys.exit(subprocess.call([*command, "--ServerApp.root_dir=."], cwd=root))
