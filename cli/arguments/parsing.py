"""The values of options, from the text that was typed."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from esot.clock import to_utc
from esot.errors import InputError


def pairs(texts: Iterable[str] | None, form: str) -> dict[str, str]:
    found = {}
    for text in texts or ():
        key, sign, value = text.partition("=")
        if not sign or not key.strip():
            # What lacks its key may be a secret URL.
            raise InputError(f"{key.partition('://')[0]!r} should be written {form}.")
        found[key.strip()] = value.strip()
    return found


def open_classes(texts: Iterable[str] | None) -> dict[str, int]:
    given = pairs(texts, "REGION=CLASS")
    for region, last_class in given.items():
        if not last_class.isdecimal():
            raise InputError(f"{region}={last_class}: give the number of the last class that is open, or 0.")
    return {region: int(last_class) for region, last_class in given.items()}


def varied(texts: list[str]) -> dict[str, list[str]]:
    listed = pairs(texts, "KEY=V1,V2")
    if len(listed) < len(texts):
        raise InputError("A key is given twice with --vary. List all of its values once: KEY=V1,V2.")
    return {key: [value.strip() for value in text.split(",")] for key, text in listed.items()}


def moment(text: str | None) -> datetime | None:
    return to_utc(text) if text else None


def existing(path: Path | None) -> Path | None:
    """The absolute path of a file that can be read."""
    if path is None:
        return None
    try:
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    return path.absolute()


def all_existing(paths: Iterable[Path]) -> list[Path]:
    return [file for file in map(existing, paths) if file]
