"""Which building and county a row of a status list is, and what it counts for."""

from datetime import UTC, datetime

import pytest

from esot import load_plan
from esot.recorded.status.row_times import read_times

HEADER = "shelter id,name,county,latitude,longitude,occupancy\n"


@pytest.mark.parametrize(
    ("row", "building", "by"),
    [
        ("11,The Lions' Gym,,,", "Oak High School", "id"),
        (",Fi\u0301r Elementary,,,", "Fir Elementary School", "name"),
        (",OAK H.S.,,,", "Oak High School", "name"),
        (",EVAC Oak High School - Pets,Horry,,", "Oak High School", "name"),
        ("11,Fir Elementary,,,", "Fir Elementary School", "name"),  # the list numbers its own rows
        (",First Baptist Church,Berkeley,,", "First Baptist Church (Berkeley)", "name"),
        (",First Baptist Church,,34.0501,-78.9001", "First Baptist Church (Horry)", "name"),
        (",Oak Midle Gym,,33.8402,-79.0501", "Oak High School", "position"),
        (",Oak Middle Gym,,33.8402,-79.0501", "Oak Middle School", "position"),  # though the high school is nearer
    ],
)
def test_a_row_finds_its_building(desk, row, building, by):
    placed = desk.consider(f"{HEADER}{row},5\n").placed
    assert [shelter.buildings for shelter in placed.shelters] == [(building,)]
    assert list(placed.matched_by.values()) == [by]


@pytest.mark.parametrize(
    "row",
    [
        ",Lions Club,,33.8400,-79.0500",  # at a school's very point
        ",First Baptist Church,Horry,33.7000,-78.9000",  # 39 km from its namesake
        "22,Lions Club,Horry,,",  # the id of a building in another county
    ],
)
def test_a_row_that_matches_nothing_still_counts_for_its_county(desk, row):
    intake = desk.consider(f"{HEADER}{row},5\n")
    assert [(shelter.buildings, shelter.county_fips) for shelter in intake.placed.shelters] == [((), "45051")]
    assert intake.totals["north"].people == 5


def test_rows_that_cannot_be_placed_are_listed_and_other_counties_kept_apart(desk):
    rows = "name,county,occupancy\nFirst Baptist Church,,7\nElm Recraetion Center,,8\nOak High,,9\nArena,Aiken,10\n"
    intake = desk.record(rows)
    namesake, misspelt = intake.placed.unplaced
    assert (namesake.number, misspelt.number) == (2, 3)
    assert "First Baptist Church (Horry)" in namesake.reason and "Did you mean 'Elm Recreation" in misspelt.reason
    assert {name: total.people for name, total in intake.totals.items()} == {"north": 9}
    assert "2 rows of the status list, with 15 people, could not be placed" in desk.notices(0)


def test_a_row_stands_for_all_of_a_campus_but_not_its_special_needs_building(desk, tmp_path):
    (tmp_path / "campus.csv").write_text(
        "name,building,county,capacity,special needs,general pop\n"
        "Pine High,1,Horry,100,No,Yes\nPine High,2,Horry,250,No,Yes\nPine High,3,Horry,60,Yes,No\n"
    )
    desk.plan = load_plan(tmp_path / "campus.csv")
    general, special = desk.consider("name,occupancy\nPine HS,30\nPine HS (Special Needs),12\n").placed.shelters
    assert (len(general.buildings), general.places) == (2, 350)
    assert (len(special.buildings), special.places) == (1, 12)


@pytest.mark.parametrize(
    ("cells", "places", "status"),
    [
        ("open,350,20", 350, "open"),
        ("open,,20", 400, "open"),
        ("open,0,20", 400, "open"),
        ("open,1,20", 400, "open"),
        ("open,350,360", 350, "full"),
        ("full,350,200", 200, "full"),
    ],
)
def test_the_lists_capacity_stands_or_else_the_plans(desk, cells, places, status):
    (shelter,) = desk.consider(f"name,status,capacity,occupancy\nOak High School,{cells}\n").placed.shelters
    assert (shelter.places, shelter.status) == (places, status)


def test_no_place_or_person_is_counted_twice(desk):
    rows = "name,occupancy\nOak High,10\nOak High - Pets,4\nFir Elementary,1\nFir Elementary,2\n"
    intake = desk.consider(rows)
    total = intake.totals["north"]
    assert (total.shelters, total.places, total.people) == (3, 400 + 4 + 200, 16)
    assert "1 row repeated a shelter" in " ".join(intake.placed.notices)


def test_rows_with_only_a_county_add_up(desk):
    assert desk.consider("county,occupancy\nHorry,10\nHorry,4\n").totals["north"].people == 14


def test_in_a_log_the_latest_report_holds(desk):
    rows = "name,occupancy,updated\nOak High,30,2018-09-11T11:00Z\nOak High,10,2018-09-11T09:00Z\n"
    assert desk.consider(rows).totals["north"].people == 30


def test_bare_names_count_for_a_plans_only_region_but_not_beside_rows_with_counties(desk):
    desk.plan = load_plan()
    assert desk.consider("name,occupancy\nA School,5\nB School,6\n").totals["central"].people == 11
    mixed = desk.consider("name,county,occupancy\nA School,Charleston,5\nB School,,6\n")
    assert (mixed.totals["central"].people, len(mixed.placed.unplaced)) == (5, 1)


@pytest.mark.parametrize(
    ("cell", "is_local"),
    [
        ("2018-09-11 11:00:00", True),  # a workbook's date cell
        ("9/11/2018 11:00 AM", True),
        ("2018-09-11 11am EDT", False),
        ("2018-09-11T15:00Z", False),
        ("2018-09-11T10:00:00-05:00", False),
        ("1536678000000", False),
    ],
)
def test_a_time_with_no_zone_is_local_and_that_is_said(cell, is_local):
    times = read_times([cell], "America/New_York")
    assert times.by_cell == {cell: datetime(2018, 9, 11, 15, tzinfo=UTC)}
    assert ["local time" in notice for notice in times.notices] == [True] * is_local


def test_a_time_with_no_date_shows_nothing():
    times = read_times(["11:00", "2018"], "America/New_York")
    assert not times.by_cell and "2 times" in times.notices[0]
