"""The command that records what is open and who has come."""

from typing import Annotated

import typer

from esot.cli.arguments import options as o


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

    from esot.cli.arguments import jobs, parsing, typed_entry
    from esot.cli.show.terminal import Terminal
    from esot.files.datasets import Datasets
    from esot.recorded.ledger import corrected_regions, record_entry
    from esot.reports.index import report_entries
    from esot.sources.memory import remembered_storms
    from esot.sources.names import storm_to_record

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(o.JobOptions(plan=plan, settings=settings, output=output))
    shelters = jobs.checked_plan(job, terminal)
    entry = typed_entry.make_entry(shelters, opened or [], shelter or [], open_places, people)
    since = parsing.moment(at) or datetime.now(UTC).replace(microsecond=0)
    briefed = (report["subject"] for report in report_entries(job.out / "reports"))
    chosen = storm_to_record(storm, briefed, since, remembered_storms(job.out))
    datasets = Datasets(job.out)
    corrected = corrected_regions(datasets, chosen.id, shelters, entry, since)
    facts = record_entry(datasets, chosen.id, shelters, entry, since)
    terminal.notices(
        f"{title}: this replaces what was recorded as open from a later time. If that still holds, record it again."
        for title in corrected
    )
    typed_entry.show_recorded(terminal, chosen.title, shelters, entry, facts, since)
