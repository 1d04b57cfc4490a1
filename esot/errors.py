"""Failures whose message is written for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class EsotError(Exception):
    """Work could not be finished; exit code 1."""


class InputError(EsotError, ValueError):
    """A file, argument or setting is wrong, so trying again cannot help; exit code 2."""


class FetchError(EsotError):
    """A download failed, or what came back was not the product asked for."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append that offers the nearest known word, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if not nearest:
        return ""
    offered = by_folded[nearest[0]]
    return f" Did you mean {offered!r}?"
