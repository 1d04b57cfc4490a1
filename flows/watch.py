"""One pass of the season watch: find storms, ingest what is new, advise, publish and notify."""

from datetime import UTC, datetime

from filelock import FileLock
from prefect import flow
from prefect.blocks.system import Secret
from pydantic import SecretStr

from esot.advice.availability import why_no_advice
from esot.advice.basin import without_storms
from esot.advice.bulletin import bulletins
from esot.advice.results import Briefing
from esot.advice.watch_log import WATCH_FILE, Message, StormLog, WatchLog
from esot.clock import to_utc
from esot.errors import FetchError
from esot.flows.briefing import Advised, advise_at, publish_briefing
from esot.flows.job import Job
from esot.flows.sources import Source, Sources, publish_source, read_plan
from esot.nhc.products import STALE_AFTER, ActiveStorm
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.reports.wording import notification
from esot.tasks.notify import send_notification


@flow(name="esot-watch")
def watch_flow(job: Job, notify_block: str | None = None, now: datetime | None = None) -> Advised:
    """``notify_block`` names a Prefect secret that holds the notification URL. ``now`` is for exercises."""
    url = SecretStr(Secret.load(notify_block).get()) if notify_block else job.settings.notify.url  # type: ignore[union-attr]
    with FileLock(job.out / ".esot" / "locks" / "watch"):
        watch = _Pass(job, read_plan(job), to_utc(now) if now else datetime.now(UTC), url)
        watch.run()
    return watch.result


class _Pass:
    """The log is saved after each briefing and each delivery, so an interrupted pass resumes where it was."""

    def __init__(self, job: Job, plan: ShelterPlan, now: datetime, url: SecretStr | None) -> None:
        self.job, self.plan, self.now, self.url = job, plan, now, url
        self.path = job.out / WATCH_FILE
        self.log, self.result = WatchLog.load(self.path), Advised([], [])

    def run(self) -> None:
        try:
            active = self._active_storms()
            for entry in active or ():
                log = self.log.storms.setdefault(entry.storm, StormLog())
                log.name, log.is_active = entry.name, True
            names = {entry.storm for entry in active or ()}
            # A storm that has left NHC's list gets one more pass, for advisories that an outage hid.
            storms = [storm_by_id(storm, log.name) for storm, log in self.log.storms.items() if log.is_active]
            job = self.job if active is not None else self.job.changed(offline=True)
            for source in Sources(job).live(storms, active or (), self.now) if storms else ():
                self._follow(source, has_ended=active is not None and source.storm.id not in names)
            self.log.save(self.path)
        finally:
            self._deliver()

    def _active_storms(self) -> tuple[ActiveStorm, ...] | None:
        """None when NHC cannot be reached. With no storm to go stale, a long silence is itself reported."""
        try:
            active = Sources(self.job).nhc.active_storms()
        except FetchError as error:
            reason = f"NHC's list of active storms could not be had. {error}"
            self.result.failures.append(reason)
            is_overdue = self.log.last_contact is None or self.now - self.log.last_contact > STALE_AFTER
            if is_overdue and not self.log.is_blind and not any(log.is_active for log in self.log.storms.values()):
                self.log.is_blind = True
                self._publish(without_storms(self.job.state, self.now, reason), None, is_news=True)
            return None
        self.log.last_contact, self.log.is_blind = self.now, False
        return active

    def _follow(self, source: Source, has_ended: bool) -> None:
        log, forecasts = (self.log.storms[source.storm.id], source.forecasts.load().known_at(self.now))
        publish_source(self.job, source)
        times = [bulletin.published_at for bulletin in bulletins(forecasts)]
        newest = max(log.advised, default=None)
        for at in (time for time in times if time not in log.advised):
            briefing = advise_at(self.job, self.plan, source, at, {})
            # An advisory that turns up after its successor, or already stale, is history and not news.
            is_current = (newest is None or at > newest) and (has_ended or self.now - times[-1] <= STALE_AFTER)
            log.advised.append(at)
            self._publish(briefing, source, is_current and self.log.is_news(briefing), is_latest=at == times[-1])
        if has_ended:
            log.is_active = any(bad.is_download and not bad.published_at for bad in forecasts.remarks.unreadable)
        elif why_no_advice(forecasts, self.now) is not None:
            briefing = advise_at(self.job, self.plan, source, self.now, {})
            self.result.failures.append(f"{briefing.title}: no advice. {briefing.reason}")
            if self.log.is_news(briefing):
                self._publish(briefing, source, is_news=True)

    def _publish(self, briefing: Briefing, source: Source | None, is_news: bool, is_latest: bool = True) -> None:
        self.result.reports.append(publish_briefing(self.job, self.plan, briefing, source))
        self.result.briefings.append(briefing)
        if is_news and self.url:
            title, body = notification(briefing, is_latest)
            self.log.outbox.append(Message(title=title, body=body))
        self.log.save(self.path)

    def _deliver(self) -> None:
        log = WatchLog.load(self.path)  # as last saved: a pass that failed may have half-changed its own copy
        while self.url and log.outbox:
            if not send_notification(self.url, log.outbox[0].title, log.outbox[0].body):
                self.result.failures.append(
                    f"{len(log.outbox)} notification(s) not delivered; the next pass tries again."
                )
                return
            log.outbox.pop(0)
            log.save(self.path)
