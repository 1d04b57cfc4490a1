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
from esot.flows.latest import show_pass
from esot.flows.object_store import copy_to_store, recover_from_store
from esot.flows.sources import read_plan
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.tasks.notify import send_heartbeat
from esot.watch.log import WATCH_FILE, WatchedPlan, WatchLog
from esot.watch.log_files import others_in_use
from esot.watch.text.trouble import cause_of

_BROKEN = "The watch has a fault that someone must mend, so this advice may be out of date."
_NO_CONTACT = "NHC's list of active storms could not be had, so a new storm or advisory may be missing."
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
        plan, faults = None, []
        try:
            plan = read_plan(job)
            faults = _follow(job, plan, alerting.now(), log_file, result)
        except Exception as error:
            faults = [cause_of(error)]
            raise
        finally:
            result.failures.extend(alerting.send(log_file, faults))
            result.failures.extend(_show_latest(job, plan, alerting.now(), log_file, result, bool(faults)))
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


def _follow(job: Job, plan: ShelterPlan, now: datetime, log_file: Path, result: Advised) -> list[str]:
    """Returns the faults that kept any storm from being advised on."""
    if others_in_use(log_file, now):
        result.notices.append(_SHARED_FOLDER)
    result.notices.extend(recover_from_store(job))
    errors = Follower(job, plan, now, WatchLog.load(log_file), log_file, result).follow_storms()
    for error in errors.values():
        if not isinstance(error, EsotError):
            raise error
    faults = [f"{storm}: {error}" for storm, error in errors.items()]
    result.failures.extend(faults)
    return faults


def _show_latest(
    job: Job, plan: ShelterPlan | None, now: datetime, log_file: Path, result: Advised, is_broken: bool
) -> list[str]:
    """A folder has one such page, which is that of the first plan watched from it."""
    if log_file.name != WATCH_FILE:
        return []
    log = WatchLog.load(log_file)
    active = {storm: storm_by_id(storm, each.name).title for storm, each in log.active.items()}
    banner = _BROKEN if is_broken else "" if log.is_in_contact else _NO_CONTACT
    return show_pass(job, plan, now, result.briefings, result.reports, active, banner)


def _beat(job: Job) -> list[str]:
    """A heartbeat that is missed is only a notice: the monitor itself raises the alarm."""
    url = job.settings.notify.heartbeat_url
    error = send_heartbeat(url) if url else None
    return [f"The heartbeat was not heard: {error}."] if error else []
