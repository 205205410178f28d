import base64
import errno
import math
import random
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import coursekit as ck
from tests.jupyterlab import chromium_page


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.rows, self.cell = [], "", [], False
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.cell = True

    def handle_endtag(self, tag):
        self.cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self.cell:
            self.rows[-1][-1] += data


@pytest.fixture
def page(tmp_path):
    def written(net, **options):
        assert ck.report(net, tmp_path / "report.html", **options) is None
        return Page(tmp_path / "report.html")

    return written


@pytest.fixture
def book(tmp_path):
    def written(net, **options):
        ck.report(net, tmp_path / "report.xlsx", **options)
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return written


def feeder(top="A", end="B", name="Feeder", **more):
    """1 Ω of source and 1 Ω of line at 10 kV, in each sequence."""
    parts = [ck.Bus(top, 10), ck.Bus(end, 10), ck.Utility(f"{top} grid", top, sc_mva=100)]
    return ck.Network([*parts, ck.Line(f"{end} line", top, end, z1_ohm=1j, z0_ohm=1j)], name=name, **more)


def plant():
    return ck.load("industrial_plant").add(
        ck.Breaker("Weak", "Main", interrupting_ka=18),
        ck.Breaker("Vague", "LV B", interrupting_ka=65),
        ck.Fuse("Strong", "LV C", interrupting_ka=200),
    )


def cells(workbook):
    return [cell for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.value is not None]


def test_both_forms_give_ohms_law(page, book):
    read = page(feeder())
    assert ["B", "10", "2.89", "2.89", "2.50", "2.89", "2.89", "50.0"] in read.rows
    assert "highest three-phase current is 5.774 kA, at bus A" in read.text
    assert "Three-phase fault at bus A" in read.text and "teaching and checking" in read.text
    workbook = book(feeder())
    sheet = workbook["Fault currents"]
    assert (sheet["C1"].value, sheet["A3"].value, sheet.freeze_panes) == ("Three-phase (kA)", "B", "B2")
    assert sheet["C3"].value == approx(10 / math.sqrt(3) / 2, rel=1e-12)
    assert dict(zip(*workbook["Lines"].values, strict=True))["Z1, imaginary (Ω)"] == 1
    assert approx(10 / math.sqrt(3)) in [cell.value for cell in cells([workbook["Worked solution"]])]


@pytest.mark.parametrize("case", ["double_circuit", "iec60909_4"])
def test_a_report_stands_alone(case, page, book, tmp_path):
    read = page(ck.load(case))
    assert not {tag for tag, _ in read.tags} & {"script", "link", "iframe", "object"}
    links = [value for _, given in read.tags for key, value in given.items() if key in ("src", "href")]
    assert links and all(link.startswith(("data:", "#")) for link in links)
    assert not re.search(r"\\[a-z(]|\bnan\b|\bNone\b|url\(|\.values", read.text)
    assert tmp_path.name not in read.text
    assert book(ck.load(case))["Fault currents"].max_row == 1 + len(ck.load(case).buses)


def test_one_device_without_data_does_not_stop_the_others(page):
    read = page(plant())
    verdicts = {row[0]: row[1] for row in read.rows if row[1:2] in (["adequate"], ["overdutied"])}
    assert verdicts == {"Weak": "overdutied", "Strong": "adequate"}
    assert "1 of 3 devices is overdutied: 'Weak'" in read.text and "Give its kind" in read.text


def test_lacking_ansi_data_is_said_unless_the_standard_was_asked_for(page):
    net = ck.load("iec60909_4").add(ck.Breaker("Q", "1", interrupting_ka=50))
    text = page(net).text
    assert "'M1' cannot be classed without its hp" in text and "The hp of 'M2' is missing too" in text
    assert "could not be fully checked" in text and "adequate" not in text
    with pytest.raises(ck.CaseError, match="its hp"):
        page(net, standard="ansi")


def test_the_standard_gives_its_published_figures(book):
    table = {row[0]: row for row in book(ck.load("iec60909_4"), standard="IEC")["IEC 60909"].values}
    at_bus = dict(zip(table["Bus"], table["1"], strict=True))
    assert (at_bus["Ik″ (kA)"], at_bus["ip (kA)"]) == approx((40.6447, 100.5677), rel=1e-3)


def test_assumptions_and_unknowns_are_explained(page):
    net = ck.load("five_bus").change("G1", x_subtransient="typical", rpm=3600)
    read = page(ck.Network(net.parts, notes=["The cable's length is a guess."]))
    assert "The cable's length is a guess." in read.text and "not from a nameplate, for 'G1'" in read.text
    assert "Ground-fault currents are unknown at '1'" in read.text and "'L1'" in read.text
    assert any("unknown" in row for row in read.rows)


@pytest.mark.parametrize(
    ("fault", "title"),
    [
        ("A:ag", "Three-phase fault at bus A:ag"),
        ("A:ag:bc", "phases b and c at bus A:ag"),
        ("A:BG", "phase b at bus A"),
        (ck.LineFault("A:ag line", 0.5, "ag"), "A:ag line"),
    ],
)
def test_a_bus_name_may_hold_a_colon(fault, title, page):
    assert title in page(feeder(end="A:ag"), fault=fault).text.rpartition("Worked solution")[2][:120]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fault": "C:ag"}, "no bus 'C'"),
        ({"fault": "A:xy"}, "is not a fault"),
        ({"standard": "vde"}, "no standard"),
        ({"hz": 60}, "name the standard"),
        ({"standard": "iec", "hertz": 60}, "no option 'hertz'"),
        ({"sections": ["text"]}, "must map"),
        ({"sections": {"More": object()}}, "cannot show"),
    ],
)
def test_bad_options_write_nothing(options, message, page, tmp_path):
    with pytest.raises(ck.CaseError, match=message):
        page(feeder(), **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(2))
def test_users_text_stays_text(seed, page, book):
    odd = ["<u>x</u>", r"\(x\)", '"', "'", "&amp;", "$a$", "@k", "}", "</title>", "ñ", "%", "`b`", "[1]"]
    rng = random.Random(seed)
    top, end = (start + "".join(rng.sample(odd, len(odd))) for start in ("=1+", "@"))
    net = feeder(top, end, name=top, notes=[top], source=end).add(ck.Breaker(end, top, interrupting_ka=1))
    options = {"fault": f"{end}:ag", "sections": {top: [end, pd.DataFrame({top: [end, "#N/A", "\x07"]})]}}
    read = page(net, **options)
    assert [top, "10"] in read.rows and "u" not in {tag for tag, _ in read.tags}
    pictures = [given for tag, given in read.tags if tag == "img"]
    assert all(set(given) == {"src", "alt", "style"} for given in pictures)
    assert r"\(x\)" in pictures[0]["alt"]
    drawn = ElementTree.fromstring(base64.b64decode(pictures[0]["src"].partition(",")[2]))
    assert top in drawn.itertext()
    written = cells(book(net, **options))
    assert {cell.data_type for cell in written} == {"s", "n"} and top in [cell.value for cell in written]


def test_further_sections_take_whatever_shows_itself(page, book):
    net = feeder()
    table = pd.DataFrame({"mesh_v": [747.4]}, index=pd.Index(["With rods"], name="design"))
    things = ["One.\n\nTwo.", table, ck.draw(net), ck.hand_method(net, "B", "mva"), ck.zbus_by_inversion(net)]
    sections = {"Ground grid": things, "summary": ck.solve(net, ck.ShuntFault("B"))}
    read = page(net, sections=sections)
    assert ["With rods", "747.4"] in read.rows and "2. Ground grid" in read.text
    workbook = book(net, sections=sections)
    assert list(workbook["Ground grid table"].values) == [("design", "mesh_v"), ("With rods", 747.4)]
    assert workbook["Ground grid"]["A3"].value == "Two." and "summary 2" in workbook.sheetnames


def test_a_large_network_keeps_every_row_and_says_what_is_left_out(page):
    parts = [*(ck.Bus(k, 10) for k in range(400)), ck.Utility("Grid", 0, sc_mva=100)]
    net = ck.Network([*parts, *(ck.Line(f"L{k}", k - 1, k, z1_ohm=0.01j) for k in range(1, 400))])
    read = page(net, fault=100)
    assert "400 buses are too many to draw" in read.text and "starts from the Thevenin" in read.text
    assert ["399", "10", f"{10 / math.sqrt(3) / 4.99:.2f}"] in [row[:3] for row in read.rows]
    assert ["L100", "2.887∠90°"] in [row[:2] for row in read.rows]


@pytest.mark.parametrize("name", ["a.html", "a.xlsx"])
def test_the_same_bytes_each_time_and_a_failed_write_loses_nothing(name, tmp_path, monkeypatch):
    path = tmp_path / name
    ck.report(feeder(), path)
    first = path.read_bytes()
    ck.report(feeder(), path)
    assert path.read_bytes() == first
    if name.endswith("xlsx"):
        with zipfile.ZipFile(path) as parts:
            assert {part.date_time[0] for part in parts.infolist()} == {1980}
        assert openpyxl.load_workbook(path).properties.modified.year == 1980

    def disk_fills(self, data):
        with self.open("wb") as file:
            file.write(data[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_fills)
    with pytest.raises(ck.CaseError, match="No space"):
        ck.report(feeder(name="Other"), path)
    assert path.read_bytes() == first and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["case.xlsx", "broken.xlsx", "thesis.html", "work.ipynb", "case.toml"])
def test_other_files_are_never_replaced(name, tmp_path):
    path = tmp_path / name
    openpyxl.Workbook().save(path) if name == "case.xlsx" else path.write_text("<p>Mine</p>")
    before = path.read_bytes()
    with pytest.raises(ck.CaseError, match="a report"):
        ck.report(feeder(), path)
    assert path.read_bytes() == before


def test_it_fits_paper_and_a_phone_and_asks_for_nothing(tmp_path):
    ck.report(plant(), tmp_path / "plant.html", standard="ansi", fault="LV A:bcg")
    ck.report(ck.load("iec60909_4"), tmp_path / "iec.html", standard="iec")
    with chromium_page() as browser:
        asked = []
        browser.on("request", lambda request: asked.append(request.url))
        for path in sorted(tmp_path.iterdir()):
            browser.goto(path.as_uri())
            for media, width in (("screen", 375), ("print", 680)):  # A4 within its margins
                browser.emulate_media(media=media)
                browser.set_viewport_size({"width": width, "height": 800})
                assert browser.evaluate("document.documentElement.scrollWidth") == width
    assert [url.rpartition("/")[2] for url in asked if not url.startswith("data:")] == [
        "iec.html",
        "plant.html",
    ]
