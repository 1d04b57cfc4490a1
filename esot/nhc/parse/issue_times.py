"""When a product was issued, from the forms in which NHC writes that."""

import re
from datetime import UTC, datetime, timedelta

from esot.clock import HOUR

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
REISSUE = re.compile(r"CORRECT|RESENT|AMENDED|RETRANSMIT|\b(?:CC|AA|RR)[A-X]\b")

_LOCAL = re.compile(r"(\d{3,4}) ([AP]M) ([A-Z]+) [A-Z]{3} ([A-Z]{3}) (\d\d?) (\d{4})", re.ASCII)
_SENT = re.compile(r"\b[A-Z]{4}\d\d [A-Z]{4} (\d\d)(\d\d)(\d\d)\b")
_UTC_OFFSETS = {
    "UTC": 0, "GMT": 0, "AZOST": 0, "AZOT": -1, "CVT": -1, "ADT": -3, "AST": -4, "EDT": -4, "EST": -5,
    "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "HST": -10,
}  # fmt: skip


def from_local_time(stated: object) -> datetime | None:
    """From local time with a zone's abbreviation, as in '800 PM EDT Tue Sep 03 2019'. None if it is not that."""
    found = _LOCAL.fullmatch(" ".join(str(stated).upper().split()))
    if not found or found[3] not in _UTC_OFFSETS:
        return None
    clock, half, zone, month, day, year = found.groups()
    hour, minute = divmod(int(clock), 100)
    if not (1 <= hour <= 12 and 1900 < int(year) < 2200):
        return None
    hour = hour % 12 + (12 if half == "PM" else 0)
    try:
        local = datetime(int(year), MONTHS.index(month) + 1, int(day), hour, minute, tzinfo=UTC)
    except ValueError:
        return None
    return local - _UTC_OFFSETS[zone] * HOUR


def sent_time(lead_in: str, issued_at: datetime) -> datetime:
    """A reissue keeps the first issue's time in its text. The WMO line above has the day and time it was sent."""
    sent = _SENT.findall(lead_in)
    if not sent:
        return issued_at
    day, hour, minute = map(int, sent[-1])
    for date in (issued_at, issued_at + timedelta(days=1)):
        if date.day == day and hour < 24 and minute < 60:
            return max(issued_at, date.replace(hour=hour, minute=minute))
    return issued_at
