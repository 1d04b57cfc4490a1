"""Advice at one time, and at every advisory of a past storm."""

from pathlib import Path

from prefect import flow

from esot.advice.run_id import advice_run_id
from esot.errors import InputError
from esot.evidence.cases import CountsByRegion, counts_through_time
from esot.files.datasets import Datasets
from esot.flows.briefing import ADVICE_SECTIONS, Advised, bare, brief
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import advice_provenance
from esot.flows.sources import Sources, publish_source, read_plan, require_whole
from esot.nhc.storms import Storm
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import recorded_counts
from esot.reports.replay.table import replay_table
from esot.tasks import advice, evidence, publish, reports

advise_flow = flow(name="esot-advise")(brief)


@flow(name="esot-replay")
def replay_flow(job: Job, storm: str, best_track: Path | None = None, counts: Path | None = None) -> Advised:
    """A damaged advisory is replayed as a gap, and named in the report. Head counts are drawn, and no more."""
    plan = read_plan(job)
    source = Sources(job).named(storm)
    forecasts = source.forecasts.load()
    if not forecasts.forecasts:
        require_whole(job, source)
    publish_source(job, source)
    counted = _head_counts(job, plan, source.storm, counts)

    settings = job.only(*ADVICE_SECTIONS)
    replay = advice.replay_storm(job.out, source.forecasts, bare(plan), settings, advice.key_beyond_values(settings))
    briefings = replay.value
    if not any(briefing.regions for briefing in briefings):
        raise InputError(briefings[-1].reason)
    run_id = advice_run_id("replay", plan, job.settings)
    publish.publish_advice(job.out, source.storm.id, run_id, "replay", briefings)

    gaps = [*forecasts.remarks.notices, *(bad.message for bad in forecasts.remarks.unreadable)]
    inputs = {
        "Forecasts": source.origin,
        "Gaps": " ".join(gaps),
        "Best track": best_track,
        "Counts": counts,
    }
    about = advice_provenance(job, source.storm.title, inputs)
    page = reports.render_replay(job.out, about, replay, best_track, counted)
    report = publish.publish_report(job.out, f"replay-{source.storm.id}-{run_id}.html", page)
    publish_artifact(f"replay-{source.storm.id}", f"Replay of {source.storm.title}", replay_table(briefings), report)
    return Advised(briefings, [report], notices=gaps)


def _head_counts(job: Job, plan: ShelterPlan, storm: Storm, file: Path | None) -> CountsByRegion:
    """Those in the file, or with no file those that were recorded."""
    if file is None:
        return recorded_counts(Datasets(job.out), storm.id)
    cases = evidence.read_evidence(job.out, [file], None, bare(plan), job.state).value.cases
    counts = counts_through_time(cases, storm.id)
    if not counts:
        raise InputError(f"{file}: it has no counts through time of {storm.title} in the plan's regions.")
    return counts
