"""Read TOML as people type it, and write it so that it reads back exactly."""

import re
import tomllib
from pathlib import Path
from typing import Any

from coursekit.errors import CaseError
from coursekit.files.limits import read_bytes
from coursekit.files.text import decode

FORMAT = 1

# Slips that have only one meaning. Strings and comments are matched first, so that they are left alone.
_SLIP = re.compile(
    r"""(?P<kept>"{3}[\s\S]*?"{3,5}|'{3}[\s\S]*?'{3,5}|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+'|\#.*)
    |[“”](?P<curly>[^“”"\\\n]*+)[“”]
    |(?<==)[ \t]*+(?P<number>[+-]?\d++(?:,\d++(?:[ ]?%)?|(?:\.\d++)?[ ]?%))(?=[ \t]*+(?:[,}\#]|$))
    |(?<==)[ \t]*+(?P<truth>(?i:true|false|verdadero|falso))\b
    |(?P<word>[\w\u0300-\u036f-]++)(?P<key>(?=[ \t]*+[=\]]))?""",
    re.VERBOSE | re.MULTILINE,
)


def read_toml(path: Path) -> dict[str, Any]:
    """The complaints leave it to the caller to name the file."""
    # Text copied from a web page brings no-break spaces, which nobody can see to remove.
    text = decode(read_bytes(path), "Save the file as text in UTF-8.").replace("\N{NO-BREAK SPACE}", " ")
    if not text.strip():
        raise CaseError("the file is empty. Check that it was saved.")
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_SLIP.sub(_mended, text))
    except (ValueError, RecursionError) as error:
        raise CaseError(
            f"it is not valid TOML: {error}. Look there for a missing quote, comma or bracket; "
            'text and complex numbers go in quotes, as in z1_ohm = "2+9j".'
        ) from None


def _mended(slip: re.Match[str]) -> str:
    if slip["truth"]:
        return " true" if slip["truth"].lower() in ("true", "verdadero") else " false"
    if slip["key"] is not None and not slip["word"].isascii():
        return f'"{slip["word"]}"'
    text = slip["number"] or slip["curly"]
    return slip[0] if text is None else f'"{text}"'


def check_format(version: object) -> None:
    if isinstance(version, bool) or str(version).strip() not in (f"{FORMAT}", f"{FORMAT}.0", f"{FORMAT},0"):
        raise CaseError(
            f"format is {version!r}, but this coursekit reads format = {FORMAT}. "
            "Correct it, or upgrade coursekit if the file comes from a newer one."
        )


def toml_value(value: object) -> str:
    if isinstance(value, str):
        escaped = re.sub(r'["\\]', r"\\\g<0>", value).replace("\n", "\\n")
        return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return str(value).lower()
