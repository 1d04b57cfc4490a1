"""The flows that deployments run. Each fails its run if any part failed, so that Prefect's UI shows it."""

from datetime import UTC, datetime
from pathlib import Path

from prefect import State, flow
from prefect.blocks.system import Secret

from esot.errors import EsotError, InputError
from esot.flows.after_action import review_season
from esot.flows.backfill import backfill_flow
from esot.flows.backtest import backtest_flow, refit_flow
from esot.flows.batch import Outcome
from esot.flows.engine.cluster import on_cluster
from esot.flows.engine.overdue import gives_way, skipped
from esot.flows.job import Job
from esot.flows.object_store import copy_to_store
from esot.flows.sources import Sources
from esot.flows.watch import watch_flow
from esot.nhc.storms import parse_seasons


def _failures(outcomes: list[Outcome]) -> list[str]:
    return [f"{outcome.label}: {outcome.reason}" for outcome in outcomes if outcome.status == "failed"]


def _fail_on(failures: list[str]) -> None:
    if failures:
        raise EsotError(" ".join(failures))


@flow(name="esot-season-watch")
def season_watch(
    job: Job,
    notify_block: str | None = None,
    now: datetime | None = None,
    heartbeat_block: str | None = None,
    source_block: str | None = None,
) -> State | None:
    """Advise on every new advisory, and notify when the advice changes or the data goes stale."""
    if gives_way():
        return skipped()
    job = _with_secrets(job, {"notify.heartbeat_url": heartbeat_block, "record.source": source_block})
    _fail_on(watch_flow(job.changed(wsp=()), notify_block, now).failures)
    return None


def _with_secrets(job: Job, blocks: dict[str, str | None]) -> Job:
    """``blocks`` names the secret block, if any, that holds each setting."""
    secrets = {key: Secret.load(block).get() for key, block in blocks.items() if block}  # type: ignore[union-attr]
    return job.changed(settings=job.settings.updated(secrets))


@flow(name="esot-storm-backfill")
def storm_backfill(job: Job, storms: list[str] | None = None, seasons: str = "", cluster: str | None = None) -> None:
    """Study the named storms, or the seasons written like 2016-2018."""
    years = parse_seasons(seasons) if seasons else []
    outcomes = on_cluster(backfill_flow, cluster)(job, storms or [], years)
    _fail_on(_failures(outcomes) + copy_to_store(job))


@flow(name="esot-post-season")
def post_season(job: Job, year: int | None = None, best_track: Path | None = None) -> State | None:
    """Backfill the last finished season, then refit and backtest on all that is stored, with the job's ``wsp``."""
    if gives_way():
        return skipped()
    year = year or _last_finished_season()
    failures = _failures(backfill_flow(job.changed(wsp=()), [], [year]))
    failures += review_season(job.changed(wsp=()), year)
    job = job.changed(wsp=(*job.wsp, *_stored_downloads(job)))
    try:
        fit = refit_flow(job)
        job = job.changed(settings=job.settings.updated({"advice.revision_file": str(fit)}))
    except InputError as error:
        failures.append(f"Not refitted: {error}")
    try:
        backtest_flow(job.changed(places=None), best_track or Sources(job).nhc.best_tracks())
    except EsotError as error:
        failures.append(f"Not backtested: {error}")
    _fail_on(failures + copy_to_store(job))
    return None


def _last_finished_season() -> int:
    today = datetime.now(UTC)
    return today.year if today.month == 12 else today.year - 1


def _stored_downloads(job: Job) -> list[Path]:
    folders = job.out / "raw" / "archive", job.out / "raw" / "gis"
    return [folder for folder in folders if folder.exists()]
