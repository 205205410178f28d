import datetime
import io
import random
import zipfile

import pytest
from openpyxl import Workbook

from coursekit.errors import CaseError
from coursekit.practice.roster import read_roster
from coursekit.practice.students import Student

CLASS = [Student("007", "Alumna Ñ"), Student("008", "Student B")]
EXPORTS = {
    "SIS User ID": "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (1)\n,,,,,Manual Posting\n"
    '    Points Possible,,,,,10\nAlumna Ñ,51,007,a,S,9\nStudent B,52,008,b,S,\n"Student, Test",53,,f0,S,\n',
    "ID number": '"First name","Last name","ID number",Institution,"Email address"\n'
    "Alumna,Ñ,007,,a@example.edu\nStudent,B,008,,b@example.edu\n",
    "Número de ID": "Nombre;Apellido(s);Número de ID;Dirección de correo\nAlumna;Ñ;007;a\nStudent;B;008;b\n",
    "Student ID": "Last Name\tFirst Name\tUsername\tStudent ID\tLast Access\n"
    "Ñ\tAlumna\ta\t007\t\nB\tStudent\tb\t008\t\nT_PreviewUser\tTeacher\tt_previewuser\t\t\n",
    "OrgDefinedId": "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n"
    "#007,#a,Ñ,Alumna,#\n#008,#b,B,Student,#\n",
    "Email Address": "Last Name,First Name,Email Address,Quiz\nDate,,,Sep 1\nPoints,,,10\n"
    "Ñ,Alumna,007,9\nB,Student,008,8\nClass average,,,8.5\n",
    "N° DE CUENTA": "Lista, grupo 1\nCódigo:;IE-401\n\nNo.;N° DE CUENTA;Alumno(a)\n"
    "1;007;Alumna Ñ\nNo.;N° DE CUENTA;Alumno(a)\n2;008;Student B\n3;;\nTotal: 2\n",
    "matricula": "Apellido paterno,Apellido materno,Nombre(s),matricula\nÑ,,Alumna,007\n,B,Student,008\n",
    "username": "ID number,username,name\n,007,Alumna Ñ\n,008,Student B\n",
    "student": "student,name\n 007.0 ,Alumna N\u0303\n\u200b008,Student\u00a0 B\n",
}


@pytest.fixture
def read(tmp_path):
    def read(data, id_column=None):
        (tmp_path / "class.csv").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_roster(tmp_path / "class.csv", id_column)

    return read


def xlsx(*sheets, number_format="General", hidden=()):
    book, saved = Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        sheet.sheet_state = "hidden" if number in hidden else "visible"
        for row in rows:
            sheet.append(row)
        sheet["A2"].number_format = number_format
    book.save(saved)
    return saved.getvalue()


def identifiers(roster):
    return [student.identifier for student in roster.students]


@pytest.mark.parametrize("column", EXPORTS)
def test_exports_and_typed_rosters(read, column):
    assert read(EXPORTS[column]) == (CLASS, column)


def test_a_bare_list_keeps_its_first_row(read):
    assert read("007\n\n008\n") == ([Student("007", ""), Student("008", "")], "")


def test_names_stand_in_for_identifiers(read):
    assert read("Apellido,Nombre\nÑ,Alumna") == ([Student("Alumna Ñ", "Alumna Ñ")], "Nombre + Apellido")
    assert read("Alumno\nAlumna Ñ").students == [Student("Alumna Ñ", "Alumna Ñ")]
    assert read("student\ns01").students == [Student("s01", "")]


def test_awkward_text_is_unchanged(read):
    values = ["=1+1", "+52", "-3", "@a", "../a/b", "a\\b", "#4", "12E345", "NA"]
    roster = read("id,name\n" + "\n".join(f"{value},{value}" for value in values))
    assert roster.students == [Student(value, value) for value in values]
    assert identifiers(read("\n".join(values))) == values


def test_a_student_is_not_taken_for_a_summary(read):
    assert identifiers(read("username,name\ntotal,Student A\npoints,Student B")) == ["total", "points"]
    assert identifiers(read("id\n1\nfecha\ndate\n2")) == ["1", "fecha", "date", "2"]


def test_choosing_the_column(read):
    assert read("Title\nPadrón,Grupo\n007,1", "PADRON") == ([Student("007", "")], "Padrón")
    assert identifiers(read(EXPORTS["SIS User ID"], "id")) == ["51", "52"]
    with pytest.raises(CaseError, match="Did you mean 'Padrón'"):
        read("Padrón,Grupo\n007,1", "padrom")


def test_workbook_numbers(read):
    rows = [["id", "mark"], [123, "=1+1"], [124.0], [123456789012], ["007"]]
    assert identifiers(read(xlsx(rows, number_format="00000"))) == ["00123", "124", "123456789012", "007"]


def test_the_sheet_with_the_roster_is_found(read):
    assert identifiers(read(xlsx([["Notes"]], [["id"], [1]], [["id"], [2]], hidden=[2]))) == ["1"]
    with pytest.raises(CaseError, match="sheets 'S0' and 'S1'"):
        read(xlsx([["id"], [1]], [["id"], [2]]))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("Title\nid,name\n", "no students under the header in row 2"),
        ("id,name,email\n1,A,a\n,B,b", "row 3, column A has no identifier for 'B'.*choose 'email'"),
        ("id\nAb\n\naB", "row 4 repeats the identifier 'aB' of row 2"),
        ("id\n1.23E+11", "row 2, column A holds 1.23E.11"),
        ("id;name\n1,23E+11;A", "row 2, column A .*rounded"),
        ("id\n#N/A", "row 2, column A holds the error"),
        ('id\n"1\n2"', "row 2, column A holds a line break"),
        ("id,name\n1,Alumna \ufffd", "row 2, column B .*lost"),
        ("Padrón,Grupo\n1,2", "'Padrón' or 'Grupo' with --id-column"),
        ("Padrón\n1\n2", "row 1, 'Padrón', is unlike"),
        ("# Exported 1 May\n# Group 1\n1\n2", "row 1.* is unlike"),
        ("1\n2\nTotal: 2", "row 3.*looks like a note"),
        ("aa\nlogin\nbb", "row 2 .*heading or a student"),
        ("Código,IE-401\nAlumno,Nota\nStudent A,9", "row 2 .*heading or a student"),
        ("id|name\n1|A", "divided by"),
        ("name,id\nB, Student,1", "row 2 has more fields"),
        ("id,id\n1,2", "column B repeats the heading"),
        ("id\n1\n2\n\nPrinted on 1 May", "row 5.*looks like a note"),
        (xlsx([["id"], [1234567890123456789]]), "sheet 'S0', row 2, column A .*rounded"),
        (xlsx([["id"], [1.23e11]], number_format="0.00E+00"), "rounded"),
        (xlsx([["id"], [1.5]]), "fraction"),
        (xlsx([["id"], [datetime.date(2026, 1, 2)]], number_format="d-mmm"), "date"),
        (xlsx([["id"], ["=B2"]]), "no saved result"),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_refusals(read, data, message):
    with pytest.raises(CaseError, match=f"class.csv: .*{message}"):
        read(data)


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        pieces = [b"", b'"', b",", b";", b"\n", b"\t", b"#", b"id", b"9", b"\xe2\x80\x8b", rng.randbytes(1)]
        data[at : at + rng.choice([0, 1, 1, 12])] = rng.choice(pieces)
    return bytes(data)


def mutate_sheet(data, rng):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, mutate(part, rng) if name.endswith("sheet2.xml") else part)
    return saved.getvalue()


def test_any_damage_gives_a_roster_or_a_case_error(read):
    rng = random.Random(1)
    texts = [*EXPORTS.values(), "007\n008\n"]
    book = xlsx([["id", "name"], [7, "Alumna Ñ"], ["008", "Student B"]], number_format="000")
    files = [mutate(rng.choice(texts).encode(rng.choice(["utf-8", "utf-16"])), rng) for _ in range(1500)]
    files += [damage(book, rng) for damage in (mutate, mutate_sheet) for _ in range(40)]
    for data in files:
        try:
            found = identifiers(read(data, rng.choice([None, None, "id", ""])))
        except CaseError:
            continue
        assert found and all(text and text == text.strip() for text in found)
        assert len({text.casefold() for text in found}) == len(found)
