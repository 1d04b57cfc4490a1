"""Gathers head counts into cases: one storm in one region."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from esot.errors import InputError
from esot.evidence.counts import Count, Counts
from esot.evidence.standard import state_region
from esot.plan.model import Region, ShelterPlan

CountsByRegion = dict[str, list[tuple[datetime, int]]]


@dataclass(frozen=True)
class Timeline:
    """A region's totals, each of which holds until the next time. ``places`` are those listed open, if known."""

    times: tuple[datetime, ...] = ()
    people: tuple[int, ...] = ()
    places: tuple[int, ...] | None = ()


@dataclass(frozen=True)
class CountedCase:
    storm: str
    region: Region
    peak: int
    timeline: Timeline | None


def counted_cases(counts: Counts, plan: ShelterPlan | None) -> tuple[list[CountedCase], list[str]]:
    """The cases, and notices. With no plan, a region is a whole state.

    Where peaks are given as well as counts through time, the peaks say which cases there are.
    """
    groups: dict[tuple[str, Region], list[Count]] = defaultdict(list)
    outside = 0
    for count in counts.rows:
        region = _region_of(count, plan)
        if region is None:
            outside += 1
        else:
            groups[count.storm, region].append(count)

    with_peaks = {key: rows for key, rows in groups.items() if any(row.time is None for row in rows)}
    cases = [_case(storm, region, rows) for (storm, region), rows in (with_peaks or groups).items()]

    notices = list(counts.notices)
    if outside:
        notices.append(f"Counts that are not of one of the plan's regions were left out: {outside:,}.")
    if len(cases) < len(groups):
        notices.append(f"Cases with counts through time but no peak were left out: {len(groups) - len(cases)}.")
    if plan is None and not with_peaks and any(count.county for count in counts.rows):
        notices.append("A county with no count is taken to have sheltered nobody. For part of a state, give --plan.")
    return cases, notices


def counts_through_time(cases: Sequence[CountedCase], storm: str) -> CountsByRegion:
    return {
        case.region.name: list(zip(case.timeline.times, case.timeline.people, strict=True))
        for case in cases
        if case.storm == storm and case.timeline and case.timeline.times
    }


def _region_of(count: Count, plan: ShelterPlan | None) -> Region | None:
    if plan is None:
        if count.region:
            raise InputError(f"The counts are by region, such as {count.region!r}. Give the --plan that has them.")
        return state_region(count.state)
    if count.state != plan.state:
        return None
    if count.region:
        return plan.region(count.region)

    counted = {count.county} if count.county else set(state_region(count.state).fips)
    holders = [region for region in plan.regions if counted <= set(region.fips) and not region.lacks_population]
    # Nothing tells how a county's people were shared among several regions.
    return holders[0] if len(holders) == 1 else None


def _case(storm: str, region: Region, rows: Sequence[Count]) -> CountedCase:
    peaks = _one_grain([row for row in rows if row.time is None])
    timed = _one_grain([row for row in rows if row.time is not None])
    peak = _summed_peaks(peaks or timed)
    if timed:
        return CountedCase(storm, region, peak, _timeline(timed))
    return CountedCase(storm, region, peak, Timeline() if peak == 0 else None)


def _one_grain(rows: Sequence[Count]) -> Sequence[Count]:
    """A region's own counts, if it has any, so that its counties' are not added to them."""
    return [row for row in rows if row.county is None] or rows


def _summed_peaks(rows: Sequence[Count]) -> int:
    """Each county needs places for its own peak, whenever that comes."""
    highest: dict[str | None, int] = {}
    for row in rows:
        highest[row.county] = max(highest.get(row.county, 0), row.people)
    return sum(highest.values())


def _timeline(rows: Sequence[Count]) -> Timeline:
    frame = pd.DataFrame(map(vars, rows)).fillna({"county": ""})

    def total(column: str) -> pd.Series:
        by_county = frame.pivot_table(index="time", columns="county", values=column, aggfunc="max")
        return by_county.ffill().sum(axis=1).astype(int)

    people = total("people")
    places = tuple(total("places")) if frame["places"].notna().all() else None
    return Timeline(tuple(people.index.to_pydatetime()), tuple(people), places)
