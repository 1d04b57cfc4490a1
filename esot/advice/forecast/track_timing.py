"""When winds begin, judged by NHC's track. It stands in for the timing that the GIS product lacks."""

from datetime import datetime

import numpy as np
from scipy.special import ndtr

from esot.arrays import Array
from esot.clock import hours_between
from esot.geography.counties import distance_km
from esot.nhc.tracks import OfficialTrack
from esot.revisions.wind_outlook import HOURS

# Chosen to match the timing in NHC's text products from 2006 to 2023.
_REACH_KM = np.array([210.0, 130.0, 100.0])  # of 34, 50 and 64 kt winds, ahead of the centre
_LEAST_SPREAD_HOURS = 6.0
_SPREAD_PER_HOUR = 0.13


def timing_from_track(track: OfficialTrack, cycle: datetime, centres: Array) -> Array:
    """[county, threshold, HOURS]: the chance that such wind has begun by each hour, given that it comes."""
    median = median_onset(track, cycle, centres)[..., None]
    begun = ndtr((HOURS - median) / (_LEAST_SPREAD_HOURS + _SPREAD_PER_HOUR * median))
    begun[..., 0] = 0  # as in the text product, winds that are blowing already count for the first interval
    return begun / begun[..., -1:]


def median_onset(track: OfficialTrack, cycle: datetime, centres: Array) -> Array:
    """[county, threshold]: the first hour within reach of the winds, were the storm to pass over the county."""
    hours = np.arange(HOURS[-1] + 1)
    track_hours = [hours_between(cycle, time) for time in track.times]
    path = np.column_stack([np.interp(hours, track_hours, degrees) for degrees in track.position.T])
    away_km = distance_km(centres, path)
    along_track_km = np.sqrt(away_km**2 - away_km.min(axis=1, keepdims=True) ** 2)
    return hours[(along_track_km[:, None] <= _REACH_KM[:, None]).argmax(axis=-1)]
