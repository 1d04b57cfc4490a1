"""Decides which storms a request means and where their forecasts come from. It reads and downloads nothing itself."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import Enum, auto
from typing import Protocol

from esot.bundled.storms import STORM_IDS, bundled_file, bundled_storms
from esot.clock import utc_text
from esot.errors import FetchError, InputError
from esot.nhc.products import STALE_AFTER, ActiveStorm, Products
from esot.nhc.storms import UNASSIGNED, Storm, catalogue, storm_by_id
from esot.sources.at_hand import only_storm, storms_at, storms_in, storms_with_packages
from esot.sources.names import UnknownStormError, find_storm, is_name, last_catalogued_year, name_and_year


class Origin(Enum):
    FILES = auto()
    BUNDLE = auto()
    ARCHIVE = auto()  # NHC's, one storm at a time
    LIVE = auto()  # NHC's, read together with the other active storms


@dataclass(frozen=True)
class Choice:
    """``active`` is NHC's whole list, for a live storm."""

    storm: Storm
    origin: Origin
    active: tuple[ActiveStorm, ...] = ()


@dataclass(frozen=True)
class NoStorm:
    """A quiet basin or, with a ``failure``, one whose state is unknown."""

    failure: str | None = None
    is_bad_input: bool = False


class Nhc(Protocol):
    """What can be asked of NHC. Each raises FetchError if there is no answer."""

    def active_storms(self) -> tuple[ActiveStorm, ...]: ...

    def storm_named(self, name: str, year: int) -> Storm | None: ...


@dataclass(frozen=True)
class StormFinder:
    """The user's files come first, then the bundled storms, then NHC.

    ``products`` are those of the user's files, if any were given. ``nhc`` is None where nothing may be downloaded.
    ``prefers_nhc`` is for settings that the bundled values cannot reflect, such as a mirror or added places.
    """

    state: str
    zonal: str = "area"
    products: Products | None = None
    nhc: Nhc | None = None
    prefers_nhc: bool = False
    remembered: tuple[Storm, ...] = ()

    def at_hand(self) -> list[Storm]:
        if self.products is None:
            return bundled_storms()
        return storms_in(self.products, self.state)

    def locate(self, storm: Storm) -> Choice:
        if self.products is not None:
            return Choice(storm, Origin.FILES)
        is_bundled = bundled_file(storm, self.state, self.zonal) is not None
        if is_bundled and not (self.prefers_nhc and self.nhc):
            return Choice(storm, Origin.BUNDLE)
        return Choice(storm, Origin.ARCHIVE)

    def named(self, text: str | None, season: int | None = None) -> Choice:
        """With no name: the only storm in the files, or else Florence."""
        if text:
            return self.locate(self._storm(text, season))
        if self.products is not None:
            return self.locate(only_storm(self.products, self.state))
        return self.locate(storm_by_id(STORM_IDS[0]))

    def to_advise(self, text: str | None, at: datetime, now: datetime) -> list[Choice] | NoStorm:
        """With no name: each storm that was active at that time."""
        is_live = self.products is None and now - at <= STALE_AFTER
        if is_live and self.nhc:
            return self._live(self.nhc, text, at)
        if text:
            return [self.named(text, at.year)]
        if self.products is not None:
            return self._in_files_at(self.products, at)
        return self._catalogued_at(at)

    def to_ingest(self) -> list[Choice]:
        """Each storm that a product in the files names. GIS names none, so it goes to the unassigned one."""
        products = self.products
        assert products is not None
        named = {advisory.storm for advisory in products.advisories}
        named |= {track.storm for track in products.tracks}
        named |= {statement.storm for statement in products.warnings}
        named |= {surge.storm for surge in products.surge}
        named |= {advisory.storm for advisory in products.public}
        named |= {forecast.storm for forecast in products.peak_surge}
        storms = sorted(map(storm_by_id, named), key=lambda storm: (storm.year, storm.id))
        if products.gis:
            storms.append(Storm(UNASSIGNED))
        return [self.locate(storm) for storm in storms]

    def _storm(self, text: str, season: int | None) -> Storm:
        nameable = self.at_hand()
        if self.products is not None:
            nameable = storms_with_packages(self.products) + nameable
        if not is_name(text):
            return find_storm(text, nameable, self.remembered)
        name, year = name_and_year(text)
        try:
            storm = find_storm(text, nameable, self.remembered, season)
        except UnknownStormError as unknown:
            return self._asked(name, year or season, unknown)
        except InputError as ambiguous:
            if season is None:
                raise
            return self._asked(name, year or season, ambiguous)
        if year or season in (None, storm.year) or storm in nameable:
            return storm
        # Names are reused, so the season in question may have a namesake that the catalogue lacks.
        with suppress(FetchError):
            return self._look_up(name, season) or storm
        return storm

    def _asked(self, name: str, year: int | None, refusal: InputError) -> Storm:
        """The storm that NHC knows by that name; or else the ``refusal``."""
        try:
            found = self._look_up(name, year)
        except FetchError as error:
            raise InputError(f"{refusal} NHC could not be asked: {error}") from None
        if found is None:
            raise refusal
        return found

    def _look_up(self, name: str, year: int | None) -> Storm | None:
        """Ask NHC about the seasons that the catalogue lacks, the latest first."""
        if self.products is not None or self.nhc is None:
            return None
        later_years = range(datetime.now(UTC).year, last_catalogued_year(), -1)
        found = (self.nhc.storm_named(name, each) for each in later_years if year in (None, each))
        return next(filter(None, found), None)

    def _in_files_at(self, products: Products, at: datetime) -> list[Choice] | NoStorm:
        storms = storms_at(products, self.state, at)
        if storms:
            return [self.locate(storm) for storm in storms]
        damaged = [bad for bad in products.remarks.damaged_wind if (bad.published_at or at) <= at]
        if damaged:
            return NoStorm(f"A forecast could not be read. {damaged[-1].message}", is_bad_input=True)
        if products.remarks.active == ():
            return NoStorm()
        return NoStorm(f"The files hold no forecast from the day before {utc_text(at)}: they are stale or incomplete.")

    def _catalogued_at(self, at: datetime) -> list[Choice] | NoStorm:
        near = [storm for storm in catalogue().values() if self.state in storm.near_states and storm.lasted_through(at)]
        if near:
            return [self.locate(storm) for storm in near]
        return NoStorm(f"No storm is known near {self.state} at {utc_text(at)}. Name one, or give files with --wsp.")

    def _live(self, nhc: Nhc, text: str | None, at: datetime) -> list[Choice] | NoStorm:
        try:
            active = nhc.active_storms()
        except FetchError as error:
            if text:
                return [self.named(text, at.year)]
            return NoStorm(f"NHC's list of active storms could not be had. {error}")
        live = {entry.storm: Choice(storm_by_id(entry.storm, entry.name), Origin.LIVE, active) for entry in active}
        if not text:
            return list(live.values()) or NoStorm()
        for choice in live.values():
            if choice.storm.name.casefold() == text.strip().casefold():
                return [choice]
        active_storms = tuple(choice.storm for choice in live.values())
        with_active = replace(self, remembered=(*self.remembered, *active_storms))
        choice = with_active.named(text, at.year)
        return [live.get(choice.storm.id, choice)]
