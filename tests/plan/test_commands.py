"""A list of shelters at the command line, as a new user gives it."""

import json
import zipfile

import pandas as pd
import pytest
import requests

from esot import limits
from esot.flows.job import Job
from tests.support import shelter_lists as lists
from tests.support.plans import places

EXPORT = """SHELTER_NAME,LATITUDE,LONGITUDE,EVACUATION_CAPACITY
Pine High,33.84,-79.05,1500
Oak Middle,33.95,-78.98,600
River Armory,33.38,-79.29,650
Elm Gym,34.18,-79.40,300
"""
FLORENCE = "florence-2018", "--at", "2018-09-12 11am EDT", "--offline"

ODD = [
    ["Name", "County", "Max. at 20 sq. ft.", "Max. at 40 sq. ft.", "Gen. Pop. Use"],
    ["Pine High", "Horry", 1500, 750, "Yes"],
    ["Oak Middle", "Horry", 600, 300, "Maybe"],
    ["Elm Clinic", "Horry", 80, 40, "No"],
]
ODD_FLAGS = (
    *("--sheet", "This year"),
    *("--column", "capacity=Max. at 40 sq. ft."),
    *("--where", "Gen. Pop. Use=yes"),
    *("--where", "gen. pop. use=maybe"),
)
ODD_CONFIG = """
[plan_file]
sheet = "This year"
columns = { capacity = "Max. at 40 sq. ft." }
where = { "Gen. Pop. Use" = "yes|maybe" }
"""


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "shelters.csv"
    path.write_text(EXPORT)
    return path


@pytest.fixture
def odd(tmp_path):
    (tmp_path / "odd.toml").write_text(ODD_CONFIG)
    path = tmp_path / "odd.xlsx"
    path.write_bytes(lists.as_xlsx(**{"Last year": ODD[:2], "This year": ODD}))
    return path


def advised(cli, *flags):
    (briefing,) = cli("advise", *FLORENCE, *flags, "--json").json["briefings"]
    (region,) = briefing["regions"]
    return region


def opened(region):
    return {shelter["name"] for shelter in region["shelters"] if shelter["action"] == "open"}


@pytest.mark.slow
def test_names_points_and_capacities_give_a_briefing_that_names_shelters(cli, export, out):
    region = advised(cli, "--plan", export)
    assert {"Pine High", "Oak Middle", "River Armory"} <= opened(region)
    assert "estimate" in region["demand_note"]
    orders = pd.read_parquet(out / "shelter_orders")
    assert set(orders["shelter"]) == opened(region)
    assert pd.read_parquet(out / "shelter_plan")["is_population_estimated"].all()

    export.write_text(EXPORT.replace("Pine High", "Cedar High"))
    assert "Cedar High" in opened(advised(cli, "--plan", export))


def _contents(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path).to_csv().encode()
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return b"".join(map(archive.read, archive.namelist()))
    return path.read_bytes()


@pytest.mark.slow
def test_no_contact_reaches_the_terminal_or_any_file(cli, export, out):
    rows = [
        lists.FEMA_COLUMNS,
        lists.fema_row(1, f"Pine High ({lists.CONTACT})", "HORRY", "45051", "SC", 1500, -79.05, 33.84),
        lists.fema_row(2, f"Oak Middle, call {lists.PHONE}", "HORRY", "45051", "SC", None, -79.06, 33.85),
    ]
    export.write_bytes(lists.as_csv(rows))
    runs = [cli("advise", *FLORENCE, "--plan", export), cli("plan", export, "--json", "--to", out / "clean.csv")]
    printed = "".join(run.out + run.err for run in runs).encode()
    written = b"".join(_contents(path) for path in out.rglob("*") if path.is_file())
    for content in (printed, written):
        assert b"Pine High" in content
        assert b"quackenbush" not in content.lower()
        assert b"555-0142" not in content


def test_an_estimate_is_called_one(cli, export):
    shown = cli("plan", export).out
    assert "6,578 (estimate)" in shown
    assert "Pine High" in shown
    horry = next(record for record in cli("plan", export, "--json").json if record["county"] == "Horry")
    assert horry["is_population_estimated"]
    assert [shelter["name"] for shelter in horry["shelters"]] == ["Pine High", "Oak Middle"]


def test_a_clean_plan_needs_no_flags(cli, odd):
    first = cli("plan", odd, *ODD_FLAGS, "--to", "clean.csv", "--json").json
    assert cli("plan", "clean.csv", "--json").json == first


def test_a_clean_plan_never_replaces_its_source(cli, export, tmp_path):
    assert "is being read" in cli("plan", export, "--to", export.name, code=2).err
    assert "is a folder" in cli("plan", export, "--to", tmp_path, code=2).err
    assert export.read_text() == EXPORT


@pytest.mark.parametrize("flags", [ODD_FLAGS, ("--config", "odd.toml")], ids=["flags", "config"])
def test_the_plan_command_takes_flags_or_settings(cli, odd, flags):
    assert [record["capacity"] for record in cli("plan", odd, *flags, "--json").json] == [1050]


@pytest.mark.slow
def test_advice_follows_a_change_of_flags(cli, odd):
    assert advised(cli, "--plan", odd, "--config", "odd.toml")["classes"][0]["places"] == 1050
    wider = "--column", "capacity=Max. at 20 sq. ft."
    assert advised(cli, "--plan", odd, "--config", "odd.toml", *wider)["classes"][0]["places"] == 2100


@pytest.mark.slow
def test_a_deployed_watch_keeps_the_flags(esot, prefect_url, pool, odd):
    from esot.flows.sources import plan_stage

    esot("deploy", "--plan", odd, *ODD_FLAGS)
    deployed = requests.post(f"{prefect_url}/deployments/filter").json()
    (watch,) = [each for each in deployed if each["name"] == "season-watch"]
    job = Job.model_validate_json(json.dumps(watch["parameters"]["job"]))
    assert places(plan_stage(job).value) == 1050


def test_a_list_for_another_state_gives_the_flag_to_add(cli, export):
    export.write_text("Name,Lat,Lon,Capacity\nBay High,30.2,-85.6,500\n")
    assert "--state FL." in cli("advise", *FLORENCE, "--plan", export, code=2).err
    assert cli("plan", export, "--state", "florida", "--json").json[0]["county"] == "Bay"


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("State,County,Capacity\nSC,Horry,5\nNC,Dare,5\nNC,Hyde,5\n", "add --state NC"),
        ("Name,County,Capacity,Status\nPine High,Horry,5,Mothballed\n", "Some rows of the plan are in doubt"),
    ],
)
def test_other_commands_pass_on_a_doubt(cli, export, content, warning):
    export.write_text(content)
    assert warning in cli("record", "florence-2018", "all=1", "--plan", export).err


def test_a_vast_file_is_refused_before_it_is_digested(cli, export, out):
    with export.open("r+b") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    assert "limit of 500 MB" in cli("advise", "--plan", export, code=2).err
    assert not out.exists()
