"""What is written reads back the same, and damage to it gives a network or a CaseError."""

import random
import re
from importlib.resources import files

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import coursekit as ck
from coursekit.commands.convert import convert, template
from coursekit.files.load import bundled_cases
from coursekit.files.own.case_records import Case
from coursekit.files.own.guide import TEMPLATE, guide_rows
from coursekit.files.own.records import columns
from coursekit.files.own.vocabulary import key_for, spellings, value_for, vocabulary
from coursekit.grounding.site import SECTIONS
from coursekit.network.equipment import KINDS

FORMS = ["case.toml", "case.xlsx", "folder"]
NAMES = [
    "007",
    "=A1",
    '="7"',
    "1.0",
    "1,0",
    "'1.0",
    "'t Zand",
    "-",
    "#1",
    "#N/A",
    "1-2",
    "@x",
    "a\nb",
    "TRUE",
]
NAMES += [
    'a,"b";\\',
    "ñ∠😀",
    "n\u0303",
    "Total",
    "a\xa0b",
    "name",
    "Bus",
    "bus",
    "1e5",
    "'7",
    "''",
    "(2",
    "9)",
    "\u200bx",
]


@pytest.mark.parametrize("form", FORMS)
def test_the_bundled_cases_come_back(tmp_path, form):
    for case in bundled_cases():
        ck.save(ck.load(case), tmp_path / case / form)
        assert ck.load(tmp_path / case / form) == ck.load(case)


@pytest.mark.parametrize("form", FORMS)
def test_awkward_names_and_every_digit(tmp_path, form):
    draw = random.Random(1).uniform
    parts = [ck.Bus(name, draw(1, 500)) for name in NAMES]
    parts += [ck.Equivalent(name, name, z1_pu=complex(draw(-1, 1), draw(-1, 1) / 1e6)) for name in NAMES]
    parts += [ck.Motor("M", "007", mva=1.234, x_subtransient="typical", in_service=False)]
    parts += [ck.Equivalent("E", "007", "-", z1_pu=-2, z0_pu="open")]
    net = ck.Network(
        parts, name="=1", source=" two\nlines\n", base_mva=0.1 + 0.2, notes=["+a", "", "n/a", "5", "name"]
    )
    ck.save(net, tmp_path / form)
    assert ck.load(tmp_path / form) == net
    if form.endswith("xlsx"):
        assert all(c.data_type != "f" for s in load_workbook(tmp_path / form) for row in s for c in row)


@pytest.mark.parametrize("form", FORMS)
def test_the_commands_overwrite_only_when_asked(tmp_path, form):
    path, run = str(tmp_path / form), CliRunner().invoke
    assert run(template, [path]).exit_code == 0
    assert "--force" in str(run(convert, ["two_machine", path]).exception)
    assert ck.load(path) == ck.load(TEMPLATE)
    assert ck.sweep(ck.load(path)).ilg_ka.gt(0).all()
    assert run(convert, ["two_machine", path, "--force"]).exit_code == 0
    assert ck.load(path) == ck.load("two_machine")


def test_what_cannot_be_saved(tmp_path):
    net = ck.load("two_machine")
    for what, name in [(net, "a.csv"), (None, "a.toml"), (net.add(ck.Bus("a\x01", 1)), "a.xlsx")]:
        with pytest.raises(ck.CaseError):
            ck.save(what, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", [Case, *KINDS.values(), *SECTIONS.values()])
def test_every_key_and_choice_has_its_own_spanish(kind):
    keys = tuple(columns(kind))
    for key, column in columns(kind).items():
        assert vocabulary()["keys"][key]
        assert {key_for(name, keys) for name in spellings(key)} == {key}
        assert all(value_for(c.upper(), key) == c for c in column.choices if isinstance(c, str))


def test_every_column_is_explained():
    assert [row[:2] for row in guide_rows() if not row[3]] == []


def test_a_site_in_spanish(tmp_path):
    (tmp_path / "sitio.toml").write_text(
        """
        [Suelo]
        Resistividad = 400
        [superficie]
        resistividad = "2 500 Ω·m"
        espesor_m = 0,102
        [malla]
        contorno_m = [[0, 0], ["70,0", 0], [70, 70], [0, 70]]
        separación_m = 7
        profundidad_m = "0,5 m"
        "Diámetro (m)" = 0.01
        material = "Cobre recocido"
        [VARILLAS]
        cantidad = 20
        disposición = "Perímetro"
        longitud_m = 7,5
        diámetro_m = 0.016
        [falla]
        corriente_a = 1908
        duración_s = 0.5
        peso_kg = "70"
        factor_de_división = 100%
        """,
        encoding="utf-16",
    )
    site, clean = ck.load_site(tmp_path / "sitio.toml"), ck.load_site("square_with_rods")
    assert all(getattr(site, key) == getattr(clean, key) for key in SECTIONS)


ODD = [
    *"\"',;\n#%=([{}]\x00é-",
    "",
    "1,234",
    "1e999",
    "nan",
    "(1,2,3)",
    "typical",
    "name",
    "[[]]",
    "{}",
    "true",
]
ODD += ["9" * 400, "1e-320", "0", "2020-01-01", "²", "٣", "5%", "1<1e999", '"x"', '["1,5"]', "open", "1e308j"]


def damaged(text, choose):
    for _ in range(choose.randint(1, 2)):
        tokens = list(re.finditer(r'"[^"\n]*"|[\w.+]+|\W', text))
        target = choose.choice(tokens)
        text = (
            text[: target.start()]
            + choose.choice([*ODD, *choose.sample(tokens, 1)[0].group().split()])
            + text[target.end() :]
        )
    return text


def survivors(read, file, edit, rounds):
    whole, count = file.read_bytes(), 0
    for _ in range(rounds):
        edit(file)
        try:
            count += bool(read())
        except ck.CaseError as error:
            assert str(error).endswith((".", "?", ")"))
        file.write_bytes(whole)
    return count


def fuzz(folder, rounds, seed):
    """How many of the damaged folders, workbooks, cases and sites were still read."""
    choose = random.Random(seed)

    def retype(file):
        file.write_text(damaged(file.read_text(encoding="utf-8"), choose), encoding="utf-8")

    def recell(file):
        book = load_workbook(file)
        cell = choose.choice([cell for sheet in book.worksheets[:-1] for row in sheet for cell in row])
        cell.value = choose.choice([choose.choice(ODD).strip("\0"), None, True, -1, 0.5, 1e300, 10**30])
        cell.number_format = choose.choice(["General", "0%", "d-mmm", '0"kV"', "000"])
        book.save(file)

    for form in FORMS:
        ck.save(ck.load(TEMPLATE), folder / form)
    (site := folder / "site.toml").write_bytes(
        (files("coursekit.files") / "sites/two_layer.toml").read_bytes()
    )
    sheets = sorted((folder / "folder").iterdir())
    return [
        sum(survivors(lambda: ck.load(folder / "folder"), file, retype, rounds // 10) for file in sheets),
        survivors(lambda: ck.load(folder / "case.xlsx"), folder / "case.xlsx", recell, rounds // 10),
        survivors(lambda: ck.load(folder / "case.toml"), folder / "case.toml", retype, rounds),
        survivors(lambda: ck.load_site(site), site, retype, rounds),
    ]


def test_damage_gives_an_answer_or_a_case_error(tmp_path):
    assert 5 < sum(fuzz(tmp_path, 100, seed=1)) < 200


@pytest.mark.parametrize("form", FORMS)
def test_interleaved_breakers_and_fuses_come_back(tmp_path, form):
    kinds = (ck.Fuse, ck.Breaker, ck.Fuse, ck.Breaker)
    net = ck.Network(
        [
            ck.Bus("A", 13.8),
            ck.Utility("Grid", "A", sc_mva=250),
            *(kind(n, "A", interrupting_ka=20) for n, kind in enumerate(kinds)),
        ]
    )
    assert [device.name for device in net.devices] == ["1", "3", "0", "2"]
    ck.save(net, tmp_path / form)
    assert ck.load(tmp_path / form) == net
