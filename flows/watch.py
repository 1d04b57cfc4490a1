"""One pass of the season watch: advise on what is new, alert, copy the results, and call the heartbeat."""

from datetime import datetime
from pathlib import Path

from prefect import flow
from prefect.blocks.system import Secret

from esot.errors import EsotError
from esot.flows.alerting import Alerting
from esot.flows.briefing import Advised
from esot.flows.following import Follower
from esot.flows.job import Job
from esot.flows.object_store import copy_to_store, recover_from_store
from esot.flows.sources import read_plan
from esot.tasks.notify import send_heartbeat
from esot.watch.log import WatchedPlan, WatchLog
from esot.watch.log_files import others_in_use
from esot.watch.text.trouble import cause_of

_SHARED_FOLDER = (
    "Another plan is watched from this output folder. Their alerts are kept apart, but they share what is recorded, "
    "and reports/latest.html shows only the first. Give each watch its own --out."
)


@flow(name="esot-watch")
def watch_flow(job: Job, notify_block: str | None = None, now: datetime | None = None) -> Advised:
    """``notify_block`` names a Prefect secret that holds the notification URL. ``now`` is for exercises."""
    job = _with_recipients(job, notify_block)
    watched = WatchedPlan.of(job.state, job.plan, job.settings.plan_file)
    alerting = Alerting(job.out, watched, job.settings.notify, now)
    result = Advised([], [])
    with alerting.turn(result.failures) as log_file:
        faults: list[str] = []
        try:
            _follow(job, alerting.now(), log_file, result, faults)
        except Exception as error:
            faults.append(cause_of(error))
            raise
        finally:
            result.failures.extend(alerting.send(log_file, faults))
    # Outside the lock, so that a slow store does not hold up the next pass's alerts.
    result.failures.extend(copy_to_store(job, on_notice=result.notices.append))
    if not result.failures:
        result.notices.extend(_beat(job))
    return result


def _with_recipients(job: Job, block: str | None) -> Job:
    if block is None:
        return job
    url = Secret.load(block).get()  # type: ignore[union-attr]
    return job.changed(settings=job.settings.updated({"notify.url": url}))


def _follow(job: Job, now: datetime, log_file: Path, result: Advised, faults: list[str]) -> None:
    if others_in_use(log_file, now):
        result.notices.append(_SHARED_FOLDER)
    result.notices.extend(recover_from_store(job))
    errors = Follower(job, read_plan(job), now, WatchLog.load(log_file), log_file, result).follow_storms()
    for error in errors.values():
        if not isinstance(error, EsotError):
            raise error
    faults.extend(f"{storm}: {error}" for storm, error in errors.items())
    result.failures.extend(faults)


def _beat(job: Job) -> list[str]:
    """A heartbeat that is missed is only a notice: the monitor itself raises the alarm."""
    url = job.settings.notify.heartbeat_url
    error = send_heartbeat(url) if url else None
    return [f"The heartbeat was not heard: {error}."] if error else []
