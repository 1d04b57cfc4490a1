"""The watch's stage that sends each recipient what it is owed."""

from collections.abc import Sequence

from esot.advice.watch_log import WATCH_FILE, WatchLog
from esot.errors import InputError
from esot.flows.job import Job
from esot.reports.alerts import delayed
from esot.reports.notifier import Recipient
from esot.tasks.notify import send_alert


def deliver(job: Job, recipients: Sequence[Recipient]) -> list[str]:
    """Returns a failure for each recipient that could not be reached.

    It starts from the log as last saved, because a pass that failed may have half-changed its own copy.
    """
    log = WatchLog.load(job.out / WATCH_FILE)
    log.mail.settle([recipient.key for recipient in recipients], log.live_subjects)
    log.save(job.out / WATCH_FILE)
    # Those that failed last time may be slow to fail again, so they go last.
    in_turn = sorted(recipients, key=lambda recipient: log.mail.boxes[recipient.key].is_behind)
    failures = []
    for recipient in in_turn:
        try:
            failures += _empty_box(job, log, recipient)
        except InputError as error:  # a wrong URL blocks nobody either
            failures.append(str(error))
    return failures


def _empty_box(job: Job, log: WatchLog, recipient: Recipient) -> list[str]:
    """The log is saved after each message, so a kill repeats one at most, and loses none."""
    box = log.mail.boxes[recipient.key]
    while box.outbox:
        message = delayed(box.outbox[0]) if box.is_behind else box.outbox[0]
        error = send_alert(job.out, recipient, message, job.settings.notify.link_url)
        box.note_attempt(has_arrived=error is None)
        log.save(job.out / WATCH_FILE)
        if error:
            waiting = len(box.outbox)
            return [f"{recipient.label}: {waiting} notification(s) not delivered: {error}. The next pass tries again."]
    return []
