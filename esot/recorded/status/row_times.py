"""When a list says that each of its rows was last changed. These times only show whether a list is stale."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from dateutil import parser

from esot.clock import to_utc
from esot.english import counted
from esot.errors import InputError

_MILLISECONDS = re.compile(r"1\d{12}")  # since 1970, as ArcGIS gives a date
_ENDS_IN_ZONE = re.compile(
    r"(?i)(?<![a-z])(z|utc|gmt|[ecmpa][sd]?t|eastern|central)\)?$|:\d\d(\.\d+)? ?[+-]\d\d(:?\d\d)?$"
)
_UNLIKELY_DAY = datetime(1, 1, 1)


@dataclass(frozen=True)
class RowTimes:
    """``by_cell`` lacks the cells that are no time."""

    by_cell: dict[str, datetime]
    notices: list[str]


def read_times(cells: Iterable[str], zone: str) -> RowTimes:
    """A spreadsheet's date cell has no time zone. It is taken as the clock on the wall, in ``zone``."""
    by_cell = {}
    has_local = False
    given = set(cells) - {""}
    for cell in given:
        try:
            if _MILLISECONDS.fullmatch(cell):
                by_cell[cell] = datetime.fromtimestamp(int(cell) / 1000, UTC)
            elif _ENDS_IN_ZONE.search(cell):
                by_cell[cell] = to_utc(cell)
            else:
                by_cell[cell] = _local(cell, zone)
                has_local = True
        except (InputError, ValueError, OverflowError):
            continue

    notices = []
    if has_local:
        notices.append(f"Times in the status list that name no time zone are read as local time ({zone}), month first.")
    if unread := len(given) - len(by_cell):
        notices.append(f"{counted(unread, 'time')} in the status list could not be read, and cannot show its age.")
    return RowTimes(by_cell, notices)


def _local(cell: str, zone: str) -> datetime:
    wall_time = parser.parse(cell, default=_UNLIKELY_DAY, ignoretz=True)
    if wall_time.year == _UNLIKELY_DAY.year or cell.isdigit():
        raise ValueError("it has no date")
    return wall_time.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
