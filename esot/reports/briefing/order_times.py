"""The times that a briefing shows, chosen so that none contradicts the advice or another time.

The advice counts from its advisory, and its last order time takes no account of cost. A briefing is read later,
so a time that can no longer be kept is never given as one.
"""

from dataclasses import dataclass
from datetime import datetime

from esot.advice.results import Briefing, ClassAdvice, RegionAdvice
from esot.clock import HOUR
from esot.geography.counties import STATES
from esot.reports.briefing.urgency import expects_people, is_in_places

_NEXT_ADVISORY_AFTER_CYCLE = 9 * HOUR  # cycles are six hours apart, and an advisory follows its cycle by three


@dataclass(frozen=True)
class LaterOrder:
    """What can be said of a class that is not ordered now.

    ``would_be_late`` means that the next advisory comes after the last order that is ready before the winds.
    """

    likely_at: datetime | None = None
    last_at: datetime | None = None
    would_be_late: bool = False


def zone_of(briefing: Briefing) -> str:
    """The zone that all the regions share, or else that of the state's capital."""
    zones = {region.zone for region in briefing.regions}
    return zones.pop() if len(zones) == 1 else STATES[briefing.state][1]


def ready_at(region: RegionAdvice, briefing: Briefing) -> datetime:
    """When places are ready, if they are ordered on reading the briefing."""
    return max(region.ready_at, briefing.at + briefing.lead_hours * HOUR)


def next_advisory_at(briefing: Briefing) -> datetime | None:
    """None once it is due."""
    if briefing.cycle is None:
        return None
    expected = briefing.cycle + _NEXT_ADVISORY_AFTER_CYCLE
    return expected if expected > briefing.at else None


def later_order(advice: ClassAdvice, region: RegionAdvice, briefing: Briefing) -> LaterOrder:
    if advice.action != "wait" or not expects_people(region):
        return LaterOrder()
    last = advice.last_order_at or region.last_order_at
    next_chance = next_advisory_at(briefing) or briefing.at
    # Under ``onset`` a class may answer to stronger winds, which come later than those that make the region late.
    answers_to_first_winds = is_in_places(region) or advice.needed_at_kt == 34
    if (region.is_late and answers_to_first_winds) or (last is not None and last < next_chance):
        return LaterOrder(would_be_late=True)

    likely = advice.likely_order_at
    if likely is not None and (likely <= briefing.at or (last is not None and likely > last)):
        likely = None
    return LaterOrder(likely, last)
