"""Advice in places: what it orders, what it learns, and what it never does."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from esot import InputError, Settings, advise, load_forecasts, load_plan, replay
from esot.advice.forecast.track_timing import timing_from_track
from esot.advice.models.levels import place_steps
from esot.geography.counties import load_state
from esot.revisions.wind_outlook import WindOutlook, hour_reaching
from esot.turnout.probit import load_turnout_fit
from tests.support import products as made
from tests.support.products import HOUR, issued_at

CASES = Path(__file__).parent / "cases"
PLAN = load_plan()
HURRICANE = (0.99, 0.9, 0.7)


def settings(**changes):
    return Settings().updated({f"advice.{key}": value for key, value in changes.items()})


@pytest.fixture
def storm_of(tmp_path):
    def storm(chances, onset_hours, wind_kt=120):
        text = made.text_product(made.threat(chances, onset_hours), issued_at(1), wind_kt=wind_kt)
        (tmp_path / "one.txt").write_text(text)
        return load_forecasts(None, tmp_path)

    return storm


def region_at(storm, at=None, changes=None, plan=PLAN, **facts):
    return advise(storm, plan, at or issued_at(1), settings=settings(**changes or {}), **facts).regions[0]


def case(name, at, model):
    storm = load_forecasts("AL302024", CASES / name / "wsp", state="FL")
    return advise(storm, load_plan(CASES / name / "plan.csv", state="FL"), at, settings=settings(model=model))


def test_part_of_a_class_too_large_to_open_whole_is_opened():
    (whole,) = case("wait-before-hurricane", "2024-09-10T04:00Z", "onset").regions
    (part,) = case("wait-before-hurricane", "2024-09-10T04:00Z", "turnout").regions
    assert whole.advised_places == 0 < part.advised_places < part.plan_places
    assert (part.classes[0].action, part.classes[0].places_advised) == ("open", part.advised_places)


@pytest.mark.parametrize(("model", "lead_hours"), [("onset", 36), ("turnout", 36), ("turnout", 24)])
def test_no_places_are_ordered_for_after_the_storm(model, lead_hours):
    folder = CASES / "open-after-passage"
    storm = load_forecasts("AL302024", folder / "wsp", state="FL")
    plan = load_plan(folder / "plan.csv", state="FL")
    region = region_at(storm, "2024-09-10T11:30Z", {"model": model, "lead_hours": lead_hours}, plan)
    assert region.has_passed and region.advised_places == 0 and region.classes[0].action == "wait"


def test_a_late_order_is_still_given_for_the_hours_that_remain():
    briefing = case("open-after-passage", "2024-09-10T11:30Z", "turnout")
    (region,) = briefing.regions
    assert region.advised_places > 0 and briefing.at + 12 * HOUR < region.storm_gone_at


def test_the_expected_peak_worked_by_hand(tmp_path):
    """Certain winds are never revised, so the range is the probit's figure times the factor's quantiles."""
    (tmp_path / "plan.csv").write_text("county,demand,capacity\nCharleston,1800,9000\n")
    rows = {(place, knots): [0, 0, 99, 99, 99, 99, 99] for place in made.PLACES for knots in (34, 50, 64)}
    (tmp_path / "one.txt").write_text(made.text_product(rows, issued_at(1), wind_kt=114))
    storm = load_forecasts(None, tmp_path / "one.txt")
    certain = replace(storm.forecasts[0], probability=storm.forecasts[0].probability.round())
    region = region_at(replace(storm, forecasts=(certain,)), plan=load_plan(tmp_path / "plan.csv"))

    fit = load_turnout_fit().probit
    peak = 100_000 * (norm.cdf(fit.intercept + fit.hurricane + fit.severity) - norm.cdf(fit.intercept))
    expected = peak * np.exp(fit.sigma_for(peak) * norm.ppf([0.1, 0.5, 0.9]))
    assert [region.demand_low, region.demand_median, region.demand_high] == pytest.approx(expected, rel=0.01)


def test_a_stronger_storm_brings_more_people_on_the_same_chances(storm_of):
    weak, strong = (region_at(storm_of(HURRICANE, 50, wind_kt)) for wind_kt in (70, 130))
    assert strong.demand_median > 3 * weak.demand_median and strong.advised_places > weak.advised_places


def test_the_official_forecast_gives_the_strength_and_a_guess_is_said(storm_of, tmp_path):
    guessed = advise(storm_of(HURRICANE, 50, wind_kt=None), PLAN, issued_at(1))
    assert guessed.peak_wind_kt == 100 and any("100 kt" in notice for notice in guessed.notices)
    made.write_five_day(tmp_path, 1, issued_at(1), winds=(70, 90, 125, 100, 140))
    assert advise(storm_of(HURRICANE, 50, wind_kt=70), PLAN, issued_at(1)).peak_wind_kt == 125


def test_a_distant_hurricane_waits_and_a_tropical_storm_opens_nothing(storm_of):
    distant = region_at(storm_of(HURRICANE, 110))
    assert distant.advised_places == 0 and distant.classes[0].likely_order_at > issued_at(1)
    assert region_at(storm_of((0.9, 0.1, 0), 40, wind_kt=50)).advised_places == 0


def test_classes_fill_in_order_and_can_be_kept_whole(storm_of):
    storm = storm_of((0.6, 0.25, 0.1), 45)
    ends = np.cumsum([advice.places for advice in region_at(storm).classes]).tolist()
    split = region_at(storm)
    assert 0 < split.advised_places == sum(advice.places_advised for advice in split.classes)
    assert split.advised_places not in ends
    fills = [advice.places_advised / advice.places for advice in split.classes]
    assert fills == sorted(fills, reverse=True) and sum(0 < fill < 1 for fill in fills) == 1
    assert region_at(storm, changes={"whole_classes": True}).advised_places in [0, *ends]


def test_steps_roughly_double_and_end_each_class():
    steps = place_steps(np.array([0, 1000, 1100, 9000]), residents=500_000)
    assert steps.tolist() == [0, 150, 300, 600, 1000, 1100, 2200, 4400, 9000]
    firsts = [place_steps(np.array([0, 9000]), residents)[1] for residents in (10_000, 3e6, 2e7)]
    assert firsts == [50, 500, 2000]


def test_sensitivity_is_the_advice_at_those_costs(storm_of):
    storm = storm_of((0.8, 0.4, 0.2), 45)
    region = region_at(storm)
    halved, doubled = (region_at(storm, changes={"unsheltered_cost": cost}).advised_places for cost in (10, 40))
    assert (region.places_if_halved, region.places_if_doubled) == (halved, doubled) and halved < doubled


def test_people_do_not_go_home_because_the_forecast_eases(tmp_path):
    for number, chances in ((1, HURRICANE), (2, (0.9, 0.1, 0.02))):
        text = made.text_product(made.threat(chances, 40 - 6 * number), issued_at(number), number, wind_kt=120)
        (tmp_path / f"{number}.txt").write_text(text)
    remembered = region_at(load_forecasts(None, tmp_path), issued_at(2))
    alone = region_at(load_forecasts(None, tmp_path / "2.txt"), issued_at(2))
    assert remembered.demand_median > 20 * alone.demand_median


def test_a_head_count_is_learnt_from_and_is_a_floor(storm_of):
    storm = storm_of((0.8, 0.4, 0.2), 30)
    before = region_at(storm)
    facts = {"open_places": {"central": 30_000}}
    crowded = region_at(storm, people={"Central": 20_000}, **facts)
    empty = region_at(storm, people={"central": 0}, **facts)
    assert empty.demand_median <= before.demand_median < 20_000 <= crowded.demand_low
    assert empty.demand_median > before.demand_median / 4 and not crowded.is_overfull


@pytest.mark.parametrize("model", ["turnout", "onset"])
def test_more_people_than_places_is_urgent_and_gets_room(storm_of, model):
    storm = storm_of((0.1, 0, 0), 80)
    region = region_at(storm, changes={"model": model}, open_places={"central": 200}, people={"central": 900})
    assert region.is_overfull and region.advised_places >= 900


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"people": {"central": -1}}, "cannot be negative"),
        ({"people": {"central": float("nan")}}, "not a number of people"),
        ({"open_places": {"central": "many"}}, "not a number of places"),
        ({"open_places": {"central": 2.5}}, "not a whole number"),
        ({"people": {"centrall": 5}}, "no region 'centrall'"),
    ],
)
def test_a_bad_count_is_refused(storm_of, facts, cause):
    with pytest.raises(InputError, match=cause):
        region_at(storm_of(HURRICANE, 50), **facts)


def test_an_unchanged_forecast_gives_unchanged_advice(storm_of):
    storm = storm_of((0.8, 0.4, 0.2), 45)
    first, later = (advise(storm, PLAN, issued_at(1) + hours * HOUR) for hours in (0, 5))
    assert first.records() == later.records()
    advised = first.regions[0].advised_places
    assert region_at(storm, open_places={"central": advised}).places_to_open == 0


@pytest.mark.slow
@pytest.mark.parametrize("at", ["2018-09-11T15:00Z", "2018-09-12T03:00Z", "2018-09-12T15:00Z"])
def test_another_seed_moves_an_order_only_where_the_briefing_calls_it_close(at):
    florence = load_forecasts("florence")
    region = region_at(florence, at)
    for seed in (1, 2, 3):
        (other,) = advise(florence, PLAN, at, settings=Settings().updated({"simulation.seed": seed})).regions
        assert region.places_if_halved <= other.advised_places <= region.places_if_doubled


def test_a_replay_is_advice_that_was_followed(tmp_path):
    storm = load_forecasts("quill", made.write_storm(tmp_path))
    briefings = list(replay(storm, PLAN))
    opened = [briefing.regions[0].advised_places for briefing in briefings]
    assert opened == sorted(opened) and opened[0] == 0 < opened[-1]
    for briefing, before in list(zip(briefings[1:], opened, strict=False))[-3:]:
        assert briefing.records() == advise(storm, PLAN, briefing.at, open_places={"central": before}).records()


def test_no_later_track_or_warning_changes_earlier_advice():
    at = "2019-09-03T04:00Z"
    whole = load_forecasts("dorian")

    def until(products):
        kept = tuple(each for each in products if f"{each.published_at:%FT%RZ}" <= at)
        assert 0 < len(kept) < len(products)
        return kept

    early = replace(whole, forecasts=until(whole.forecasts), tracks=until(whole.tracks), warnings=until(whole.warnings))
    assert advise(whole, PLAN, at) == advise(early, PLAN, at)


@pytest.mark.parametrize(
    ("given", "model", "lead_hours", "is_said"),
    [
        ({}, "turnout", 12, False),
        ({"model": "onset"}, "onset", 36, False),
        ({"late_credit": 0.4}, "onset", 36, True),
        ({"penalties": "12,40,100", "lead_hours": 20}, "onset", 20, True),
        ({"late_credit": 0.4, "model": "turnout"}, "turnout", 12, False),
    ],
)
def test_the_model_is_chosen_by_name_or_by_its_own_settings(storm_of, given, model, lead_hours, is_said):
    briefing = advise(storm_of((0.05, 0, 0), 90), PLAN, issued_at(1), settings=settings(**given))
    assert (briefing.model, briefing.lead_hours, briefing.records()[0]["model"]) == (model, lead_hours, model)
    assert any("advice.model" in notice for notice in briefing.notices) == is_said


def test_with_gis_alone_the_track_times_the_winds():
    """Dorian stalled, and its winds reached Charleston on the evening of 4 September."""
    dorian = load_forecasts("dorian")
    timed, usual = (region_at(each, "2019-09-03T16:00Z") for each in (dorian, replace(dorian, tracks=())))
    assert usual.is_late and not timed.is_late
    assert "2019-09-03T12" < f"{timed.last_order_at:%FT%H}" < "2019-09-04T12"


def test_the_track_gives_nearly_the_timing_of_the_text_product(data):
    files = [data / "nhc-text/al092022", data / "nhc-tracks/official_forecasts_2006_2023.parquet"]
    ian = load_forecasts("ian", files, state="FL")
    tracks = {track.advisory: track for track in ian.tracks}
    errors = []
    for forecast in ian.forecasts:
        is_likely = forecast.strength[:, 0] >= 0.1
        from_text = hour_reaching(WindOutlook.from_cumulative(forecast.probability).timing[:, 0], 0.5)
        timing = timing_from_track(tracks[forecast.advisory], forecast.cycle, load_state("FL").centres)
        errors += np.abs(hour_reaching(timing[:, 0], 0.5) - from_text)[is_likely].tolist()
    assert len(errors) > 1000 and np.mean(errors) < 7


@pytest.mark.slow
def test_no_record_gives_a_deadline_that_the_advice_breaks():
    records = [record for briefing in replay(load_forecasts("florence"), PLAN) for record in briefing.records()]
    with_deadline = [record for record in records if record["last_order_at"]]
    assert len(with_deadline) > 20
    for record in with_deadline:
        likely = record["likely_order_at"] or record["published_at"]
        assert record["published_at"] <= likely <= record["last_order_at"]


@pytest.mark.parametrize(
    ("chance", "onset_hours", "has_passed"), [(0.2, -12, True), (0.2, 60, False), (0.05, 60, True)]
)
def test_the_last_chance_of_a_storm_that_is_leaving_is_no_new_onset(tmp_path, chance, onset_hours, has_passed):
    for number, (chances, hours) in enumerate([(HURRICANE, 6), ((chance, 0, 0), onset_hours)], start=1):
        text = made.text_product(made.threat(chances, hours), issued_at(number), number, wind_kt=120)
        (tmp_path / f"{number}.txt").write_text(text)
    region = region_at(load_forecasts(None, tmp_path), issued_at(2))
    assert region.has_passed == has_passed
    assert not has_passed or region.advised_places == 0


def test_a_briefing_says_when_it_has_only_the_present_wind(storm_of):
    notices = advise(storm_of(HURRICANE, 50, wind_kt=55), PLAN, issued_at(1)).notices
    assert any("the present 55 kt is used" in notice for notice in notices)


@pytest.mark.parametrize(
    "given",
    [
        {"open_classes": {"central": "1"}},
        {"open_classes": {"central": 1.5}},
        {"people": 5},
        {"at": issued_at(1).date()},
    ],
)
def test_arguments_of_the_wrong_kind_are_named(storm_of, given):
    with pytest.raises(InputError):
        advise(storm_of(HURRICANE, 50), PLAN, **{"at": issued_at(1)} | given)
