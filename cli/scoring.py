"""Commands that fit the advice's models, and that test the advice."""

from pathlib import Path
from typing import Annotated

from esot.cli import options as o


def backtest(
    *,
    wsp: o.RequiredWsp,
    best_track: Annotated[Path, o.option(o.FORECASTS, "FILE", "HURDAT2 best tracks.")],
    places: Annotated[Path | None, o.option(o.FORECASTS, "FILE", "Score at these places, not the regions.")] = None,
    plan: o.PlanOptions,
    settings: o.SettingOptions,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Score the advice and simpler rules against what happened."""
    from esot.cli import jobs, results
    from esot.cli.running import running
    from esot.cli.terminal import Terminal
    from esot.nhc.parse.hurdat import read_hurdat

    terminal = Terminal()
    job = jobs.make_job(o.JobOptions(places, plan, settings, output), wsp)
    terminal.notices(read_hurdat(best_track).malformed.values())
    with running(terminal, needs=["esot.flows.backtest", "esot.reports.backtest"]):
        from esot.flows.backtest import backtest_flow

        result = backtest_flow(job, best_track.absolute())
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    else:
        results.show_backtest(terminal, result)


def refit(
    *,
    wsp: o.RequiredWsp,
    places: o.Places = None,
    to: Annotated[Path | None, o.option(o.OUTPUT, "FILE", "Default: revisions.json in the output folder.")] = None,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Fit the forecast-revision model to past seasons."""
    from esot.advice.revision import load_fit
    from esot.cli import jobs, results
    from esot.cli.running import running
    from esot.cli.terminal import Terminal

    terminal = Terminal()
    job = jobs.make_job(o.JobOptions(places=places, output=output), wsp)
    with running(terminal, needs=["esot.flows.backtest"]):
        from esot.flows.backtest import refit_flow

        target = refit_flow(job, to.absolute() if to else None)
    fit = load_fit(target)
    if json:
        terminal.json({"file": target, "storms": fit.storms, "pairs": fit.pairs, "model": fit.model})
    else:
        results.show_revision_fit(terminal, fit, target)
