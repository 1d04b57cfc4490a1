"""The onset backtest's table, for the terminal and the report."""

from esot.english import count
from esot.reports.tables import Record, Table


def backtest_table(summary: Record) -> Table:
    def estimate(rule: Record, name: str) -> str:
        text = "{:,.2f}" if summary["sites"] == "places" else "{:,.0f}"
        value, low, high = (rule[name + end] for end in ("", "_low", "_high"))
        return text.format(value) + ("" if low is None else f" ({text.format(low)} to {text.format(high)})")

    rows: Table = [("Rule", "Mean cost", "Over esot", "In time", "Late", "Missed", "False alarms", "Median lead")]
    for rule in summary["rules"]:
        outcomes = (count(rule[outcome]) for outcome in ("in_time", "late", "missed", "false_alarm"))
        lead = "–" if rule["median_lead_hours"] is None else f"{rule['median_lead_hours']:.0f} h"
        over = "–" if rule["rule"] == "esot" else estimate(rule, "esot_saves")
        rows.append((rule["rule"], estimate(rule, "mean_cost"), over, *outcomes, lead))
    return rows
