"""Commands that advise, and that test the advice."""

from pathlib import Path
from typing import Annotated

import typer

from esot.cli import options as o


def advise(
    storm: o.Storm = None,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Advise as of this time. Default: now.")] = None,
    opened: Annotated[
        list[str] | None,
        typer.Option("--open", metavar="REGION=CLASS", help="Classes 1 to CLASS are open; repeatable."),
    ] = None,
    wsp: o.Wsp = None,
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
    """Open or wait, for each active storm, region and class."""
    from esot.advice.briefing import checked_openings
    from esot.cli import jobs, results
    from esot.clock import to_utc

    terminal, job = jobs.Terminal(is_batch=True), jobs.make_job(locals())
    moment, told = (
        to_utc(at) if at else None,
        checked_openings(jobs.checked_plan(job, terminal), jobs.openings(opened)),
    )
    with jobs.running(terminal):
        from esot.flows.advise import advise_flow

        result = advise_flow(job, storm, moment, told)
    if json:
        terminal.json(result)
    for briefing, report in () if json else zip(result.briefings, result.reports, strict=True):
        results.show_briefing(terminal, briefing)
        terminal.path("Briefing", report)
    raise typer.Exit(max((briefing.status == "no_advice") + briefing.is_bad_input for briefing in result.briefings))


def record(
    storm: Annotated[str, typer.Argument(help="The storm, as a briefing names it.", show_default=False)],
    opened: Annotated[
        list[str], typer.Argument(metavar="REGION=CLASS...", help="Classes 1 to CLASS are open; 0 undoes.")
    ],
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Since when. Default: now.")] = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
) -> None:
    """Record what has really been opened, for all later advice."""
    from datetime import UTC, datetime

    from esot.advice.briefing import checked_openings
    from esot.advice.openings import record_openings
    from esot.cli import jobs
    from esot.clock import local_text, to_utc
    from esot.files.datasets import Datasets
    from esot.geography.counties import load_state
    from esot.reports.index import report_entries
    from esot.sources.names import storm_to_record

    terminal, job = jobs.Terminal(), jobs.make_job(locals())
    told = checked_openings(jobs.checked_plan(job, terminal), jobs.openings(opened))
    since = to_utc(at) if at else datetime.now(UTC).replace(microsecond=0)
    chosen = storm_to_record(storm, (entry["subject"] for entry in report_entries(job.out / "reports")), since)
    record_openings(Datasets(job.out), chosen.id, told, since)
    for region, last in told.items():
        what = f"classes 1 to {last} are" if last > 1 else "class 1 is" if last else "nothing is"
        time = local_text(since, load_state(job.state).zone)
        terminal.say(f"Recorded for {chosen.title}: in {region}, {what} open from {time}.")


def replay(
    storm: Annotated[str, typer.Argument(help="AL062018, florence-2018, or an unambiguous name.", show_default=False)],
    wsp: o.Wsp = None,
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
    """Advise at every advisory of a past storm, as if obeyed."""
    from esot.cli import jobs
    from esot.reports import tables, wording

    terminal, job, track = jobs.Terminal(), jobs.make_job(locals()), jobs.existing(best_track)
    jobs.checked_plan(job, terminal)
    with jobs.running(terminal):
        from esot.flows.advise import replay_flow

        result = replay_flow(job, storm, track)
    terminal.notices(result.notices)
    if json:
        return terminal.json(result)
    terminal.heading(f"{result.briefings[-1].title}: {len(result.briefings)} forecasts")
    table = tables.replay_table(result.briefings)
    terminal.table(table, left=6) if len(table) > 1 else terminal.say("No threat to any region.")
    terminal.say(*dict.fromkeys(briefing.basis for briefing in result.briefings), wording.SCOPE)
    terminal.path("Report", result.reports[0])


def backtest(
    wsp: o.RequiredWsp,
    best_track: Annotated[Path, typer.Option(metavar="FILE", help="HURDAT2 best tracks.")],
    places: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Score at these places, not the plan's regions.")
    ] = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    config: o.Config = None,
    overrides: o.Set = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Score the advice and simpler rules against best-track winds."""
    from esot.cli import jobs, results
    from esot.nhc.parse.hurdat import read_hurdat

    terminal, job = jobs.Terminal(), jobs.make_job(locals())
    terminal.notices(read_hurdat(best_track).malformed.values())
    with jobs.running(terminal):
        from esot.flows.backtest import backtest_flow

        result = backtest_flow(job, best_track.absolute())
    terminal.notices(result.notices)
    terminal.json(result) if json else results.show_backtest(terminal, result)


def refit(
    wsp: o.RequiredWsp,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: revisions.json in the output folder.")
    ] = None,
    places: o.Places = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Fit the forecast-revision model to past seasons."""
    from esot.advice.revision import ONSET_HOURS, load_fit
    from esot.cli import jobs

    terminal, job = jobs.Terminal(), jobs.make_job(locals())
    with jobs.running(terminal):
        from esot.flows.backtest import refit_flow

        target = refit_flow(job, to and to.absolute())
    fit = load_fit(target)
    if json:
        return terminal.json({"file": target, "storms": fit.storms, "pairs": fit.pairs, "model": fit.model})
    terminal.heading(f"Share of uncertainty resolved in 12 hours, from {fit.pairs:,} revisions in {fit.storms} storms")
    rates = zip(ONSET_HOURS, fit.model.strength_rates, fit.model.timing_rates, strict=True)
    terminal.table(
        [("Hours to onset", "Strength", "Timing"), *((f"{h:.0f}", f"{a:.3f}", f"{b:.3f}") for h, a, b in rates)]
    )
    terminal.path("For advice.revision_file", target)
