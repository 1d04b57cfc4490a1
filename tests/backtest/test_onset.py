import numpy as np
import pandas as pd
import pytest

from esot import Settings
from esot.advice.forecast.timetable import Timetable
from esot.advice.models.onset import Stakes
from esot.backtest.onset.episodes import Episode
from esot.backtest.onset.rules import fixed_rules, tuned_rules
from esot.backtest.onset.run import coastal_places, run_backtest
from esot.backtest.onset.summary import compare_rules
from esot.geography.places import Place, load_places
from esot.nhc.parse.hurdat import parse_hurdat
from esot.nhc.scan import read_products
from esot.policies.problem import cost_along
from esot.revisions.model import RevisionFit, load_fit
from esot.revisions.wind_outlook import WindOutlook
from tests.support.products import landfall_track, write_storm

NEVER = np.inf


def episode(chances, onsets, storm="AL302024"):
    """One person and one place, decided every 12 hours with a 24-hour lead."""
    settings = Settings().updated({"advice.demand_shares": "1,1,1"}).advice
    stakes = Stakes(np.ones(1), np.array([0.0, 1]), np.zeros((1, 2)), settings)
    outlooks = [WindOutlook.from_cumulative(np.full((1, 3, 7), chance)) for chance in chances]
    hours = 12.0 * np.arange(len(chances))
    return Episode(
        storm, "site", stakes, outlooks, [Timetable(0, 24)] * len(hours), hours, hours[-1] + 12, np.array([onsets])
    )


@pytest.mark.parametrize(
    ("levels", "onsets", "cost", "outcome"),
    [
        ([0, 1, 1, 1], [40, 50, NEVER], 4 + 3, ("in_time", 28)),
        ([0, 0, 1, 1], [40, 50, NEVER], 4 + 2 + 12, ("late", 16)),
        ([0, 0, 0, 0], [40, 50, 55], 152, ("missed", None)),
        ([1, 1, 1, 1], [NEVER] * 3, 4 + 4, ("false_alarm", None)),
        ([0, 0, 0, 0], [NEVER] * 3, 0, ("quiet", None)),
        ([0, 0, 0, 0], [10, 30, NEVER], 40, ("unforeseeable", None)),
    ],
)
def test_episodes_worked_by_hand(levels, onsets, cost, outcome):
    case, levels = episode([0.5] * 4, onsets), np.array(levels)
    assert (cost_along(case.cost[None], levels[None])[0], case.outcome(levels)) == (cost, outcome)


def test_fixed_rules():
    rules = fixed_rules(episode([0.2, 0.3, 0.5, 0.1], [40, NEVER, NEVER]))
    assert (rules["p34_50"].tolist(), rules["hindsight"].tolist()) == ([0, 0, 1, 1], [0, 1, 1, 1])


def test_a_storm_is_held_out_of_its_own_tuning():
    hit, miss = episode([0.3] * 4, [40, 45, 50]), episode([0.3] * 4, [NEVER] * 3, "AL312024")
    for_hit, for_miss = tuned_rules([hit, miss])
    assert not for_hit["tuned_window"].any() and for_miss["tuned_window"].all()


def test_intervals_resample_whole_storms():
    rows = [(storm, "esot", cost, "quiet", None) for storm, cost in (("a", 0.0), ("b", 10.0)) for _ in range(500)]
    (esot,) = compare_rules(pd.DataFrame(rows, columns=["storm", "rule", "cost", "outcome", "lead_hours"]), seed=0)
    assert (esot["mean_cost_low"], esot["mean_cost"], esot["mean_cost_high"]) == (0, 5, 10)


def test_a_storm_is_advised_by_the_fit_without_its_season(tmp_path, monkeypatch):
    used, shipped = [], load_fit()
    fit = RevisionFit(storms=1, pairs=1, model=shipped.model, without_season={2024: shipped.held_out(2018)})
    monkeypatch.setattr("esot.backtest.onset.run.esot_rules", lambda episode, model, seed: used.append(model) or {})
    products, best = read_products([write_storm(tmp_path)]), parse_hurdat(landfall_track(), "file")
    run_backtest(products, best, load_places(), fit, Settings())
    assert used and all(model == shipped.held_out(2018) != shipped.model for model in used)


def test_places_at_sea_or_abroad_are_left_out():
    places = [Place("ASHORE", -80.0, 33.0), Place("GULF", -90.0, 27.0), Place("NASSAU", -77.4, 25.0)]
    assert list(coastal_places({place.name: place for place in places})) == ["ASHORE"]
