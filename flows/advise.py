"""Advice at one time, and at every advisory of a past storm."""

from pathlib import Path

from prefect import flow

from esot.advice.identity import advice_run_id
from esot.errors import InputError
from esot.flows.artifacts import publish_artifact
from esot.flows.briefing import ADVICE_SECTIONS, Advised, bare, brief
from esot.flows.job import Job
from esot.flows.provenance import advice_provenance
from esot.flows.sources import Sources, publish_source, read_plan, require_whole
from esot.reports.tables import replay_table
from esot.tasks import advice, publish, reports

advise_flow = flow(name="esot-advise")(brief)


@flow(name="esot-replay")
def replay_flow(job: Job, storm: str, best_track: Path | None = None) -> Advised:
    """A damaged advisory is replayed as a gap, and named in the report."""
    plan = read_plan(job)
    source = Sources(job).named(storm)
    forecasts = source.forecasts.load()
    if not forecasts.forecasts:
        require_whole(job, source)
    publish_source(job, source)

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
    }
    page = reports.render_replay(job.out, advice_provenance(job, source.storm.title, inputs), replay, best_track)
    report = publish.publish_report(job.out, f"replay-{source.storm.id}-{run_id}.html", page)
    publish_artifact(f"replay-{source.storm.id}", f"Replay of {source.storm.title}", replay_table(briefings), report)
    return Advised(briefings, [report], notices=gaps)
