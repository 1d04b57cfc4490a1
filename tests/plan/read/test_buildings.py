"""A building's address, zones, pets and site, and whom it serves."""

from datetime import datetime

import pytest

from esot import InputError
from tests.support import shelter_lists as lists
from tests.support.plans import places, said, shelters

FLORIDA = (
    "Name,Address,City,COUNTY,SHELTER_TYPE,RPC_Region,Building,PreMitigation_Capacity_Spaces,"
    "EHPA_Capacity_Gained_Spaces,Retrofit_Capacity_Gained_Spaces,Risk_Capacity_Spaces,Risk_Square_Footage,"
    "Planned_Usage_Spaces,Evacuation_Zone,SURGE_ZONE,FLOOD_ZONE,General_Pop,SPECIAL_NEEDS,Pet_Friendly\n"
    "Pine HS,1 Main St,Lynn Haven,BAY,RISK,1,1 Gym,0,0,600,500,10000,450,No,No,AE,Yes, ,Yes\n"
    "Pine HS,1 Main St,Lynn Haven,BAY,RISK,1,2 Clinic,0,0,90,80,4800,70,No,No,AE, ,Yes, \n"
    "Oak MS,2 Oak Rd,Callaway,BAY,RISK,1,1 Main,0,0,400,300,6000,250,D,5-Apr,No,Yes,Yes, \n"
)


def only(load, header, cell):
    plan = load(lists.as_csv([["Shelter", "County", "Capacity", header], ["Pine High", "Horry", 5, cell]]))
    return shelters(plan)[0], said(plan)


def test_floridas_inventory_needs_no_flags(load):
    plan = load(FLORIDA, state="FL")
    pine, oak = plan.region().shelters
    (clinic,) = plan.region().special_needs
    assert plan.region().capacity == ((800,),)
    assert (pine.name, pine.site, pine.address) == ("Pine HS (1 Gym)", "Pine HS", "1 Main St, Lynn Haven")
    assert (pine.evacuation_zone, pine.surge_zone, pine.takes_pets) == ("", "", True)
    assert (oak.evacuation_zone, oak.surge_zone, oak.takes_pets) == ("D", "4-5", None)
    assert (clinic.name, clinic.site, clinic.places) == ("Pine HS (2 Clinic)", "Pine HS", 80)
    assert plan.gaps == ("Orders leave out 1 building for special needs alone, with 80 places.",)
    with pytest.raises(InputError, match="for special needs alone"):
        plan.shelter(clinic.name)


def test_femas_list_needs_no_flags(load):
    rows = [lists.fema_row(335415 + at, name, "HORRY", "", "SC", 90, -79, 34 - at / 9) for at, name in enumerate("AB")]
    changes = {"POPULATION_CODE": "MEDICAL", "IN_SURGE_SLOSH_AREA": "YES", "PET_ACCOMMODATIONS_CODE": "COHABIT"}
    for column, cell in changes.items():
        rows[1][lists.FEMA_COLUMNS.index(column)] = cell
    plan = load(lists.as_csv([lists.FEMA_COLUMNS, *rows]))
    (general,) = plan.region().shelters
    (medical,) = plan.region().special_needs
    assert (general.id, general.address) == ("335415", "335415 Main Street, Springfield")
    assert (general.surge_zone, general.takes_pets) == (None, False)
    assert (medical.surge_zone, medical.takes_pets) == ("Yes", True)
    assert "not understood" not in said(plan)


@pytest.mark.parametrize(
    ("zone", "cells"),
    [
        ("4-5", ["4-5", "5-Apr", "Apr-05", "4-May", "5-Apr-24", "4/5/2024", "2024-04-05", "Cat 4 or 5", "'4-5"]),
        ("3", ["3", "Category 3", "3.0"]),
        ("A", ["a", "Zone A", "A1", "Yes (A)"]),
        ("B-D", ["B, C, D", "D/B"]),
        ("F", ["F"]),
        ("Red", ["RED zone"]),
        ("Yes", ["Y", "TRUE"]),
        ("", ["No", "None", "N", "0", "Non-evac", "Not in a zone", "Outside"]),
        (None, ["", "UNK", "N/A", "NOT AVAILABLE"]),
    ],
)
def test_a_zone_in_any_spelling(load, zone, cells):
    for cell in cells:
        shelter, notices = only(load, "Surge zone", cell)
        assert shelter.surge_zone == zone, cell
        assert "not understood" not in notices


def test_a_zone_that_a_workbook_made_a_date(load):
    book = lists.as_xlsx([["Shelter", "County", "Capacity", "SURGE_ZONE"], ["Pine", "Horry", 5, datetime(2024, 4, 5)]])
    assert shelters(load(book))[0].surge_zone == "4-5"


@pytest.mark.parametrize("cell", ["Ask the county", "X", "250", "bad", "Not known"])
def test_an_unclear_zone_is_not_taken_for_outside(load, cell):
    shelter, notices = only(load, "Evacuation Zone", cell)
    assert shelter.evacuation_zone is None
    assert "row 2: its 'Evacuation Zone' is not understood" in notices


@pytest.mark.parametrize(
    ("header", "cells", "is_general"),
    [
        ("Special_Needs_Only", "Yes", False),
        ("Special needs", "X", False),
        ("Special needs", "No", True),
        ("Special needs", "Both", True),
        ("Special needs", "40", True),
        ("SpNS,Gen Pop", "Y,N", False),
        ("SpNS,Gen Pop", "Y,Y", True),
        ("Shelter type", "Special Needs", False),
        ("Shelter type", "General / special needs", True),
    ],
)
def test_only_a_building_for_special_needs_alone_is_set_apart(load, header, cells, is_general):
    plan = load(f"Shelter,County,Capacity,{header}\nPine High,Horry,1500\nOak Middle,Horry,600,{cells}\n")
    assert places(plan) == (2100 if is_general else 1500)
    assert [each.name for each in plan.region().special_needs] == ([] if is_general else ["Oak Middle"])


def test_a_flag_says_that_no_building_is_set_apart(load):
    content = "Shelter,County,Capacity,Special needs\nPine High,Horry,1500,Yes\n"
    with pytest.raises(InputError, match="no places.*add --column special_needs="):
        load(content)
    assert places(load(content, columns={"special_needs": ""})) == 1500


def test_flags_name_the_columns(load):
    columns = {"evacuation_zone": "Zone", "surge zone": "SZ", "pets": "Dogs", "address": "At", "id": "Key"}
    plan = load("Shelter,County,Capacity,Zone,SZ,Dogs,At,Key\nPine,Horry,5,A,2,y,Elm Road,H-1\n", columns=columns)
    (pine,) = shelters(plan)
    assert (pine.evacuation_zone, pine.surge_zone, pine.takes_pets) == ("A", "2", True)
    assert (pine.address, pine.id) == ("Elm Road", "H-1")


@pytest.mark.parametrize(
    ("header", "first", "second", "sites"),
    [
        ("Address", "Pine High,1 N Main St", "Pine Annex,1 North Main Street", ["Pine High"] * 2),
        ("Notes", "Pine High - Gym,", "Pine High School Bldg 3,", ["Pine High"] * 2),
        ("Notes", "Elm Gym,", "Elm Annex,", ["Elm Gym", "Elm Annex"]),
        ("Address", "Armory,1 Main St", "Armory,9 Elm St", ["Armory (1 Main St)", "Armory (9 Elm St)"]),
        ("Address,City", "Pine,1 Main St,Conway", "Oak,1 Main St,Loris", ["Pine", "Oak"]),
        ("Address", "Pine,Main St", "Oak,Main St", ["Pine", "Oak"]),
        ("Lat,Lon", "Pine,33.84,-79.05", "Pine,33.841,-79.053", ["Pine"] * 2),
        ("Lat,Lon", "Pine,33.84,-79.05", "Pine,33.95,-78.98", ["Pine (1)", "Pine (2)"]),
        ("Campus", "Pine,Coastal College", "Oak,coastal college", ["Coastal College"] * 2),
    ],
)
def test_the_buildings_of_a_campus_share_a_site(load, header, first, second, sites):
    plan = load(f"County,Capacity,Shelter,{header}\nHorry,5,{first}\nHorry,7,{second}\n")
    assert [shelter.site for shelter in shelters(plan)] == sites


def test_campuses_of_one_name_in_two_counties_are_two_sites(load):
    rows = "".join(f"Pine High,{county},{places}\n" for county in ("Horry", "Marion") for places in (5, 7))
    sites = [shelter.site for shelter in shelters(load(f"Shelter,County,Capacity\n{rows}"))]
    assert sites == ["Pine High (Horry)"] * 2 + ["Pine High (Marion)"] * 2
