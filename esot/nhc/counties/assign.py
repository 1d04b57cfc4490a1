"""Picks one storm's forecasts, tracks and warnings out of a set of products."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

import numpy as np

from esot.geography.counties import load_state
from esot.geography.places import Place, load_places, unlocated
from esot.nhc.counties.dating import dated, issue_time, issue_times
from esot.nhc.counties.interpolate import PlaceInterpolator
from esot.nhc.counties.ownership import GisOwner
from esot.nhc.counties.reach import with_replies
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.peak_surge import PeakSurge
from esot.nhc.products import (
    CYCLE,
    LEAD_HOURS,
    ActiveStorm,
    Advisory,
    GisCycle,
    Products,
    Remarks,
    Unreadable,
    distinct_versions,
)
from esot.nhc.storms import Storm
from esot.nhc.warnings import SURGE, CountyWarnings, in_order

_DECIMALS = 4


def storm_forecasts(
    products: Products, storm: Storm, state: str, places: Mapping[str, Place] | None = None
) -> StormForecasts:
    """The storm's products as county values, with the GIS cycles that belong to it.

    For the unassigned storm that is every GIS cycle.
    """
    places = places or load_places()
    interpolate = PlaceInterpolator(load_state(state), places)
    owner = GisOwner(storm, state, products, interpolate)
    own = [advisory for advisory in products.advisories if advisory.storm == storm.id]
    tracks = tuple(track for track in products.tracks if track.storm == storm.id)
    public = tuple(advisory for advisory in products.public if advisory.storm == storm.id)
    times = issue_times(own, [*tracks, *public])

    forecasts = [_from_text(advisory, interpolate, places) for advisory in own]
    other_threats = []
    for gis in products.gis:
        claim = owner.claim(gis.published_at, float(gis.probability.max()))
        if claim.is_own:
            forecasts.append(_from_gis(gis, claim.notices))
        elif claim.is_other_threat:
            other_threats.append(gis.published_at)
    forecasts.sort(key=lambda forecast: forecast.published_at)

    wind = [statement for statement in products.warnings if statement.storm == storm.id]
    surge, undated = _dated_surge(products, storm, times)
    unreadable = [dated(bad, own, times) for bad in products.remarks.unreadable if _concerns(bad, owner)]
    from_nhc = StormForecasts(
        storm,
        state,
        tuple(forecasts),
        Remarks((*unreadable, *undated), _gaps(storm, own), _listing(products, storm, own)),
        tracks=tracks,
        warnings=in_order([*wind, *surge]),
        other_threats=tuple(other_threats),
        public=public,
        peak_surge=_dated_peak_surge(products, storm, times),
    )
    return with_replies(from_nhc, products.replies)


def _from_text(advisory: Advisory, interpolate: PlaceInterpolator, places: Mapping[str, Place]) -> CountyForecast:
    probability, nearest_km = interpolate(advisory)
    notices = []
    unknown = unlocated(advisory.places, places)
    if unknown:
        notices.append(
            f"NHC lists places that esot cannot locate, so their chances are not used: {', '.join(unknown)}. "
            "--places adds their positions."
        )
    return CountyForecast(
        "text",
        advisory.number,
        advisory.name,
        advisory.cycle,
        advisory.published_at,
        probability.round(_DECIMALS),
        nearest_km.round(),
        wind_kt=advisory.wind_kt,
        notices=tuple(notices),
        position=advisory.position,
    )


def _from_gis(gis: GisCycle, notices: tuple[str, ...]) -> CountyForecast:
    probability = np.full((*gis.probability.shape, len(LEAD_HOURS)), np.nan)
    probability[..., -1] = gis.probability.round(_DECIMALS)
    nearest_km = np.zeros(len(probability))
    return CountyForecast(gis.source, None, "", gis.cycle, gis.published_at, probability, nearest_km, notices=notices)


def _dated_surge(
    products: Products, storm: Storm, times: Mapping[str, datetime]
) -> tuple[list[CountyWarnings], list[Unreadable]]:
    """The surge statements whose time can be told, and a report of any others."""
    statements = []
    undated = []
    for surge in products.surge:
        if surge.storm != storm.id:
            continue
        published_at = issue_time(surge.advisory, times)
        if published_at:
            published_at = max(published_at, surge.rewritten_at or published_at)
            statements.append(
                CountyWarnings(surge.advisory, published_at, SURGE, surge.kinds, storm.id, surge.is_partial)
            )
        else:
            undated.append(surge.advisory)
    if not undated:
        return statements, []
    message = (
        f"The surge KML of {storm.title} for advisory {', '.join(undated)} carries no time. "
        "Give that advisory's five-day package or text product, or an earlier one."
    )
    return statements, [Unreadable(message, storm.id, product="surge")]


def _dated_peak_surge(products: Products, storm: Storm, times: Mapping[str, datetime]) -> tuple[PeakSurge, ...]:
    """The file tells only when its advisory was due. A special advisory comes later than that."""
    forecasts = []
    for forecast in products.peak_surge:
        if forecast.storm == storm.id:
            issued_at = times.get(forecast.advisory, forecast.published_at)
            forecasts.append(replace(forecast, published_at=max(issued_at, forecast.published_at)))
    return distinct_versions(forecasts)


def _listing(products: Products, storm: Storm, own: list[Advisory]) -> tuple[ActiveStorm] | None:
    """The storm's entry in NHC's list. An undated handover is put where the next advisory was due."""
    for entry in products.remarks.active or ():
        if entry.storm != storm.id:
            continue
        if entry.is_handed_over and entry.updated_at is None and own:
            return (replace(entry, updated_at=own[-1].published_at + CYCLE),)
        return (entry,)
    return None


def _concerns(bad: Unreadable, owner: GisOwner) -> bool:
    if bad.is_gis and bad.published_at:
        return owner.claim(bad.published_at).is_own
    return bad.storm in (None, owner.storm.id)


def _gaps(storm: Storm, own: list[Advisory]) -> tuple[str, ...]:
    serials = {advisory.serial for advisory in own}
    expected = range(min(serials, default=0), max(serials, default=0))
    missing = [str(serial) for serial in expected if serial not in serials]
    return (f"{storm.title}: no data for advisory {', '.join(missing)}.",) if missing else ()
