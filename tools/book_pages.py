"""The parts of the book that are read from the lessons, so that they cannot drift: the contents and the glossary.

`lessons` maps each lesson's file name to its prose.
"""

import re
import sys
import unicodedata
from collections import defaultdict

REFERENCE = ("notation", "formulas", "glossary", "bibliography", "api", "commands")

Terms = dict[str, dict[str, set[int]]]
"""For each term, its translations, and the chapters that give them."""


def links(text: str) -> list[str]:
    return re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", text)


def table(text: str, heading: str) -> list[list[str]]:
    """The rows of the Markdown table whose first line starts with `heading`."""
    found = re.search(rf"(?m)^{re.escape(heading)}.*\n\|[-:| ]+\n((?:\|.*\n?)+)", text)
    rows = found[1].splitlines() if found else []
    return [[cell.strip() for cell in row.strip().strip("|").split("|")] for row in rows]


def chapter_links(lessons: dict[str, str]) -> str:
    """Lets the book's own pages link to a chapter as [ch. 12]."""
    return "\n\n" + "".join(f"[ch. {int(name[:2])}]: notebooks/{name}\n" for name in lessons)


def contents(lessons: dict[str, str], readme: str, manual: list[str]) -> str:
    """The parts are those of the first lesson's map, and the manual is in the README's order."""
    first = min(lessons)
    text = _toctree("", [f"notebooks/{first}"], hidden=True)
    for part, question, chapters in table(lessons[first], "| Part |"):
        names = [f"notebooks/{name}" for name in links(chapters)]
        text += f"\n## {part}\n\n*{question}*\n{_toctree(part, names)}"
    listed = [link for row in table(readme, "| Page |") for link in links(row[0])]
    pages = dict.fromkeys([*listed, *(f"docs/{name}" for name in manual)])
    text += f"\n## Reference\n{_toctree('Reference', list(REFERENCE))}"
    return text + f"\n## Manual\n{_toctree('Manual', ['Install and run <README>', *pages])}"


def _toctree(caption: str, entries: list[str], hidden: bool = False) -> str:
    options = [":maxdepth: 1", *[f":caption: {caption}"] * bool(caption), *[":hidden:"] * hidden]
    return "\n".join(["", "```{toctree}", *options, "", *entries, "```", ""])


def glossary(lessons: dict[str, str]) -> str:
    entries = []
    for name, text in lessons.items():
        rows = table(text, "| English | Español |")
        if not rows or any(len(row) != 2 for row in rows):
            sys.exit(f"notebooks/{name} needs a table of two columns, headed | English | Español |.")
        entries += [(*pair, int(name[:2])) for row in rows for pair in _pairs(*row)]

    english: Terms = defaultdict(lambda: defaultdict(set))
    spanish: Terms = defaultdict(lambda: defaultdict(set))
    for word, palabra, chapter in entries:
        # "falla franca" is the same entry as "falla franca (o sólida)".
        alike = [
            other for same, other, _ in entries if same == word and f"{other} (".startswith(f"{palabra} (")
        ]
        fullest = max(alike, key=len)
        english[word][_spanish(fullest)].add(chapter)
        spanish[_spanish(fullest)][word].add(chapter)
    return _listing("English to Spanish", "English | Español | Chapter", english) + _listing(
        "Del español al inglés", "Español | English | Capítulo", spanish
    )


def _pairs(english: str, spanish: str) -> list[tuple[str, str]]:
    """A row may hold several terms. It stays whole if one leans on another, as in "factor de tensión; de corrección"."""
    words, palabras = english.split("; "), spanish.split("; ")
    if len(words) != len(palabras) or any(palabra.startswith("de ") for palabra in palabras):
        return [(english, spanish)]
    return list(zip(words, palabras, strict=True))


def _spanish(term: str) -> str:
    return f'<span lang="es">{term}</span>'


def _alphabetical(term: str) -> str:
    """Accents do not count, but ñ is a letter of its own, after n."""
    letters = unicodedata.normalize("NFD", re.sub(r"<.*?>", "", term).casefold().replace("ñ", "n~"))
    return re.sub(r"[^a-z ~]", "", re.sub(r"[-–]", " ", letters))


def _listing(title: str, headings: str, terms: Terms) -> str:
    lines = ["", f"## {title}", "", f"| {headings} |", "|---|---|---|"]
    for term in sorted(terms, key=_alphabetical):
        chapters = ", ".join(f"[{n}][ch. {n}]" for n in sorted(set().union(*terms[term].values())))
        lines.append(f"| {term} | {'; '.join(terms[term])} | {chapters} |")
    return "\n".join(lines) + "\n"
