"""What a row's notes, statuses, figures and addresses mean."""

import pytest

from esot import load_plan
from esot.plan.writer import write_plan
from tests.support.plans import own_demand, places, said
from tests.support.shelter_lists import as_xlsx

SHELTERS = [["Shelter", "County", "Capacity"], ["Pine", "Horry", 1000], ["Oak", "Marion", 600]]


def two_shelters(header, cell, other=""):
    return f'Shelter,County,Capacity,{header}\nPine,Horry,1500,{other}\nOak,Horry,600,"{cell}"\n'


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Notes", "3 gyms total"),
        ("Notes", "Gym and cafeteria total"),
        ("Notes", "Total: 2 buildings"),
        ("Notes", "Not in county total"),
        ("Description", "Gym and cafeteria total"),
        ("Restrooms", "12 total"),
        ("Rooms", "12 total"),
        ("Notes", "Retired staff help"),
        ("Notes", "Do not use rear entrance"),
        ("Internet Status", "Offline"),
        ("Shower Status", "Unavailable"),
        ("In Use", "N"),
    ],
)
def test_a_remark_takes_no_shelter(load, header, cell):
    plan = load(two_shelters(header, cell))
    assert places(plan) == 2100
    assert "row 3" not in said(plan)


@pytest.mark.parametrize("name", ["Elm High (3 gyms total)", "Elm High (do not use rear entrance)"])
def test_a_remark_in_a_name_takes_no_shelter(load, name):
    assert places(load(f"Shelter,County,Capacity\nPine,Horry,1500\n{name},Horry,600\n")) == 2100


@pytest.mark.parametrize("note", ["Retired staff help", "Decommissioned", "3 gyms total"])
def test_a_note_takes_no_county(load, note):
    assert places(load(f"County,Class 1,Class 2,Notes\nHorry,100,200,{note}\nMarion,100,200,\n")) == 600


def test_a_remark_takes_no_class(load):
    assert places(load("County,Class,Capacity,Notes\nHorry,1,600,3 gyms total\nHorry,2,600,\n")) == 1200


@pytest.mark.parametrize(
    ("header", "cell", "other"),
    [
        ("Active", "Inactive", "Active"),
        ("Active", "Decommissioned", "Y"),
        ("Active/Inactive", "Inactive", "Active"),
        ("Active or Inactive", "I", "A"),
        ("Status", "D", "A"),
        ("Status", "No", "Yes"),
        ("Status", "Inactive - no generator", "Active"),
        ("Decommissioned", "Decommissioned", ""),
        ("In Use", "Decommissioned", "Y"),
        ("Type", "Decommissioned", "General"),
        ("Notes", "Site permanently closed", ""),
        ("Notes", "Building was decommissioned in 2021", ""),
        ("Notes", "Built 1960. Demolished after Florence.", ""),
        ("Notes", "Do not use - roof damage", ""),
        ("Notes", "DO NOT USE", ""),
        ("Notes", "Retired shelter", ""),
        ("Comments", "No longer used as a shelter", ""),
    ],
)
def test_a_shelter_out_of_use_is_left_out(load, header, cell, other):
    plan = load(two_shelters(header, cell, other))
    assert places(plan) == 1500
    assert "row 3 left out: the shelter is out of use" in said(plan)


@pytest.mark.parametrize(
    ("header", "cell", "other"),
    [
        ("Status", "I", ""),
        ("Status", "No", ""),
        ("Status", "7", "1"),
        ("Status", "Slated to go", "Active"),
        ("Status", "Active, generator offline", "Active"),
        ("Condition", "D", "B"),
        ("Active", "Maybe", "Y"),
        ("Sewer status", "Out of service", ""),
        ("Notes", "Out of service: elevator", ""),
        ("Notes", "Old wing demolished", ""),
        ("Notes", "Decommissioned 2019, reopened 2022", ""),
        ("Notes", "Do not use for Cat 4", ""),
        ("Notes", "Total", ""),
    ],
)
def test_a_shelter_in_doubt_counts_and_is_listed(load, header, cell, other):
    plan = load(two_shelters(header, cell, other))
    assert places(plan) == 2100
    assert "row 3: it counts" in said(plan)


def test_a_flag_settles_the_status(load):
    assert places(load(two_shelters("Sewer status", "Offline"), columns={"status": "Sewer status"})) == 1500
    assert places(load(two_shelters("Active/Inactive", "Inactive"), columns={"status": ""})) == 2100


@pytest.mark.parametrize(
    ("header", "horry", "marion", "demand"),
    [
        ("Shelter population", 900, 350, 1250),
        ("Shelter population", 12, 3, 0),
        ("Population", 1600, 20, 0),
        ("Population", 1600, 0, 0),
        ("Evacuees", 20, 700, 0),
        ("Population", 5200, 350, 5550),
    ],
)
def test_one_shelter_to_a_county_leaves_a_doubt_that_is_noted(load, header, horry, marion, demand):
    plan = load(f"Shelter,County,Capacity,{header}\nPine,Horry,1500,{horry}\nOak,Marion,600,{marion}\n")
    assert own_demand(plan) == demand
    assert "each county's demand" in said(plan)


def test_a_table_of_counties_may_count_either(load):
    assert own_demand(load("County,Capacity,Population,Status\nHorry,2100,5200,Open\n")) == 5200
    assert own_demand(load("County,Capacity,Shelter Population,Date\nHorry,2100,35,2024-09-27\n")) == 0


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Current occupancy", [["Shelter", "County", "Population"], ["Pine", "Horry", 12], ["Oak", "Marion", 3]]),
        ("Sheet2", [["Shelter", "County", "Shelter population"], ["Pine", "Horry", 900], ["Oak", "Marion", 650]]),
        ("Sheet2", [["Shelter", "County", "Population"], ["Pine", "Horry", 0]]),
        ("Midnight count", [["County", "Population"], ["Horry", 800]]),
    ],
)
def test_a_sheet_of_people_inside_is_not_demand(load, title, rows):
    plan = load(as_xlsx(Shelters=SHELTERS, **{title: rows}))
    assert own_demand(plan) == 0
    assert "people now inside" in said(plan)


def test_a_sheet_of_demand_is_read_beside_one_of_people_inside(load):
    inside = [["County", "Population"], ["Horry", 12]]
    assert own_demand(load(as_xlsx(Shelters=SHELTERS, Occupancy=inside, Need=[inside[0], ["Horry", 900]]))) == 900


@pytest.mark.parametrize(
    "row",
    [
        ",Horry,Subtotal,2100,",
        ",Horry,County total,2000,",
        ",Horry,All sites,2100,",
        ",Horry,-,2100,",
        "Schools,Horry,Total,2100,",
        "Schools,Horry,,2100,Total",
        ",Horry,,2000,Subtotal",
    ],
)
def test_a_total_may_be_labelled_in_any_column(load, row):
    plan = load(f"Shelter,County,Address,Capacity,Notes\nPine,Horry,1 Main St,1500,\nOak,Horry,2 Oak St,600,\n{row}\n")
    assert places(plan) == 2100
    assert "row 4 left out: it is a total" in said(plan)


@pytest.mark.parametrize(
    ("first", "second", "count", "is_listed"),
    [
        ("100 N Main St", "100 North Main St", 1, True),
        ("100 N. Main", "100 Main Street North, Conway, SC 29526", 1, True),
        ("5 First Ln", "5 1st Lane", 1, True),
        ("9 US Hwy 17 S", "9 Highway 17 South", 1, True),
        ("100 N Main St", "100 S Main St", 2, True),
        ("100 North St", "100 Elm St", 2, True),
        ("100 Main St", "200 Main St", 2, False),
    ],
)
def test_an_address_may_be_spelt_in_two_ways(load, first, second, count, is_listed):
    plan = load(f'Shelter,County,Address,Capacity\nPine High,Horry,"{first}",10\nPine High,Horry,"{second}",10\n')
    assert places(plan) == 10 * count
    assert ("as in row 2" in said(plan)) == is_listed


def test_one_spot_may_add_shelter_to_its_name(load):
    assert places(load("Name,Lat,Lon,Capacity\nPine High,33.84,-79.05,10\nPine High Shelter,33.84,-79.05,10\n")) == 10


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("First Baptist Church", "The First Baptist Church"),
        ("St. James School", "Saint James School"),
        ("Pine HS", "Horry"),
        ("Pine HS", "All Saints"),
    ],
)
def test_buildings_told_apart_by_address_read_back(load, tmp_path, first, second):
    plan = load(f"Shelter,County,Address,Capacity\n{first},Horry,1 Main St,200\n{second},Horry,2 Oak St,200\n")
    write_plan(plan, tmp_path / "clean.csv")
    assert places(plan) == 400
    assert load_plan(tmp_path / "clean.csv").regions == plan.regions


def test_shelters_under_a_heading_of_disuse_are_listed(load):
    plan = load("Shelter,County,Capacity\nDecommissioned shelters,,\nOak,Horry,8\nChurches,,\nElm,Horry,5\n")
    assert "row 3: it counts, though it is under a heading" in said(plan)
    assert "row 5" not in said(plan)
