"""``esot record`` with places, head counts and shelters, and what later advice makes of them."""

import pandas as pd
import pytest

AT = "2018-09-12T16:00Z"
LATER = "2018-09-12T22:00Z"
SHELTERS = "name,county,class,capacity\n" + "".join(
    f"{name} School,{county},{shelter_class},{places}\n"
    for name, county, shelter_class, places in [
        ("Oak", "Horry", 1, 400),
        ("Elm", "Greenville", 1, 400),
        ("Ash", "Horry", 2, 900),
        ("Fir", "Horry", 2, 30_000),
    ]
)


@pytest.fixture
def advised(cli):
    def region(at, *flags):
        return cli("advise", "florence", "--at", at, "--json", *flags).json["briefings"][0]["regions"][0]

    return region


@pytest.mark.slow
def test_places_and_people_count_from_their_time_on(cli, advised, out):
    before = advised(AT)
    said = cli("record", "florence", "central", "--open-places", "1,000", "--people", "4000", "--at", LATER).out
    assert "1,000 places are open" in said and "URGENT: 4,000 people" in said
    assert advised(AT) == before
    after = advised(LATER)
    assert (after["open_places"], after["people_counted"], after["is_overfull"]) == (1000, 4000, True)
    assert after["demand_low"] >= 4000 and after["advised_places"] >= 5000
    assert pd.read_parquet(out / "head_counts").people.tolist() == [4000]
    assert pd.read_parquet(out / "openings").open_places.tolist() == [1000]


def test_a_class_still_means_whole_classes_and_a_later_entry_corrects(cli, advised):
    cli("record", "florence", "central", "--open-places", 300, "--at", AT)
    assert advised(LATER)["classes"][0]["places_open"] == 300
    cli("record", "florence", "CENTRAL=1", "--people", 20, "--at", AT)
    region = advised(LATER)
    assert (region["open_places"], region["people_counted"]) == (region["classes"][0]["places"], 20)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["central=1", "--people", "-3"], "cannot be negative"),
        (["central", "--open-places", "500", "--people", "many"], "'many' is not a number of people"),
        (["central", "--people", "nan"], "not a number of people"),
        (["central", "--open-places", "inf"], "not a number of places"),
        (["central", "--people", "1.200"], "could be 1200 people or about 1"),
        (["centrl", "--people", "5"], "Did you mean 'central'"),
        (["central=1", "--open-places", "5"], "not both"),
        (["central"], "Say what to record"),
        (["--shelter", "Oak School"], "The plan names no shelters"),
    ],
)
def test_a_bad_entry_records_nothing(cli, out, words, cause):
    assert cause in " ".join(cli("record", "florence", *words, "--at", AT, code=2).err.split())
    assert not list(out.glob("openings/*/*")) and not list(out.glob("head_counts/*/*"))


@pytest.mark.slow
def test_shelters_are_named_by_class_and_need_and_later_orders_add_to_them(cli, advised, tmp_path, out):
    (tmp_path / "shelters.csv").write_text(SHELTERS)
    plan = "--plan", "shelters.csv"

    def named(at):
        return [(shelter["name"], shelter["action"]) for shelter in advised(at, *plan)["shelters"]]

    first = named("2018-09-12T03:00Z")
    assert first[0] == ("Oak School", "open") and named(AT)[: len(first)] == first
    assert "400 places are open" in cli("record", "florence", "elm school", "--at", AT, *plan).out
    assert named(LATER)[:2] == [("Elm School", "already_open"), ("Oak School", "open")]
    assert set(pd.read_parquet(out / "shelter_orders").action) == {"open", "already_open"}


@pytest.mark.slow
def test_a_what_if_changes_no_later_order(advised, tmp_path):
    (tmp_path / "shelters.csv").write_text(SHELTERS)
    plan = "--plan", "shelters.csv"
    undisturbed = advised(AT, *plan, "--out", "clean")["shelters"]
    advised("2018-09-09T03:00Z", *plan, "--open", "all=2")
    assert advised(AT, *plan)["shelters"] == undisturbed


def test_a_back_dated_shelter_adds_to_those_of_later_times(cli, advised, tmp_path):
    (tmp_path / "shelters.csv").write_text(SHELTERS)
    plan = "--plan", "shelters.csv"
    cli("record", "florence", "--shelter", "elm school", "--at", LATER, *plan)
    cli("record", "florence", "--shelter", "ash school", "--at", AT, *plan)
    assert [advised(at, *plan)["open_places"] for at in (AT, LATER)] == [900, 1300]


@pytest.mark.slow
def test_earlier_counts_are_remembered(cli, advised):
    cli("record", "florence", "central", "--open-places", "9000", "--people", "20000", "--at", AT)
    cli("record", "florence", "central", "--people", "300", "--at", LATER)
    region = advised(LATER)
    assert (region["people_counted"], region["demand_low"]) == (300, 20_000)
    cli("record", "florence", "central", "--people", "200", "--at", AT)
    assert advised(LATER)["demand_low"] < 20_000


def test_a_back_dated_opening_says_what_it_replaces(cli):
    assert "replaces" not in cli("record", "florence", "central", "--open-places", "5000", "--at", LATER).err
    assert "replaces" in cli("record", "florence", "central", "--open-places", "1000", "--at", AT).err
