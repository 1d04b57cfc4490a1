"""The storm itself in words: how strong it is, where it is, and when it comes nearest."""

from bisect import bisect_right

import numpy as np

from esot.advice.results import Briefing, Point, RegionAdvice
from esot.english import about, capitalised, day_and_hour, sentences
from esot.geography.counties import distance_km, load_state
from esot.reports.briefing.order_times import zone_of
from esot.water.conditions import PublicAdvisory

_CATEGORIES_FROM_MPH = (74, 96, 111, 130, 157)  # the Saffir-Simpson scale
_TROPICAL_STORM_MPH = 39
_MPH_PER_KT = 1.151
_MILES_PER_KM = 0.6214
_OVERHEAD_MILES = 20  # no forecast of the track is finer than this
_BEARINGS = ("east", "northeast", "north", "northwest", "west", "southwest", "south", "southeast")


def opening(briefing: Briefing) -> str:
    """Empty where neither the public advisory nor the track is at hand."""
    approaches = [region for region in briefing.regions if region.nearest_km is not None]
    closest = min(approaches, key=lambda region: region.nearest_km or 0, default=None)
    return sentences(_present_state(briefing), nearest(closest, briefing) if closest else "")


def _present_state(briefing: Briefing) -> str:
    if advisory := briefing.public_advisory:
        when = advisory.published_at
        where = advisory.location or (_way_to(advisory.position, briefing) if advisory.position else "")
        parts = [_status(advisory), where, _movement(advisory)]
    elif briefing.track:
        point = briefing.track[0]
        when = point.time
        parts = [_strength(point.wind_kt), _way_to(point.position, briefing)]
    else:
        return ""
    if not any(parts):
        return ""
    return f"{capitalised(', '.join(filter(None, parts)))} ({day_and_hour(when, zone_of(briefing))})."


def category(wind_mph: float) -> int:
    """0 below hurricane force."""
    return bisect_right(_CATEGORIES_FROM_MPH, wind_mph)


def _status(advisory: PublicAdvisory) -> str:
    """Like 'category 3 hurricane with 120 mph winds'."""
    status = advisory.status.lower() or "storm"
    if advisory.wind_mph is None:
        return status
    if status == "hurricane" and category(advisory.wind_mph):
        status = f"category {category(advisory.wind_mph)} hurricane"
    return f"{status} with {advisory.wind_mph:.0f} mph winds"


def _strength(wind_kt: float | None) -> str:
    """A track gives the wind, but not whether the storm is still tropical."""
    if wind_kt is None:
        return "the centre"
    mph = 5 * round(wind_kt * _MPH_PER_KT / 5)  # as NHC rounds it
    if category(mph):
        return f"category {category(mph)} hurricane strength, with {mph} mph winds"
    return f"{'' if mph >= _TROPICAL_STORM_MPH else 'below '}tropical-storm strength, with {mph} mph winds"


def _movement(advisory: PublicAdvisory) -> str:
    if "stationary" in advisory.movement.lower():
        return advisory.movement.lower()
    return f"moving {advisory.movement}" if advisory.movement else ""


def _way_to(position: Point, briefing: Briefing) -> str:
    """Like 'about 500 miles southeast of Horry', from the plan's nearest county, or with no regions the state's."""
    state = load_state(briefing.state)
    counties = state.positions(tuple(fips for region in briefing.regions for fips in region.fips) or state.fips)
    km = distance_km(np.array([position]), state.centres[counties])[0]
    county = counties[int(km.argmin())]
    miles = km.min() * _MILES_PER_KM
    if miles < _OVERHEAD_MILES:
        return f"over or beside {state.names[county]}"
    east, north = np.subtract(position, state.centres[county])
    angle = float(np.arctan2(north, east * np.cos(np.radians(position[1]))))
    bearing = _BEARINGS[round(angle / (np.pi / 4)) % len(_BEARINGS)]
    return f"about {about(miles)} miles {bearing} of {state.names[county]}"


def nearest(region: RegionAdvice, briefing: Briefing) -> str:
    """Like 'The centre is forecast to come nearest to Lee about Wed 3 PM EDT, 40 miles away.'"""
    if region.nearest_at is None or region.nearest_km is None:
        return ""
    when = day_and_hour(region.nearest_at.replace(minute=0), region.zone)
    miles = region.nearest_km * _MILES_PER_KM
    is_past = region.nearest_at <= briefing.at
    if miles < _OVERHEAD_MILES:
        return (
            f"The centre {'passed' if is_past else 'is forecast to pass'} over or beside {region.title} about {when}."
        )
    came = "came" if is_past else "is forecast to come"
    return f"The centre {came} nearest to {region.title} about {when}, {about(miles)} miles away."
