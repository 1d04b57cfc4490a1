"""Results as rows of text, header first, for the terminal, the reports and Prefect's artifacts."""

from collections.abc import Iterable, Sequence
from typing import Any

from esot.advice.results import Briefing, ClassAdvice
from esot.clock import short_local_text
from esot.reports import wording
from esot.reports.wording import chance, count

Table = list[tuple[str, ...]]
Record = dict[str, Any]


def periods_text(row: Record) -> str:
    return ", ".join(map(str, row["opening_periods"])) + ("*" if row.get("is_tied") else "")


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


CLASS_HEADER = ("Class", "Action", "Chance needed", "Cost if opened", "Cost if waiting")


def class_cells(advice: ClassAdvice) -> tuple[str, ...]:
    costs = ("–" if cost is None else count(cost) for cost in (advice.cost_if_open, advice.cost_if_wait))
    return str(advice.shelter_class), wording.action(advice), chance(advice.probability_needed), *costs


def advice_table(briefing: Briefing) -> Table:
    if not briefing.regions:
        return [("Status", "Reason"), (wording.summary(briefing), briefing.reason)]
    rows = [(region.title, *class_cells(advice)) for region in briefing.regions for advice in region.classes]
    return [("Region", *CLASS_HEADER), *rows]


def by_reason(reasons: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """From (name, reason) pairs, the names that share each reason."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons:
        names.setdefault(reason, []).append(name)
    return names


def replay_table(briefings: Sequence[Briefing]) -> Table:
    """Advisories at which no region is threatened are left out."""
    rows: Table = [("Published", "UTC", "Advisory", "Region", "34 / 50 / 64 kt", "Advice")]
    for briefing in briefings:
        when = (
            short_local_text(briefing.at, wording.zone_of(briefing)),
            f"{briefing.at:%m-%d %H:%M}",
            briefing.advisory or "GIS",
        )
        if not briefing.regions:
            rows.append((*when[:2], "–", "–", "–", "no advice"))
        for region in (region for region in briefing.regions if region.is_threatened):
            late = " (late)" if region.is_late and region.advised_classes > region.open_classes else ""
            rows.append((*when, region.title, " / ".join(map(chance, region.chance)), wording.headline(region) + late))
    return rows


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
