"""Refitting the revision model, and backtesting advice."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.advice.briefing import advisable_regions
from esot.errors import InputError
from esot.files.atomic import write_whole
from esot.flows.briefing import ADVICE_SECTIONS
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import backtest_provenance, backtest_run_id
from esot.flows.sources import read_files, read_plan
from esot.reports.scores.onset_tables import backtest_table
from esot.tasks import backtest, publish, reports
from esot.tasks.ingest import StoredProducts


@dataclass(frozen=True)
class BacktestResult:
    summary: dict[str, Any]
    report: Path
    notices: list[str]


@flow(name="esot-refit")
def refit_flow(job: Job, target: Path | None = None) -> Path:
    products = read_files(job, job.wsp)
    unreadable = products.load().remarks.damaged_wind
    if unreadable:
        raise InputError(unreadable[0].message)
    fit = backtest.fit_revision_model(job.out, products, job.places).value
    target = target or job.out / "revisions.json"
    write_whole(target, fit.model_dump_json() + "\n")
    return target


@flow(name="esot-backtest")
def backtest_flow(job: Job, best_track: Path) -> BacktestResult:
    """Scores the ``onset`` model. The sites are the job's ``places`` if it has any, or else the plan's regions."""
    job = job.changed(settings=job.settings.updated({"advice.model": "onset"}))
    regions = [] if job.places else advisable_regions(read_plan(job))
    products = read_files(job, job.wsp)
    settings = job.only(*ADVICE_SECTIONS)
    scores = backtest.backtest_rules(job.out, products, best_track, regions, job.places, settings, job.revision_file)

    about = backtest_provenance(job, {"Best tracks": best_track}, uses_plan=not job.places)
    run_id = backtest_run_id(job, products, about)
    publish.publish_datasets(job.out, run_id, [scores])
    page = reports.render_backtest(job.out, about, scores)
    report = publish.publish_report(job.out, f"backtest-{run_id}.html", page)
    publish_artifact(f"backtest-{run_id}", "Backtest", backtest_table(scores.value), report)
    return BacktestResult(scores.value, report, _unplaced(products))


def _unplaced(products: StoredProducts) -> list[str]:
    """A damaged file of a known storm is named beside that storm instead."""
    remarks = products.load().remarks
    return [*(bad.message for bad in remarks.damaged_wind if not bad.storm), *remarks.not_used]
