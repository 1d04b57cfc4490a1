"""A storm as it was known at one time, ready to be put to each region."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Self

from esot.advice.forecast.approach import Approach
from esot.advice.forecast.bulletin import Bulletin, latest_bulletin
from esot.advice.forecast.history import History
from esot.advice.models.interface import HeadCount, Question
from esot.advice.orders.rule import Order
from esot.advice.orders.situation import Situation
from esot.advice.orders.stock import Stock
from esot.clock import hours_between
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.nhc.warnings import WarningsInForce
from esot.plan.model import Region
from esot.recorded.facts import Recorded
from esot.revisions.model import RevisionModel, load_fit
from esot.settings import Settings
from esot.turnout.probit import Probit, load_turnout_fit
from esot.water.coastal import is_coastal
from esot.water.conditions import Water


@dataclass(frozen=True)
class Fits:
    revisions: RevisionModel
    probit: Probit

    @classmethod
    def from_settings(cls, settings: Settings) -> Self:
        return cls(load_fit(settings.advice.revision_file).model, load_turnout_fit(settings.advice.turnout_file).probit)

    @classmethod
    def without(cls, storm: str, settings: Settings) -> Self:
        """Fitted without the storm's counts, and without its whole season's forecasts."""
        revisions = load_fit(settings.advice.revision_file).held_out(season=int(storm[4:]))
        return cls(revisions, load_turnout_fit(settings.advice.turnout_file).held_out(storm))


class Moment:
    """Everything that advice uses passes through here, and nothing later than ``at`` does."""

    def __init__(self, storm: StormForecasts, at: datetime) -> None:
        self.known = storm.known_at(at)
        self.at = at

    @cached_property
    def bulletin(self) -> Bulletin:
        bulletin = latest_bulletin(self.known, self.at)
        assert bulletin, "ask why_no_advice first"
        return bulletin

    @cached_property
    def history(self) -> History:
        return History.from_forecasts(self.known)

    @cached_property
    def in_force(self) -> WarningsInForce:
        return self.known.warnings_at(self.at)

    @cached_property
    def water(self) -> Water:
        return self.known.water_at(self.at)

    @cached_property
    def approach(self) -> Approach | None:
        """For every county of the state. None if no product gives the storm's position."""
        course = self.known.course_at(self.at)
        return Approach.from_course(course, self.at, load_state(self.known.state).centres) if course else None

    def situation(self, region: Region, recorded: Recorded, settings: Settings) -> Situation:
        approach = self.approach and self.approach.of_counties(load_state(region.state).positions(region.fips))
        stock = Stock(region, recorded, self.in_force.by_county)
        return Situation(stock, self.at, self.water, approach, any(map(is_coastal, region.fips)), settings.advice)

    def order(self, region: Region, recorded: Recorded, fits: Fits, settings: Settings) -> Order:
        situation = self.situation(region, recorded, settings)
        stock = situation.stock
        history = self.history.of_counties(load_state(region.state).positions(region.fips))
        count = self._head_count(recorded)
        question = Question(
            self.bulletin, history, stock.region, fits.revisions, fits.probit, settings, stock.open_places, count
        )
        return Order(question, situation)

    def _head_count(self, recorded: Recorded) -> HeadCount | None:
        if recorded.people is None or recorded.counted_at is None:
            return None
        hour = hours_between(self.bulletin.cycle, recorded.counted_at)
        most = max(people for _, people in recorded.counts)
        return HeadCount(recorded.people, hour, most, before=min(recorded.people_before, recorded.people))
