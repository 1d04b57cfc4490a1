"""One storm's forecasts by county: what studies and advice start from."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.files.bundles import load_bundle, save_bundle
from esot.nhc.numbers import rank_of, serial_of
from esot.nhc.products import (
    CYCLE,
    REMARKS_JSON,
    TEXT_LAG,
    WARNINGS_JSON,
    ActiveStorm,
    Remarks,
    described,
    listed_times,
    restored,
)
from esot.nhc.storms import Storm, storm_by_id
from esot.nhc.tracks import OfficialTrack, pack_tracks, unpack_tracks
from esot.nhc.warnings import SURGE, CountyWarnings, WarningsInForce, in_force
from esot.water.conditions import Water


@dataclass(frozen=True, eq=False)
class CountyForecast:
    """One product's cumulative ``probability[county, threshold, lead]`` for a whole state.

    GIS has the last lead only; its others are NaN. ``nearest_km[county]`` is the distance to the
    nearest place of the text product, and 0 for GIS. ``wind_kt`` is the storm's present wind, from a text
    product's header. ``notices`` are sentences for a briefing that uses this forecast.
    """

    source: str
    advisory: str | None
    name: str
    cycle: datetime
    published_at: datetime
    probability: Array
    nearest_km: Array
    wind_kt: float | None = None
    notices: tuple[str, ...] = ()

    @property
    def is_text(self) -> bool:
        return self.source == "text"

    @property
    def strength(self) -> Array:
        """[county, threshold]: the 120-hour probabilities."""
        return self.probability[..., -1]


@dataclass(frozen=True, eq=False)
class StormForecasts:
    """A storm's products for one state, each kind in order of publication, with remarks on what is missing.

    ``other_threats`` are the publication times of GIS cycles that threaten the state but are not this storm's.
    """

    storm: Storm
    state: str
    forecasts: tuple[CountyForecast, ...]
    remarks: Remarks = Remarks()
    tracks: tuple[OfficialTrack, ...] = ()
    warnings: tuple[CountyWarnings, ...] = ()
    other_threats: tuple[datetime, ...] = ()

    @property
    def listing(self) -> ActiveStorm | None:
        """The storm's entry in NHC's list of active storms, if that was read."""
        return self.remarks.active[0] if self.remarks.active else None

    def known_at(self, moment: datetime) -> Self:
        """Only what NHC had published by then."""
        known = tuple(forecast for forecast in self.forecasts if forecast.published_at <= moment)
        unreadable = tuple(bad for bad in self.remarks.unreadable if (bad.published_at or moment) <= moment)
        listed = tuple(entry for entry in self.remarks.active or () if (entry.updated_at or moment) <= moment)
        tracks = tuple(track for track in self.tracks if track.published_at <= moment)
        names = [entry.name for entry in listed if entry.name]
        names += [track.name for track in tracks if track.name]
        names += [forecast.name for forecast in known if forecast.name]
        return replace(
            self,
            storm=replace(self.storm, name=names[-1]) if names else storm_by_id(self.storm.id),
            forecasts=known,
            remarks=Remarks(unreadable, active=listed or None),
            tracks=tracks,
            warnings=tuple(statement for statement in self.warnings if statement.published_at <= moment),
            other_threats=tuple(time for time in self.other_threats if time <= moment),
        )

    def published_times(self) -> list[datetime]:
        """The time on each product of any kind."""
        times = [forecast.published_at for forecast in self.forecasts]
        times += [track.published_at for track in self.tracks]
        times += [statement.published_at for statement in self.warnings]
        return times + listed_times(self.remarks)

    def latest_published_at(self) -> datetime | None:
        return max(self.published_times(), default=None)

    def warnings_at(self, moment: datetime) -> WarningsInForce:
        """The watches and warnings in force.

        Where a later advisory's file is lacking, the earlier warnings stand, but the hazard counts as unknown.
        """
        return in_force(self.warnings, moment, self.known_at(moment)._is_outdated)

    def water_at(self, moment: datetime) -> Water:
        """What had been forecast of surge and rain by then."""
        return Water()

    def _is_outdated(self, statement: CountyWarnings) -> bool:
        """Whether any product shows that the statement has a successor."""
        is_surge = statement.hazard == SURGE
        issued = [forecast.advisory for forecast in self.forecasts if forecast.advisory]
        issued += [track.advisory for track in self.tracks]
        issued += [each.advisory for each in self.warnings]
        if is_surge:  # it is not reissued with every intermediate advisory
            issued = [str(serial_of(number)) for number in issued]
        damaged = [bad for bad in self.remarks.unreadable if bad.product == ("surge" if is_surge else "track")]
        issued += [bad.advisory for bad in damaged if bad.advisory and bad.published_at]
        if any(rank_of(number) > rank_of(statement.advisory) for number in issued):
            return True
        # GIS has no number, but each cycle goes with a full advisory.
        advised_at = [forecast.cycle + TEXT_LAG for forecast in self.forecasts if not forecast.is_text]
        return any(time - statement.published_at >= CYCLE / 2 for time in advised_at)

    def by_cycle(self) -> dict[datetime, CountyForecast]:
        """Each cycle's best 120-hour forecast: GIS if there is one, or else the latest text."""
        ranked = sorted(self.forecasts, key=lambda forecast: (forecast.cycle, not forecast.is_text))
        return {forecast.cycle: forecast for forecast in ranked}

    def save(self, path: Path) -> None:
        tracks, track_arrays = pack_tracks(self.tracks)
        description = {
            "storm": [self.storm.id, self.storm.name],
            "state": self.state,
            "forecasts": [described(forecast) for forecast in self.forecasts],
            "remarks": REMARKS_JSON.dump_python(self.remarks, mode="json"),
            "tracks": tracks,
            "warnings": WARNINGS_JSON.dump_python(self.warnings, mode="json"),
            "other_threats": self.other_threats,
        }
        arrays = {
            "probability": np.array([forecast.probability for forecast in self.forecasts]),
            "nearest_km": np.array([forecast.nearest_km for forecast in self.forecasts]),
        }
        save_bundle(path, "storm", description, arrays | track_arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        description, arrays = load_bundle(path, "storm")
        entries = zip(description["forecasts"], arrays["probability"], arrays["nearest_km"], strict=True)
        forecasts = tuple(
            CountyForecast(**restored(entry), probability=probability, nearest_km=nearest_km)
            for entry, probability, nearest_km in entries
        )
        return cls(
            storm_by_id(*description["storm"]),
            description["state"],
            forecasts,
            remarks=REMARKS_JSON.validate_python(description["remarks"]),
            tracks=unpack_tracks(description.get("tracks", ()), arrays),
            warnings=WARNINGS_JSON.validate_python(description.get("warnings", ())),
            other_threats=tuple(map(datetime.fromisoformat, description.get("other_threats", ()))),
        )
