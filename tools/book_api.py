"""The API reference and the command line's help, read from the package.

The docstrings are Markdown, and the keys' types are validators, so autodoc would show neither well.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import click

import coursekit as ck
from coursekit import cli, grounding, practice

# The heading for the names that come from each of the package's folders, in the reference's order.
SECTIONS = {
    "files": "Files",
    "network": "Networks",
    "studies": "Faults and studies",
    "basics": "Foundations",
    "matrices": "Matrices",
    "display": "Pictures and reports",
    "widgets": "Widgets",
    "grounding": "Grounding",
    "practice": "Exercises and problems",
    "errors": "Errors",
}


def reference(manual: str) -> str:
    """Every exported name. A member is public, and so listed, if the manual names it."""
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`+([^`]+)`+", manual))))
    exported = [
        (module.__name__, name, thing)
        for module in (ck, grounding, practice)
        for name in module.__all__
        if not inspect.ismodule(thing := getattr(module, name))
    ]
    results = _results([thing for _, _, thing in exported])
    sections: dict[str, list[str]] = {folder: [] for folder in SECTIONS}
    for module, name, thing in sorted(exported, key=lambda entry: entry[1].casefold()):
        folder = (thing if callable(thing) else type(thing)).__module__.split(".")[1]
        sections[folder].append(_entry(module, name, thing, named, results))
    text = "".join(f"\n## {SECTIONS[folder]}\n\n{''.join(entries)}" for folder, entries in sections.items())
    text += "\n## Results\n\nThe functions above return these. Use their members, but do not import or construct them.\n\n"
    return text + "".join(
        _directive("class", name, "", _doc(kind) + _members(kind, named, results), 4)
        for name, kind in sorted(results.items())
    )


def commands() -> str:
    top = click.Context(cli.main, info_name="coursekit", terminal_width=88)
    contexts = [click.Context(command, top, name) for name, command in cli.main.commands.items()]
    return "".join(f"\n## {each.command_path}\n\n```text\n{each.get_help()}\n```\n" for each in contexts)


def _returned(function: Any) -> Any:
    """The class of ours that a function says it returns, if any."""
    if not inspect.isfunction(function):
        return None
    kind = function.__annotations__.get("return")
    kind = function.__globals__.get(kind) if isinstance(kind, str) else kind
    return kind if inspect.isclass(kind) and kind.__module__.startswith("coursekit") else None


def _results(exported: list[Any]) -> dict[str, type]:
    kinds = {kind for kind in map(_returned, exported) if kind and not any(kind is e for e in exported)}
    return {kind.__name__: kind for kind in kinds if not kind.__module__.startswith("coursekit.widgets")}


def _entry(module: str, name: str, thing: Any, named: set[str], results: dict[str, type]) -> str:
    if inspect.isclass(thing):
        body = _doc(thing) + _members(thing, named, results)
        return _directive("class", name + _signature(thing), module, body, 4)
    if callable(thing):
        return _directive("function", name + _signature(thing), module, _doc(thing, results), 4)
    return _directive("data", name, module, _doc(type(thing)), 4)


def _members(kind: type, named: set[str], results: dict[str, type]) -> str:
    def entries() -> Iterator[str]:
        ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("coursekit")]
        members = {name: member for base in ours for name, member in vars(base).items()}
        if kind in results.values() and dataclasses.is_dataclass(kind):  # it has no signature to show them
            fields = [f"`{field.name}`" for field in dataclasses.fields(kind) if field.name in named]
            yield f"It holds {', '.join(fields)}.\n\n" * bool(fields)
        for name, member in sorted(members.items()):
            if name not in named or name.startswith("_"):
                continue
            if inspect.isfunction(member):
                yield _directive("method", name + _signature(member), None, _doc(member, results), 3)
            elif isinstance(member, property | cached_property):
                yield _directive("property", name, None, _doc(member), 3)

    return "".join(entries())


def _signature(thing: Any) -> str:
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return ""
    parameters = []
    for parameter in inspect.signature(thing).parameters.values():
        default = getattr(parameter.default, "default", parameter.default)  # a pydantic field holds its own
        if default is not parameter.empty and re.search(r"<.*>|Undefined", repr(default)):
            default = _Elided()
        if parameter.name != "self" and not parameter.name.startswith("_"):
            parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parameters))


class _Elided:
    def __repr__(self) -> str:
        return "..."


def _doc(thing: Any, results: dict[str, type] | None = None) -> str:
    text = inspect.cleandoc(thing.__doc__ or "")
    if text.startswith(f"{getattr(thing, '__name__', '')}("):  # what a dataclass makes up for itself
        text = ""
    if (kind := _returned(thing)) and kind.__name__ in (results or {}):
        text += f"\n\nReturns {{py:class}}`{kind.__name__}`."
    return f"{text}\n\n"


def _directive(kind: str, signature: str, module: str | None, body: str, colons: int) -> str:
    option = "" if module is None else f":module: {module}\n"
    return f"{':' * colons}{{py:{kind}}} {signature}\n{option}\n{body}{':' * colons}\n\n"
