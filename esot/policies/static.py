"""The best fixed schedule. Its excess over the other policies is what adapting is worth."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.policies.problem import Policy, StoppingProblem, cheapest_at_or_above
from esot.settings import Settings


@dataclass(frozen=True, eq=False)
class StaticPolicy(Policy):
    table: Array  # [period, level]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        mean_cost = problem.cost.mean(axis=0)
        periods, levels = mean_cost.shape
        table = np.empty((periods, levels), dtype=np.intp)
        to_go = np.zeros(levels)
        for period in reversed(range(periods)):
            outcome = mean_cost[period] + to_go
            table[period] = cheapest_at_or_above(outcome)
            to_go = outcome[table[period]]
        return cls(table)

    def choices(self, features: Array, period: int) -> Array:
        for_every_path = self.table[period]
        return np.broadcast_to(for_every_path, (len(features), len(for_every_path)))
