"""When winds began, as modelled from best-track radii. This is not observed wind."""

from datetime import datetime

import numpy as np

from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.geography.counties import distance_km, load_state
from esot.nhc.parse.hurdat import BestTrack

# A radius is the furthest reach in its quadrant; the mean reach is about this share of it.
_MEAN_REACH = 0.85
_KM_PER_NM = 1.852
_NE, _SE, _SW, _NW = range(4)


def onset_hours(track: BestTrack, sites: Array, since: datetime) -> Array:
    """[site, threshold]: hours from ``since`` to the first wind at ``sites[site, (longitude, latitude)]``.

    Infinite where it never came.
    """
    fixes = np.array([hours_between(since, time) for time in track.times])
    hours = np.arange(np.ceil(fixes[0]), fixes[-1] + 0.5)
    centre = np.column_stack([np.interp(hours, fixes, axis) for axis in track.position.T])
    radii_km = _hourly_radii_km(track, fixes, hours)
    is_east = sites[None, :, 0] >= centre[:, None, 0]
    is_north = sites[None, :, 1] >= centre[:, None, 1]
    quadrants = np.select([is_east & is_north, is_east, is_north], [_NE, _SE, _NW], default=_SW)
    reach_km = _MEAN_REACH * radii_km[np.arange(len(hours))[:, None], :, quadrants]
    is_inside = distance_km(centre, sites)[..., None] < reach_km
    return np.where(is_inside, hours[:, None, None], np.inf).min(axis=0, initial=np.inf)


def _hourly_radii_km(track: BestTrack, fixes: Array, hours: Array) -> Array:
    """[hour, threshold, quadrant]. Fixes between the six-hourly ones, such as landfalls, often have no radii."""
    radii_km = np.zeros((len(hours), 3, 4))
    for threshold, quadrant in np.ndindex(3, 4):
        given = track.radii_nm[:, threshold, quadrant]
        is_given = ~np.isnan(given)
        if is_given.any():
            radii_km[:, threshold, quadrant] = np.interp(hours, fixes[is_given], given[is_given]) * _KM_PER_NM
    return radii_km


def county_onsets(track: BestTrack, state: str) -> list[datetime | None]:
    """When 34 kt winds first reached each county's centre."""
    hours = onset_hours(track, load_state(state).centres, track.times[0])[:, 0]
    return [None if np.isinf(hour) else track.times[0] + float(hour) * HOUR for hour in hours]
