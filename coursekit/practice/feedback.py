"""How a question, the verdict on an answer, and a worked solution look."""

from collections.abc import Iterable, Mapping
from typing import Any

from coursekit.display.markup import to_html
from coursekit.display.plain import to_plain
from coursekit.display.svg import BLUE, GREEN, GREY, VERMILION
from coursekit.display.templates import escape, prose_html
from coursekit.practice.parts import Values, Verdict
from coursekit.practice.problems import Question
from coursekit.steps import Text

_LOOKS = {
    "right": (GREEN, "✓ correct"),
    "wrong": (VERMILION, "✗ not right"),
    "unreadable": (VERMILION, "? cannot be checked"),
    "blank": (GREY, "not answered yet"),
    "recorded": (BLUE, "recorded"),
}


def question_html(question: Question) -> str:
    asks = "".join(
        f"<li><code>{escape(name)}</code>: {prose_html(part.ask, question.given)}"
        f"{escape(f', in {part.unit}') if part.unit else ''}</li>"
        for name, part in question.parts.items()
    )
    paragraphs = shown_html(question.text.split("\n\n"), question)
    return f"{paragraphs}{shown_html(question.figures(), question)}<p>Give:</p><ul>{asks}</ul>"


def shown_html(things: Iterable[Any], question: Question) -> str:
    return "".join(
        to_html(Text(thing, question.given) if isinstance(thing, str) else thing) for thing in things
    )


def verdicts_html(
    question: Question,
    answers: Mapping[str, Values | None],
    verdicts: Mapping[str, Verdict],
    final: bool = False,
) -> str:
    """`final` is for marked work, which is read away from the notebook and so says what each part asked."""
    blocks = []
    for name, verdict in verdicts.items():
        colour, words = _LOOKS[verdict.status]
        ask = f", {prose_html(question.parts[name].ask, question.given)}" if final else ""
        words = words.removesuffix(" yet") if final else words
        values = answers.get(name)
        typed = None if values is None else question.parts[name].shown(values)
        echo = (
            f" (read as {prose_html(typed.template, typed.values).strip()})"
            if isinstance(typed, Text)
            else ""
        )
        blocks.append(
            f'<div style="border-left:3px solid {colour};padding-left:.9em;margin:.4em 0">'
            f"<code>{escape(name)}</code>{ask}: <b>{words}</b>{echo}{''.join(map(to_html, verdict.notes))}</div>"
        )
    return "".join(blocks)


def verdicts_text(verdicts: Mapping[str, Verdict]) -> str:
    return "\n".join(
        " ".join(
            [
                f"{name}: {_LOOKS[verdict.status][1]}.",
                *(to_plain(n) for n in verdict.notes if isinstance(n, Text)),
            ]
        )
        for name, verdict in verdicts.items()
    )
