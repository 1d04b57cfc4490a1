"""Numbers, lists and times as people read them."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo


def count(value: float) -> str:
    return f"{value:,.0f}"


def chance(value: float) -> str:
    if value < 0.005:
        return "<1%"
    return ">99%" if value >= 0.995 else f"{value:.0%}"


def rounded(people: float) -> int:
    """To two figures, which is more than any forecast of people deserves."""
    return round(float(f"{people:.2g}"))


def about(people: float) -> str:
    return count(rounded(people))


def counted(number: int, one: str, several: str = "") -> str:
    """Like '1 place' or '4,000 places'."""
    noun = one if number == 1 else several or f"{one}s"
    return f"{count(number)} {noun}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """Like 'A, B and C', or with ``most`` of 2, 'A, B and 5 more'."""
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def capitalised(text: str) -> str:
    """Unlike ``str.capitalize``, it leaves the names in the text alone."""
    return text[:1].upper() + text[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def day_and_hour(moment: datetime, zone: str) -> str:
    """Like 'Tue 11 AM EDT' or 'Tue 11:30 AM EDT', for a time within the week."""
    local = moment.astimezone(ZoneInfo(zone))
    minutes = f":{local:%M}" if local.minute else ""
    return f"{local:%a} {local.hour % 12 or 12}{minutes} {local:%p %Z}"
