"""What each column means, for the sheet that explains them and for the TOML template."""

import tomllib
from pathlib import Path
from typing import Any

from coursekit.files.own.case_records import Case
from coursekit.files.own.records import Column, columns
from coursekit.files.own.vocabulary import vocabulary
from coursekit.network.equipment import KINDS

TEMPLATE = Path(__file__).with_name("template.toml")


def guide_rows() -> list[list[Any]]:
    meanings = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    rows = [["sheet", "column", "if left empty", "meaning", "in Spanish"]]
    for kind, cls in {"case": Case, **KINDS}.items():
        for key, column in columns(cls).items():
            meaning = meanings.get(f"{kind} {key}") or meanings.get(key, "")
            choices = f": {', '.join(map(str, column.choices))}" if column.choices else ""
            rows.append(
                [kind, key, _default(column), meaning + choices, vocabulary()["keys"].get(key, [""])[0]]
            )
    return rows


def guide_comment() -> str:
    lines, last = ["", "# Every key, with its default in brackets."], ""
    for kind, key, default, meaning, _ in guide_rows()[1:]:
        if kind != last:
            lines += ["#", f"# {'At the top' if kind == 'case' else kind}"]
        lines.append(f"#   {key:22}{meaning}{f' [{default}]' if default else ''}")
        last = kind
    return "\n".join([*lines, ""])


def _default(column: Column) -> str:
    if column.required:
        return "required"
    if isinstance(column.default, bool):
        return str(column.default).lower()
    if isinstance(column.default, int | float | complex):
        return f"{column.default.real:g}"
    return str(column.default or "")
