"""Which lists are believed. One that is not closes no shelter and zeroes no count."""

import os

import pytest

from esot import Settings
from esot.tasks.status_list import record_status_list
from tests.recorded.status.conftest import STORM, hour

HEADER = "name,county,status,capacity,occupancy\n"


def listing(numbers, people=50, status="open"):
    return HEADER + "".join(f"School {number},Horry,{status},100,{people}\n" for number in numbers)


GOOD = listing(range(10))


@pytest.fixture
def watched(desk):
    """A pass of the watch's task, on a file with that text."""

    def read(text, hours, storms=(STORM,)):
        file = desk.folder / "secret-name.csv"
        if text is not None:
            file.write_text(text)
        settings = Settings().updated({"record.source": str(file)}).record
        return record_status_list(desk.folder / "out", settings, desk.plan, storms, hour(hours))

    return read


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "no shelter"),
        (HEADER, "no shelter"),
        ("name,state,occupancy\nA School,TX,5\n", "no shelter"),
        ("", "empty"),
        ("<html><body>Sign in</body></html>", "could not be read"),
        ('[{"name": "School 1", "county": "Horry", "occupancy": 5}, {"na', "cut off"),
        (GOOD[: GOOD.index("School 8") + 12], "cut off"),
        (listing(range(7)), "may be cut off"),
        (listing([1, 5, 6, 9]), "close 6 of 10"),
        (listing(range(10), status="closed"), "close 10 of 10"),
        (listing(range(10), people=0), "from 500 to 0"),
        (listing(range(10), people="#REF!"), "counts cannot be read"),
    ],
)
def test_a_bad_list_is_named_and_the_last_good_one_stands(desk, watched, text, cause):
    watched(GOOD, 0)
    (problem,) = watched(text, 3).problems
    assert cause in problem and "2018-09-11 12:00 UTC (3 hours old)" in problem and "secret-name" not in problem
    assert desk.facts(3) == desk.facts(0) and desk.facts(3).people == 500
    assert desk.notices(3) == problem and not desk.notices(2)


def test_a_great_loss_is_believed_once_a_later_read_agrees(desk):
    verdicts = [
        desk.record(text, hours).read.verdict
        for hours, text in enumerate(
            [GOOD, listing([1, 2]), GOOD, listing([1, 2]), listing([7, 8, 9]), HEADER, listing([7, 8, 9], people=40)]
        )
    ]
    assert verdicts == ["believed", "doubted", "unchanged", "doubted", "doubted", "empty", "believed"]
    assert [desk.facts(hours).people for hours in (5, 6)] == [500, 120]
    assert not desk.notices(2) and not desk.notices(6)


def test_an_empty_list_is_never_believed_and_a_small_loss_is_at_once(desk):
    desk.record(GOOD)
    assert [desk.record(HEADER, hours).read.verdict for hours in (1, 2)] == ["empty", "empty"]
    assert desk.record(listing([0, 2, 3, 5, 6, 7, 9]), 3).read.verdict == "believed"


def test_the_same_list_again_changes_nothing_but_is_called_old_after_a_day(desk):
    desk.record(GOOD)
    stored = desk.stored()
    assert desk.record(listing(reversed(range(10))), 30).read.verdict == "unchanged"
    assert desk.stored() == stored
    assert not desk.notices(23) and "last changed at 2018-09-11 12:00 UTC (30 hours old)" in desk.notices(30)


def test_a_list_is_stale_by_its_own_times(desk):
    def dated(time, people):
        return f"name,occupancy,updated\nOak High,{people},{time}\n"

    assert desk.record(dated("2017-09-11T11:00Z", 9)).read.verdict == "stale"
    desk.record(dated("2081-09-11T11:00Z", 8))
    desk.record(dated("2018-09-11T11:00Z", 9))
    assert "older than the last good list" in desk.record(dated("2018-09-11T08:00Z", 0), 1).trouble
    assert desk.facts(1).people == 9


def test_an_old_copy_never_closes_shelters_unless_a_person_insists(desk):
    earlier = listing([0, 1, 2, 4, 5, 6, 7, 8, 9])
    desk.record(earlier)
    desk.record(GOOD, 1)
    assert [desk.record(earlier, hours).read.verdict for hours in (2, 3)] == ["stale", "stale"]
    assert [desk.record(earlier, 4, is_watched=False).read.verdict for _ in range(2)] == ["doubted", "believed"]


def test_a_list_left_from_the_last_storm_opens_nothing_for_the_next(desk, watched):
    watched(GOOD, 0, storms=["AL052018"])
    assert "stale" in watched(GOOD, 100).problems[0]

    watched(listing([3]), 101, storms=["AL052018"])
    os.utime(desk.folder / "secret-name.csv", (0, hour(10).timestamp()))
    assert "nothing in it has changed since 2018-09-11 22:00" in watched(None, 102).problems[0]
    assert desk.facts(102).open_places == 0


def test_a_garbled_row_costs_only_its_cell(desk):
    desk.record(GOOD)
    garbled = GOOD.replace("School 3,Horry,open,100,50", "School 3,Hxxxq,open,100,50")
    garbled = garbled.replace("School 4,Horry,open,100,50", "School 4,Horry,???,,lots")
    desk.record(garbled, 1)
    facts = desk.facts(1)
    assert (facts.shelters_open, facts.open_places, facts.people) == (10, 1000, 500)


def test_a_missing_file_is_not_named(desk, watched):
    (problem,) = watched(None, 0).problems
    assert "No such file" in problem and "No list has been recorded" in problem and "secret-name" not in problem
