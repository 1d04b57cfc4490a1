"""What a briefing rests on, how old that is, and what it covers."""

from datetime import datetime

from esot.advice.results import Briefing
from esot.clock import hours_between, local_text, short_local_text
from esot.english import counted, sentences
from esot.reports.briefing.order_times import zone_of

SCOPE = (
    "Covered: wind, surge heights, rain, flood watches, flash floods and evacuation messages, where their sources are "
    "at hand. People are estimated from wind alone. Orders for floods follow fixed rules that no data could test. "
    "Not covered: river floods and tornadoes. This supports official decisions and does not replace them."
)

_MOST_HOURS = 48


def age(moment: datetime, briefing: Briefing) -> str:
    """As of the briefing, like '20 minutes old' or '7 hours old'."""
    hours = max(hours_between(moment, briefing.at), 0)
    if hours < 1.5:
        minutes = round(hours * 60)
        return f"{counted(minutes, 'minute')} old" if minutes else "new"
    return f"{round(hours)} hours old" if hours < _MOST_HOURS else f"{round(hours / 24)} days old"


def issued(briefing: Briefing) -> str:
    """When the forecast and the Weather Service's alerts were published."""
    return sentences(_forecast_issued(briefing), _alerts_issued(briefing))


def _forecast_issued(briefing: Briefing) -> str:
    public = briefing.public_advisory
    if briefing.regions and briefing.has_wind_forecast and briefing.published_at:
        name = f"NHC advisory {briefing.advisory}" if briefing.advisory else "NHC's GIS forecast"
        published_at = briefing.published_at
    elif public:
        name = f"{public.issuer} public advisory {public.advisory}"
        published_at = public.published_at
    else:
        return ""
    return f"{name}, published {local_text(published_at, zone_of(briefing))}, is {age(published_at, briefing)}."


def _alerts_issued(briefing: Briefing) -> str:
    if not (briefing.are_alerts_known and briefing.alerts_at):
        return ""
    return f"The Weather Service's alerts last changed on {short_local_text(briefing.alerts_at, zone_of(briefing))}."


def rough_timing(briefing: Briefing) -> str:
    """Without a text advisory every time on a briefing is rough, which cannot wait for the method."""
    has_times = briefing.has_wind_forecast and any(region.is_threatened for region in briefing.regions)
    return briefing.basis if has_times and briefing.advisory is None else ""


def without_wind(briefing: Briefing) -> str:
    """Why there is no forecast of wind, or no storm, and what any advice then rests on."""
    if not briefing.regions:
        return briefing.reason
    if briefing.has_wind_forecast:
        return ""
    return sentences(
        briefing.reason, "Wind is unknown, so this advice rests on floods, warnings and head counts alone."
    )
