"""The forecast in hand at a time: the latest text product, the latest GIS cycle, or both."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from esot.advice.curves import HOURS, WindOutlook, at_hours, from_zero
from esot.advice.revision import RevisionModel
from esot.advice.solve import Timetable
from esot.clock import HOUR, hours_between
from esot.geography.counties import load_state
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.products import CYCLE
from esot.plan.model import Region
from esot.settings import AdviceSettings


@dataclass(frozen=True, eq=False)
class Bulletin:
    """``latest`` gives the strength. ``text`` gives the timing; without it, past storms do."""

    latest: CountyForecast
    text: CountyForecast | None

    @property
    def cycle(self) -> datetime:
        return self.latest.cycle

    @property
    def published_at(self) -> datetime:
        return self.latest.published_at

    @property
    def advisory(self) -> str | None:
        return self.text.advisory if self.text and self.text.cycle == self.cycle else None

    def timetable(self, settings: AdviceSettings) -> Timetable:
        return Timetable(hours_between(self.cycle, self.published_at), settings.lead_hours)

    def outlook(self, region: Region, model: RevisionModel) -> WindOutlook:
        counties = load_state(region.state).positions(region.fips)
        strength = self.latest.strength[counties]
        cumulative = np.zeros_like(self.latest.probability[counties])
        if self.text:
            age = hours_between(self.text.cycle, self.cycle)
            cumulative = at_hours(from_zero(self.text.probability[counties]), HOURS[1:] + age)
        usual = model.timing_for(strength)
        outlook = WindOutlook.from_cumulative(cumulative, strength, usual)
        return outlook if self.text else WindOutlook(outlook.strength, usual)


def latest_bulletin(storm: StormForecasts, at: datetime) -> Bulletin | None:
    known = [forecast for forecast in storm.forecasts if forecast.published_at <= at]
    if not known:
        return None
    # A special advisory outdates its cycle's GIS, and a late correction does not outdate a newer cycle.
    latest = max(reversed(known), key=lambda forecast: (forecast.cycle, forecast.published_at))
    texts = [forecast for forecast in known if forecast.is_text and latest.cycle - forecast.cycle <= CYCLE]
    return Bulletin(latest, max(reversed(texts), key=lambda text: (text.cycle, text.published_at), default=None))


def bulletins(storm: StormForecasts) -> list[Bulletin]:
    """One bulletin per advisory. GIS that follows its text within the hour joins it."""
    every: list[Bulletin] = []
    for time in sorted({forecast.published_at for forecast in storm.forecasts}):
        bulletin = latest_bulletin(storm, time)
        if bulletin is None or bulletin.published_at != time:
            continue
        if every and bulletin.text is every[-1].latest and time - every[-1].published_at <= HOUR:
            every.pop()
        every.append(bulletin)
    return every
