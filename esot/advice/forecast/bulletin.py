"""The forecast in hand at a time: the latest text product, the latest GIS cycle, or both."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from esot.advice.forecast.timetable import Timetable
from esot.clock import HOUR, hours_between
from esot.geography.counties import load_state
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.products import CYCLE
from esot.nhc.warnings import CountyWarnings
from esot.plan.model import Region
from esot.revisions.model import RevisionModel
from esot.revisions.wind_outlook import HOURS, WindOutlook, at_hours, from_zero
from esot.settings import AdviceSettings


@dataclass(frozen=True, eq=False)
class Bulletin:
    """``latest`` gives the strength. ``text`` gives the timing; without it, past storms do.

    ``update`` is a later advisory that changed the warnings, and left the chances as they were.
    """

    latest: CountyForecast
    text: CountyForecast | None
    update: CountyWarnings | None = None

    @property
    def cycle(self) -> datetime:
        return self.latest.cycle

    @property
    def published_at(self) -> datetime:
        return (self.update or self.latest).published_at

    @property
    def advisory(self) -> str | None:
        if self.update:
            return self.update.advisory
        if self.text and self.text.cycle == self.cycle:
            return self.text.advisory
        return None

    def timetable(self, settings: AdviceSettings) -> Timetable:
        return Timetable(hours_between(self.cycle, self.latest.published_at), settings.lead_hours)

    def outlook(self, region: Region, model: RevisionModel) -> WindOutlook:
        counties = load_state(region.state).positions(region.fips)
        strength = self.latest.strength[counties]
        usual = model.timing_for(strength)
        if self.text is None:
            no_timing = np.zeros_like(self.latest.probability[counties])
            return WindOutlook(WindOutlook.from_cumulative(no_timing, strength, usual).strength, usual)
        age = hours_between(self.text.cycle, self.cycle)
        cumulative = at_hours(from_zero(self.text.probability[counties]), HOURS[1:] + age)
        return WindOutlook.from_cumulative(cumulative, strength, usual)


def latest_bulletin(storm: StormForecasts, at: datetime) -> Bulletin | None:
    bulletin = _latest_chances(storm, at)
    if bulletin is None:
        return None
    updates = [each for each in _warning_changes(storm) if bulletin.published_at < each.published_at <= at]
    return replace(bulletin, update=updates[-1]) if updates else bulletin


def _latest_chances(storm: StormForecasts, at: datetime) -> Bulletin | None:
    known = [forecast for forecast in reversed(storm.forecasts) if forecast.published_at <= at]
    if not known:
        return None
    latest = max(known, key=_recency)
    texts = [forecast for forecast in known if forecast.is_text and latest.cycle - forecast.cycle <= CYCLE]
    return Bulletin(latest, max(texts, key=_recency, default=None))


def _recency(forecast: CountyForecast) -> tuple[datetime, datetime]:
    """A special advisory outdates its cycle's GIS, and a late correction does not outdate a newer cycle."""
    return forecast.cycle, forecast.published_at


def _warning_changes(storm: StormForecasts) -> list[CountyWarnings]:
    """The statements that differ from the one before of their hazard."""
    before: dict[str, dict[str, tuple[str, ...]]] = {}
    changes = []
    for statement in storm.warnings:
        if statement.kinds != before.get(statement.hazard, {}):
            changes.append(statement)
        before[statement.hazard] = statement.kinds
    return changes


def wind_bulletins(storm: StormForecasts) -> list[Bulletin]:
    """One bulletin per forecast of the chances. GIS that follows its text within the hour joins it."""
    every: list[Bulletin] = []
    for time in sorted({forecast.published_at for forecast in storm.forecasts}):
        bulletin = _latest_chances(storm, time)
        if bulletin is None or bulletin.published_at != time:
            continue
        if every and bulletin.text is every[-1].latest and time - every[-1].published_at <= HOUR:
            every.pop()
        every.append(bulletin)
    return every


def bulletins(storm: StormForecasts) -> list[Bulletin]:
    """One bulletin per advisory: those of the chances, and those between them that change the warnings."""
    by_time = {bulletin.published_at: bulletin for bulletin in wind_bulletins(storm)}
    wind_times = list(by_time)
    for change in _warning_changes(storm):
        time = change.published_at
        is_joined = any(time <= later <= time + HOUR / 2 for later in wind_times)
        bulletin = latest_bulletin(storm, time)
        if bulletin and bulletin.update and not is_joined:
            by_time[time] = bulletin
    return [by_time[time] for time in sorted(by_time)]
