"""The report that sets our figures beside the paper's."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from esot.reports.drawing.charts import COLOURS, chart
from esot.reports.page import Provenance, render_report
from esot.reports.study.paper_tables import reproduction_tables


def reproduction_page(about: Provenance, cases: Sequence[dict[str, Any]]) -> str:
    table_4 = [case for case in cases if case["table"] == 4]
    return render_report(
        "reproduction",
        about,
        None,
        "Tables 2, 3 and 4 of the paper",
        tables=reproduction_tables(cases),
        chart=_excess_by_volatility(table_4),
    )


def _excess_by_volatility(cases: Sequence[dict[str, Any]]) -> Markup:
    sigmas = [case["sigma"] for case in cases]
    bounds = [case["policies"]["regression"]["lower_bound"] for case in cases]

    def printed(column: str) -> list[float]:
        return [case[column] for case in cases]

    def ours(policy: str) -> list[float]:
        return [case["policies"][policy]["mean_cost"] for case in cases]

    lines = [
        ("Printed SAA", printed("printed_saa"), "s--", COLOURS[1]),
        ("Fair saa", ours("saa"), "s-", COLOURS[2]),
        ("Printed DPA", printed("printed_dpa"), "o--", COLOURS[5]),
        ("dpa", ours("dpa"), "o-", COLOURS[0]),
    ]
    with chart("Cost above the lower bound as volatility grows", width=5.4, height=3.4) as made:
        for label, costs, style, colour in lines:
            excess_percent = [100 * (cost / bound - 1) for cost, bound in zip(costs, bounds, strict=True)]
            made.ax.plot(sigmas, excess_percent, style, color=colour, label=label)
        made.ax.set(xlabel="σ (kt per period)", ylabel="Above the lower bound (%)", xticks=sigmas)
        made.legend(4)
    return made.svg
