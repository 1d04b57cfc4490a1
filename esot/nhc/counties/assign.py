"""Picks one storm's forecasts out of a set of products."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.geography.places import Place, load_places
from esot.nhc.counties.interpolate import PlaceInterpolator
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.products import CYCLE, LEAD_HOURS, Advisory, GisCycle, Products, Remarks, Unreadable
from esot.nhc.storms import UNASSIGNED, Storm, catalogue

_THREAT = 0.01
_RECENT = 12 * HOUR
_DECIMALS = 4


def storm_forecasts(
    products: Products, storm: Storm, state: str, places: Mapping[str, Place] | None = None
) -> StormForecasts:
    """The storm's advisories as county values, with the GIS cycles that belong to it.

    For the unassigned storm that is every GIS cycle.
    """
    interpolate = PlaceInterpolator(load_state(state), places or load_places())
    own = [advisory for advisory in products.advisories if advisory.storm == storm.id]
    forecasts = []
    for advisory in own:
        probability, nearest_km = interpolate(advisory)
        times = advisory.cycle, advisory.published_at
        values = probability.round(_DECIMALS), nearest_km.round()
        forecasts.append(CountyForecast("text", advisory.number, advisory.name, *times, *values, advisory.wind_kt))

    def owns(published_at: datetime) -> bool:
        return storm.id == UNASSIGNED or _owns_gis(storm, published_at, products, state, interpolate)

    forecasts += [_from_gis(gis) for gis in products.gis if owns(gis.published_at)]
    unreadable = [
        _dated(bad, own)
        for bad in products.remarks.unreadable
        if (owns(bad.published_at) if bad.is_gis and bad.published_at else bad.storm in (None, storm.id))
    ]
    serials = {advisory.serial for advisory in own}
    gaps = [str(n) for n in range(min(serials, default=0), max(serials, default=0)) if n not in serials]
    notices = [f"{storm.title}: no data for advisory {', '.join(gaps)}."] if gaps else []
    forecasts.sort(key=lambda forecast: forecast.published_at)
    return StormForecasts(
        storm,
        state,
        tuple(forecasts),
        Remarks(tuple(unreadable), tuple(notices)),
        tracks=tuple(track for track in products.tracks if track.storm == storm.id),
        warnings=tuple(statement for statement in products.warnings if statement.storm == storm.id),
    )


def _from_gis(gis: GisCycle) -> CountyForecast:
    probability = np.full((*gis.probability.shape, len(LEAD_HOURS)), np.nan)
    probability[..., -1] = gis.probability.round(_DECIMALS)
    return CountyForecast(gis.source, None, "", gis.cycle, gis.published_at, probability, np.zeros(len(probability)))


def _owns_gis(storm: Storm, at: datetime, products: Products, state: str, interpolate: PlaceInterpolator) -> bool:
    """A GIS file covers all storms and names none. It is this storm's unless another explains it better.

    Only advisories published before it are consulted, so later files cannot change earlier advice.
    """
    recent = {a.storm: a for a in products.advisories if at - _RECENT <= a.published_at <= at}
    threats = {other for other, advisory in recent.items() if interpolate(advisory)[0].max() >= _THREAT}
    if storm.id in threats:
        return True
    if storm.id not in recent:
        if storm.first_day:
            is_alive = storm.lasted_through(at)
        else:
            earlier = [a.published_at for a in products.advisories if a.storm == storm.id and a.published_at <= at]
            has_text = any(a.storm == storm.id for a in products.advisories)
            is_alive = at - earlier[-1] <= timedelta(days=2) if earlier else at.year == storm.year and not has_text
        if not is_alive or state in storm.near_states:
            return is_alive
    known = catalogue().values()
    rivals = {other.id for other in known if state in other.near_states and other.lasted_through(at)}
    return not (threats | (rivals - recent.keys())) - {storm.id}


def _dated(bad: Unreadable, own: list[Advisory]) -> Unreadable:
    """An advisory known only by its number was due on the six-hour rhythm of the readable one before it."""
    if bad.published_at or bad.serial is None or not own:
        return bad
    earlier = [advisory for advisory in own if advisory.serial <= bad.serial]
    known = earlier[-1] if earlier else own[0]
    return replace(bad, published_at=known.cycle + CYCLE / 2 + (bad.serial - known.serial) * CYCLE)
