"""When the present is, whether there is a forecast to go by, and the briefings that have none."""

from collections.abc import Iterable
from datetime import datetime

from esot.advice.forecast.bulletin import Bulletin, latest_bulletin
from esot.advice.results import Briefing
from esot.clock import HOUR, hours_between, utc_text
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import CYCLE, GIS_LAG, MOST_EARLY, STALE_AFTER, Unreadable

_NO_TABLE_YET = "NHC lists this storm, but has not yet published its wind-speed probabilities. There is no advice yet."
HANDED_OVER = (
    "NHC has handed this storm to the Weather Prediction Center, and issues no more wind probabilities for it. "
    "Rain and flooding may go on: see weather.gov."
)


def present_time(now: datetime, published_times: Iterable[datetime]) -> datetime:
    """``now``, or the time on a product that is at hand a little before that time. What we have fetched is known."""
    return max([now, *(time for time in published_times if time <= now + MOST_EARLY)])


def clock_notices(present: datetime, published_times: Iterable[datetime]) -> tuple[str, ...]:
    """A product too far ahead to be merely early is not used. The likeliest cause is a slow clock."""
    newest = max(published_times, default=present)
    if newest <= present:
        return ()
    return (f"A product dated {utc_text(newest)} is not used, because that is still to come. Check the clock.",)


def has_ended(storm: StormForecasts, at: datetime) -> bool:
    """Whether NHC had handed the storm to the Weather Prediction Center by then, and not taken it back."""
    known = storm.known_at(at)
    handed_over_at = _handed_over_at(known, at)
    if handed_over_at is None:
        return False
    return not any(forecast.is_text and forecast.published_at > handed_over_at for forecast in known.forecasts)


def _handed_over_at(known: StormForecasts, at: datetime) -> datetime | None:
    """By NHC's list of storms, or else by who wrote the latest public advisory."""
    entry = known.listing
    if entry and entry.is_handed_over:
        return entry.updated_at or at
    is_wpc = bool(known.public) and known.public[-1].issuer == "WPC"
    return known.public[-1].published_at if is_wpc else None


def is_awaiting_table(storm: StormForecasts, at: datetime) -> bool:
    """Whether NHC lists the storm, and has issued no probabilities for it so far."""
    known = storm.known_at(at)
    entry = known.listing
    if entry is None or entry.serial is not None or entry.is_handed_over:
        return False
    return not known.forecasts and not known.remarks.damaged_wind


def why_no_advice(known: StormForecasts, at: datetime) -> tuple[str, bool] | None:
    """The reason, and whether a file of the user's is at fault; None if there is a forecast to go by."""
    bulletin = latest_bulletin(known, at)
    for bad in reversed(known.remarks.damaged_wind):
        if _may_be_newer(bad, bulletin, at):
            return f"The latest forecast could not be read. {bad.message}", not bad.is_download
    if is_awaiting_table(known, at):
        return _NO_TABLE_YET, False
    if bulletin is None:
        return f"No forecast of this storm published by {utc_text(at)} is at hand.", False
    published_at = bulletin.latest.published_at
    if at - published_at > STALE_AFTER:
        age = f"{hours_between(published_at, at):.1f} hours old, over the limit of {STALE_AFTER // HOUR}"
        return f"The latest forecast, from {utc_text(published_at)}, is stale: {age}.", False
    return None


def _may_be_newer(bad: Unreadable, bulletin: Bulletin | None, at: datetime) -> bool:
    if bulletin is None:
        return True
    if bad.published_at is None:
        return at - bulletin.latest.published_at >= CYCLE
    if bad.is_gis:  # it adds detail to its cycle's text, which can stand without it
        return bad.published_at > bulletin.cycle + GIS_LAG
    return bad.published_at > bulletin.latest.published_at


def without_storms(state: str, at: datetime, failure: str | None, is_bad_input: bool = False) -> Briefing:
    """A quiet basin, or with a ``failure`` one whose state is unknown."""
    if failure:
        return Briefing(None, "Atlantic basin", state, at, "no_advice", failure, is_bad_input)
    return Briefing(None, "Atlantic basin", state, at, "no_threat", "NHC lists no active Atlantic storm.")
