"""Reading TOML case files, as people and their editors write them."""

import random
import re
from importlib.resources import files

import numpy as np
import pytest

import coursekit as ck

TEXT = """\
format = 1
name = "Süd"
bus = [{ name = 1, kv = 13.8 }, { name = "Far end", kv = 13.8 }]
utility = [{ name = "Grid", bus = 1, sc_mva = 500 }]

[[line]]
name = "L"
from_bus = "1"
to_bus = "Far end"
z1_ohm = "1 + j2"
"""
NETWORK = ck.Network(
    [
        ck.Bus("1", 13.8),
        ck.Bus("Far end", 13.8),
        ck.Utility("Grid", "1", sc_mva=500),
        ck.Line("L", "1", "Far end", z1_ohm=1 + 2j),
    ],
    name="Süd",
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "case.toml").write_bytes(text.encode(encoding))
        return ck.load(tmp_path / "case.toml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(TEXT.replace("\n", newline), encoding) == NETWORK


def test_no_break_spaces_and_quoted_numbers(read):
    assert read(TEXT.replace(" ", "\N{NO-BREAK SPACE}")) == NETWORK
    assert read(re.sub(r"= ([\d.]+)", r'= "\1"', TEXT)) == NETWORK


def test_a_code_page_is_not_guessed(read):
    with pytest.raises(ck.CaseError, match="line 2 is neither UTF-8 nor Windows-1252"):
        read(TEXT.replace("Süd", "Подстанция"), "cp1251")


def test_spanish_as_it_is_typed(read):
    text = """
    Formato = 1
    Nombre = “Süd”  # kv = 1,5 in a comment is left alone
    BARRAS = [{ nombre = 1.0, tensión = 13,8 }, { Nombre = "Far end", "Tensión (kV)" = "13,8 kV" }]
    red = [{ nombre = "Grid", barra = "1", MVAcc = "500,0", en_servicio = True }]
    [[Línea]]
    nombre = "L"
    desde = 1
    hasta = "FAR END"
    Z1_OHM = "(1,0; 2,0)"
    """
    assert read(text) == NETWORK


def test_assume_is_not_for_our_own_files():
    with pytest.raises(ck.CaseError, match="only for other tools"):
        ck.load("two_machine", assume={"x_r": 10})


def test_a_nameless_case_takes_its_files_name(read):
    assert read(TEXT.replace('name = "Süd"', "")).name == "case"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("utility =", "utilty =", "Did you mean 'utility'?"),
        ("sc_mva", "scmva", "Did you mean 'sc_mva'? (It is entry 1 of the utility list.)"),
        ('"1 + j2"', "1+2j", "line 10"),
        ("[[line]]", "[line]", "[[line]]"),
        ("format = 1", "format = 2", "upgrade coursekit"),
        ("500", '"1,500"', "thousands separator"),
        ("500", "500, SC_MVA = 5", "both give sc_mva"),
        ("utility =", "element =", "as an equivalent"),
        ("500", "nan", "finite"),
        ("500", "9" * 5000, "not valid TOML"),
        ('to_bus = "Far end"', 'to_bus = "Farend"', "Did you mean 'Far end'?"),
        (TEXT, "\n", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named_with_its_file(read, old, new, words):
    with pytest.raises(ck.CaseError, match=rf"^case\.toml.*{re.escape(words)}"):
        read(TEXT.replace(old, new))


def test_a_case_that_is_not_there(tmp_path):
    (tmp_path / "plant.toml").write_text(TEXT, encoding="utf-8")
    for case, words in [
        ("two_machines", "Did you mean 'two_machine'?"),
        (tmp_path / "plnt.toml", "plant.toml'?"),
        (tmp_path, "is a folder"),
        ("~nobody-at-all/case.toml", "no file"),
        ("x" * 5000 + "/case.toml", "no file"),
        (None, "Give a path"),
    ]:
        with pytest.raises(ck.CaseError, match=re.escape(words)):
            ck.load(case)


TOKEN = re.compile(r'"[^"\n]*"|[\w.]+|\S')
VALUE = re.compile(r'(?<== )(?:"[^"\n]*"|[\w.]+)')
ODD_VALUES = '0 -1 1 2.5 1e-11 1e11 1e-320 1e308 nan inf true "" "x" "-3j" "1e-11j" [] {} 2020-01-01'


def mutated(text, choose):
    for _ in range(choose.randint(1, 2)):
        tokens = list(choose.choice([TOKEN, VALUE, VALUE]).finditer(text))
        target = choose.choice(tokens)
        new = choose.choice(["", choose.choice(tokens)[0], *choose.sample(ODD_VALUES.split(), 3)])
        text = text[: target.start()] + new + text[target.end() :]
    return text


@pytest.mark.filterwarnings("ignore::coursekit.errors.CaseWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("case", ["two_machine", "double_circuit", "industrial_plant"])
def test_a_damaged_file_gives_answers_or_a_case_error(read, case):
    text = (files("coursekit.files") / "cases" / f"{case}.toml").read_text(encoding="utf-8")
    choose, solved = random.Random(case), 0
    for _ in range(250):
        try:
            table = ck.sweep(read(mutated(text, choose)))
        except ck.CaseError:
            continue
        solved += 1
        assert np.isfinite(table.i3ph_ka).all()
    assert 5 < solved < 245
