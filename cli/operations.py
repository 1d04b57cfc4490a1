"""Commands for running a season unattended."""

from typing import Annotated

import typer

from esot.cli import options as o
from esot.errors import EsotError, InputError


def watch(
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Take this as the time now, for exercises.")] = None,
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
    """Advise on what is new at NHC, and notify: one pass."""
    from esot.cli import jobs
    from esot.clock import to_utc, utc_text
    from esot.reports.wording import summary

    terminal, job, now = jobs.Terminal(is_batch=True), jobs.make_job(locals()), to_utc(at) if at else None
    jobs.check_watchable(job, terminal)
    with jobs.running(terminal):
        from esot.flows.watch import watch_flow

        result = watch_flow(job, None, now)
    if json:
        terminal.json(result)
    elif result.briefings:
        terminal.say(*(f"{each.title}, {utc_text(each.at)}: {summary(each)}" for each in result.briefings))
        terminal.path("Latest briefing", result.reports[-1])
    else:
        terminal.say("Nothing new.")
    if result.failures:
        raise EsotError(" ".join(result.failures))


def serve(
    port: Annotated[
        int, typer.Option(min=1, max=65535, help="Loopback port, if a Prefect server must be started.")
    ] = 4200,
    wsp: o.PastWsp = None,
    best_track: o.BestTrack = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
) -> None:
    """Run the season's schedules, with a local server if needed."""
    from esot.cli import jobs

    terminal, job, track = jobs.Terminal(), jobs.make_job(locals()), jobs.existing(best_track)
    jobs.check_watchable(job, terminal)
    with jobs.running(terminal, port=port, is_quiet=False) as url:
        from esot.deployments import season

        terminal.stop_progress()
        terminal.say(
            "Serving season-watch, backfill and post-season. Ctrl-C stops.",
            f"Prefect: {url.rpartition('@')[2].removesuffix('/api')}",
        )
        terminal.path("Reports", job.out / "reports" / "index.html")
        season.serve(job, track)


def deploy(
    pool: Annotated[
        str | None, typer.Option("--pool", "--work-pool", metavar="NAME", help="Default: the only one, or esot.")
    ] = None,
    wsp: o.PastWsp = None,
    best_track: o.BestTrack = None,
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
    """Register the season's schedules on a Prefect work pool."""
    from esot.cli import jobs
    from esot.flows.runtime import configured_api_url

    terminal, job, track = jobs.Terminal(), jobs.make_job(locals()), jobs.existing(best_track)
    if not configured_api_url():
        raise InputError("Set PREFECT_API_URL to your Prefect server, or use `esot serve` to start one.")
    jobs.check_watchable(job, terminal)
    with jobs.running(terminal):
        from esot.deployments import season

        pool, names = season.deploy(job, track, pool)
    if json:
        return terminal.json({"pool": pool, "deployments": names})
    terminal.say(*(f"Registered {name}" for name in names), f"To run them: prefect worker start --pool {pool}")
