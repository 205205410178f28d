"""A page of HTML that stands alone: no scripts, no network, and its maths as MathML."""

import html
import re
from functools import lru_cache

from latex2mathml.converter import convert

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; color: #222 }
h2 { border-top: 1px solid #ccc; padding-top: .8em; break-after: avoid }
table { border-collapse: collapse }
td, th { padding: .25em .6em; text-align: right }
thead { border-bottom: 1px solid #999 }
math { font-size: 1.1em; font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", math, serif }
img, tr { break-inside: avoid }
"""
_PRIVATE_USE = 0xE000


def document(title: str, body: str, *, head: str = "", style: str = "") -> bytes:
    """`title` is plain text. `body` is HTML from `to_html`, in which users' backslashes are fenced off."""
    # A picture is passed over whole, since its description holds names with their backslashes bare.
    typeset = re.sub(
        r"<img [^>]*>|\\\((.+?)\\\)", lambda m: _mathml(html.unescape(m[1])) if m[1] else m[0], body
    )
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{head}<title>{html.escape(title)}</title><style>{_STYLE}{style}</style></head>"
        f"<body><h1>{html.escape(title)}</h1>{typeset}</body></html>"
    ).encode(errors="replace")


@lru_cache(maxsize=4096)
def _mathml(latex: str) -> str:
    # The converter does not escape text, so a name's special characters cross it in disguise.
    disguised = re.sub(
        r"\\unicode\{x(\w\w)\}", lambda c: rf"\text{{{chr(_PRIVATE_USE + int(c[1], 16))}}}", latex
    )
    displayed = disguised.startswith(r"\displaystyle")
    mathml = convert(disguised.removeprefix(r"\displaystyle"))
    mathml = re.sub("[\ue000-\ue07f]", lambda c: f"&#{ord(c[0]) - _PRIVATE_USE};", mathml)
    attributes = ' displaystyle="true"' * displayed
    return f"<math{attributes}>{mathml.partition('>')[2]}"
