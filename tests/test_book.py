"""The book, built once, then read as files and in Chromium, from a disk and with no network."""

import json
import re
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

import coursekit as ck
from coursekit import cli, grounding, practice
from tests.jupyterlab import chromium_page
from tools import book, book_cells, book_pages

ROOT = Path(__file__).parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("book") / "edición 1"
    book.main(["--out", str(out)])
    return out


@pytest.fixture(scope="module")
def pages(site):
    return {
        path.relative_to(site).as_posix(): BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in site.rglob("*.html")
    }


@pytest.fixture(scope="module")
def visit(site):
    """Opens a page, waits for its maths, and fails on any error or any request from outside the book."""
    with chromium_page() as page:
        trouble = []
        page.on("request", lambda r: r.url.startswith((site.as_uri(), "data:")) or trouble.append(r.url))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.on("pageerror", lambda error: trouble.append(str(error)))

        def visit(name, width=1300, scheme="light"):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(color_scheme=scheme)
            page.goto(f"{site.as_uri()}/{name}", timeout=120_000)
            page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
            assert trouble == []
            return page

        yield visit


def test_the_contents_follow_the_map(pages):
    sidebar = pages["index.html"].select_one(".sidebar-tree")
    links = [link["href"] for link in sidebar.select("a")]
    assert [link for link in links if link.startswith("notebooks/")] == [
        f"notebooks/{path.stem}.html" for path in LESSONS
    ]
    assert set(links) == set(pages) - {"index.html", "search.html"}
    assert {f"docs/{path.stem}.html" for path in ROOT.glob("docs/*.md")} <= set(links)
    assert {f"exercises/{path.stem}.html" for path in ROOT.glob("exercises/*.ipynb")} <= set(links)
    part = sidebar.find(string="Breakers").find_next("ul")
    assert [link.text for link in part.select(".toctree-l1 > a")] == ["17. ANSI duties", "18. IEC 60909"]


def test_links_lead_somewhere_and_nothing_loads_from_outside(site, pages):
    anchors = {site / name: {tag["id"] for tag in page.find_all(id=True)} for name, page in pages.items()}
    for name, page in pages.items():
        assert not re.search(r"\[ch\. \d", page.article.text), name
        for tag in [*page.article.find_all(["a", "img"]), *page.find_all(["script", "link"])]:
            url = urlsplit(tag.get("href") or tag.get("src") or "")
            if url.scheme or url.netloc:
                assert tag.name == "a" or url.scheme == "data", (name, url)
                continue
            target = ((site / name).parent / unquote(url.path)).resolve() if url.path else site / name
            assert target.is_file(), (name, url)
            assert not url.fragment or unquote(url.fragment) in anchors[target], (name, url)


def test_figures_have_alt_text_and_widgets_have_stills(pages):
    for name, page in pages.items():
        assert [image for image in page.find_all("img") if len(image.get("alt", "")) < 10] == [], name
        assert "Run this cell to get" not in page.article.text, name
    assert pages["notebooks/01_power_systems_and_faults.html"].find(alt=re.compile("^Bar chart.*ground 75"))
    stills = [still for page in pages.values() for still in page.select("figure.still")]
    shown = {re.match(r"ck\.(\w+)", still.find_previous("pre").text.splitlines()[-1])[1] for still in stills}
    assert shown == {name for name, home in ck._HOME_OF.items() if home.startswith("widgets.")}
    assert all(still.find(["img", "table"]) and still.figcaption.a.has_attr("download") for still in stills)


def test_a_plot_carries_its_description_in_its_plain_text():
    fit = grounding.fit_soil([1, 2, 4], [9.25, 4.85, 3.1], layers=1)
    assert fit._repr_mimebundle_()["text/plain"] == f"{fit!r}\n<Picture: {ck.draw(fit).alt}>"
    bundle = ck.offset_explorer()._repr_mimebundle_()
    image = BeautifulSoup(book_cells._image(bundle["image/png"], bundle["text/plain"]), "html.parser").img
    assert image["alt"].startswith("Fault current against time")


def test_no_solution_and_no_local_path_is_published(site):
    files = [path for path in site.rglob("*") if path.is_file()]
    for secret in (
        str(ROOT),
        sys.prefix + "/lib",
        tempfile.gettempdir() + "/",
        "site-packages",
        "BEGIN HIDDEN",
    ):
        assert [path for path in files if secret.encode() in path.read_bytes()] == [], secret
    index = json.loads((site / "searchindex.js").read_text(encoding="utf-8").partition("(")[2][:-1])
    assert not any(
        "solutions" in name for name in [*index["docnames"], *(path.parent.name for path in files)]
    )
    downloads = [path.read_text(encoding="utf-8") for path in site.rglob("*.ipynb")]
    assert len(downloads) == len(LESSONS) + len(list(ROOT.glob("exercises/*.ipynb")))
    assert not any("BEGIN SOLUTION" in text for text in downloads)


def test_solutions_come_when_asked_for(tmp_path):
    book.gather(ROOT, tmp_path, solutions=True)
    solved = nbformat.read(tmp_path / "solutions/04_ybus_by_inspection.ipynb", 4).cells
    code = "\n".join(cell.source for cell in solved)
    assert code.startswith("# Solutions 4") and "y_bus = Y[1:, 1:]" in code and "### " not in code
    lesson = nbformat.read(tmp_path / "notebooks/04_ybus_by_inspection.ipynb", 4)
    assert "../solutions/04_ybus_by_inspection" in lesson.cells[-1].source


def test_a_new_book_replaces_only_the_old_one(tmp_path):
    out = tmp_path / "out"
    for name in ("first/solutions/04.html", "first/index.html", "second/index.html", "mine/index.html"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    book.publish(tmp_path / "first", out)
    (out / "CNAME").write_text("mine")
    book.publish(tmp_path / "second", out)
    assert {path.name for path in out.iterdir()} == {book.MANIFEST, "CNAME", "index.html"}
    assert (out / "index.html").read_text() == "second/index.html"
    with pytest.raises(SystemExit, match="new or empty folder"):
        book.main(["--out", str(tmp_path / "mine")])
    assert (tmp_path / "mine/index.html").read_text() == "mine/index.html"


def test_a_warning_stops_the_build(tmp_path):
    (tmp_path / "conf.py").write_text("extensions = ['myst_parser']")
    (tmp_path / "index.md").write_text("# Title\n\n[A dead link](nowhere.md)")
    with pytest.raises(SystemExit, match=r"^index\.md:3: .*nowhere"):
        book.render(tmp_path, tmp_path / "html")


def test_a_notebook_that_was_not_run_is_refused():
    unrun = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 + 1")])
    with pytest.raises(SystemExit, match=r"refresh notebooks.01_a\.ipynb"):
        book_cells.for_reading(unrun, Path("notebooks/01_a.ipynb"), [])


def test_the_glossary_merges_and_sorts_both_ways():
    heading = "| English | Español |\n|---|---|\n"
    lessons = {
        "01_a.ipynb": heading + "| tree; branch | árbol; rama |\n| bolted fault | falla franca |\n",
        "02_b.ipynb": heading + "| bolted fault | falla franca (o sólida) |\n| bus | barra |\n",
    }
    text = re.sub(r"<.*?>|\[ch\. \d+\]|[][]", "", book_pages.glossary(lessons))
    assert book_pages.table(text, "| English") == [
        ["bolted fault", "falla franca (o sólida)", "1, 2"],
        ["branch", "rama", "1"],
        ["bus", "barra", "2"],
        ["tree", "árbol", "1"],
    ]
    assert [row[1] for row in book_pages.table(text, "| Español")] == [
        "tree",
        "bus",
        "bolted fault",
        "branch",
    ]
    with pytest.raises(SystemExit, match=r"03_c\.ipynb needs a table"):
        book_pages.glossary({"03_c.ipynb": "No terms."})


def test_the_reference_pages_are_complete(pages):
    documented = {tag["id"] for tag in pages["api.html"].select("dt[id]")}
    names = {f"{module.__name__}.{name}" for module in (ck, grounding, practice) for name in module.__all__}
    assert names - documented == {"coursekit.grounding"} and "FaultResult.fault_current_ka" in documented
    assert all(f"Usage: coursekit {name}" in pages["commands.html"].text for name in cli.main.commands)
    works = pages["notebooks/00_start_here.html"].article.find_all("ul")[-1].select("li")
    assert len(works) >= 5 and all(work.text in pages["bibliography.html"].text for work in works)
    assert all(entry.a["href"].startswith("notebooks/") for entry in pages["formulas.html"].select("dt"))


def test_every_formula_in_the_book_parses(pages, visit):
    texts = (text for page in pages.values() for text in page.article.strings if text.parent.name != "pre")
    formulas = {
        a or b for text in texts for a, b in re.findall(r"(?s)\\\((.+?)\\\)|^\s*\\\[(.+)\\\]\s*$", text)
    }
    script = "all => all.filter(tex => /<merror|mathcolor=.red/.test(MathJax.tex2mml(tex, {display: true})))"
    wrong = [r"\frac{1", r"\nosuchcommand"]
    assert len(formulas) > 1000 and visit("index.html").evaluate(script, [*formulas, *wrong]) == wrong


@pytest.mark.parametrize(
    "name", ["notebooks/14_the_fault_matrix", "exercises/12_unbalanced_faults", "formulas"]
)
def test_maths_is_typeset_and_fits_a_phone(visit, name):
    page = visit(f"{name}.html", width=360)
    assert not re.search(r"\\[(\[]|\$", page.locator("article").inner_text())
    assert page.evaluate("[...document.fonts].some(f => f.family.includes('MJX') && f.status == 'loaded')")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    if name.startswith("notebooks"):
        for place in ("p .math", ".text_latex", ".text_html"):
            assert page.locator(f"{place} mjx-container").count(), place
        scrolls = "all => all.some(box => { box.scrollLeft = 20; return box.scrollLeft > 0 })"
        assert page.locator("div.math").evaluate_all(scrolls)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_outputs_stand_out_from_the_page(visit, scheme):
    page = visit("notebooks/00_start_here.html", scheme=scheme)

    def greys(selector, part):
        colours = page.locator(selector).evaluate_all(f"all => all.map(e => getComputedStyle(e).{part})")
        return [sum(map(float, re.findall(r"[\d.]+", colour)[:3])) / 3 for colour in colours]

    (paper,) = greys("body", "backgroundColor")
    assert (paper < 128) == (scheme == "dark")
    assert min(abs(ink - paper) for ink in greys(".cell_output :is(td, th, p, pre, mjx-math)", "color")) > 150


def test_the_formula_sheet_prints_on_one_sheet(visit):
    page = visit("formulas.html")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 2  # A4 is longer


def test_search_finds_prose_and_spanish_and_names(visit):
    for query, wanted in {"Kron": "07_building_zbus", "coárbol": "glossary", "build_zbus": "api"}.items():
        page = visit(f"search.html?q={query}")
        page.locator(f"ul.search a[href*='{wanted}.html']").first.click()
        page.wait_for_url(f"**/{wanted}.html*")
        assert query in page.locator("article").inner_text()
