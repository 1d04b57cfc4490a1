"""A user's own intensities: a time column, and a column of knots for each county."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np
from dateutil import parser

from esot import limits
from esot.arrays import Array
from esot.clock import to_utc, utc_text
from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import Row, Table, read_table, words
from esot.geography.counties import load_state
from esot.plan.model import Region
from esot.process.window import PERIOD, cycles_from

_MOST_KT = 1000
_TIME_HEADING = re.compile(r"(date ?|valid )?(time(stamp)?|date|cycle)( utc)?")
_HOW_TO_WRITE = "Write it like 2018-09-10 12:00."


def _time_columns(header: Sequence[str]) -> list[int]:
    return [at for at, cell in enumerate(header) if _TIME_HEADING.fullmatch(words(cell))]


def read_intensity(
    path: Path, region: Region, start: datetime | None, end: datetime | None, *, starts_at_zero: bool
) -> tuple[datetime, Array, tuple[str, ...], tuple[str, ...]]:
    """The first time, ``mean_kt[period, county]``, each period's source, and notices."""
    table = read_table(path, lambda cells: bool(_time_columns(cells)), "a time column and county columns")
    columns = _county_columns(table, region)
    rows = _rows_by_time(table)
    cycles = _cycles(path, sorted(rows), start, end)
    numbers = NumberReader(table, columns, is_count=False)

    def knots(time: datetime) -> Array:
        row = rows[time]
        values = []
        for column in columns:
            value = numbers.read(row, column)
            is_too_low = value < 0 and not starts_at_zero
            if is_too_low or value > _MOST_KT:
                raise table.error(row, column, f"{row.cells[column]!r} is not between 0 and {_MOST_KT} knots.")
            values.append(value)
        return np.maximum(values, 0)

    def interpolated_knots(time: datetime) -> Array:
        before = max(each for each in rows if each < time)
        after = min(each for each in rows if each > time)
        fraction = (time - before) / (after - before)
        before_kt = knots(before)
        return before_kt + (knots(after) - before_kt) * fraction

    mean_kt = np.zeros((len(cycles), len(columns)))
    notices = list(table.notices)
    for period, cycle in enumerate(cycles):
        if period == 0 and starts_at_zero:
            continue
        if cycle in rows:
            mean_kt[period] = knots(cycle)
        else:
            mean_kt[period] = interpolated_knots(cycle)
            notices.append(f"{path.name} has no row for {utc_text(cycle)}: interpolated from the rows around it.")
    sources = tuple("file" if cycle in rows else "gap" for cycle in cycles)
    return cycles[0], mean_kt, sources, tuple(notices)


def _cycles(path: Path, times: list[datetime], start: datetime | None, end: datetime | None) -> list[datetime]:
    """Every 12 hours of the window, which by default is all of the file's ``times``."""
    start = start or times[0]
    end = end or times[-1]
    last_period = (end - start) // PERIOD
    is_within_file = times[0] <= start and end <= times[-1]
    if not is_within_file or last_period < 1:
        span = f"{utc_text(times[0])} to {utc_text(times[-1])}"
        raise InputError(f"{path}: the window must span 12 hours or more within the file's times, {span}.")
    if last_period > limits.PERIODS:
        raise InputError(f"{path}: more than the limit of {limits.PERIODS} periods. Use --start and --end.")
    return cycles_from(start, last_period)


def _county_columns(table: Table, region: Region) -> list[int]:
    state = load_state(region.state)
    named = [state.find(cell) if cell else None for cell in table.header]
    columns = []
    for county, position in zip(region.counties, state.positions(region.fips), strict=True):
        count = named.count(position)
        if count != 1:
            raise InputError(f"{table.path}: {county} needs one column, and has {count or 'none'}.")
        columns.append(named.index(position))
    return columns


def _rows_by_time(table: Table) -> dict[datetime, Row]:
    columns = _time_columns(table.header)
    if len(columns) > 1:
        raise InputError(f"{table.path}: more than one column could be the time. Keep one, with date and hour.")
    column = columns[0]
    rows = [row for row in table.rows if _holds_data(row, column)]
    if not rows:
        raise InputError(f"{table.path}: there are no rows under the header.")

    by_time: dict[datetime, Row] = {}
    for time, row in zip(_times(table, rows, column), rows, strict=True):
        if time in by_time:
            raise table.error(row, column, f"row {by_time[time].number} has the same time.")
        by_time[time] = row
    return by_time


def _holds_data(row: Row, time_column: int) -> bool:
    """Not a lone note, and not a row of totals."""
    filled = [cell for cell in row.cells if cell]
    starts_like_a_time = row.cells[time_column][:1].isdigit()
    is_note = len(filled) <= 1 and not starts_like_a_time
    labels = row.cells[: time_column + 1]
    is_total = any(words(cell) in ("total", "totals") for cell in labels)
    return not is_note and not is_total


def _times(table: Table, rows: list[Row], column: int) -> list[datetime]:
    """09/10/2018 has two readings. It is accepted only if other rows rule one of them out."""
    month_first = [_time(row.cells[column], is_day_first=False) for row in rows]
    day_first = [_time(row.cells[column], is_day_first=True) for row in rows]
    likelier = min(month_first, day_first, key=lambda times: times.count(None))
    if None in likelier:
        row = rows[likelier.index(None)]
        raise table.error(row, column, f"{row.cells[column]!r} is not a time. {_HOW_TO_WRITE}")

    are_both_whole = None not in month_first and None not in day_first
    if are_both_whole and month_first != day_first:
        raise table.error(rows[0], column, f"the day and the month could be swapped. {_HOW_TO_WRITE}")
    return [time for time in likelier if time is not None]


def _time(text: str, is_day_first: bool) -> datetime | None:
    with suppress(InputError):
        return to_utc(text)

    starts_with_year = re.match(r"\d{4}", text) is not None
    is_day_first = is_day_first and not starts_with_year
    try:
        # Two different defaults expose a text that leaves out its day, month or year.
        time = parser.parse(text, dayfirst=is_day_first, default=datetime(2001, 1, 1), tzinfos=_only_utc)
        again = parser.parse(text, dayfirst=is_day_first, default=datetime(2002, 2, 2), tzinfos=_only_utc)
    except (ValueError, OverflowError):
        return None
    if time != again or not _has_day_where_asked(text, time, is_day_first):
        return None
    return to_utc(time)


def _has_day_where_asked(text: str, time: datetime, is_day_first: bool) -> bool:
    """The parser swaps day and month unasked, where only the other order makes a date."""
    numeric = re.match(r"(\d\d?)[/.-](\d\d?)[/.-]", text)
    if not numeric:
        return True
    day = numeric[1] if is_day_first else numeric[2]
    return int(day) == time.day


def _only_utc(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"{name} is not UTC or an offset from it")
    return offset
