"""Runs the briefings' own rule through a past storm, as if it were obeyed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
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
    """One storm in one state. It is advised with fits that leave it out."""

    forecasts: StormForecasts
    settings: Settings
    _moments: dict[datetime, Moment | None] = field(default_factory=dict, init=False)

    @cached_property
    def moments(self) -> list[Moment]:
        """One for each advisory."""
        return self.moments_at(bulletin.published_at for bulletin in bulletins(self.forecasts))

    def moments_at(self, times: Iterable[datetime]) -> list[Moment]:
        """For those of the times at which a briefing would give advice. Counties share them."""
        return [moment for moment in map(self._moment, times) if moment]

    def _moment(self, at: datetime) -> Moment | None:
        if at not in self._moments:
            moment = Moment(self.forecasts, at)
            self._moments[at] = None if why_no_advice(moment.known, at) else moment
        return self._moments[at]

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


def follow_with_counts(
    past: PastStorm, without_counts: Sequence[Advised], counts: Sequence[tuple[datetime, int]]
) -> list[Advised]:
    """The same region's advice if it is told each count as it comes. It is asked again whenever the count rises."""
    if not counts:
        return list(without_counts)
    first_counted_at, _ = counts[0]
    region = without_counts[0].order.question.region
    advice = [advised for advised in without_counts if advised.at < first_counted_at]
    advisory_times = [advised.at for advised in without_counts[len(advice) :]]

    for moment in past.moments_at(sorted({*advisory_times, *_times_of_rises(counts)})):
        places = advice[-1].places if advice else 0
        recorded = Recorded().with_places(region, places).with_counts(counts, until=moment.at)
        order = moment.order(region, recorded, past.fits, past.settings)
        advice.append(Advised(order, order.places(order.level())))
    return advice


def _times_of_rises(counts: Sequence[tuple[datetime, int]]) -> list[datetime]:
    before = [0, *(people for _, people in counts)]
    return [at for (at, people), earlier in zip(counts, before, strict=False) if people > earlier]
