"""The study of one storm for one region."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from prefect import flow

from esot.bundled.storms import bundled_storms
from esot.cost.period import CostModel
from esot.files.digests import identifier
from esot.flows import sources
from esot.flows.artifacts import publish_artifact
from esot.flows.job import Job, StudyRequest
from esot.flows.sources import Source
from esot.nhc.storms import UNASSIGNED, Storm
from esot.plan.model import Region, ShelterPlan
from esot.policies.registry import policy_module
from esot.process.series import IntensitySeries
from esot.reports.tables import cheapest, policy_table
from esot.settings import STUDY_SECTIONS
from esot.sources.names import find_storm
from esot.tasks import publish, reports, study
from esot.tasks.code_digest import module_digest
from esot.tasks.store import Stage


@dataclass(frozen=True)
class StudyResult:
    run_id: str
    storm: str
    title: str
    region: str
    cycles: list[datetime]
    evaluations: list[dict[str, Any]]
    report: Path
    notices: list[str]
    is_cached: bool


@flow(name="esot-run")
def study_flow(job: Job, request: StudyRequest) -> StudyResult:
    plan = sources.read_plan(job)
    source, notices = study_source(job, request)
    result = run_stages(job, request, plan, source)
    publish_artifact(f"study-{result.run_id}", result.title, policy_table(result.evaluations), result.report)
    return replace(result, notices=notices + result.notices)


def study_source(job: Job, request: StudyRequest) -> tuple[Source | None, list[str]]:
    """The forecasts to study, published, and their notices. A file of intensities needs none."""
    if request.intensity:
        return None, []
    source = sources.find_source(job, request.storm)
    notices = sources.require_whole(job, source)
    sources.publish_source(job, source)
    return source, notices


def fitted_process(job: Job, request: StudyRequest, region: Region, source: Source | None) -> tuple[Stage, Stage]:
    """The stages of the intensity series and of the process fitted to it."""
    counties, window = replace(region, name="", population=(), capacity=()), (request.start, request.end)
    if source:
        series = study.estimate_intensity(job.out, source.forecasts, counties, job.settings.intensity, window)
    else:
        assert request.intensity
        starts_at_zero = job.settings.process.mean_path == "observed"
        series = study.read_intensity(job.out, request.intensity, counties, window, starts_at_zero)
    return series, study.fit_storm_process(job.out, series, job.settings.process)


def run_stages(job: Job, request: StudyRequest, plan: ShelterPlan, source: Source | None) -> StudyResult:
    out, settings, region = job.out, job.settings, plan.region(request.region)
    storm = (
        source.storm if source else find_storm(request.storm, bundled_storms()) if request.storm else Storm(UNASSIGNED)
    )
    costs = CostModel(region, settings.costs, settings.demand, settings.plan)
    code = {name: module_digest(policy_module(name)) for name in settings.policies.names}
    region.require_people()

    series, process = fitted_process(job, request, region, source)
    trajectories = study.simulate_trajectories(out, process, region.counties, settings.simulation)
    demands = study.simulate_demands(out, trajectories, replace(region, capacity=()), settings.demand)
    policies = {
        name: study.train_policy(
            out, name, code[name], process, trajectories, costs, job.only("simulation", *["dpa"] * (name == "dpa"))
        )
        for name in code
    }
    bound = study.compute_bound(out, process, costs, settings.simulation)
    scores = study.evaluate_policies(out, policies, " ".join(code.values()), trajectories, bound)

    observed, used = IntensitySeries.load(series / "series.npz"), settings.flat(STUDY_SECTIONS)
    run_id = identifier(
        "r", [storm.id, region.name, plan.plan_id, observed.start, observed.mean_kt.round(6).tolist(), used]
    )
    shared = {
        "storm": storm.id,
        "region": region.name,
        "plan_id": plan.plan_id,
        "settings": json.dumps(used),
        "first_cycle": observed.start,
        "last_period": len(observed.cycles) - 1,
    }
    rows = [row | shared for row in scores.read()]
    subject = storm.title if source or request.storm else str(request.intensity and request.intensity.name)
    inputs = {"Forecasts": source and source.origin, "Intensities": request.intensity, "Run": run_id}
    about = sources.provenance(job, subject, STUDY_SECTIONS, inputs)
    best = policies[cheapest(rows)["policy"]]
    page = reports.render_study(out, about, scores, best, series, trajectories, source.forecasts if source else None)

    # Evaluations go last, so that a run which they list is whole.
    publish.publish_datasets(out, run_id, [series, process, trajectories, demands, scores])
    publish.publish_policies(out, run_id, policies)
    publish.publish_evaluations(out, run_id, rows)
    report = publish.publish_report(out, f"study-{storm.id}-{run_id}.html", page)
    stages = [series, process, trajectories, demands, *policies.values(), bound, scores]
    title, is_cached = f"{subject}, {region.title}", all(stage.is_cached for stage in stages)
    return StudyResult(
        run_id, storm.id, title, region.name, observed.cycles, rows, report, list(observed.notices), is_cached
    )
