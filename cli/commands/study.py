"""Commands that study storms in hindsight."""

from pathlib import Path
from typing import Annotated

import typer

from esot.cli.arguments import options as o


def run(*, study: o.StudyOptions, options: o.JobOptions, json: o.Json = False) -> None:
    """Study a past storm in hindsight (default: Florence)."""
    from esot.cli.arguments import jobs
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal
    from esot.policies.registry import policy_module

    terminal = Terminal()
    job, request = jobs.make_study(study, options, terminal)
    policies = map(policy_module, job.settings.policies.names)
    with running(terminal, needs=["esot.flows.study", *policies, "esot.reports.study.page"]):
        from esot.flows.study import study_flow

        result = study_flow(job, request)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        studies.show_study(terminal, result, job.state)


def sweep(
    *,
    vary: Annotated[list[str], o.option(o.STUDY, "KEY=V1,V2", "A setting and its values; repeatable.")],
    study: o.StudyOptions,
    options: o.JobOptions,
    json: o.Json = False,
    cluster: o.Cluster = None,
    workers: o.Workers = None,
) -> None:
    """Repeat a study for every combination of some settings."""
    from esot.cli.arguments import jobs, parsing
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal
    from esot.study.grid import combinations

    terminal = Terminal(is_batch=True)
    job, request = jobs.make_study(study, options, terminal)
    varied = parsing.varied(vary)
    combinations(job.settings, varied)
    with running(terminal, cluster, needs=["esot.flows.sweep"]):
        from esot.flows.engine.cluster import on_cluster
        from esot.flows.sweep import sweep_flow

        result = on_cluster(sweep_flow, cluster, workers)(job, request, varied)
    if json:
        terminal.json(result)
    else:
        studies.show_sweep(terminal, result, len(varied))


def reproduce(
    *,
    data: Annotated[Path, o.option(None, "DIR", "Folder with the paper's three input files.")],
    settings: o.SettingOptions,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Compute the paper's Tables 2, 3 and 4 afresh."""
    from esot.cli.arguments import jobs
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal
    from esot.study.paper import paper_files

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(o.JobOptions(settings=settings, output=output), preset="paper")
    paper_files(data)
    with running(terminal, needs=["esot.flows.reproduce", "esot.policies.dpa"]):
        from esot.flows.reproduce import reproduce_flow

        result = reproduce_flow(job, data.absolute())
    if json:
        terminal.json(result)
    else:
        studies.show_reproduction(terminal, result)


def backfill(
    *,
    storms: Annotated[
        list[str] | None, typer.Argument(help="Storms, by id or by name and year.", show_default=False)
    ] = None,
    season: Annotated[list[str] | None, o.option(o.STUDY, "2016-2018", "A year, or a range of years.")] = None,
    region: Annotated[str | None, o.option(o.STUDY, "NAME", "One region. Default: all of the plan's.")] = None,
    wsp: o.Wsp = None,
    preset: o.Preset = "fitted",
    options: o.JobOptions,
    json: o.Json = False,
    cluster: o.Cluster = None,
    workers: o.Workers = None,
) -> None:
    """Study every storm that threatened a region."""
    from esot.cli.arguments import jobs
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal
    from esot.nhc.storms import parse_seasons

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options, wsp, preset)
    years = parse_seasons(",".join(season)) if season else []
    plan = jobs.checked_plan(job, terminal)
    terminal.notices(f"{each.title}: {each.demand_note}" for each in plan.regions if each.estimated)
    with running(terminal, cluster, needs=["esot.flows.backfill"]):
        from esot.flows.backfill import backfill_flow
        from esot.flows.engine.cluster import on_cluster

        outcomes = on_cluster(backfill_flow, cluster, workers)(job, storms or [], years, region)
    if json:
        terminal.json(outcomes)
    else:
        studies.show_backfill(terminal, outcomes, job.out)
    has_failed = any(outcome.status == "failed" for outcome in outcomes)
    raise typer.Exit(1 if has_failed else 0)


def tune(
    *,
    trials: Annotated[int, o.option(None, None, "Settings to try.", min=1, max=10_000)] = 16,
    study: o.StudyOptions,
    options: o.JobOptions,
    json: o.Json = False,
    cluster: o.Cluster = "local",
    workers: o.Workers = None,
) -> None:
    """Search DPA's settings with Ray Tune."""
    from esot.cli.arguments import jobs
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    job, request = jobs.make_study(study, options, terminal)
    with running(terminal, cluster, needs=["esot.flows.tune"]):
        from esot.flows.tune import tune_flow

        result = tune_flow(job, request, trials, cluster or "local", workers)
    if json:
        terminal.json(result)
    else:
        studies.show_tuning(terminal, result)
