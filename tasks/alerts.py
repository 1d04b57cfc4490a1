"""Tasks that ask the Weather Service for its alerts, and give each storm its own."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from pydantic import TypeAdapter

from esot.errors import FetchError
from esot.files.digests import digest
from esot.nhc.counties.reach import with_replies
from esot.nhc.forecasts import StormForecasts
from esot.nws.alerts import Reply
from esot.nws.fetch import fetch_alerts
from esot.nws.history import Contact
from esot.nws.store import StoredReply
from esot.settings import NwsSettings
from esot.tasks import progress
from esot.tasks.cache.code_digest import module_digest
from esot.tasks.cache.stage import file_stage
from esot.tasks.cache.store import RESULT_FILE, run_cached
from esot.tasks.ingest import StoredForecasts
from esot.tasks.retry import retriable

_REPLY_JSON = TypeAdapter(Reply)


@retriable
def download_alerts(out: Path, settings: NwsSettings, state: str, now: datetime) -> str:
    """Returns why there was no usable reply, or nothing. The failure must cost no other advice."""
    progress.listener.started("download the Weather Service's alerts")
    try:
        fetch_alerts(out / "raw", settings, state, now)
    except FetchError as error:
        return f"The Weather Service's alerts could not be had. {error}"
    return ""


@file_stage("Weather Service alerts", StoredForecasts)
def assign_alerts(folder: Path, forecasts: StoredForecasts, replies: list[StoredReply], out: str) -> None:
    storm = forecasts.load()
    read = [_read_reply(Path(out), reply, storm.state) for reply in replies]
    StoredForecasts.fill(folder, with_replies(storm, read))


def _read_reply(out: Path, stored: StoredReply, state: str) -> Reply:
    """Each is remembered on its own, so that a new reply does not redo the earlier ones."""
    key = [module_digest("esot.nws.store"), stored.path, stored.checksum, state]
    done = run_cached(out, "alert_reply", key, lambda folder: stored.read(state))
    return _REPLY_JSON.validate_json((done.folder / RESULT_FILE).read_bytes())


@dataclass(frozen=True)
class _WithContacts(StoredForecasts):
    confirmed: tuple[datetime, ...]
    failure: Contact | None

    def load(self) -> StormForecasts:
        storm = super().load()
        return replace(storm, alerts=storm.alerts.with_contacts(self.confirmed, self.failure))


def with_contacts(stage: StoredForecasts, confirmed: tuple[datetime, ...], failure: Contact | None) -> StoredForecasts:
    """These differ at every pass, so they are laid over the stage, which then stays cached."""
    if not confirmed and not failure:
        return stage
    key = digest([stage.digest, confirmed, failure])
    return _WithContacts(stage.folder, key, stage.seconds, stage.is_cached, confirmed, failure)
