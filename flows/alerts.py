"""The stages that join the Weather Service's alerts to a storm's downloaded forecasts."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from esot.flows.job import Job
from esot.nhc.counties.reach import RAIN_LASTS
from esot.nws.fetch import NOT_ASKED, is_asked
from esot.nws.history import STALE_AFTER, Contact
from esot.nws.store import ReplyStore
from esot.tasks import alerts
from esot.tasks.ingest import StoredForecasts

_ALWAYS = datetime(1970, 1, 1, tzinfo=UTC)
_LONGEST_FORECAST = timedelta(days=5)


@dataclass(frozen=True)
class Alerted:
    """A storm with its alerts. Only ``forecasts`` changes at a pass that finds the same alerts again."""

    stage: StoredForecasts
    forecasts: StoredForecasts


def ask_for_alerts(job: Job, now: datetime) -> Contact | None:
    """The failure, if there was one."""
    if job.offline:
        return None
    if not is_asked(job.settings):
        return Contact(_ALWAYS, NOT_ASKED, is_reply=False)
    problem = alerts.download_alerts(job.out, job.settings.nws, job.state, now)
    if not problem:
        return None
    has_ever_replied = ReplyStore(job.out / "raw", job.state).latest() is not None
    return Contact(now if has_ever_replied else _ALWAYS, problem, is_reply=False)


def add_stored_alerts(job: Job, from_nhc: StoredForecasts, failure: Contact | None) -> Alerted:
    """The replies from the storm's first product until its rain can last no longer."""
    times = from_nhc.load().published_times()
    if not times:
        return Alerted(from_nhc, from_nhc)
    since = min(times)
    until = max(times) + _LONGEST_FORECAST + RAIN_LASTS
    store = ReplyStore(job.out / "raw", job.state)
    replies = store.replies(since, until)
    stage = alerts.assign_alerts(job.out, from_nhc, replies, str(job.out)) if replies else from_nhc
    confirmed = tuple(time for time in store.confirmed() if since - STALE_AFTER <= time <= until)
    return Alerted(stage, alerts.with_contacts(stage, confirmed, failure))
