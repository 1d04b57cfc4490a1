"""The counties that a storm's rain can reach, which makes their flood alerts its own."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.nws.alerts import Reply
from esot.nws.ownership import Reach, storm_history
from esot.water.course import counties_near

RAIN_LASTS = timedelta(days=7)  # after the centre has gone by; a later flood has another cause
_FORECAST_HOLDS = timedelta(hours=12)
_LEAST_CHANCE = 0.05  # of 34 kt


def with_replies(storm: StormForecasts, replies: Iterable[Reply]) -> StormForecasts:
    """The storm, with its own alerts out of the Weather Service's replies for the state."""
    moves = [forecast.published_at for forecast in storm.forecasts]
    moves += [track.published_at for track in storm.tracks]
    moves += [advisory.published_at for advisory in storm.public]
    return replace(storm, alerts=storm_history(replies, storm.storm.id, partial(_reach, storm), moves))


def _reach(storm: StormForecasts, at: datetime) -> Reach:
    course = tuple(point for point in storm.course_at(at) if at - point.time <= RAIN_LASTS)
    near = counties_near(course, storm.state)
    if course and course[-1].time > at:
        return Reach(near)
    # With no forecast track, the chances of wind are all that tells where it is going.
    current = [each for each in storm.forecasts if timedelta(0) <= at - each.published_at <= _FORECAST_HOLDS]
    if not current:
        return Reach(near, is_sure=False)
    fips = load_state(storm.state).fips
    threatened = np.flatnonzero(current[-1].strength[:, 0] >= _LEAST_CHANCE)
    return Reach(near | {fips[county] for county in threatened}, is_sure=False)
