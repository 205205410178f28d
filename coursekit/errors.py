"""What goes wrong with a user's input, and the wording that helps to mend it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class CaseError(ValueError):
    """Bad input. The message says where, what is wrong and how to mend it."""


class CaseWarning(UserWarning):
    """Part of a result is unknown because the case lacks data. The message says which."""


@contextmanager
def within(where: object) -> Iterator[None]:
    """Begin any complaint from this block with the file, line or key that it is about."""
    try:
        yield
    except CaseError as error:
        raise CaseError(f"{where}: {error}") from None


def listing(names: Iterable[object], most: int = 12, last: str = "and") -> str:
    """'A', 'B' and 'C', cut short when there are many."""
    quoted = [repr(name) for name in names]
    if len(quoted) > most:
        quoted = [*quoted[:most], f"{len(quoted) - most} more"]
    return f"{', '.join(quoted[:-1])} {last} {quoted[-1]}" if len(quoted) > 1 else "".join(quoted)


def suggest(wrong: object, choices: Iterable[str]) -> str:
    """A sentence with the nearest spelling, or else with the choices."""
    names = list(choices)
    by_folded = {name.casefold(): name for name in names}
    nearest = get_close_matches(str(wrong).casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    return f"Choose from {listing(names, most=20, last='or')}." if names else "There are none."


def missing_too(key: str, names: Sequence[str]) -> str:
    """To follow a complaint about one item, so that one edit mends them all."""
    return f" The {key} of {listing(names)} is missing too." if names else ""
