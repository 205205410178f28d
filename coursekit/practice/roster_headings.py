"""The words that rosters use, in English and Spanish, and those that learning platforms add."""

import re
import unicodedata


def fold(text: str) -> str:
    """Without case, accents, spacing, punctuation or the small words that headings vary in."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", re.sub(r"\((s|a|es)\)|/a\b", "", plain.casefold()))
    folded = "".join(word for word in words if word not in ("de", "del"))
    return re.sub(r"^(numero|num|nro|no|n)(?=cuenta|control|matricula|boleta|id|alumno|estud)", "no", folded)


def _words(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(fold(heading) for heading in text.split(",")))


# In order of preference: the school's own number, any other id, a login, an address.
IDENTIFIERS = _words(
    "SIS User ID, OrgDefinedId, student id, student number, student no, ID number, número de ID,"
    "matrícula, número de matrícula, número de cuenta, cuenta, boleta, número de boleta, número de control,"
    "carné, carnet, legajo, expediente, código de estudiante, código de alumno, número de estudiante,"
    "número de alumno, ID de estudiante, ID de alumno, ID de usuario de SIS, código,"
    "id, identifier, identificador, identificación, user id, clave, DNI, cédula,"
    "username, nombre de usuario, usuario, SIS Login ID, login id, login, NetID,"
    "email, email address, correo, correo electrónico, dirección de correo,"
    "dirección de correo electrónico, dirección email, correo institucional"
)
FULL_NAMES = _words(
    "full name, student name, nombre completo, nombre del alumno, nombre del estudiante,"
    "apellidos y nombre, apellidos y nombres, apellido y nombre, nombre y apellido, nombre y apellidos,"
    "nombres y apellidos, apellidos nombre"
)
NAME_PARTS = (
    _words("first name, given name, first, nombre, nombres, name, names"),
    _words("last name, surname, family name, last, apellido, apellidos, apellido paterno, primer apellido"),
    _words("apellido materno, segundo apellido"),
)
# These head names in some rosters and identifiers in others.
STUDENT = _words("student, students, alumno, alumna, alumnos, estudiante, estudiantes")
HEADINGS = frozenset(IDENTIFIERS + FULL_NAMES + STUDENT).union(*NAME_PARTS)

SUMMARIES = _words(
    "points possible, puntos posibles, date, fecha, points, puntos, class average, promedio de la clase,"
    "average, promedio, total, totals, total students, total de alumnos, total de estudiantes"
)
TEST_STUDENTS = _words("student test, test student, estudiante de prueba, prueba estudiante")
CANVAS = _words("SIS User ID, SIS Login ID, ID de usuario de SIS")
BRIGHTSPACE = _words("OrgDefinedId, End-of-Line Indicator")
