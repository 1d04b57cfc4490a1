"""Advice at one time, and at every advisory of a past storm."""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from prefect import flow

from esot.advice.basin import without_storms
from esot.advice.briefing import STALE_AFTER, checked_openings
from esot.advice.openings import recorded_openings
from esot.advice.results import BRIEFINGS_JSON, Briefing
from esot.bundled.storms import bundled_storms
from esot.clock import to_utc, utc_text
from esot.errors import FetchError, InputError
from esot.files.datasets import Datasets
from esot.files.digests import file_digest, identifier
from esot.flows import sources
from esot.flows.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.sources import Source
from esot.nhc.products import ActiveStorm, Remarks, Unreadable
from esot.nhc.storms import Storm, catalogue, storm_by_id
from esot.plan.model import ShelterPlan
from esot.reports.tables import advice_table, replay_table
from esot.sources.at_hand import storms_at
from esot.sources.names import find_storm
from esot.tasks import advice, ingest, publish, reports

_SECTIONS = ("advice", "simulation")


@dataclass(frozen=True)
class Advised:
    briefings: list[Briefing]
    reports: list[Path]
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


@flow(name="esot-advise")
def advise_flow(
    job: Job, storm: str | None = None, at: datetime | None = None, open_classes: dict[str, int] | None = None
) -> Advised:
    """With no storm: each one that is active. ``open_classes`` overrides what has been recorded."""
    plan, now = sources.read_plan(job), datetime.now(UTC).replace(microsecond=0)
    at, told = to_utc(at) if at else now, checked_openings(plan, open_classes)
    found = _sources(job, storm, at, is_live=now - at <= STALE_AFTER)
    if isinstance(found, Briefing):
        return Advised([found], [publish_briefing(job, plan, found, None)])
    result = Advised([], [])
    for source in found:
        sources.publish_source(job, source)
        result.briefings.append(briefing := advise_at(job, plan, source, at, told))
        result.reports.append(publish_briefing(job, plan, briefing, source))
    return result


def advise_at(job: Job, plan: ShelterPlan, source: Source, at: datetime, told: dict[str, int]) -> Briefing:
    opened = recorded_openings(Datasets(job.out), source.storm.id, plan, at) | told
    plan, settings = sources.without_notices(plan), job.only(*_SECTIONS)
    stage = advice.advise_storm(job.out, source.forecasts, plan, at, opened, settings, job.revision_file)
    return BRIEFINGS_JSON.validate_python(stage.read())[0]


def publish_briefing(job: Job, plan: ShelterPlan, briefing: Briefing, source: Source | None) -> Path:
    run_id, storm = _run_id(job, plan, "advise"), briefing.storm or "basin"
    publish.publish_advice(job.out, storm, run_id, "advise", briefing.records())
    inputs = {"Forecasts": source.origin if source else None, "Revisions": job.revision_file}
    page = reports.render_briefing(job.out, sources.provenance(job, briefing.title, ["advice"], inputs), briefing)
    report = publish.publish_report(job.out, f"briefing-{storm}-{briefing.at:%Y%m%dT%H%MZ}-{run_id}.html", page)
    publish_artifact(f"advice-{storm}", f"{briefing.title}, {utc_text(briefing.at)}", advice_table(briefing), report)
    return report


def live_sources(job: Job, storms: list[Storm], active: tuple[ActiveStorm, ...], at: datetime) -> list[Source]:
    """The storms are read together, because each one's advisories help to tell whose a GIS cycle is."""
    entries, files, remarks = {entry.storm: entry for entry in active}, dict[Path, None](), Remarks()
    for storm in storms:
        own_files, own_remarks = sources.download(job, storm, at, entries.get(storm.id))
        files, remarks = files | dict.fromkeys(own_files), remarks + own_remarks
    products = sources.read_files(
        job, list(files), replace(remarks, unreadable=tuple(dict.fromkeys(remarks.unreadable)))
    )
    return [sources.from_products(job, products, storm) for storm in storms]


def _sources(job: Job, name: str | None, at: datetime, is_live: bool) -> list[Source] | Briefing:
    """The storms to advise on, or the briefing that says why there are none."""
    if job.wsp and not name:
        stage = sources.read_files(job, job.wsp)
        products = ingest.load_products(stage)
        if storms := storms_at(products, job.state, at):
            return [sources.from_products(job, stage, storm) for storm in storms]
        damaged: list[Unreadable] = [bad for bad in products.remarks.unreadable if (bad.published_at or at) <= at]
        if damaged:
            return without_storms(job.state, at, f"A forecast could not be read. {damaged[-1].message}", True)
        missing = f"The files hold no forecast from the day before {utc_text(at)}: they are stale or incomplete."
        return without_storms(job.state, at, None if products.remarks.active == () else missing)
    if job.wsp or (name and not is_live):
        return [sources.find_source(job, name, at)]
    if not is_live:
        near = [s for s in catalogue().values() if job.state in s.near_states and s.lasted_through(at)]
        unknown = f"No storm is known near {job.state} at {utc_text(at)}. Name one, or give files with --wsp."
        return [sources.find_source(job, storm.id, at) for storm in near] or without_storms(job.state, at, unknown)
    return _active_sources(job, name, at)


def _active_sources(job: Job, name: str | None, at: datetime) -> list[Source] | Briefing:
    try:
        active = ingest.list_active_storms(job.out, job.settings.nhc, job.offline)
    except FetchError as error:
        if name:
            return [sources.find_source(job, name, at)]
        return without_storms(job.state, at, f"NHC's list of active storms could not be had. {error}")
    storms = [storm_by_id(entry.storm, entry.name) for entry in active]
    if not name:
        return live_sources(job, storms, active, at) if storms else without_storms(job.state, at, None)
    named = find_storm(
        name, [*bundled_storms(), *storms] if not any(s.name.lower() == name.lower() for s in storms) else storms
    )
    if named not in storms:
        return [sources.find_source(job, named.id, at)]
    return [source for source in live_sources(job, storms, active, at) if source.storm.id == named.id]


def _run_id(job: Job, plan: ShelterPlan, mode: str) -> str:
    fit = job.revision_file and file_digest(job.revision_file)
    return identifier("r", [mode, plan.plan_id, job.settings.flat(["advice"]), job.settings.simulation.seed, fit])


@flow(name="esot-replay")
def replay_flow(job: Job, storm: str, best_track: Path | None = None) -> Advised:
    """A damaged advisory is replayed as a gap, and named in the report."""
    plan, source = sources.read_plan(job), sources.find_source(job, storm)
    forecasts = ingest.load_storm(source.forecasts)
    if not forecasts.forecasts:
        sources.require_whole(job, source)
    sources.publish_source(job, source)
    stage = advice.replay_storm(
        job.out, source.forecasts, sources.without_notices(plan), job.only(*_SECTIONS), job.revision_file
    )
    briefings, run_id = BRIEFINGS_JSON.validate_python(stage.read()), _run_id(job, plan, "replay")
    if not any(briefing.regions for briefing in briefings):
        raise InputError(briefings[-1].reason)
    records = [record for briefing in briefings for record in briefing.records()]
    publish.publish_advice(job.out, source.storm.id, run_id, "replay", records)

    gaps = [*forecasts.remarks.notices, *(bad.message for bad in forecasts.remarks.unreadable)]
    inputs = {
        "Forecasts": source.origin,
        "Gaps": " ".join(gaps),
        "Best track": best_track,
        "Revisions": job.revision_file,
    }
    page = reports.render_replay(
        job.out, sources.provenance(job, source.storm.title, ["advice"], inputs), stage, best_track
    )
    report = publish.publish_report(job.out, f"replay-{source.storm.id}-{run_id}.html", page)
    publish_artifact(f"replay-{source.storm.id}", f"Replay of {source.storm.title}", replay_table(briefings), report)
    return Advised(briefings, [report], notices=gaps)
