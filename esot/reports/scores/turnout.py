"""The report of the turnout backtest."""

import numpy as np
from markupsafe import Markup

from esot.backtest.turnout.counted import CountedScore
from esot.backtest.turnout.run import TurnoutSummary
from esot.reports.drawing.charts import COLOURS, GREY, chart
from esot.reports.page import Provenance, render_report
from esot.reports.scores.turnout_tables import Table, case_table, headline_table, short_county_table
from esot.reports.tables import by_reason
from esot.turnout.probit import FEW_PEOPLE


def turnout_page(about: Provenance, summary: TurnoutSummary, notices: list[str]) -> str:
    return render_report(
        "turnout",
        about,
        None,
        f"{len(summary.cases)} counted cases, and {summary.modelled_cases} modelled",
        result=summary,
        headlines=_with_visible_indents(headline_table(summary)),
        cases=case_table(summary.cases),
        short_counties=short_county_table(summary.by_county.short if summary.by_county else []),
        scatter=_expected_against_counted(summary.cases) if summary.cases else None,
        few_people=FEW_PEOPLE,
        unscored=by_reason(summary.unscored.items()),
        notices=notices,
    )


def _with_visible_indents(table: Table) -> Table:
    """A browser drops plain spaces at the start of a cell."""
    return [(label.replace("  ", "\N{EM SPACE}"), *rest) for label, *rest in table]


def _expected_against_counted(cases: list[CountedScore]) -> Markup:
    figures = [(case.people, case.expected_low, case.expected_median, case.expected_high) for case in cases]
    counted, low, median, high = np.maximum(figures, 1).T
    ends = [min(counted.min(), low.min()), max(counted.max(), high.max())]
    with chart("People expected, with their range, against people counted", height=3.8) as made:
        made.ax.plot(ends, ends, "--", color=GREY, label="Exact")
        made.ax.vlines(counted, low, high, color=COLOURS[0], alpha=0.4, label="80% range")
        made.ax.plot(counted, median, "o", ms=4, color=COLOURS[0], label="Expected")
        made.ax.set(xscale="log", yscale="log", xlabel="People counted", ylabel="People expected")
        for axis in (made.ax.xaxis, made.ax.yaxis):
            axis.set_major_formatter("{x:,.0f}")
            axis.set_minor_formatter("")
        made.legend()
    return made.svg
