"""One advisory's stopping problem, solved for its first decision."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esot.advice.curves import HOURS, WindOutlook
from esot.advice.revision import RevisionModel, simulate_revisions
from esot.advice.stakes import Stakes
from esot.arrays import Array
from esot.policies.problem import StoppingProblem
from esot.policies.regression import RegressionPolicy
from esot.settings import Settings

THREAT_FLOOR = 0.03
DUE = 0.5


@dataclass(frozen=True)
class Timetable:
    """Hours from today's cycle: when this advisory came out, and the rhythm of those to come."""

    published_hour: float
    lead_hours: float
    step_hours: float = 6.0
    usual_lag_hours: float = 3.0

    @cached_property
    def order_hours(self) -> Array:
        """[step]"""
        hours = np.arange(0, HOURS[-1], self.step_hours) + self.usual_lag_hours
        return np.concatenate([[self.published_hour], np.maximum(hours[1:], self.published_hour)])

    @property
    def ready_hour(self) -> float:
        return self.published_hour + self.lead_hours


@dataclass(frozen=True, eq=False)
class Solution:
    """``cost[level]`` is the expected cost from here on of choosing that level now and acting well later."""

    cost: Array
    level: int
    policy: RegressionPolicy | None = None
    features: Array | None = None

    def later_levels(self) -> Array:
        """[path, step]: the levels ordered from now on."""
        if self.policy is None or self.features is None:
            return np.full((1, 1), self.level)
        later = self.policy.levels(self.features, start=self.level)
        return np.hstack([np.full((len(later), 1), self.level), later])


@dataclass(frozen=True, eq=False)
class AdviceProblem:
    """Today's forecast and its simulated revisions. Half of the paths fit the later decisions, half price them."""

    model: RevisionModel
    outlook: WindOutlook
    stakes: Stakes
    timetable: Timetable
    seed: int

    @cached_property
    def inside_lead(self) -> Array:
        """[site, threshold]: the chance that winds begin before an order given now takes effect."""
        return self.outlook.begun_by(self.timetable.ready_hour)

    @property
    def is_late(self) -> bool:
        return bool(self.inside_lead[:, 0].max() >= DUE)

    @cached_property
    def _overdue(self) -> Array:
        """[threshold]: people whom an order cannot reach in time, counted by how much it still helps them."""
        return self.stakes.people @ self.inside_lead * self.stakes.settings.late_credit * self.is_late

    @cached_property
    def _paths(self) -> tuple[Array, Array, Array]:
        """By [path, step]: the people whose winds begin while that step's order is the last in effect
        [..., threshold], the periods of holding, and the features [..., feature]."""
        stakes, table = self.stakes, self.timetable
        steps, paths = len(table.order_hours), stakes.settings.paths // 4 * 4
        rng = np.random.default_rng(self.seed)
        revisions = simulate_revisions(
            self.model, self.outlook, stakes.distance_km, table.step_hours, steps, paths, rng
        )
        ready = np.append(table.order_hours + table.lead_hours, np.inf)
        exposed, held, features = np.zeros((steps, 3, paths)), np.zeros((steps, paths)), []
        weight = stakes.people * self.outlook.strength[:, 0]
        for step in range(steps):
            strength = revisions.strength(step)
            to_come = strength[:, 0] * (1 - revisions.timing(step, step * table.step_hours - 12)[:, 0])
            held[step] = (to_come.max(axis=0) >= THREAT_FLOOR) * table.step_hours / 12
            people, begun = stakes.people[:, None, None] * strength, revisions.timing(step, ready[step])
            exposed[step] = (people * (revisions.timing(step, ready[step + 1]) - begun)).sum(axis=0)
            reachable = (people * (1 - begun)).sum(axis=0)
            walks = [weight @ walk.position[step] for walk in (revisions.strength_walk, revisions.timing_walk)]
            worth = stakes.onset_loss[:, [0, -2]].T  # what the first class and the last depend on
            worth = worth[:1] if len(stakes.places) == 2 else worth
            features.append(np.vstack([*walks, worth @ exposed[step], worth @ reachable]))
        exposed[0] += self._overdue[:, None]
        return exposed.transpose(2, 0, 1), held.T, np.array(features).transpose(2, 0, 1)

    def cannot_pay(self, open_level: int, penalty_scale: float = 1.0) -> bool:
        """Whether even the most that opening now could save is no more than its set-up cost."""
        stakes = self.stakes
        at_risk = stakes.people @ (self.outlook.strength - self.inside_lead) + self._overdue
        saved = penalty_scale * at_risk @ (stakes.onset_loss[:, [open_level]] - stakes.onset_loss[:, open_level:])
        return bool(
            np.all(saved <= stakes.settings.setup_cost * (stakes.places[open_level:] - stakes.places[open_level]))
        )

    def solve(self, open_level: int, penalty_scale: float = 1.0) -> Solution:
        """The best level now, given the level already open. Levels below that one cost infinity."""
        stakes = self.stakes
        setup = stakes.settings.setup_cost * (stakes.places - stakes.places[open_level])
        policy, test_features = None, None
        if self.outlook.strength.any():
            exposed, held, features = self._paths
            cost = penalty_scale * exposed @ stakes.onset_loss + held[..., None] * stakes.places
            cost[:, -1] += setup
            half = len(cost) // 2
            policy = RegressionPolicy.train(StoppingProblem(features[:half, 1:], cost[:half, 1:]), Settings())
            test_features, to_go = features[half:, 1:], np.zeros_like(cost[half:, 0])
            for step in reversed(range(test_features.shape[1])):
                choices = policy.choices(test_features[:, step], step)
                to_go = np.take_along_axis(cost[half:, step + 1] + to_go, choices, axis=1)
            expected = (cost[half:, 0] + to_go).mean(axis=0)
        else:
            expected = setup.astype(float)
        expected[:open_level] = np.inf
        return Solution(expected, int(expected.argmin()), policy, test_features)

    def best_level(self, open_level: int, penalty_scale: float = 1.0) -> int:
        """As ``solve``, without simulating when the answer is plain."""
        if self.cannot_pay(open_level, penalty_scale):
            return open_level
        return self.solve(open_level, penalty_scale).level
