"""The lower bound for a study."""

from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.evaluation.bound import luck_free_cost
from esot.policies.problem import StoppingProblem
from esot.policies.regression import RegressionPolicy
from esot.process.model import clipped
from esot.settings import Settings
from esot.study.model import StudyModel

_BOUND_STREAM = 99  # apart from the random streams of the splits


@dataclass(frozen=True)
class _Dynamics:
    """The state is the unclipped intensity. Policies see less than that, so the bound holds for them too."""

    model: StudyModel

    @property
    def noise_size(self) -> int:
        return len(self.model.region.counties) + 1

    def advance(self, state: Array, period: int, normals: Array, periods: int = 1) -> Array:
        process = self.model.process
        drift_kt = process.drift_kt[period + periods] - process.drift_kt[period]
        noise_kt = periods**0.5 * process.steps_kt(normals)
        return state + drift_kt.astype(np.float32) + noise_kt

    def state_features(self, state: Array, period: int) -> Array:
        return self.model.outlook.of_state(state, period)

    def sample_cost(self, state: Array, period: int, normals: Array) -> Array:
        """The cost of periods that no order reaches is left out: it is the same for every policy."""
        cost = np.zeros((len(state), len(self.model.region.classes) + 1))
        for lead in self._leads_charged(period):
            later_kt = clipped(self.advance(state, period, normals, lead))
            cost += self.model.costs.period_cost(later_kt)
        return cost

    def _leads_charged(self, period: int) -> list[int]:
        """How far ahead the periods lie whose cost this period's order is the last to change."""
        lead = self.model.lead
        last = self.model.process.last_period
        if period + lead > last:
            return []
        if lead == 0 and period == last - 1:  # the last period has no order of its own
            return [0, 1]
        return [lead]


def study_luck_free_cost(model: StudyModel, train_kt: Array, test_kt: Array, seed: int) -> Array:
    """[test path, period, level], from the unclipped paths [path, period, county] of both splits."""
    dynamics = _Dynamics(model)
    cost = model.problem(clipped(train_kt)).cost
    features = model.over_periods(dynamics.state_features, train_kt)
    values = RegressionPolicy.train(StoppingProblem(features, cost), Settings())
    rng = np.random.default_rng([seed, _BOUND_STREAM])
    return luck_free_cost(dynamics, values, test_kt, rng)
