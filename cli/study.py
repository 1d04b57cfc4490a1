"""Commands that study storms in hindsight."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from esot.cli import options as o
from esot.errors import InputError


def run(
    storm: o.Storm = None,
    region: o.Region = None,
    preset: o.Preset = "fitted",
    wsp: o.Wsp = None,
    intensity: o.Intensity = None,
    start: o.Start = None,
    end: o.End = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Study a past storm in hindsight (default: Florence)."""
    from esot.cli import jobs, results

    terminal, job = jobs.Terminal(), jobs.make_job(locals())
    request = jobs.make_request(locals(), job, terminal)
    with jobs.running(terminal):
        from esot.flows.study import study_flow

        result = study_flow(job, request)
    terminal.notices(result.notices)
    terminal.json(result) if json else results.show_study(terminal, result, job.state)


def sweep(
    vary: Annotated[list[str], typer.Option(metavar="KEY=V1,V2", help="A setting and its values; repeatable.")],
    storm: o.Storm = None,
    region: o.Region = None,
    preset: o.Preset = "fitted",
    wsp: o.Wsp = None,
    intensity: o.Intensity = None,
    start: o.Start = None,
    end: o.End = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    cluster: o.Cluster = None,
    workers: o.Workers = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Repeat a study for every combination of some settings."""
    from esot.cli import jobs
    from esot.reports.tables import sweep_table
    from esot.study.grid import combinations

    terminal, job = jobs.Terminal(is_batch=True), jobs.make_job(locals())
    request, listed = jobs.make_request(locals(), job, terminal), jobs.pairs(vary, "KEY=V1,V2")
    if len(listed) < len(vary):
        raise InputError("A key is given twice with --vary. List all of its values once: KEY=V1,V2.")
    values = {key: [value.strip() for value in text.split(",")] for key, text in listed.items()}
    combinations(job.settings, values)
    with jobs.running(terminal, cluster):
        from esot.flows.cluster import on_cluster
        from esot.flows.sweep import sweep_flow

        result = on_cluster(sweep_flow, cluster, workers)(job, request, values)
    if json:
        return terminal.json(result)
    terminal.heading(result.title)
    terminal.table(sweep_table(result.runs), left=len(values) + 1)
    terminal.path("Report", result.report)


def reproduce(
    data: Annotated[Path, typer.Option(metavar="DIR", help="Folder with the paper's three input files.")],
    config: o.Config = None,
    overrides: o.Set = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Compute the paper's Tables 2, 3 and 4 afresh."""
    from esot.cli import jobs
    from esot.reports.paper_tables import reproduction_tables
    from esot.study.paper import paper_files

    terminal, job = jobs.Terminal(is_batch=True), jobs.make_job(locals(), preset="paper")
    paper_files(data)
    with jobs.running(terminal):
        from esot.flows.reproduce import reproduce_flow

        result = reproduce_flow(job, data.absolute())
    if json:
        return terminal.json(result)
    for title, finding, table in reproduction_tables(result.cases):
        terminal.heading(title)
        terminal.say(finding)
        terminal.table(table)
    terminal.path("Report", result.report)


def backfill(
    storms: Annotated[
        list[str] | None, typer.Argument(help="Storms, by id or by name and year.", show_default=False)
    ] = None,
    season: Annotated[list[str] | None, typer.Option(metavar="2016-2018", help="A year, or a range of years.")] = None,
    region: Annotated[str | None, typer.Option(metavar="NAME", help="One region. Default: all of the plan's.")] = None,
    preset: o.Preset = "fitted",
    wsp: o.Wsp = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    cluster: o.Cluster = None,
    workers: o.Workers = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Study every storm that threatened a region."""
    from esot.cli import jobs, results
    from esot.nhc.storms import parse_seasons

    terminal, job = jobs.Terminal(is_batch=True), jobs.make_job(locals())
    years = parse_seasons(",".join(season)) if season else []
    jobs.checked_plan(job, terminal)
    with jobs.running(terminal, cluster):
        from esot.flows.backfill import backfill_flow
        from esot.flows.cluster import on_cluster

        outcomes = on_cluster(backfill_flow, cluster, workers)(job, storms or [], years, region)
    counts = Counter(outcome.status for outcome in outcomes)
    if json:
        terminal.json(outcomes)
    else:
        results.show_backfill(terminal, outcomes)
        terminal.say(", ".join(f"{counts[status]} {status}" for status in ("ran", "cached", "skipped", "failed")))
        if counts["ran"] + counts["cached"]:
            terminal.path("Reports", job.out / "reports" / "index.html")
    raise typer.Exit(1 if counts["failed"] else 0)


def tune(
    storm: o.Storm = None,
    trials: Annotated[int, typer.Option(min=1, max=10_000, help="Settings to try.")] = 16,
    region: o.Region = None,
    preset: o.Preset = "fitted",
    wsp: o.Wsp = None,
    intensity: o.Intensity = None,
    start: o.Start = None,
    end: o.End = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    cluster: o.Cluster = "local",
    workers: o.Workers = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Search DPA's settings with Ray Tune."""
    from esot.cli import jobs, results

    terminal, job = jobs.Terminal(), jobs.make_job(locals())
    request = jobs.make_request(locals(), job, terminal)
    with jobs.running(terminal, cluster):
        from esot.flows.tune import tune_flow

        result = tune_flow(job, request, trials, cluster or "local", workers)
    terminal.json(result) if json else results.show_tuning(terminal, result)
