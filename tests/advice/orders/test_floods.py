"""Floods set floors under an order, whatever the wind does."""

import pytest

from esot import Settings, advise, load_forecasts, replay
from esot.advice.orders.floods import flood_in
from esot.water.conditions import CountyWater
from tests.support import products as made
from tests.support import water
from tests.support.products import HOUR, issued_at
from tests.support.water import CHARLESTON, GREENVILLE

NOW = issued_at(1)
ENDS = NOW + 48 * HOUR
INLAND = (-82.0, 34.0)
BUILDINGS = "Shelter,County,Capacity", "Gym,Greenville,200", "School,Greenville,900", "Arena,Greenville,5000"


@pytest.fixture
def folder(tmp_path):
    """A storm over land, whose winds threaten nobody."""
    (tmp_path / "one.txt").write_text(made.text_product({}, NOW))
    water.write_public(tmp_path, 1, NOW, INLAND)
    return tmp_path


def briefing_of(folder, plan, at=NOW, changes=None, **facts):
    return advise(load_forecasts(made.STORM, folder), plan, at, settings=Settings().updated(changes or {}), **facts)


def storm_warning(rain_threat):
    return water.tropical_alert("Tropical Storm Warning", GREENVILLE, NOW, rain_threat=rain_threat)


# 0.2% of Greenville's 532,000 residents is over 1,000 people, which takes the school as well as the gym.
@pytest.mark.parametrize(
    ("alert", "places"),
    [
        (storm_warning("moderate"), 0),
        (storm_warning("major"), 200),
        (storm_warning("extreme"), 1100),
        (water.flood_watch(GREENVILLE, NOW, ENDS, rain="3 to 5"), 0),
        (water.flood_watch(GREENVILLE, NOW, ENDS, rain="4 to 6"), 200),
        (water.flash_flood(GREENVILLE, NOW, ENDS), 0),
        (water.flash_flood(GREENVILLE, NOW, ENDS, "CONSIDERABLE"), 200),
        (water.flash_flood(GREENVILLE, NOW, ENDS, "CATASTROPHIC"), 1100),
        (water.evacuation(GREENVILLE, NOW, ENDS), 200),
    ],
)
def test_each_threat_has_its_floor_and_none_is_no_threat(folder, plan_of, alert, places):
    water.write_alerts(folder, NOW, [alert])
    plan = plan_of(*BUILDINGS)
    briefing = briefing_of(folder, plan)
    (region,) = briefing.regions
    assert (briefing.status, region.has_flood_threat, region.advised_places) == ("advice", True, places)
    assert briefing.records()[0]["is_due_to_flood"] == region.flood_cause.endswith("in Greenville") == bool(places)
    assert briefing_of(folder, plan, changes={"advice.heed_warnings": False}).regions[0].advised_places == 0


def test_an_inland_hurricane_warning_opens_the_first_building(folder, plan_of):
    water.write_alerts(folder, NOW, [water.tropical_alert("Hurricane Warning", GREENVILLE, NOW)])
    (region,) = briefing_of(folder, plan_of(*BUILDINGS)).regions
    assert (region.advised_places, region.is_due_to_warning, region.is_coastal) == (200, True, False)


def test_places_open_on_the_coast_do_not_serve_a_flooded_county(folder, plan_of):
    water.write_alerts(folder, NOW, [water.flash_flood(GREENVILLE, NOW, ENDS, "CONSIDERABLE")])
    plan = plan_of(*BUILDINGS, "Coliseum,Charleston,9000")
    (region,) = briefing_of(folder, plan, open_shelters=["Coliseum"]).regions
    assert [(each.name, each.action) for each in region.shelters] == [("Coliseum", "already_open"), ("Gym", "open")]
    assert briefing_of(folder, plan, open_shelters=["School"]).regions[0].places_to_open == 0


def test_the_floor_of_a_large_county_stops_at_2000_places():
    assert flood_in(CHARLESTON, "Large", 4_000_000, ["flash_flood_emergency"], CountyWater()).places == 2000


@pytest.mark.parametrize(("is_wpc", "status"), [(True, "advice"), (False, "no_advice")])
def test_a_floor_holds_with_no_forecast_of_wind(folder, plan_of, is_wpc, status):
    later = NOW + 24 * HOUR
    water.write_public(folder, 5, later, INLAND, is_wpc=is_wpc)
    water.write_alerts(folder, later, [water.flash_flood(GREENVILLE, later, ENDS, "CATASTROPHIC")])
    briefing = briefing_of(folder, plan_of(*BUILDINGS), later)
    (region,) = briefing.regions
    assert (briefing.status, briefing.has_wind_forecast, region.advised_places) == (status, False, 1100)
    assert briefing.reason and region.expected_demand is None and region.classes[0].probability_needed is None


def test_a_damaged_advisory_is_named_with_no_forecast_of_wind(folder, plan_of):
    later = NOW + 24 * HOUR
    file = water.write_public(folder, 5, later, INLAND)
    file.write_text(file.read_text()[:400])
    plan = plan_of(*BUILDINGS)
    briefing = briefing_of(folder, plan, later + HOUR)
    assert not briefing.has_wind_forecast
    assert [notice for notice in briefing.notices if notice.startswith("Not used") and file.name in notice]
    assert not any(file.name in notice for notice in briefing_of(folder, plan, later + 24 * HOUR).notices)


def test_people_present_get_room_with_no_forecast_of_wind(folder, plan_of):
    facts = {"open_shelters": ["Gym"], "people": {"greenville": 190}}
    (region,) = briefing_of(folder, plan_of(*BUILDINGS), NOW + 30 * HOUR, **facts).regions
    assert (region.has_wind_forecast, region.is_due_to_count, region.advised_places) == (False, True, 1100)


def test_no_later_alert_changes_earlier_advice(folder, plan_of):
    plan = plan_of(*BUILDINGS)
    water.write_alerts(folder, NOW, [water.flood_watch(GREENVILLE, NOW, ENDS)])
    before = briefing_of(folder, plan, NOW + HOUR / 2)
    # The later reply holds an emergency that claims to have been sent earlier, and lacks the watch.
    water.write_alerts(folder, NOW + HOUR, [water.flash_flood(GREENVILLE, NOW, ENDS, "CATASTROPHIC")])
    assert briefing_of(folder, plan, NOW + HOUR / 2) == before
    after = briefing_of(folder, plan, NOW + HOUR)
    assert [each.records()[0]["published_at"] for each in (before, after)] == [NOW, NOW + HOUR]
    replayed = [each.regions[0].advised_places for each in replay(load_forecasts(made.STORM, folder), plan)]
    assert replayed[:2] == [before.regions[0].advised_places, after.regions[0].advised_places] == [200, 1100]


def test_an_order_that_falls_as_a_flood_ends_says_so(folder, plan_of):
    water.write_alerts(folder, NOW, [water.flash_flood(GREENVILLE, NOW, NOW + 3 * HOUR, "CONSIDERABLE")])
    (folder / "two.txt").write_text(made.text_product({}, issued_at(2), 2))
    (region,) = briefing_of(folder, plan_of(*BUILDINGS), issued_at(2)).regions
    assert (region.earlier_places, region.advised_places, region.fall_reason) == (200, 0, "the flood threat has eased")
