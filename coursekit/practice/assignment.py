"""The record of an assignment: its name, its problem sets and its class, kept in assignment.json."""

import hashlib
import json
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from coursekit.errors import CaseError
from coursekit.files.course_folder import course_root
from coursekit.practice.records import FORMAT
from coursekit.practice.students import Student
from coursekit.practice.variants import Variant

RECORD = "assignment.json"

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Assignment:
    name: str
    exam: bool
    sets: tuple[str, ...]
    students: tuple[Student, ...]

    def variant(self, student: str) -> Variant:
        return Variant(student, self.name, self.exam)

    def as_json(self) -> bytes:
        students = [{"identifier": student.identifier, "name": student.name} for student in self.students]
        record = {
            "format": FORMAT,
            "name": self.name,
            "exam": self.exam,
            "sets": self.sets,
            "students": students,
        }
        return json.dumps(record, indent=1).encode()


def read_assignment(folder: Path) -> Assignment:
    path = folder / RECORD
    try:
        match json.loads(path.read_bytes()):
            case {"format": int(version)} if version > FORMAT:
                raise CaseError(f"{path} comes from a newer coursekit. Upgrade this one.")
            case {"name": str(name), "exam": bool(exam), "sets": list(sets), "students": list(rows)}:
                students = tuple(Student(str(row["identifier"]), str(row["name"])) for row in rows)
                return Assignment(name, exam, tuple(map(str, sets)), students)
    except OSError:
        raise CaseError(
            f"There is no {RECORD} in {folder}. Name the folder that coursekit assign wrote."
        ) from None
    except CaseError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise CaseError(
        f"{path} is damaged. Restore it, or run coursekit assign with the same --name into a new folder."
    )


@cache
def notebook_name(problem_set: str) -> str:
    if problem_set.endswith(".py"):
        return f"{problem_set.removesuffix('.py')}.ipynb"
    return next((course_root() / "exercises").glob(f"{problem_set}_*.ipynb")).name


def folder_name(identifier: str) -> str:
    """The identifier itself where every system allows that; otherwise a likeness, kept distinct by a hash."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", identifier) if not unicodedata.combining(c))
    safe = re.sub(r"[^A-Za-z0-9_.@-]+", "_", letters).strip("._@-")[:60]
    if safe == identifier and not _RESERVED_ON_WINDOWS.fullmatch(safe):
        return safe
    digest = hashlib.sha256(identifier.encode(errors="replace")).hexdigest()[:6]
    return f"{safe.replace('.', '_')}-{digest}".lstrip("-")
