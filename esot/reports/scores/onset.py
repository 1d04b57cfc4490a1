"""The report of a backtest."""

from typing import Any

from markupsafe import Markup

from esot.backtest.onset.rules import RULES
from esot.backtest.onset.summary import QUANTILES
from esot.nhc.storms import storm_by_id
from esot.reports.drawing.charts import COLOURS, GREY, MARKERS, chart
from esot.reports.page import Provenance, render_report
from esot.reports.scores.onset_tables import backtest_table
from esot.reports.tables import by_reason

_RIVALS = ("p34_50", "tuned_threshold", "tuned_window", "never")


def backtest_page(about: Provenance, summary: dict[str, Any]) -> str:
    rules = {rule["rule"]: rule for rule in summary["rules"]}
    esot = rules["esot"]
    cost_format = ",.2f" if summary["sites"] == "places" else ",.0f"
    worst = {storm_by_id(storm).title: format(cost, cost_format) for storm, cost in summary["worst_storms"].items()}
    charts = {"costs": _costs(summary["rules"]), "reliability": _reliability(summary["reliability"])}
    return render_report(
        "backtest",
        about,
        None,
        f"{esot['storms']} storms, {esot['episodes']:,} episodes at {summary['sites']}",
        result=summary,
        esot=esot,
        verdicts=_verdicts(rules, cost_format),
        table=backtest_table(summary),
        seasons=_season_table(summary["by_season"], list(rules), cost_format),
        meanings={name: RULES[name] for name in rules},
        worst=worst,
        unscored=by_reason(summary["unscored"].items()),
        charts=charts,
    )


def _season_table(by_season: dict[str, dict[str, float]], rules: list[str], cost_format: str) -> list[tuple[str, ...]]:
    rows = [("Season", *rules)]
    for season, costs in by_season.items():
        cells = [format(costs[rule], cost_format) for rule in rules]
        rows.append((season, *cells))
    return rows


def _verdicts(rules: dict[str, dict[str, Any]], cost_format: str) -> list[str]:
    verdicts = [_verdict(rules[name]) for name in _RIVALS if name in rules]
    extra_cost = rules["esot_opens_late"]["esot_saves"]
    if extra_cost:
        verdicts.append(
            "Briefings also advise opening when it is too late to be ready first. This score gives that no credit: "
            f"it changes the mean cost by {extra_cost:+{cost_format}} (esot_opens_late)."
        )
    return verdicts


def _verdict(rule: dict[str, Any]) -> str:
    if not rule["mean_cost"]:
        return f"{rule['rule']} cost nothing."
    saved = rule["esot_saves"]
    share = abs(saved) / rule["mean_cost"]
    direction = "less" if saved >= 0 else "more"
    comparison = f"esot cost {share:.1%} {direction} than {rule['rule']}"

    low = rule["esot_saves_low"]
    high = rule["esot_saves_high"]
    is_clear = low is not None and (low > 0 or high < 0)
    if is_clear:
        return f"{comparison}."
    return f"{comparison}, which is within the noise."


def _costs(rules: list[dict[str, Any]]) -> Markup:
    with chart("Each rule's cost over esot's") as made:
        others = [rule for rule in rules if rule["rule"] != "esot"]
        for at, rule in enumerate(others):
            if rule["esot_saves_low"] is not None:
                made.ax.plot([rule["esot_saves_low"], rule["esot_saves_high"]], [at, at], color=COLOURS[0])
            made.ax.plot(rule["esot_saves"], at, "o", color=COLOURS[0])
        made.ax.axvline(0, color="black", ls="--", label="esot")
        made.ax.set_yticks(range(len(others)), [rule["rule"] for rule in others])
        made.ax.set(ylim=(len(others) - 0.5, -0.5), xlabel="Mean cost over esot's")
        made.ax.locator_params(axis="x", nbins=4)
        made.ax.xaxis.set_major_formatter("{x:,g}")
        made.legend()
    return made.svg


def _reliability(observed: dict[str, list[float]]) -> Markup:
    if not observed:
        return Markup()
    with chart("Real forecast revisions against simulated ones") as made:
        made.ax.plot([0, 1], [0, 1], "--", color=GREY, label="Perfect")
        for at, (kind, shares) in enumerate(observed.items()):
            made.ax.plot(QUANTILES, shares, marker=MARKERS[at], ms=4, color=COLOURS[at], label=kind.title())
        made.ax.set(xlabel="Quantile of the simulated revisions", ylabel="Share of real ones below it")
        made.legend()
    return made.svg
