"""Results as rows of text, header first, for the terminal, the reports and Prefect's artifacts."""

from collections.abc import Iterable, Sequence
from typing import Any

from esot.advice.changes import new_warnings
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.reports import warning_words, wording
from esot.reports.briefing_tables import BLANK, LINE_HEADER, flagged_order, people_cell, region_line
from esot.reports.phrases import capitalised, chance, count
from esot.reports.urgency import by_urgency

Table = list[tuple[str, ...]]
Record = dict[str, Any]

FEW_REGIONS = 4  # up to so many, there is room to say everything of each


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


def advice_table(briefing: Briefing) -> Table:
    """One line a region, the most urgent first."""
    if not briefing.regions:
        return [("Status", "Reason"), (wording.summary(briefing), briefing.reason)]
    return region_table(by_urgency(briefing.regions), briefing)


def region_table(regions: Sequence[RegionAdvice], briefing: Briefing) -> Table:
    header = LINE_HEADER._replace(people=people_heading(regions))
    lines = [region_line(each, briefing)._replace(order=capitalised(flagged_order(each))) for each in regions]
    return [header, *lines]


def people_heading(regions: Iterable[RegionAdvice]) -> str:
    is_estimate = any(region.demand_note for region in regions)
    return f"{LINE_HEADER.people} (estimate)" if is_estimate else LINE_HEADER.people


def by_reason(reasons: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """From (name, reason) pairs, the names that share each reason."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons:
        names.setdefault(reason, []).append(name)
    return names


def replay_table(briefings: Sequence[Briefing]) -> Table:
    """A row for each advisory and threatened region; with many regions, only for an order or a new warning."""
    people = people_heading(region for briefing in briefings for region in briefing.regions)
    rows: Table = [("Published", "Advisory", "Region", "Advice", "Warning", people, "Places", "34 / 50 / 64 kt")]
    zone = wording.zone_of(max(briefings, key=lambda briefing: len(briefing.regions)))
    for briefing in briefings:
        if not briefing.regions:
            rows.append((short_local_text(briefing.at, zone), BLANK, BLANK, "no advice", *[BLANK] * 4))
        rows += [_replay_row(region, briefing) for region in _worth_a_row(briefing)]
    return rows


def _worth_a_row(briefing: Briefing) -> list[RegionAdvice]:
    regions = by_urgency(briefing.regions)
    if len(regions) <= FEW_REGIONS:
        return [region for region in regions if region.is_threatened or region.warning]
    return [region for region in regions if region.places_to_open or new_warnings(region)]


def _replay_row(region: RegionAdvice, briefing: Briefing) -> tuple[str, ...]:
    return (
        short_local_text(briefing.at, region.zone),
        briefing.advisory or "GIS",
        region.title,
        flagged_order(region),
        warning_words.in_brief(region, briefing),
        people_cell(region),
        count(region.advised_places),
        " / ".join(map(chance, region.chance)),
    )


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
