"""Runs the briefings' own rule through a past storm, as if it were obeyed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from esot.advice.availability import why_no_advice
from esot.advice.forecast.bulletin import bulletins
from esot.advice.moment import Fits, Moment
from esot.advice.orders.rule import Order
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.recorded.facts import Recorded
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

    def orders(self, region: Region, moments: Iterable[Moment] = ()) -> list[Order]:
        """One for each of those moments, or of all, with nothing open. None is worked out until it is asked."""
        return [moment.order(region, Recorded(), self.fits, self.settings) for moment in moments or self.moments]


def advise(order: Order, open_places: int, penalty_scale: float = 1.0) -> Advised:
    asked = order.with_open(open_places)
    return Advised(asked, asked.places(asked.level(penalty_scale)))


def follow(orders: Iterable[Order], penalty_scale: float = 1.0) -> Iterator[Advised]:
    places = 0
    for order in orders:
        advised = advise(order, places, penalty_scale)
        places = advised.places
        yield advised
