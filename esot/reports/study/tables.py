"""A study's results as rows of text."""

from collections.abc import Sequence
from datetime import datetime

from esot.clock import local_text
from esot.english import count
from esot.reports.tables import Record, Table


def periods_text(row: Record) -> str:
    return ", ".join(map(str, row["opening_periods"])) + ("*" if row.get("is_tied") else "")


def opening_time(period: int, cycles: Sequence[datetime], zone: str) -> str:
    return "never" if period >= len(cycles) - 1 else local_text(cycles[period], zone)


def gap_text(row: Record) -> str:
    return f"{row['gap'] / row['lower_bound']:.2%}" if row["lower_bound"] > 0 else "–" if row["gap"] else "0.00%"


def cheapest(rows: Sequence[Record]) -> Record:
    return min(rows, key=lambda row: row["mean_cost"])


def policy_table(rows: Sequence[Record]) -> Table:
    return [
        ("Policy", "Mean cost", "95% interval", "Lower bound", "Gap", "Opening periods"),
        *(
            (
                r["policy"],
                count(r["mean_cost"]),
                f"{count(r['ci_low'])} to {count(r['ci_high'])}",
                count(r["lower_bound"]),
                gap_text(r),
                periods_text(r),
            )
            for r in rows
        ),
    ]


def risk_table(rows: Sequence[Record]) -> Table:
    def extra(row: Record) -> str:
        return (
            f"+{count(row['extra_cost'])} ± {count(row['extra_ci_high'] - row['extra_cost'])}"
            if row["extra_cost"]
            else "cheapest"
        )

    figures = ("tail_cost", "unsheltered_person_periods", "idle_place_periods")
    return [
        ("Policy", "Over the cheapest (paired)", "95% tail cost", "Unsheltered person-periods", "Idle place-periods"),
        *((row["policy"], extra(row), *(count(row[figure]) for figure in figures)) for row in rows),
    ]


def sweep_table(runs: Sequence[Record]) -> Table:
    header, *_ = policy_table([])
    rows = [(*run["values"].values(), *row) for run in runs for row in policy_table(run["evaluations"])[1:]]
    return [(*runs[0]["values"], *header), *rows]
