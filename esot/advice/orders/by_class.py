"""An order spelt out class by class, with its costs, its deadlines, and how close a call it is."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise

import numpy as np

from esot.advice.orders.rule import Order
from esot.advice.orders.situation import Ordered
from esot.advice.orders.stock import Stock
from esot.advice.results import Action, ClassAdvice
from esot.arrays import Array

_RARELY_ORDERED = 0.01


@dataclass(frozen=True)
class Span:
    """One class's part of a region's places, which fill in order of class."""

    shelter_class: int
    start: int
    end: int
    open_places: int  # in the whole region

    @property
    def is_full(self) -> bool:
        return self.start < self.end <= self.open_places

    @property
    def filled_to(self) -> int:
        return self.start + self.part_of(self.open_places)

    def part_of(self, places: int) -> int:
        return min(max(places, self.start), self.end) - self.start

    def action(self, places: int) -> Action:
        if self.is_full:
            return "already_open"
        return "open" if self.part_of(places) > self.part_of(self.open_places) else "wait"

    def unpriced(self, advised: int) -> ClassAdvice:
        """The action alone, with nothing that needs a forecast of wind."""
        action = self.action(advised)
        return ClassAdvice(
            shelter_class=self.shelter_class,
            places=self.end - self.start,
            action=action,
            cost_if_open=None,
            cost_if_wait=None,
            probability_needed=None,
            needed_at_kt=None,
            is_late=False,
            probability_ordered=float(action != "wait"),
            likely_order_at=None,
            last_order_at=None,
            action_if_halved=action,
            action_if_doubled=action,
            places_open=self.part_of(self.open_places),
            places_advised=self.part_of(advised),
        )


def spans(stock: Stock) -> list[Span]:
    ends = zip(stock.planned.classes, pairwise(stock.class_ends), strict=True)
    return [Span(shelter_class, int(start), int(end), stock.open_places) for shelter_class, (start, end) in ends]


@dataclass(frozen=True, eq=False)
class Solved:
    order: Order

    @cached_property
    def ordered(self) -> Ordered:
        return self.order.ordered(self.order.solved_level)

    @property
    def _advised(self) -> int:
        return self.ordered.opening.places

    @cached_property
    def places_if_halved(self) -> int:
        order = self.order
        has_nothing_to_cut = order.solved_level == order.open_level
        level = order.open_level if has_nothing_to_cut else order.level(0.5)
        return min(order.places(level), self._advised)

    @cached_property
    def places_if_doubled(self) -> int:
        return max(self.order.places(self.order.level(2.0)), self._advised)

    @cached_property
    def _later_places(self) -> Array:
        """[path, step]: the places open after each order from now on."""
        order = self.order
        if order.has_passed:
            return np.full((1, 1), self._advised)
        later_levels = order.solution.later_levels(order.level_of(self._advised))
        return np.maximum(order.decision.steps[later_levels], self._advised)

    @property
    def last_order_at(self) -> datetime | None:
        demand = self.order.demand
        if demand.peak is None:
            return None
        question = self.order.question
        return question.time_at(_whole_hour(question.last_order_hour(demand.by_county, threshold=0)))

    def class_advice(self, span: Span) -> ClassAdvice:
        order = self.order
        unpriced = span.unpriced(self._advised)
        need = order.decision.need(span.start)
        chance_ordered, likely_hour = self._likely_order(span.start if span.is_full else span.filled_to)
        last_hour = None if span.is_full else _whole_hour(need.last_order_hour)
        if order.demand.peak:
            likely_hour, last_hour = self._times_that_agree(unpriced.action, likely_hour, last_hour)
        cost_if_open, cost_if_wait = self._costs(span)
        return replace(
            unpriced,
            cost_if_open=cost_if_open,
            cost_if_wait=cost_if_wait,
            probability_needed=need.chance,
            needed_at_kt=need.wind_kt,
            is_late=order.question.is_late and not span.is_full,
            probability_ordered=chance_ordered,
            likely_order_at=None if span.is_full else order.question.time_at(likely_hour),
            last_order_at=order.question.time_at(last_hour),
            action_if_halved=span.action(self.places_if_halved),
            action_if_doubled=span.action(self.places_if_doubled),
        )

    def _costs(self, span: Span) -> tuple[float, float] | tuple[None, None]:
        """Of opening more of the class, and of not doing so. None where it has no more."""
        opens_more = self.order.decision.steps > span.filled_to
        if span.filled_to == span.end or not opens_more.any():
            return None, None
        cost = self.order.solution.cost
        return float(cost[opens_more].min()), float(cost[~opens_more].min())

    def _times_that_agree(
        self, action: Action, likely_hour: float | None, last_hour: float | None
    ) -> tuple[float | None, float | None]:
        """A late order still serves, so the costs can favour one. No deadline that it breaks stands beside it."""
        order_hours = self.order.question.timetable.order_hours
        first_chance = order_hours[0 if action == "open" else 1]
        if last_hour is None or last_hour < first_chance or self.order.has_passed:
            return likely_hour, None
        is_in_time = likely_hour is not None and likely_hour <= last_hour
        return likely_hour if is_in_time else None, last_hour

    def _likely_order(self, places: int) -> tuple[float, float | None]:
        """The chance that more than so many places are ever ordered, and the median hour if they are."""
        is_beyond = self._later_places > places
        is_ordered = is_beyond[:, -1]
        chance = float(is_ordered.mean())
        if chance < _RARELY_ORDERED:
            return chance, None
        steps_until = (~is_beyond[is_ordered]).sum(axis=1)
        return chance, float(self.order.question.timetable.order_hours[int(np.median(steps_until))])


def _whole_hour(hour: float | None) -> float | None:
    return None if hour is None else float(np.floor(hour))
