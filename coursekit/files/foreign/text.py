"""The text of a file written for another program."""

import re
from pathlib import Path

from coursekit.errors import CaseError
from coursekit.files.limits import read_bytes
from coursekit.files.text import decode


def program_text(path: Path) -> str:
    """The data in these files are ASCII, so an unknown code page can spoil only their comments."""
    data = read_bytes(Path(path))
    try:
        text = decode(data)
    except CaseError:
        try:
            text = decode(re.sub(rb"[\x80-\xa0\xa2-\xff]", b"?", data).replace(b"\xa1", b"!"))
        except CaseError:
            raise CaseError("it is not a text file. Save it as plain text in UTF-8.") from None
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")
