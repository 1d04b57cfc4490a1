"""Gathers head counts into cases: one storm in one region."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter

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

    @property
    def counts(self) -> list[tuple[datetime, int]]:
        return list(zip(self.times, self.people, strict=True))

    @property
    def most_people(self) -> int:
        return max(self.people, default=0)

    @property
    def most_places(self) -> int | None:
        return None if self.places is None else max(self.places, default=0)


@dataclass(frozen=True)
class CountedCase:
    """``by_county`` has every county of the region, by FIPS code, where the counts through time are by county."""

    storm: str
    region: Region
    peak: int
    timeline: Timeline | None
    by_county: Mapping[str, Timeline] | None = None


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
        case.region.name: case.timeline.counts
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
        return CountedCase(storm, region, peak, _timeline(timed), _by_county(region, rows))
    if peak == 0:
        return CountedCase(storm, region, peak, Timeline(), dict.fromkeys(region.fips, Timeline()))
    return CountedCase(storm, region, peak, None)


def _by_county(region: Region, rows: Sequence[Count]) -> dict[str, Timeline] | None:
    """A county with no row had nobody. None if no county has one."""
    own_rows: dict[str, list[Count]] = defaultdict(list)
    for row in rows:
        if row.county and row.time:
            own_rows[row.county].append(row)
    if not own_rows:
        return None
    return {fips: _timeline(own_rows[fips]) if fips in own_rows else Timeline() for fips in region.fips}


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
    """Each county's count holds until its next."""
    latest: dict[str | None, Count] = {}
    people = {}
    places = {}
    for row in sorted(rows, key=attrgetter("time")):
        assert row.time
        latest[row.county] = row
        people[row.time] = sum(each.people for each in latest.values())
        places[row.time] = sum(each.places or 0 for each in latest.values())
    are_places_known = all(row.places is not None for row in rows)
    return Timeline(tuple(people), tuple(people.values()), tuple(places.values()) if are_places_known else None)
