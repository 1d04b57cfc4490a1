"""One region's order in words: what it is, why it is given, and how it has changed."""

from collections.abc import Sequence

from esot.advice.changes import new_warnings
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.english import capitalised, chance, count, counted, listed
from esot.reports.briefing.order_times import ready_at
from esot.reports.briefing.text.warning_sentences import gravest_of_wind_and_surge, warning_name
from esot.reports.briefing.urgency import (
    Stance,
    expects_people,
    is_almost_nobody,
    is_for_wind,
    is_in_places,
    people_expected,
    stance,
)

NO_ORDER_FOR_WIND = "no order for wind"
CENTRE_PASSED = "the centre has passed"

_MOST_NAMED = 3


def titles(regions: Sequence[RegionAdvice]) -> str:
    """Like 'Lee, Collier, Polk and 5 more'."""
    return listed([region.title for region in regions], _MOST_NAMED)


def classes(numbers: Sequence[int]) -> str:
    """Like 'class 2' or 'classes 1, 2 and 3'."""
    noun = "class" if len(numbers) == 1 else "classes"
    return f"{noun} {listed([str(number) for number in numbers])}"


def places(number: int, are_more: bool = False) -> str:
    return counted(number, "more place" if are_more else "place")


def what_to_open(region: RegionAdvice) -> str:
    """Like '4,000 more places', or under ``onset`` 'classes 1 and 2'."""
    if is_in_places(region):
        return places(region.places_to_open, are_more=region.open_places > 0)
    return classes([advice.shelter_class for advice in region.classes if advice.action == "open"])


def headline(region: RegionAdvice) -> str:
    """The order alone, like 'open 4,000 places now'."""
    match stance(region):
        case Stance.OPEN if not (region.has_wind_forecast or region.has_passed):
            return f"open at least {what_to_open(region)} now"
        case Stance.OPEN:
            return f"open {what_to_open(region)} now"
        case Stance.ALL_OPEN if not region.open_places:
            return "the plan has no places to open"
        case Stance.ALL_OPEN:
            return "all places are open" if is_in_places(region) else "all classes are already open"
        case Stance.HOLD:
            return "open no more for now"
        case Stance.WAIT:
            return _while_waiting(region)
        case Stance.PASSED:
            return "open no more for wind" if region.open_places else NO_ORDER_FOR_WIND
        case _:
            return NO_ORDER_FOR_WIND if region.is_near_storm else "no threat"


def _while_waiting(region: RegionAdvice) -> str:
    """Floods keep no rhythm with the advisories, so where they are the danger, nobody is told to wait for one."""
    if region.has_flood_threat or not region.has_wind_forecast:
        return "no order yet"
    if region.is_near_storm and is_almost_nobody(people_expected(region)):
        return NO_ORDER_FOR_WIND
    is_past_waiting = region.is_late and is_in_places(region)
    return "open nothing for now" if is_past_waiting else "wait for the next advisory"


def because(region: RegionAdvice) -> str:
    """Like 'because of the surge warning', if the costs alone would open less."""
    if stance(region) is not Stance.OPEN:
        return ""
    causes = []
    if region.is_due_to_count:
        causes.append(f"for the {counted(region.people_counted or 0, 'person', 'people')} already in shelters")
    if region.is_due_to_flood:
        causes.append(f"because of {region.flood_cause or 'flooding'}")
    if causes:
        return listed(causes)
    kind = gravest_of_wind_and_surge(region.warnings)
    return f"because of the {warning_name(kind)}" if region.is_due_to_warning and kind else ""


def reason(region: RegionAdvice) -> str:
    """What stands behind an order that the costs alone would not give."""
    if not because(region):
        return ""
    opening = f"This order is {because(region)}"
    if region.is_due_to_flood:
        return (
            f"{opening}. Its size comes from a fixed rule that no data could test. "
            "People who flee floods are not estimated, so record head counts as they arrive."
        )
    if region.is_due_to_count:
        return f"{opening}. It leaves room for more to come."
    return f"{opening}. The wind forecast alone would open less." if region.has_wind_forecast else f"{opening}."


def passage(region: RegionAdvice, briefing: Briefing) -> str:
    """Where the storm's course is not known, or places take very long to get ready, the advice goes by its winds."""
    if not region.has_passed:
        return ""
    is_centre_past = region.nearest_at is not None and region.nearest_at <= briefing.at
    return CENTRE_PASSED if is_centre_past else "the winds have passed or soon will"


def passing(region: RegionAdvice, briefing: Briefing) -> str:
    if not region.has_passed:
        return ""
    return f"{capitalised(passage(region, briefing))}, so wind brings no more orders. Floods and head counts still can."


def lateness(region: RegionAdvice, briefing: Briefing) -> str:
    """Empty unless winds are due before an order for them could take effect, and such an order is still possible."""
    is_undecided = stance(region) in (Stance.HOLD, Stance.WAIT) and expects_people(region)
    if not (region.is_late and (is_for_wind(region) or is_undecided)):
        return ""
    ready = ready_at(region, briefing)
    odds = chance(region.chance_before_ready[0])
    if ready > region.ready_at and not odds.startswith(">"):
        odds = f"at least {odds}"
    text = (
        f"It is late. Places ordered now are ready {short_local_text(ready, region.zone)}, "
        f"and the chance that tropical-storm winds begin before then is {odds}."
    )
    if is_undecided:
        return f"{text} At the costs set, an order is not worth it."
    return f"{text} Open them anyway: they will shelter people during and after the storm."


def change(region: RegionAdvice) -> str:
    """What changed since the advisory before, in a few words. Empty if there was none to compare with."""
    if region.earlier_places is None:
        return ""
    moves = []
    earlier = max(region.earlier_places, region.open_places)
    if region.advised_places > earlier:
        moves.append(f"up from {count(earlier)}" if earlier else "first order")
    elif region.advised_places < earlier:
        moves.append(f"down from {count(earlier)}")
    if new := new_warnings(region):
        moves.append(f"new {new[0].rpartition('_')[2]}")
    return capitalised(", ".join(moves)) or "Same advice"


def has_fallen(region: RegionAdvice) -> bool:
    return region.advised_places < (region.earlier_places or 0)


def fall(region: RegionAdvice) -> str:
    """Like 'The advice fell from 800 places to 400, because the forecast has eased.'"""
    if not has_fallen(region):
        return ""
    sizes = f"from {places(region.earlier_places or 0)} to {count(region.advised_places)}"
    return f"The advice fell {sizes}{_fall_reason(region)}."


def falls(regions: Sequence[RegionAdvice]) -> str:
    """Every region whose advice fell, grouped by the reason."""
    by_reason: dict[str, list[str]] = {}
    for region in filter(has_fallen, regions):
        by_reason.setdefault(_fall_reason(region), []).append(region.title)
    return " ".join(f"The advice fell in {listed(names)}{why}." for why, names in by_reason.items())


def _fall_reason(region: RegionAdvice) -> str:
    return f", because {region.fall_reason}" if region.fall_reason else ""
