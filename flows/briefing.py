"""The stages of a briefing. They import no Prefect, so that a manager with no server need not wait for one."""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from esot.advice.availability import clock_notices, present_time, without_storms
from esot.advice.briefing import checked_openings
from esot.advice.orders.earlier_buildings import latest_input_at, with_earlier_orders
from esot.advice.results import Briefing
from esot.advice.run_id import advice_run_id
from esot.clock import to_utc, utc_text
from esot.files.datasets import Datasets
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import advice_provenance
from esot.flows.sources import Source, Sources, publish_source, read_plan
from esot.plan.model import ShelterPlan
from esot.recorded.facts import Entry, Recorded
from esot.recorded.ledger import list_notices, recorded_at
from esot.reports.after_action.orders_given import keep_orders
from esot.reports.briefing.tables import advice_table
from esot.sources.finder import NoStorm
from esot.tasks import advice, publish, reports
from esot.tasks.advice import key_beyond_values

ADVICE_SECTIONS = ("advice", "simulation")


@dataclass(frozen=True)
class Advised:
    briefings: list[Briefing]
    reports: list[Path]
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def brief(
    job: Job, storm: str | None = None, at: datetime | None = None, open_classes: dict[str, int] | None = None
) -> Advised:
    """With no storm: each one that is active. ``open_classes`` overrides what has been recorded."""
    now = datetime.now(UTC).replace(microsecond=0)
    plan = read_plan(job)
    told = checked_openings(plan, open_classes)

    sources = Sources(job)
    asked = to_utc(at) if at else present_time(now, sources.files.load().published_times() if sources.files else ())
    choices = sources.finder.to_advise(storm, asked, now)
    if isinstance(choices, NoStorm):
        briefing = without_storms(job.state, asked, choices.failure, choices.is_bad_input)
        return Advised([briefing], [publish_briefing(job, plan, briefing, None)])

    result = Advised([], [])
    for source in sources.fetch_all(choices, asked):
        publish_source(job, source)
        briefing = advise_at(job, plan, source, asked, told) if at else advise_now(job, plan, source, now, told)
        result.briefings.append(briefing)
        result.reports.append(publish_briefing(job, plan, briefing, source, is_what_if=bool(told)))
    return result


def advise_now(job: Job, plan: ShelterPlan, source: Source, now: datetime, told: dict[str, int]) -> Briefing:
    """On all that is at hand, even an advisory that NHC has posted before its printed time."""
    times = source.forecasts.load().published_times()
    briefing = advise_at(job, plan, source, present_time(now, times), told)
    return replace(briefing, notices=briefing.notices + clock_notices(briefing.at, times))


def advise_at(job: Job, plan: ShelterPlan, source: Source, at: datetime, told: dict[str, int]) -> Briefing:
    facts = _facts(job, plan, source, at, told)
    settings = job.only(*ADVICE_SECTIONS)
    beyond_values = key_beyond_values(settings)
    briefing = advice.advise_storm(job.out, source.forecasts, bare(plan), at, facts, settings, beyond_values).value
    return replace(briefing, notices=briefing.notices + list_notices(Datasets(job.out), source.storm.id, at))


def _facts(job: Job, plan: ShelterPlan, source: Source, at: datetime, told: dict[str, int]) -> dict[str, Recorded]:
    datasets = Datasets(job.out)
    facts = recorded_at(datasets, source.storm.id, plan, at)
    facts |= Entry(open_classes=told, open_places={}, people={}).applied(plan, facts, at)
    before = latest_input_at(source.forecasts.load(), facts, at)
    return with_earlier_orders(facts, datasets, source.storm.id, before, advice_run_id("advise", plan, job.settings))


def bare(plan: ShelterPlan) -> ShelterPlan:
    """How a plan's file was laid out changes no advice, so it stays out of the cache's keys."""
    return replace(plan, notices=())


def publish_briefing(
    job: Job, plan: ShelterPlan, briefing: Briefing, source: Source | None, is_what_if: bool = False
) -> Path:
    run_id = advice_run_id("advise", plan, job.settings)
    storm = briefing.storm or "basin"
    publish.publish_advice(job.out, storm, run_id, "advise", [briefing])
    if not is_what_if:
        keep_orders(Datasets(job.out), run_id, briefing)

    about = advice_provenance(job, briefing.title, {"Forecasts": source.origin if source else None})
    page = reports.render_briefing(job.out, about, briefing)
    report = publish.publish_report(job.out, f"briefing-{storm}-{briefing.at:%Y%m%dT%H%MZ}-{run_id}.html", page)
    publish_artifact(f"advice-{storm}", f"{briefing.title}, {utc_text(briefing.at)}", advice_table(briefing), report)
    return report
