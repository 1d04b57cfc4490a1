"""Commands for running a season unattended."""

from typing import TYPE_CHECKING, Annotated

from esot.cli.arguments import options as o
from esot.errors import EsotError, InputError

if TYPE_CHECKING:
    from esot.flows.job import Job
    from esot.plan.model import ShelterPlan


def watch(
    *,
    at: Annotated[str | None, o.option(None, "TIME", "Take this as the time now, for exercises.")] = None,
    options: o.JobOptions,
    json: o.Json = False,
) -> None:
    """Advise on what is new at NHC, and notify: one pass."""
    from esot.cli.arguments import jobs, parsing
    from esot.cli.breakdown import telling_recipients
    from esot.cli.running import running
    from esot.cli.show.terminal import Terminal
    from esot.clock import utc_text
    from esot.reports.briefing.text.advice_sentences import summary

    terminal = Terminal(is_batch=True)
    now = parsing.moment(at)
    with telling_recipients(options, now):
        job = jobs.make_job(options)
        wrong_urls = _check_watchable(job, jobs.checked_plan(job, terminal), tolerates_wrong_urls=True)
        terminal.notices(wrong_urls)
        with running(terminal, needs=["esot.flows.watch"]):
            from esot.flows.watch import watch_flow

            result = watch_flow(job, None, now)
    terminal.notices(result.notices)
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
    *,
    port: Annotated[
        int, o.option(None, None, "Loopback port, if a Prefect server must be started.", min=1, max=65535)
    ] = 4200,
    wsp: o.PastWsp = None,
    best_track: o.BestTrack = None,
    options: o.JobOptions,
) -> None:
    """Run the season's schedules, with a local server if needed."""
    from esot.cli.arguments import jobs, parsing
    from esot.cli.running import running
    from esot.cli.show.terminal import Terminal

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options, wsp)
    track = parsing.existing(best_track)
    _check_watchable(job, jobs.checked_plan(job, terminal))
    with running(terminal, port=port, is_quiet=False, needs=["esot.deployments.season"], is_unattended=True) as url:
        from esot.deployments import season

        terminal.stop_progress()
        terminal.say(
            "Serving season-watch, backfill and post-season. Ctrl-C stops.",
            f"Prefect: {url.rpartition('@')[2].removesuffix('/api')}",
        )
        terminal.path("Reports", job.out / "reports" / "index.html")
        season.serve(job, track)


def deploy(
    *,
    pool: Annotated[
        str | None, o.option(None, "NAME", "Default: the only one, or esot.", "--pool", "--work-pool")
    ] = None,
    wsp: o.PastWsp = None,
    best_track: o.BestTrack = None,
    options: o.JobOptions,
    json: o.Json = False,
) -> None:
    """Register the season's schedules on a Prefect work pool."""
    from esot.cli.arguments import jobs, parsing
    from esot.cli.running import keep_logs_off_the_terminal, running
    from esot.cli.show.terminal import Terminal
    from esot.flows.engine.configured import configured_api_url

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options, wsp)
    track = parsing.existing(best_track)
    keep_logs_off_the_terminal()
    if not configured_api_url():
        raise InputError("Set PREFECT_API_URL to your Prefect server, or use `esot serve` to start one.")
    _check_watchable(job, jobs.uncached_plan(job))  # the output folder may be on the workers alone
    with running(terminal, is_unattended=True):
        from esot.deployments import season

        pool, names = season.deploy(job, track, pool)
    if json:
        terminal.json({"pool": pool, "deployments": names})
    else:
        terminal.say(*(f"Registered {name}" for name in names))
        terminal.say(f"To run them: prefect worker start --pool {pool} --limit 4")


def _check_watchable(job: "Job", plan: "ShelterPlan", tolerates_wrong_urls: bool = False) -> list[str]:
    """A mistake must show now, and not in the middle of a storm. A pass from cron may be in one already.

    Returns the faults that are tolerated.
    """
    from esot.advice.briefing import advisable_regions
    from esot.revisions.model import load_fit
    from esot.turnout.probit import load_turnout_fit
    from esot.watch.sending.recipients import checked_urls

    advisable_regions(plan)
    load_fit(job.revision_file)
    load_turnout_fit(job.settings.advice.turnout_file)
    return checked_urls(job.settings.notify.url, needs_all=not tolerates_wrong_urls)
