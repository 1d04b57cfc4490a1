"""Later chances count for less, and a small county's estimate of demand for more."""

from dataclasses import replace

import pytest

from esot import Settings, advise, load_forecasts, load_plan
from esot.advice.forecast.history import History
from esot.geography.counties import load_state
from esot.turnout.probit import load_turnout_fit
from tests.support import products as made
from tests.support.products import issued_at

FEW = Settings().updated({"advice.paths": 200})
SHIPPED = load_turnout_fit().probit


def storm_due_in(hours, folder):
    file = folder / f"{hours}.txt"
    file.write_text(made.text_product(made.threat((0.9, 0.6, 0.4), hours), issued_at(1), wind_kt=120))
    return load_forecasts(None, file)


def test_a_chance_five_days_off_sends_fewer_people_than_one_in_two_days_but_some(tmp_path):
    near, far = (History.from_forecasts(storm_due_in(hours, tmp_path)) for hours in (40, 105))
    assert 0 < far.peak_share(SHIPPED).max() < 0.5 * near.peak_share(SHIPPED).max()
    unweighted = SHIPPED.model_copy(update={"later_weight": 1})
    assert far.peak_share(unweighted) == pytest.approx(near.peak_share(unweighted))


def test_a_distant_storm_is_expected_to_bring_its_people_once_it_nears(tmp_path):
    near, far = (advise(storm_due_in(hours, tmp_path), load_plan(), issued_at(1), settings=FEW) for hours in (40, 105))
    assert far.regions[0].demand_median > 0.6 * near.regions[0].demand_median


def test_chances_from_gis_are_timed_by_the_track_and_with_none_count_whole():
    dorian = load_forecasts("dorian")
    assert History.from_forecasts(dorian).soon[0].max() < 0.5
    assert History.from_forecasts(replace(dorian, tracks=())).soon.min() == 1


def test_only_an_estimate_of_demand_is_adjusted_for_the_countys_size(tmp_path):
    state = load_state("SC")
    residents = state.residents[state.find("Jasper")]
    storm = storm_due_in(40, tmp_path)

    def in_a_hurricane(plan):
        (tmp_path / "plan.csv").write_text(plan)
        return advise(storm, load_plan(tmp_path / "plan.csv"), issued_at(1), settings=FEW).regions[0].demand[-1]

    estimated = in_a_hurricane("county,capacity\nJasper,900\n")
    given = in_a_hurricane(f"county,capacity,demand\nJasper,900,{residents * 0.018:.0f}\n")
    assert estimated / given == pytest.approx((residents / 200_000) ** SHIPPED.size_power, rel=0.002)
    assert estimated > 1.3 * given
