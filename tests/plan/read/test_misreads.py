"""Other spellings of what is easy to misread."""

import re
import shlex

import pytest

from esot import InputError, load_plan
from tests.support.plans import own_demand, places, said, shelters
from tests.support.shelter_lists import as_xlsx

TWO = "County,Shelter,Capacity\nHorry,Pine High,1500\nHorry,Oak Middle,600\n"


@pytest.mark.parametrize(
    "row",
    [
        "Horry,Subtotal,2100",
        "Horry,SUB-TOTAL:,2100",
        "Horry,Total for Horry County,2100",
        "Horry,Horry County totals,2200",
        "Horry,All shelters,2100",
        "Horry,Total (2 shelters),2100",
        "Horry,Total evacuation spaces,2100",
        "Horry,Horry County,2100",
        "Horry,,2100",
        "Horry,Sub-tot.,2000",
        "Horry,TTL,2000",
        "Horry,Σ,2000",
        "Horry,Summary,2000",
        "Horry,Horry (all),2000",
        "Horry,All sites combined,2000",
        "Horry,Horry Result,2000",
        "Horry,Total: schools,2000",
        "Horry,2 shelters,2100",
        "Horry Sum,,2100",
        "South Carolina,,2100",
        "Overall,,2100",
        "Horry Total,,2100",
        ",Grand total,2100",
        ",,2100",
    ],
)
def test_a_total_is_left_out(load, row):
    plan = load(TWO + row)
    assert places(plan) == 2100
    assert "row 4 left out: it is a total" in said(plan)


@pytest.mark.parametrize(
    "name",
    [
        "Total Life Church",
        "All Saints Hall",
        "Sumter Hall",
        "",
        "Call Memorial Hall",
        "Tot Town",
        "Cedar Sum",
        "Pine Tot",
    ],
)
def test_a_shelter_is_not_taken_for_a_total(load, name):
    plan = load(f"{TWO}Horry,{name},250")
    assert places(plan) == 2350
    assert shelters(plan)[-1].name == (name or "Unnamed shelter in row 4")


def test_totals_in_a_table_with_no_names(load):
    assert places(load("County,Class,Capacity\nHorry,1,1500\nHorry,2,600\nHorry,Total,2100\n")) == 2100
    assert places(load("County,Kind,Capacity\nHorry,School,1500\nHorry,Church,600\nHorry,Subtotal,2100\n")) == 2100


def test_totals_of_parts_of_a_county(load):
    assert places(load(TWO + "Horry,,2100\nHorry,Elm Church,10\nHorry,Ash Church,20\nHorry,2 sites,30\n")) == 2130
    assert places(load("County,Name,Kind,Capacity\nHorry,Pine,All,15\nHorry,Schools,Subtotal,15\n")) == 15


def test_a_row_that_may_be_a_total_counts_and_is_queried(load):
    plan = load("County,Capacity\nHorry,1500\nHorry,600\nHorry,2100\n")
    assert places(plan) == 4200
    assert "row 4: it counts, though its places are the sum" in said(plan)
    assert "the sum" not in said(load(TWO + "Horry,Elm Church,2100"))


def test_demand_may_stand_on_the_row_of_a_total(load):
    assert own_demand(load("County,Shelter,Capacity,Demand\nHorry,Pine High,15,\nHorry total,,15,5200\n")) == 5200


@pytest.mark.parametrize(
    ("header", "first", "second", "demand"),
    [
        ("Population", "0", "0", 0),
        ("TOTAL_POPULATION", "120", "35", 0),
        ("Shelter population", "120", "", 0),
        ("Evacuees", "0", "610", 0),
        ("Current population", "120", "120", 0),
        ("Occupancy", "120", "120", 0),
        ("Current demand", "120", "120", 0),
        ("Beds in use", "120", "120", 0),
        ("Status,Population", "Open,120", "Open,120", 0),
        ("Population", "5200", "5200", 5200),
        ("Population", "5200", "", 5200),
        ("Population", "90", "90", 90),
        ("Demand", "90", "", 90),
        ("Peak demand (Cat 3)", "90", "90", 90),
        ("Pct Vulnerable", "12", "12", 0),
        ("Demand (%)", "12", "12", 0),
        ("Demand %", "12", "12", 0),
        ("Demand 2024 %", "12", "12", 0),
        ("DemandPct", "12", "12", 0),
        ("Demand per 1000", "12", "12", 0),
        ("Requirement 5% of vulnerable", "90", "90", 90),
        ("Demand", "12 percent", "12 percent", 0),
        ("Vulnerable", "12.5%", "12.5%", 0),
        ("Vulnerable", "0.125", "0.125", 0),
        ("Population,Vulnerable", "350000,12.5", "350000,12.5", 0),
        ("Population,Percent at risk", "350000,12", "350000,12", 0),
        ("% Vulnerable,Demand", "12.5,5200", "12.5,5200", 5200),
    ],
)
def test_only_a_countys_need_is_demand(load, header, first, second, demand):
    plan = load(f"Shelter,County,Capacity,{header}\nPine High,Horry,1500,{first}\nOak Middle,Horry,600,{second}\n")
    assert own_demand(plan) == demand
    assert bool(plan.region().demand_note) == (demand == 0)


def test_demand_is_estimated_only_where_the_plan_gives_none(load):
    region = load("County,Demand,Capacity\nHorry,,10\nMarion,0,10\n").region()
    assert region.population == (pytest.approx(0.018 * 365_449), 0)
    assert region.estimated == ("Horry",)
    assert "estimate for Horry:" in region.demand_note


def test_all_of_a_countys_residents_are_queried_as_demand(load):
    content = "County,Population,Capacity\nHorry,350000,10\n"
    assert "looks like all residents" in said(load(content))
    assert load(content, columns={"demand": ""}).region().estimated == ("Horry",)


def test_a_county_in_two_regions_counts_once(load):
    plan = load("Region,County,Demand,Capacity\nCoast,Horry,5200,1500\nInland,Horry,5200,500\n")
    assert [region.population for region in plan.regions] == [(3900,), (1300,)]


def test_a_county_with_no_shelter_stays_in_its_region(load):
    plan = load("Region,County,Demand,Capacity\nCoast,Horry,5200,1500\nCoast,Georgetown,900,\nInland,Marion,1,1\n")
    assert plan.region("coast").population == (900, 5200)
    plan = load("Region,County,Capacity\nCoast,Horry,1\n", "Region,County,Demand\nCoast,Jasper,9\n,Aiken,5\n")
    assert plan.region().counties == ("Horry", "Jasper")
    assert "Aiken left out" in said(plan)


@pytest.mark.parametrize(
    ("header", "cell", "is_counted"),
    [
        ("Status", "DE-COMMISSIONED", False),
        ("Shelter Status", "Closed - permanently", False),
        ("SHELTER_STATUS_CODE", "INACTIVE", False),
        ("Status", "Demolished in 2019", False),
        ("Status", "Torn down", False),
        ("Status", "Non-operational", False),
        ("Status", "Closed (2019)", False),
        ("OP_STATUS", "No longer active", False),
        ("Condition", "Perm. closed", False),
        ("State", "Retired", False),
        ("Date decommissioned", "2019-05-01", False),
        ("IsActive", "FALSE", False),
        ("Inspection status", "Expired", True),
        ("Generator status", "Out of service", True),
        ("STATUS", "NOT AVAILABLE", True),
        ("Status", "Reactivated", True),
        ("Active", "No", False),
        ("Decommissioned?", "Yes", False),
        ("Notes", "Decommissioned last year", False),
        ("Notes", "Next to the demolished mill", True),
        ("Status", "Closed", True),
        ("Status", "Standby", True),
    ],
)
def test_a_shelter_out_of_use_is_left_out(load, header, cell, is_counted):
    plan = load(f"Shelter,County,Capacity,{header}\nPine High,Horry,1500,\nOak Middle,Horry,600,{cell}\n")
    assert places(plan) == (2100 if is_counted else 1500)
    assert ("Oak Middle" in said(plan)) != is_counted


@pytest.mark.parametrize("status", ["Mothballed", "Not decommissioned", "Closed"])
def test_a_status_in_doubt_counts_and_is_listed(load, status):
    plan = load(f"Shelter,County,Capacity,Status\nPine High,Horry,1500,Active\nOak Middle,Horry,600,{status}\n")
    assert places(plan) == 2100
    assert re.search(r"row 3: it counts, .*--where Status=VALUE \(Oak Middle", said(plan))


@pytest.mark.parametrize(
    ("first", "second", "is_queried"),
    [
        ("Coast", "Cosat", True),
        ("North East", "North West", False),
        ("Region II", "Region III", False),
        ("Chester", "Dorchester", False),
    ],
)
def test_a_region_that_may_be_misspelt_is_queried(load, first, second, is_queried):
    plan = load(f"Region,County,Capacity\n{first},Horry,1\n{second},Marion,1\n")
    assert ("spell them alike" in said(plan)) == is_queried


@pytest.mark.parametrize(
    ("row", "names"),
    [
        ("PINE  HIGH,horry county,1500,1 Main St,", ["Pine High"]),
        ("Pine H.S.,Horry,1500,1 Main Street,", ["Pine High"]),
        ("Pine High,Horry,1500,,", ["Pine High"]),
        ("Pine High,Marion,1500,1 Main St,", ["Pine High (Horry)", "Pine High (Marion)"]),
        ("Pine High,Horry,1500,9 Elm St,", ["Pine High (1 Main St)", "Pine High (9 Elm St)"]),
        ("Pine High,Horry,1500,1 Main St,Gym", ["Pine High (Hall)", "Pine High (Gym)"]),
        ("Pine High,Horry,200,1 Main St,Hall", ["Pine High (1)", "Pine High (2)"]),
    ],
)
def test_a_repeat_counts_once_and_namesakes_are_told_apart(load, row, names):
    plan = load(f"Name,County,Capacity,Address,Building\nPine High,Horry,1500,1 Main St,Hall\n{row}\n")
    assert [shelter.name for shelter in shelters(plan)] == names
    assert places(plan) == sum(shelter.places for shelter in shelters(plan))


@pytest.mark.parametrize(
    ("header", "ours", "theirs"),
    [
        ("State", "South Carolina", "tennessee"),
        ("ST", "S.C.", "Tenn."),
        ("State name", "", "Alabama"),
        ("STATEFP", "45", "47"),
        ("FIPS", "45067", "47115"),
        ("Address", '"1 Main St, Marion, SC 29571"', '"2 Elm St, Jasper, TN 37347"'),
        ("Lat,Lon", "34.18,-79.40", "35.07,-85.63"),
    ],
)
def test_another_states_namesake_is_left_out(load, header, ours, theirs):
    plan = load(f"Shelter,County,Capacity,{header}\nPine High,Marion,300,{ours}\nOak Middle,Marion,900,{theirs}\n")
    assert places(plan) == 300
    assert "left out" in said(plan)


@pytest.mark.parametrize(
    ("state", "content", "counties"),
    [
        ("VA", "County,FIPS,Capacity\nRichmond,51760,5", ["Richmond city"]),
        ("VA", "County,Lat,Lon,Capacity\nRichmond,37.54,-77.46,5", ["Richmond city"]),
        (
            "VA",
            "County,Capacity\nRoanoke (city),5\nFairfax Co.,5\nJames City,5",
            ["Fairfax", "James City", "Roanoke city"],
        ),
        ("MD", "County,Capacity\nBaltimore,5\nBaltimore City,5", ["Baltimore", "Baltimore city"]),
        ("NY", "Borough,Capacity\nManhattan,5\nStaten Island,5\nThe Bronx,5", ["Bronx", "New York", "Richmond"]),
        ("NY", "County,Capacity\nKings (Brooklyn),5\nStaten Is.,5", ["Kings", "Richmond"]),
        ("VA", 'County,Capacity\n"Richmond, City of",5\nKing & Queen,5', ["King and Queen", "Richmond city"]),
        ("VA", "County,Capacity\nFairfax Cnty,5\nRoanoke (51770),5", ["Fairfax", "Roanoke city"]),
        ("LA", "Parish,Capacity\nE. Baton Rouge,5\nSaint Mary Par.,5", ["East Baton Rouge", "St. Mary"]),
        ("SC", 'County,Capacity\n0500000US45051,5\nLee (SC),5\n"Marion, TN",5', ["Horry", "Lee"]),
        ("FL", "County,Capacity\nDADE,5\nDe Soto,5", ["DeSoto", "Miami-Dade"]),
    ],
)
def test_what_settles_a_county(load, state, content, counties):
    assert list(load(content, state=state).region().counties) == counties


@pytest.mark.parametrize(
    ("state", "content", "message"),
    [
        ("MD", "County,Capacity\nBALTIMORE,5", r"city \(24510\) or the county \(24005\)"),
        ("VA", "County,Capacity\nFairfax,5\nFairfax County,6", r"city \(51600\) or the county \(51059\)"),
        ("VA", "County,Capacity\nFranklin,5", r"city \(51620\) or the county \(51067\)"),
        ("NY", "County,Capacity\nNYC,5", "not one county. Write 'Bronx' or 'Kings'"),
        ("LA", "Parish,Capacity\nBaton Rouge,5", "'East Baton Rouge' or 'West Baton Rouge'"),
        ("SC", "County,Capacity\nHorry (45067),5", "not a county of SC"),
        ("SC", "State,County,Capacity\nFL,Bay,5", "--state FL"),
        ("SC", "Name,Lat,Lon,Capacity\nPine,30.2,-85.6,5", r"1 in FL\. Choose the state with --state FL\."),
        ("SC", "County,Lat,Lon,Capacity\nLee,26.6,-81.8,5", "--state FL"),
        ("SC", "County,Capacity\nLee,5\nJackson,5\nBay,5", r"add --state FL\.$"),
        ("SC", "State,County,Capacity\nSC,Horry,5\nSouth Carolna,Marion,5", "Did you mean 'South Carolina'"),
        ("SC", "Shelter,County,Capacity\nPine,Horry,5\nOak,Georgtown,", "Did you mean 'Georgetown'"),
        ("SC", "County,Demand,Capacity,Notes\nHorry,5,200,3900\nMarion,350,300,ok", "row 2.*may be 5,200"),
        ("SC", "County,Capacity,Notes\nHorry,1,500,\nMarion,300,", "row 2.*may be 1,500"),
        ("SC", "County,Capacity\nHorry,85%", "'Capacity' is a percentage"),
        ("SC", "County,% Capacity\nHorry,85", "neither a capacity column"),
        ("SC", "County,POST_IMPACT_CAPACITY\nHorry,85", "--column capacity=POST_IMPACT_CAPACITY"),
    ],
)
def test_a_doubt_is_refused(load, state, content, message):
    with pytest.raises(InputError, match=message):
        load(content, state=state)


@pytest.mark.parametrize(
    "others", ["Beds", "Hurricane Capacity", "Max capacity", "Evacuation Capacity", "C1", "Phase 2", "Planner's spaces"]
)
def test_each_flag_that_a_refusal_prints_settles_it(load, others):
    content = f"County,Capacity,{others}\nHorry,1500,50\n"
    with pytest.raises(InputError) as refusal:
        load(content)
    typed = shlex.split(str(refusal.value).partition("Choose with")[2].rstrip(".").replace(", or", " or"))
    flags = [dict([word.split("=")]) for word in typed if "=" in word]
    assert [places(load(content, columns=flag)) for flag in flags] == [1500, 50]


@pytest.mark.parametrize("others", ["Pet capacity", "Parking spaces", "Capacity_SqFt", "Post-impact capacity", "Q4"])
def test_places_of_another_kind_raise_no_doubt(load, others):
    assert places(load(f"County,{others},Capacity\nHorry,50,1500\n")) == 1500


def test_classes_that_add_up_to_a_total_are_the_places(load):
    assert load("County,C1,C2,Total capacity\nHorry,5,7,12\n").region().capacity == ((5, 7),)


@pytest.mark.parametrize("cell", ["", "N/A", "TBD", "-999", "NOT AVAILABLE"])
def test_an_unknown_capacity_is_listed(load, cell):
    assert "row 4 left out: it has no capacity (Elm Hall, Horry)" in said(load(f"{TWO}Horry,Elm Hall,{cell}"))


def test_a_full_shelter_is_not_out_of_use(load):
    assert places(load("Name,County,Capacity,Available\nPine High,Horry,1500,20\nOak Middle,Horry,600,0\n")) == 2100


def test_a_shelter_with_no_places_is_listed(load):
    assert "row 4 left out: its capacity is 0 (Elm Hall, Horry)" in said(load(f"{TWO}Horry,Elm Hall,0"))


def test_many_like_rows_are_all_listed_in_few_lines(load):
    plan = load(TWO + "".join(f"Horry,Hall {number},\n" for number in range(100)))
    assert "75 more row(s) left out, as it has no capacity: 29 to 103." in said(plan)


def test_floridas_inventory(load):
    content = (
        "Name,Building,COUNTY,RPC_Region,Evacuation_Zone,SURGE_ZONE,General_Pop,EHPA_Capacity_Spaces,"
        "Risk_Capacity_Spaces,Risk_Capacity_SqFt,LONGLAT\n"
        'Pine High,1,BAY,Emerald Coast,A,3,Y,0,500,10000,"-85.6,30.2"\n'
        'Pine High,2,BAY,Emerald Coast,B,4,Y,90,500,10000,"-85.6,30.2"\n'
        'Key School,1,MONROE,South Florida,A,1,Y,0,200,4000,"-81.78,24.555"\n'
    )
    plan = load(content, state="Florida", columns={"capacity": "risk capacity spaces"})
    assert [region.name for region in plan.regions] == ["emerald coast", "south florida"]
    assert [(each.name, each.latitude) for each in shelters(plan)] == [
        ("Pine High (1)", 30.2),
        ("Pine High (2)", 30.2),
        ("Key School", 24.555),
    ]


LISTED = "Site,Where,Size,Kind,Status\nPine,Horry,1,School,Active\nOak,Marion,20,Church,Inactive\nElm,Dillon,300,Gym,\n"
NAMED = {"county": "where", "Capacity": "Size"}


@pytest.mark.parametrize(
    ("where", "capacity"),
    [({}, 301), ({"kind": "school"}, 1), ({"Kind": "School|GYM"}, 301), ({"Status": "Inactive|", "Size": "20"}, 20)],
)
def test_columns_are_named_and_rows_chosen(load, where, capacity):
    assert places(load(LISTED, columns=NAMED, where=where)) == capacity


def test_choosing_a_county_leaves_out_the_others_people_too(load):
    plan = load(TWO + "Marion,Elm,5", "County,Demand\nHorry,7\nMarion,8\n", where={"county": "horry county"})
    assert (places(plan), own_demand(plan)) == (2100, 7)


def test_a_flag_may_name_a_column_of_the_population_file(load):
    assert own_demand(load(TWO, "County,Cat 1,Cat 3\nHorry,7,80\n", columns={"demand": "Cat 3"})) == 80


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({}, "--column county=NAME"),
        ({"columns": {"county": "Where"}}, "--column capacity=Size"),
        ({"columns": {"capacty": "Size"}}, "not a role. Did you mean 'capacity'"),
        ({"columns": NAMED | {"name": "Sight"}}, "no column 'Sight'"),
        ({"columns": NAMED, "where": {"Knd": "Gym"}}, "Did you mean 'Kind'"),
        ({"columns": NAMED, "where": {"Status": "Actve"}}, "no row meets --where Status=Actve. Did you mean 'Active'"),
        ({"columns": NAMED, "sheet": "One"}, "no sheets"),
    ],
)
def test_a_wrong_flag_is_refused(load, flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(LISTED, **flags)


def test_a_sheet_is_chosen_by_name(load):
    book = as_xlsx(**{f"Plan {year}": [["County", "Capacity"], ["Horry", year]] for year in (2023, 2024)})
    with pytest.raises(InputError, match="--sheet 'Plan 2023' or --sheet 'Plan 2024'"):
        load(book)
    assert places(load(book, sheet="plan 2024")) == 2024
    with pytest.raises(InputError, match="no sheet 'Plan 224'. Did you mean 'Plan 2024'"):
        load(book, sheet="Plan 224")


def test_a_plan_keeps_its_id(load):
    assert load_plan().plan_id == "p5523bb72ae84"
    assert load(TWO).plan_id == "pe573bc8d0e96"
