"""Single passes of the season watch, against the stand-in for NHC."""

import pandas as pd
import pytest

from tests.support import products as made
from tests.support.products import HOUR, STORM, issued_at
from tests.support.watching import Watch, titles

pytestmark = pytest.mark.slow

TEXTS = made.approaching_storm()


@pytest.fixture
def watch(esot, nhc, inbox):
    def one_pass(at, code=0):
        flags = "--set", f"notify.url={inbox.url}", "--set", "advice.paths=200", "--set", "advice.model=onset", "--json"
        result = esot("watch", "--at", at, *nhc.flags, *flags, code=code)
        assert inbox.SECRET not in result.out + result.err
        return [briefing["advisory"] or briefing["status"] for briefing in result.json["briefings"]]

    return one_pass


def release(nhc, *numbers):
    for number in numbers:
        nhc.release(STORM, "Quill", number, issued_at(number), TEXTS[number])
    return issued_at(numbers[-1]) + 0.75 * HOUR


def test_nothing_is_done_twice_but_late_gis_and_specials_are_picked_up(watch, nhc, inbox):
    assert watch(issued_at(0)) == []
    now = release(nhc, 1)
    assert (watch(now), watch(now + HOUR / 10)) == (["1"], [])
    nhc.files["gis/forecast/archive/2024092700_wsp_120hr5km.zip"] = made.zipped(
        made.gis_members(made.FIRST_CYCLE, ["<5%"])
    )
    assert (watch(now + HOUR), watch(now + HOUR), inbox.titles) == (["1"], [], [])
    special = made.text_product(
        made.threat((1, 0.9, 0.8), 45), now + 2 * HOUR, 2, cycle=made.FIRST_CYCLE, kind="SPECIAL "
    )
    nhc.release(STORM, "Quill", 2, now + 2 * HOUR, special)
    assert watch(now + 3 * HOUR) == ["2"]
    assert titles(inbox) == ["Quill (AL302024): Central: open classes 1, 2, 3 and 4 now"]


def test_an_outage_notifies_once_and_is_caught_up(watch, nhc, inbox, out):
    watch(release(nhc, 1))
    nhc.is_down = True
    assert [watch(release(nhc, number), code=1) for number in (2, 3, 4)] == [[], ["no_advice"], []]
    assert len(inbox.messages) == 1 and "stale" in inbox.messages[0]["message"]
    nhc.is_down = False
    assert watch(release(nhc, 5)) == ["2", "3", "4", "5"]
    lapse, recovery = (title.partition(": ")[2] for title in inbox.titles)
    assert lapse == "No advice" and recovery.startswith("Central: wait for the next advisory")
    assert pd.read_parquet(out / "advice").advisory.unique().tolist() == list("12345")


def test_a_storm_that_ended_during_an_outage_is_finished_and_dropped(watch, nhc, inbox):
    watch(release(nhc, 1))
    release(nhc, 2, 3)
    nhc.retire(STORM)
    assert watch(issued_at(9)) == ["2", "3"]
    nhc.requests.clear()
    assert (watch(issued_at(10)), inbox.titles, len(nhc.requests)) == ([], [], 1)


def test_an_undelivered_notification_is_sent_by_the_next_pass(watch, esot, nhc, inbox, out):
    now, inbox.is_down = release(nhc, 12), True
    watch(now, code=1)
    inbox.is_down = False
    assert (watch(now), watch(now), len(inbox.messages)) == ([], [], 1)
    assert not [file for file in out.rglob("*") if file.is_file() and inbox.SECRET.encode() in file.read_bytes()]


def test_recorded_openings_are_respected_and_are_no_news(watch, esot, nhc, inbox, out):
    now = release(nhc, 11)
    watch(now)
    esot("record", "quill", "central=4", "--at", now)
    watch(release(nhc, 12))
    assert set(pd.read_parquet(out / "advice").query("advisory == '12'").action) == {"already_open"}
    assert len(inbox.messages) == 1


def test_a_long_silence_with_no_storm_notifies_once(watch, nhc, inbox):
    watch(issued_at(1))
    nhc.is_down = True
    assert [watch(issued_at(number), code=1) for number in (2, 3, 4)] == [[], ["no_advice"], []]
    assert inbox.titles == ["Atlantic basin: No advice"]


@pytest.mark.parametrize("fault", ["plan", "setting", "syntax"])
def test_a_plan_or_setting_that_breaks_in_season_alerts_once(cli, nhc, inbox, out, tmp_path, fault):
    config, plan = tmp_path / "esot.toml", tmp_path / "plan.csv"
    config.write_text(f'[notify]\nurl = "{inbox.url}"\n[advice]\n')
    plan.write_text("County,Capacity\nCharleston,1500\n")
    Watch(out, nhc.settings | {"notify.url": inbox.url}, {"plan": plan})(issued_at(1))
    if fault == "plan":
        plan.unlink()
    else:
        config.write_text(config.read_text() + {"setting": "paths = -1", "syntax": "paths = = 1"}[fault])
    for _ in range(2):
        error = cli("watch", "--at", issued_at(2), "--config", config, "--plan", plan, *nhc.flags, code=2).err
    (message,) = inbox.messages
    assert "No advice" in message["title"] and error.removeprefix("Error: ").strip() in message["message"]


def test_a_wrong_notification_url_is_refused_without_being_shown(cli):
    result = cli("serve", "--set", "notify.url=nonsense://hunter2", code=2)
    assert "notify.url" in result.err and "hunter2" not in result.err
