"""What a storm's forecasts have shown so far. People come on the worst of them, not on the latest alone."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from esot.advice.forecast.bulletin import Bulletin, wind_bulletins
from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.nhc.forecasts import StormForecasts
from esot.nhc.tracks import OfficialTrack
from esot.turnout.probit import Probit

ASSUMED_WIND_KT = 100.0
TRACK_HOLDS = 12 * HOUR


@dataclass(frozen=True, eq=False)
class History:
    """``strength[advisory, county, threshold]`` and ``wind_kt[advisory]`` for a whole state, the latest last.

    ``published_hour[advisory]`` counts from the latest's cycle.
    ``track`` is the official one that goes with the latest. Without it, the latest wind is the present one, or assumed.
    """

    strength: Array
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
        return cls(strength, wind_kt, hours, is_wind_assumed=winds[-1] is None, track=_track(known, standing[-1]))

    def of_counties(self, positions: list[int]) -> Self:
        return replace(self, strength=self.strength[:, positions])

    def peak_share(self, probit: Probit) -> Array:
        """[county]: the share of residents who come on the worst forecast so far."""
        return self.peak_shares(probit)[-1]

    def peak_shares(self, probit: Probit) -> Array:
        """[advisory, county]: the same, as it stood at each advisory."""
        lift = probit.lift(self.strength[..., 1], self.strength[..., 2], self.wind_kt[:, None])
        return probit.share(np.maximum.accumulate(lift))


def timing_track(history: History, bulletin: Bulletin, model: str) -> OfficialTrack | None:
    """The track that times the winds, where GIS alone does not. ``onset`` goes by past storms."""
    track = history.track
    has_course = track is not None and len(track.times) > 1
    return track if has_course and model == "turnout" and bulletin.text is None else None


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
