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
        features, cost = self.features.shape, self.cost.shape
        if len(features) != 3 or len(cost) != 3 or features[:2] != cost[:2] or cost[2] < 2 or 0 in features:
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
        levels, current = np.empty((paths, periods), dtype=np.intp), np.full(paths, start)
        for period in range(periods):
            current = levels[:, period] = self.choices(features[:, period], period)[np.arange(paths), current]
        return levels

    def arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def cost_along(cost: Array, levels: Array) -> Array:
    return np.take_along_axis(cost, levels[..., None], axis=2).sum(axis=(1, 2))


def cheapest_at_or_above(cost: Array) -> Array:
    """[..., level]: from each level, the cheapest level not below it. A tie opens nothing more."""
    best = np.empty(cost.shape, dtype=np.intp)
    top = cost.shape[-1] - 1
    best[..., top], least = top, cost[..., top]
    for level in reversed(range(top)):
        best[..., level] = np.where(cost[..., level] <= least, level, best[..., level + 1])
        least = np.minimum(least, cost[..., level])
    return best


def least_at_or_above(cost: Array) -> Array:
    """[..., level]: the cost of ``cheapest_at_or_above``."""
    least = cost.copy()
    for level in reversed(range(cost.shape[-1] - 1)):
        np.minimum(least[..., level], least[..., level + 1], out=least[..., level])
    return least


def hindsight_levels(cost: Array) -> Array:
    """[path, period]: the cheapest levels for each path, were its whole ``cost[path, period, level]`` known."""
    paths, periods, level_count = cost.shape
    to_go, choices = np.zeros((paths, level_count)), []
    for period in reversed(range(periods)):
        choices.append(cheapest_at_or_above(cost[:, period] + to_go))
        to_go = np.take_along_axis(cost[:, period] + to_go, choices[-1], axis=1)
    levels, current = np.empty((paths, periods), dtype=np.intp), np.zeros(paths, dtype=np.intp)
    for period, choice in enumerate(reversed(choices)):
        current = levels[:, period] = choice[np.arange(paths), current]
    return levels


def standardiser(features: Array) -> tuple[Array, Array]:
    """The centre and the factor, each [feature], that give unit spread. A constant feature gets factor 0."""
    centre, spread = features.mean(axis=0, dtype=float), features.std(axis=0, dtype=float)
    varies = spread > 1e-6 * np.abs(centre) + 1e-12
    return centre, np.divide(1, spread, out=np.zeros_like(spread), where=varies)
