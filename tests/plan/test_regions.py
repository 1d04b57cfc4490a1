"""What a region is called, and what a plan says that it lacks."""

import pytest

from esot import InputError
from tests.support import shelter_lists as lists

NUMBERED = "Region,County,Capacity\n9,Lee,5\n7,Polk,5\n7,Hardee,5\nKeys,Monroe,5\n"


def test_a_region_with_no_name_of_its_own_is_called_by_its_counties(load):
    plan = load(NUMBERED, state="FL")
    titles = {region.name: region.title for region in plan.regions}
    assert titles == {"9": "Lee", "7": "Region 7 (Hardee and Polk)", "keys": "Keys"}
    alone = load("County,Capacity\nGreenville,5\n").region()
    assert (alone.name, alone.title) == ("all", "Greenville")


@pytest.mark.parametrize(
    ("typed", "key"),
    [("9", "9"), ("Lee", "9"), ("lee county", "9"), ("12071", "9"), ("Region 7", "7"), ("Monroe", "keys")],
)
def test_a_region_is_found_by_its_key_or_its_only_county(load, typed, key):
    assert load(NUMBERED, state="FL").region(typed).name == key


@pytest.mark.parametrize(
    ("typed", "message"), [("Polk", "not a region of its own: it is in '7'"), ("71", "no region"), ("Leee", "'lee'")]
)
def test_a_region_is_not_guessed(load, typed, message):
    with pytest.raises(InputError, match=message):
        load(NUMBERED, state="FL").region(typed)


def test_one_flag_makes_each_county_a_region(load):
    plan = load("Shelter,COUNTY,Capacity\nPine,LEE,5\nOak,ST. LUCIE,7\n", state="FL", columns={"region": "COUNTY"})
    assert [(region.title, region.capacity) for region in plan.regions] == [("Lee", ((5,),)), ("St. Lucie", ((7,),))]


def test_a_region_with_only_special_needs_buildings_does_not_stop_the_others(load):
    plan = load("Region,Name,County,Capacity,Demand,SpNS\n1,Pine,Horry,5,9,\n2,Oak,Aiken,7,9,Yes\n")
    assert [region.name for region in plan.regions] == ["1"]
    assert "no places for Aiken, so no advice" in plan.gaps[0]


def test_two_regions_of_one_county_keep_two_titles(load):
    plan = load("Region,County,Capacity\n1,Horry,5\n2,Horry,7\n")
    assert [region.title for region in plan.regions] == ["Region 1 (Horry)", "Region 2 (Horry)"]
    with pytest.raises(InputError, match="it is in '1' and '2'"):
        plan.region("Horry")


def test_each_kind_of_loss_has_a_sentence(load):
    plan = load(
        "Region,Shelter,County,State,Capacity,Status\n"
        "Coast,Pine,Horry,SC,500,\nCoast,Oak,Horry,SC,70,Demolished\nCoast,Elm,Jasper,SC,,\n"
        "Inland,Ash,Aiken,SC,,\nCoast,Fir,Dare,NC,9,\n"
    )
    assert plan.gaps == (
        "The plan leaves out 1 row of its file, because it is outside SC.",
        "The plan leaves out 2 rows of its file, each because it has no capacity.",
        "The plan leaves out 1 row of its file, because the shelter is out of use.",
        "The plan gives no places for Aiken, so no advice counts the people there.",
        "The plan gives no places for Jasper, so people there must shelter elsewhere.",
    )


def test_totals_repeats_and_the_rest_of_a_national_list_are_no_loss(load):
    ours = "Shelter,County,State,Capacity\nPine,Horry,SC,5\nPine,Horry,SC,5\nTotal,,,10\n"
    assert load(ours + "Oak,Dare,NC,5\n" * 3).gaps == ()


def test_rows_that_were_never_read_are_a_loss(load):
    rows = [["Name", "County", "Capacity", "LATITUDE", "LONGITUDE"], ["Pine", "Horry", 5, 33.84, -79.05]]
    assert "cut short" in load(lists.as_esri_json(rows, exceededTransferLimit=True)).gaps[0]
    assert "--where" in load(NUMBERED, state="FL", where={"Region": "7"}).gaps[0]
