"""Why an order is smaller than the one before. Each reason is a clause, to follow "because"."""

from dataclasses import replace

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import HOUR

_NOTABLE_FALL = 0.02  # in a chance
_NOTABLE_DELAY = 3 * HOUR
_EASED = "the chance of strong wind has fallen"
_FEW_CAME = "fewer people have come than were expected"


def with_fall_reasons(briefing: Briefing, previous: Briefing) -> Briefing:
    before = {region.region: region for region in previous.regions}
    regions = []
    for now in briefing.regions:
        earlier = before.get(now.region)
        if earlier and now.advised_places < earlier.advised_places:
            now = replace(now, fall_reason=_reason(now, earlier))
        regions.append(now)
    return replace(briefing, regions=tuple(regions))


def present_reason(region: RegionAdvice) -> str:
    """The likeliest, for a caller that knows nothing of the earlier order but its size."""
    if region.has_passed:
        return "the storm has passed"
    return "the forecast has changed" if region.has_wind_forecast else "the threat has eased"


def _reason(now: RegionAdvice, before: RegionAdvice) -> str:
    withdrawn = {each.reason for each in set(now.set_aside) - set(before.set_aside)}
    has_eased = any(old - new >= _NOTABLE_FALL for old, new in zip(before.chance, now.chance, strict=False))
    is_newly_counted = now.counted_at != before.counted_at
    has_low_count = is_newly_counted and 0 < (now.people_counted or 0) < (now.demand_median or 0)
    reasons = (
        (before.is_due_to_flood and now.flood_cause != before.flood_cause, "the flood threat has eased"),
        (before.is_due_to_count and not is_newly_counted, "the last head count is over a day old"),
        (before.is_due_to_count, "fewer people are counted"),
        (now.has_passed, "the storm has passed"),
        (not now.has_wind_forecast, "NHC no longer forecasts this storm's winds"),
        ("zone" in withdrawn, "buildings that the surge may reach are withdrawn"),
        (before.is_due_to_warning and not now.has_grave_warning, "the warning is no longer listed"),
        (has_eased and has_low_count, f"{_EASED}, and {_FEW_CAME}"),
        (has_eased, _EASED),
        (has_low_count, _FEW_CAME),
        (_is_delayed(now, before), "the winds are now expected later"),
    )
    return next((reason for holds, reason in reasons if holds), "the forecast has changed a little, on a close call")


def _is_delayed(now: RegionAdvice, before: RegionAdvice) -> bool:
    if now.storm_gone_at is None or before.storm_gone_at is None:
        return False
    return now.storm_gone_at - before.storm_gone_at >= _NOTABLE_DELAY
