"""Fits and backtests, as the terminal shows them."""

from pathlib import Path
from typing import TYPE_CHECKING

from esot.cli.show.terminal import Terminal
from esot.reports.scores.onset_tables import backtest_table
from esot.reports.scores.turnout_tables import headline_table
from esot.reports.tables import by_reason
from esot.revisions.model import ONSET_HOURS, RevisionFit

if TYPE_CHECKING:
    from esot.flows.backtest import BacktestResult
    from esot.flows.turnout import Refitted, TurnoutResult

_MOST_NAMED = 20


def show_backtest(terminal: Terminal, result: "BacktestResult") -> None:
    esot = result.summary["rules"][0]
    terminal.heading(f"{esot['storms']} storms, {esot['episodes']:,} episodes; 95% intervals from resampling storms")
    terminal.table(backtest_table(result.summary))
    _show_unscored(terminal, result.summary["unscored"])
    terminal.path("Report", result.report)


def show_turnout_backtest(terminal: Terminal, result: "TurnoutResult") -> None:
    terminal.heading("Each storm is scored with fits that leave it out; 95% intervals from resampling storms")
    terminal.table(headline_table(result.summary), left=2)
    _show_unscored(terminal, result.summary.unscored)
    terminal.path("Report", result.report)


def _show_unscored(terminal: Terminal, reasons: dict[str, str]) -> None:
    for reason, storms in by_reason(reasons.items()).items():
        names = ", ".join(storms) if len(storms) <= _MOST_NAMED else f"{len(storms)} storms, which the report names"
        terminal.say(f"Not scored: {names}. {reason}")


def show_revision_fit(terminal: Terminal, fit: RevisionFit, file: Path) -> None:
    terminal.heading(f"Share of uncertainty resolved in 12 hours, from {fit.pairs:,} revisions in {fit.storms} storms")
    rates = zip(ONSET_HOURS, fit.model.strength_rates, fit.model.timing_rates, strict=True)
    rows = [(f"{hours:.0f}", f"{strength:.3f}", f"{timing:.3f}") for hours, strength, timing in rates]
    terminal.table([("Hours to onset", "Strength", "Timing"), *rows])
    terminal.path("For advice.revision_file", file)


def show_turnout_fit(terminal: Terminal, result: "Refitted") -> None:
    fit = result.fit
    terminal.heading(f"Turnout, from {fit.cases} cases in {fit.storms} storms")
    rows = [(name, f"{value:.3f}") for name, value in fit.probit]
    terminal.table([("Parameter", "Value"), *rows])
    terminal.say(*(f"Not fitted: {storm}. {reason}" for storm, reason in result.unfitted.items()))
    terminal.path("For advice.turnout_file", result.file)
