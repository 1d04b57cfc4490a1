"""Commands that fit the advice's models, and that test the advice."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from esot.cli.arguments import options as o
from esot.errors import InputError

if TYPE_CHECKING:
    from esot.flows.job import Job

TRUTH = "What happened"

Counts = Annotated[list[Path] | None, o.option(TRUTH, "FILE", "Real head counts: peaks, or through time; repeatable.")]


class Score(StrEnum):
    ONSET = "onset"
    TURNOUT = "turnout"


def backtest(
    *,
    score: Annotated[Score, o.option(None, None, "Against winds that came, or people who came.")] = Score.ONSET,
    wsp: o.RequiredWsp,
    best_track: Annotated[Path | None, o.option(TRUTH, "FILE", "HURDAT2 best tracks, for the onset score.")] = None,
    counts: Counts = None,
    orders: Annotated[Path | None, o.option(TRUTH, "FILE", "Mandatory evacuation orders by county.")] = None,
    places: Annotated[
        Path | None, o.option(o.FORECASTS, "FILE", "More of NHC's places. The onset score is then taken at them.")
    ] = None,
    plan: o.PlanOptions,
    settings: o.SettingOptions,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Score the advice and simpler rules against what happened."""
    from esot.cli.arguments import jobs

    job = jobs.make_job(o.JobOptions(places, plan, settings, output), wsp)
    if score is Score.TURNOUT:
        if best_track:
            raise InputError("--score turnout uses no --best-track. It takes --counts and --orders.")
        _backtest_turnout(job, counts or [], orders, json)
    elif counts or orders:
        raise InputError("--counts and --orders need --score turnout.")
    elif best_track:
        _backtest_onset(job, best_track, json)
    else:
        raise InputError("Give --best-track FILE, or choose --score turnout.")


def _backtest_onset(job: "Job", best_track: Path, json: bool) -> None:
    from esot.cli.running import running
    from esot.cli.show import scores
    from esot.cli.show.terminal import Terminal
    from esot.nhc.parse.hurdat import read_hurdat

    terminal = Terminal()
    terminal.notices(read_hurdat(best_track).malformed.values())
    with running(terminal, needs=["esot.flows.backtest", "esot.reports.scores.onset"]):
        from esot.flows.backtest import backtest_flow

        result = backtest_flow(job, best_track.absolute())
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        scores.show_backtest(terminal, result)


def _backtest_turnout(job: "Job", counts: list[Path], orders: Path | None, json: bool) -> None:
    from esot.cli.arguments import parsing
    from esot.cli.running import running
    from esot.cli.show import scores
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    count_files = parsing.all_existing(counts)
    orders_file = parsing.existing(orders)
    with running(terminal, needs=["esot.flows.turnout"]):
        from esot.flows.turnout import backtest_turnout_flow

        result = backtest_turnout_flow(job, count_files, orders_file)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        scores.show_turnout_backtest(terminal, result)


def refit(
    *,
    wsp: o.Wsp = None,
    counts: Counts = None,
    recorded: Annotated[
        bool, o.option(TRUTH, None, "Add the head counts from `esot record` to the shipped turnout fit.", "--recorded")
    ] = False,
    places: o.Places = None,
    plan: o.PlanOptions,
    to: Annotated[
        Path | None, o.option(o.OUTPUT, "FILE", "Default: revisions.json, or turnout.json, in the output folder.")
    ] = None,
    settings: o.SettingOptions,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Fit forecast revisions to past seasons, or with --counts or --recorded, turnout."""
    from esot.cli.arguments import jobs

    job = jobs.make_job(o.JobOptions(places, plan, settings, output), wsp)
    target = to.absolute() if to else None
    if counts and recorded:
        raise InputError("Give --counts or --recorded, not both.")
    if recorded:
        _refit_from_records(job, target, json)
    elif counts:
        _refit_turnout(job, counts, target, json)
    elif wsp:
        _refit_revisions(job, target, json)
    else:
        raise InputError("Give past products with --wsp to fit revisions, or head counts with --counts to fit turnout.")


def _refit_revisions(job: "Job", target: Path | None, json: bool) -> None:
    from esot.cli.running import running
    from esot.cli.show import scores
    from esot.cli.show.terminal import Terminal
    from esot.revisions.model import load_fit

    terminal = Terminal()
    with running(terminal, needs=["esot.flows.backtest"]):
        from esot.flows.backtest import refit_flow

        file = refit_flow(job, target)
    fit = load_fit(file)
    if json:
        terminal.json({"file": file, "storms": fit.storms, "pairs": fit.pairs, "model": fit.model})
    else:
        scores.show_revision_fit(terminal, fit, file)


def _refit_turnout(job: "Job", counts: list[Path], target: Path | None, json: bool) -> None:
    from esot.cli.arguments import parsing
    from esot.cli.running import running
    from esot.cli.show import scores
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    count_files = parsing.all_existing(counts)
    with running(terminal, needs=["esot.flows.turnout"]):
        from esot.flows.turnout import refit_turnout_flow

        result = refit_turnout_flow(job, count_files, target)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        scores.show_turnout_fit(terminal, result)


def _refit_from_records(job: "Job", target: Path | None, json: bool) -> None:
    from esot.cli.running import running
    from esot.cli.show import scores
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    with running(terminal, needs=["esot.flows.turnout"]):
        from esot.flows.turnout import refit_from_records_flow

        result = refit_from_records_flow(job, target)
    if result is None:
        raise InputError(f"{job.out} has no head count for a region of this plan. Add some with `esot record`.")
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        scores.show_turnout_fit(terminal, result)
        terminal.say(result.verdict)
