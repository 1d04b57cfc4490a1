"""Who is owed what, through outages, changes of settings and kills."""

import json
import shutil
from functools import partial
from types import SimpleNamespace

import pytest
from pydantic import SecretStr

from esot.errors import EsotError
from esot.tasks.notify import send_alert
from esot.watch.alert_text import DELAYED
from esot.watch.delivery import deliver
from esot.watch.log import WATCH_FILE, StormLog, WatchLog
from esot.watch.mail import Mail, Message
from esot.watch.sending.recipients import Recipient, unchecked_recipients
from tests.released.record import FOLDER
from tests.support.nhc_server import Inbox

QUILL, REED = "AL302024", "AL312024"


@pytest.fixture
def other():
    with Inbox() as server:
        yield server


@pytest.fixture
def one_pass(out):
    """The mail's part of a pass. ``alerts`` and ``quiet`` are pairs of a storm and a title."""

    def run(inboxes, *alerts, quiet=(), ended=()):
        readers = unchecked_recipients(SecretStr(" ".join(inbox.url for inbox in inboxes)) if inboxes else None)
        log = WatchLog.load(out / WATCH_FILE)
        log.mail.enrol([reader.key for reader in readers])
        for storm, title in alerts:
            log.storms.setdefault(storm, StormLog())
            log.mail.post(Message(subject=storm, title=title, body=title))
        for storm, title in quiet:
            log.mail.refresh(Message(subject=storm, title=title, body=title))
        for storm in ended:
            log.storms[storm].is_active = False
        log.save(out / WATCH_FILE)
        return deliver(out / WATCH_FILE, readers, partial(send_alert, out, link_url=None))

    return run


def test_a_dead_recipient_blocks_nobody_and_returns_to_the_latest_of_each_live_storm(one_pass, inbox, other, out):
    both = other, inbox
    other.is_down = True
    (failure,) = one_pass(both, (QUILL, "q1"), (QUILL, "q2"), (REED, "r1"))
    assert failure.startswith("Recipient 1 (JSON): 3 notification(s) not delivered: the service answered with HTTP 500")
    one_pass(both, (QUILL, "q3"), ("AL322024", "s1"))
    one_pass(both, quiet=[(QUILL, "q4")], ended=[REED])
    assert inbox.SECRET not in failure + (out / WATCH_FILE).read_text()

    other.is_down = False
    assert one_pass(both) == one_pass(both) == one_pass(both, (QUILL, "q5"), (QUILL, "q6")) == []
    assert inbox.titles == ["q1", "q2", "r1", "q3", "s1", "q5", "q6"]
    assert other.titles == ["q4", "s1", "q5", "q6"]
    assert [DELAYED in message["message"] for message in other.messages] == [True, True, False, False]


def test_a_wrong_url_blocks_nobody(one_pass, inbox):
    (failure,) = one_pass([SimpleNamespace(url="nonsense://hunter2"), inbox], (QUILL, "q1"))
    assert "number 1" in failure and "hunter2" not in failure and inbox.titles == ["q1"]


def test_a_new_recipient_hears_how_live_storms_stand_and_the_others_hear_nothing(one_pass, inbox, other):
    one_pass([inbox], (QUILL, "q1"), (QUILL, "q2"), (REED, "r1"), ended=[REED])
    one_pass([other, inbox])
    assert (inbox.titles, other.titles) == (["q1", "q2", "r1"], ["q2"])


def test_a_pass_that_leaves_a_recipient_out_loses_and_repeats_nothing(one_pass, inbox, out):
    one_pass([inbox], (QUILL, "q1"), (REED, "r1"))
    assert one_pass([], (QUILL, "q2")) == []
    one_pass([inbox])
    assert inbox.titles == ["q1", "r1", "q2"]
    one_pass([], ended=[QUILL, REED])
    assert WatchLog.load(out / WATCH_FILE).mail.boxes == {}


def test_a_kill_between_two_messages_loses_and_repeats_neither(one_pass, inbox, other, monkeypatch):
    send = Recipient.send

    def killed_at_the_second(recipient, title, *rest):
        if title == "q2":
            raise KeyboardInterrupt
        return send(recipient, title, *rest)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Recipient, "send", killed_at_the_second)
        one_pass([inbox, other], (QUILL, "q1"), (QUILL, "q2"))
    one_pass([inbox, other])
    assert inbox.titles == other.titles == ["q1", "q2"]


def test_the_first_formats_outbox_waits_for_recipients_and_reaches_each_once(one_pass, inbox, other, out):
    out.mkdir()
    shutil.copy(FOLDER / "out" / WATCH_FILE, out)
    (waiting,) = json.loads((out / WATCH_FILE).read_text())["outbox"]
    one_pass([])
    other.is_down = True
    one_pass([other, inbox])
    other.is_down = False
    one_pass([other, inbox])
    assert inbox.titles == other.titles == [waiting["title"]]
    assert inbox.messages[0]["message"] == waiting["body"]
    assert json.loads((out / WATCH_FILE).read_text())["version"] == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 2, "sto', "damaged"),
        ("[]", "damaged"),
        ('{"version": 1, "outbox": [{}]}', "damaged"),
        ('{"version": 3}', "later version"),
    ],
)
def test_a_log_that_cannot_be_read_is_named(tmp_path, text, cause):
    (tmp_path / WATCH_FILE).write_text(text)
    with pytest.raises(EsotError, match=f"watch.json .*{cause}"):
        WatchLog.load(tmp_path / WATCH_FILE)


def test_a_recipient_that_caught_up_during_a_dip_hears_the_rise():
    def order(places):
        return Message(subject=QUILL, title=str(places), body="", places={"coast": places})

    mail = Mail()
    mail.enrol(["steady", "late"])
    steady, late = mail.boxes.values()
    mail.post(order(900))
    steady.note_attempt(has_arrived=True)
    late.note_attempt(has_arrived=False)
    mail.refresh(order(700), {"coast": 700})
    mail.settle(mail.boxes, [QUILL])
    late.note_attempt(has_arrived=True)
    mail.refresh(order(900), {"coast": 900})
    assert (steady.outbox, late.outbox) == ([], [order(900)])
