"""What is ordered: the model's choice until the storm has passed, within what holds whatever the costs."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Self

import numpy as np

from esot.advice.models.interface import DUE, STAY_HOURS, THREAT_FLOOR, Decision, Demand, Question, Solution
from esot.advice.models.registry import MODELS
from esot.advice.orders.offer import Offer, Opening, offer_of
from esot.advice.orders.situation import Ordered, Situation
from esot.arrays import Array
from esot.clock import hours_between

_ALL_BUT_CERTAIN = 0.9
_ALL_BUT_OVER = 0.1
_HANDFUL = 5  # people
_FIRST_INTERVAL_HOURS = 12  # winds that are blowing already count as beginning in it


@dataclass(frozen=True, eq=False)
class Order:
    """The one rule that briefings run and backtests score."""

    question: Question
    situation: Situation
    sibling: "Order | None" = None

    @property
    def at(self) -> datetime:
        """When the order would be given."""
        return self.situation.at

    def with_open(self, places: int) -> Self:
        """The same question with other places open. It shares this one's simulation where it can."""
        stock = self.situation.stock
        opened = replace(stock, recorded=replace(stock.recorded, open_places=places))
        question = replace(self.question, open_places=opened.open_places)
        return type(self)(question, replace(self.situation, stock=opened), sibling=self)

    @cached_property
    def offer(self) -> Offer:
        return offer_of(self.situation.stock, self._model.expected_by_county(self.question), self.situation.settings)

    @property
    def _model(self) -> type[Decision]:
        return MODELS[self.situation.settings.model]

    @cached_property
    def decision(self) -> Decision:
        own = self._model(self.question, self.offer.steps)
        # What is open bears on a decision only through its steps, and through what a head count says.
        if self.sibling and self.question.count is None and np.array_equal(own.steps, self.sibling.decision.steps):
            return self.sibling.decision
        return own

    @cached_property
    def demand(self) -> Demand:
        return self.decision.demand()

    @cached_property
    def open_level(self) -> int:
        return self.level_of(self.question.open_places)

    def level_of(self, places: int) -> int:
        """The highest level with no more than so many places."""
        return int(np.searchsorted(self.decision.steps, places, side="right")) - 1

    def level(self, penalty_scale: float = 1.0) -> int:
        """The level that the costs choose. Once the storm has passed, wind orders nothing."""
        if self.has_passed or self.open_level == len(self.decision.steps) - 1:
            return self.open_level
        return self._unless_for_a_handful(self.decision.best_level(self.open_level, penalty_scale))

    @property
    def solved_level(self) -> int:
        """The same as ``level()``, from the ``solution``."""
        return self.open_level if self.has_passed else self._unless_for_a_handful(self.solution.level)

    def _unless_for_a_handful(self, level: int) -> int:
        """The small chance of many more people can repay a building on average, but no inland manager would open it.

        A small coastal county may evacuate for surge on such a forecast, so there the costs stand.
        """
        if level == self.open_level or self.situation.is_coastal or self.demand.peak is None:
            return level
        _, median, _ = self.demand.peak
        return self.open_level if median < _HANDFUL else level

    @cached_property
    def solution(self) -> Solution:
        """The cost of every level, and the later decisions. ``level`` is quicker, where that is all that is asked."""
        has_nothing_usable = len(self.decision.steps) == 1
        return Solution(np.zeros(1), 0) if has_nothing_usable else self.decision.solve(self.open_level)

    def ordered(self, level: int) -> Ordered:
        """What is ordered when the costs choose that level. On a close call, buildings once ordered stay ordered."""
        chosen = self._opening(level)
        last = self.offer.last_order
        is_kept = chosen.places < last.places <= self._opening(self.level(penalty_scale=2)).places
        return self._with_floors(last if is_kept else chosen)

    def _opening(self, level: int) -> Opening:
        return self.offer.at_step(self.decision.steps[level])

    def _with_floors(self, chosen: Opening) -> Ordered:
        is_warned = self.situation.has_grave_warning and not self.has_passed
        median_peak = self.demand.peak[1] if is_warned and self.demand.peak else 0
        return self.situation.with_floors(self.offer, chosen, self.has_passed, median_peak)

    def places(self, level: int) -> int:
        """The places open after ordering that level, whatever was ordered before."""
        return self._with_floors(self._opening(level)).opening.places

    @cached_property
    def has_passed(self) -> bool:
        """Whether the centre has gone by, or the storm will have gone before places ordered now are ready."""
        question = self.question
        if self._has_centre_passed:
            return True
        if question.gone_hour is None:
            return bool(self._highest_chance >= DUE)
        ready_hour = hours_between(question.bulletin.cycle, self.at) + question.timetable.lead_hours
        approach = self.situation.approach
        has_no_course = approach is None or not approach.has_direction
        return ready_hour >= question.gone_hour or (has_no_course and self._are_winds_dying(ready_hour))

    @property
    def _has_centre_passed(self) -> bool:
        """It has gone by some county, and is leaving every one that wind still threatens."""
        approach = self.situation.approach
        if approach is None or not approach.has_gone_by.any():
            return False
        is_threatened = self.question.outlook.strength[:, 0] >= THREAT_FLOOR
        # With no forecast track, only the chances can show that a centre which moves away will turn back.
        is_leaving = approach.is_leaving if approach.has_forecast else approach.is_leaving & ~self._has_winds_to_come
        return bool(is_leaving[is_threatened].all())

    @property
    def _has_winds_to_come(self) -> Array:
        """[county]"""
        outlook = self.question.outlook
        return (outlook.strength - outlook.begun_by(_FIRST_INTERVAL_HOURS)).max(axis=1) >= _ALL_BUT_OVER

    @property
    def _highest_chance(self) -> float:
        return float(self.question.history.strength[..., 0].max())

    def _are_winds_dying(self, ready_hour: float) -> bool:
        """NHC counts winds that are dying away as beginning anew, so their last small chance is no new onset."""
        question = self.question
        assert question.gone_hour is not None
        chance = question.outlook.strength[:, 0].max()
        if self._highest_chance >= _ALL_BUT_CERTAIN and chance < _ALL_BUT_OVER:
            return True
        last_onset_hour = question.gone_hour - STAY_HOURS
        return bool(self._highest_chance >= DUE > chance) and last_onset_hour <= ready_hour
