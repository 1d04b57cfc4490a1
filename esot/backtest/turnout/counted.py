"""The advice against real head counts: were the people foreseen, and did they have places?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esot.backtest.turnout.follow import Advised
from esot.clock import hours_between
from esot.evidence.cases import CountedCase, Timeline
from esot.turnout.probit import FEW_PEOPLE

LARGE_CASE_PEOPLE = 100


@dataclass(frozen=True)
class CountedScore:
    """The three ``expected`` figures are the last briefing's. The last four need counts through time."""

    storm: str
    region: str
    people: int
    expected_low: float
    expected_median: float
    expected_high: float
    places_advised: int
    most_at_once: int | None = None
    places_listed: int | None = None
    person_hours: float | None = None
    person_hours_placed: float | None = None

    @property
    def share_placed(self) -> float | None:
        if not self.person_hours or self.person_hours_placed is None:
            return None
        return self.person_hours_placed / self.person_hours


def score_case(case: CountedCase, advice: Sequence[Advised], lead_hours: float) -> CountedScore:
    expected = advice[-1].order.demand.peak
    assert expected, "the turnout model gives a range"
    low, median, high = expected
    peak_score = (case.storm, case.region.name, case.peak, low, median, high, advice[-1].places)
    timeline = case.timeline
    if timeline is None:
        return CountedScore(*peak_score)
    person_hours, placed = person_hours_placed(timeline, advice, lead_hours)
    return CountedScore(*peak_score, timeline.most_people, timeline.most_places, person_hours, placed)


def person_hours_placed(timeline: Timeline, advice: Sequence[Advised], lead_hours: float) -> tuple[float, float]:
    """All the person-hours up to the last count, and those with a place. An order counts after its lead."""
    if not timeline.times:
        return 0, 0
    start = timeline.times[0]
    count_hours = np.array([hours_between(start, time) for time in timeline.times])
    ready_hours = np.array([hours_between(start, each.at) + lead_hours for each in advice])
    changes = np.union1d(count_hours, ready_hours.clip(0, count_hours[-1]))

    span_starts = changes[:-1]
    people = np.array(timeline.people)[np.searchsorted(count_hours, span_starts, side="right") - 1]
    places = np.array([0, *(each.places for each in advice)])[np.searchsorted(ready_hours, span_starts, side="right")]
    hours = np.diff(changes)
    return float(people @ hours), float(np.minimum(people, places) @ hours)


@dataclass(frozen=True)
class PeakSummary:
    """Errors and the bias are ratios, taken after adding ``FEW_PEOPLE`` to both sides. A bias under 1 runs low.

    ``plain_median_error`` adds nothing, so a count of 0 is an endless error.
    """

    cases: int
    storms: int
    median_error: float
    rms_error: float
    bias: float
    plain_median_error: float | None
    within_range: int
    over_range: int


def summarise_peaks(scores: Sequence[CountedScore]) -> PeakSummary | None:
    if not scores:
        return None
    people = np.array([score.people for score in scores])
    expected = np.array([score.expected_median for score in scores])
    errors = np.log((expected + FEW_PEOPLE) / (people + FEW_PEOPLE))
    with np.errstate(divide="ignore", invalid="ignore"):
        plain_errors = np.nan_to_num(np.abs(np.log(expected / people)), nan=0, posinf=np.inf)
    plain_median = float(np.exp(np.median(plain_errors)))
    return PeakSummary(
        cases=len(scores),
        storms=len({score.storm for score in scores}),
        median_error=float(np.exp(np.median(np.abs(errors)))),
        rms_error=float(np.exp(np.sqrt(np.mean(errors**2)))),
        bias=float(np.exp(errors.mean())),
        plain_median_error=plain_median if np.isfinite(plain_median) else None,
        within_range=sum(score.expected_low <= score.people <= score.expected_high for score in scores),
        over_range=sum(score.people > score.expected_high for score in scores),
    )


@dataclass(frozen=True)
class PlaceSummary:
    """Of the cases with counts through time. A large one had ``LARGE_CASE_PEOPLE`` or more at once."""

    cases: int
    large_cases: int
    large_90_percent_placed: int
    large_95_percent_placed: int
    share_placed: float | None
    places_advised: int
    places_listed: int | None


def summarise_places(scores: Sequence[CountedScore]) -> PlaceSummary | None:
    timed = [score for score in scores if score.person_hours is not None]
    if not timed:
        return None
    large = [score for score in timed if score.person_hours and (score.most_at_once or 0) >= LARGE_CASE_PEOPLE]
    shares = np.array([score.share_placed for score in large], dtype=float)
    hours = np.array([score.person_hours for score in large], dtype=float)
    listed = [score.places_listed for score in timed if score.places_listed is not None]
    return PlaceSummary(
        cases=len(timed),
        large_cases=len(large),
        large_90_percent_placed=int((shares >= 0.9).sum()),
        large_95_percent_placed=int((shares >= 0.95).sum()),
        share_placed=float(np.average(shares, weights=hours)) if large else None,
        places_advised=sum(score.places_advised for score in timed),
        places_listed=sum(listed) if len(listed) == len(timed) else None,
    )
