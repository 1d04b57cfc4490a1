"""The cycles that a study covers."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from esot import limits
from esot.arrays import Array
from esot.clock import HOUR, utc_text
from esot.errors import InputError
from esot.nhc.storms import Storm
from esot.process.intensity import fit_spread, normal_mean

PERIOD = 12 * HOUR
_USUAL_LENGTH = 12 * PERIOD
_CYCLE_SECONDS = 6 * 3600
_NEAR_PEAK = 0.9
_PAPER_WINDOWS = {"AL062018": (datetime(2018, 9, 8, tzinfo=UTC), datetime(2018, 9, 14, tzinfo=UTC))}


class TooFewCyclesError(InputError):
    """The forecasts do not span one period."""


def cycles_from(start: datetime, last_period: int) -> list[datetime]:
    return [start + period * PERIOD for period in range(last_period + 1)]


def study_window(
    storm: Storm, known: Sequence[datetime], strength: Array, start: datetime | None, end: datetime | None
) -> list[datetime]:
    """The window's cycles. ``strength[cycle, county, threshold]`` is the region's at the ``known`` ones."""
    if not known:
        raise TooFewCyclesError(f"There are no forecasts of {storm.title} in these files.")
    span = f"The forecasts of {storm.title} run from {utc_text(known[0])} to {utc_text(known[-1])}"
    for flag, moment in (("--start", start), ("--end", end)):
        if moment and not _is_cycle_within(moment, known):
            raise InputError(f"{flag} {utc_text(moment)} must be a cycle (00, 06, 12 or 18 UTC) in range. {span}.")

    start, end = _with_defaults(storm, known, strength, start, end)
    last_period, remainder = divmod(end - start, PERIOD)
    if last_period < 1:
        raise TooFewCyclesError(f"A study needs a window of 12 hours or more. {span}.")
    if remainder or last_period > limits.PERIODS:
        raise InputError(
            f"--start and --end must be a whole number of 12-hour periods apart, at most {limits.PERIODS}."
        )
    return cycles_from(start, last_period)


def _is_cycle_within(moment: datetime, known: Sequence[datetime]) -> bool:
    is_cycle = moment.timestamp() % _CYCLE_SECONDS == 0
    return is_cycle and known[0] <= moment <= known[-1]


def _with_defaults(
    storm: Storm, known: Sequence[datetime], strength: Array, start: datetime | None, end: datetime | None
) -> tuple[datetime, datetime]:
    """The start and the end, with whichever is unset filled in."""
    if start and end:
        return start, end
    if start:
        return start, start + _usual_length(within=known[-1] - start)
    if not end:
        papers = _PAPER_WINDOWS.get(storm.id)
        if papers and all(_is_cycle_within(moment, known) for moment in papers):
            return papers
        end = _end_of_peak(known, strength)
    return end - _usual_length(within=end - known[0]), end


def _usual_length(within: timedelta) -> timedelta:
    whole_periods = min(_USUAL_LENGTH, within) // PERIOD
    return whole_periods * PERIOD


def _end_of_peak(known: Sequence[datetime], strength: Array) -> datetime:
    """The last cycle at which the region's mean intensity is near its highest, at 00 or 12 UTC if any is."""
    candidates = [at for at, cycle in enumerate(known) if cycle.hour % 12 == 0]
    if not candidates:
        candidates = list(range(len(known)))
    spread_kt = fit_spread(strength[candidates])
    intensity_kt = normal_mean(strength[candidates], spread_kt).mean(axis=1)
    near_peak = np.flatnonzero(intensity_kt >= _NEAR_PEAK * intensity_kt.max())
    end = known[candidates[near_peak[-1]]]

    has_peaked_at_once = end - known[0] < PERIOD
    if has_peaked_at_once and end + PERIOD <= known[-1]:
        return end + PERIOD
    return end
