import numpy as np
import pytest
from scipy.stats import norm

from esot import InputError, Region, Settings, StormProcess
from esot.cost.demand import demand
from esot.evaluation.scores import majority_periods, opening_periods, tail_mean
from esot.study.model import StudyModel

REGION = Region("pair", "SC", ("Aiken", "Horry"), ("45003", "45051"), (100.0, 200.0), ((20, 40), (150, 0)))


def model(periods=3, **changes):
    settings = Settings.from_preset("paper").updated({key.replace("__", "."): v for key, v in changes.items()})
    return StudyModel.from_settings(REGION, StormProcess(np.zeros((periods, 2)), 1, 1, 0), settings)


def test_a_period_worked_by_hand():
    # At 48 and 16 kt, 75 and 50 people need a place, at penalties of 1.2 and 0.4. Aiken can take 60 at most.
    intensity, costs = np.array([48.0, 16.0]), model().costs
    assert costs.period_cost(intensity) == pytest.approx([1.2 * 60 + 0.4 * 50, 85 + 1.2 * 40, 105])
    assert model(costs__penalty_power=2).costs.period_cost(intensity)[0] == pytest.approx(1.44 * 60 + 0.16 * 50)
    assert model(plan__allocation="pooled").costs.period_cost(intensity) == pytest.approx([110, 85, 105])
    assert np.array(costs.occupancy(intensity, np.array(1))).tolist() == [[40, 0], [0, 100], [15, 0]]


@pytest.mark.parametrize(("lead", "in_effect"), [(0, [1, 1, 2, 2]), (1, [0, 1, 1, 2]), (2, [0, 0, 1, 1]), (9, [0] * 4)])
def test_an_order_counts_after_its_lead(lead, in_effect):
    intensity, study = np.random.default_rng(0).uniform(0, 90, (1, 4, 2)), model(4, costs__lead_periods=lead)
    expected = study.costs.period_cost(intensity)[0, range(4), in_effect].sum()
    assert study.problem(intensity).total_cost(np.array([[1, 1, 2]])) == pytest.approx([expected])


def test_probit_demand_with_a_county_effect():
    def people(county):
        return demand(np.full(2, 40.0), REGION, Settings().updated({f"demand.county_effects.{county}": 0.5}).demand)

    assert people("Horry") == pytest.approx([100 * norm.cdf(0.373), 200 * norm.cdf(0.873)])
    with pytest.raises(InputError, match="Did you mean 'Horry'"):
        people("Hory")


def test_headline_decisions_and_the_tail():
    openings = opening_periods(np.array([[0, 1, 1], [1, 1, 2], [0, 0, 0], [0, 0, 2]]), 2)
    assert openings.tolist() == [[1, 3], [0, 2], [3, 3], [2, 2]]
    assert majority_periods(openings).tolist() == [2, 3]  # exactly half is not a majority
    assert tail_mean(np.arange(100.0)) == 97
