"""Whose submission a file is. A platform's file names are better evidence than what a notebook says of itself."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

from coursekit.practice.assignment import folder_name
from coursekit.practice.students import Student
from coursekit.practice.variants import folded

_SHORTEST_TELLING = 4  # a shorter identifier turns up in file names by chance


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.casefold())


class Owners:
    def __init__(self, students: Iterable[Student], notebook_names: Iterable[str]) -> None:
        self.students = {folded(student.identifier): student for student in students}
        self._stems = [name.removesuffix(".ipynb") for name in notebook_names]
        self._folders = {
            key: folder_name(student.identifier).lower() for key, student in self.students.items()
        }
        self._identifiers = {key: " ".join(_words(key)) for key in self.students}
        self._names = {key: _words(student.name) for key, student in self.students.items()}

    def of(self, path: PurePosixPath, claimed: str | None) -> Student | None:
        """The one student whom the path names, or else the one whom the notebook names."""
        claim = None if claimed is None else folded(claimed)
        named = self._named_by(path)
        return self.students.get(named[0] if len(named) == 1 else claim or "")

    def _named_by(self, path: PurePosixPath) -> list[str]:
        folders = {part.lower() for part in path.parts[:-1]}
        if exact := [key for key, folder in self._folders.items() if folder in folders or key in folders]:
            return exact
        text = str(path.with_suffix("")) if path.name else ""
        for stem in self._stems:
            text = text.replace(stem, " ")
        words = _words(text)
        spaced, present = f" {' '.join(words)} ", set(words)

        def by_name(name: list[str]) -> bool:
            run_together = ("".join(name[i:] + name[:i]) for i in range(len(name)))  # "lastfirst"
            return len(name) > 1 and (present.issuperset(name) or not present.isdisjoint(run_together))

        by_identifier = (
            k for k, i in self._identifiers.items() if len(i) >= _SHORTEST_TELLING and f" {i} " in spaced
        )
        return list(
            dict.fromkeys([*by_identifier, *(key for key, name in self._names.items() if by_name(name))])
        )
