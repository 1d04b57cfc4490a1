import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import InputError, Region, ShelterPlan
from esot.plan.choice import Chooser
from esot.plan.model import Shelter

COUNTIES = {"Georgetown": "45043", "Horry": "45051", "Oconee": "45073"}


def region_of(*buildings):
    """From (name, county, class, places)."""
    shelters = tuple(Shelter(name, COUNTIES[county], county, *rest) for name, county, *rest in buildings)
    capacity = np.zeros((3, max(shelter.shelter_class for shelter in shelters)), dtype=int)
    for shelter in shelters:
        capacity[list(COUNTIES).index(shelter.county), shelter.shelter_class - 1] += shelter.places
    rows = tuple(map(tuple, capacity.tolist()))
    return Region("coast", "SC", tuple(COUNTIES), tuple(COUNTIES.values()), (1, 5, 1), rows, shelters=shelters)


def names(region, places, expected=(1, 1, 1), first=()):
    kept = [shelter for name in first for shelter in region.shelters if shelter.name == name]
    return [shelter.name for shelter in Chooser(region, np.array(expected)).reaching(places, kept)]


def test_class_comes_before_where_the_people_are():
    region = region_of(("near", "Horry", 2, 100), ("far", "Oconee", 1, 100))
    assert names(region, 100, (0, 1, 0)) == ["far"]
    assert names(region, 101, (0, 1, 0)) == ["far", "near"]


def test_buildings_are_spread_in_proportion_to_the_people():
    region = region_of(*((f"{county} {n}", county, 1, 100) for county in COUNTIES for n in range(10)))
    chosen = [name.split()[0] for name in names(region, 800, (1, 3, 0))]
    assert chosen[0] == "Horry"
    assert sorted(chosen) == ["Georgetown"] * 2 + ["Horry"] * 6


def test_an_overflow_goes_to_the_nearest_county():
    region = region_of(("far", "Oconee", 1, 100), ("next door", "Georgetown", 1, 100), ("here", "Horry", 1, 100))
    assert names(region, 150, (0, 1, 0)) == ["here", "next door"]


def test_a_huge_building_opens_only_when_small_ones_will_not_do():
    region = region_of(("arena", "Horry", 1, 9000), ("hall", "Georgetown", 1, 120), ("gym", "Georgetown", 1, 300))
    assert names(region, 100, (1, 2, 0)) == ["hall"]
    assert names(region, 1000, (1, 2, 0)) == ["arena"]


def test_a_huge_building_far_away_does_not_replace_those_among_the_people():
    region = region_of(("arena", "Oconee", 1, 9000), ("gym", "Horry", 1, 300))
    assert names(region, 1000, (0, 100, 1)) == ["gym", "arena"]


def test_a_region_named_for_a_county_keeps_its_spelling():
    region = Region("miami-dade", "FL", ("Miami-Dade",), ("12086",), (1,), ((1,),))
    assert region.title == "Miami-Dade"


def test_named_buildings_lead_and_stay():
    region = region_of(("Pine High", "Horry", 1, 100), ("Oak Middle", "Horry", 2, 100))
    assert names(region, 0, first=["Oak Middle"]) == ["Oak Middle"]
    assert names(region, 200, first=["Oak Middle"]) == ["Oak Middle", "Pine High"]


@given(
    st.lists(st.tuples(st.sampled_from(list(COUNTIES)), st.integers(1, 3), st.integers(1, 900)), min_size=1),
    st.lists(st.integers(0, 4000), min_size=1, max_size=3).map(sorted),
    st.tuples(*[st.integers(0, 50)] * 3),
)
def test_each_order_adds_to_the_last_and_is_at_most_one_building_over(buildings, orders, expected):
    region = region_of(*((f"s{n}", *building) for n, building in enumerate(buildings)))
    all_places = sum(shelter.places for shelter in region.shelters)
    earlier = ()
    for places in orders:
        chosen = Chooser(region, np.array(expected)).reaching(places, earlier)
        added = chosen[len(earlier) :]
        total = sum(shelter.places for shelter in chosen)
        assert chosen[: len(earlier)] == earlier
        assert len(set(chosen)) == len(chosen)
        assert total >= min(places, all_places)
        if added:
            last_class = added[-1].shelter_class
            assert total - added[-1].places < places
            assert all(each in chosen for each in region.shelters if each.shelter_class < last_class)
        earlier = chosen


def test_a_shelter_is_found_by_name_and_namesakes_are_not_guessed():
    region = region_of(
        ("St. Mark's Hall", "Horry", 1, 5), ("Armory (Horry)", "Horry", 1, 5), ("Armory (Oconee)", "Oconee", 1, 5)
    )
    plan = ShelterPlan("SC", (region,))
    assert plan.shelter(" st marks  HALL") == (region, region.shelters[0])
    assert plan.shelter("armory, oconee") == (region, region.shelters[2])
    with pytest.raises(InputError, match=r"could be 'Armory \(Horry\)' or 'Armory \(Oconee\)'"):
        plan.shelter("armory")
    with pytest.raises(InputError, match='Did you mean "St. Mark'):
        plan.shelter("St Marcs Hall")
    assert plan.region("COAST") is region
    with pytest.raises(InputError, match="Did you mean 'coast'"):
        plan.region("Caost")
