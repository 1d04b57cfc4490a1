"""Sends each recipient what it is owed."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from esot.errors import InputError
from esot.watch.log import WatchLog
from esot.watch.mail import Message
from esot.watch.sending.recipients import Recipient
from esot.watch.text.age import as_sent

Send = Callable[[Recipient, Message], str | None]  # returns why the message did not arrive
Clock = Callable[[], datetime]


def deliver(log_file: Path, recipients: Sequence[Recipient], send: Send, clock: Clock) -> list[str]:
    """Returns a failure for each recipient that could not be reached.

    It starts from the log as last saved, because a pass that failed may have half-changed its own copy.
    """
    log = WatchLog.load(log_file)
    log.mail.tidy([recipient.key for recipient in recipients], log.active)
    log.save(log_file)
    # Those that failed last time may be slow to fail again, so they go last.
    in_turn = sorted(recipients, key=lambda recipient: log.mail.boxes[recipient.key].is_behind)
    failures = []
    for recipient in in_turn:
        try:
            failures += _empty_box(log_file, log, recipient, send, clock)
        except InputError as error:  # a wrong URL blocks nobody either
            failures.append(str(error))
    return failures


def _empty_box(log_file: Path, log: WatchLog, recipient: Recipient, send: Send, clock: Clock) -> list[str]:
    """The log is saved after each message, so a kill repeats one at most, and loses none."""
    box = log.mail.boxes[recipient.key]
    while box.outbox:
        error = send(recipient, as_sent(box.outbox[0], clock(), box.is_behind))
        box.note_attempt(has_arrived=error is None)
        log.save(log_file)
        if error:
            waiting = len(box.outbox)
            return [f"{recipient.label}: {waiting} notification(s) not delivered: {error}. The next pass tries again."]
    return []
