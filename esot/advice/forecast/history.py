"""What a storm's forecasts have shown so far. People come on the worst of them, not on the latest alone."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import Self

import numpy as np

from esot.advice.forecast.bulletin import Bulletin, wind_bulletins
from esot.advice.forecast.track_timing import timing_from_track
from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.geography.counties import load_state
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.tracks import OfficialTrack
from esot.revisions.wind_outlook import HOURS, WindOutlook, at_hours
from esot.turnout.probit import SOON_HOURS, Probit

ASSUMED_WIND_KT = 100.0
TRACK_HOLDS = 12 * HOUR
_ALL_SOON = np.ones((1, 3, len(HOURS)))  # the timing of a chance that GIS gives and the text leaves blank


@dataclass(frozen=True, eq=False)
class History:
    """``strength[advisory, county, threshold]`` and ``wind_kt[advisory]`` for a whole state, the latest last.

    ``soon`` is the share of each chance that falls within ``SOON_HOURS`` of its advisory's cycle.
    ``published_hour[advisory]`` counts from the latest's cycle.
    ``track`` is the official one that goes with the latest. Without it, the latest wind is the present one, or assumed.
    """

    strength: Array
    soon: Array
    wind_kt: Array
    published_hour: Array
    is_wind_assumed: bool
    track: OfficialTrack | None = None

    @classmethod
    def from_forecasts(cls, known: StormForecasts) -> Self:
        """A correction takes the place of the advisory that it corrects."""
        by_advisory = {(each.cycle, each.advisory): each for each in wind_bulletins(known)}
        standing = sorted(by_advisory.values(), key=lambda bulletin: bulletin.published_at)
        winds = [_wind_kt(known, bulletin) for bulletin in standing]
        strength = np.array([bulletin.latest.strength for bulletin in standing])
        # Stronger wind cannot be likelier than weaker wind, though rounding and blank rows can make it look so.
        strength = np.maximum.accumulate(strength[..., ::-1], axis=-1)[..., ::-1]
        wind_kt = np.array([ASSUMED_WIND_KT if wind is None else wind for wind in winds])
        hours = np.array([hours_between(standing[-1].cycle, bulletin.published_at) for bulletin in standing])
        tracks = [_track(known, bulletin) for bulletin in standing]
        soon = [_soon(known.state, each.cycle, each.text, track) for each, track in zip(standing, tracks, strict=True)]
        return cls(strength, np.array(soon), wind_kt, hours, is_wind_assumed=winds[-1] is None, track=tracks[-1])

    def of_counties(self, positions: list[int]) -> Self:
        return replace(self, strength=self.strength[:, positions], soon=self.soon[:, positions])

    def peak_share(self, probit: Probit) -> Array:
        """[county]: the share of residents who come on the worst forecast so far."""
        return self.peak_shares(probit)[-1]

    def peak_shares(self, probit: Probit) -> Array:
        """[advisory, county]: the same, as it stood at each advisory."""
        heeded = probit.heeded(self.strength, self.soon)
        lift = probit.lift(heeded[..., 1], heeded[..., 2], self.wind_kt[:, None])
        return probit.share(np.maximum.accumulate(lift))


def timing_track(history: History, bulletin: Bulletin, model: str) -> OfficialTrack | None:
    """The track that times the winds, where GIS alone does not. ``onset`` goes by past storms."""
    track = history.track
    return track if track and _has_course(track) and model == "turnout" and bulletin.text is None else None


def _has_course(track: OfficialTrack) -> bool:
    return len(track.times) > 1


@lru_cache(maxsize=256)  # each later advisory asks about all those before it
def _soon(state: str, cycle: datetime, text: CountyForecast | None, track: OfficialTrack | None) -> Array:
    """[county, threshold], by the text's timing or else the track's. With neither, no chance is known to be late."""
    centres = load_state(state).centres
    if text:
        timing = WindOutlook.from_cumulative(text.probability, usual=_ALL_SOON).timing
        return at_hours(timing, SOON_HOURS + hours_between(text.cycle, cycle))
    if track and _has_course(track):
        return at_hours(timing_from_track(track, cycle, centres), SOON_HOURS)
    return np.ones((len(centres), _ALL_SOON.shape[1]))


def _wind_kt(known: StormForecasts, bulletin: Bulletin) -> float | None:
    """The highest wind in NHC's forecast to 72 hours; with no track, the present wind in the text's header."""
    track = _track(known, bulletin)
    peak_kt = track.peak_kt() if track else None
    if peak_kt is None and bulletin.text:
        return bulletin.text.wind_kt
    return peak_kt


def _track(known: StormForecasts, bulletin: Bulletin) -> OfficialTrack | None:
    published = bisect_right(known.tracks, bulletin.published_at, key=lambda track: track.published_at)
    if published and bulletin.published_at - known.tracks[published - 1].published_at <= TRACK_HOLDS:
        return known.tracks[published - 1]
    return None
