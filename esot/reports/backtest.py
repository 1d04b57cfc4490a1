"""The report of a backtest."""

from typing import Any

from markupsafe import Markup

from esot.backtest.rules import RULES
from esot.backtest.summary import QUANTILES
from esot.nhc.storms import storm_by_id
from esot.reports.charts import COLOURS, GREY, MARKERS, chart
from esot.reports.page import Provenance, render_report
from esot.reports.tables import backtest_table, by_reason


def backtest_page(about: Provenance, summary: dict[str, Any]) -> str:
    rules = {rule["rule"]: rule for rule in summary["rules"]}
    esot, number = rules["esot"], "{:,.2f}" if summary["sites"] == "places" else "{:,.0f}"
    verdicts = [
        _verdict(rules[name]) for name in ("p34_50", "tuned_threshold", "tuned_window", "never") if name in rules
    ]
    if extra := rules["esot_opens_late"]["esot_saves"]:
        verdicts.append(
            "Briefings also advise opening when it is too late to be ready first. This score gives that no credit: "
            f"it changes the mean cost by {number.replace(':', ':+').format(extra)} (esot_opens_late)."
        )
    seasons = [
        ("Season", *rules),
        *((year, *(number.format(costs[r]) for r in rules)) for year, costs in summary["by_season"].items()),
    ]
    return render_report(
        "backtest",
        about,
        None,
        f"{esot['storms']} storms, {esot['episodes']:,} episodes at {summary['sites']}",
        result=summary,
        esot=esot,
        verdicts=verdicts,
        table=backtest_table(summary),
        seasons=seasons,
        meanings={name: RULES[name] for name in rules},
        worst={storm_by_id(storm).title: number.format(cost) for storm, cost in summary["worst_storms"].items()},
        unscored=by_reason(summary["unscored"].items()),
        charts={"costs": _costs(summary["rules"]), "reliability": _reliability(summary["reliability"])},
    )


def _verdict(rule: dict[str, Any]) -> str:
    if not rule["mean_cost"]:
        return f"{rule['rule']} cost nothing."
    saved, low, high = rule["esot_saves"], rule["esot_saves_low"], rule["esot_saves_high"]
    is_clear = low is not None and (low > 0 or high < 0)
    text = f"esot cost {abs(saved) / rule['mean_cost']:.1%} {'less' if saved >= 0 else 'more'} than {rule['rule']}"
    return text + ("." if is_clear else ", which is within the noise.")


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
