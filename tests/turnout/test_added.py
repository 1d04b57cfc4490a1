"""Adding counts to a fit whose own counts are not at hand."""

from dataclasses import replace

import pytest

from esot.turnout.added import errors_left_out, fit_with_added
from esot.turnout.case import misfits
from esot.turnout.fit import best_probit, fit_turnout
from tests.turnout.made_cases import BY_COUNTY, county_cases

EARLIER_CASES = county_cases(16, BY_COUNTY, sigma=0.3)


@pytest.fixture(scope="module")
def earlier():
    return fit_turnout(EARLIER_CASES, None)


def test_it_comes_close_to_one_fit_on_all_the_counts(earlier):
    added = county_cases(5, BY_COUNTY, times=4, year=2031)
    together = best_probit(lambda probit: misfits(EARLIER_CASES + added, probit), BY_COUNTY)
    fitted = fit_with_added(earlier, added).probit
    for case in added:
        assert case.projected(fitted) == pytest.approx(case.projected(together), rel=0.05)
        assert case.projected(fitted) > 1.2 * case.projected(earlier.probit)


def test_a_storm_has_no_say_in_the_fit_that_scores_it(earlier):
    (only,) = county_cases(1, BY_COUNTY, times=10, year=2031)
    fit = fit_with_added(earlier, [only])
    errors = errors_left_out(only, earlier, fit)
    assert errors.new == errors.in_use > 5 and fit.probit != earlier.probit


@pytest.mark.parametrize(("second_times", "is_better"), [(4, True), (1 / 4, False)])
def test_storms_that_agree_score_better_and_storms_that_disagree_worse(earlier, second_times, is_better):
    (first,) = county_cases(1, BY_COUNTY, times=4, year=2031)
    (second,) = county_cases(1, BY_COUNTY, times=second_times, year=2031)
    added = [first, replace(second, storm="AL302032")]
    fit = fit_with_added(earlier, added)
    for case in added:
        errors = errors_left_out(case, earlier, fit)
        assert (errors.new < errors.in_use) == is_better
