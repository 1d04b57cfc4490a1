"""Times: UTC in data, local time beside UTC for people."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from esot.errors import InputError

HOUR = timedelta(hours=1)


def to_utc(moment: datetime | str) -> datetime:
    """A time in UTC, from a datetime, ISO 8601 text or a cycle such as 2018091000. No zone means UTC."""
    if isinstance(moment, str):
        text = moment.strip().upper().removesuffix("UTC").strip()
        try:
            is_cycle = len(text) == 10 and text.isdigit()
            moment = datetime.strptime(text, "%Y%m%d%H") if is_cycle else datetime.fromisoformat(text)
        except ValueError:
            raise InputError(f"{moment!r} is not a time. Write it like 2018-09-11T15:00Z.") from None
    return moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)


def hours_between(earlier: datetime, later: datetime) -> float:
    return (later - earlier) / HOUR


def utc_text(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def short_local_text(moment: datetime, zone: str) -> str:
    """Like 'Tue 11 Sep, 11:00 AM EDT'."""
    local = moment.astimezone(ZoneInfo(zone))
    return f"{local:%a} {local.day} {local:%b}, {local.hour % 12 or 12}:{local:%M %p %Z}"


def local_text(moment: datetime, zone: str) -> str:
    """Like 'Tue 11 Sep, 11:00 AM EDT (2018-09-11 15:00 UTC)'."""
    return f"{short_local_text(moment, zone)} ({utc_text(moment)})"
