"""What a briefing says around its advice: what it rests on, what was missing, and NHC's track."""

import numpy as np
import shapely

from esot.advice.bulletin import Bulletin
from esot.advice.history import ASSUMED_WIND_KT, TRACK_HOLDS, timing_track
from esot.advice.moment import Moment
from esot.advice.results import Point, TrackPoint
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.products import STALE_AFTER
from esot.plan.model import ShelterPlan
from esot.settings import ONSET_KEYS, Settings

_MOST_NAMED = 6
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
        return "GIS alone carries no timing, so arrival times are judged from NHC's track, to within several hours."
    return "GIS alone carries no timing, so arrival times are those of past storms and may be far off for this one."


def notices(moment: Moment, plan: ShelterPlan, settings: Settings) -> tuple[str, ...]:
    bulletin = moment.bulletin
    found = list(bulletin.latest.notices)
    if bulletin.text:
        found += bulletin.text.notices
    if any(moment.at - time <= STALE_AFTER for time in moment.known.other_threats):
        found.append(_OTHER_THREAT)
    found += _far_from_places(bulletin, plan)
    if moment.known.listing:
        found += moment.known.listing.notices
    for region in plan.regions:
        if region.lacks_population:
            found.append(f"No advice for {region.title}: the plan lacks its populations.")
    for bad in moment.known.remarks.unreadable:
        if (bad.published_at or moment.at) >= bulletin.cycle:
            found.append(f"Not used: {bad.message}")
    found += _model_notices(moment, settings)
    return tuple(dict.fromkeys(found))


def _far_from_places(bulletin: Bulletin, plan: ShelterPlan) -> list[str]:
    state = load_state(plan.state)
    counties = sorted({at for region in plan.regions for at in state.positions(region.fips)})
    far = [state.names[at] for at in counties if bulletin.latest.nearest_km[at] > FAR_KM]
    if not far:
        return []
    names = ", ".join(far[:_MOST_NAMED])
    rest = f" and {len(far) - _MOST_NAMED} more" if len(far) > _MOST_NAMED else ""
    return [f"The chances are rough for {names}{rest}: the nearest place in NHC's table is over {FAR_KM:.0f} km away."]


def _model_notices(moment: Moment, settings: Settings) -> list[str]:
    advice = settings.advice
    if advice.is_model_implied:
        given = ", ".join(f"advice.{key}" for key in ONSET_KEYS if key in advice.model_fields_set)
        return [f"This is the onset model, because the settings give {given}. Set advice.model to choose."]
    matters = moment.history.strength[-1, :, 1].any()
    if advice.model == "turnout" and moment.history.is_wind_assumed and matters:
        return [f"The storm's strength is not in these files, so it is taken as {ASSUMED_WIND_KT:.0f} kt."]
    return []


def official_forecast(moment: Moment) -> tuple[tuple[TrackPoint, ...], tuple[tuple[Point, ...], ...]]:
    """The points of NHC's latest track, and the rings of its cone. Both are empty if none is current."""
    current = [track for track in moment.known.tracks if moment.at - track.published_at <= TRACK_HOLDS]
    if not current:
        return (), ()
    track = current[-1]
    points = []
    for time, (longitude, latitude), wind_kt in zip(track.times, track.position.tolist(), track.wind_kt, strict=True):
        points.append(TrackPoint(time, (longitude, latitude), None if np.isnan(wind_kt) else float(wind_kt)))
    polygons = [] if track.cone is None else shapely.get_parts(track.cone)
    rings = [shapely.get_coordinates(polygon.exterior).round(2).tolist() for polygon in polygons]
    return tuple(points), tuple(tuple(map(tuple, ring)) for ring in rings)
