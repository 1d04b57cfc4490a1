import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import InputError, limits, load_plan
from esot.geography.counties import load_state
from tests.support.shelter_lists import as_xlsx as workbook

HEADER = ["County", "Population", "Class 1", "Class 2"]
ROWS = [["Berkeley", 3507, 0, 1792], ["Charleston", 18173, 1976, 459]]
CLEAN = "County,Population,Class 1,Class 2\nBerkeley,3507,0,1792\nCharleston,18173,1976,459\n"
EXPECTED = (("Berkeley", "Charleston"), (3507, 18173), ((0, 1792), (1976, 459)))


def figures(plan):
    region = plan.region()
    return region.counties, region.population, region.capacity


@given(
    counties=st.dictionaries(st.integers(0, 45), st.tuples(*[st.integers(1, 2_000_000)] * 3), min_size=1, max_size=6),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    spell=st.sampled_from(["{name}", "{name} County", " {name}, SC ", "{fips}", "{grouped}"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    separator=st.sampled_from(["", ",", " ", "\xa0"]),
    people=st.sampled_from(["Population", "Demand", "Shelter requirement", "Vulnerable population"]),
    is_dressed=st.booleans(),
)
def test_a_plan_reads_the_same_however_it_was_saved(
    load, counties, encoding, delimiter, line_end, spell, case, separator, people, is_dressed
):
    state, text = load_state("SC"), io.StringIO()
    rows = [["County", "Notes", people, "Class 1", "Class 2"]]
    for at, numbers in counties.items():
        name = spell.format(name=state.names[at], fips=state.fips[at], grouped=f"{int(state.fips[at]):,}")
        rows.append([name, "café; open", *(f"{number:,}".replace(",", separator) for number in numbers)])
    if is_dressed:
        rows = [["Shelter plan, 2024"], [], *rows, [""] * 5, ["Total", "", "9", "9", "9"], ["Source: county offices"]]
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows([map(case, row) for row in rows])
    ordered = sorted(counties.items())
    assert figures(load(text.getvalue().encode(encoding))) == (
        tuple(state.names[at] for at, _ in ordered),
        tuple(numbers[0] for _, numbers in ordered),
        tuple(numbers[1:] for _, numbers in ordered),
    )


@given(st.integers(0, len(CLEAN)), st.binary(max_size=6))
def test_noise_is_refused_by_file_or_read_but_never_crashes(load, at, noise):
    try:
        plan = load(CLEAN.encode()[:at] + noise + CLEAN.encode()[at + 1 :])
    except InputError as error:
        assert "plan.csv" in str(error)
    else:
        assert all(record["capacity"] >= 0 for record in plan.records())


@pytest.mark.parametrize(
    "content",
    [
        workbook([["Read me"]], [["Plan"], [], HEADER, *ROWS, ["Total", "=SUM(B4:B5)"]]),
        "County;Demand;Tier 1;Tier 2\nBerkeley;3.507;0;1.792\nCharleston;18.173;1.976;459\n",
        "County,Population,Class 1,Class 2,\nBerkeley,3507,-,1792,0\nCharleston,18173,1976,459,1\n",
        "FIPS,Population,C1,C2\n45015.0,3507.0,,1792\n19,18173,1976,459\n",
        "County,Class,Spaces,Demand\nBerkeley,2,1000,3507\nBerkeley,2,792,\nCharleston,1,1976,18173\nCharleston,2,459,\n",
    ],
    ids=["xlsx", "dots", "unnamed column", "fips", "by shelter"],
)
def test_other_forms_of_the_same_plan(load, content):
    assert figures(load(content)) == EXPECTED


def test_spellings_of_a_region_do_not_split_it(load):
    plan = load("Region,County,Capacity\nPee Dee,Horry,1\nPEE  DEE.,Marion,2\nＰee Dee,Dillon,3\n")
    assert plan.region("pee dee").counties == ("Dillon", "Horry", "Marion")


def test_populations_from_a_second_file(load):
    plan = load("County,Capacity\nBerkeley,10\nHorry,20\n", 'County,Requirement\nBerkeley,"3,507"\nAiken,5\n')
    people = (5, 3507, pytest.approx(0.018 * 365_449))
    assert figures(plan) == (("Aiken", "Berkeley", "Horry"), people, ((0,), (10,), (20,)))
    assert "Aiken has no shelters" in " ".join(plan.notices)
    assert "estimate for Horry" in plan.notices[-1]
    with pytest.raises(InputError, match="people.csv: there are no populations"):
        load(CLEAN, "County,Requirement\n")


@pytest.mark.parametrize(
    ("state", "name", "county"),
    [
        ("FL", "Saint Lucie", "St. Lucie"),
        ("LA", "st john the baptist parish", "St. John the Baptist"),
        ("AL", "1003", "Baldwin"),
        ("VA", "City of Richmond", "Richmond city"),
        ("VA", "Richmond County", "Richmond"),
        ("MD", "Prince Georges", "Prince George's"),
    ],
)
def test_counties_of_other_states(load, state, name, county):
    assert load(f"County,Capacity\n{name},5\n", state=state).region().counties == (county,)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("Berkeley", "Berkley"), "row 2, column 'County'.*Did you mean 'Berkeley'"),
        (CLEAN.replace("Berkeley", "Duval"), "--state"),
        (CLEAN.replace("459", "-459"), "row 3, column 'Class 2': '-459' is negative"),
        (CLEAN.replace("459", "inf"), "row 3, column 'Class 2'.*not a finite"),
        (CLEAN.replace("3507", "NaN"), "row 2, column 'Population'.*not a finite"),
        (CLEAN.replace("459", "45.9"), "not a whole number"),
        (CLEAN.replace("1792", "1.792"), "could be 1792 or about 2"),
        (CLEAN.replace("1792", "1,792"), "row 2: 5 cells under a header of 4"),
        (CLEAN + "Berkeley,3507,1,1\n", "row 4.*already has a row"),
        (CLEAN.replace("Class 2", "Tier 1"), "could both be class 1"),
        ("County,FIPS,Capacity\nBerkeley,45019,5\n", "code of Charleston"),
        ("County,Class,Capacity\nBerkeley,soon,5\n", "'soon' is not a class"),
        ("Name,Size\nx,5\n", "no header row"),
        ("", "empty"),
        (workbook([HEADER, ["Berkeley", 5, "=1+1", 0]]), "'=1\\+1'"),
        (workbook([HEADER, *ROWS], [HEADER, *ROWS]), "each hold a table"),
        (workbook([HEADER, *ROWS])[:900], "cut off"),
        ("County,Capacity\n" + "Aiken,1\n" * limits.TABLE_ROWS, "limit of 300,000 rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "xlsx",
)
def test_a_wrong_plan_is_refused_by_place_and_cause(load, content, message):
    with pytest.raises(InputError, match=f"plan.csv.*{message}"):
        load(content)


def test_a_class_with_no_places_keeps_the_others_numbers(load):
    region = load("County,Population,Class 1,Class 3\nAiken,50,5,7\n").region()
    assert (region.classes, region.open_places.tolist()) == ((1, 3), [[0, 5, 12]])
    assert [region.level_of(k) for k in range(4)] == [0, 1, 1, 2]


def test_the_plan_command_keeps_notices_off_standard_output(cli, tmp_path):
    (tmp_path / "plan.csv").write_text(CLEAN + "Total,1,1,1\n")
    result = cli("plan", "plan.csv", "--json")
    assert result.json[1] == {
        "region": "all",
        "county_fips": "45015",
        "county": "Berkeley",
        "shelter_class": 2,
        "capacity": 1792,
        "population": 3507,
        "is_population_estimated": False,
        "shelters": [],
    }
    assert "row 4 left out: it is a total" in result.err
    assert "21,680" in cli("plan", "plan.csv").out


def test_the_papers_files_read_whole(data):
    plan = load_plan(data / "paper" / "County_shelter.csv", data / "paper" / "vunlarable.csv")
    held = {(r["region"], r["county"], r["shelter_class"]) for r in plan.records() if r["capacity"]}
    assert {("north", "Horry", 1), ("south", "Beaufort", 5), ("central", "Charleston", 5)} <= held
    assert any("unclassed" in notice for notice in plan.notices)
    assert any(notice.startswith("West: Demand is an estimate") for notice in plan.notices)
    central, table_1 = plan.region("central"), load_plan().region()
    assert [row[:4] for row in central.capacity] == list(table_1.capacity)
    assert central.people == pytest.approx(table_1.people, abs=1)


def test_the_other_real_plans(data):
    assert load_plan(data / "plans" / "central.csv").records() == load_plan().records()
    region = load_plan(data / "plans" / "SC_counties.csv").region()
    assert (len(region.counties), region.class_count) == (43, 1)
