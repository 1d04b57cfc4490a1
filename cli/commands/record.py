"""The command that records what is open and who has come."""

from typing import TYPE_CHECKING, Annotated

import typer

from esot.cli.arguments import options as o
from esot.errors import EsotError, InputError

if TYPE_CHECKING:
    from datetime import datetime
    from pathlib import Path

    from esot.nhc.storms import Storm


def record(
    *,
    storm: Annotated[str, typer.Argument(help="The storm, as a briefing names it.", show_default=False)],
    opened: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="REGION[=CLASS]...",
            help="A region, or a shelter that has opened. With =CLASS, classes 1 to CLASS are open; 0 undoes.",
        ),
    ] = None,
    source: Annotated[
        str | None,
        o.option(None, "FILE_OR_URL", "A whole list of open shelters and their occupancy, or fema.", "--from"),
    ] = None,
    dry_run: Annotated[
        bool, o.option(None, None, "With --from, show the list and record nothing.", "--dry-run")
    ] = False,
    open_places: Annotated[str | None, o.option(None, "N", "The places now open in the region, in all.")] = None,
    people: Annotated[str | None, o.option(None, "N", "The people now in the region's shelters.")] = None,
    shelter: Annotated[list[str] | None, o.option(None, "NAME", "A shelter that has opened; repeatable.")] = None,
    at: Annotated[str | None, o.option(None, "TIME", "Since when. Default: now.")] = None,
    plan: o.PlanOptions,
    settings: o.SettingOptions,
    output: o.OutputOptions,
) -> None:
    """Record what is open and who has come, for all later advice."""
    from datetime import UTC, datetime

    from esot.cli.arguments import parsing

    options = o.JobOptions(plan=plan, settings=settings, output=output)
    since = parsing.moment(at) or datetime.now(UTC).replace(microsecond=0)
    if source is None:
        if dry_run:
            raise InputError("--dry-run goes with --from. To try an opening, add --open REGION=CLASS to `esot advise`.")
        _record_entry(storm, options, since, opened or [], shelter or [], open_places, people)
    elif opened or shelter or open_places is not None or people is not None:
        raise InputError("--from records a whole list. Record a region or a shelter with a command of its own.")
    else:
        _record_list(storm, options, since, source.strip(), dry_run)


def _record_entry(
    storm: str,
    options: o.JobOptions,
    since: "datetime",
    words: list[str],
    shelters: list[str],
    places: str | None,
    people: str | None,
) -> None:
    from esot.cli.arguments import jobs, typed_entry
    from esot.cli.show.terminal import Terminal
    from esot.files.datasets import Datasets
    from esot.recorded.ledger import corrected_regions, record_entry

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options)
    plan = jobs.checked_plan(job, terminal)
    entry = typed_entry.make_entry(plan, words, shelters, places, people)
    chosen = _storm_meant(storm, job.out, since)
    datasets = Datasets(job.out)
    corrected = corrected_regions(datasets, chosen.id, plan, entry, since)
    facts = record_entry(datasets, chosen.id, plan, entry, since)
    terminal.notices(
        f"{title}: this replaces what was recorded as open from a later time. If that still holds, record it again."
        for title in corrected
    )
    typed_entry.show_recorded(terminal, chosen.title, plan, entry, facts, since)


def _record_list(storm: str, options: o.JobOptions, at: "datetime", source: str, is_dry_run: bool) -> None:
    from dataclasses import replace

    from esot.cli.arguments import jobs, list_flags
    from esot.cli.arguments.given_settings import given_settings
    from esot.cli.show.status_list import outcome_sentence, show_list, why_not_recorded
    from esot.cli.show.terminal import Terminal
    from esot.recorded.status.intake import consider_list, record_list
    from esot.recorded.status.reading import fetch_source, read_fetched

    terminal = Terminal(is_batch=True)
    chosen = _storm_meant(storm, options.output.out, at)
    settings = given_settings(options.settings, o.PlanReading()).record
    fetched = fetch_source(source, list_flags.with_flags(settings, options.plan.reading), options.output.offline)
    plan_options, flags = list_flags.shared_out(options.plan, fetched.content)
    job = jobs.make_job(replace(options, plan=plan_options))
    plan = jobs.uncached_plan(job) if is_dry_run else jobs.checked_plan(job, terminal)
    reading = read_fetched(fetched, source, plan.state, list_flags.with_flags(settings, flags))

    take = consider_list if is_dry_run else record_list
    intake = take(job.out, chosen.id, plan, reading, at)
    show_list(terminal, plan, intake)
    if intake.trouble:
        raise EsotError(why_not_recorded(intake, is_dry_run))
    terminal.say(outcome_sentence(chosen.title, plan, intake, is_dry_run))


def _storm_meant(text: str, out: "Path", at: "datetime") -> "Storm":
    from esot.reports.index import report_entries
    from esot.sources.memory import remembered_storms
    from esot.sources.names import storm_to_record

    briefed = (report["subject"] for report in report_entries(out / "reports"))
    return storm_to_record(text, briefed, at, remembered_storms(out))
