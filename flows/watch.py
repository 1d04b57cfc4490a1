"""One pass of the season watch: advise on what is new, alert, copy the results, and call the heartbeat."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import partial

from filelock import FileLock
from prefect import flow
from prefect.blocks.system import Secret
from pydantic import SecretStr

from esot.clock import to_utc
from esot.flows.briefing import Advised
from esot.flows.following import Follower
from esot.flows.job import Job
from esot.flows.object_store import copy_to_store
from esot.flows.sources import read_plan
from esot.tasks.notify import send_alert, send_heartbeat
from esot.watch.delivery import deliver
from esot.watch.log import WATCH_FILE, WatchLog
from esot.watch.sending.recipients import Recipient, unchecked_recipients


@flow(name="esot-watch")
def watch_flow(job: Job, notify_block: str | None = None, now: datetime | None = None) -> Advised:
    """``notify_block`` names a Prefect secret that holds the notification URL. ``now`` is for exercises."""
    readers = unchecked_recipients(_notify_url(job, notify_block))
    send = partial(send_alert, job.out, link_url=job.settings.notify.link_url)
    result = Advised([], [])
    with FileLock(job.out / ".esot" / "locks" / "watch"):
        log = _opened_log(job, readers)
        try:
            Follower(job, read_plan(job), _moment(now), log, result).follow_storms()
        finally:
            result.failures.extend(deliver(job.out / WATCH_FILE, readers, send))
    # Outside the lock, so that a slow store does not hold up the next pass's alerts.
    result.failures.extend(copy_to_store(job))
    if not result.failures:
        result.notices.extend(_beat(job))
    return result


def _notify_url(job: Job, block: str | None) -> SecretStr | None:
    if block is None:
        return job.settings.notify.url
    return SecretStr(Secret.load(block).get())  # type: ignore[union-attr]


def _opened_log(job: Job, readers: Sequence[Recipient]) -> WatchLog:
    log = WatchLog.load(job.out / WATCH_FILE)
    log.mail.enrol([reader.key for reader in readers])
    log.save(job.out / WATCH_FILE)
    return log


def _moment(now: datetime | None) -> datetime:
    return to_utc(now) if now else datetime.now(UTC).replace(microsecond=0)


def _beat(job: Job) -> list[str]:
    """A heartbeat that is missed is only a notice: the monitor itself raises the alarm."""
    url = job.settings.notify.heartbeat_url
    error = send_heartbeat(url) if url else None
    return [f"The heartbeat was not heard: {error}."] if error else []
