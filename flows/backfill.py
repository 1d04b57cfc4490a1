"""A study of each storm that threatened a region."""

from prefect import flow

from esot.advice.briefing import advisable_regions
from esot.errors import EsotError
from esot.flows.batch import Outcome, Work, failure, run_batch
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job, StudyRequest
from esot.flows.sources import Sources, read_plan
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import Remarks, Unreadable
from esot.nhc.storms import Storm
from esot.plan.model import Region, ShelterPlan
from esot.sources.batch import Selection, select_storms
from esot.tasks import progress

THREAT = 0.05
_A_FILE = "A file"
_NO_DATA = "No data: there are no forecasts of it."


@flow(name="esot-backfill")
def backfill_flow(job: Job, storms: list[str], seasons: list[int], region: str | None = None) -> list[Outcome]:
    """A storm threatened a region if a county's 120-hour chance of 34 kt ever reached 5%."""
    plan = read_plan(job)
    regions = [plan.region(region)] if region else advisable_regions(plan)
    regions[0].require_people()
    sources = Sources(job)
    selection = select_storms(sources.finder, storms, seasons, sources.nhc.season_storms)

    found = [each for storm in selection.storms.values() for each in _work_for(sources, plan, regions, storm)]
    batch = [each for each in found if isinstance(each, Work)]
    outcomes = _unresolved(sources, selection) + [each for each in found if isinstance(each, Outcome)]
    progress.listener.item_done(f"{len(batch)} studies to do")
    outcomes += run_batch(batch)
    outcomes = _failed_if_all_empty(outcomes, job)

    table = [("Storm", "Status", "Reason"), *((each.label, each.status, each.reason) for each in outcomes)]
    publish_artifact("backfill", "Backfill", table)
    return outcomes


def _unresolved(sources: Sources, selection: Selection) -> list[Outcome]:
    remarks = sources.files.load().remarks if sources.files else Remarks()
    of_no_storm = [bad for bad in remarks.damaged_wind if not _is_placed(bad)]
    return [
        *(Outcome(_A_FILE, "failed", bad.message) for bad in of_no_storm),
        *(failure(label, error) for label, error in selection.failures),
        *(Outcome(f"Season {year}", "skipped", _NO_DATA) for year in selection.empty_seasons),
    ]


def _is_placed(bad: Unreadable) -> bool:
    """A damaged file that names no storm and no time is reported once, and fails no storm."""
    return bool(bad.storm or bad.published_at)


def _work_for(sources: Sources, plan: ShelterPlan, regions: list[Region], storm: Storm) -> list[Work | Outcome]:
    """For each region, its study or the reason why there is none."""
    try:
        source = sources.fetch(sources.finder.locate(storm))
        forecasts = source.forecasts.load()
    except Exception as error:
        return [failure(storm.title, error)]
    damaged = [bad for bad in forecasts.remarks.damaged_wind if _is_placed(bad)]
    if damaged:
        return [failure(source.storm.title, EsotError(damaged[0].message))]

    found: list[Work | Outcome] = []
    if forecasts.forecasts:
        found += [Outcome(_A_FILE, "skipped", notice) for notice in forecasts.remarks.not_used]
    for region in regions:
        label = f"{source.storm.title}, {region.title}"
        reason = _why_skipped(forecasts, region)
        if reason:
            found.append(Outcome(label, "skipped", reason))
        else:
            found.append(Work(label, sources.job, StudyRequest(region=region.name), plan, source))
    return found


def _why_skipped(forecasts: StormForecasts, region: Region) -> str | None:
    if not forecasts.forecasts:
        return _NO_DATA
    counties = load_state(region.state).positions(region.fips)
    peak = max(forecast.strength[counties, 0].max() for forecast in forecasts.forecasts)
    if peak < THREAT:
        return f"No threat: the chance of 34 kt stayed under {THREAT:.0%}."
    return None


def _failed_if_all_empty(outcomes: list[Outcome], job: Job) -> list[Outcome]:
    """One storm with no forecasts is a gap. None at all means that the wrong place was asked."""
    if any(outcome.reason != _NO_DATA for outcome in outcomes):
        return outcomes
    if job.wsp:
        reason = "The files gave nothing at all for this backfill."
    elif job.offline:
        reason = "The downloads at hand gave nothing at all for this backfill, and --offline is set."
    else:
        reason = "NHC's archive gave nothing at all for this backfill. Check nhc.base_url with `esot check`."
    labels = [outcome.label for outcome in outcomes] or ["Backfill"]
    return [Outcome(label, "failed", reason) for label in labels]
