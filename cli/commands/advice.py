"""Commands for emergency managers."""

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from esot.cli.arguments import options as o

if TYPE_CHECKING:
    from esot.advice.results import Briefing


def advise(
    *,
    storm: o.Storm = None,
    at: Annotated[str | None, o.option(None, "TIME", "Advise as of this time. Default: now.")] = None,
    opened: Annotated[
        list[str] | None, o.option(None, "REGION=CLASS", "Suppose that classes 1 to CLASS are open.", "--open")
    ] = None,
    wsp: o.Wsp = None,
    options: o.JobOptions,
    json: o.Json = False,
) -> None:
    """How many places to open now, for each active storm and region."""
    from esot.advice.briefing import checked_openings
    from esot.cli.arguments import jobs, parsing
    from esot.cli.running import keep_logs_off_the_terminal, reporting, running
    from esot.cli.show.briefings import show_briefing
    from esot.cli.show.terminal import Terminal
    from esot.flows.briefing import brief
    from esot.flows.engine.configured import configured_api_url

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options, wsp)
    moment = parsing.moment(at)
    plan = jobs.checked_plan(job, terminal)
    told = checked_openings(plan, parsing.open_classes(opened))
    keep_logs_off_the_terminal()
    if configured_api_url():
        with running(terminal):
            from esot.flows.advise import advise_flow

            result = advise_flow(job, storm, moment, told)
    else:
        with reporting(terminal):
            result = brief(job, storm, moment, told)
    if moment is None and not told:  # another time, or a supposition, is not how things stand
        from esot.flows.latest import show_advice

        is_basin = not (storm or job.wsp or job.offline)
        terminal.notices(show_advice(job, plan, datetime.now(UTC), result.briefings, result.reports, is_basin))

    if json:
        terminal.json(result)
    else:
        for briefing, report in zip(result.briefings, result.reports, strict=True):
            show_briefing(terminal, briefing)
            terminal.path("Briefing", report)
    raise typer.Exit(max(map(_exit_code, result.briefings)))


def _exit_code(briefing: "Briefing") -> int:
    if briefing.is_bad_input:
        return 2
    return 1 if briefing.status == "no_advice" else 0


def replay(
    *,
    storm: o.RequiredStorm,
    wsp: o.Wsp = None,
    best_track: o.BestTrack = None,
    counts: Annotated[Path | None, o.option(None, "FILE", "Real head counts to draw. Default: those recorded.")] = None,
    options: o.JobOptions,
    json: o.Json = False,
) -> None:
    """Advise at every advisory of a past storm, as if obeyed."""
    from esot.cli.arguments import jobs, parsing
    from esot.cli.running import running
    from esot.cli.show.briefings import show_replay
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    job = jobs.make_job(options, wsp)
    track = parsing.existing(best_track)
    counts_file = parsing.existing(counts)
    jobs.checked_plan(job, terminal)
    with running(terminal, needs=["esot.flows.advise"]):
        from esot.flows.advise import replay_flow

        result = replay_flow(job, storm, track, counts_file)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        show_replay(terminal, result.briefings, result.reports[0])
