"""Worked steps as plain data. Lessons, widgets and reports all render these.

Sentences and formulas are templates written by the package. `@key` marks where a value goes, so a
number stays a number, and a user's name stays text, until `coursekit.display` sets them in type.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any, overload


def _display() -> ModuleType:
    # The one import that points down the package: loaded only when something is shown.
    from coursekit.display import notebook

    return notebook


class Shown:
    """Something that draws itself in a notebook."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return dict(_display().mimebundle(self))


class Written(Shown):
    """Something that also reads as plain text when printed."""

    def __str__(self) -> str:
        return str(_display().plain_text(self))


@dataclass(frozen=True)
class Polar:
    """A value to be written as magnitude and angle."""

    value: complex


@dataclass(frozen=True)
class Text(Written):
    """A sentence or two, with LaTeX between dollar signs."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Equation(Written):
    """One line of work: symbol = formula = the formula with the values put in = result."""

    symbol: str
    formula: str = ""
    working: str = ""
    result: Any = None
    unit: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Table(Written):
    """Rows of names and numbers. Headings may hold LaTeX between dollar signs."""

    headings: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]


@dataclass(frozen=True, repr=False)
class Step(Written):
    """One move in a calculation: what is done, why, and the work itself."""

    kind: str
    title: str
    why: Text
    work: tuple[Any, ...] = ()
    """Text, equations, tables, matrices and anything else that draws itself, in reading order."""
    elements: tuple[str, ...] = ()
    """Names of the elements or equipment that the step touches."""
    result: Any = None
    """What the step arrives at. A matrix marks the entries that changed."""

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"


@dataclass(frozen=True, repr=False)
class Derivation(Written, Sequence[Step]):
    """A calculation's steps in order. Index or slice it to show a part."""

    title: str
    steps: tuple[Step, ...]
    first_number: int = 1

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> "Derivation": ...
    def __getitem__(self, index: int | slice) -> "Step | Derivation":
        if isinstance(index, slice):
            skipped = index.indices(len(self))[0]
            return Derivation(self.title, self.steps[index], self.first_number + skipped)
        return self.steps[index]

    def __repr__(self) -> str:
        return f"<{self.title}: {len(self)} step{'s' * (len(self) != 1)}>"


class Explained(Written):
    """A result that shows itself as its `steps`."""


@dataclass(frozen=True, repr=False)
class Worked(Explained):
    """A single answer, `value`, with the `steps` that lead to it."""

    value: Any
    steps: Derivation

    def __repr__(self) -> str:
        return f"<{self.steps.title}>"
