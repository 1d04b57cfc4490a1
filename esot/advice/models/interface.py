"""What a model is asked about one region at one advisory, and what it must answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from esot.advice.forecast.bulletin import Bulletin
from esot.advice.forecast.history import History, timing_track
from esot.advice.forecast.timetable import Timetable
from esot.advice.forecast.track_timing import timing_from_track
from esot.arrays import Array
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.plan.model import Region
from esot.policies.problem import StoppingProblem, cost_of_cheapest
from esot.policies.regression import RegressionPolicy
from esot.revisions.model import RevisionModel
from esot.revisions.wind_outlook import WindOutlook, hour_reaching
from esot.settings import Settings
from esot.turnout.probit import Probit

THREAT_FLOOR = 0.03
DUE = 0.5
STAY_HOURS = 24  # people leave, and the storm has gone, this long after its winds begin
_LAST_ONSET_SHARE = 0.95
_TOO_LATE_SHARE = 0.1
_REGRESSION_SETTINGS = Settings()  # the regression reads none of them


@dataclass(frozen=True)
class HeadCount:
    """The latest, whose ``hour`` counts from the forecast's cycle; and the ``most`` people of any so far.

    Both include those who were inside ``before`` the storm threatened, who take up places but are not its turnout.
    """

    people: int
    hour: float
    most: int
    before: int = 0


@dataclass(frozen=True, eq=False)
class Question:
    """``history`` is of the region's counties, and ends with this bulletin. Hours count from its cycle."""

    bulletin: Bulletin
    history: History
    region: Region
    revisions: RevisionModel
    probit: Probit
    settings: Settings
    open_places: int = 0
    count: HeadCount | None = None

    @cached_property
    def outlook(self) -> WindOutlook:
        outlook = self.bulletin.outlook(self.region, self.revisions)
        track = timing_track(self.history, self.bulletin, self.settings.advice.model)
        if track is None:
            return outlook
        state = load_state(self.region.state)
        centres = state.centres[state.positions(self.region.fips)]
        return WindOutlook(outlook.strength, timing_from_track(track, self.bulletin.cycle, centres))

    @cached_property
    def timetable(self) -> Timetable:
        return self.bulletin.timetable(self.settings.advice)

    @property
    def is_threatened(self) -> bool:
        return bool(self.outlook.strength.max() >= THREAT_FLOOR)

    @cached_property
    def inside_lead(self) -> Array:
        """[county, threshold]: the chance that winds begin before an order given now takes effect."""
        return self.outlook.begun_by(self.timetable.ready_hour)

    @property
    def is_late(self) -> bool:
        return bool(self.inside_lead[:, 0].max() >= DUE)

    @cached_property
    def gone_hour(self) -> float | None:
        """A day after the last of the forecast winds begin. None where none is forecast."""
        can_come = self.outlook.strength >= THREAT_FLOOR
        if not can_come.any():
            return None
        last_onset = hour_reaching(self.outlook.timing[can_come], _LAST_ONSET_SHARE).max()
        return float(last_onset) + STAY_HOURS

    def time_at(self, hour: float | None) -> datetime | None:
        return None if hour is None else self.bulletin.cycle + round(hour * 60) * HOUR / 60

    def last_order_hour(self, people: Array, threshold: int) -> float | None:
        """The last order that is ready before such wind reaches ``people[county]``, nine times in ten that it does."""
        at_risk = people * self.outlook.strength[:, threshold]
        if not at_risk.any() or self.outlook.strength[:, threshold].max() < 0.01:
            return None
        timing = at_risk @ self.outlook.timing[:, threshold] / at_risk.sum()
        return float(hour_reaching(timing, _TOO_LATE_SHARE)) - self.timetable.lead_hours


@dataclass(frozen=True, eq=False)
class Solution:
    """``cost[level]`` is the expected cost from here on of choosing that level now and acting well later.

    ``policy`` makes the later decisions from ``features[path, step, feature]``. The timetable's last
    ``settled_steps`` need none.
    """

    cost: Array
    level: int
    policy: RegressionPolicy | None = None
    features: Array | None = None
    settled_steps: int = 0

    def later_levels(self, start: int | None = None) -> Array:
        """[path, step]: the levels ordered from now on, if ``start`` is ordered now and not the best level."""
        level = self.level if start is None else start
        if self.policy is None or self.features is None:
            return np.full((1, 1), level)
        later = self.policy.levels(self.features, start=level)
        now = np.full((len(later), 1), level)
        settled = np.repeat(later[:, -1:], self.settled_steps, axis=1)
        return np.hstack([now, later, settled])


@dataclass(frozen=True, eq=False)
class Demand:
    """People who need a place: on average, in certain wind of each threshold, and ``by_county`` as weights.

    A model that knows its uncertainty gives the ``peak`` at 10%, 50% and 90%, and the hour when people arrive.
    """

    mean: float
    by_threshold: tuple[float, ...]
    by_county: Array
    peak: tuple[float, ...] | None = None
    arrival_hour: float | None = None


@dataclass(frozen=True)
class Need:
    """The chance that some places fall short, the weakest wind in which they do, and the last order in time."""

    chance: float
    wind_kt: int | None
    last_order_hour: float | None


class Decision(ABC):
    """One question as a stopping problem. ``steps[level]`` are the places open at each level, from 0."""

    def __init__(self, question: Question, steps: Array) -> None:
        self._question = question
        self.steps = steps

    @staticmethod
    @abstractmethod
    def expected_by_county(question: Question) -> Array:
        """[county]: weights for where the people will be. Buildings, and so the steps, are chosen by them."""

    @abstractmethod
    def solve(self, open_level: int, penalty_scale: float = 1.0) -> Solution:
        """The best level now, given the level already open. Levels below that one cost infinity."""

    @abstractmethod
    def best_level(self, open_level: int, penalty_scale: float = 1.0) -> int:
        """As ``solve``, without simulating where the answer is plain."""

    @abstractmethod
    def demand(self) -> Demand: ...

    @abstractmethod
    def need(self, places: int) -> Need:
        """For more than so many places."""


def price_later_steps(features: Array, cost: Array) -> tuple[RegressionPolicy, Array, Array]:
    """Fit the decisions after today's on half of ``features`` and ``cost[path, step, ...]``, and try them on the rest.

    Returns the policy, that half's later features, and its later ``cost[path, level]`` from each level.
    """
    half = len(cost) // 2
    policy = RegressionPolicy.train(StoppingProblem(features[:half, 1:], cost[:half, 1:]), _REGRESSION_SETTINGS)
    test_features = features[half:, 1:]
    test_cost = cost[half:, 1:]
    to_go = np.zeros_like(test_cost[:, 0])
    for step in reversed(range(test_cost.shape[1])):
        estimate = policy.cost_to_go(test_features[:, step], step)
        to_go = cost_of_cheapest(estimate, test_cost[:, step] + to_go)
    return policy, test_features, to_go


def from_level(cost: Array, open_level: int) -> Array:
    """[level]: the cost, made infinite below the open level, since nothing closes."""
    return np.where(np.arange(len(cost)) < open_level, np.inf, cost)
