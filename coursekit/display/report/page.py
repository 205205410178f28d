"""A report as one page of HTML."""

import math
from numbers import Integral, Number, Real
from pathlib import Path
from typing import Any

import numpy as np

from coursekit.display.document import document
from coursekit.display.markup import to_html
from coursekit.display.numbers import real_text, rectangular_text
from coursekit.display.report.blocks import MARK, Alert, Column, Listing, Points, Section
from coursekit.display.report.fitting import WRAPS_AT, column_groups, column_width, pieces
from coursekit.display.svg import Picture
from coursekit.display.templates import escape

GENERATOR = f'<meta name="generator" content="{MARK}">'

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_MOST_OPEN_ROWS, _PREVIEW_ROWS = 300, 20
_FIGURES = 6
_VERDICTS = {"adequate": "good", "overdutied": "bad", "ground fault unknown": "unsure"}


def page(title: str, sections: list[Section]) -> bytes:
    numbered = [(f"s{n}", f"{n}. {escape(section.title)}", section) for n, section in enumerate(sections, 1)]
    body = '<p class="subtitle">Short-circuit study</p><nav>'
    body += " ".join(f'<a href="#{anchor}">{heading}</a>' for anchor, heading, _ in numbered) + "</nav>"
    for anchor, heading, section in numbered:
        body += (
            f'\n<section id="{anchor}"><h2>{heading}</h2>\n{"".join(map(_block, section.blocks))}</section>'
        )
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    head = f'{GENERATOR}<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    return document(title, body, head=head, style=style)


def cell_text(value: Any, decimals: int | None = None) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(map(str, value)) or "–"
    if isinstance(value, complex):
        return rectangular_text(value, _FIGURES)
    if isinstance(value, Integral) or not isinstance(value, Real):
        return "–" if value is None else str(value) or "–"
    number = float(value)
    if decimals is None or not math.isfinite(number) or abs(number) < 1e-4:
        return real_text(number, _FIGURES if decimals is None else 3)
    form = "#.3g" if abs(number) < 1 else f".{decimals}f"
    # Ten figures first, so that the last bit of a float cannot tip a tie.
    return f"{float(f'{number:.9e}'):{form}}".replace("-", "−")


def _block(block: Any) -> str:
    match block:
        case str():
            return f"<p>{escape(block)}</p>\n"
        case Alert():
            return f'<p class="alert">{escape(block.text)}</p>\n'
        case Points():
            items = "".join(f"<li>{escape(sentence)}</li>" for sentence in block.sentences)
            return f"{_heading(block.title)}<ul>{items}</ul>\n"
        case Listing():
            return f'<div class="listing">{_heading(block.title)}{_listing(block)}</div>\n'
        case Picture():
            return f"<figure>{block._html()}</figure>\n"
    return f'<div class="work">{"".join(map(to_html, pieces(block)))}</div>\n'


def _heading(title: str) -> str:
    return f"<h3>{escape(title)}</h3>" if title else ""


def _listing(listing: Listing) -> str:
    texts = [[cell_text(value, column.decimals) for value in column.values] for column in listing.columns]
    widths = [column_width(f"{c.label} {c.unit}", t) for c, t in zip(listing.columns, texts, strict=True)]
    groups = column_groups(widths, listing.keys)

    def tables(rows: int) -> str:
        return "".join(_table([(listing.columns[k], texts[k][:rows]) for k in group]) for group in groups)

    if (rows := len(listing)) <= _MOST_OPEN_ROWS:
        return tables(rows)
    # Folded rows cost a browser nothing, and do not fill a printer's tray by surprise.
    fold = f"These are the first {_PREVIEW_ROWS} of {rows:,} rows. Open this line to read or print them all."
    return f"{tables(_PREVIEW_ROWS)}<details><summary>{fold}</summary>{tables(rows)}</details>"


def _table(columns: list[tuple[Column, list[str]]]) -> str:
    head, cells = "", []
    for column, texts in columns:
        is_number = any(isinstance(v, Number) and not isinstance(v, bool) for v in column.values)
        kind = "" if is_number else "text long" if max(map(len, texts), default=0) > WRAPS_AT else "text"
        unit = f"<small>{escape(column.unit) or '&nbsp;'}</small>" * any(c.unit for c, _ in columns)
        head += f"<th{_class(kind.removesuffix(' long'))}>{escape(column.label)} {unit}</th>"
        marks = _VERDICTS if column.label == "Verdict" else {}
        tags = {text: f"<td{_class(f'{kind} {mark}')}>" for text, mark in marks.items()}
        plain = f"<td{_class(kind)}>"
        cells.append([f"{tags.get(text, plain)}{escape(text)}</td>" for text in texts])
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def _class(names: str) -> str:
    return f' class="{names}"' if names else ""
