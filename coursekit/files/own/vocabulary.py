"""Recognise a sheet, key or value in any letter case, in Spanish, and with its unit written out."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Words = tuple[str, ...]

_SIGNS = {
    "%|por ciento|per cent": "percent",
    r"\bp\.u\b|por unidad|per unit": "pu",
    "ω": "ohm",
    "μs": "us",
    "°": "degrees",
    "''|\"|′′|’’|”": "subtransient",
    "['′’]": "transient",
}
_SMALL_WORDS = ("de", "del", "per", "por")
_UNIT = re.compile(
    r"(?:^|_)(ohm_per_km|ohm_m|ohm|kv|mvar|mva|mw|pu|percent|km|us|ka|hp|rpm|degrees|cycles|m|a|s|kg|hz)(?:_|$)"
)
_PER_UNIT = re.compile(r"x_(subtransient|transient|synchronous)|x[20]|tap|efficiency|\w+_factor")


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _synonyms() -> dict[str, str]:
    return {other: word for word, others in vocabulary()["words"].items() for other in others.split()}


@lru_cache(maxsize=4096)
def words(text: str) -> Words:
    """What is left of a phrase without its case, accents, punctuation, language and order."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    for sign, word in _SIGNS.items():
        plain = re.sub(sign, f" {word} ", plain)
    found = [_synonyms().get(word, word) for word in re.findall(r"[^\W_]+", plain)]
    kept = [word for word in found if word not in _SMALL_WORDS] or found
    # Symbols keep their order: R/X is not X/R.
    return tuple(sorted(dict.fromkeys(kept), key=lambda word: "" if re.fullmatch(r"[rx]\d?", word) else word))


def unit_of(key: str) -> str:
    """The unit in a key's name; "pu" for a plain share, and "" for none."""
    if found := _UNIT.search(key):
        return found[1]
    return "pu" if _PER_UNIT.fullmatch(key) else ""


def spellings(key: str) -> list[str]:
    """Every name of a key or a kind, with its unit and without."""
    names = [key, *vocabulary()["keys"].get(key, ()), *vocabulary()["kinds"].get(key, ())]
    return [*names, *(f"{name} {unit_of(key)}" for name in names)]


@cache
def _index(keys: tuple[str, ...]) -> dict[Words, str]:
    # Earlier keys win: a case's "fuente" is its source.
    return {words(name): key for key in reversed(keys) for name in spellings(key)}


def key_for(text: str, keys: tuple[str, ...]) -> str | None:
    """Which of these keys or kinds the text names."""
    return _index(keys).get(words(text))


@cache
def _values(group: str) -> dict[Words, str]:
    values = vocabulary()["values"].get(group, {})
    return {words(name): value for value, others in values.items() for name in (value, *others)}


def value_for(text: str, group: str) -> str | None:
    """The value in a group of the vocabulary, such as "connection", that the text names."""
    return _values(group).get(words(text))
