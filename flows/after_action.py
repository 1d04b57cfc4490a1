"""The post-season run's stage that learns from the season's records, and reports on each storm."""

from esot.advice.run_id import advice_run_id
from esot.data_contracts.advice import ADVICE
from esot.english import sentences
from esot.errors import EsotError
from esot.files.datasets import Datasets
from esot.flows.job import Job
from esot.flows.provenance import advice_provenance
from esot.flows.sources import read_plan
from esot.flows.turnout import refit_from_records_flow
from esot.geography.counties import load_state
from esot.nhc.storms import Storm, storm_by_id
from esot.recorded.ledger import recorded_storms
from esot.reports.after_action.account import storm_account
from esot.sources.memory import remembered_storms
from esot.tasks import publish
from esot.tasks.reports import render_after_action


def review_season(job: Job, year: int) -> list[str]:
    """Refit turnout on the recorded counts, and write the after-action reports. Returns what failed."""
    try:
        refit = refit_from_records_flow(job)
    except EsotError as error:
        failure = f"Turnout was not refitted: {error}"
        return [failure, *write_after_action_reports(job, year, failure)]
    if refit is None:
        return write_after_action_reports(job, year, "No head count was recorded, so turnout was not refitted.")
    unfitted = [f"{storm} was left out of the fit: {reason}" for storm, reason in refit.unfitted.items()]
    choice = (
        f"The new fit is {refit.file.name}, in the output folder. Advice uses it once advice.turnout_file names it."
    )
    return write_after_action_reports(job, year, sentences(refit.verdict, *unfitted, choice))


def write_after_action_reports(job: Job, year: int, verdict: str) -> list[str]:
    """One for each storm of the year with an order or a record. Returns what failed.

    ``job`` has the settings that the season was advised with, and ``verdict`` says how its refit scored.
    """
    plan = read_plan(job)
    datasets = Datasets(job.out)
    run_id = advice_run_id("advise", plan, job.settings)
    recorded = recorded_storms(datasets)
    failures = []
    for storm in _storms(job, {*recorded, *datasets.partitions(ADVICE)}, year):
        try:
            account = storm_account(datasets, storm.id, plan, run_id)
        except EsotError as error:
            failures.append(f"No after-action report for {storm.title}: {error}")
            continue
        if account.regions or storm.id in recorded:
            about = advice_provenance(job, storm.title, {})
            page = render_after_action(job.out, about, account, load_state(plan.state).zone, verdict)
            publish.publish_report(job.out, f"after-action-{storm.id}.html", page)
    return failures


def _storms(job: Job, ids: set[str], year: int) -> list[Storm]:
    names = {storm.id: storm.name for storm in remembered_storms(job.out)}
    return [storm_by_id(storm, names.get(storm, "")) for storm in sorted(ids) if storm.endswith(str(year))]
