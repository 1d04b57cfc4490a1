"""Every failure ends as one message and an exit code."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from esot.errors import EsotError, InputError


def printable(text: object) -> str:
    """Names from files must not steer the terminal."""
    words = str(text)
    if words.isprintable():
        return words
    return "".join(character if character.isprintable() or character == "\n" else "?" for character in words)


@contextmanager
def exit_on_error() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if os.environ.get("ESOT_DEBUG"):
            raise
        print(f"Error: {printable(_message(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "No space left on the disk. Earlier results are whole; free some space and run again to resume."
    if isinstance(error, EsotError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error} (set ESOT_DEBUG=1 for the traceback)"
