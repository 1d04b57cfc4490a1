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


@dataclass(frozen=True)
class _Dynamics:
    """The state is the unclipped intensity. Policies see less than that, so the bound holds for them too."""

    model: StudyModel

    @property
    def noise_size(self) -> int:
        return len(self.model.region.counties) + 1

    def advance(self, state: Array, period: int, normals: Array, periods: int = 1) -> Array:
        process = self.model.process
        drift = (process.drift_kt[period + periods] - process.drift_kt[period]).astype(np.float32)
        return state + drift + periods**0.5 * process.steps_kt(normals)

    def state_features(self, state: Array, period: int) -> Array:
        return self.model.outlook.of_state(state, period)

    def sample_cost(self, state: Array, period: int, normals: Array) -> Array:
        """The cost of periods that no order reaches is left out: it is the same for every policy."""
        model, last = self.model, self.model.process.last_period
        leads = [model.lead] + ([1] if model.lead == 0 and period == last - 1 else [])
        cost = np.zeros((len(state), len(model.region.classes) + 1))
        for lead in leads:
            if period + lead <= last:
                cost += model.costs.period_cost(clipped(self.advance(state, period, normals, lead)))
        return cost


def study_luck_free_cost(model: StudyModel, train_kt: Array, test_kt: Array, seed: int) -> Array:
    """[test path, period, level], from the unclipped paths [path, period, county] of both splits."""
    dynamics = _Dynamics(model)
    cost = model.problem(clipped(train_kt)).cost
    values = RegressionPolicy.train(
        StoppingProblem(model.over_periods(dynamics.state_features, train_kt), cost), Settings()
    )
    return luck_free_cost(dynamics, values, test_kt, np.random.default_rng([seed, 99]))
