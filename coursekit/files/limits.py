"""How large an input may be. Each limit is several times what a 70,000-bus case needs in any format."""

import os
from pathlib import Path

from coursekit.errors import CaseError

MAX_FILE_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 10_000_000
MAX_BUSES = 500_000

TRIM = "Check that it is the right file, and copy only what is in use into a new one."


def read_bytes(path: str | os.PathLike[str], most: int | None = None) -> bytes:
    """A file's content. The complaints leave it to the caller to name the file."""
    most = most or MAX_FILE_BYTES
    try:
        file = Path(path).expanduser()
        size = file.stat().st_size
        if size <= most:
            with file.open("rb") as stream:
                data = stream.read(size + 1)
                if len(data) > size:  # a pipe does not declare its size
                    data += stream.read(most + 1 - len(data))
            if len(data) <= most:
                return data
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CaseError(
            f"it cannot be read: {reason}. Check the path, and close the file if it is open."
        ) from None
    raise CaseError(f"it is larger than the limit of {most / 1e6:g} MB. {TRIM}")


def check_bus_count(count: int) -> None:
    if count > MAX_BUSES:
        raise CaseError(
            f"it has {count:,} buses, and the limit is {MAX_BUSES:,}. Replace part of it by an equivalent."
        )
