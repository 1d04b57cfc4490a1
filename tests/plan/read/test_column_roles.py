"""Columns that are easy to take for the name, the capacity or the state."""

import pytest

from esot import InputError
from tests.support import shelter_lists as lists
from tests.support.plans import own_demand, places, said, shelters


def names(plan):
    return [shelter.name for shelter in shelters(plan)]


def refusal(load, content):
    with pytest.raises(InputError) as error:
        load(content)
    return str(error.value)


@pytest.mark.parametrize("header", ["Location", "Building", "Building Name", "Place", "Shelter Location", "BLDG"])
@pytest.mark.parametrize("person", ["Jane Doe", "Bob Hall", "JANE"])
def test_a_column_of_buildings_wins_over_a_bare_name(load, header, person):
    plan = load(f"{header},County,Capacity,Name,Phone\nPine High School,Horry,1500,{person},843-555-0101\n")
    assert names(plan) == ["Pine High School"]
    assert person not in repr(plan)


@pytest.mark.parametrize(
    ("content", "other"),
    [
        ("Location,County,Capacity,Name\nPine High,Horry,5,Jane Doe", "Location"),
        ("Name,Phone,Location,County,Capacity\nJane Doe,555-0101,Pine High,Horry,5", "Location"),
        ("Location,County,Capacity,Name,Email\nWando,Horry,5,Jane Doe,jd@example.org", "Location"),
        ("Address,County,Capacity,Name,Title,Phone\n1 Main St,Horry,5,Jane Doe,Head,555-0101", "Address"),
        ("County,Capacity,Name,Phone\nHorry,5,Jane Doe,555-0101", ""),
    ],
)
def test_a_bare_name_in_doubt_is_refused(load, content, other):
    message = refusal(load, content)
    assert "--column name=Name" in message
    assert f"--column name={other}" in message
    assert "Jane" not in message
    assert "Jane" not in repr(load(content, columns={"name": other}))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("County,Name,Phone,Building,Capacity\nHorry,Pine High,555-0101,Smith Gym,5", "Pine High"),
        ("Name,Phone,Building,County,Capacity\nPine Grove,555-0101,Main Gym,Horry,5", "Pine Grove"),
        ("Name,Location,County,Capacity\nPine Grove,1 School Rd,Horry,5", "Pine Grove"),
    ],
)
def test_a_bare_name_may_be_the_shelters(load, content, name):
    assert names(load(content)) == [name]


@pytest.mark.parametrize(
    ("name", "contact"),
    [
        ("Elm Gym - Ann Lee", "Ann Lee 843-555-0100"),
        ("Elm Gym - Ann Lee", "(843) 555-0100 Dr. Ann B. Lee"),
        ("Elm Gym - Ann Lee", "Ann Lee <ann@example.org>"),
        ("Elm Gym - Ann Lee", "Joe Roe / Ann Lee, Principal"),
        ("Elm Gym (Ann Lee)", "Lee, Ann"),
        ("Elm Gym (Lee, Ann)", "Ann Marie Lee"),
        ("Elm Gym (see Mrs. Ann Lee)", "Ann Lee"),
        ("Elm Gym-Ann Lee", "Ann Lee"),
        ("Elm Gym Ann Lee", "Ann Lee"),
        ("Elm Gym - Ann", "Ann 555-0100"),
        ("Elm Gym - Bob Hall", "Bob Hall"),
        ("Elm Gym - Bob High", "Bob High"),
        ("Elm Gym / Sue Church", "Sue Church 555-0100"),
    ],
)
@pytest.mark.parametrize("header", ["Contact", "Contact / Phone"])
def test_a_known_contact_is_cut_off(load, name, contact, header):
    assert names(load(lists.as_csv([["Shelter", "County", "Capacity", header], [name, "Horry", 5, contact]]))) == [
        "Elm Gym"
    ]


@pytest.mark.parametrize(("header", "cells"), [("First Name,Last Name", "Ann,Lee"), ("Name,Phone", "Ann Lee,555-0100")])
def test_a_contact_is_known_from_other_columns(load, header, cells):
    assert names(load(f"Shelter,County,Capacity,{header}\nElm Gym - Ann Lee,Horry,5,{cells}\n")) == ["Elm Gym"]


@pytest.mark.parametrize(
    ("name", "contact"),
    [
        ("Grace Church", "Grace Church 555-0100"),
        ("Pine High", "Pine High"),
        ("Ann Lee Elementary", "Ann Lee"),
        ("Pine High - Ann Lee Gym", "Ann Lee"),
        ("Conway - Town Hall", "Town Hall"),
        ("Fellowship Hall - Grace Church", "Grace Church"),
        ("YMCA - Myrtle Beach", "Myrtle Beach Police"),
    ],
)
def test_a_building_is_not_cut_off(load, name, contact):
    assert names(load(f"Shelter,County,Capacity,Contact\n{name},Horry,5,{contact}\n")) == [name]


CAPACITIES = [
    "Capacity (20 sq ft per person)",
    "Capacity @ 20 sf/person",
    "Person Capacity",
    "Capacity by fire code",
    "Capacity (excl. staff)",
    "General Capacity (incl. special needs)",
]
LIMITS = ["Max Occupancy", "Occupancy Limit", "Occupant load", "MAX_OCC", "Max persons", "Persons", "Occupancy"]


@pytest.mark.parametrize("header", [*CAPACITIES, *LIMITS, "Capacity per site manager"])
@pytest.mark.parametrize("other", ["Cots", "Beds on hand"])
def test_two_possible_capacities_are_refused(load, header, other):
    content = f"Shelter,County,{header},{other}\nPine High,Horry,1500,50\n"
    message = refusal(load, content)
    assert f"capacity={header}" in message
    assert f"capacity={other}" in message
    assert places(load(content, columns={"capacity": header})) == 1500


@pytest.mark.parametrize("header", CAPACITIES)
def test_a_capacity_may_say_how_it_was_counted(load, header):
    assert places(load(f"Shelter,County,{header}\nPine High,Horry,1500\n")) == 1500


@pytest.mark.parametrize("header", ["Demand by county", "Demand (person)"])
def test_so_may_a_demand(load, header):
    assert own_demand(load(f"County,Capacity,{header}\nHorry,100,500\n")) == 500


@pytest.mark.parametrize(
    "header",
    ["Capacity,Max Occupancy", "Beds,Occupancy", "Cots,Staff capacity", "Cots,Max wind", "Cots,Capacity checked by"],
)
def test_other_figures_raise_no_doubt(load, header):
    second = "Jane Doe" if header.endswith("by") else 50
    assert places(load(f"Shelter,County,{header}\nPine High,Horry,1500,{second}\n")) == 1500


@pytest.mark.parametrize("header", ["Capacity_SqFeet", "Capacity (m2)", "Toilet Capacity", "Long Term Capacity"])
def test_places_of_another_kind_are_not_taken(load, header):
    assert "neither a capacity column" in refusal(load, f"Shelter,County,{header}\nPine High,Horry,1500\n")


def divided(first, second):
    return [["Shelter", "County", "Capacity", None], [None, None, first, second], ["Pine High", "Horry", 500, 1000]]


def test_a_heading_over_two_columns(load):
    rows = divided("Post-impact", "Evacuation")
    assert places(load(lists.as_xlsx(rows, merges=["C1:D1"]))) == 1000
    assert places(load(lists.as_csv(rows))) == 1000


@pytest.mark.parametrize("labels", [("Risk", "Host"), (2023, 2024)])
def test_a_heading_over_two_capacities_is_refused(load, labels):
    message = refusal(load, lists.as_xlsx(divided(*labels), merges=["C1:D1"]))
    assert f"--column 'capacity=Capacity {labels[1]}'" in message


def test_a_first_row_is_not_taken_for_subheadings(load):
    assert places(load("Notes,County,Capacity,\n,Horry,TBD,ask\n,Marion,300,\n")) == 300


def two_marions(header, ours, theirs):
    return f"Shelter,County,Capacity,{header}\nPine High,Marion,300,{ours}\nElm Gym,Marion,1600,{theirs}\n"


@pytest.mark.parametrize(
    ("header", "ours", "theirs"),
    [
        *[
            (header, "SC", "FL")
            for header in ("Physical State", "State/Territory", "PHYS_STATE", "STATENAME", "Address State", "LOC_ST")
        ],
        ("State,Physical State", "Active,SC", "Active,FL"),
        ("State,Physical State", "SC,South Carolina", ",Florida"),
        ("MAILING_STATE,ORG_STATE,State (physical)", "FL,FL,SC", "SC,SC,FL"),
        ("City", '"Marion, SC"', '"Ocala, FL"'),
        ("City/State", "Marion SC", "Ocala FL"),
        ("Address", "1 OAK CT 29571", "2 Oak St Ocala FL 34470"),
        ("Address", '"1 Main St, NE"', '"2 Oak St, Ocala, FL"'),
        ("Full Address", "1 Main St", '"2 Oak St, Ocala, Florida 34470"'),
    ],
)
def test_another_states_row_is_left_out(load, header, ours, theirs):
    plan = load(two_marions(header, ours, theirs))
    assert places(plan) == 300
    assert "1 in FL" in said(plan)


@pytest.mark.parametrize("header", ["MAILING_STATE", "ORG_STATE", "Mail State", "Organization State", "Owner State"])
def test_a_mailing_state_is_not_the_shelters(load, header):
    assert places(load(two_marions(header, "SC", "FL"))) == 1900


@pytest.mark.parametrize(("header", "cell"), [("Building State", "OK"), ("Roof state", "OK"), ("State ID", "12")])
def test_a_column_of_something_else_is_no_state(load, header, cell):
    assert places(load(two_marions(header, cell, cell))) == 1900


@pytest.mark.parametrize(
    ("header", "ours", "theirs", "column"),
    [("Reporting_State", "SC", "FL", "Reporting_State"), ("State,PHYS_STATE", "SC,SC", "SC,FL", "PHYS_STATE")],
)
def test_a_state_in_doubt_is_refused(load, header, ours, theirs, column):
    content = two_marions(header, ours, theirs)
    assert f"--column state={column}" in refusal(load, content)
    assert places(load(content, columns={"state": column})) == 300


def test_a_street_named_after_a_state_is_no_state(load):
    assert places(load(two_marions("ST_NAME", "Main", "Florida") + "Oak Middle,Marion,5,Elm\n")) == 1905
