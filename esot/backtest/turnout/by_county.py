"""Each county as its own region, against its own head counts. Counties open the shelters, and do not pool them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esot.backtest.turnout.counted import LARGE_CASE_PEOPLE, person_hours_placed
from esot.backtest.turnout.follow import Advised, PastStorm, follow_with_counts
from esot.evidence.cases import Timeline
from esot.turnout.probit import FEW_PEOPLE

WELL_PLACED = 0.9  # of a county's person-hours


@dataclass(frozen=True)
class CountyCase:
    """One storm in one county. The advice is followed twice: on forecasts alone, and told each head count."""

    storm: str
    county_fips: str
    county: str
    state: str
    people: int
    expected_median: float
    places_listed: int | None
    person_hours: float
    places_advised: int
    person_hours_placed: float
    places_advised_with_counts: int
    person_hours_placed_with_counts: float

    @property
    def is_large(self) -> bool:
        return self.people >= LARGE_CASE_PEOPLE and self.person_hours > 0

    @property
    def is_short(self) -> bool:
        """Whether a large county had too few places, or had them too late, on forecasts alone."""
        return self.is_large and self.person_hours_placed / self.person_hours < WELL_PLACED


def score_county_case(past: PastStorm, advice: Sequence[Advised], timeline: Timeline) -> CountyCase:
    """``advice`` is for a region of one county, on forecasts alone."""
    last = advice[-1]
    region = last.order.question.region
    assert last.order.demand.peak, "the turnout model gives a range"
    _, expected_median, _ = last.order.demand.peak

    lead_hours = past.settings.advice.lead_hours
    with_counts = follow_with_counts(past, advice, timeline.counts)
    person_hours, placed = person_hours_placed(timeline, advice, lead_hours)
    _, placed_with_counts = person_hours_placed(timeline, with_counts, lead_hours)
    return CountyCase(
        storm=past.forecasts.storm.id,
        county_fips=region.fips[0],
        county=region.counties[0],
        state=region.state,
        people=timeline.most_people,
        expected_median=expected_median,
        places_listed=timeline.most_places,
        person_hours=person_hours,
        places_advised=last.places,
        person_hours_placed=placed,
        places_advised_with_counts=with_counts[-1].places,
        person_hours_placed_with_counts=placed_with_counts,
    )


@dataclass(frozen=True)
class CountyPlaces:
    """How one way of advising fared. The first two are of the large counties, and the places are of all."""

    well_placed: int
    share_placed: float | None
    places_advised: int
    places_where_nobody_came: int


@dataclass(frozen=True)
class CountySummary:
    """A large county had ``LARGE_CASE_PEOPLE`` or more at once. ``median_error`` is of their peaks, as a ratio.

    ``short`` are the large counties that were not well placed on forecasts alone, the largest first.
    """

    counties: int
    large_counties: int
    storms: int
    median_error: float | None
    places_listed: int | None
    without_counts: CountyPlaces
    with_counts: CountyPlaces
    short: list[CountyCase]


def summarise_counties(cases: Sequence[CountyCase]) -> CountySummary | None:
    if not cases:
        return None
    large = [case for case in cases if case.is_large]
    errors = np.log([(case.expected_median + FEW_PEOPLE) / (case.people + FEW_PEOPLE) for case in large])
    listed = [case.places_listed for case in cases if case.places_listed is not None]
    return CountySummary(
        counties=len(cases),
        large_counties=len(large),
        storms=len({case.storm for case in cases}),
        median_error=float(np.exp(np.median(np.abs(errors)))) if large else None,
        places_listed=sum(listed) if len(listed) == len(cases) else None,
        without_counts=_places(
            cases,
            advised=[case.places_advised for case in cases],
            placed=[case.person_hours_placed for case in large],
        ),
        with_counts=_places(
            cases,
            advised=[case.places_advised_with_counts for case in cases],
            placed=[case.person_hours_placed_with_counts for case in large],
        ),
        short=sorted((case for case in cases if case.is_short), key=lambda case: -case.people),
    )


def _places(cases: Sequence[CountyCase], advised: Sequence[int], placed: Sequence[float]) -> CountyPlaces:
    """``advised`` has a figure for each case, and ``placed`` for each large one."""
    hours = np.array([case.person_hours for case in cases if case.is_large])
    return CountyPlaces(
        well_placed=int(np.sum(np.divide(placed, hours) >= WELL_PLACED)),
        share_placed=sum(placed) / float(hours.sum()) if placed else None,
        places_advised=sum(advised),
        places_where_nobody_came=sum(places for case, places in zip(cases, advised, strict=True) if not case.people),
    )
