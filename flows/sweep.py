"""One study under every combination of some settings."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.errors import EsotError, InputError
from esot.files.digests import identifier
from esot.flows import sources
from esot.flows.artifacts import publish_artifact
from esot.flows.batch import Work, run_batch
from esot.flows.job import Job, StudyRequest
from esot.flows.study import study_source
from esot.reports.tables import sweep_table
from esot.settings import STUDY_SECTIONS
from esot.study.grid import combinations
from esot.tasks import publish, reports


@dataclass(frozen=True)
class SweepResult:
    title: str
    runs: list[dict[str, Any]]
    report: Path


@flow(name="esot-sweep")
def sweep_flow(job: Job, request: StudyRequest, vary: dict[str, list[str]]) -> SweepResult:
    plan, cases = sources.read_plan(job), combinations(job.settings, vary)
    by_zonal = {s.intensity.zonal: job.changed(settings=s) for _, s in cases}
    found = {zonal: study_source(each, request)[0] for zonal, each in by_zonal.items()}
    batch = [
        Work(", ".join(map("=".join, values.items())), job.changed(settings=s), request, plan, found[s.intensity.zonal])
        for values, s in cases
    ]
    runs = []
    for (values, _), outcome in zip(cases, list(run_batch(batch)), strict=True):
        if not (study := outcome.study):
            is_bad_input = outcome.is_bad_input or outcome.status == "skipped"
            raise (InputError if is_bad_input else EsotError)(f"With {outcome.label}: {outcome.reason}")
        runs.append(
            {"values": values, "run_id": study.run_id, "report": study.report.name, "evaluations": study.evaluations}
        )
        title = study.title

    name = f"sweep-{identifier('s', [run['run_id'] for run in runs])}"
    origin = batch[0].source.origin if batch[0].source else None
    about = sources.provenance(
        job, title.rpartition(", ")[0], STUDY_SECTIONS, {"Forecasts": origin, "Intensities": request.intensity}
    )
    report = publish.publish_report(job.out, f"{name}.html", reports.render_sweep(job.out, about, runs))
    publish_artifact(name, f"Sweep: {title}", sweep_table(runs), report)
    return SweepResult(title, runs, report)
