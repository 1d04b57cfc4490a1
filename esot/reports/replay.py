"""The report of a replay: what was known, what was advised, and what came."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
from markupsafe import Markup

from esot.advice.curves import hour_reaching
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.nhc.products import THRESHOLDS_KT
from esot.reports import wording
from esot.reports.charts import COLOURS, DASHES, chart, time_axis
from esot.reports.page import Provenance, render_report
from esot.reports.tables import replay_table

# When evacuation orders took effect, from the Hurricane Evacuation Order Database.
_EVACUATIONS = {
    ("SC", "AL142016"): datetime(2016, 10, 5, 19, tzinfo=UTC),
    ("SC", "AL112017"): datetime(2017, 9, 9, 14, tzinfo=UTC),
    ("SC", "AL062018"): datetime(2018, 9, 11, 16, tzinfo=UTC),
    ("SC", "AL052019"): datetime(2019, 9, 2, 16, tzinfo=UTC),
}

History = list[tuple[Briefing, RegionAdvice]]


def replay_page(about: Provenance, briefings: Sequence[Briefing], onsets: Sequence[datetime | None] | None) -> str:
    """``onsets`` has the arrival of 34 kt winds in each county of the state, if a best track gives it."""
    by_region: dict[str, History] = {}
    for briefing in briefings:
        for region in briefing.regions:
            by_region.setdefault(region.title, []).append((briefing, region))
    zone, evacuation = (wording.zone_of(briefings[0]), _EVACUATIONS.get((briefings[0].state, briefings[0].storm or "")))
    sections: list[dict[str, Any]] = []
    for title, history in by_region.items():
        orders = [(b.at, r) for b, r in history if r.advised_classes > r.open_classes]
        arrival = _true_arrival(history, onsets) if onsets else _forecast_arrival(history)
        timeline = _timeline(history, zone, arrival, evacuation)
        sections.append({"title": title, "orders": orders, "arrival": arrival, "chart": timeline})
    summary = "; ".join(
        f"{s['title']}: " + (f"first order {s['orders'][0][0]:%d %b %H:%M} UTC" if s["orders"] else "nothing opened")
        for s in sections
    )
    bases = dict.fromkeys(briefing.basis for briefing in briefings if briefing.basis)
    values = {
        "sections": sections,
        "zone": zone,
        "evacuation": evacuation,
        "has_track": bool(onsets),
        "bases": bases,
    }
    return render_report(
        "replay", about, briefings[-1].at, summary, table=replay_table(briefings), advisories=len(briefings), **values
    )


def _true_arrival(history: History, onsets: Sequence[datetime | None]) -> datetime | None:
    briefing, region = history[0]
    return min(filter(None, (onsets[at] for at in load_state(briefing.state).positions(region.fips))), default=None)


def _forecast_arrival(history: History) -> datetime | None:
    """The median onset in the first text advisory that makes 34 kt likelier than not within 12 hours."""
    for briefing, region in history:
        curve = np.array(region.arrival[0])
        if briefing.advisory and briefing.cycle and curve[1] >= 0.5:
            return briefing.cycle + round(float(hour_reaching(curve, 0.5))) * HOUR
    return None


def _timeline(history: History, zone: str, arrival: datetime | None, evacuation: datetime | None) -> Markup:
    threats = [at for at, (_, region) in enumerate(history) if region.is_threatened] or [0, len(history)]
    history = history[max(threats[0] - 1, 0) : threats[-1] + 2]
    times: Any = [briefing.at for briefing, _ in history]
    with chart("Wind probabilities and classes ordered, by advisory", width=5.4, height=4.0, rows=(2, 1)) as made:
        chances, classes = made.axes
        for at, threshold in enumerate(THRESHOLDS_KT):
            chances.plot(
                times,
                [100 * r.chance[at] for _, r in history],
                DASHES[at],
                lw=2,
                color=COLOURS[at],
                label=f"{threshold} kt",
            )
        classes.fill_between(times, [r.advised_classes for _, r in history], step="post", color=COLOURS[5])
        events: list[tuple[Any, ...]] = [
            (arrival, "34 kt winds begin", "black", "-"),
            (evacuation, "Real evacuation order", COLOURS[3], "-."),
        ]
        for time, label, colour, dashes in (event for event in events if event[0]):
            chances.axvline(time, color=colour, ls=dashes, label=label)
            classes.axvline(time, color=colour, ls=dashes)
        top = history[0][1].classes[-1].shelter_class
        chances.set(ylabel="120-hour chance (%)", ylim=(0, 102))
        classes.set(ylabel="Classes\nordered", ylim=(0, top + 0.2), yticks=range(0, top + 1, 1 + top // 6))
        time_axis(classes, zone)
        made.legend()
    return made.svg
