"""Times: UTC in data, local time beside UTC for people."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from esot.errors import InputError

HOUR = timedelta(hours=1)

_UTC_NAMES = ("UTC", "GMT", "Z")
# A region's time zone, and its names for standard time, daylight time, and whichever is in force.
_US_ZONES = {
    "America/New_York": ("EST", "EDT", "ET", "EASTERN"),
    "America/Chicago": ("CST", "CDT", "CT", "CENTRAL"),
    "America/Denver": ("MST", "MDT", "MT", "MOUNTAIN"),
    "America/Los_Angeles": ("PST", "PDT", "PT", "PACIFIC"),
    "America/Puerto_Rico": ("AST",),
}
_ZONE_BY_NAME = {name: zone for zone, names in _US_ZONES.items() for name in names}
_MONTHS = (
    "JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE",
    "JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER",
)  # fmt: skip
_WEEKDAYS = ("MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY")

_ZONE = re.compile(rf"(?<![A-Z])({'|'.join([*_UTC_NAMES, *_ZONE_BY_NAME])})\b(?: TIME\b)?")
_WEEKDAY = re.compile(r"\b(MON|TUE|WED|THU|FRI|SAT|SUN)(?:S|R|RS|DAY|SDAY|NESDAY|RSDAY|URDAY)?\b")
_TWELVE_HOUR = re.compile(r"(?<![\d:])(1[0-2]|0?[1-9])(?::?(\d\d)(?::(\d\d))?)? ?([AP])M\b")
_TWENTY_FOUR_HOUR = re.compile(r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d))?(?![\d:])")
_EXAMPLE = "Write it like 2018-09-11T15:00Z or '2018-09-11 11am EDT'."


class _Doubt(ValueError):
    """Why a typed time is not one moment."""


class _NoDate(ValueError):
    """Only a time of day was typed."""


def to_utc(moment: datetime | str) -> datetime:
    """A time in UTC, from whatever ``iso_to_utc`` takes, or as people type it: '2018-09-12 11am EDT'.

    A typed time needs its year, time of day and zone, since none of them can be guessed safely.
    """
    if isinstance(moment, datetime):
        return iso_to_utc(moment)
    if not isinstance(moment, str):
        raise InputError(f"{moment!r} is not a time. {_EXAMPLE}")
    with suppress(InputError):
        return iso_to_utc(moment)
    try:
        return _typed(moment).astimezone(UTC)
    except _NoDate:
        raise InputError(f"{moment!r} is not a time on any one day: it has no date. {_EXAMPLE}") from None
    except _Doubt as doubt:
        raise InputError(f"{moment!r} is ambiguous: {doubt}. {_EXAMPLE}") from None
    except (ValueError, OverflowError):
        raise InputError(f"{moment!r} is not a time. {_EXAMPLE}") from None


def iso_to_utc(moment: datetime | str) -> datetime:
    """A time in UTC, from a datetime, ISO 8601 text or a cycle such as 2018091000. No zone means UTC."""
    if isinstance(moment, str):
        text = moment.strip().upper().removesuffix("UTC").strip()
        is_cycle = len(text) == 10 and text.isdigit()
        try:
            moment = datetime.strptime(text, "%Y%m%d%H") if is_cycle else datetime.fromisoformat(text)
        except ValueError:
            raise InputError(f"{moment!r} is not a time. Write it like 2018-09-11T15:00Z.") from None
    if moment.tzinfo is None:
        return moment.replace(tzinfo=UTC)
    return moment.astimezone(UTC)


def _typed(typed: str) -> datetime:
    text = " ".join(typed.upper().replace(",", " ").split())
    text = re.sub(r"(?<![A-Z])([AP])\.M\.?", r"\1M", text)
    text = re.sub(r"(?<=\d)T(?=\d)|\bAT\b|\bON\b|[()]", " ", text)
    text = re.sub(r"(?<!\S)(12 )?NOON\b", "12PM", text)
    text, zone = _take(_ZONE, text)
    text, weekday = _take(_WEEKDAY, text)
    text, time_of_day = _take_time(text)

    if time_of_day is not None and not text:
        raise _NoDate
    day = _date(text)
    if weekday and not _WEEKDAYS[day.weekday()].startswith(weekday[1]):
        raise _Doubt(f"{day} is a {day:%A}")
    if time_of_day is None:
        raise _Doubt("it has no time of day")
    if zone is None:
        raise _Doubt("it has no time zone")
    return _in_zone(datetime.combine(day, time_of_day), zone[1])


def _take(pattern: re.Pattern[str], text: str) -> tuple[str, re.Match[str] | None]:
    """The text without the pattern's first match, and that match."""
    rest = pattern.sub(" ", text, count=1)
    return " ".join(rest.split()), pattern.search(text)


def _take_time(text: str) -> tuple[str, time | None]:
    rest, found = _take(_TWELVE_HOUR, text)
    if found:
        hour = int(found[1]) % 12 + (12 if found[4] == "P" else 0)
        return rest, time(hour, int(found[2] or 0), int(found[3] or 0))
    rest, found = _take(_TWENTY_FOUR_HOUR, text)
    if not found:
        return text, None
    if len(found[1]) == 1 and found[1] != "0":
        raise _Doubt(f"{found[0]} could be am or pm")
    return rest, time(int(found[1]), int(found[2]), int(found[3] or 0))


def _date(text: str) -> date:
    if year_first := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        return date(*map(int, year_first.groups()))
    if year_last := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", text):
        first, second, year = map(int, year_last.groups())
        if first != second and max(first, second) <= 12:
            raise _Doubt(f"the date could be {date(year, first, second)} or {date(year, second, first)}")
        return date(year, min(first, second), max(first, second))
    if re.fullmatch(r"\d\d?[-/.]\d\d?([-/.]\d\d)?", text):
        raise _Doubt("it has no year of four digits")
    return _date_with_month_name(text)


def _date_with_month_name(text: str) -> date:
    parts = re.findall(r"[A-Z]+|\d+", re.sub(r"(?<=\d)(ST|ND|RD|TH)\b", "", text))
    months = [number for number, name in enumerate(_MONTHS, 1) for part in parts if part[2:] and name.startswith(part)]
    days = [int(part) for part in parts if part.isdigit() and len(part) <= 2]
    years = [int(part) for part in parts if part.isdigit() and len(part) == 4]
    if len(months) != 1 or not days or len(parts) != 1 + len(days) + len(years):
        raise ValueError(text)
    if not years:
        raise _Doubt("it has no year of four digits")
    if len(parts) != 3:
        raise ValueError(text)
    return date(years[0], months[0], days[0])


def _in_zone(wall_time: datetime, name: str) -> datetime:
    if name in _UTC_NAMES:
        return wall_time.replace(tzinfo=UTC)
    zone = ZoneInfo(_ZONE_BY_NAME[name])
    # The two readings differ only in the hour that a change of the clocks repeats or skips.
    readings = {moment.tzname(): moment for moment in (wall_time.replace(tzinfo=zone, fold=fold) for fold in (0, 1))}
    if name in readings:
        return readings[name]
    in_force = " or ".join(map(str, readings))
    if len(readings) > 1:
        raise _Doubt(f"the clocks changed in that hour, so say {in_force}")
    if name.endswith(("ST", "DT")):
        # People often write EST all summer, and taking it at its word would be an hour out.
        raise _Doubt(f"clocks then showed {in_force}, not {name}")
    return readings[in_force]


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
