"""Real storms, with plans on which an order can easily be one that no manager would follow."""

from functools import cache
from pathlib import Path

import pytest

from esot import Settings, advise, load_forecasts, load_plan
from esot.advice.briefing import advise_on_facts
from esot.clock import to_utc
from esot.recorded.facts import Recorded
from esot.reports.briefing.text.advice_sentences import summary

CASES = Path(__file__).parent / "cases"
DORIAN = load_forecasts("dorian")


@pytest.fixture(scope="module")
def text_of(data):
    return cache(lambda storm, state: load_forecasts(storm, data / "nhc-text" / storm.lower(), state=state))


def plan(name, state="SC"):
    return load_plan(CASES / f"{name}.csv", state=state)


def named(region, action="open"):
    return [shelter.name for shelter in region.shelters if shelter.action == action]


def test_people_counted_after_the_storm_get_room():
    facts = {"central": Recorded(open_places=400, people=1200, counted_at=to_utc("2019-09-06T09:00Z"))}
    briefing = advise_on_facts(DORIAN, load_plan(), to_utc("2019-09-06T10:00Z"), facts, Settings())
    (region,) = briefing.regions
    assert region.has_passed and region.is_due_to_count and 2400 <= region.advised_places < 4800
    assert "too late" not in summary(briefing).lower()


@pytest.mark.parametrize(("people", "opened"), [(319, []), (320, ["South Middle School"]), (380, ["Civic Center"])])
def test_from_four_fifths_full_the_next_building_opens(text_of, people, opened):
    facts = {"open_places": {"greenville": 400}, "people": {"greenville": people}}
    settings = Settings().updated({"advice.setup_cost": 1e6})
    briefing = advise(text_of("AL092022", "SC"), plan("inland"), "2022-09-30T15:30Z", settings=settings, **facts)
    assert named(briefing.regions[0]) == opened
    assert named(briefing.regions[0], "assumed_open") == ["North High School"]


def test_an_inland_county_is_named_and_told_of_rain(text_of):
    lead = summary(advise(text_of("AL172022", "SC"), plan("inland"), "2022-11-10T15:30Z"))
    assert lead.startswith("Greenville") and "flood" in lead and "0 people" not in lead


def test_under_a_surge_watch_the_order_is_inland_buildings():
    (region,) = advise(DORIAN, plan("zones"), "2019-09-03T10:00Z").regions
    assert "surge_watch" in region.warnings
    assert 0 < region.advised_places == sum(shelter.places for shelter in region.shelters)
    assert set(named(region)) <= {"Hill School", "Ridge School", "Upland Gym"} and region.plan_places == 7200
    apart = [(each.name, each.reason) for each in region.set_aside]
    assert apart == [("Beach School", "zone"), ("Medical Needs Center", "special_needs")]


def test_places_recorded_with_no_names_call_no_building_open():
    (region,) = advise(DORIAN, plan("zones"), "2019-09-03T10:00Z", open_places={"all": 3000}).regions
    assert (named(region, "already_open"), named(region, "assumed_open")) == ([], ["Hill School"])
    assert region.places_to_open == sum(each.places for each in region.shelters if each.action == "open")


def test_an_open_building_that_the_surge_may_reach_is_not_counted():
    (region,) = advise(DORIAN, plan("zones"), "2019-09-03T10:00Z", open_shelters=["Beach School"]).regions
    assert region.set_aside[0].is_open and region.open_places == 0 < region.places_to_open


def test_a_warned_county_that_the_plan_lacks_is_named_with_its_people():
    at = "2019-09-04T16:00Z"
    outside = {county.name: county for county in advise(DORIAN, plan("no-charleston"), at).outside_counties}
    as_a_region = advise(DORIAN, plan("zones"), at).regions[0]
    assert outside["Charleston"].warnings[0] == "hurricane_warning"
    assert outside["Charleston"].people == pytest.approx(as_a_region.demand_median)
    assert not {"Beaufort", "Greenville"} & set(outside)


def test_lee_keeps_its_order_until_the_centre_has_passed(text_of):
    """Ian came ashore there at 19:05 on the 28th."""
    times = ("27T15", "28T03", "28T09", "28T15", "28T21", "29T09")
    briefings = [advise(text_of("AL092022", "FL"), plan("lee", "FL"), f"2022-09-{time}:30Z") for time in times]
    *before, first_after, later = (briefing.regions[0] for briefing in briefings)
    orders = [region.advised_places for region in before]
    assert orders[0] > 0 and orders == sorted(orders) and not any(region.has_passed for region in before)
    assert (first_after.advised_places, first_after.fall_reason) == (0, "the storm has passed")
    assert (later.title, later.advised_places, f"{later.nearest_at:%dT%H}") == ("Lee", 0, "28T19")
    assert "passed" in summary(briefings[-1])


def test_no_building_is_opened_for_a_handful(text_of):
    (region,) = advise(text_of("AL092022", "FL"), plan("rural", "FL"), "2022-09-27T15:30Z").regions
    assert region.demand_median < 20 and region.advised_places == 0


@pytest.mark.parametrize(("county", "places"), [("Robeson", 0), ("Onslow", 30)])
def test_places_that_would_repay_their_cost_open_for_a_handful_only_on_the_coast(data, tmp_path, county, places):
    files = [data / "nhc-text/al092022", data / "nhc-tracks/official_forecasts_2006_2023.parquet"]
    ian = load_forecasts("AL092022", files, state="NC")
    (tmp_path / "plan.csv").write_text(f"County,Class 1,Class 2\n{county},30,400\n")
    (region,) = advise(ian, load_plan(tmp_path / "plan.csv", state="NC"), "2022-09-29T15:30Z").regions
    first, _ = region.classes
    assert region.demand_median < 5 and first.cost_if_open < first.cost_if_wait
    assert region.advised_places == places


def test_a_building_is_opened_where_most_of_the_people_are(text_of):
    (region,) = advise(text_of("AL092022", "GA"), plan("far-building", "GA"), "2022-09-28T15:00Z").regions
    assert region.shelters[0].county == "Lowndes"
