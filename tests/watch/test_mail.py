"""Who is owed what, through outages, changes of settings, upgrades and kills."""

import json
import re
import shutil
from dataclasses import replace

import pytest
from pydantic import SecretStr

from esot.clock import HOUR
from esot.errors import EsotError
from esot.flows.alerting import Alerting
from esot.settings import NotifySettings
from esot.watch.log import WATCH_FILE, StormLog, WatchedPlan, WatchLog
from esot.watch.posting import post_standing
from esot.watch.sending.recipients import Recipient
from esot.watch.standing import Footing, Standing
from esot.watch.text.age import DELAYED
from tests.released.folders import FIRST, SECOND
from tests.reports.cases import NOW, briefing, region
from tests.support.nhc_server import Inbox
from tests.support.products import issued_at

QUILL, REED, SAGE = "AL302024", "AL312024", "AL322024"


@pytest.fixture
def other():
    with Inbox() as server:
        yield server


@pytest.fixture
def one_pass(out):
    """The mail's part of a pass. ``orders`` are pairs of a storm and its places."""

    def run(inboxes, *orders, ended=(), faults=(), now=NOW):
        urls = " ".join(each if isinstance(each, str) else each.url for each in inboxes)
        alerting = Alerting(out, WatchedPlan(state="FL", rows=""), NotifySettings(url=urls), now)
        failures = []
        with alerting.turn(failures) as file:
            log = WatchLog.load(file)
            for storm, places in orders:
                log.storms.setdefault(storm, StormLog())
                post_standing(log.mail, Standing(replace(briefing(region(order=places)), storm=storm)))
            for storm in ended:
                log.storms[storm].is_active = False
                post_standing(log.mail, Standing(briefing(storm=storm), Footing.ENDED))
            log.save(file)
            return failures + alerting.send(file, faults)

    return run


def ordered(inbox):
    return [int(order[1]) for title in inbox.titles if (order := re.search(r": open (\d+)", title))]


def test_a_dead_recipient_blocks_nobody_and_returns_to_the_latest_of_each_live_storm(one_pass, inbox, other, out):
    both = other, inbox
    one_pass(both, (QUILL, 10))
    other.is_down = True
    (failure,) = one_pass(both, (QUILL, 11), (REED, 20))
    assert failure.startswith("Recipient 1 (JSON): 2 notification(s) not delivered: the service answered with HTTP 500")
    one_pass(both, (QUILL, 12), (SAGE, 30))
    one_pass(both, ended=[REED])
    assert inbox.SECRET not in failure + (out / WATCH_FILE).read_text()

    other.is_down = False
    assert one_pass(both) == one_pass(both) == one_pass(both, (QUILL, 13)) == []
    assert (ordered(inbox), ordered(other)) == ([10, 11, 20, 12, 30, 13], [10, 12, 30, 13])
    assert [DELAYED in message["message"] for message in other.messages] == [False, True, True, False]
    assert "up from 11)" in inbox.messages[3]["message"] and "up from 10)" in other.messages[1]["message"]


def test_a_message_that_may_have_arrived_is_put_right(one_pass, inbox):
    one_pass([inbox], (QUILL, 10))
    inbox.is_down = True
    one_pass([inbox], (QUILL, 90))
    inbox.is_down = False
    one_pass([inbox], (QUILL, 10))
    assert ordered(inbox) == [10, 10]


def test_a_wrong_url_blocks_nobody(one_pass, inbox):
    (failure,) = one_pass(["nonsense://hunter2", inbox], (QUILL, 10))
    assert "number 1" in failure and "hunter2" not in failure and ordered(inbox) == [10]


def test_a_pass_that_leaves_a_recipient_out_loses_and_repeats_nothing(one_pass, inbox, out):
    one_pass([inbox], (QUILL, 10), (REED, 20))
    assert one_pass([], (QUILL, 11), (REED, 20)) == []
    one_pass([inbox])
    assert ordered(inbox) == [10, 20, 11]
    one_pass([], ended=[QUILL, REED])
    assert WatchLog.load(out / WATCH_FILE).mail.boxes == {}


def test_a_kill_between_two_messages_loses_and_repeats_neither(one_pass, inbox, other, monkeypatch):
    send = Recipient.send

    def killed_at_the_second(recipient, title, *rest):
        if "open 20" in title:
            raise KeyboardInterrupt
        return send(recipient, title, *rest)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Recipient, "send", killed_at_the_second)
        one_pass([inbox, other], (QUILL, 10), (REED, 20))
    one_pass([inbox, other])
    assert ordered(inbox) == ordered(other) == [10, 20]


def test_a_fault_is_told_once_a_day_and_its_end_only_to_those_who_heard_of_it(one_pass, inbox, other):
    other.is_down = True
    for hours in (0, 1, 23, 24):
        one_pass([inbox, other], faults=["The plan is gone."], now=NOW + hours * HOUR)
    other.is_down = False
    for _ in range(2):
        one_pass([inbox, other], now=NOW + 25 * HOUR)
    assert ["mended" in title for title in inbox.titles] == [False, False, True] and other.titles == []
    assert "The plan is gone." in inbox.messages[0]["message"]


def test_the_first_formats_outbox_waits_for_recipients_and_reaches_each_once(one_pass, inbox, other, out):
    out.mkdir()
    shutil.copy(FIRST.folder / "out" / WATCH_FILE, out)
    (waiting,) = json.loads((out / WATCH_FILE).read_text())["outbox"]
    one_pass([], now=issued_at(11))
    other.is_down = True
    one_pass([other, inbox], now=issued_at(11))
    other.is_down = False
    one_pass([other, inbox], now=issued_at(11) + 36 * HOUR)
    assert (inbox.titles, other.titles) == ([waiting["title"]], [f"36 hours old. {waiting['title']}"])
    assert inbox.messages[0]["message"] == waiting["body"].replace("; 0.0 hours old", "")


def test_the_second_formats_owed_alert_is_sent_with_its_age_and_later_ones_build_on_it(one_pass, inbox, out):
    saved = (SECOND.folder / "out" / WATCH_FILE).read_text()
    ((key, box),) = json.loads(saved)["mail"]["boxes"].items()
    out.mkdir()
    (out / WATCH_FILE).write_text(saved.replace(key, Recipient(1, SecretStr(inbox.url)).key))
    one_pass([inbox], now=issued_at(11) + 5 * HOUR)
    assert inbox.titles == [f"5 hours old. {box['outbox'][0]['title']}"]
    (upgraded,) = WatchLog.load(out / WATCH_FILE).mail.boxes.values()
    for name, heard in json.loads(saved)["storms"][QUILL]["heard"].items():
        assert upgraded.told[QUILL].regions[name].model_dump(mode="json").items() >= heard.items()


@pytest.mark.parametrize("text", ['{"version": 2, "sto', "[]", '{"version": 1, "outbox": [{}]}'])
def test_a_damaged_log_is_kept_and_named_and_stops_no_alert(one_pass, inbox, out, text):
    out.mkdir()
    (out / WATCH_FILE).write_text(text)
    (failure,) = one_pass([inbox], (QUILL, 10))
    assert "watch.json is damaged" in failure and (out / "watch.damaged").read_text() == text
    assert ordered(inbox) == [10]


def test_a_later_versions_log_is_left_alone(one_pass, inbox, out):
    out.mkdir()
    (out / WATCH_FILE).write_text('{"version": 4}')
    with pytest.raises(EsotError, match="watch.json .*later version"):
        one_pass([inbox])
