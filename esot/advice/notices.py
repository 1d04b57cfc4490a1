"""What a briefing says around its advice: what it rests on, and what was missing."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from esot.advice.forecast.history import ASSUMED_WIND_KT, timing_track
from esot.advice.moment import Moment
from esot.advice.results import RegionAdvice
from esot.arrays import Array
from esot.clock import hours_between
from esot.english import listed
from esot.geography.counties import State, distance_km, load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.products import STALE_AFTER
from esot.plan.exposure import is_first_to_flood
from esot.plan.model import ShelterPlan
from esot.settings import ONSET_KEYS, Settings
from esot.turnout.probit import HURRICANE_KT

_GIS_ALONE = "GIS alone carries no timing"
_MOST_NAMED = 6
_COURSE_HOURS = 24
_UNLIKELY = 0.3
_OTHER_THREAT = (
    "Something other than this storm threatens the state: NHC's chances for all storms together are higher here "
    "than this storm's own. See the other briefings, or hurricanes.gov."
)


def basis(moment: Moment, settings: Settings) -> str:
    bulletin = moment.bulletin
    if bulletin.latest.is_text:
        return "County values are interpolated between the places in NHC's text product."
    if bulletin.text:
        return "County chances are from NHC's GIS product, and timing from its text product."
    if timing_track(moment.history, bulletin, settings.advice.model):
        return f"{_GIS_ALONE}, so arrival times are judged from NHC's track, to within several hours."
    return f"{_GIS_ALONE}, so arrival times are those of past storms and may be far off for this one."


def notices(moment: Moment, plan: ShelterPlan, settings: Settings) -> tuple[str, ...]:
    bulletin = moment.bulletin
    found = list(bulletin.latest.notices)
    if bulletin.text:
        found += bulletin.text.notices
    if any(moment.at - time <= STALE_AFTER for time in moment.known.other_threats):
        found.append(_OTHER_THREAT)
    found += _far_from_places(moment, plan)
    if moment.known.listing:
        found += moment.known.listing.notices
    for region in plan.regions:
        if region.lacks_population:
            found.append(f"No advice for {region.title}: the plan lacks its populations.")
    for bad in moment.known.remarks.since(bulletin.cycle).unreadable:
        found.append(f"Not used: {bad.message}")
    found += _model_notices(moment, settings)
    return tuple(dict.fromkeys(found))


def notices_without_wind(moment: Moment) -> tuple[str, ...]:
    """The recent files on water and warnings that could not be used. A damaged forecast is given as the reason."""
    recent = moment.known.remarks.since(moment.at - STALE_AFTER)
    return tuple(dict.fromkeys(recent.not_used))


def zone_notices(moment: Moment, plan: ShelterPlan, advice: Sequence[RegionAdvice]) -> list[str]:
    """A surge watch withdraws the most exposed buildings. Where warnings are not known, one may be in force."""
    if moment.in_force.is_surge_known and moment.in_force.is_wind_known:
        return []
    named = {shelter.name for region in advice for shelter in region.shelters}
    shelters = (shelter for region in plan.regions for shelter in region.shelters)
    exposed = [shelter.name for shelter in shelters if shelter.name in named and is_first_to_flood(shelter)]
    if not exposed:
        return []
    return [
        f"Coastal warnings are not known. Under a surge watch or a hurricane warning, do not use "
        f"{listed(exposed, _MOST_NAMED)}, in evacuation zone A or B or surge zone 1 or 2."
    ]


def _far_from_places(moment: Moment, plan: ShelterPlan) -> list[str]:
    state = load_state(plan.state)
    latest = moment.bulletin.latest
    counties = sorted({at for region in plan.regions for at in state.positions(region.fips)})
    far = [at for at in counties if latest.nearest_km[at] > FAR_KM]
    if not far:
        return []
    why = f"the nearest place in NHC's table is over {FAR_KM:.0f} km away"
    names = listed([state.names[at] for at in far], _MOST_NAMED)
    rough = f"The chances are rough for {names}: {why}."
    return [*_missed_landfall(moment, state, far), rough]


def _missed_landfall(moment: Moment, state: State, far: list[int]) -> list[str]:
    course = _hurricane_course(moment)
    unlikely = [at for at in far if moment.bulletin.latest.strength[at, 2] < _UNLIKELY]
    if not (len(course) and unlikely):
        return []
    is_on_course = distance_km(state.centres[unlikely], course).min(axis=1) <= FAR_KM
    missed = [state.names[at] for at in compress(unlikely, is_on_course)]
    if not missed:
        return []
    hurricane = f"NHC's track takes a hurricane over or beside {listed(missed, _MOST_NAMED)} within a day"
    return [f"{hurricane}, between the places in its table. Expect more wind and people than shown."]


def _hurricane_course(moment: Moment) -> Array:
    """[hour, (longitude, latitude)]: where NHC's track has a hurricane in the next day."""
    track = moment.history.track
    if track is None:
        return np.empty((0, 2))
    known_hours = [hours_between(moment.at, time) for time in track.times]
    hours = np.arange(max(known_hours[0], 0), min(known_hours[-1], _COURSE_HOURS))
    position = np.column_stack([np.interp(hours, known_hours, axis) for axis in track.position.T])
    return position[np.interp(hours, known_hours, track.wind_kt) >= HURRICANE_KT]


def _model_notices(moment: Moment, settings: Settings) -> list[str]:
    advice = settings.advice
    if advice.is_model_implied:
        given = ", ".join(f"advice.{key}" for key in ONSET_KEYS if key in advice.model_fields_set)
        return [f"This is the onset model, because the settings give {given}. Set advice.model to choose."]
    matters = moment.history.strength[-1, :, 1].any()
    if advice.model != "turnout" or not matters:
        return []
    if moment.history.is_wind_assumed:
        return [f"The storm's strength is not in these files, so it is taken as {ASSUMED_WIND_KT:.0f} kt."]
    if moment.history.track is None:
        return [
            f"NHC's forecast of strength is not in these files, so the present {moment.history.wind_kt[-1]:.0f} kt "
            "is used. If the storm is to strengthen, many more people may come."
        ]
    return []
