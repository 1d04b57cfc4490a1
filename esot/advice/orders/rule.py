"""The level that is ordered: the model's choice, within what holds whatever the costs."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Self

import numpy as np

from esot.advice.models.interface import DUE, STAY_HOURS, Decision, Demand, Question
from esot.advice.models.levels import level_covering
from esot.advice.models.registry import MODELS
from esot.advice.results import GRAVE_WARNINGS
from esot.clock import hours_between
from esot.nhc.warnings import KINDS, WarningsInForce

_ALL_BUT_CERTAIN = 0.9
_ALL_BUT_OVER = 0.1
_ROOM_OVER_A_COUNT = 1.25  # a count lags, so more people are likely there by the time that places are ready


@dataclass(frozen=True, eq=False)
class Order:
    """The one rule that briefings run and backtests score. ``at`` is when the order would be given."""

    question: Question
    at: datetime
    in_force: WarningsInForce
    sibling: "Order | None" = None

    def with_open(self, places: int) -> Self:
        """The same question with other places open. It shares this one's simulation where it can."""
        return replace(self, question=replace(self.question, open_places=places), sibling=self)

    @cached_property
    def decision(self) -> Decision:
        own = MODELS[self.question.settings.advice.model](self.question)
        # What is open bears on a decision only through its steps, and through what a head count says.
        if self.sibling and self.question.count is None and np.array_equal(own.steps, self.sibling.decision.steps):
            return self.sibling.decision
        return own

    @cached_property
    def demand(self) -> Demand:
        return self.decision.demand()

    @cached_property
    def open_level(self) -> int:
        return int(np.searchsorted(self.decision.steps, self.question.open_places, side="right")) - 1

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those in any of the region's counties, the gravest first."""
        by_county = self.in_force.by_county
        kinds = {kind for fips in self.question.region.fips for kind in by_county.get(fips, ())}
        return tuple(kind for kind in KINDS if kind in kinds)

    @property
    def _hour(self) -> float:
        return hours_between(self.question.bulletin.cycle, self.at)

    @cached_property
    def has_passed(self) -> bool:
        """Whether places ordered now would be ready only after the storm has gone."""
        question = self.question
        if question.gone_hour is None:
            was_due = question.history.strength[..., 0].max() >= DUE
            return bool(was_due)
        ready_hour = self._hour + question.timetable.lead_hours
        return ready_hour >= question.gone_hour or self._is_leaving(ready_hour)

    def _is_leaving(self, ready_hour: float) -> bool:
        """NHC counts winds that are dying away as beginning anew, so their last small chance is no new onset."""
        question = self.question
        assert question.gone_hour is not None
        highest_chance = question.history.strength[..., 0].max()
        chance = question.outlook.strength[:, 0].max()
        if highest_chance >= _ALL_BUT_CERTAIN and chance < _ALL_BUT_OVER:
            return True
        last_onset_hour = question.gone_hour - STAY_HOURS
        return bool(highest_chance >= DUE > chance) and last_onset_hour <= ready_hour

    @property
    def people_now(self) -> int:
        """The latest head count, unless it is so old that those people may have left."""
        count = self.question.count
        return count.people if count and self._hour - count.hour <= STAY_HOURS else 0

    @cached_property
    def level_for_count(self) -> int:
        if self.people_now <= self.question.open_places:
            return self.open_level
        return level_covering(self.decision.steps, _ROOM_OVER_A_COUNT * self.people_now)

    @cached_property
    def level_for_warning(self) -> int:
        """Under a hurricane or surge warning: the first step, and room for the median peak."""
        is_warned = any(kind in GRAVE_WARNINGS for kind in self.warnings)
        if not (is_warned and self.question.settings.advice.heed_warnings):
            return self.open_level
        median = self.demand.peak[1] if self.demand.peak else 0
        return level_covering(self.decision.steps, max(median, 1))

    def bounded(self, chosen: int) -> int:
        """The level to order, when the costs alone choose that one."""
        if self.has_passed:
            return self.open_level
        return max(chosen, self.open_level, self.level_for_count, self.level_for_warning)

    def level(self, penalty_scale: float = 1.0) -> int:
        if self.has_passed:
            return self.open_level
        return self.bounded(self.decision.best_level(self.open_level, penalty_scale))

    def places(self, level: int) -> int:
        """The places open after ordering a level. What is open may lie between two of them."""
        return max(int(self.decision.steps[level]), self.question.open_places)
