"""The report of a study."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from esot.arrays import Array
from esot.english import count
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.process.series import IntensitySeries
from esot.reports.briefing.text import order_sentences
from esot.reports.drawing.charts import (
    COLOURS,
    GREY,
    PALE,
    chart,
    count_axis,
    county_map,
    row_axis,
    series_style,
    time_axis,
)
from esot.reports.page import Provenance, render_report
from esot.reports.study.tables import cheapest, policy_table, risk_table
from esot.study.explain import Explanation, explain
from esot.study.saved import StudyPolicy

_SOURCES = {
    "gis": "NHC's GIS bands",
    "gis_half_degree": "NHC's GIS half-degree points",
    "text": "interpolated from NHC's text product",
    "gap": "no data; interpolated in time",
    "file": "the intensity file",
}
_MOST_COUNTIES = 12


class _County(NamedTuple):
    name: str
    people: float
    places: float
    peak_demand: float


def study_page(
    about: Provenance,
    evaluations: Sequence[dict[str, Any]],
    policy: StudyPolicy,
    series: IntensitySeries,
    test_kt: Array,
    storm: StormForecasts | None,
) -> str:
    region = policy.model.region
    zone = load_state(region.state).zone
    best = cheapest(evaluations)
    shown = explain(policy, test_kt)
    steps = _steps(region, best["opening_periods"], series.cycles)
    counties = _shortest_first(region, shown)
    charts = {
        "map": _map(region, series, storm),
        "fan": _fan(series, shown, zone),
        "openings": _openings(evaluations, region, series),
        "costs": _costs(evaluations),
        "triggers": _triggers(shown, region, series, zone),
        "shortfall": _shortfall(counties[:_MOST_COUNTIES]),
    }
    return render_report(
        "study",
        about,
        series.cycles[-1],
        _summary(region, steps, best["mean_cost"]),
        region=region,
        zone=zone,
        series=series,
        process=policy.model.process,
        best=best,
        steps=steps,
        counties=counties,
        is_pooled=policy.model.costs.is_pooled,
        sources=_periods_by_source(series),
        policy_table=policy_table(evaluations),
        risk_table=risk_table(evaluations),
        has_forecasts=storm is not None,
        charts=charts,
    )


def _steps(region: Region, opening_periods: Sequence[int], cycles: list[datetime]) -> list[tuple[str, datetime | None]]:
    """The classes that are ordered together, in words, each with its time; None for never."""
    never = len(cycles) - 1
    steps = []
    for period, classes in groupby(region.classes, key=lambda shelter_class: opening_periods[shelter_class - 1]):
        time = None if period == never else cycles[period]
        steps.append((order_sentences.classes(list(classes)), time))
    return steps


def _summary(region: Region, steps: list[tuple[str, datetime | None]], cost: float) -> str:
    orders = [f"{names} on {time:%d %b at %H} UTC" for names, time in steps if time]
    opened = "; ".join(orders) or "nothing"
    return f"{region.title}: open {opened}. Cost {count(cost)}"


def _shortest_first(region: Region, shown: Explanation) -> list[_County]:
    all_places = region.open_places[:, -1]
    rows = zip(region.counties, region.people, all_places, shown.peak_demand, strict=True)
    counties = [_County(*row) for row in rows]
    return sorted(counties, key=lambda county: county.places - county.people)


def _periods_by_source(series: IntensitySeries) -> dict[str, list[int]]:
    by_source = {}
    for source, text in _SOURCES.items():
        periods = [period for period, each in enumerate(series.sources) if each == source]
        if periods:
            by_source[text] = periods
    return by_source


def _map(region: Region, series: IntensitySeries, storm: StormForecasts | None) -> Markup:
    state = load_state(region.state)
    by_cycle = storm.by_cycle() if storm else {}
    first, *_, last = series.cycles
    chances = [forecast.strength[:, 0] for cycle, forecast in by_cycle.items() if first <= cycle <= last]
    if chances:
        highest_percent = 100 * np.max(chances, axis=0)
        return county_map(state, highest_percent, region.fips, "Highest chance of 34 kt (%)")
    peak_kt = np.full(len(state.fips), np.nan)
    peak_kt[state.positions(region.fips)] = series.mean_kt.max(axis=0)
    return county_map(state, peak_kt, region.fips, "Highest intensity (kt)")


def _fan(series: IntensitySeries, shown: Explanation, zone: str) -> Markup:
    times: Any = series.cycles
    low_kt, _, high_kt = shown.mean_fan_kt
    final_kt = series.mean_kt[-1]
    extreme_counties = {int(final_kt.argmax()), int(final_kt.argmin())}
    with chart("County intensity over time, with the range of simulated paths") as made:
        made.ax.fill_between(times, low_kt, high_kt, color=COLOURS[5], alpha=0.4, lw=0, label="90% of paths")
        county_lines = made.ax.plot(times, series.mean_kt, color=GREY, lw=0.6)
        county_lines[0].set_label("Each county")
        made.ax.plot(times, series.mean_kt.mean(axis=1), color=COLOURS[0], lw=2.2, label="County mean")
        for county in extreme_counties:
            line_end = (times[-1], final_kt[county])
            made.ax.annotate(series.counties[county], line_end, (3, 0), textcoords="offset points", size=8, va="center")
        made.ax.set(ylabel="Intensity (kt)", ylim=(0, None))
        time_axis(made.ax, zone)
        made.legend()
    return made.svg


def _openings(evaluations: Sequence[dict[str, Any]], region: Region, series: IntensitySeries) -> Markup:
    never = len(series.cycles) - 1
    ticks = _period_ticks(never)
    labels = [f"{period}\n{series.cycles[period]:%d %b}" for period in ticks]
    middle_policy = (len(evaluations) - 1) / 2
    with chart("When each policy orders each class") as made:
        for at, row in enumerate(evaluations):
            periods = [row["opening_periods"][shelter_class - 1] for shelter_class in region.classes]
            nudge = 0.16 * (at - middle_policy)  # so that policies which agree do not hide each other
            colour, marker = series_style(at)
            made.ax.plot(periods, np.arange(len(periods)) + nudge, marker, color=colour, label=row["policy"])
        made.ax.axvspan(never - 0.5, never + 0.5, color=PALE)
        made.ax.set_xticks([*ticks, never], [*labels, "never"], size=9)
        row_axis(made.ax, [f"Class {shelter_class}" for shelter_class in region.classes])
        made.ax.set(xlim=(-0.5, never + 0.5), xlabel="Period and UTC date")
        made.legend(4)
    return made.svg


def _period_ticks(last_period: int) -> list[int]:
    """Whole days apart, and clear of the last period's own label."""
    days_apart = last_period // 8
    if last_period > 12:
        days_apart += 1
    periods_apart = 2 * max(1, days_apart)
    return list(range(0, last_period - 1, periods_apart))


def _costs(evaluations: Sequence[dict[str, Any]]) -> Markup:
    with chart("Each policy's mean cost and interval, against the lower bound") as made:
        for at, row in enumerate(evaluations):
            colour, marker = series_style(at)
            half_width = row["ci_high"] - row["mean_cost"]
            made.ax.errorbar(row["mean_cost"], at, xerr=half_width, fmt=marker, color=colour, capsize=4)
        made.ax.axvline(cheapest(evaluations)["lower_bound"], color="black", ls="--", label="Lower bound")
        row_axis(made.ax, [row["policy"] for row in evaluations])
        made.ax.set_xlabel("Mean cost, with its 95% interval")
        count_axis(made.ax)
        made.legend()
    return made.svg


def _triggers(shown: Explanation, region: Region, series: IntensitySeries, zone: str) -> Markup:
    times: Any = series.cycles[:-1]
    low_kt, _, high_kt = shown.mean_fan_kt[:, :-1]
    with chart("The intensity from which each class is ordered, in each period") as made:
        made.ax.fill_between(times, low_kt, high_kt, color=PALE, lw=0)
        for at, shelter_class in enumerate(region.classes):
            colour, marker = series_style(at)
            trigger_kt = shown.trigger_kt[:, at]
            always_kt = np.where(shown.is_always[:, at], trigger_kt, np.nan)
            made.ax.plot(times, trigger_kt, marker=marker, ms=5, color=colour, label=f"Class {shelter_class}")
            made.ax.plot(times, always_kt, marker, ms=5, color=colour, mfc="white")
        made.ax.set(ylabel="County mean (kt)", ylim=(0, None))
        time_axis(made.ax, zone)
        made.legend(4)
    return made.svg


def _shortfall(counties: Sequence[_County]) -> Markup:
    people = np.array([county.people for county in counties])
    places = np.array([county.places for county in counties])
    covered = np.minimum(people, places)
    lacking = people - covered
    spare = places - covered
    rows = np.arange(len(counties))
    with chart("People who may need a place, and places, by county", height=1.1 + 0.3 * len(counties)) as made:
        made.ax.barh(rows, covered, color=COLOURS[0], label="Have a place")
        made.ax.barh(
            rows, lacking, left=covered, color=COLOURS[2], hatch="//", edgecolor="white", lw=0, label="Have none"
        )
        made.ax.barh(rows, spare, left=covered, color="#cccccc", label="Spare places")
        made.ax.set_yticks(rows, [county.name for county in counties])
        made.ax.invert_yaxis()
        count_axis(made.ax)
        made.legend()
    return made.svg
