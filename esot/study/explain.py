"""What a study's report shows beyond its scores."""

from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.cost.demand import demand
from esot.process.model import clipped
from esot.study.saved import StudyPolicy

_PROBES = 81
_SAMPLE_PATHS = 5000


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
    model = policy.model
    sample_kt = test_kt[:_SAMPLE_PATHS]
    shape = (model.process.last_period, len(model.region.classes))
    trigger_kt = np.full(shape, np.nan)
    is_always = np.zeros(shape, dtype=bool)
    for period in range(model.process.last_period):
        probes_kt = _probes(sample_kt[:, period])
        stays_open = _opens_from_here_up(policy, probes_kt, period)
        first_opening = stays_open.argmax(axis=0)
        ever_opens = stays_open[-1]
        trigger_kt[period] = np.where(ever_opens, probes_kt.mean(axis=1)[first_opening], np.nan)
        is_always[period] = stays_open[0]

    county_mean_kt = sample_kt.mean(axis=2)
    mean_fan_kt = np.quantile(county_mean_kt, [0.05, 0.5, 0.95], axis=0)
    mean_demand = demand(sample_kt, model.region, model.costs.demand).mean(axis=0)
    return Explanation(mean_fan_kt, mean_demand.max(axis=0), trigger_kt, is_always)


def _probes(intensity_kt: Array) -> Array:
    """[probe, county], rising: all counties moved together, over the range that the policy was trained on."""
    middle_kt = np.median(intensity_kt, axis=0)
    offsets_kt = intensity_kt.mean(axis=1) - middle_kt.mean()
    low, high = np.quantile(offsets_kt, [0.01, 0.99])
    shifts_kt = np.linspace(low, high, _PROBES)
    return clipped(middle_kt + shifts_kt[:, None]).astype(np.float32)


def _opens_from_here_up(policy: StudyPolicy, probes_kt: Array, period: int) -> Array:
    """[probe, level above 0]: whether the class is ordered at this probe and at every higher one."""
    features = policy.model.features(probes_kt, period)
    choices = policy.rule.choices(features, period)[:, :-1]
    opens = choices > np.arange(choices.shape[1])
    return np.logical_and.accumulate(opens[::-1], axis=0)[::-1]
