"""Least-squares Monte Carlo on the cost-to-go of each level."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.policies.problem import Policy, StoppingProblem, cheapest_at_or_above, standardiser
from esot.settings import Settings

_KNOTS = (-1.0, 0.0, 1.0)  # in standard deviations
_RIDGE = 0.1


@dataclass(frozen=True, eq=False)
class RegressionPolicy(Policy):
    linear_features: Array
    scales: Array  # [period, (centre, factor, lowest, highest), feature]
    weights: Array  # [period, term, level]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        paths, periods, levels = problem.cost.shape
        to_go, fits = np.zeros((paths, levels)), []
        for period in reversed(range(periods)):
            features, outcome = problem.features[:, period], problem.cost[:, period] + to_go
            scale = np.array([*standardiser(features), features.min(axis=0), features.max(axis=0)])
            terms = _terms(features, scale, problem.linear_features)
            ridge = np.diag([0.0] + [_RIDGE] * (len(terms) - 1))
            weights = np.linalg.solve(terms @ terms.T + ridge, terms @ outcome)
            # Carrying each path's own cost back, not the fitted one, keeps fitting errors from piling up.
            to_go = np.take_along_axis(outcome, cheapest_at_or_above(terms.T @ weights), axis=1)
            fits.append((scale, weights))
        return cls(np.array(problem.linear_features), *map(np.array, zip(*reversed(fits), strict=True)))

    def cost_to_go(self, features: Array, period: int) -> Array:
        """[path, level]: the expected cost from this period on, if that level is chosen now."""
        return (self.weights[period].T @ _terms(features, self.scales[period], int(self.linear_features))).T

    def choices(self, features: Array, period: int) -> Array:
        return cheapest_at_or_above(self.cost_to_go(features, period))


def _terms(features: Array, scale: Array, linear_features: int) -> Array:
    """[term, path]: a constant, the features, and hinges and products of the curved ones."""
    centre, factor, lowest, highest = scale[..., None]
    # A feature that hardly varied in training has a tiny spread, and its square would explode beyond that range.
    scaled = (np.clip(np.ascontiguousarray(features.T, dtype=float), lowest, highest) - centre) * factor
    curved = scaled[linear_features:]
    rows = [np.ones((1, len(features))), scaled]
    rows += [np.maximum(curved - knot, 0) * (factor[linear_features:] > 0) for knot in _KNOTS]
    # Each feature meets its next few neighbours only, so that the work grows in step with their number.
    rows += [curved[gap:] * curved[: len(curved) - gap] for gap in range(min(4, len(curved)))]
    return np.concatenate(rows)
