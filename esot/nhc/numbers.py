"""Advisory numbers: a serial, and for an intermediate advisory a letter, as in 42A."""

import re
import string

_NUMBER = re.compile(r"0*(\d+[A-Z]?)(?:\.0)?", re.ASCII)


def advisory_number(value: object) -> str | None:
    """The plain form of 042a or 42.0; None if it is no advisory number."""
    found = _NUMBER.fullmatch(str(value).strip().upper())
    return found[1] if found else None


def serial_of(number: str) -> int:
    return int(number.rstrip(string.ascii_uppercase))


def rank_of(number: str) -> tuple[int, str]:
    """For putting advisories in order: 42, 42A, 43."""
    return serial_of(number), number


def is_intermediate(number: str) -> bool:
    return not number.isdigit()
