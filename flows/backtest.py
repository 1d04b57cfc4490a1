"""Refitting the revision model, and backtesting advice."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.advice.briefing import advisable_regions
from esot.errors import InputError
from esot.files.atomic import write_whole
from esot.files.digests import identifier
from esot.flows import sources
from esot.flows.artifacts import publish_artifact
from esot.flows.job import Job
from esot.reports.tables import backtest_table
from esot.tasks import advice, ingest, publish, reports


@dataclass(frozen=True)
class BacktestResult:
    summary: dict[str, Any]
    report: Path
    notices: list[str]


@flow(name="esot-refit")
def refit_flow(job: Job, target: Path | None = None) -> Path:
    products = sources.read_files(job, job.wsp)
    for bad in ingest.load_products(products).remarks.unreadable:
        raise InputError(bad.message)
    target = target or job.out / "revisions.json"
    write_whole(target, (advice.fit_revision_model(job.out, products, job.places) / "revisions.json").read_bytes())
    return target


@flow(name="esot-backtest")
def backtest_flow(job: Job, best_track: Path) -> BacktestResult:
    """The sites are the job's ``places`` if it has any, or else the plan's regions."""
    regions = [] if job.places else advisable_regions(sources.read_plan(job))
    products, settings = sources.read_files(job, job.wsp), job.only("advice", "simulation")
    stage = advice.backtest_rules(job.out, products, best_track, regions, job.places, settings, job.revision_file)
    inputs = {
        "Forecasts": ", ".join(path.name for path in job.wsp),
        "Best tracks": best_track,
        "Revisions": job.revision_file,
    }
    about = sources.provenance(job, "All storms", ["advice"], inputs | ({"Plan": None} if job.places else {}))
    run_id = identifier("r", [products.digest, about.inputs, about.settings, settings.simulation.seed])
    publish.publish_datasets(job.out, run_id, [stage])
    report = publish.publish_report(job.out, f"backtest-{run_id}.html", reports.render_backtest(job.out, about, stage))
    publish_artifact(f"backtest-{run_id}", "Backtest", backtest_table(stage.read()), report)
    unplaced = [bad.message for bad in ingest.load_products(products).remarks.unreadable if not bad.storm]
    return BacktestResult(stage.read(), report, unplaced)
