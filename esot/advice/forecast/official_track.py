"""NHC's track and cone, as a briefing holds them."""

from datetime import datetime

import numpy as np
import shapely

from esot.advice.forecast.history import TRACK_HOLDS
from esot.advice.results import Point, TrackPoint
from esot.nhc.forecasts import StormForecasts


def official_forecast(
    known: StormForecasts, at: datetime
) -> tuple[tuple[TrackPoint, ...], tuple[tuple[Point, ...], ...]]:
    """The points of NHC's latest track, and the rings of its cone. Both are empty if none is current."""
    current = [track for track in known.tracks if at - track.published_at <= TRACK_HOLDS]
    if not current:
        return (), ()
    track = current[-1]
    points = []
    for time, (longitude, latitude), wind_kt in zip(track.times, track.position.tolist(), track.wind_kt, strict=True):
        points.append(TrackPoint(time, (longitude, latitude), None if np.isnan(wind_kt) else float(wind_kt)))
    polygons = [] if track.cone is None else shapely.get_parts(track.cone)
    rings = [shapely.get_coordinates(polygon.exterior).round(2).tolist() for polygon in polygons]
    return tuple(points), tuple(tuple(map(tuple, ring)) for ring in rings)
