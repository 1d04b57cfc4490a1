"""Fitting turnout to real counts, and scoring the advice against them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from prefect import flow

from esot.backtest.turnout.run import TurnoutSummary
from esot.errors import EsotError
from esot.evidence.cases import CountedCase
from esot.evidence.season import recorded_peaks
from esot.files.atomic import write_whole
from esot.files.datasets import Datasets
from esot.files.digests import identifier
from esot.flows.briefing import ADVICE_SECTIONS, bare
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import backtest_provenance, backtest_run_id
from esot.flows.sources import Sources, read_plan
from esot.nhc.scan import find_files
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.reports.scores.turnout_tables import headline_table
from esot.tasks import publish, turnout
from esot.tasks.evidence import read_evidence
from esot.tasks.ingest import StoredForecasts
from esot.turnout.added import StormErrors
from esot.turnout.probit import TurnoutFit, load_turnout_fit


@dataclass(frozen=True)
class Refitted:
    """``unfitted`` gives reasons by storm."""

    file: Path
    fit: TurnoutFit
    unfitted: dict[str, str]
    notices: list[str]


@dataclass(frozen=True)
class RefittedFromRecords(Refitted):
    """``verdict`` says in plain sentences whether it scores better than the fit in use, on storms left out."""

    errors: list[StormErrors]
    verdict: str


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
    _write_fit(target, refit.fit)
    return Refitted(target, refit.fit, refit.unfitted, [*evidence.value.notices, *refit.notices])


@flow(name="esot-refit-from-records")
def refit_from_records_flow(job: Job, target: Path | None = None) -> RefittedFromRecords | None:
    """Adds the recorded head counts to the shipped evidence. None if there is no count."""
    plan = read_plan(job)
    peaks = recorded_peaks(Datasets(job.out), plan)
    if not peaks:
        return None
    forecasts, unfetched = _fetched(job, peaks)
    in_use = load_turnout_fit(job.settings.advice.turnout_file)
    refit = turnout.fit_turnout_with_records(job.out, peaks, forecasts, unfetched, bare(plan), in_use).value

    # Named for its contents, so that it never replaces a fit that someone has chosen.
    target = target or job.out / f"turnout-{identifier('f', refit.fit.model_dump())}.json"
    _write_fit(target, refit.fit)
    publish_artifact("turnout-refit", "Turnout refit", [("File", "Verdict"), (target, refit.verdict)])
    return RefittedFromRecords(target, refit.fit, refit.unfitted, refit.notices, refit.errors, refit.verdict)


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


def _write_fit(target: Path, fit: TurnoutFit) -> None:
    write_whole(target, fit.model_dump_json(indent=1) + "\n")


def _fetched(job: Job, storms: Iterable[str]) -> tuple[list[StoredForecasts], dict[str, str]]:
    """The storms' forecasts, and by storm the reason for any that could not be had."""
    sources = Sources(job)
    forecasts = []
    unfetched = {}
    for storm in storms:
        try:
            forecasts.append(sources.named(storm).forecasts)
        except EsotError as error:
            unfetched[storm_by_id(storm).title] = str(error)
    return forecasts, unfetched


def _own_plan(job: Job) -> ShelterPlan | None:
    """The bundled plan does not stand in here: whole states do."""
    return bare(read_plan(job)) if job.plan else None


def _forecasts(job: Job, cases: Sequence[CountedCase]) -> list[StoredForecasts]:
    states = {case.region.state for case in cases}
    sources = {state: Sources(job.changed(state=state)) for state in states}
    return [sources[case.region.state].named(case.storm).forecasts for case in cases]
