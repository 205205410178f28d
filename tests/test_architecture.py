"""Imports point one way, and the public names are the ones that were promised."""

import ast
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest

import coursekit as ck
from coursekit import grounding, practice
from coursekit.cli import main

PACKAGE = Path(ck.__file__).parent
ORDER = [
    "errors",
    "steps",
    "basics",
    "matrices",
    "network",
    "studies",
    "grounding",
    "files",
    "display",
    "widgets",
    "practice",
    "commands",
    "cli",
    "__main__",
]
HOOK = ("steps", "display")


def layers_imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                package, layer, *_ = f"{getattr(node, 'module', '')}.{alias.name}.__init__".lstrip(".").split(
                    "."
                )
                if package == "coursekit":
                    # The package's own front door leads everywhere, so only the commands may use it.
                    yield layer if layer in ORDER else "practice"


@pytest.mark.parametrize(
    "layer", sorted({path.stem for path in PACKAGE.glob("[!_]*") if path.suffix in ("", ".py")})
)
def test_imports_point_up_the_list(layer):
    paths = list((PACKAGE / layer).rglob("*.py")) or [PACKAGE / f"{layer}.py"]
    wrong = [
        (path.name, other)
        for path in paths
        for other in layers_imported(path)
        if ORDER.index(other) > ORDER.index(layer) and (layer, other) != HOOK
    ]
    assert wrong == []


def test_importing_the_package_loads_no_library():
    code = "import sys, coursekit; print(*{'numpy', 'sympy', 'pandas', 'matplotlib', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def arguments(thing):
    is_ours = (
        callable(thing)
        and not (isinstance(thing, type) and issubclass(thing, Exception))
        and thing is not ck.a
    )
    return list(inspect.signature(thing).parameters) if is_ours else []


def interface():
    names = {
        f"{m.__name__}.{name}": arguments(getattr(m, name))
        for m in (ck, grounding, practice)
        for name in m.__all__
    }
    flags = {
        f"coursekit {name}": [opt for p in command.params for opt in p.opts]
        for name, command in main.commands.items()
    }
    return names | flags


def test_no_promised_name_argument_or_flag_is_lost_and_none_is_added_unawares():
    assert interface() == json.loads((Path(__file__).parent / "data/interface.json").read_text())
