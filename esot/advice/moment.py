"""A storm as it was known at one time, ready to be put to each region."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Self

from esot.advice.forecast.bulletin import Bulletin, latest_bulletin
from esot.advice.forecast.history import History
from esot.advice.models.interface import HeadCount, Question
from esot.advice.orders.rule import Order
from esot.clock import hours_between
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.nhc.warnings import WarningsInForce
from esot.plan.model import Region
from esot.recorded.facts import Recorded
from esot.revisions.model import RevisionModel, load_fit
from esot.settings import Settings
from esot.turnout.probit import Probit, load_turnout_fit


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

    def order(self, region: Region, recorded: Recorded, fits: Fits, settings: Settings) -> Order:
        history = self.history.of_counties(load_state(region.state).positions(region.fips))
        count = None
        if recorded.people is not None and recorded.counted_at is not None:
            most = max(people for _, people in recorded.counts)
            count = HeadCount(recorded.people, hours_between(self.bulletin.cycle, recorded.counted_at), most)
        question = Question(
            self.bulletin, history, region, fits.revisions, fits.probit, settings, recorded.open_places, count
        )
        return Order(question, self.at, self.in_force)
