"""Small files that are easy to misread, each with its right answer."""

import re
from pathlib import Path

import pytest

from esot import InputError, load_plan
from tests.support.plans import own_demand, places, said

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "state", "counties", "capacity", "demand", "notice"),
    [
        ("fema-occupancy.csv", "SC", ["Horry"], 2100, 0, "'POPULATION' is taken for the people now inside"),
        ("subtotal.csv", "SC", ["Horry"], 2100, 0, "row 4 left out: it is a total"),
        ("other-state.csv", "SC", ["Marion"], 300, 0, r"2 row\(s\) left out, as outside SC: 1 in TN, 1 in NC"),
        ("county-in-two-zones.csv", "SC", ["Horry"], 2100, 5200, "--column region=Zone"),
        ("cots.csv", "SC", ["Horry"], 1500, 5200, "not used: 'Cots'"),
        ("q1.csv", "SC", ["Horry"], 3900, 5200, "not used: 'Q1'"),
        ("percent-vulnerable.csv", "SC", ["Horry"], 3900, 0, "'% Vulnerable' is a percentage"),
        ("status.csv", "SC", ["Horry"], 1500, 0, r"Oak Middle, Horry: decommissioned.*\n.*repeats a shelter \(Pine"),
        ("blank-capacity.csv", "SC", ["Horry"], 100, 0, r"row 3 left out: it has no capacity \(Oak Middle"),
        ("points.geojson", "FL", ["Bay"], 500, 0, "estimate for Bay"),
        ("borough.csv", "NY", ["Kings"], 500, 900, "'County' is county"),
        ("two-sheets.xlsx", "SC", ["Horry"], 1500, 5200, "sheet 'Demand': populations"),
        ("merged-county.xlsx", "SC", ["Horry"], 2100, 0, "estimate for Horry"),
        ("computed-capacity.xlsx", "SC", ["Horry"], 617, 0, "617.25 is read as 617"),
        ("bad-geocode.csv", "FL", ["Lee", "Orange", "Volusia"], 6700, 0, "row 4: its point is far from its county"),
        ("name-ends-sum.csv", "NC", ["Guilford"], 1450, 0, "estimate for Guilford"),
        ("riverbank.csv", "MA", ["Middlesex", "Suffolk"], 2400, 0, "row 4: its point is near a county line"),
        ("records.json", "LA", ["East Baton Rouge", "Washington"], 650, 0, "'SHELTER_NAME' is name"),
        ("points.kml", "AL", ["Tuscaloosa"], 250, 0, "'Capacity' is capacity"),
        ("hidden-sheet.xlsx", "SC", ["Georgetown", "Horry"], 2750, 0, "'2009 study' is hidden"),
    ],
)
def test_it_is_read_right(name, state, counties, capacity, demand, notice):
    plan = load_plan(CASES / name, state=state)
    assert list(plan.region().counties) == counties
    assert places(plan) == capacity
    assert own_demand(plan) == demand
    assert re.search(notice, said(plan))


@pytest.mark.parametrize(
    ("name", "state", "message"),
    [
        ("va-richmond.csv", "VA", r"the city \(51760\) or the county \(51159\)\? Write 'Richmond city'"),
        ("unquoted-thousands.csv", "SC", "row 2, column 'Capacity'.*may be 1,500"),
        ("capacity-first.csv", "SC", "row 3.*Did you mean 'Georgetown'"),
        ("error-cell.xls", "SC", "row 2, column 'Class 2': '#ERROR'"),
        ("state-plane.csv", "NY", "'X' and 'Y' are not degrees.*WGS 84"),
        ("no-capacity.csv", "NY", r"neither a capacity column.* Add one .* --column capacity=NAME\.$"),
    ],
)
def test_it_is_refused_with_the_remedy(name, state, message):
    with pytest.raises(InputError, match=message):
        load_plan(CASES / name, state=state)


def test_floridas_columns_need_no_flag():
    plan = load_plan(CASES / "florida-columns.csv", state="FL")
    assert (plan.region().name, places(plan)) == ("1", 500)


def test_a_county_without_shelters_keeps_its_people():
    people = CASES / "county-without-shelters-demand.csv"
    region = load_plan(CASES / "county-without-shelters.csv", people, "FL").region()
    assert dict(zip(region.counties, region.population, strict=True)) == {"Charlotte": 900, "Lee": 1000}


def test_counties_whose_capacities_are_all_blank_keep_their_people():
    plan = load_plan(CASES / "blank-capacities.csv", state="NC")
    assert plan.region().counties == ("Dare", "Hyde", "New Hanover", "Onslow", "Pamlico")
    assert plan.region().people.min() > 0
    assert "5 rows of its file, each because it has no capacity" in plan.gaps[0]


def test_a_geocoders_status_is_not_the_shelters():
    plan = load_plan(CASES / "geocoder-status.csv", state="CT")
    assert places(plan) == 920
    assert "'STATUS'" not in said(plan)


def test_a_name_that_looks_like_markup_is_shown_as_typed(cli):
    assert "**coast** [b](c)" in cli("plan", CASES / "markup-region.csv").out.casefold()
