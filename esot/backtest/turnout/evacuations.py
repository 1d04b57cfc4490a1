"""The advice against real evacuation orders: were places advised in time, and how often with no order?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from esot.backtest.turnout.follow import Advised, PastStorm
from esot.clock import HOUR
from esot.evidence.orders import Evacuation
from esot.nhc.products import STALE_AFTER

NOTICE = 12 * HOUR
FIRST_CLASS = "first_class"
ANY_PLACES = "any_places"


@dataclass(frozen=True)
class CountyScore:
    """When a county's region was first advised any places, and its whole first class.

    ``is_ordered`` with no ``ordered_at`` is an order that cannot be timed against the forecasts.
    """

    storm: str
    county_fips: str
    is_ordered: bool
    ordered_at: datetime | None
    any_places_at: datetime | None
    first_class_at: datetime | None


def score_county(past: PastStorm, advice: Iterable[Advised], county: str, evacuation: Evacuation | None) -> CountyScore:
    """``advice`` is for the county's region, and is read only as far as it need be."""
    any_places_at = first_class_at = None
    for advised in advice:
        first_class = advised.order.question.region.open_places[:, 1].sum()
        if advised.places and any_places_at is None:
            any_places_at = advised.at
        if advised.places >= first_class:
            first_class_at = advised.at
            break
    ordered_at = evacuation.at if evacuation else None
    if ordered_at and _is_before_the_files(past, ordered_at - NOTICE):
        ordered_at = None
    storm = past.forecasts.storm.id
    return CountyScore(storm, county, evacuation is not None, ordered_at, any_places_at, first_class_at)


def _is_before_the_files(past: PastStorm, at: datetime) -> bool:
    """Whether NHC had advised by then in products that are not at hand. An order before its first one is a miss."""
    first = past.moments[0]
    return at < first.at - STALE_AFTER and first.bulletin.advisory != "1"


@dataclass(frozen=True)
class NoticeSummary:
    """``false_alarms`` of the ``advised`` counties had no mandatory order in that storm."""

    measure: str
    orders: int
    storms: int
    in_time: int
    advised: int
    false_alarms: int


def summarise_notice(scores: Sequence[CountyScore]) -> list[NoticeSummary]:
    if not any(score.ordered_at for score in scores):
        return []
    return [
        _summary(FIRST_CLASS, scores, [score.first_class_at for score in scores]),
        _summary(ANY_PLACES, scores, [score.any_places_at for score in scores]),
    ]


def _summary(measure: str, scores: Sequence[CountyScore], advised_at: Sequence[datetime | None]) -> NoticeSummary:
    timed = [score for score in scores if score.ordered_at]
    advised = [(score, at) for score, at in zip(scores, advised_at, strict=True) if at]
    return NoticeSummary(
        measure=measure,
        orders=len(timed),
        storms=len({score.storm for score in timed}),
        in_time=sum(score.ordered_at is not None and at <= score.ordered_at - NOTICE for score, at in advised),
        advised=len(advised),
        false_alarms=sum(not score.is_ordered for score, _ in advised),
    )
