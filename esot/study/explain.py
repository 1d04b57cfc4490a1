"""What a study's report shows beyond its scores."""

from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.cost.demand import demand
from esot.process.model import clipped
from esot.study.saved import StudyPolicy

_PROBES = 81


@dataclass(frozen=True, eq=False)
class Explanation:
    """``mean_fan_kt[(5%, 50%, 95%), period]``; ``peak_demand[county]`` is the mean at its highest period.

    ``trigger_kt[period, level above 0]`` is the county-mean intensity from which a class is ordered, once
    those before it are; NaN where no simulated intensity is enough. ``is_always`` marks where every one is.
    """

    mean_fan_kt: Array
    peak_demand: Array
    trigger_kt: Array
    is_always: Array


def explain(policy: StudyPolicy, test_kt: Array) -> Explanation:
    model, sample = policy.model, test_kt[:5000]
    levels = len(model.region.classes)
    trigger_kt = np.full((model.process.last_period, levels), np.nan)
    is_always = np.zeros(trigger_kt.shape, dtype=bool)
    for period in range(model.process.last_period):
        # All counties are moved together, over the range that the policy was trained on.
        middle = np.median(sample[:, period], axis=0)
        low, high = np.quantile(sample[:, period].mean(axis=1) - middle.mean(), [0.01, 0.99])
        shifts = np.linspace(low, high, _PROBES)
        probes = clipped(middle + shifts[:, None]).astype(np.float32)
        opens = policy.rule.choices(model.features(probes, period), period)[:, :-1] > np.arange(levels)
        stays_open = np.logical_and.accumulate(opens[::-1], axis=0)[::-1]
        trigger_kt[period] = np.where(stays_open[-1], probes.mean(axis=1)[stays_open.argmax(axis=0)], np.nan)
        is_always[period] = stays_open[0]
    return Explanation(
        np.quantile(sample.mean(axis=2), [0.05, 0.5, 0.95], axis=0),
        demand(sample, model.region, model.costs.demand).mean(axis=0).max(axis=0),
        trigger_kt,
        is_always,
    )
