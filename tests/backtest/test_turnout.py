"""The turnout backtest's sums, worked by hand, and that it scores the briefings' own rule."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from esot import Settings, load_forecasts, load_plan, replay
from esot.backtest.turnout import rivals, run
from esot.backtest.turnout.counted import CountedScore, person_hours_placed, summarise_peaks
from esot.backtest.turnout.episode import Episode, projection_of
from esot.backtest.turnout.evacuations import CountyScore, summarise_notice
from esot.backtest.turnout.follow import PastStorm, follow
from esot.backtest.turnout.steadiness import Steadiness, steadiness
from esot.evidence.archive import Archive, why_not_whole
from esot.evidence.cases import Timeline, counted_cases
from esot.evidence.counts import read_counts
from esot.evidence.refit import refit_turnout
from esot.turnout.probit import load_turnout_fit
from tests.support import products as made
from tests.support.products import FIRST_CYCLE, HOUR, issued_at

PLAN = load_plan()


def at(hours):
    return FIRST_CYCLE + hours * HOUR


@pytest.fixture(scope="module")
def quill(tmp_path_factory):
    return load_forecasts("quill", made.write_storm(tmp_path_factory.mktemp("quill")))


@pytest.mark.parametrize("cost", [20, 60])
def test_the_scored_rule_is_the_one_that_briefings_run(quill, cost):
    orders = PastStorm(quill, Settings()).orders(PLAN.region())
    scored = [advised.places for advised in follow(orders, penalty_scale=cost / 20)]
    briefings = replay(quill, PLAN, Settings().updated({"advice.unsheltered_cost": cost}))
    assert scored == [briefing.regions[0].advised_places for briefing in briefings] and len(set(scored)) > 2


def test_a_storm_is_scored_with_the_fit_that_leaves_it_out():
    fit = load_turnout_fit()
    assert PastStorm(load_forecasts("florence"), Settings()).fits.probit == fit.without_storm["AL062018"] != fit.probit


def test_person_hours_count_places_only_once_they_are_ready():
    timeline = Timeline((at(0), at(10), at(30)), (100, 400, 0))
    advice = [SimpleNamespace(at=at(-8), places=200), SimpleNamespace(at=at(8), places=1000)]
    # Ready at hours 4 and 20: 6 h of 100 people, 10 h of 200 and 10 h of 400.
    assert person_hours_placed(timeline, advice, lead_hours=12) == (9000, 6600)


def test_errors_of_the_peak_worked_by_hand():
    figures = [(950, 100, 1950, 4000), (3950, 100, 950, 3000), (0, 10, 50, 200)]
    peaks = summarise_peaks([CountedScore("AL302024", "SC", *each, places_advised=0) for each in figures])
    assert (peaks.median_error, peaks.bias) == pytest.approx((2, 1))
    assert (peaks.within_range, peaks.over_range, peaks.plain_median_error) == (1, 1, pytest.approx(3950 / 950))


def test_an_order_needs_twelve_hours_of_notice_and_advice_with_none_is_a_false_alarm():
    counties = [(True, at(24), at(0), at(12)), (True, at(24), at(12), at(13)), (True, at(24), None, None)]
    counties += [(False, None, at(0), None), (True, None, at(0), at(0))]
    whole, any_places = summarise_notice([CountyScore("AL302024", "45019", *each) for each in counties])
    assert (whole.orders, whole.in_time, whole.advised, whole.false_alarms) == (3, 1, 3, 0)
    assert (any_places.in_time, any_places.advised, any_places.false_alarms) == (2, 4, 1)


def test_an_ignored_order_is_withdrawn_when_the_storm_turns_away(tmp_path):
    for number, chances in enumerate([(0.9, 0.6, 0.4), (0.02, 0, 0)], start=1):
        (tmp_path / f"{number}.txt").write_text(made.text_product(made.threat(chances, 45), issued_at(number), number))
    advice = list(follow(PastStorm(load_forecasts(None, tmp_path), Settings()).orders(PLAN.region())))
    outcome = steadiness(advice)
    assert outcome.orders == outcome.withdrawn + outcome.too_late == 1
    assert steadiness([advice[0], advice[0]]) == Steadiness(orders=1)


def test_an_episodes_cost_matches_sampling_hour_by_hour(quill):
    orders = PastStorm(quill, Settings()).orders(PLAN.region())
    episode = Episode.from_orders("AL302024", orders)
    places = episode.steps[np.minimum(np.arange(len(orders)) // 2, len(episode.steps) - 1)]

    sigma = load_turnout_fit().probit.sigma_for(projection_of(orders[-1]).peak.sum())
    factors = np.random.default_rng(0).lognormal(0, sigma, 200_000)
    cost = 4 * places[-1]
    for hour in np.arange(0.5, 6 * 11 + 96):
        number = min(int(hour // 6), 11)
        projection = projection_of(orders[number])
        from_cycle = np.array([hour - 6 * number + 3])
        ready = places[min(int((hour - 12) // 6), 11)] if hour > 12 else 0
        unsheltered = np.maximum(factors * projection.present(from_cycle) - ready, 0).mean()
        cost += (places[number] * projection.holding(from_cycle)[0] + 20 * unsheltered) / 12
    assert episode.cost(episode.covering(places), 20) == pytest.approx(cost, rel=0.01)


def one_step(storm, served, chance=0.5):
    """Opening 100 places costs 100 and shelters ``served`` person-periods, of 10."""
    figures = np.array([[100.0], [0]]), np.array([[served], [0]]), 10, np.full((1, 2), 100), *np.full((2, 1, 3), chance)
    return Episode(storm, "SC", 1e6, np.array([0, 100]), *figures, can_order=np.array([True]))


def test_a_rival_is_tuned_on_the_other_storms_alone():
    episodes = [one_step("hit", served=10), one_step("miss", served=0)]
    # Each learns the wrong lesson from the other: the hit is left at 10 × 20, and the miss pays 100 more.
    assert rivals.cut_costs(episodes, 20).tolist() == [200, 300]
    assert rivals.hindsight_costs(episodes, 20).tolist() == [100, 200]
    told_apart = [*episodes[:1], replace(episodes[0], storm="hit again"), one_step("miss", 0, chance=0.1)]
    assert rivals.cut_costs([*told_apart, one_step("miss again", 0, chance=0.1)], 20).tolist() == [100, 100, 200, 200]
    assert rivals.cover_costs(told_apart[:2], 20).tolist() == [100, 100]


def test_a_saving_is_of_the_total_and_resamples_whole_storms():
    saving, low, high = rivals.saving(["a", "a", "b"], np.array([10, 40, 90]), np.array([50, 50, 100]), seed=0)
    assert (saving, low, high) == pytest.approx((0.3, 0.1, 0.5))


def test_scraps_of_a_storm_are_not_scored(quill):
    assert why_not_whole(quill) is None
    assert "Too few" in why_not_whole(replace(quill, forecasts=quill.forecasts[::3]))


@pytest.mark.slow
def test_the_shipped_fit_is_what_the_real_counts_give(data):
    counts = read_counts([data / "shelters/peak_counts.csv", data / "shelters/head_counts.csv"], "SC")
    cases, _ = counted_cases(counts, None)
    files = ["nhc-history/wndprb_2006_2018.parquet", "nhc-text", "nhc-gis/dorian"]
    files += ["nhc-tracks/official_forecasts_2006_2023.parquet"]
    archive = Archive([data / name for name in files])
    fit = refit_turnout(cases, [archive.forecasts(case.storm, case.region.state) for case in cases]).fit
    shipped = load_turnout_fit()
    assert (fit.cases, fit.storms, fit.without_storm.keys()) == (34, 14, shipped.without_storm.keys())
    for storm in ["", *fit.without_storm]:
        assert dict(fit.held_out(storm)) == pytest.approx(dict(shipped.held_out(storm)), abs=0.003)
    assert np.array(fit.stiffness) == pytest.approx(np.array(shipped.stiffness), abs=0.05)


@pytest.mark.slow
def test_two_workers_give_the_scores_of_one(tmp_path, monkeypatch):
    made.write_storm(tmp_path, storm="AL302024")
    made.write_storm(tmp_path, storm="AL312024", strength=0.7)
    settings = Settings().updated({"advice.paths": 200})
    monkeypatch.setattr(run, "_STORMS_WORTH_A_WORKER", 1)
    results = []
    for cores in (1, 2):
        monkeypatch.setattr("joblib.cpu_count", lambda cores=cores: cores)
        results.append(run.run_turnout_backtest(Archive([tmp_path]), PLAN, [], [], settings))
    assert results[0] == results[1] and results[0].summary.modelled_storms == 2
