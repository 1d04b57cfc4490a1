"""A user's own intensities: a time column, and a column of knots for each county."""

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
from dateutil import parser

from esot import limits
from esot.arrays import Array
from esot.clock import HOUR, to_utc, utc_text
from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import Row, Table, read_table, words
from esot.geography.counties import load_state
from esot.plan.model import Region

_PERIOD = 12 * HOUR
_MOST_KT = 1000


def _time_columns(header: Sequence[str]) -> list[int]:
    return [
        at
        for at, cell in enumerate(header)
        if re.fullmatch(r"(date ?|valid )?(time(stamp)?|date|cycle)( utc)?", words(cell))
    ]


def read_intensity(
    path: Path, region: Region, start: datetime | None, end: datetime | None, *, starts_at_zero: bool
) -> tuple[datetime, Array, tuple[str, ...], tuple[str, ...]]:
    """The first time, ``mean_kt[period, county]``, each period's source, and notices."""
    table = read_table(path, lambda cells: bool(_time_columns(cells)), "a time column and county columns")
    columns, rows = _county_columns(table, region), _rows_by_time(table)
    times = sorted(rows)
    start, end = start or times[0], end or times[-1]
    if not (times[0] <= start and start + _PERIOD <= end <= times[-1]):
        span = f"{utc_text(times[0])} to {utc_text(times[-1])}"
        raise InputError(f"{path}: the window must span 12 hours or more within the file's times, {span}.")
    if (last := (end - start) // _PERIOD) > limits.PERIODS:
        raise InputError(f"{path}: more than the limit of {limits.PERIODS} periods. Use --start and --end.")
    numbers, notices = NumberReader(table, columns, is_count=False), list(table.notices)

    def knots(time: datetime) -> Array:
        row, values = rows[time], []
        for column in columns:
            values.append(value := numbers.read(row, column))
            if value > _MOST_KT or (value < 0 and not starts_at_zero):
                raise table.error(row, column, f"{row.cells[column]!r} is not between 0 and {_MOST_KT} knots.")
        return np.maximum(values, 0)

    mean_kt, cycles = np.zeros((last + 1, len(columns))), [start + n * _PERIOD for n in range(last + 1)]
    for period, cycle in list(enumerate(cycles))[starts_at_zero:]:
        if cycle in rows:
            mean_kt[period] = knots(cycle)
        else:
            before, after = max(t for t in times if t < cycle), min(t for t in times if t > cycle)
            mean_kt[period] = knots(before) + (knots(after) - knots(before)) * ((cycle - before) / (after - before))
            notices.append(f"{path.name} has no row for {utc_text(cycle)}: interpolated from the rows around it.")
    return start, mean_kt, tuple("file" if cycle in rows else "gap" for cycle in cycles), tuple(notices)


def _county_columns(table: Table, region: Region) -> list[int]:
    state, columns = load_state(region.state), []
    named = [state.find(cell) if cell else None for cell in table.header]
    for county, position in zip(region.counties, state.positions(region.fips), strict=True):
        if (count := named.count(position)) != 1:
            raise InputError(f"{table.path}: {county} needs one column, and has {count or 'none'}.")
        columns.append(named.index(position))
    return columns


def _rows_by_time(table: Table) -> dict[datetime, Row]:
    columns = _time_columns(table.header)
    if len(columns) > 1:
        raise InputError(f"{table.path}: more than one column could be the time. Keep one, with date and hour.")
    column = columns[0]
    rows = [row for row in table.rows if sum(map(bool, row.cells)) > 1 or row.cells[column][:1].isdigit()]
    rows = [row for row in rows if not any(words(cell) in ("total", "totals") for cell in row.cells[: column + 1])]
    if not rows:
        raise InputError(f"{table.path}: there are no rows under the header.")
    # 09/10/2018 has two readings. It is accepted only if other rows rule one of them out.
    readings = [[_time(row.cells[column], is_day_first) for row in rows] for is_day_first in (False, True)]
    whole = [times for times in readings if None not in times]
    if not whole:
        row = rows[min(readings, key=lambda times: times.count(None)).index(None)]
        raise table.error(row, column, f"{row.cells[column]!r} is not a time. Write it like 2018-09-10 12:00.")
    if whole[0] != whole[-1]:
        raise table.error(rows[0], column, "the day and the month could be swapped. Write it like 2018-09-10 12:00.")
    by_time: dict[datetime, Row] = {}
    for time, row in zip(filter(None, whole[0]), rows, strict=True):
        if by_time.setdefault(time, row) is not row:
            raise table.error(row, column, f"row {by_time[time].number} has the same time.")
    return by_time


def _time(text: str, is_day_first: bool) -> datetime | None:
    try:
        return to_utc(text)
    except InputError:
        pass
    try:
        is_day_first = is_day_first and not re.match(r"\d{4}", text)
        # Two different defaults expose a text that leaves out its day, month or year.
        first, second = (
            parser.parse(text, dayfirst=is_day_first, default=default, tzinfos=_only_utc)
            for default in (datetime(2001, 1, 1), datetime(2002, 2, 2))
        )
    except (ValueError, OverflowError):
        return None
    numeric = re.match(r"(\d\d?)[/.-](\d\d?)[/.-]", text)
    is_as_asked = not numeric or int(numeric[1 if is_day_first else 2]) == first.day
    return to_utc(first) if first == second and is_as_asked else None


def _only_utc(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"{name} is not UTC or an offset from it")
    return offset
