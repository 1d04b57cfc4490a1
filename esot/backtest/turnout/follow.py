"""Runs the briefings' own rule through a past storm, as if it were obeyed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from esot.advice.availability import why_no_advice
from esot.advice.bulletin import bulletins
from esot.advice.moment import Fits, Moment
from esot.advice.openings import Recorded
from esot.advice.order import Order
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.settings import Settings


@dataclass(frozen=True, eq=False)
class Advised:
    """``places`` are open after the order."""

    order: Order
    places: int

    @property
    def at(self) -> datetime:
        return self.order.at

    @property
    def places_before(self) -> int:
        return self.order.question.open_places


@dataclass(frozen=True, eq=False)
class PastStorm:
    """One storm in one state. It is advised with fits that leave it out, and with no head count."""

    forecasts: StormForecasts
    settings: Settings

    @cached_property
    def moments(self) -> list[Moment]:
        every = [Moment(self.forecasts, bulletin.published_at) for bulletin in bulletins(self.forecasts)]
        return [moment for moment in every if why_no_advice(moment.known, moment.at) is None]

    @cached_property
    def fits(self) -> Fits:
        return Fits.without(self.forecasts.storm.id, self.settings)

    def order(self, moment: Moment, region: Region, open_places: int = 0, settings: Settings | None = None) -> Order:
        return moment.order(region, Recorded(open_places=open_places), self.fits, settings or self.settings)

    def advise(self, moment: Moment, region: Region, open_places: int, settings: Settings | None = None) -> Advised:
        order = self.order(moment, region, open_places, settings)
        return Advised(order, order.places(order.level()))

    def follow(self, region: Region, settings: Settings | None = None) -> Iterator[Advised]:
        places = 0
        for moment in self.moments:
            advised = self.advise(moment, region, places, settings)
            places = advised.places
            yield advised
