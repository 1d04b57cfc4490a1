"""The places ordered are the buildings named."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import Region, Settings, ShelterPlan, advise, load_forecasts
from esot.advice.briefing import advise_on_facts
from esot.advice.orders.offer import offer_of
from esot.advice.orders.stock import Stock
from esot.clock import to_utc
from esot.plan.model import Shelter, places_in
from esot.recorded.facts import Recorded
from tests.support import products as made
from tests.support.products import issued_at

DORIAN = load_forecasts("dorian")
AT = to_utc("2019-09-04T16:00Z")  # Charleston is under a hurricane warning
COUNTIES = {"Charleston": "45019", "Horry": "45051"}


def region_of(*shelters):
    capacity = np.zeros((2, 2), dtype=int)
    for shelter in shelters:
        capacity[list(COUNTIES).index(shelter.county), shelter.shelter_class - 1] += shelter.places
    rows = tuple(map(tuple, capacity.tolist()))
    return Region("coast", "SC", tuple(COUNTIES), tuple(COUNTIES.values()), (9000, 3000), rows, shelters=shelters)


def building(name, places, county="Charleston", shelter_class=1, **details):
    return Shelter(name, COUNTIES[county], county, shelter_class, places, **details)


def advice_on(region, recorded=None, **changes):
    settings = Settings().updated({f"advice.{key}": value for key, value in changes.items()})
    facts = {"coast": recorded or Recorded()}
    return advise_on_facts(DORIAN, ShelterPlan("SC", (region,)), AT, facts, settings).regions[0]


def turns(region):
    offer = offer_of(Stock(region, Recorded(), {}), np.array([1, 0]), Settings().advice)
    return [shelter.name for shelter in offer.at_step(offer.steps[-1]).buildings]


def test_buildings_outside_any_zone_come_first_and_then_the_most_inland():
    zones = {"A": ("A", ""), "C": ("C", None), "E": ("E", ""), "none": ("", ""), "2": ("", "2"), "4-5": (None, "4-5")}
    shelters = [building(name, 100, evacuation_zone=zone, surge_zone=surge) for name, (zone, surge) in zones.items()]
    assert turns(region_of(*shelters, building("unsaid", 100))) == ["none", "unsaid", "E", "4-5", "C", "2", "A"]


def test_a_safe_building_in_another_county_comes_before_one_in_zone_b():
    region = region_of(building("shore", 100, evacuation_zone="B"), building("far", 100, "Horry", evacuation_zone="D"))
    assert turns(region) == ["far", "shore"]


def test_a_site_is_finished_before_another_is_started():
    sizes = {"Oak": (40, 300, 90), "Elm": (60, 200), "Ash": (70, 500, 80, 20)}
    shelters = [building(f"{site} {places}", places, site=site) for site, each in sizes.items() for places in each]
    assert [name[:3] for name in turns(region_of(*shelters))] == ["Elm"] * 2 + ["Oak"] * 3 + ["Ash"] * 4


def test_buildings_once_named_keep_their_turn():
    region = region_of(*(building(f"{county} {n}", 400, county) for county in COUNTIES for n in range(30)))
    fresh = advice_on(region)
    earlier = ("Horry 29", "Horry 28", "Horry 27")
    again = advice_on(region, Recorded(advised_shelters=earlier))
    assert tuple(each.name for each in again.shelters[:3]) == earlier != tuple(each.name for each in fresh.shelters[:3])
    assert again.advised_places == fresh.advised_places


def test_the_last_order_stands_on_a_close_call_and_falls_on_a_clear_one():
    names = tuple(f"hall {n}" for n in range(200))
    region = region_of(*(building(name, 200) for name in names))
    fresh = advice_on(region, unsheltered_cost=10)
    assert fresh.advised_places < fresh.places_if_doubled
    for last, advised in ((fresh.places_if_doubled,) * 2, (fresh.places_if_doubled + 200, fresh.advised_places)):
        ordered = names[: last // 200]
        recorded = Recorded(advised_shelters=ordered, last_ordered=ordered)
        assert advice_on(region, recorded, unsheltered_cost=10).advised_places == advised


def test_a_shelter_that_is_full_or_has_closed_is_not_offered_again():
    region = region_of(building("full", 500), building("closed", 500), building("spare", 600))
    listed = Recorded(0, 800, ("full",), shelters_open=2, full_shelters=("full",), closed_shelters=("closed",))
    advice = advice_on(region, listed)
    assert [(each.name, each.action, each.is_full) for each in advice.shelters] == [
        ("full", "already_open", True),
        ("spare", "open", False),
    ]
    assert (advice.advised_places, advice.set_aside[0].reason) == (1400, "closed")


def test_people_who_were_inside_before_the_storm_take_places_but_are_not_its_turnout():
    region = region_of(*(building(f"hall {n}", 2000) for n in range(30)))
    counted = Recorded(open_places=20_000, people=9000, counted_at=AT)
    turnout, lodgers = (advice_on(region, replace(counted, people_before=before)) for before in (0, 9000))
    nobody = advice_on(region, replace(counted, people=0))
    assert lodgers.demand_high == pytest.approx(nobody.demand_high + 9000) != turnout.demand_high


@pytest.mark.parametrize("model", ["turnout", "onset"])
def test_a_region_whose_buildings_are_all_withdrawn_is_short_and_orders_nothing(model):
    advice = advice_on(region_of(building("beach", 900, evacuation_zone="A")), model=model)
    assert (advice.plan_places, advice.advised_places, advice.classes[0].action) == (0, 0, "wait")
    assert advice.is_threatened and advice.expected_demand > 100


def test_an_exposed_building_comes_with_a_notice_where_warnings_are_not_known(tmp_path):
    (tmp_path / "one.txt").write_text(made.text_product(made.threat((0.99, 0.9, 0.7), 40), issued_at(1)))
    plan = ShelterPlan("SC", (region_of(building("Beach School", 900, evacuation_zone="A")),))
    briefing = advise(load_forecasts(None, tmp_path), plan, issued_at(1))
    assert briefing.regions[0].advised_places == 900
    assert any("do not use Beach School" in notice for notice in briefing.notices)


@given(
    st.lists(st.tuples(st.integers(1, 900), st.sampled_from(list(COUNTIES)), st.integers(1, 2)), min_size=1),
    st.integers(0, 3000),
    st.integers(0, 9000),
    st.booleans(),
)
def test_any_order_is_what_is_open_and_the_buildings_named(buildings, open_places, floor, whole_classes):
    region = region_of(*(building(f"s{n}", *each, site=f"site {n % 4}") for n, each in enumerate(buildings)))
    settings = Settings().updated({"advice.whole_classes": whole_classes}).advice
    offer = offer_of(Stock(region, Recorded(open_places=open_places), {}), np.array([3, 1]), settings)
    for step in offer.steps[offer.steps >= open_places]:
        assert offer.at_step(step).places == step
        opening = offer.reaching(floor, offer.at_step(step))
        every = [*offer.assumed_open, *opening.buildings]
        assert opening.places == open_places + places_in(opening.buildings) and len(set(every)) == len(every)
        assert opening.places >= floor or len(every) == len(buildings)
