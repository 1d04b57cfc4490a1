"""What one pass of the watch has to advise on for a storm, and what that advice has to go on."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from pydantic_core import to_jsonable_python

from esot.advice.availability import has_ended, why_no_advice
from esot.advice.forecast.bulletin import bulletins, latest_bulletin
from esot.clock import HOUR
from esot.files.digests import digest
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import STALE_AFTER, TEXT_LAG
from esot.nhc.warnings import FLOOD_KINDS, WarningsInForce
from esot.recorded.facts import Recorded
from esot.watch.log import StormLog
from esot.watch.standing import Footing
from esot.water.conditions import Water

GIS_WAIT = timedelta(minutes=45)

_BRIEF_SILENCE = HOUR
_FLOODS_MAY_LAST = 48 * HOUR
_FLOODS_UNKNOWN = "The Weather Service's alerts cannot be had, so it is not known whether the flooding goes on."


@dataclass(frozen=True, eq=False)
class Agenda:
    """``known`` are the forecasts at ``present``, and ``facts`` what has been recorded by then.

    ``run_id`` stands for the plan and the settings. ``list_notices`` are what a briefing would say of the status list.
    """

    log: StormLog
    known: StormForecasts
    present: datetime
    run_id: str
    facts: Mapping[str, Recorded]
    list_notices: Sequence[str] = ()

    @cached_property
    def footing(self) -> Footing:
        if self._is_wind_over:
            return self._footing_after_wind
        if self._is_awaiting_table:
            return Footing.AWAITING_TABLE
        if self._why_no_wind:
            return Footing.LAPSED
        return Footing.AWAITING_GIS if self.gis_due_at else Footing.SETTLED

    @property
    def lapse(self) -> str:
        """Why there is no advice, where there should be."""
        if self.footing is not Footing.LAPSED:
            return ""
        return _FLOODS_UNKNOWN if self._is_wind_over else self._why_no_wind

    @cached_property
    def gis_due_at(self) -> datetime | None:
        """Until when the latest advisory's GIS is waited for, if it still is.

        If no pass came to end the last wait, none may come to end this one, and no order would ever be sent.
        """
        return self._gis_expected_by if self.log.gis_expected_by in (None, self._gis_expected_by) else None

    @cached_property
    def _gis_expected_by(self) -> datetime | None:
        """None once it has come or is overdue. A special advisory has no GIS."""
        bulletin = latest_bulletin(self.known, self.present)
        if bulletin is None:
            return None
        advisory_at = bulletin.cycle + TEXT_LAG
        is_regular = bulletin.latest.published_at >= advisory_at
        has_gis = any(each.cycle == bulletin.cycle and not each.is_text for each in self.known.forecasts)
        due_at = advisory_at + GIS_WAIT
        return due_at if is_regular and not has_gis and self.present < due_at else None

    @cached_property
    def new_bulletins(self) -> list[datetime]:
        return [time for time in self._times if time not in self.log.advised]

    @property
    def missed(self) -> list[datetime]:
        """The new bulletins that advice for the present does not cover. They are advised on for the record alone."""
        is_current = self.footing in (Footing.SETTLED, Footing.AWAITING_GIS)
        return [time for time in self.new_bulletins if not (is_current and time == self._times[-1])]

    @property
    def has_changed(self) -> bool:
        """The first format kept no digest, and its advice is taken as up to date."""
        is_first_format = self.log.inputs is None and self.log.advised
        return bool(self.new_bulletins) or not (is_first_format or self.log.inputs == self.inputs)

    @cached_property
    def inputs(self) -> str:
        """A digest of what advice rests on. A download that fails changes nothing in it."""
        known = self.known
        chances = [(each.source, each.published_at, each.probability.tobytes().hex()) for each in known.forecasts]
        winds = [each.wind_kt for each in known.forecasts]
        tracks = [(each.advisory, each.published_at) for each in known.tracks]
        warnings = [vars(each) for each in known.warnings]
        water = to_jsonable_python([self._in_force.by_county, replace(self._water, notices=())])
        facts = {region: vars(each) for region, each in self.facts.items()}
        # A notice goes on to give ages, which change at every pass.
        list_troubles = [re.split(r"[.:] ", notice)[0] for notice in self.list_notices]
        circumstances = [known.other_threats, self.run_id, self.footing.name, list_troubles]
        return digest([chances, winds, tracks, warnings, water, facts, circumstances])

    def note_done(self) -> None:
        """Write in the storm's log that the present has been advised on."""
        log = self.log
        log.advised = sorted({*log.advised, *self.new_bulletins})
        log.inputs = self.inputs
        log.gis_expected_by = self._gis_expected_by
        log.is_active = not self._is_finished
        if self._water.are_alerts_known:
            log.flooded_at = self.present if self._has_flood_alerts else None

    @cached_property
    def _has_flood_alerts(self) -> bool:
        in_force = {kind for kinds in self._in_force.by_county.values() for kind in kinds}
        has_grave_rain = any(each.rain_threat in ("major", "extreme") for each in self._water.by_county.values())
        return has_grave_rain or not in_force.isdisjoint([*FLOOD_KINDS, "evacuation"])

    @property
    def _is_finished(self) -> bool:
        """Whether the storm has left NHC's list, its floods are over, and no failed download may hide an advisory."""
        is_cut_off = any(bad.is_download and not bad.published_at for bad in self.known.remarks.damaged_wind)
        return self.footing is Footing.ENDED and not (self.log.is_listed or self._has_flood_alerts or is_cut_off)

    @cached_property
    def _times(self) -> list[datetime]:
        return [bulletin.published_at for bulletin in bulletins(self.known)]

    @cached_property
    def _in_force(self) -> WarningsInForce:
        return self.known.warnings_at(self.present)

    @cached_property
    def _water(self) -> Water:
        return self.known.water_at(self.present)

    @cached_property
    def _why_no_wind(self) -> str:
        reason, _ = why_no_advice(self.known, self.present) or ("", False)
        return reason

    @cached_property
    def _is_wind_over(self) -> bool:
        """NHC's list can lose a storm for a moment, so its last forecast holds for as long as any does."""
        return has_ended(self.known, self.present) or (not self.log.is_listed and bool(self._why_no_wind))

    @property
    def _footing_after_wind(self) -> Footing:
        """Floods that were last heard of as going on are not ended by silence."""
        if self._water.are_alerts_known or self.log.flooded_at is None:
            return Footing.ENDED
        silence = self.present - self.log.flooded_at
        if silence <= _BRIEF_SILENCE:
            return Footing.AWAITING_ALERTS
        return Footing.LAPSED if silence < _FLOODS_MAY_LAST else Footing.ENDED

    @property
    def _is_awaiting_table(self) -> bool:
        """A new storm is given as long to get its first table as a forecast is to get its next."""
        since = self.log.first_listed
        is_new = since is not None and self.present - since <= STALE_AFTER
        return is_new and not (self.known.forecasts or self.known.remarks.damaged_wind)
