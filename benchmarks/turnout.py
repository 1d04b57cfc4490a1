"""The turnout advice against real counts and orders, and the time that scoring it takes."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measure import DATA, Figure, workspace

INPUTS = (
    ("--wsp", "nhc-history/wndprb_2006_2018.parquet"),
    ("--wsp", "nhc-text"),
    ("--wsp", "nhc-gis/dorian"),
    ("--wsp", "nhc-tracks/official_forecasts_2006_2023.parquet"),
    ("--counts", "shelters/peak_counts.csv"),
    ("--counts", "shelters/head_counts.csv"),
    ("--orders", "shelters/mandatory_orders.csv"),
)
_TARGETS = {"tuned_cover": -0.07, "tuned_cuts": -0.2}
# The rule of 2750d6a, scored on the same counties in the same way.
_RELEASED_PLACES = 1_183_028
_RELEASED_UNUSED = 165_453
# The fewest large counties well placed, the most places, and the most of them where nobody came.
_COUNTY_TARGETS = {
    "without_counts": (130, _RELEASED_PLACES, 2 / 3 * _RELEASED_UNUSED),
    "with_counts": (140, None, None),
}
_DEFAULT_COST = 20


def figures() -> Iterator[Figure]:
    flags = [word for flag, name in INPUTS for word in (flag, DATA / name)]
    with workspace() as space:
        run = space.esot("backtest", "--score", "turnout", *flags, "--json")
    summary = run.json["summary"]
    yield Figure("The turnout backtest", run.seconds, "{:.0f} s", 300)
    yield Figure("Its peak memory", run.peak_gb, "{:.2f} GB", 4)
    yield from _peaks(summary["peaks"])
    yield from _places(summary["places"])
    yield from _counties(summary["by_county"])
    for notice in summary["notice"]:
        late = 1 - notice["in_time"] / notice["orders"]
        yield Figure(f"Of {notice['orders']} orders, without 12 h of {notice['measure']}", late, "{:.1%}", 0.15)
        yield Figure(f"False alarms among {notice['advised']}", notice["false_alarms"] / notice["advised"], "{:.1%}")
    for saving in summary["savings"]:
        cost = saving["unsheltered_cost"]
        target = _TARGETS.get(saving["rival"]) if cost == _DEFAULT_COST else None
        interval = f"{-saving['high']:+.1%} to {-saving['low']:+.1%}"
        yield Figure(f"Cost against `{saving['rival']}` at {cost:g} ({interval})", -saving["saving"], "{:+.1%}", target)
    steadiness = summary["steadiness"]
    withdrawn = steadiness["withdrawn"] / steadiness["orders"]
    yield Figure(f"Withdrawn, of {steadiness['orders']} ignored orders", withdrawn, "{:.1%}")


def _peaks(peaks: dict[str, Any]) -> Iterator[Figure]:
    yield Figure(f"Median error of {peaks['cases']} peaks", peaks["median_error"], "{:.2f} times", 2.6)
    yield Figure("Their bias, either way", max(peaks["bias"], 1 / peaks["bias"]), "{:.2f} times", 1.3)
    within = peaks["within_range"] / peaks["cases"]
    yield Figure(f"The 80% range holds {within:.0%}, which is off by", abs(within - 0.8), "{:.0%}", 0.1)


def _places(places: dict[str, Any]) -> Iterator[Figure]:
    short = places["large_cases"] - places["large_95_percent_placed"]
    yield Figure(f"Of {places['large_cases']} large cases, those under 95% placed", short, "{:.0f}", 0)
    yield Figure(f"Peak places over {places['cases']} cases", places["places_advised"], "{:,.0f}", 873_000)


def _counties(counties: dict[str, Any]) -> Iterator[Figure]:
    large = counties["large_counties"]
    for how, targets in _COUNTY_TARGETS.items():
        places = counties[how]
        fewest_placed, most_places, most_unused = targets
        label = how.replace("_", " ").capitalize()
        short = large - places["well_placed"]
        yield Figure(f"{label}: of {large} large counties, under 90% placed", short, "{:.0f}", large - fewest_placed)
        yield Figure("Their peak places, with all other counties'", places["places_advised"], "{:,.0f}", most_places)
        yield Figure("Of those, where nobody came", places["places_where_nobody_came"], "{:,.0f}", most_unused)
