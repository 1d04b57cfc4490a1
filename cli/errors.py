"""Every failure ends as one message and an exit code."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from esot.errors import EsotError, InputError


def printable(text: object) -> str:
    """Names from files must not steer the terminal."""
    return "".join(character if character.isprintable() or character == "\n" else "?" for character in str(text))


@contextmanager
def exit_on_error() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if os.environ.get("ESOT_DEBUG"):
            raise
        if isinstance(error, EsotError):
            message = str(error)
        elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            message = "No space left on the disk. Earlier results are whole; free some space and run again to resume."
        elif isinstance(error, OSError):
            message = str(error)
        else:
            message = f"{type(error).__name__}: {error} (set ESOT_DEBUG=1 for the traceback)"
        print(f"Error: {printable(message)}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
