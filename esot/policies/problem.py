"""The one problem that all solvers take, and the interface of their policies."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.settings import Settings


@dataclass(frozen=True, eq=False)
class Bins:
    """A coarse view for ``saa``: the mean of the first ``columns`` features, cut at ``edges``.

    ``cost[path, period, level]`` is the cost as that view sees it.
    """

    columns: int
    edges: Array
    cost: Array


@dataclass(frozen=True, eq=False)
class StoppingProblem:
    """Sample paths: ``features[path, period, feature]`` and ``cost[path, period, level]``.

    The level is the number of classes ordered open, and never falls. A decision sees only its own
    period's features; its cost may depend on what happens later. ``regression`` takes the first
    ``linear_features`` as they are and fits curves to the rest.
    """

    features: Array
    cost: Array
    linear_features: int = 0
    bins: Bins | None = None

    def __post_init__(self) -> None:
        features = self.features.shape
        cost = self.cost.shape
        are_aligned = len(features) == len(cost) == 3 and features[:2] == cost[:2]
        if not are_aligned or cost[2] < 2 or 0 in features:
            raise InputError(
                "A problem needs features[path, period, feature] and cost[path, period, level] on the same "
                f"paths and periods, with two levels or more; got {features} and {cost}."
            )
        if not (np.isfinite(self.features).all() and np.isfinite(self.cost).all()):
            raise InputError("A problem's features and costs must be finite.")

    def total_cost(self, levels: Array) -> Array:
        """[path]: the cost of following ``levels[path, period]``."""
        return cost_along(self.cost, levels)


@dataclass(frozen=True, eq=False)
class Policy(ABC):
    """An opening rule. Its fields are all arrays, which is how it is saved without pickle."""

    @classmethod
    @abstractmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        """Fit the rule to the problem's paths."""

    @abstractmethod
    def choices(self, features: Array, period: int) -> Array:
        """[path, level]: the level chosen from each current level, given ``features[path, feature]``."""

    def levels(self, features: Array, start: int = 0) -> Array:
        """[path, period]: the levels that the rule orders along ``features[path, period, feature]``."""
        paths, periods, _ = features.shape
        levels = np.empty((paths, periods), dtype=np.intp)
        current = np.full(paths, start)
        for period in range(periods):
            choices = self.choices(features[:, period], period)
            current = choices[np.arange(paths), current]
            levels[:, period] = current
        return levels

    def arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def cost_along(cost: Array, levels: Array) -> Array:
    """[path]: the sum of ``cost[path, period, level]`` at ``levels[path, period]``."""
    paid = np.take_along_axis(cost, levels[..., None], axis=2)
    return paid.sum(axis=(1, 2))


def cheapest_at_or_above(cost: Array) -> Array:
    """[..., level]: from each level, the cheapest level not below it. A tie opens nothing more."""
    levels = np.empty(cost.shape, dtype=np.intp)
    levels[...] = np.arange(cost.shape[-1])
    return cost_of_cheapest(cost, levels)


def cost_of_cheapest(estimate: Array, outcome: Array) -> Array:
    """[..., level]: from each level, the ``outcome`` at the level not below it whose ``estimate`` is least."""
    chosen = outcome.copy(order="K")
    top = estimate.shape[-1] - 1
    least_above = estimate[..., top]
    for level in reversed(range(top)):
        stays = estimate[..., level] <= least_above
        chosen[..., level] = np.where(stays, outcome[..., level], chosen[..., level + 1])
        least_above = np.minimum(least_above, estimate[..., level])
    return chosen


def least_at_or_above(cost: Array) -> Array:
    """[..., level]: the cost of ``cheapest_at_or_above``."""
    least = cost.copy()
    for level in reversed(range(cost.shape[-1] - 1)):
        np.minimum(least[..., level], least[..., level + 1], out=least[..., level])
    return least


def hindsight_levels(cost: Array) -> Array:
    """[path, period]: the cheapest levels for each path, were its whole ``cost[path, period, level]`` known."""
    paths, periods, level_count = cost.shape
    to_go = np.zeros((paths, level_count))
    choices = np.empty((periods, paths, level_count), dtype=np.intp)
    for period in reversed(range(periods)):
        outcome = cost[:, period] + to_go
        choices[period] = cheapest_at_or_above(outcome)
        to_go = least_at_or_above(outcome)

    levels = np.empty((paths, periods), dtype=np.intp)
    current = np.zeros(paths, dtype=np.intp)
    for period in range(periods):
        current = choices[period, np.arange(paths), current]
        levels[:, period] = current
    return levels


def standardiser(features: Array) -> tuple[Array, Array]:
    """The centre and the factor, each [feature], that give unit spread. A constant feature gets factor 0."""
    paths = len(features)
    centre = features.sum(axis=0, dtype=float) / paths
    variance = np.square(features - centre).sum(axis=0) / paths
    spread = np.sqrt(variance)
    varies = spread > 1e-6 * np.abs(centre) + 1e-12
    factor = np.divide(1, spread, out=np.zeros(spread.shape), where=varies)
    return centre, factor
