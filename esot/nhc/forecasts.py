"""One storm's forecasts by county: what studies and advice start from."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import TypeAdapter

from esot.arrays import Array
from esot.files.bundles import load_bundle, save_bundle
from esot.nhc.numbers import rank_of, serial_of
from esot.nhc.peak_surge import PeakSurge
from esot.nhc.products import (
    CYCLE,
    PEAK_SURGE_JSON,
    PUBLIC_JSON,
    REMARKS_JSON,
    TEXT_LAG,
    WARNINGS_JSON,
    ActiveStorm,
    Issued,
    Remarks,
    described,
    listed_times,
    restored,
)
from esot.nhc.storms import Storm, storm_by_id
from esot.nhc.tracks import OfficialTrack, pack_tracks, unpack_tracks
from esot.nhc.warnings import LAPSES_AFTER, SURGE, CountyWarnings, WarningsInForce, in_force, with_alerts
from esot.nws.history import AlertHistory
from esot.nws.notices import alert_notices
from esot.water.conditions import PublicAdvisory, Water, highest_by_county
from esot.water.course import CoursePoint

_ALERTS_JSON = TypeAdapter(AlertHistory)


@dataclass(frozen=True, eq=False)
class CountyForecast:
    """One product's cumulative ``probability[county, threshold, lead]`` for a whole state.

    GIS has the last lead only; its others are NaN. ``nearest_km[county]`` is the distance to the
    nearest place of the text product, and 0 for GIS. ``wind_kt`` is the storm's present wind, and ``position`` its
    longitude and latitude, from a text product's header. ``notices`` are sentences for a briefing that uses it.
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
    position: tuple[float, float] | None = None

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
    ``public`` are its public advisories, and ``alerts`` those of the Weather Service's that are its own.
    """

    storm: Storm
    state: str
    forecasts: tuple[CountyForecast, ...]
    remarks: Remarks = Remarks()
    tracks: tuple[OfficialTrack, ...] = ()
    warnings: tuple[CountyWarnings, ...] = ()
    other_threats: tuple[datetime, ...] = ()
    public: tuple[PublicAdvisory, ...] = ()
    peak_surge: tuple[PeakSurge, ...] = ()
    alerts: AlertHistory = AlertHistory()

    @property
    def listing(self) -> ActiveStorm | None:
        """The storm's entry in NHC's list of active storms, if that was read."""
        return self.remarks.active[0] if self.remarks.active else None

    def known_at(self, moment: datetime) -> Self:
        """Only what had been published by then."""
        known = tuple(forecast for forecast in self.forecasts if forecast.published_at <= moment)
        unreadable = tuple(bad for bad in self.remarks.unreadable if (bad.published_at or moment) <= moment)
        listed = tuple(entry for entry in self.remarks.active or () if (entry.updated_at or moment) <= moment)
        tracks = tuple(track for track in self.tracks if track.published_at <= moment)
        public = tuple(advisory for advisory in self.public if advisory.published_at <= moment)
        names = [entry.name for entry in listed if entry.name]
        names += [advisory.name for advisory in public if advisory.name]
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
            public=public,
            peak_surge=tuple(forecast for forecast in self.peak_surge if forecast.published_at <= moment),
            alerts=self.alerts.known_at(moment),
        )

    def published_times(self) -> list[datetime]:
        """The time on each product of any kind."""
        times = [forecast.published_at for forecast in self.forecasts]
        times += [track.published_at for track in self.tracks]
        times += [statement.published_at for statement in self.warnings]
        times += [advisory.published_at for advisory in self.public]
        times += [forecast.published_at for forecast in self.peak_surge]
        return times + listed_times(self.remarks) + self.alerts.reply_times()

    def latest_published_at(self) -> datetime | None:
        return max(self.published_times(), default=None)

    def warnings_at(self, moment: datetime) -> WarningsInForce:
        """The watches and warnings in force, by NHC's products or the Weather Service's alerts.

        Where a later advisory's file is lacking, the earlier warnings stand, but the hazard counts as unknown.
        """
        coastal = in_force(self.warnings, moment, self.known_at(moment)._is_outdated)
        return with_alerts(coastal, self.alerts, moment)

    def water_at(self, moment: datetime) -> Water:
        """What had been forecast of surge and rain by then."""
        figures = [(fips, alert.water) for alert in self.alerts.in_force(moment) for fips in alert.counties]
        if peak_surge := _current(self.peak_surge, moment):
            figures += peak_surge.by_county.items()
        return Water(
            highest_by_county(figures),
            advisory=_current(self.public, moment),
            are_alerts_known=self.alerts.is_known(moment),
            alerts_at=self.alerts.changed_at(moment),
            notices=alert_notices(self.alerts, self.state, moment),
        )

    def alert_changes(self) -> list[datetime]:
        """The times, in order, at which a county's alerts or their figures changed for this storm."""
        return list(self.alerts.changes)

    def course_at(self, moment: datetime) -> tuple[CoursePoint, ...]:
        """Where the centre had been by then, followed by what is left of the latest forecast track."""
        tracks = [track for track in self.tracks if track.published_at <= moment]
        past = {track.times[0]: tuple(track.position[0].tolist()) for track in tracks}
        reports: list[CountyForecast | PublicAdvisory] = [*self.forecasts, *self.public]
        past |= {each.published_at: each.position for each in reports if each.position and each.published_at <= moment}
        course = [CoursePoint(time, *past[time]) for time in sorted(past)]
        if tracks:
            forecast = zip(tracks[-1].times, tracks[-1].position.tolist(), strict=True)
            course += [CoursePoint(time, *position) for time, position in forecast if time > max(past)]
        return tuple(course)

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
            "public": PUBLIC_JSON.dump_python(self.public, mode="json"),
            "peak_surge": PEAK_SURGE_JSON.dump_python(self.peak_surge, mode="json"),
            "alerts": _ALERTS_JSON.dump_python(self.alerts, mode="json"),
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
            public=PUBLIC_JSON.validate_python(description.get("public", ())),
            peak_surge=PEAK_SURGE_JSON.validate_python(description.get("peak_surge", ())),
            alerts=_ALERTS_JSON.validate_python(description.get("alerts", {})),
        )


def _current(versions: tuple[Issued, ...], moment: datetime) -> Issued | None:
    """The latest version of the latest advisory, unless it has lapsed."""
    published = [each for each in versions if each.published_at <= moment]
    latest = max(published, key=lambda each: (rank_of(each.advisory), each.published_at), default=None)
    return latest if latest and moment - latest.published_at <= LAPSES_AFTER else None
