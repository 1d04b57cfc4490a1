"""The refit from a season's recorded head counts, and what it says of itself."""

from dataclasses import replace

import pytest

from esot import InputError, load_forecasts, load_plan
from esot.evidence.season import recorded_peaks, refit_with_records, verdict
from esot.files.datasets import Datasets
from esot.recorded.facts import Entry
from esot.recorded.ledger import record_entry
from esot.turnout.added import StormErrors
from esot.turnout.probit import load_turnout_fit
from tests.support import products as made
from tests.support.products import issued_at

SHIPPED = load_turnout_fit()
STORMS = ("AL302024", "AL312024")


@pytest.fixture
def plan(tmp_path):
    rows = ["Charleston,coast,3000,9000", "Berkeley,inland,1000,900", "Horry,north,2000,900"]
    (tmp_path / "plan.csv").write_text("\n".join(["county,region,demand,capacity", *rows]))
    return load_plan(tmp_path / "plan.csv")


@pytest.fixture(scope="module")
def forecasts(tmp_path_factory):
    return [load_forecasts(storm, made.write_storm(tmp_path_factory.mktemp(storm), storm=storm)) for storm in STORMS]


def test_a_regions_peak_is_its_highest_count_and_one_with_no_count_is_left_out(plan, tmp_path):
    datasets = Datasets(tmp_path / "out")
    for number, people in enumerate([{"coast": 100}, {"coast": 900, "inland": 0}, {"coast": 40}], start=9):
        record_entry(datasets, STORMS[0], plan, Entry({}, {}, people), issued_at(number))
    record_entry(datasets, STORMS[1], plan, Entry({}, {"north": 900}, {}), issued_at(9))
    assert recorded_peaks(datasets, plan) == {STORMS[0]: {"coast": 900, "inland": 0}}


def test_two_storms_that_both_ran_high_give_a_better_fit_which_a_second_run_only_equals(plan, forecasts):
    peaks = {storm: {"coast": 30_000, "inland": 9000} for storm in STORMS}
    refit = refit_with_records(peaks, forecasts, {}, plan, SHIPPED)
    assert "scores better than the fit in use" in refit.verdict and refit.notices == []
    assert (refit.fit.cases, refit.fit.storms) == (SHIPPED.cases + 2, SHIPPED.storms + 2)
    assert "about the same as" in refit_with_records(peaks, forecasts, {}, plan, refit.fit).verdict


def test_a_storm_without_its_forecasts_is_named_and_not_fitted(plan, forecasts):
    peaks = {storm: {"coast": 500} for storm in STORMS}
    scraps = replace(forecasts[1], forecasts=forecasts[1].forecasts[:2])
    refit = refit_with_records(peaks, [forecasts[0], scraps], {"Lost": "No download."}, plan, SHIPPED)
    assert refit.unfitted == {"Lost": "No download.", scraps.storm.title: "Too few of its forecasts are at hand."}
    assert "too soon to tell" in refit.verdict
    with pytest.raises(InputError, match="No recorded head count could be fitted.*Too few"):
        refit_with_records(peaks, [scraps], {}, plan, SHIPPED)


def test_a_worse_fit_is_called_worse():
    said = verdict([StormErrors(STORMS[0], 3, in_use=2, new=4), StormErrors(STORMS[1], 3, in_use=2, new=1)])
    # The root mean square of log 4 and log 1 is log 2.67.
    assert "worse than the fit in use" in said and "factor of 2.67, and the fit in use by 2.00" in said
    assert "nearer in 1 of the 2 recorded storms" in said and "may be chance" in said
