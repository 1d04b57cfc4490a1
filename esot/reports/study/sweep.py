"""The report of a sweep."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from esot.reports.drawing.charts import chart, count_axis, row_axis, series_style
from esot.reports.page import Provenance, render_report
from esot.reports.study.tables import cheapest, sweep_table

_MOST_ROWS = 40


def sweep_page(about: Provenance, runs: Sequence[dict[str, Any]]) -> str:
    shown = runs[:_MOST_ROWS]
    keys = ", ".join(runs[0]["values"])
    best_rows = [cheapest(run["evaluations"]) for run in runs]
    schedules = {tuple(row["opening_periods"]) for row in best_rows}
    return render_report(
        "sweep",
        about,
        None,
        f"{len(runs)} runs over {keys}",
        table=sweep_table(runs),
        runs=runs,
        keys=keys,
        schedules=len(schedules),
        shown=len(shown),
        chart=_costs(shown),
    )


def _costs(runs: Sequence[dict[str, Any]]) -> Markup:
    bounds = [cheapest(run["evaluations"])["lower_bound"] for run in runs]
    labels = [", ".join(run["values"].values()) for run in runs]
    with chart("Each policy's cost at each setting", width=4.8, height=1.6 + 0.35 * len(runs)) as made:
        for at, (policy, costs) in enumerate(_costs_by_policy(runs).items()):
            colour, marker = series_style(at)
            made.ax.plot(
                list(costs.values()), list(costs), marker, color=colour, mfc="none", ms=7, mew=1.5, label=policy
            )
        made.ax.plot(bounds, range(len(runs)), "|", color="black", ms=16, label="Lower bound")
        row_axis(made.ax, labels)
        made.ax.set_xlabel("Mean cost")
        count_axis(made.ax, intervals=5)
        made.legend()
    return made.svg


def _costs_by_policy(runs: Sequence[dict[str, Any]]) -> dict[str, dict[int, float]]:
    """Each policy's mean cost, by the position of each run that trained it."""
    costs: dict[str, dict[int, float]] = {}
    for position, run in enumerate(runs):
        for row in run["evaluations"]:
            costs.setdefault(row["policy"], {})[position] = row["mean_cost"]
    return costs
