"""One study under every combination of some settings."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.errors import EsotError, InputError
from esot.files.digests import identifier
from esot.flows.batch import Outcome, Work, run_batch
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job, StudyRequest
from esot.flows.provenance import provenance
from esot.flows.sources import Source, read_plan
from esot.flows.study import StudyResult, study_source
from esot.plan.model import ShelterPlan
from esot.reports.study.tables import sweep_table
from esot.settings import STUDY_SECTIONS, Settings
from esot.study.grid import combinations
from esot.tasks import publish, reports


@dataclass(frozen=True)
class SweepResult:
    title: str
    runs: list[dict[str, Any]]
    report: Path


@flow(name="esot-sweep")
def sweep_flow(job: Job, request: StudyRequest, vary: dict[str, list[str]]) -> SweepResult:
    plan = read_plan(job)
    cases = combinations(job.settings, vary)
    batch = _batch(job, request, plan, cases)
    studies = [_required_study(outcome) for outcome in list(run_batch(batch))]
    runs = [
        {"values": values, "run_id": study.run_id, "report": study.report.name, "evaluations": study.evaluations}
        for (values, _), study in zip(cases, studies, strict=True)
    ]

    name = f"sweep-{identifier('s', [study.run_id for study in studies])}"
    title = studies[-1].title
    subject = title.rpartition(", ")[0]
    origin = batch[0].source.origin if batch[0].source else None
    about = provenance(job, subject, STUDY_SECTIONS, {"Forecasts": origin, "Intensities": request.intensity})
    report = publish.publish_report(job.out, f"{name}.html", reports.render_sweep(job.out, about, runs))
    publish_artifact(name, f"Sweep: {title}", sweep_table(runs), report)
    return SweepResult(title, runs, report)


def _batch(
    job: Job, request: StudyRequest, plan: ShelterPlan, cases: list[tuple[dict[str, str], Settings]]
) -> list[Work]:
    """Of all the settings, only ``intensity.zonal`` changes the forecasts that a study starts from."""
    by_zonal: dict[str, Source | None] = {}
    batch = []
    for values, settings in cases:
        varied = job.changed(settings=settings)
        zonal = settings.intensity.zonal
        if zonal not in by_zonal:
            by_zonal[zonal], _ = study_source(varied, request)
        label = ", ".join(f"{key}={value}" for key, value in values.items())
        batch.append(Work(label, varied, request, plan, by_zonal[zonal]))
    return batch


def _required_study(outcome: Outcome) -> StudyResult:
    if outcome.study:
        return outcome.study
    is_bad_input = outcome.is_bad_input or outcome.status == "skipped"
    error = InputError if is_bad_input else EsotError
    raise error(f"With {outcome.label}: {outcome.reason}")
