"""Passes of the watch under the turnout model: what is news, what is not, and what is no failure."""

import base64

import pytest

from esot.errors import InputError
from esot.reports.briefing.text.advice_sentences import summary
from esot.watch.text.alerts import ENDED
from tests.support import products as made
from tests.support.nhc_server import Inbox, NhcServer
from tests.support.products import HOUR, STORM, issued_at
from tests.support.watching import Watch, advisories, titles

pytestmark = pytest.mark.slow

MINUTE = HOUR / 60
NEAR = made.threat((1, 0.85, 0.7), 30)
FAR = made.threat((0.1, 0, 0), 100)


@pytest.fixture
def watch(nhc, inbox, out):
    return Watch(out, nhc.settings | {"notify.url": inbox.url, "advice.paths": 200})


def release(nhc, number, rows, storm=STORM, name="Quill"):
    """Returns the time at which the wait for its GIS is over."""
    issued = issued_at(number)
    nhc.release(storm, name, number, issued, made.text_product(rows, issued, number, storm, name, wind_kt=100))
    return issued + 45 * MINUTE


def test_an_alert_has_the_pages_words_the_page_and_a_link(watch, nhc, inbox, out):
    watch.settings["notify.link_url"] = "https://example.org/esot/"
    result = watch(release(nhc, 1, NEAR))
    (briefing,), (report,), (message,) = result.briefings, result.reports, inbox.messages
    assert briefing.model == "turnout" and "places now; expect" in summary(briefing)
    assert message["title"] == f"45 min old. Quill (AL302024): {summary(briefing)}"
    assert message["message"].startswith(f"45 min old. {summary(briefing)}")
    assert message["message"].endswith(f"https://example.org/esot/{report.name}")
    assert base64.b64decode(message["attachments"][0]["base64"]) == report.read_bytes()


def test_an_advisory_gives_one_order_which_waits_for_its_gis(watch, nhc, inbox):
    release(nhc, 1, NEAR)
    (by_text,) = watch(issued_at(1) + 5 * MINUTE).briefings
    assert "provisional" in by_text.notices[0] and inbox.titles == []
    nhc.files["gis/forecast/archive/2024092700_wsp_120hr5km.zip"] = made.zipped(made.gis_members(made.FIRST_CYCLE))
    (by_gis,) = watch(issued_at(1) + 25 * MINUTE).briefings
    assert 0 < by_gis.regions[0].advised_places != by_text.regions[0].advised_places
    assert watch(issued_at(1) + 45 * MINUTE).briefings == []
    assert titles(inbox) == [f"Quill (AL302024): {summary(by_gis)}"]


def test_gis_is_waited_for_45_minutes_at_most(watch, nhc, inbox):
    due = release(nhc, 1, NEAR)
    assert (advisories(watch(due - MINUTE)), inbox.titles) == (["1"], [])
    assert (advisories(watch(due)), len(inbox.titles)) == (["1"], 1)


def test_a_first_pass_in_mid_storm_and_a_new_recipient_get_the_present_state_alone(watch, nhc, inbox):
    for number, rows in enumerate([NEAR, FAR, made.threat((1, 0.7, 0.5), 24)], start=1):
        now = release(nhc, number, rows)
    result = watch(now)
    assert advisories(result) == ["1", "2", "3"]
    with Inbox() as newcomer:
        watch.notify(inbox.url, newcomer.url)
        watch(now)
    assert titles(inbox) == titles(newcomer) == [f"Quill (AL302024): {summary(result.briefings[-1])}"]


def test_two_plans_on_one_folder_are_kept_apart_and_a_moved_plan_is_the_same(watch, nhc, inbox, tmp_path):
    now = release(nhc, 1, NEAR)
    plans = {county: tmp_path / f"{county}.csv" for county in ("Charleston", "Beaufort")}
    for county, plan in plans.items():
        plan.write_text(f"County,Demand,Capacity\n{county},5200,1500\n")
    for plan in [*plans.values(), *plans.values()]:
        watch.fields["plan"] = plan
        result = watch(now)
    assert "Another plan is watched" in result.notices[0]
    watch.fields["plan"] = plans["Beaufort"].rename(tmp_path / "renamed.csv")
    watch(now)
    assert len(inbox.titles) == 2


def test_an_unchanged_forecast_is_no_news_and_nor_is_other_noise_in_the_simulation(watch, nhc, inbox):
    watch(release(nhc, 1, NEAR))
    now = release(nhc, 2, NEAR)
    assert advisories(watch(now)) == ["2"]
    for seed in (1, 2):
        watch.settings["simulation.seed"] = seed
        assert advisories(watch(now)) == ["2"]
    assert len(inbox.messages) == 1


def test_a_head_count_over_the_places_open_is_urgent_at_the_next_pass(watch, cli, nhc, inbox):
    now = release(nhc, 1, NEAR)
    advised = watch(now).briefings[0].regions[0].advised_places
    cli("record", STORM, "central", "--open-places", advised, "--at", now + HOUR)
    assert (advisories(watch(now + HOUR)), len(inbox.messages)) == (["1"], 1)
    cli("record", STORM, "central", "--people", advised + 100, "--at", now + 2 * HOUR)
    assert [advisories(watch(now + hours * HOUR)) for hours in (1.5, 2, 3)] == [[], ["1"], []]
    assert len(inbox.messages) == 2 and "more people than places" in inbox.titles[1].lower()


def test_what_is_recorded_between_an_advisory_and_its_pass_counts(watch, cli, nhc, inbox):
    now = release(nhc, 1, NEAR)
    cli("record", STORM, "central=4", "--at", now)
    (briefing,) = watch(now + MINUTE).briefings
    assert briefing.regions[0].open_classes == 4 and briefing.regions[0].places_to_open == 0
    assert inbox.titles == []


def test_warnings_that_trail_their_text_or_come_between_advisories_are_news_at_once(watch, nhc, inbox):
    now = release(nhc, 1, FAR)
    watch(now)
    nhc.release_package(STORM, 1, issued_at(1), [("TWR", made.SC_COAST)])
    assert advisories(watch(now + MINUTE)) == ["1"]
    between = issued_at(1) + 3 * HOUR
    nhc.release_package(STORM, "1A", between, [("HWR", made.SC_COAST)])
    assert [advisories(watch(between + minutes * MINUTE)) for minutes in (-10, 45)] == [["1A"], []]
    first, second = (message["message"].splitlines()[0] for message in inbox.messages)
    assert "New tropical storm warning: Central." in first and "New hurricane warning: Central." in second
    assert "places now" in inbox.titles[1]


def test_a_correction_is_advised_on(watch, nhc, inbox):
    now = release(nhc, 1, FAR)
    watch(now)
    corrected = made.text_product(NEAR, issued_at(1), 1, suffix="...CORRECTED", sent=now + 10 * MINUTE, wind_kt=100)
    nhc.release(STORM, "Quill", 1, issued_at(1), corrected)
    assert advisories(watch(now + HOUR / 2)) == ["1"]
    assert len(inbox.titles) == 1 and "places now" in inbox.titles[0]


def test_a_new_storm_with_no_table_and_then_an_early_one_is_no_failure(watch, nhc, inbox):
    nhc.announce(STORM, "Quill", issued_at(1))
    first, second = (watch(issued_at(1) - minutes * MINUTE) for minutes in (25, 20))
    assert (advisories(first), advisories(second), inbox.titles) == (["no_advice"], [], [])
    assert "no advice yet" in first.briefings[0].reason and "no advice yet" in second.notices[-1]
    release(nhc, 1, NEAR)
    early, later = (watch(issued_at(1) + minutes * MINUTE) for minutes in (-15, 5))
    assert (advisories(early), advisories(later)) == (["1"], [])
    assert first.failures == second.failures == early.failures == later.failures == []


def test_a_table_that_never_comes_is_reported_once(watch, nhc, inbox):
    nhc.announce(STORM, "Quill", issued_at(1))
    assert [len(watch(issued_at(number)).failures) for number in (1, 2, 3, 4)] == [0, 0, 1, 1]
    assert inbox.titles == ["Quill (AL302024): No advice"]


def test_a_handover_ends_a_storm_until_nhc_takes_it_back(watch, nhc, inbox):
    watch(release(nhc, 1, FAR))
    nhc.hand_over(STORM, issued_at(2))
    results = [watch(issued_at(number)) for number in (2, 3, 9)]
    assert [(advisories(each), each.failures) for each in results] == [(["no_threat"], []), ([], []), ([], [])]
    assert "Weather Prediction Center" in results[0].briefings[0].reason and inbox.titles == []
    del nhc.active[STORM]
    assert advisories(watch(release(nhc, 10, NEAR))) == ["10"]
    assert len(inbox.titles) == 1


def test_an_order_that_a_storm_has_outlived_is_withdrawn_and_none_is_sent_late(watch, nhc, inbox):
    watch(release(nhc, 1, NEAR))
    release(nhc, 2, made.threat((1, 1, 1), 20))
    nhc.hand_over(STORM, issued_at(3))
    assert watch(issued_at(6)).failures == []
    assert titles(inbox)[1:] == [f"Quill (AL302024): {ENDED}"]


def test_one_storms_damaged_records_do_not_silence_another(watch, nhc, inbox, out):
    damaged = out / "openings" / f"storm={STORM}" / "part-0.parquet"
    damaged.parent.mkdir(parents=True)
    damaged.write_text("not Parquet")
    release(nhc, 1, NEAR)
    (failure,) = watch(release(nhc, 1, NEAR, "AL312024", "Reed")).failures
    assert failure.startswith("Quill (AL302024)") and "openings" in failure
    assert [title.split()[0] for title in titles(inbox)] == ["Reed", "Shelter"]
    assert failure in inbox.messages[1]["message"]


def test_the_heartbeat_follows_only_a_good_pass(watch, nhc, inbox):
    with NhcServer() as monitor:
        monitor.files["hunter2"] = "OK"
        watch.settings["notify.heartbeat_url"] = f"{monitor.url}hunter2"
        watch(issued_at(1))
        nhc.is_down = True
        assert watch(issued_at(1)).failures and monitor.count("hunter2") == 1
        nhc.is_down = False
        monitor.is_down = True
        result = watch(issued_at(1))
    assert result.failures == []
    assert result.notices == ["The heartbeat was not heard: the monitor answered with HTTP 503."]


def test_a_broken_plan_is_told_of_and_does_not_hold_up_an_alert_that_waits(watch, nhc, inbox, tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("Region,County,Demand,Capacity\n**Coast** [b](c),Charleston,5200,1500\n")
    watch.fields["plan"] = plan
    watch.notify(f"{inbox.url}?format=markdown")
    inbox.is_down = True
    now = release(nhc, 1, NEAR)
    watch(now)
    inbox.is_down = False
    plan.write_text("nonsense")
    with pytest.raises(InputError):
        watch(now)
    message, fault = inbox.messages
    assert "plan.csv" in fault["message"]
    assert r"\*\*coast\*\* \[b\](c)" in message["title"].lower() and "**" not in message["message"]


def test_a_list_that_loses_a_storm_for_a_moment_loses_no_alert(watch, nhc, inbox):
    inbox.is_down = True
    now = release(nhc, 1, NEAR)
    watch(now)
    listed = nhc.files["CurrentStorms.json"]
    nhc.files["CurrentStorms.json"] = '{"activeStorms": []}'
    watch(now + MINUTE)
    nhc.files["CurrentStorms.json"] = listed
    inbox.is_down = False
    for minutes in (2, 3):
        watch(now + minutes * MINUTE)
    (title,) = inbox.titles
    assert "places now" in title


def test_an_offline_pass_raises_no_alarm(watch, inbox):
    watch.fields["offline"] = True
    assert watch(issued_at(1)).failures and inbox.titles == []


def test_a_shelter_that_the_plan_withdraws_is_news(watch, nhc, inbox, tmp_path):
    watch.fields["plan"] = plan = tmp_path / "plan.csv"
    now = release(nhc, 1, NEAR)
    for name in ("Pine", "Pine", "Oak"):
        plan.write_text(f"Shelter,County,Capacity\n{name} School,Charleston,1500\n")
        watch(now)
    assert len(inbox.messages) == 2 and "Oak School" in inbox.messages[1]["message"]
