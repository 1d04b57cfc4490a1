"""A study of each storm that threatened a region."""

from prefect import flow

from esot.advice.briefing import advisable_regions
from esot.bundled.storms import bundled_storms
from esot.errors import EsotError, InputError
from esot.flows import sources
from esot.flows.artifacts import publish_artifact
from esot.flows.batch import Outcome, Work, failure, run_batch
from esot.flows.job import Job, StudyRequest
from esot.geography.counties import load_state
from esot.nhc.storms import Storm
from esot.sources.at_hand import storms_in
from esot.sources.names import find_storm
from esot.tasks import ingest, progress
from esot.tasks.store import Stage

THREAT = 0.05


@flow(name="esot-backfill")
def backfill_flow(job: Job, storms: list[str], seasons: list[int], region: str | None = None) -> list[Outcome]:
    """A storm threatened a region if a county's 120-hour chance of 34 kt ever reached 5%."""
    plan = sources.read_plan(job)
    regions = [plan.region(region)] if region else advisable_regions(plan)
    regions[0].require_people()
    products = sources.read_files(job, job.wsp) if job.wsp else None
    chosen, outcomes = _choose(job, products, storms, seasons)

    batch = []
    for storm in chosen:
        try:
            source = _source(job, products, storm)
            storm, forecasts = source.storm, ingest.load_storm(source.forecasts)
            # A damaged file that names no storm is reported once, by _choose.
            for bad in (bad for bad in forecasts.remarks.unreadable if bad.storm or bad.published_at):
                raise EsotError(bad.message)
        except Exception as error:
            outcomes.append(failure(storm.title, error))
            continue
        for each in regions:
            label, counties = f"{storm.title}, {each.title}", load_state(job.state).positions(each.fips)
            peak = max((forecast.strength[counties, 0].max() for forecast in forecasts.forecasts), default=None)
            if peak is None:
                outcomes.append(Outcome(label, "skipped", "No data: there are no forecasts of it."))
            elif peak < THREAT:
                outcomes.append(Outcome(label, "skipped", f"No threat: the chance of 34 kt stayed under {THREAT:.0%}."))
            else:
                batch.append(Work(label, job, StudyRequest(region=each.name), plan, source))
    progress.listener.item_done(f"{len(batch)} studies to do")
    outcomes += run_batch(batch)
    table = [("Storm", "Status", "Reason"), *((each.label, each.status, each.reason) for each in outcomes)]
    publish_artifact("backfill", "Backfill", table)
    return outcomes


def _choose(
    job: Job, products: Stage | None, names: list[str], seasons: list[int]
) -> tuple[list[Storm], list[Outcome]]:
    read = ingest.load_products(products) if products else None
    at_hand = storms_in(read, job.state) if read else bundled_storms()
    if not (read or names or seasons):
        raise InputError("Name storms, or give a --season, or NHC's files with --wsp.")
    unplaced = [bad for bad in (read.remarks.unreadable if read else ()) if not (bad.storm or bad.published_at)]
    chosen, outcomes = [], [Outcome("A file", "failed", bad.message) for bad in unplaced]
    for name in names:
        try:
            chosen.append(find_storm(name, at_hand))
        except InputError as error:
            outcomes.append(failure(name, error))
    if not chosen and not seasons and names:
        raise InputError(outcomes[-1].reason)
    for year in seasons:
        try:
            listed = (
                [s for s in at_hand if s.year == year]
                if read
                else ingest.list_season(job.out, job.settings.nhc, job.offline, year)
            )
        except EsotError as error:
            outcomes.append(failure(f"Season {year}", error))
            continue
        chosen += listed
        outcomes += [] if listed else [Outcome(f"Season {year}", "skipped", "No data: there are no forecasts of it.")]
    return list({storm.id: storm for storm in (chosen if names or seasons else at_hand)}.values()), outcomes


def _source(job: Job, products: Stage | None, storm: Storm) -> sources.Source:
    if products:
        return sources.from_products(job, products, storm)
    return sources.from_bundle_or_nhc(job, storm)
