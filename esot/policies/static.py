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
        table, to_go = np.empty(mean_cost.shape, dtype=np.intp), np.zeros(mean_cost.shape[1])
        for period in reversed(range(len(mean_cost))):
            table[period] = cheapest_at_or_above(mean_cost[period] + to_go)
            to_go = (mean_cost[period] + to_go)[table[period]]
        return cls(table)

    def choices(self, features: Array, period: int) -> Array:
        return np.broadcast_to(self.table[period], (len(features), self.table.shape[1]))
