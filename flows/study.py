"""The study of one storm for one region."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from prefect import flow

from esot.cost.period import CostModel
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job, StudyRequest
from esot.flows.provenance import provenance
from esot.flows.sources import Source, Sources, publish_source, read_plan, require_whole
from esot.nhc.storms import UNASSIGNED, Storm
from esot.plan.model import Region, ShelterPlan
from esot.policies.registry import policy_module, policy_sections
from esot.reports.study.tables import cheapest, policy_table
from esot.settings import STUDY_SECTIONS
from esot.study.identity import StudyIdentity
from esot.tasks import publish, study
from esot.tasks.cache.code_digest import module_digest
from esot.tasks.cache.stage import Returned
from esot.tasks.cache.store import Stage
from esot.tasks.study import StoredBound, StoredPolicy, StoredProcess, StoredSeries, StoredTrajectories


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


@dataclass(frozen=True)
class _Solved:
    series: StoredSeries
    process: StoredProcess
    trajectories: StoredTrajectories
    demands: Stage
    policies: dict[str, StoredPolicy]
    bound: StoredBound
    scores: Returned[list[dict[str, Any]]]

    @property
    def with_datasets(self) -> list[Stage]:
        return [self.series, self.process, self.trajectories, self.demands, self.scores]

    @property
    def is_cached(self) -> bool:
        return all(stage.is_cached for stage in (*self.with_datasets, *self.policies.values(), self.bound))


@flow(name="esot-run")
def study_flow(job: Job, request: StudyRequest) -> StudyResult:
    plan = read_plan(job)
    source, notices = study_source(job, request)
    result = run_stages(job, request, plan, source)
    publish_artifact(f"study-{result.run_id}", result.title, policy_table(result.evaluations), result.report)
    return replace(result, notices=notices + result.notices)


def study_source(job: Job, request: StudyRequest) -> tuple[Source | None, list[str]]:
    """The forecasts to study, published, and their notices. A file of intensities needs none."""
    if request.intensity:
        return None, []
    source = Sources(job).named(request.storm)
    notices = require_whole(job, source)
    publish_source(job, source)
    return source, notices


def run_stages(job: Job, request: StudyRequest, plan: ShelterPlan, source: Source | None) -> StudyResult:
    region = plan.region(request.region)
    region.require_people()
    storm, subject = _subject(job, request, source)
    solved = _solve(job, request, region, source)

    series = solved.series.load()
    identity = StudyIdentity(storm.id, region.name, plan.plan_id, series, job.settings)
    run_id = identity.run_id
    rows = [row | identity.columns() for row in solved.scores.value]

    inputs = {"Forecasts": source and source.origin, "Intensities": request.intensity, "Run": run_id}
    inputs["Demand"] = region.demand_note
    about = provenance(job, subject, STUDY_SECTIONS, inputs)
    best = solved.policies[cheapest(rows)["policy"]]
    forecasts = source.forecasts if source else None
    page = study.render_study(job.out, about, solved.scores, best, solved.series, solved.trajectories, forecasts)

    # Evaluations go last, so that a run which they list is whole.
    publish.publish_datasets(job.out, run_id, solved.with_datasets)
    publish.publish_policies(job.out, run_id, {name: policy.file for name, policy in solved.policies.items()})
    publish.publish_evaluations(job.out, run_id, rows)
    report = publish.publish_report(job.out, f"study-{storm.id}-{run_id}.html", page)
    title = f"{subject}, {region.title}"
    notices = [*series.notices]
    return StudyResult(run_id, storm.id, title, region.name, series.cycles, rows, report, notices, solved.is_cached)


def _subject(job: Job, request: StudyRequest, source: Source | None) -> tuple[Storm, str]:
    """The storm and its title. A file of intensities that names no storm goes by its own name."""
    if source:
        return source.storm, source.storm.title
    if request.storm:
        storm = Sources(job).finder.named(request.storm).storm
        return storm, storm.title
    assert request.intensity
    return Storm(UNASSIGNED), request.intensity.name


def _solve(job: Job, request: StudyRequest, region: Region, source: Source | None) -> _Solved:
    out = job.out
    settings = job.settings
    costs = CostModel(region, settings.costs, settings.demand, settings.plan)
    code = {name: module_digest(policy_module(name)) for name in settings.policies.names}

    series, process = fitted_process(job, request, region, source)
    trajectories = study.simulate_trajectories(out, process, region.counties, settings.simulation)
    demands = study.simulate_demands(out, trajectories, _people_only(region), settings.demand)
    policies = {}
    for name in settings.policies.names:
        own_settings = job.only(*policy_sections(name))
        policies[name] = study.train_policy(out, name, code[name], process, trajectories, costs, own_settings)
    bound = study.compute_bound(out, process, costs, settings.simulation)
    scores = study.evaluate_policies(out, policies, " ".join(code.values()), trajectories, bound)
    return _Solved(series, process, trajectories, demands, policies, bound, scores)


def fitted_process(
    job: Job, request: StudyRequest, region: Region, source: Source | None
) -> tuple[StoredSeries, StoredProcess]:
    counties = _counties_only(region)
    window = request.start, request.end
    if source:
        series = study.estimate_intensity(job.out, source.forecasts, counties, job.settings.intensity, window)
    else:
        assert request.intensity
        starts_at_zero = job.settings.process.mean_path == "observed"
        series = study.read_intensity(job.out, request.intensity, counties, window, starts_at_zero)
    return series, study.fit_storm_process(job.out, series, job.settings.process)


# A stage is given only what it uses of a region, so that other edits to the plan leave it cached.


def _counties_only(region: Region) -> Region:
    return Region("", region.state, region.counties, region.fips, population=(), capacity=())


def _people_only(region: Region) -> Region:
    return Region(region.name, region.state, region.counties, region.fips, region.population, capacity=())
