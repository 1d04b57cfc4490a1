"""The one-page briefing."""

from datetime import datetime
from typing import Any

import numpy as np
from markupsafe import Markup

from esot.advice.curves import HOURS
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.nhc.products import THRESHOLDS_KT
from esot.reports import details, wording
from esot.reports.charts import COLOURS, DASHES, GREY, chart, county_map, time_axis
from esot.reports.page import Provenance, render_report


def briefing_page(about: Provenance, briefing: Briefing) -> str:
    state, charts = load_state(briefing.state), {}
    exposed = max(briefing.regions, key=lambda region: sum(region.chance), default=None)
    if exposed and briefing.cycle:
        planned = [fips for region in briefing.regions for fips in region.fips]
        charts = {
            "map": county_map(state, 100 * np.array(briefing.county_chance), planned, "Chance of 34 kt (%)"),
            "arrival": _arrival(exposed, briefing.cycle, state.zone),
            "demand": _demand(briefing.regions),
        }
    summary = wording.summary(briefing)
    return render_report(
        "briefing",
        about,
        briefing.at,
        summary,
        briefing=briefing,
        zone=state.zone,
        exposed=exposed,
        charts=charts,
        details=details,
    )


def _arrival(region: RegionAdvice, cycle: datetime, zone: str) -> Markup:
    times: Any = [cycle + hour * HOUR for hour in HOURS]
    ready: Any = region.ready_at
    with chart("The chance that winds have begun, by time", width=3.6, height=2.7) as made:
        made.ax.axvspan(times[0], ready, color="#e5e5e5", lw=0)
        for at, threshold in enumerate(THRESHOLDS_KT):
            made.ax.plot(
                times, 100 * np.array(region.arrival[at]), DASHES[at], lw=2, color=COLOURS[at], label=f"{threshold} kt"
            )
        made.ax.set(ylabel="Chance begun (%)", ylim=(0, 102), xlim=(times[0], times[-1]))
        time_axis(made.ax, zone, ticks=5)
        made.legend()
    return made.svg


def _demand(regions: tuple[RegionAdvice, ...]) -> Markup:
    bars = {
        "Expected demand": (sum(r.expected_demand for r in regions), COLOURS[1]),
        "In a hurricane": (sum(r.demand[-1] for r in regions), COLOURS[1]),
        "Places open": (sum(r.places_up_to(r.open_classes) for r in regions), COLOURS[0]),
        "With this advice": (sum(r.places_up_to(r.advised_classes) for r in regions), COLOURS[0]),
        "In the plan": (sum(advice.places for r in regions for advice in r.classes), GREY),
    }
    with chart("Demand against places", width=3.6, height=2.7) as made:
        values, colours = zip(*bars.values(), strict=True)
        made.ax.bar_label(
            made.ax.barh(list(bars), values, color=colours), [wording.count(value) for value in values], padding=3
        )
        made.ax.invert_yaxis()
        made.ax.set(xticks=[], xlim=(0, 1.4 * max(values)))
        made.ax.spines["bottom"].set_visible(False)
    return made.svg
