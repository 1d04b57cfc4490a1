"""Fitting turnout to real counts, and scoring the advice against them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from prefect import flow

from esot.backtest.turnout.run import TurnoutSummary
from esot.evidence.cases import CountedCase
from esot.files.atomic import write_whole
from esot.flows.briefing import ADVICE_SECTIONS, bare
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import backtest_provenance, backtest_run_id
from esot.flows.sources import Sources, read_plan
from esot.nhc.scan import find_files
from esot.plan.model import ShelterPlan
from esot.reports.scores.turnout_tables import headline_table
from esot.tasks import publish, turnout
from esot.tasks.evidence import read_evidence
from esot.tasks.ingest import StoredForecasts
from esot.turnout.probit import TurnoutFit


@dataclass(frozen=True)
class Refitted:
    """``unfitted`` gives reasons by storm."""

    file: Path
    fit: TurnoutFit
    unfitted: dict[str, str]
    notices: list[str]


@dataclass(frozen=True)
class TurnoutResult:
    summary: TurnoutSummary
    report: Path
    notices: list[str]


@flow(name="esot-refit-turnout")
def refit_turnout_flow(job: Job, counts: Sequence[Path], target: Path | None = None) -> Refitted:
    evidence = read_evidence(job.out, counts, None, _own_plan(job), job.state)
    forecasts = _forecasts(job, evidence.value.cases)
    refit = turnout.fit_turnout_model(job.out, evidence, forecasts).value
    target = target or job.out / "turnout.json"
    write_whole(target, refit.fit.model_dump_json(indent=1) + "\n")
    return Refitted(target, refit.fit, refit.unfitted, [*evidence.value.notices, *refit.notices])


@flow(name="esot-backtest-turnout")
def backtest_turnout_flow(job: Job, counts: Sequence[Path] = (), orders: Path | None = None) -> TurnoutResult:
    job = job.changed(settings=job.settings.updated({"advice.model": "turnout"}))
    plan = _own_plan(job)
    evidence = read_evidence(job.out, counts, orders, plan, job.state)
    settings = job.only(*ADVICE_SECTIONS, "intensity")
    paths = [str(path) for path in job.wsp]
    scores = turnout.backtest_turnout(
        job.out, paths, find_files(job.wsp), job.places, plan, evidence, settings, settings.advice.fit_files
    )

    truth = {f"Counts {number}": path for number, path in enumerate(counts, start=1)} | {"Orders": orders}
    about = backtest_provenance(job, truth, uses_plan=plan is not None)
    run_id = backtest_run_id(job, scores, about)
    publish.publish_datasets(job.out, run_id, [scores])
    page = turnout.render_turnout_backtest(job.out, about, scores)
    report = publish.publish_report(job.out, f"backtest-{run_id}.html", page)
    scored = scores.value
    publish_artifact(f"backtest-{run_id}", "Turnout backtest", headline_table(scored.summary), report)
    return TurnoutResult(scored.summary, report, scored.notices)


def _own_plan(job: Job) -> ShelterPlan | None:
    """The bundled plan does not stand in here: whole states do."""
    return bare(read_plan(job)) if job.plan else None


def _forecasts(job: Job, cases: Sequence[CountedCase]) -> list[StoredForecasts]:
    states = {case.region.state for case in cases}
    sources = {state: Sources(job.changed(state=state)) for state in states}
    return [sources[case.region.state].named(case.storm).forecasts for case in cases]
