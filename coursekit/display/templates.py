"""Fill the `@key` places of a step's templates, for HTML or for plain text."""

import html
import re
from collections.abc import Callable, Mapping
from typing import Any

from coursekit.display.values import is_exact, value_latex, value_text
from coursekit.steps import Polar

_PLACE = re.compile(r"@([A-Za-z][A-Za-z0-9]*)")
_SIGNS = {
    "times": "×", "cdot": "·", "angle": "∠", "circ": "°", "ell": "ℓ", "Omega": "Ω", "infty": "∞", "sqrt": "√",
    "parallel": "∥", "approx": "≈", "Delta": "Δ", "pi": "π", "omega": "ω", "theta": "θ", "alpha": "α",
    "rho": "ρ", "tau": "τ", "varphi": "φ", "Rightarrow": "⇒", "quad": " ", "qquad": "  ", "sum": "Σ", "mathsf": "",
    "text": "", "mathrm": "", "left": "", "right": "", "displaystyle": "",
}  # fmt: skip


def escape(text: str) -> str:
    """A user's text as HTML that MathJax leaves alone: it never looks for maths across an element."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def maths(latex: str) -> str:
    return rf"\({html.escape(latex, quote=False)}\)"


def fill_latex(template: str, values: Mapping[str, Any]) -> str:
    return _fill(template, values, value_latex, r"\left({}\right)")


def fill_plain(template: str, values: Mapping[str, Any]) -> str:
    """A formula as it would be typed."""
    text, before = re.sub(r"\\text\{([^{}]*)\}", r"\1", template.replace(r"^\circ", "°")), None
    text = re.sub(r"\\([A-Za-z]+)", lambda m: m[0] if m[1].endswith("frac") else _SIGNS.get(m[1], m[1]), text)
    text = re.sub(r"\\[,; ]", " ", text).replace(r"\%", "%")
    while text != before:
        before = text
        text = re.sub(r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: f"{_group(m[1])}/{_group(m[2])}", text)
        text = re.sub(r"(?<![}c])\{([^{}]*)\}", lambda m: _group(m[1]), text)
    return _fill(text, values, value_text, "({})")


def prose_html(template: str, values: Mapping[str, Any]) -> str:
    def words(part: str) -> str:
        marked = re.sub(r"`(.+?)`", r"<code>\1</code>", html.escape(part, quote=False))
        marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", marked)
        return _PLACE.sub(lambda place: value_html(values.get(place[1], place[0])), marked)

    parts = enumerate(template.split("$"))
    return "".join(maths(fill_latex(part, values)) if i % 2 else words(part) for i, part in parts)


def prose_plain(template: str, values: Mapping[str, Any]) -> str:
    def words(part: str) -> str:
        return _PLACE.sub(lambda place: value_text(values.get(place[1], place[0])), part.replace("**", ""))

    return "".join(
        fill_plain(part, values) if i % 2 else words(part) for i, part in enumerate(template.split("$"))
    )


def value_html(value: Any) -> str:
    return maths(rf"\displaystyle {value_latex(value)}") if is_exact(value) else escape(value_text(value))


def _group(text: str) -> str:
    return text if re.fullmatch(r"[@\w.′'√]*|\([^()]*\)", text.strip()) else f"({text})"


def _fill(template: str, values: Mapping[str, Any], write: Callable[[Any], str], brackets: str) -> str:
    def place(match: re.Match[str]) -> str:
        value = values[match[1]]
        text, before, after = (
            write(value),
            template[: match.start()].rstrip(),
            template[match.end() :].lstrip(),
        )
        opens, closes = before[-1:] in ("", *"({=|"), after[:1] in ("", *")}=|,")
        is_term = before[-1:] in ("", *"({=|+") and (closes or after[:1] in "+-")
        if isinstance(value, str) or (opens and closes):
            return text
        is_sum = value.is_Add if hasattr(value, "is_Add") else " " in value_text(value)
        negative = text.startswith(("-", "−"))
        is_compound = is_exact(value) and any(sign in value_text(value) for sign in "*/^")
        if is_compound and (after[:1] in ("^", "/") or before[-1:] == "/"):
            return brackets.format(text)
        if (
            is_sum
            or (negative and not opens)
            or (isinstance(value, Polar) and value.value != 0 and not is_term)
        ):
            return brackets.format(text)
        return text

    return _PLACE.sub(place, template)
