"""Least-squares Monte Carlo on the cost-to-go of each level."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.policies.problem import Policy, StoppingProblem, cheapest_at_or_above, cost_of_cheapest, standardiser
from esot.settings import Settings

_KNOTS = (-1.0, 0.0, 1.0)  # in standard deviations
_RIDGE = 0.1
# Each feature meets itself and its next few neighbours only, so that the work grows in step with their number.
_PRODUCT_REACH = 4


@dataclass(frozen=True, eq=False)
class RegressionPolicy(Policy):
    linear_features: Array
    scales: Array  # [period, (centre, factor, lowest, highest), feature]
    weights: Array  # [period, term, level]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        periods = problem.cost.shape[1]
        to_go = np.zeros_like(problem.cost[:, 0], dtype=float)
        scales: list[Array] = []
        weights: list[Array] = []
        for period in reversed(range(periods)):
            features = problem.features[:, period]
            outcome = problem.cost[:, period] + to_go
            scale = _scale(features)
            terms = _terms(features, scale, problem.linear_features)
            fitted = _ridge_fit(terms, outcome)
            # Carrying each path's own cost back, not the fitted one, keeps fitting errors from piling up.
            to_go = cost_of_cheapest(terms.T @ fitted, outcome)
            scales.insert(0, scale)
            weights.insert(0, fitted)
        return cls(np.array(problem.linear_features), np.array(scales), np.array(weights))

    def cost_to_go(self, features: Array, period: int) -> Array:
        """[path, level]: the expected cost from this period on, if that level is chosen now."""
        terms = _terms(features, self.scales[period], int(self.linear_features))
        return (self.weights[period].T @ terms).T

    def choices(self, features: Array, period: int) -> Array:
        return cheapest_at_or_above(self.cost_to_go(features, period))


def _scale(features: Array) -> Array:
    """[(centre, factor, lowest, highest), feature]"""
    centre, factor = standardiser(features)
    return np.array([centre, factor, features.min(axis=0), features.max(axis=0)])


def _ridge_fit(terms: Array, outcome: Array) -> Array:
    """[term, level]: the weights that fit ``outcome[path, level]``. The constant term is not shrunk."""
    gram = terms @ terms.T
    shrunk = np.arange(1, len(terms))
    gram[shrunk, shrunk] += _RIDGE
    return np.linalg.solve(gram, terms @ outcome)


def _terms(features: Array, scale: Array, linear_features: int) -> Array:
    """[term, path]: a constant, the features, and hinges and products of the curved ones.

    Each block is written in place, since building the terms costs more than the fit itself.
    """
    paths, feature_count = features.shape
    curved_count = len(range(feature_count)[linear_features:])
    gaps = range(min(_PRODUCT_REACH, curved_count))
    product_count = sum(curved_count - gap for gap in gaps)
    terms = np.empty((1 + feature_count + len(_KNOTS) * curved_count + product_count, paths))
    terms[0] = 1

    centre, factor, lowest, highest = scale[..., None]
    row = 1 + feature_count
    scaled = terms[1:row]
    scaled[:] = features.T
    # A feature that hardly varied in training has a tiny spread, and its square would explode beyond that range.
    scaled.clip(lowest, highest, out=scaled)
    scaled -= centre
    scaled *= factor

    curved = scaled[linear_features:]
    is_constant = factor[linear_features:, 0] == 0
    for knot in _KNOTS:
        hinges = terms[row : row + curved_count]
        np.subtract(curved, knot, out=hinges)
        hinges.clip(0.0, np.inf, out=hinges)
        hinges[is_constant] = 0
        row += len(hinges)

    for gap in gaps:
        products = terms[row : row + curved_count - gap]
        np.multiply(curved[gap:], curved[: curved_count - gap], out=products)
        row += len(products)
    return terms
