"""Summaries of a policy's costs and decisions over paths."""

import numpy as np

from esot.arrays import Array
from esot.policies.problem import cost_along, hindsight_levels


def standard_error(samples: Array) -> float:
    return float(samples.std(ddof=1) / np.sqrt(len(samples)))


def mean_and_interval(samples: Array) -> tuple[float, float, float]:
    """The mean, and the ends of its 95% interval."""
    mean = float(samples.mean())
    half_width = 1.96 * standard_error(samples)
    return mean, mean - half_width, mean + half_width


def tail_mean(samples: Array) -> float:
    """The mean of the highest 5%."""
    count = max(1, round(0.05 * len(samples)))
    highest = np.sort(samples)[-count:]
    return float(highest.mean())


def path_gaps(luck_free_cost: Array, levels: Array) -> Array:
    """[path]: the excess of ``levels[path, period]`` over the bound. Its mean is the policy's gap."""
    least = cost_along(luck_free_cost, hindsight_levels(luck_free_cost))
    own = cost_along(luck_free_cost, levels)
    return np.maximum(own - least, 0)  # rounding aside, it is never negative


def opening_periods(levels: Array, top_level: int) -> Array:
    """[path, level above 0]: the period of each order, or the number of decision periods for never."""
    is_still_closed = levels[:, :, None] <= np.arange(top_level)
    return is_still_closed.sum(axis=1)


def majority_periods(openings: Array) -> Array:
    """By column of ``openings[path, class]``, the first period at which over half of the paths have ordered."""
    return np.sort(openings, axis=0)[len(openings) // 2]
