"""The lower bound against the exact optimum of one county, found on a fine grid."""

import numpy as np
import pytest
from scipy.stats import norm

from esot import Region, Settings, StormProcess
from esot.evaluation.scores import standard_error
from esot.policies.problem import cost_along, hindsight_levels
from esot.process.model import clipped, split_paths
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel

REGION = Region("one", "SC", ("Horry",), ("45051",), (1000.0,), ((200, 300),))
MEAN_KT = np.array([[15.0], [20], [30], [35], [45], [40]])


def exact_optimum(model):
    walk = np.arange(-200, 200.01, 0.25)
    step = norm.pdf(walk[:, None] - walk, scale=model.process.sigma)
    step /= step.sum(axis=1, keepdims=True)
    costs = [model.costs.period_cost(clipped(mean + walk[:, None])) for mean in MEAN_KT]
    value = costs[-1]  # [walk, level in effect], from this period on
    for cost in reversed(costs[:-1]):
        choice = step @ value + (cost if model.lead == 0 else 0)
        value = np.minimum.accumulate(choice[:, ::-1], axis=1)[:, ::-1] + (cost if model.lead == 1 else 0)
    return value[len(walk) // 2, 0]


@pytest.mark.parametrize("lead", [0, 1])
@pytest.mark.parametrize("sigma", [2, 8, 20])
def test_the_bound_is_valid_and_tight(sigma, lead):
    settings = Settings.from_preset("paper").updated({"costs.lead_periods": lead, "costs.penalty_power": 2})
    model = StudyModel.from_settings(REGION, StormProcess(MEAN_KT, 1, sigma, 0), settings)
    train_kt, test_kt = (split_paths(model.process, settings.simulation, split) for split in ("train", "test"))
    cost = study_luck_free_cost(model, train_kt, test_kt, seed=0)
    unavoidable = model.costs.period_cost(MEAN_KT[0])[0] * lead
    bound, optimum = cost_along(cost, hindsight_levels(cost)) + unavoidable, exact_optimum(model)
    # At low sigma the bound equals the optimum, so its estimate lies above it half of the time.
    assert 0.99 * optimum < bound.mean() <= optimum + 3 * standard_error(bound)
