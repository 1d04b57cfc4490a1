"""Results as text for the terminal."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from esot.cli.show.terminal import Terminal
from esot.english import count
from esot.geography.counties import load_state
from esot.reports.study.paper_tables import reproduction_tables
from esot.reports.study.tables import cheapest, opening_time, periods_text, policy_table, risk_table, sweep_table
from esot.reports.tables import Table, by_reason

if TYPE_CHECKING:
    from esot.flows.batch import Outcome
    from esot.flows.ingest import IngestResult
    from esot.flows.reproduce import Reproduction
    from esot.flows.study import StudyResult
    from esot.flows.sweep import SweepResult
    from esot.flows.tune import Tuning


def show_study(terminal: Terminal, result: "StudyResult", state: str) -> None:
    best = cheapest(result.evaluations)
    terminal.heading(result.title)
    terminal.table(policy_table(result.evaluations))
    terminal.table(risk_table(result.evaluations))
    terminal.say(f"Shortfall that no policy can cover: {count(best['shortfall_person_periods'])} person-periods.")
    terminal.heading(f"Opening times ({best['policy']})")
    for shelter_class, period in enumerate(best["opening_periods"], start=1):
        time = opening_time(period, result.cycles, load_state(state).zone)
        terminal.say(f"  Class {shelter_class}: {time}")
    terminal.path("Report", result.report)


def show_sweep(terminal: Terminal, result: "SweepResult", varied: int) -> None:
    terminal.heading(result.title)
    terminal.table(sweep_table(result.runs), left=varied + 1)
    terminal.path("Report", result.report)


def show_reproduction(terminal: Terminal, result: "Reproduction") -> None:
    for title, finding, table in reproduction_tables(result.cases):
        terminal.heading(title)
        terminal.say(finding)
        terminal.table(table)
    terminal.path("Report", result.report)


def show_backfill(terminal: Terminal, outcomes: Sequence["Outcome"], out: Path) -> None:
    rows = []
    for outcome in outcomes:
        if outcome.study:
            best = cheapest(outcome.study.evaluations)
            figures = best["policy"], count(best["mean_cost"]), periods_text(best)
            rows.append((outcome.label, outcome.status, *figures))
    if rows:
        terminal.table([("Storm", "Status", "Cheapest policy", "Mean cost", "Opening periods"), *rows], left=3)
    for status in ("skipped", "failed"):
        reasons = ((outcome.label, outcome.reason) for outcome in outcomes if outcome.status == status)
        for reason, labels in by_reason(reasons).items():
            terminal.say(f"{status.title()}: {'; '.join(labels)}. {reason}")
    counts = Counter[str](outcome.status for outcome in outcomes)
    terminal.say(", ".join(f"{counts[status]} {status}" for status in ("ran", "cached", "skipped", "failed")))
    if rows:
        terminal.path("Reports", out / "reports" / "index.html")


def show_tuning(terminal: Terminal, result: "Tuning") -> None:
    rows: Table = [("Depth", "Extra width", "Learning rate", "Steps", "Validation cost", "Gap", "Seconds")]
    for trial in result.trials:
        searched = (f"{trial[name]:g}" for name in ("depth", "extra_width", "learning_rate", "steps"))
        figures = count(trial["mean_cost"]), f"{trial['gap']:,.1f}", f"{trial['train_seconds']:.1f}"
        rows.append((*searched, *figures))
    terminal.table(rows, left=0)
    terminal.path("The best, for --config", result.settings_file)


def show_ingest(terminal: Terminal, result: "IngestResult", out: Path) -> None:
    rows: Table = [("Storm", "Cycles", "County rows", "Place rows", "Track rows", "Warning rows")]
    for each in result.storms:
        counts = (each.cycles, each.county_rows, each.place_rows, each.track_rows, each.warning_rows)
        rows.append((each.title, *map(count, counts)))
    terminal.table(rows)
    terminal.path("Datasets", out)
