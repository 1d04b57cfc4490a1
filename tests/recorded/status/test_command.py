"""``esot record --from``, as a manager uses it."""

import shlex
from datetime import datetime

import pytest

from tests.support.processes import ROOT
from tests.support.shelter_lists import as_xlsx

AT = "2018-09-12T16:00Z"


@pytest.fixture
def record(cli, plan_file, tmp_path):
    def run(content, *flags, code=0):
        (tmp_path / "open").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("record", "florence", "--from", "open", "--plan", plan_file, "--at", AT, *flags, code=code)

    return run


@pytest.mark.slow
def test_a_spreadsheet_of_names_and_occupancy_updates_a_briefing(record, cli, plan_file):
    rows = [
        ["Shelter", "Occupancy", "Last updated"],
        ["Oak HS", 400, datetime(2018, 9, 12, 11)],
        ["Fir Elementary", 20, None],
        ["Nowhere Hall", 3, None],
        ["Total", 423, None],
    ]
    said = record(as_xlsx(rows))
    lines = [line.split() for line in said.out.splitlines()]
    assert ["North", "2", "600", "420", "70%"] in lines
    assert "2 of 2 open shelters matched" in said.out and "Row 4, Nowhere Hall" in said.out
    assert "read as local time" in said.err

    briefing = cli("advise", "florence", "--plan", plan_file, "--at", AT, "--json").json["briefings"][0]
    north = briefing["regions"][0]
    assert (north["shelters_open"], north["open_places"], north["people_counted"]) == (2, 600, 420)
    assert [each["name"] for each in north["shelters"] if each["is_full"]] == ["Oak High School"]
    assert not {"Oak High School", "Fir Elementary School"} & {
        each["name"] for each in north["shelters"] if each["action"] == "open"
    }
    assert any("could not be placed" in notice for notice in briefing["notices"])


def test_the_manuals_first_example(cli, tmp_path):
    opening = (ROOT / "docs/recording.md").read_text().split("\n## ")[0]
    rows = [line.strip("|").split("|") for line in opening.splitlines() if line.startswith("| ")]
    (tmp_path / "open.xlsx").write_bytes(as_xlsx(rows))
    (command,) = [line for line in opening.splitlines() if line.startswith("esot record")]
    assert "Central 3 1,800 750 42%" in " ".join(cli(*shlex.split(command)[1:]).out.split())
    assert "3 shelters open, with 1,800 places and 750 people" in opening


def test_a_dry_run_writes_nothing(record, out):
    assert "Nothing was recorded" in record("name,occupancy\nOak HS,4\n", "--dry-run").out
    assert not out.exists()


def test_a_list_that_is_not_believed_fails_and_says_what_to_do(record):
    record("name,occupancy\nOak HS,4\nFir ES,5\nOak MS,6\n")
    assert "--open-places 0" in record("name,occupancy\n", code=1).err
    assert "could not be read" in record("{", code=2).err
    assert "same command again" in record("name,occupancy\nFir ES,5\n", code=1).err
    assert "Closed since the last list: Oak HS and Oak MS." in record("name,occupancy\nFir ES,5\n").out


def test_each_flag_goes_to_the_file_that_has_what_it_names(record):
    today = [["Where", "Heads", "Kind"], ["Oak HS", 4, "general"], ["Fir ES", 9, "drill"]]
    book = as_xlsx(Monday=[["Where", "Heads", "Kind"], ["Oak HS", 1, "general"]], Today=today)
    columns = ["--column", "name=Where", "--column", "occupancy=Heads", "--column", "name=name"]
    said = record(book, *columns, "--sheet", "Today", "--where", "Kind=general", "--where", "region=north", "--dry-run")
    assert ["North", "1", "400", "4", "1%"] in [line.split() for line in said.out.splitlines()]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "open", "central=1"], "a command of its own"),
        (["central=1", "--dry-run"], "goes with --from"),
        (["--from", "absent.csv"], "No such file"),
    ],
)
def test_a_wrong_command_is_refused(cli, out, flags, cause):
    assert cause in cli("record", "florence", "--at", AT, *flags, code=2).err
    assert not out.exists()


def test_a_region_of_one_county_goes_by_the_countys_name(cli, plan_file):
    said = cli("record", "florence", "Horry", "--people", 5, "--plan", plan_file, "--at", AT).out
    assert "in North, 5 people" in said
