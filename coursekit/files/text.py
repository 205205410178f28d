"""Turn the bytes of a text file into text, whichever way Windows or a spreadsheet saved it."""

import codecs
import re
import unicodedata

from coursekit.errors import CaseError

_MEND = "Save the file as 'CSV UTF-8' or as an .xlsx workbook."
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Almost any bytes decode as Windows-1252, so look for what other code pages turn into:
# DOS and Mac accents, Central European letters, pieces of UTF-8, and whole words of another alphabet.
_NOT_WESTERN = re.compile(
    r"[‚ƒ„†‡ˆ‰¢¤¥]|[a-z]Ž|[A-Za-z][¡£¹³–—][a-z]|[ÂÃ][^\x00-\x7fÀ-ÿ]|[^\x00-\x7f\xa0]{4}"
)
_UNREADABLE = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(data: bytes, mend: str = _MEND) -> str:
    """UTF-8, UTF-16 or Windows-1252, with every line ending made a newline."""
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            before = data[: error.start].decode(encoding, "replace")
            raise CaseError(f"line {_line(before)} is not valid {encoding.upper()}. {mend}") from None
        text = _western(data, mend)
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    if found := _UNREADABLE.search(text):
        raise CaseError(f"line {_line(text[: found.start()])} is not text. {mend}")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows by the zero in every other byte of its digits and separators.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western(data: bytes, mend: str) -> str:
    text = data.decode("cp1252", "replace")
    if found := re.search("\ufffd", text) or _NOT_WESTERN.search(text):
        raise CaseError(
            f"line {_line(text[: found.start()])} is neither UTF-8 nor Windows-1252, "
            f"so its letters would come out wrong. {mend}"
        )
    return text


def _line(before: str) -> int:
    return len(re.findall(r"\r\n?|\n", before)) + 1


def normalised(text: str) -> str:
    """Text that looks the same is the same."""
    return unicodedata.normalize("NFC", text.replace("\N{NO-BREAK SPACE}", " "))
