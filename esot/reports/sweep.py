"""The report of a sweep."""

from collections.abc import Sequence
from typing import Any

from esot.reports.charts import COLOURS, MARKERS, chart
from esot.reports.page import Provenance, render_report
from esot.reports.tables import cheapest, sweep_table

_MOST_ROWS = 40


def sweep_page(about: Provenance, runs: Sequence[dict[str, Any]]) -> str:
    shown, keys = runs[:_MOST_ROWS], ", ".join(runs[0]["values"])
    with chart("Each policy's cost at each setting", width=4.8, height=1.6 + 0.35 * len(shown)) as made:
        for at, policy in enumerate(dict.fromkeys(row["policy"] for run in shown for row in run["evaluations"])):
            points = [
                (row["mean_cost"], y)
                for y, run in enumerate(shown)
                for row in run["evaluations"]
                if row["policy"] == policy
            ]
            made.ax.plot(
                *zip(*points, strict=True),
                MARKERS[at % 7],
                color=COLOURS[at % 7],
                mfc="none",
                ms=7,
                mew=1.5,
                label=policy,
            )
        bounds = [cheapest(run["evaluations"])["lower_bound"] for run in shown]
        made.ax.plot(bounds, range(len(shown)), "|", color="black", ms=16, label="Lower bound")
        made.ax.set_yticks(range(len(shown)), [", ".join(run["values"].values()) for run in shown])
        made.ax.set(xlabel="Mean cost", ylim=(len(shown) - 0.5, -0.5))
        made.ax.locator_params(axis="x", nbins=5)
        made.ax.xaxis.set_major_formatter("{x:,.0f}")
        made.legend()
    schedules = {tuple(cheapest(run["evaluations"])["opening_periods"]) for run in runs}
    values = {"runs": runs, "keys": keys, "schedules": len(schedules), "shown": len(shown), "chart": made.svg}
    return render_report("sweep", about, None, f"{len(runs)} runs over {keys}", table=sweep_table(runs), **values)
