"""``esot advise``, ``record``, ``replay`` and ``backtest``, as a user sees them."""

from datetime import UTC, datetime

import pandas as pd
import pytest

from esot.nhc.products import cycle_at_or_before
from esot.reports.briefing.text.source_sentences import SCOPE
from tests.support import products as made
from tests.support.products import HOUR, issued_at

FEW = ["--set", "advice.paths=200"]
ONSET = ["--set", "advice.model=onset"]


def actions(result):
    return [advice["action"] for advice in result.json["briefings"][0]["regions"][0]["classes"]]


def test_a_quiet_basin_is_no_threat(esot, nhc):
    result = esot("advise", *nhc.flags)
    assert "No threat" in result.out and SCOPE in result.out


@pytest.mark.parametrize("flags", [[], ["--offline"]])
def test_an_unknown_basin_is_never_a_quiet_one(esot, nhc, out, flags):
    nhc.is_down = True
    result = esot("advise", *nhc.flags, *flags, code=1)
    assert "No advice" in result.out and not (out / "advice").exists()
    assert "This is not advice to wait" in next(out.glob("reports/briefing-*")).read_text()


def test_each_active_storm_is_advised_from_the_network(esot, lean, nhc):
    first = cycle_at_or_before(datetime.now(UTC) - 3 * HOUR) - 9 * 6 * HOUR
    for number, name, strength in ((30, "Quill", 1), (31, "Reed", 0)):
        storm = f"AL{number}{first.year}"
        for serial, text in made.approaching_storm(10, storm, name, first, strength).items():
            nhc.release(storm, name, serial, issued_at(serial, first), text)
    briefings = esot("advise", *nhc.flags, "--json").json["briefings"]
    assert [(each["advisory"], each["status"]) for each in briefings] == [("10", "advice"), ("10", "no_threat")]
    assert [each["status"] for each in esot("advise", "reed", *nhc.flags, "--json").json["briefings"]] == ["no_threat"]


def test_advice_is_kept_apart_from_what_was_recorded(esot, lean, out):
    def advised(at, *flags):
        return actions(esot("advise", "dorian", "--at", at, "--json", *ONSET, *flags))

    assert advised("2019-09-03T16:00")[0] == advised("2019-09-03T22:00")[0] == "open"
    assert (
        "class 1 is open from Tue 3 Sep, 1:00 PM EDT"
        in esot("record", "dorian", "central=1", "--at", "2019-09-03T17:00").out
    )
    assert (advised("2019-09-03T16:00")[0], advised("2019-09-03T22:00")[0]) == ("open", "already_open")
    assert advised("2019-09-03T22:00", "--open", "central=2")[:2] == ["already_open"] * 2
    esot("record", "dorian", "central=0", "--at", "2019-09-03T17:00")
    assert advised("2019-09-03T22:00")[0] == "open"
    assert len(pd.read_parquet(out / "advice")) == 2 * 4


def test_a_record_never_goes_to_a_namesake_from_the_past(esot, lean, tmp_path):
    record = "record", "imelda", "central=1", "--at", issued_at(2)
    assert "Give its id" in esot(*record, code=2).err
    esot("advise", "--wsp", made.write_storm(tmp_path / "wsp", 2, name="IMELDA"), "--at", issued_at(2), *FEW)
    assert "Imelda (AL302024)" in esot(*record).out


def test_stale_and_unreadable_files_give_no_advice(esot, lean, tmp_path):
    folder = made.write_storm(tmp_path / "wsp", 3)
    for hours in (10, 100):
        assert "stale" in esot("advise", "--wsp", folder, "--at", issued_at(3) + hours * HOUR, code=1).out
    (folder / "al302024.wndprb.004.txt").write_text("")
    result = esot("advise", "--wsp", folder, "--at", issued_at(4), code=2)
    assert "No advice" in result.out and "wndprb.004" in result.out and "Wait" not in result.out


@pytest.mark.parametrize(
    ("storm", "basis"), [("dorian", "GIS alone carries no timing"), ("florence", "timing from its text product")]
)
def test_the_bundled_storms_replay_offline(esot, lean, out, storm, basis):
    result = esot("replay", storm, "--offline", *ONSET, *FEW)
    assert "open class" in result.out and basis in result.out
    first_class = pd.read_parquet(out / "advice").query("shelter_class == 1").action.tolist()
    assert first_class == sorted(first_class, key=["wait", "open", "already_open"].index)
    assert first_class.count("open") == 1 and "real evacuation order" in next(out.glob("reports/replay-*")).read_text()


@pytest.mark.parametrize("by_place", [False, True])
def test_a_backtest_scores_what_it_can_and_names_the_rest(esot, tmp_path, out, by_place):
    for number in (30, 31, 32, 33):
        made.write_storm(tmp_path / "wsp", storm=f"AL{number}2024")
    tracks = made.landfall_track(), made.landfall_track("AL312024", north=20), made.landfall_track("AL322024")[:-200]
    (tmp_path / "tracks.txt").write_text("".join(tracks))
    (tmp_path / "places.csv").write_text("place,lat,lon\nCHARLESTON SC,32.9,-80.04\n")
    result = esot(
        "backtest", "--wsp", "wsp", "--best-track", "tracks.txt", *FEW, *["--places", "places.csv"] * by_place
    )
    assert "(AL332024). It has no best track" in result.out and "AL322024: its header promises" in result.out
    rows = pd.read_parquet(out / "backtests").set_index(["rule", "storm"])
    assert rows.outcome["esot"].tolist() == ["in_time", "false_alarm"]
    assert rows.outcome["never"].tolist() == ["missed", "quiet"]
    assert (rows.cost["hindsight"] == rows.cost.groupby("storm").min()).all()
