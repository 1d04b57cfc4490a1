"""The probit, the unknown factor and the fit, against values known another way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import lognorm, norm

from esot import InputError
from esot.turnout.case import Case
from esot.turnout.factor import TurnoutFactor
from esot.turnout.fit import fit_turnout, values_of
from esot.turnout.probit import Probit, TurnoutFit, load_turnout_fit
from tests.turnout.made_cases import BY_COUNTY, county_cases

TRUE = Probit(intercept=-4.3, hurricane=0.9, severity=1.1, sigma=0.3)


def test_the_share_worked_by_hand():
    # √0.25 = 0.5, and √(0.64 × (114 − 64) / 50) = 0.8.
    share = TRUE.share(TRUE.lift(np.array(0.64), np.array(0.25), 114))
    assert share == pytest.approx(norm.cdf(-4.3 + 0.9 * 0.5 + 1.1 * 0.8) - norm.cdf(-4.3))
    assert TRUE.share(TRUE.lift(np.array(0.9), np.array(0.0), 60)) == 0


def test_a_direct_hit_by_a_major_hurricane_brings_one_or_two_in_a_hundred():
    probit = load_turnout_fit().probit
    assert 0.01 < probit.share(probit.lift(np.array(1.0), np.array(1.0), 130)) < 0.02


def test_later_chances_and_county_size_worked_by_hand():
    probit = TRUE.model_copy(update={"later_weight": 0.5, "size_power": -0.25})
    assert probit.heeded(np.array(0.8), soon=0.25) == pytest.approx(0.2 + 0.5 * 0.6)
    assert probit.size_factor(np.array([12_500, 200_000])).tolist() == pytest.approx([2, 1])
    assert (TRUE.heeded(np.array(0.8), soon=0.25), TRUE.size_factor(12_500)) == (0.8, 1)


def test_the_spread_narrows_with_size_and_never_widens():
    wide = TRUE.model_copy(update={"sigma": 1.4})
    assert [wide.sigma_for(people) for people in (0, 5000, 1e12)] == pytest.approx([1.4, (1.385) ** 0.5, 0.9])
    assert TRUE.sigma_for(1e6) == pytest.approx(0.3)


@pytest.mark.parametrize("places", [0, 300, 1000, 20_000])
def test_people_without_a_place_match_integration(places):
    people = lognorm(1.3, scale=2 * 1000)
    expected = people.expect(lambda count: count - places, lb=places)
    factor = TurnoutFactor(1.3, median=2)
    assert factor.unsheltered(np.array(1000.0), np.array(places)) == pytest.approx(expected, rel=1e-4)
    assert factor.chance_over(np.array(1000.0), places) == pytest.approx(people.sf(places))


def test_quantiles_match_sampling():
    rng = np.random.default_rng(0)
    projected = np.array([100.0, 1000, 5000])
    drawn = rng.choice(projected, 400_000) * rng.lognormal(0, 1.2, 400_000)
    shares = (0.1, 0.5, 0.9)
    assert TurnoutFactor(1.2).quantiles(projected, shares) == pytest.approx(np.quantile(drawn, shares), rel=0.02)


def test_a_count_moves_the_factor_cautiously():
    before = TurnoutFactor(1.3)
    # With 50 added to each side, 3,950 people are four times the 950 projected, and half of that is believed.
    assert before.after_count(3950, 500, 950, reach=0.1, is_capped=False).median == pytest.approx(2)
    assert before.after_count(700, 500, 950, reach=1, is_capped=False).median == 1
    assert before.after_count(5, 950, 950, reach=0, is_capped=False) == before
    assert before.after_count(0, 950, 950, reach=1, is_capped=False) == before
    assert before.after_count(5, 9500, 9500, reach=1, is_capped=False).median == pytest.approx(0.5)
    assert before.after_count(100, 950, 950, reach=1, is_capped=True) == before


def made_cases(storms, times=1.0, sigma=0.0):
    rng = np.random.default_rng(1)
    cases = []
    for number in range(storms):
        chance = rng.uniform(0.2, 0.95)
        strength = np.array([[[1, chance, chance * rng.uniform(0.1, 0.9)]]])
        case = Case(f"AL{number + 30}2030", 0, np.array([5e6]), strength, np.array([rng.uniform(70, 140)]))
        people = round(case.projected(TRUE) * times * rng.lognormal(0, sigma))
        cases.append(Case(case.storm, people, case.residents, strength, case.wind_kt))
    return cases


def test_the_fit_recovers_the_probit_that_made_the_counts():
    fitted = fit_turnout(made_cases(40, sigma=0.3), None).probit
    assert dict(fitted) == pytest.approx(dict(TRUE), abs=0.12)


@pytest.mark.parametrize("storms", [4, 20])
def test_a_storm_has_no_say_in_the_fit_that_leaves_it_out(storms):
    earlier = TurnoutFit(cases=30, storms=10, probit=TRUE, without_storm={})
    cases = made_cases(storms, sigma=0.3)
    first = cases[0]
    wild = Case(first.storm, 100 * first.people, first.residents, first.strength, first.wind_kt)
    fit, misled = (fit_turnout(each, earlier) for each in (cases, [wild, *cases[1:]]))
    assert fit.held_out(first.storm) == misled.held_out(first.storm) and fit.probit != misled.probit


def test_few_counts_move_only_the_level_and_only_part_of_the_way():
    earlier = TurnoutFit(cases=30, storms=10, probit=TRUE, without_storm={})
    cases = made_cases(3, times=4)
    fitted = fit_turnout(cases, earlier).probit
    assert (fitted.hurricane, fitted.severity) == (TRUE.hurricane, TRUE.severity)
    assert 1.5 < cases[0].projected(fitted) / cases[0].projected(TRUE) < 3


def test_counts_by_county_recover_the_weight_of_later_chances_and_the_power_of_size():
    fitted = fit_turnout(county_cases(16, BY_COUNTY), None).probit
    assert values_of(fitted) == pytest.approx(values_of(BY_COUNTY), abs=0.02)


def test_totals_alone_leave_those_two_as_they_were():
    earlier = TurnoutFit(cases=30, storms=10, probit=BY_COUNTY, without_storm={})
    totals = [replace(case, parts=None) for case in county_cases(15, TRUE)]
    fitted = fit_turnout(totals, earlier).probit
    assert (fitted.later_weight, fitted.size_power) == (BY_COUNTY.later_weight, BY_COUNTY.size_power)


def test_a_file_that_is_no_fit_is_refused(tmp_path):
    (tmp_path / "fit.json").write_text('{"cases": 1}')
    with pytest.raises(InputError, match="fit.json: not a fit from `esot refit --counts`"):
        load_turnout_fit(tmp_path / "fit.json")
