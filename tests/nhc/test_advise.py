"""``esot advise`` on what a real season brings."""

from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

import esot
from tests.support import products as made
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, HOUR, STORM, issued_at

pytestmark = pytest.mark.slow

FEW = ["--set", "advice.paths=200"]
CHARLESTON = "45019"
MINUTE = timedelta(minutes=1)
HURRICANE_WARNING = [("HWR", CHARLESTON_COAST)]


@pytest.fixture
def advise(cli):
    """The briefings. It checks the exit code."""

    def run(*flags, code=0):
        return cli("advise", *flags, *FEW, "--json", code=code).json["briefings"]

    return run


@pytest.fixture
def folder(tmp_path):
    return made.write_storm(tmp_path / "wsp", 3)


@pytest.fixture
def now():
    return datetime.now(UTC).replace(second=0, microsecond=0)


def table(number, issued):
    return made.text_product(made.threat((0.5, 0.2, 0.1), 70), issued, number, f"AL30{issued.year}")


def release(nhc, number, issued):
    storm = f"AL30{issued.year}"
    nhc.release(storm, "Quill", number, issued, table(number, issued))
    return storm


def says(briefing, words):
    return any(words in notice for notice in briefing["notices"])


def test_macon_is_a_threat_to_its_county(advise, cases):
    folder = cases / "new-places"
    flags = ["--wsp", folder / "a.txt", "--plan", folder / "plan.csv", "--state", "GA", "--at", "2024-09-10T04:00Z"]
    (briefing,) = advise(STORM, "--offline", *flags)
    assert briefing["status"] == "advice" and briefing["regions"][0]["chance"][0] > 0.9


def test_an_unknown_place_and_a_county_far_from_any_are_named(advise, tmp_path):
    rows = made.threat((0.5, 0.2, 0.1), 70) | {("NEWTOWN SC", 34): [90] * 7}
    (tmp_path / "a.txt").write_text(made.text_product(rows, issued_at(1)))
    (tmp_path / "plan.csv").write_text("county,class,capacity,population\nCharleston,1,900,500\nOconee,1,900,500\n")
    (briefing,) = advise("--wsp", "a.txt", "--plan", "plan.csv", "--at", issued_at(1))
    assert says(briefing, "NEWTOWN SC")
    (rough,) = (notice for notice in briefing["notices"] if "50 km" in notice)
    assert "Oconee" in rough and "Charleston" not in rough


def test_a_far_storm_is_no_threat_but_something_else_is(advise, cases):
    (briefing,) = advise(STORM, "--offline", "--wsp", cases / "far-storm-takes-gis", "--at", "2024-09-10T04:00Z")
    assert briefing["status"] == "no_threat" and says(briefing, "Something other than this storm threatens")
    assert [region["advised_places"] for region in briefing["regions"]] == [0]


def test_two_storms_that_threaten_are_each_told_of_the_other(advise, folder):
    made.write_storm(folder, 3, "AL312024", name="REED")
    cycle = issued_at(3) - 3 * HOUR
    (folder / f"{cycle:%Y%m%d%H}_wsp_120hr5km.zip").write_bytes(made.zipped(made.gis_members(cycle)))
    quill, reed = advise("--wsp", folder, "--at", issued_at(3) + HOUR)
    assert says(quill, "combined with those of Reed") and says(reed, "combined with those of Quill")


def test_an_advisory_with_the_wrong_id_gives_no_advice_and_is_named(advise, cases):
    (briefing,) = advise(STORM, "--offline", "--wsp", cases / "wrong-id", "--at", "2024-09-10T10:00Z", code=2)
    assert briefing["status"] == "no_advice" and "al302024.wndprb.002.txt" in briefing["reason"]


def test_a_storm_in_the_feed_with_no_table_is_listed(advise, nhc, cases):
    del nhc.files["CurrentStorms.json"]
    nhc.files["index-at.xml"] = (cases / "feed-storm-without-table" / "index-at.xml").read_text()
    zed, yan = advise(*nhc.flags, code=1)
    assert zed["title"] == "Zed (AL302024)"
    assert (yan["title"], yan["status"]) == ("Yan (AL312024)", "no_advice") and "no advice yet" in yan["reason"]


def test_a_bad_pacific_entry_does_not_refuse_the_list(advise, nhc, cases):
    nhc.files["CurrentStorms.json"] = (cases / "pacific-bad-time" / "CurrentStorms.json").read_text()
    assert [briefing["title"] for briefing in advise(*nhc.flags, code=1)] == ["Zed (AL302024)"]


def test_a_list_entry_that_may_hide_a_storm_is_told(advise, nhc, now):
    nhc.active["?"] = {"name": "Nameless"}
    release(nhc, 1, now - HOUR)
    (briefing,) = advise(*nhc.flags)
    assert says(briefing, "A storm may be missing")


@pytest.mark.parametrize("hours_silent", [6, 30])
def test_a_handed_over_storm_has_ended(advise, nhc, now, hours_silent):
    storm = release(nhc, 1, now - hours_silent * HOUR)
    nhc.hand_over(storm, now + 20 * MINUTE)
    for name in ([], ["quill"]):
        (briefing,) = advise(*name, *nhc.flags)
        assert (briefing["storm"], briefing["status"], briefing["regions"]) == (storm, "no_threat", [])
        assert "Weather Prediction Center" in briefing["reason"] and "flooding" in briefing["reason"]


def test_a_handover_in_the_files_holds_from_its_time_until_nhc_takes_the_storm_back(advise, nhc, folder):
    nhc.announce(STORM, "Quill", issued_at(3))
    nhc.hand_over(STORM, issued_at(4))
    (folder / "CurrentStorms.json").write_text(nhc.files["CurrentStorms.json"])
    (folder / "later.txt").write_text(made.approaching_storm()[7])
    statuses = [advise("--wsp", folder, "--at", issued_at(number))[0]["status"] for number in (3, 6, 7)]
    assert statuses == ["advice", "no_threat", "advice"]


def test_an_advisory_fetched_before_its_time_is_known_but_not_to_the_past(advise, nhc, now):
    early = now + 25 * MINUTE
    release(nhc, 1, early - 6 * HOUR)
    release(nhc, 2, early)
    (briefing,) = advise(*nhc.flags)
    assert briefing["advisory"] == "2" and pd.Timestamp(briefing["at"]) == early
    assert advise(*nhc.flags, "--at", now - MINUTE)[0]["advisory"] == "1"


def test_a_new_storms_early_first_advisory_is_no_failure(advise, nhc, now, tmp_path):
    release(nhc, 1, now + 25 * MINUTE)
    (tmp_path / "a.txt").write_text(table(1, now + 25 * MINUTE))
    for flags in (nhc.flags, ["--wsp", "a.txt"]):
        assert [(each["status"], each["advisory"]) for each in advise(*flags)] == [("advice", "1")]


def test_an_advisory_hours_ahead_is_not_used_and_is_told(advise, now, tmp_path):
    (tmp_path / "a.txt").write_text(table(1, now - 3 * HOUR) + table(2, now + 3 * HOUR))
    (briefing,) = advise("--wsp", "a.txt")
    assert briefing["advisory"] == "1" and says(briefing, "Check the clock")


def test_an_intermediate_advisory_warns_from_its_own_time(advise, folder):
    between = issued_at(3) + 3 * HOUR
    made.write_five_day(folder, 3, issued_at(3))
    made.write_five_day(folder, "3A", between, HURRICANE_WARNING)
    made.write_surge(folder, "3A", [CHARLESTON_HARBOUR])
    (before,) = advise("--wsp", folder, "--at", between - MINUTE)
    assert (before["advisory"], before["county_warnings"]) == ("3", {})
    assert (before["are_wind_warnings_known"], before["are_surge_warnings_known"]) == (True, False)
    (after,) = advise("--wsp", folder, "--at", between)
    assert (after["advisory"], after["county_warnings"]) == ("3A", {CHARLESTON: ["hurricane_warning", "surge_warning"]})
    assert after["regions"][0]["advised_places"] > before["regions"][0]["advised_places"]


@pytest.mark.parametrize("is_damaged", [False, True])
@pytest.mark.parametrize("earlier", [[], HURRICANE_WARNING])
def test_without_the_latest_files_warnings_are_unknown_and_earlier_ones_stand(advise, folder, is_damaged, earlier):
    made.write_five_day(folder, 2, issued_at(2), earlier)
    made.write_surge(folder, 2)
    names = [made.five_day_name(3), made.surge_name(3)] if is_damaged else []
    for name in names:
        (folder / name).write_text("<html>Server error")
    (briefing,) = advise("--wsp", folder, "--at", issued_at(3))
    assert briefing["status"] == "advice" and all(says(briefing, name) for name in names)
    assert not briefing["are_wind_warnings_known"] and not briefing["are_surge_warnings_known"]
    assert briefing["county_warnings"] == ({CHARLESTON: ["hurricane_warning"]} if earlier else {})


def test_downloaded_warnings_reach_the_briefing_and_the_datasets(advise, nhc, now, out):
    storm = release(nhc, 1, now - HOUR)
    nhc.release_package(storm, 1, now - HOUR, HURRICANE_WARNING)
    nhc.release_surge(storm, 1, now - HOUR, [CHARLESTON_HARBOUR])
    (briefing,) = advise(*nhc.flags)
    assert briefing["regions"][0]["warnings"] == ["hurricane_warning", "surge_warning"]
    rows = pd.read_parquet(out / "warnings")[["storm", "advisory", "county", "kind"]]
    assert rows.values.tolist() == [[storm, "1", "Charleston", kind] for kind in briefing["regions"][0]["warnings"]]
    assert pd.read_parquet(out / "tracks").wind_kt.tolist() == [90, 100, 110, 100, 60]


@pytest.mark.parametrize("name", [[], ["quill"]])
def test_gis_with_a_package_and_no_text_is_that_packages_storm(advise, tmp_path, name):
    (folder := tmp_path / "wsp").mkdir()
    cycle = issued_at(1) - 3 * HOUR
    (folder / f"{cycle:%Y%m%d%H}_wsp_120hr5km.zip").write_bytes(made.zipped(made.gis_members(cycle)))
    made.write_five_day(folder, 1, issued_at(1), HURRICANE_WARNING)
    (briefing,) = advise(*name, "--wsp", folder, "--at", issued_at(1) + HOUR)
    assert (briefing["title"], briefing["regions"][0]["warning"]) == ("Quill (AL302024)", "hurricane_warning")
    assert briefing["are_wind_warnings_known"] and not says(briefing, "combined")

    made.write_five_day(folder, 1, issued_at(1), storm="AL312024", name="REED")
    assert says(advise(*name, "--wsp", folder, "--at", issued_at(1) + HOUR)[0], "may be combined")


def test_python_too_knows_an_early_advisory_and_a_handover(nhc, now, tmp_path):
    early = now + 25 * MINUTE
    (tmp_path / "a.txt").write_text(table(1, early))
    assert esot.advise(esot.load_forecasts(wsp=tmp_path), esot.load_plan()).published_at == early
    nhc.hand_over(release(nhc, 1, early), early + 6 * HOUR)
    (tmp_path / "CurrentStorms.json").write_text(nhc.files["CurrentStorms.json"])
    assert esot.advise(esot.load_forecasts(wsp=tmp_path), esot.load_plan(), early + 12 * HOUR).status == "no_threat"
