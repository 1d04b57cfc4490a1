"""Whether there is a forecast to go by."""

from datetime import datetime

from esot.advice.bulletin import Bulletin, latest_bulletin
from esot.clock import HOUR, hours_between, utc_text
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import CYCLE, GIS_LAG, STALE_AFTER, Unreadable


def why_no_advice(known: StormForecasts, at: datetime) -> tuple[str, bool] | None:
    """The reason, and whether a file of the user's is at fault; None if there is a forecast to go by."""
    bulletin = latest_bulletin(known, at)
    for bad in reversed(known.remarks.unreadable):
        if bad.product == "wind" and _may_be_newer(bad, bulletin, at):
            return f"The latest forecast could not be read. {bad.message}", not bad.is_download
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
