"""Least-squares Monte Carlo on the cost-to-go of each level."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.policies.problem import Policy, StoppingProblem, cheapest_at_or_above, standardiser
from esot.settings import Settings

_KNOTS = (-1.0, 0.0, 1.0)  # in standard deviations
_RIDGE = 1e-2


@dataclass(frozen=True, eq=False)
class RegressionPolicy(Policy):
    linear_features: Array
    centre: Array  # [period, feature]
    factor: Array  # [period, feature]
    weights: Array  # [period, term, level]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        paths, periods, levels = problem.cost.shape
        to_go, fits = np.zeros((paths, levels)), []
        for period in reversed(range(periods)):
            centre, factor = standardiser(problem.features[:, period])
            terms = _terms(problem.features[:, period], centre, factor, problem.linear_features).astype(float)
            outcome = problem.cost[:, period] + to_go
            ridge = np.diag([0.0] + [_RIDGE] * (len(terms) - 1))
            weights = np.linalg.solve(terms @ terms.T + ridge, terms @ outcome)
            # Carrying each path's own cost back, not the fitted one, keeps fitting errors from piling up.
            to_go = np.take_along_axis(outcome, cheapest_at_or_above(terms.T @ weights), axis=1)
            fits.append((centre, factor, weights))
        return cls(np.array(problem.linear_features), *map(np.array, zip(*reversed(fits), strict=True)))

    def cost_to_go(self, features: Array, period: int) -> Array:
        """[path, level]: the expected cost from this period on, if that level is chosen now."""
        terms = _terms(features, self.centre[period], self.factor[period], int(self.linear_features))
        return (self.weights[period].T @ terms).T

    def choices(self, features: Array, period: int) -> Array:
        return cheapest_at_or_above(self.cost_to_go(features, period))


def _terms(features: Array, centre: Array, factor: Array, linear_features: int) -> Array:
    """[term, path]: a constant, the features, and hinges and products of the curved ones."""
    scaled = np.ascontiguousarray(features.T, dtype=float)
    scaled = (scaled - centre[:, None]) * factor[:, None]
    curved = scaled[linear_features:]
    rows = [np.ones((1, len(features))), scaled]
    rows += [np.maximum(curved - knot, 0) * (factor[linear_features:, None] > 0) for knot in _KNOTS]
    # Each feature meets its next few neighbours only, so that the work grows in step with their number.
    rows += [curved[gap:] * curved[: len(curved) - gap] for gap in range(min(4, len(curved)))]
    return np.concatenate(rows)
