"""Files of head counts and of evacuation orders, and the cases that they make."""

from datetime import UTC, datetime

import pytest

from esot import InputError, load_plan
from esot.evidence.cases import counted_cases
from esot.evidence.counts import read_counts
from esot.evidence.orders import read_evacuations
from esot.evidence.standard import state_region
from tests.support.shelter_lists import as_csv, as_xlsx

TIMELINE = """storm,state,county_fips,time,people,places
AL052019,SC,45019,2019-09-03T00:00Z,100,500
AL052019,SC,45051,2019-09-03T06:00Z,40,200
AL052019,SC,45019,2019-09-04T00:00Z,0,0
AL052019,SC,45051,2019-09-04T06:00Z,70,200
"""


@pytest.fixture
def cases(tmp_path):
    def read(*texts, plan=None):
        files = [tmp_path / f"counts{number}.csv" for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text)
        return counted_cases(read_counts(files, "SC"), plan)

    return read


def test_a_count_holds_until_its_county_reports_again(cases):
    (case,), notices = cases(TIMELINE)
    assert (case.timeline.people, case.timeline.places) == ((100, 140, 40, 70), (500, 700, 200, 200))
    assert (case.storm, case.region.name, case.peak) == ("AL052019", "SC", 170)
    assert "A county with no count" in notices[0]


def test_peaks_choose_the_cases_and_a_peak_of_nobody_needs_no_timeline(cases):
    peaks = 'Storm,State,People\ndorian-2019,South Carolina,"2,360"\nAL142021,TX,0\nAL062018,NC,5\nAL092022,PR,9\n'
    found, notices = cases(peaks, TIMELINE + "AL112017,GA,13051,2017-09-10T00:00Z,5,9\n")
    assert [(case.peak, case.timeline and len(case.timeline.times)) for case in found] == [(2360, 4), (0, 0), (5, None)]
    assert "left out row 5 whose state is not covered" in notices[0] and "no peak were left out: 1" in notices[1]


def test_with_a_plan_only_its_regions_count(cases):
    plan = load_plan()
    (case,), notices = cases(TIMELINE, "storm,state,people\nAL062018,SC,5600\n", plan=plan)
    assert (case.region, case.peak) == (plan.region(), 100) and "left out: 3" in notices[0]
    (by_region,), _ = cases("storm,region,people\nAL062018,CENTRAL,800\n", plan=plan)
    assert (by_region.region, by_region.peak) == (plan.region(), 800)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("storm,people\nAL062018,-5\n", "row 2, column 'people': -5 people: a count cannot be negative"),
        ("storm,people\nAL062018,lots\n", "'lots' is not a finite number"),
        ("storm,people\nAL062018,\n", "the cell is empty"),
        ("storm,people\nflorance,5\n", "column 'storm': No storm 'florance' is known"),
        ("storm,state,people\nAL062018,Narnia,5\n", "'Narnia' is not a state"),
        ("storm,county,people\nAL062018,Charlston,5\n", "Did you mean 'Charleston'"),
        ("storm,time,people\nAL062018,9/10,5\n", "column 'time'"),
        ("storm,people\nAL062018,5\nAL062018,6\n", "row 3, column 'people': an earlier row gives 5"),
        ("storm,region,people\nAL062018,north,5\n", "Give the --plan"),
        ("storm,people\n", "no rows under its header"),
        ("name,count\nx,5\n", "no header row with columns storm and people"),
    ],
)
def test_a_bad_count_names_its_cell(cases, text, cause):
    with pytest.raises(InputError, match=cause):
        cases(text)


def test_a_countys_first_order_stands_and_an_impossible_time_is_named(tmp_path):
    (tmp_path / "orders.csv").write_text(
        "storm,county_fips,announced_at,effective_at\n"
        "AL062018,45019,2018-09-10T18:00Z,2018-09-12T16:00Z\n"
        "AL062018,45019,2018-09-10T18:00Z,2018-09-11T16:00Z\n"
        "AL062018,37055,2018-09-10T14:00Z,\n"
        "AL062018,45051,,2019-09-11T16:00Z\n"
    )
    orders = read_evacuations(tmp_path / "orders.csv", "FL")
    assert [(each.state, each.county, each.at) for each in orders.rows] == [
        ("SC", "45019", datetime(2018, 9, 11, 16, tzinfo=UTC)),
        ("NC", "37055", datetime(2018, 9, 10, 14, tzinfo=UTC)),
        ("SC", "45051", None),
    ]
    assert "left out row 5 with no time within the storm's life" in orders.notices[0]


def test_a_state_stands_in_with_classes_that_double():
    region = state_region("SC")
    residents = region.people.sum() / 0.018
    shares = region.open_places.sum(axis=0)[1:] / residents
    assert 5.0e6 < residents < 5.3e6 and shares == pytest.approx([0.0001 * 2**n for n in range(9)], rel=0.02)


def test_a_time_with_no_zone_is_never_taken_as_utc_in_silence(tmp_path):
    def read(save, time):
        (tmp_path / "counts").write_bytes(save([["storm", "time", "people"], ["AL052019", time, 100]]))
        return read_counts([tmp_path / "counts"], "SC")

    with pytest.raises(InputError, match="row 2, column 'time': .* a date cell has no time zone"):
        read(as_xlsx, datetime(2019, 9, 3, 11))
    typed = read(as_xlsx, "2019-09-03 11am EDT")
    assert (typed.rows[0].time, typed.notices) == (datetime(2019, 9, 3, 15, tzinfo=UTC), ())
    assert read(as_csv, "2019-09-03 11:00:00").notices == ("counts: times that name no time zone are read as UTC.",)
