"""The report of a study."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from markupsafe import Markup

from esot.arrays import Array
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.process.series import IntensitySeries
from esot.reports import wording
from esot.reports.charts import COLOURS, GREY, MARKERS, chart, county_map, time_axis
from esot.reports.page import Provenance, render_report
from esot.reports.tables import cheapest, policy_table, risk_table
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


def study_page(
    about: Provenance,
    evaluations: Sequence[dict[str, Any]],
    policy: StudyPolicy,
    series: IntensitySeries,
    test_kt: Array,
    storm: StormForecasts | None,
) -> str:
    region, best, shown = policy.model.region, cheapest(evaluations), explain(policy, test_kt)
    zone, last = load_state(region.state).zone, len(series.cycles) - 1
    places = np.diff(region.open_places.sum(axis=0))
    orders = [(k, int(n), best["opening_periods"][k - 1]) for k, n in zip(region.classes, places, strict=True)]
    steps = [
        (wording.classes([k for k, *_ in group]), None if period == last else series.cycles[period])
        for period, group in groupby(orders, key=lambda order: order[2])
    ]
    all_places = region.open_places[:, -1]
    counties = sorted(
        zip(region.counties, region.people, all_places, shown.peak_demand, strict=True), key=lambda c: c[2] - c[1]
    )
    periods_by_source = {
        text: [n for n, each in enumerate(series.sources) if each == source] for source, text in _SOURCES.items()
    }
    summary = "; ".join(f"{names} on {time:%d %b at %H} UTC" for names, time in steps if time) or "nothing"
    return render_report(
        "study",
        about,
        series.cycles[-1],
        f"{region.title}: open {summary}. Cost {wording.count(best['mean_cost'])}",
        region=region,
        zone=zone,
        series=series,
        process=policy.model.process,
        best=best,
        steps=steps,
        counties=counties,
        is_pooled=policy.model.costs.is_pooled,
        sources={text: periods for text, periods in periods_by_source.items() if periods},
        policy_table=policy_table(evaluations),
        risk_table=risk_table(evaluations),
        has_forecasts=storm is not None,
        charts={
            "map": _map(region, series, storm),
            "fan": _fan(series, shown, zone),
            "openings": _openings(evaluations, region, series, zone),
            "costs": _costs(evaluations),
            "triggers": _triggers(shown, region, series, zone),
            "shortfall": _shortfall(counties[:_MOST_COUNTIES]),
        },
    )


def _map(region: Region, series: IntensitySeries, storm: StormForecasts | None) -> Markup:
    state = load_state(region.state)
    in_window = (
        [f.strength[:, 0] for c, f in storm.by_cycle().items() if series.cycles[0] <= c <= series.cycles[-1]]
        if storm
        else []
    )
    if in_window:
        return county_map(state, 100 * np.max(in_window, axis=0), region.fips, "Highest chance of 34 kt (%)")
    peak_kt = np.full(len(state.fips), np.nan)
    peak_kt[state.positions(region.fips)] = series.mean_kt.max(axis=0)
    return county_map(state, peak_kt, region.fips, "Highest intensity (kt)")


def _fan(series: IntensitySeries, shown: Explanation, zone: str) -> Markup:
    times: Any = series.cycles
    with chart("County intensity over time, with the range of simulated paths") as made:
        made.ax.fill_between(times, *shown.mean_fan_kt[[0, 2]], color=COLOURS[5], alpha=0.4, lw=0, label="90% of paths")
        made.ax.plot(times, series.mean_kt, color=GREY, lw=0.6)[0].set_label("Each county")
        made.ax.plot(times, series.mean_kt.mean(axis=1), color=COLOURS[0], lw=2.2, label="County mean")
        for county in {int(pick(series.mean_kt[-1])) for pick in (np.argmax, np.argmin)}:
            made.ax.annotate(
                series.counties[county],
                (times[-1], series.mean_kt[-1, county]),
                (3, 0),
                textcoords="offset points",
                size=8,
                va="center",
            )
        made.ax.set(ylabel="Intensity (kt)", ylim=(0, None))
        time_axis(made.ax, zone)
        made.legend()
    return made.svg


def _openings(evaluations: Sequence[dict[str, Any]], region: Region, series: IntensitySeries, zone: str) -> Markup:
    last = len(series.cycles) - 1
    with chart("When each policy orders each class") as made:
        for at, row in enumerate(evaluations):
            periods = [row["opening_periods"][k - 1] for k in region.classes]
            rows = np.arange(len(periods)) + 0.16 * (at - (len(evaluations) - 1) / 2)
            made.ax.plot(periods, rows, MARKERS[at % 7], color=COLOURS[at % 7], label=row["policy"])
        made.ax.axvspan(last - 0.5, last + 0.5, color="#eeeeee")
        ticks = list(range(0, last - 1, max(2, last // 8 * 2 + 2 * (last > 12))))
        labels = [f"{n}\n{series.cycles[n]:%d %b}" for n in ticks]
        made.ax.set_xticks([*ticks, last], [*labels, "never"], size=9)
        made.ax.set_yticks(range(len(region.classes)), [f"Class {k}" for k in region.classes])
        made.ax.set(xlim=(-0.5, last + 0.5), ylim=(len(region.classes) - 0.5, -0.5), xlabel="Period and UTC date")
        made.legend(4)
    return made.svg


def _costs(evaluations: Sequence[dict[str, Any]]) -> Markup:
    with chart("Each policy's mean cost and interval, against the lower bound") as made:
        for at, row in enumerate(evaluations):
            made.ax.errorbar(
                row["mean_cost"],
                at,
                xerr=row["ci_high"] - row["mean_cost"],
                fmt=MARKERS[at % 7],
                color=COLOURS[at % 7],
                capsize=4,
            )
        made.ax.axvline(cheapest(evaluations)["lower_bound"], color="black", ls="--", label="Lower bound")
        made.ax.set_yticks(range(len(evaluations)), [row["policy"] for row in evaluations])
        made.ax.set(ylim=(len(evaluations) - 0.5, -0.5), xlabel="Mean cost, with its 95% interval")
        made.ax.locator_params(axis="x", nbins=4)
        made.ax.xaxis.set_major_formatter("{x:,.0f}")
        made.legend()
    return made.svg


def _triggers(shown: Explanation, region: Region, series: IntensitySeries, zone: str) -> Markup:
    times: Any = series.cycles[:-1]
    with chart("The intensity from which each class is ordered, in each period") as made:
        made.ax.fill_between(times, *shown.mean_fan_kt[[0, 2], :-1], color="#eeeeee", lw=0)
        for at, shelter_class in enumerate(region.classes):
            colour, marker, always = COLOURS[at % 7], MARKERS[at % 7], shown.is_always[:, at]
            made.ax.plot(
                times, shown.trigger_kt[:, at], marker=marker, ms=5, color=colour, label=f"Class {shelter_class}"
            )
            made.ax.plot(
                times, np.where(always, shown.trigger_kt[:, at], np.nan), marker, ms=5, color=colour, mfc="white"
            )
        made.ax.set(ylabel="County mean (kt)", ylim=(0, None))
        time_axis(made.ax, zone)
        made.legend(4)
    return made.svg


def _shortfall(counties: Sequence[tuple[str, float, float, float]]) -> Markup:
    names, people, places, _ = zip(*counties, strict=True)
    with chart("People who may need a place, and places, by county", height=1.1 + 0.3 * len(names)) as made:
        covered, rows = np.minimum(people, places), np.arange(len(names))
        made.ax.barh(rows, covered, color=COLOURS[0], label="Have a place")
        made.ax.barh(
            rows,
            people - covered,
            left=covered,
            color=COLOURS[2],
            hatch="//",
            edgecolor="white",
            lw=0,
            label="Have none",
        )
        made.ax.barh(rows, places - covered, left=covered, color="#cccccc", label="Spare places")
        made.ax.set_yticks(rows, names)
        made.ax.invert_yaxis()
        made.ax.locator_params(axis="x", nbins=4)
        made.ax.xaxis.set_major_formatter("{x:,.0f}")
        made.legend()
    return made.svg
