"""Tells whoever is watching what the stages are doing. By default nobody is."""

from collections.abc import Iterator
from contextlib import contextmanager


class Listener:
    def started(self, label: str) -> None:
        """A stage has begun."""

    def advanced(self, text: str) -> None:
        """The running stage has got this far."""

    def finished(self, label: str, seconds: float | None) -> None:
        """A stage has ended; None means that it was cached."""

    def item_done(self, text: str) -> None:
        """One of a batch of studies has ended."""


listener = Listener()


@contextmanager
def listening(new: Listener) -> Iterator[None]:
    global listener
    old = listener
    listener = new
    try:
        yield
    finally:
        listener = old
