"""Sample average approximation, the paper's benchmark: backward induction on a binned state."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.policies.problem import Bins, Policy, StoppingProblem, cheapest_at_or_above
from esot.settings import Settings


@dataclass(frozen=True, eq=False)
class SaaPolicy(Policy):
    columns: Array  # how many features are averaged
    edges: Array
    table: Array  # [period, bin, level]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        bins = problem.bins or _ten_equal_bins(problem)
        state = np.digitize(problem.features[..., : bins.columns].mean(axis=2), bins.edges)
        paths, periods, levels = bins.cost.shape
        every_bin = np.arange(len(bins.edges) + 1)
        table, to_go = np.empty((periods, len(every_bin), levels), dtype=np.intp), np.zeros((paths, levels))
        for period in reversed(range(periods)):
            # Averaging over the paths in a bin is the same as weighting by counted transitions.
            outcome = bins.cost[:, period] + to_go
            visited = np.unique(state[:, period])
            expected = np.array([outcome[state[:, period] == each].mean(axis=0) for each in visited])
            expected = expected[np.abs(every_bin[:, None] - visited).argmin(axis=1)]  # the nearest visited bin
            table[period] = cheapest_at_or_above(expected)
            to_go = np.take_along_axis(expected, table[period], axis=1)[state[:, period]]
        return cls(np.array(bins.columns), bins.edges, table)

    def choices(self, features: Array, period: int) -> Array:
        return self.table[period, np.digitize(features[:, : int(self.columns)].mean(axis=1), self.edges)]


def _ten_equal_bins(problem: StoppingProblem) -> Bins:
    mean = problem.features.mean(axis=2)
    return Bins(problem.features.shape[2], np.linspace(mean.min(), mean.max(), 11)[1:-1], problem.cost)
