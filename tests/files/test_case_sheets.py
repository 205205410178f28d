"""Cases in workbooks and folders of CSV files, as people and spreadsheets write them."""

import datetime
import re

import pytest
from openpyxl import Workbook

import coursekit as ck
from coursekit.files import limits

FILES = {
    "bus": "name,kv\n1,13.8\n2,13.8\n3,0.48\n",
    "generator": "name,bus,mva,x_subtransient,connection\nG,1,50,0.125,YN\n",
    "line": "name,from_bus,to_bus,z1_ohm\nL,1,2,2+9j\n",
    "transformer": "name,hv_bus,lv_bus,mva,x_percent,x_r\nT,2,3,1.5,5.75,7\nU,2,3,1.5,5.75,7\n",
}
PARTS = ck.Network(
    [
        *map(ck.Bus, "123", (13.8, 13.8, 0.48)),
        ck.Generator("G", 1, mva=50, x_subtransient=0.125),
        ck.Line("L", 1, 2, z1_ohm=2 + 9j),
        *(ck.Transformer(name, 2, 3, mva=1.5, x_percent=5.75, x_r=7) for name in "TU"),
    ]
).parts
SPANISH = {
    "Planta - BARRAS": "Datos de la planta\n\nNombre;Tensión (kV);Observaciones\n1,0;13,8;sí\n;;\n2;13,8\n3;0,48\n",
    "Generadores": "Nombre;Barra;Potencia [MVA];X''d;Conexión\nG;1;50;12,5 %;Estrella aterrizada\n",
    "líneas": "nombre;desde;hasta;Z1 (Ω);en servicio\nL;1.0;2;2,0 + j9;Sí\n",
    "Transformadores": "nombre;barra AT;barra BT;MVA;X (%);X/R\nT;2;3;1,500;5,75%;7\nU;2;3;1,5;5,75;7\n",
}


@pytest.fixture
def folder(tmp_path):
    def read(files, encoding="utf-8"):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_bytes(text.encode(encoding))
        return ck.load(tmp_path)

    return read


@pytest.fixture
def workbook(tmp_path):
    def read(edit):
        book = Workbook()
        for name, text in FILES.items():
            sheet = book.create_sheet(name)
            for line in text.splitlines():
                sheet.append([float(f) if re.fullmatch(r"[\d.]+", f) else f for f in line.split(",")])
        edit(book)
        book.save(tmp_path / "CASE.XLSX")
        return ck.load(tmp_path / "CASE.XLSX")

    return read


def put(sheet, address, value, layout="General"):
    def edit(book):
        book[sheet][address] = value
        book[sheet][address].number_format = layout

    return edit


def changed(name, old, new):
    assert old in FILES[name]
    return FILES | {name: FILES[name].replace(old, new)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_spanish_folder(folder, encoding):
    files = {n: text.replace("Ω", "ohm") if encoding == "cp1252" else text for n, text in SPANISH.items()}
    assert folder(files, encoding).parts == PARTS


@pytest.mark.parametrize(
    "written", ["2 + j9", '"(2,9)"', "(2,9)", "2+9i", '"(2,0, 9,0)"', "2+9j Ω", '"9,219544∠77,47119°"']
)
def test_impedances(folder, written):
    assert folder(changed("line", "2+9j", written))["L"].z1_ohm == pytest.approx(2 + 9j)


@pytest.mark.parametrize(("written", "mva"), [('"1,250.5"', 1250.5), ("1 250", 1250), ("1.250", 1.25)])
def test_grouped_digits(folder, written, mva):
    assert folder(changed("generator", "50", written))["G"].mva == mva


@pytest.mark.parametrize(
    "text",
    [
        "key,value\nbase_mva,10\nnotes,A\nnotes,B",
        "Base MVA;Notas\n10;A\n;B",
        "valor;clave;x\n10;Sbase;ok\nA;nota\nB;nota",
    ],
)
def test_the_heading_down_or_across(folder, text):
    net = folder(FILES | {"case": text})
    assert (net.base_mva, net.notes) == (10, ("A", "B"))


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (changed("generator", "50", '"1,250"'), "'generator.csv', row 2, column C.*thousands"),
        (SPANISH | {"Generadores": "name;bus;mva;x''d\nG;1;1.250;0,2"}, "row 2, column C.*thousands"),
        (changed("generator", "50", "50 kVA"), "row 2, column C.*'kVA'"),
        (changed("generator", "50", ""), "row 2, column C.*mva is missing"),
        (changed("generator", "0.125", "12.5"), "row 2, column D.*percentage"),
        (changed("line", "2+9j", '"2,9"'), "row 2, column D.*one number or two"),
        (changed("line", "1,2,", "1,7,"), "row 2, column C.*no bus '7'"),
        (changed("line", "1,2,", "1,3,"), "'line.csv', row 2.*two voltage levels"),
        (changed("bus", "2,13.8", "2,13,8"), "row 3, column C.*no heading"),
        (changed("bus", "kv\n1,13.8", "kv,in_service\n1,13,1,"), "row 2, column B.*more fields"),
        (changed("bus", "kv", "kv,Voltage"), "row 1, column C.*Keep one"),
        (changed("bus", "name,kv\n1,13.8", "1,13.8\nname,kv"), "row 1 looks like data"),
        (changed("bus", "kv", "Voltage (V)"), "row 1, column B: unknown column"),
        (changed("transformer", "x_r", "R/X"), "row 1, column F: unknown column"),
        (changed("transformer", "U,", "T,"), "row 3, column A: Duplicate"),
        (FILES | {"moters": "name,bus\nM,1"}, "'moters.csv' is no kind.*'motor'"),
        (FILES | {"barras": FILES["bus"]}, "both for bus"),
        (FILES | {"case": "bse_mva,10"}, "row 1, column A.*'base_mva'"),
        (FILES | {"case": "base_mva,2,5"}, "row 1, column C.*one value"),
        (FILES | {"line": ""}, "line.csv is empty"),
        (changed("generator", "G,", ",,kVA\nG,"), "row 2, column C"),
        (FILES | {"case": "format,2"}, "upgrade"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_could_be_misread_in_a_folder(folder, files, words):
    with pytest.raises(ck.CaseError, match=words):
        folder(files)


@pytest.mark.parametrize(
    "edit",
    [
        put("transformer", "E2", 0.0575, "0.00%"),
        put("transformer", "E2", 5.75, '0.00"%"'),
        put("generator", "D2", 0.125, "0.0%"),
        put("generator", "D2", 12.5, "0.0\\%"),
        put("bus", "B2", 13.8, '0.0 "kV"'),
        put("bus", "B2", "13,8"),
        put("bus", "A9", "# to be checked"),
        lambda book: book["transformer"].merge_cells("F2:F3"),
        lambda book: book["bus"].insert_cols(1),
        lambda book: book["bus"].append(["Total", 28.08]),
        lambda book: book["transformer"].append(["TOTAL", None, None, 3]),
        lambda book: (book["transformer"].insert_rows(2), put("transformer", "E2", "%")(book)),
        lambda book: book.create_sheet("#line").append(["name", "from_bus"]),
    ],
)
def test_workbook_habits(workbook, edit):
    assert workbook(edit).parts == PARTS


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (put("transformer", "E2", 5.75, "0%"), "'transformer', row 2, column E shows 575%"),
        (put("transformer", "D2", 0.5, "0%"), "row 2, column D.*'%'"),
        (put("transformer", "F2", "=3+4"), "row 2, column F holds a formula"),
        (put("line", "A2", datetime.date(2024, 1, 2), "d-mmm"), "row 2, column A holds the date"),
        (put("line", "D2", -2.9), "row 2, column D.*pair"),
        (put("bus", "A2", 1.1), "row 2, column A.*final zero"),
        (lambda book: book["transformer"].merge_cells("E2:F2"), "row 2, column E is merged"),
        (lambda book: setattr(book["line"], "sheet_state", "hidden"), "'line' is hidden"),
    ],
)
def test_what_could_be_misread_in_a_workbook(workbook, edit, words):
    with pytest.raises(ck.CaseError, match=f"CASE.XLSX: .*{words}"):
        workbook(edit)


def test_a_sheet_that_is_left_out_is_named(workbook):
    with pytest.warns(ck.CaseWarning, match="'Budget'"):
        assert workbook(lambda book: book.create_sheet("Budget").append(["Copper", 5])).parts == PARTS


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES", "MAX_CELLS", "MAX_BUSES"])
def test_limits(workbook, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(ck.CaseError, match=r"limit|more than"):
        workbook(lambda book: None)
