"""The report that sets our figures beside the paper's."""

from collections.abc import Sequence
from typing import Any

from esot.reports.charts import COLOURS, chart
from esot.reports.page import Provenance, render_report
from esot.reports.paper_tables import reproduction_tables


def reproduction_page(about: Provenance, cases: Sequence[dict[str, Any]]) -> str:
    fourth = [case for case in cases if case["table"] == 4]
    lines = {
        "Printed SAA": ([c["printed_saa"] for c in fourth], "s--", COLOURS[1]),
        "Fair saa": ([c["policies"]["saa"]["mean_cost"] for c in fourth], "s-", COLOURS[2]),
        "Printed DPA": ([c["printed_dpa"] for c in fourth], "o--", COLOURS[5]),
        "dpa": ([c["policies"]["dpa"]["mean_cost"] for c in fourth], "o-", COLOURS[0]),
    }
    bounds = [case["policies"]["regression"]["lower_bound"] for case in fourth]
    with chart("Cost above the lower bound as volatility grows", width=5.4, height=3.4) as made:
        for label, (costs, style, colour) in lines.items():
            excess = [100 * (cost / bound - 1) for cost, bound in zip(costs, bounds, strict=True)]
            made.ax.plot([case["sigma"] for case in fourth], excess, style, color=colour, label=label)
        made.ax.set(
            xlabel="σ (kt per period)", ylabel="Above the lower bound (%)", xticks=[case["sigma"] for case in fourth]
        )
        made.legend(4)
    return render_report(
        "reproduction", about, None, "Tables 2, 3 and 4 of the paper", tables=reproduction_tables(cases), chart=made.svg
    )
