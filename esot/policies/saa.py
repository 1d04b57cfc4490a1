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
        state = _bin_of(problem.features, bins.columns, bins.edges)
        paths, periods, levels = bins.cost.shape
        bin_count = len(bins.edges) + 1
        table = np.empty((periods, bin_count, levels), dtype=np.intp)
        to_go = np.zeros((paths, levels))
        for period in reversed(range(periods)):
            outcome = bins.cost[:, period] + to_go
            expected = _mean_by_bin(outcome, state[:, period], bin_count)
            table[period] = cheapest_at_or_above(expected)
            to_go_by_bin = np.take_along_axis(expected, table[period], axis=1)
            to_go = to_go_by_bin[state[:, period]]
        return cls(np.array(bins.columns), bins.edges, table)

    def choices(self, features: Array, period: int) -> Array:
        state = _bin_of(features, int(self.columns), self.edges)
        return self.table[period, state]


def _bin_of(features: Array, columns: int, edges: Array) -> Array:
    """[...] from ``features[..., feature]``."""
    mean = features[..., :columns].mean(axis=-1)
    return np.digitize(mean, edges)


def _mean_by_bin(outcome: Array, state: Array, bin_count: int) -> Array:
    """[bin, level]. Averaging over the paths in a bin is the same as weighting by counted transitions.

    A bin that no path visits takes the mean of the nearest one that some path does.
    """
    visited = np.unique(state)
    means = np.array([outcome[state == each].mean(axis=0) for each in visited])
    distance = np.abs(np.arange(bin_count)[:, None] - visited)
    return means[distance.argmin(axis=1)]


def _ten_equal_bins(problem: StoppingProblem) -> Bins:
    mean = problem.features.mean(axis=2)
    inner_edges = np.linspace(mean.min(), mean.max(), 11)[1:-1]
    return Bins(columns=problem.features.shape[2], edges=inner_edges, cost=problem.cost)
