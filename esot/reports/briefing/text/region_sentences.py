"""What a briefing says of one region, below its summary."""

from esot.advice.results import Briefing, ClassAdvice, RegionAdvice
from esot.clock import short_local_text
from esot.english import about, chance, count, counted, listed, rounded, sentences
from esot.reports.briefing.order_times import later_order, ready_at
from esot.reports.briefing.text import (
    order_sentences,
    people_sentences,
    shelter_sentences,
    storm_sentences,
    warning_sentences,
    water_sentences,
)
from esot.reports.briefing.urgency import (
    Stance,
    expects_people,
    is_almost_nobody,
    is_in_places,
    people_expected,
    shortfall,
    stance,
)

_RARELY = 0.01


def alarms(region: RegionAdvice, briefing: Briefing) -> list[str]:
    """What must not be missed."""
    found = [
        people_sentences.head_count(region) if region.is_overfull else "",
        order_sentences.reason(region) if region.is_due_to_flood else "",
        order_sentences.passing(region, briefing),
        order_sentences.fall(region),
        order_sentences.lateness(region, briefing),
    ]
    return list(filter(None, found))


def facts(region: RegionAdvice, briefing: Briefing) -> list[str]:
    """A short paragraph each on places, who is inside, warnings and wind, water, later orders, and changes."""
    is_among_others = len(briefing.regions) > 1  # a lone region's approach and rough counties are in the summary
    nearest = storm_sentences.nearest(region, briefing) if is_among_others else ""
    found = [
        sentences(
            _places(region, briefing),
            _people(region),
            "" if region.is_due_to_flood else order_sentences.reason(region),
        ),
        shelter_sentences.occupancy(region, briefing),
        sentences(warning_sentences.in_full(region, briefing), _wind(region), nearest),
        water_sentences.in_full(region, briefing),
        next_order(region, briefing),
        _changes(region),
        sentences(_counties(region), _rough_counties(region) if is_among_others else ""),
    ]
    return list(filter(None, found))


def _places(region: RegionAdvice, briefing: Briefing) -> str:
    opened = count(region.open_places) if region.open_places else "none"
    offered = counted(region.plan_places, "usable place" if region.set_aside else "place")
    recorded = f"The plan has {offered}, with {opened} of them recorded as open."
    if stance(region) is not Stance.OPEN:
        return recorded
    ready = short_local_text(ready_at(region, briefing), region.zone)
    return f"{recorded} This order makes it {count(region.advised_places)} by {ready}."


def _people(region: RegionAdvice) -> str:
    if not expects_people(region):
        return ""
    expected = ""
    if not is_in_places(region):
        expected = _expected_demand(region)
    if shortfall(region):
        return sentences(expected, f"Its own plan is about {about(shortfall(region))} short.")
    if rounded(region.demand_high or 0) > region.plan_places:
        return "If turnout reaches the top of its range, the plan will not hold everyone."
    return expected


def _expected_demand(region: RegionAdvice) -> str:
    """Under ``onset``, which gives no range."""
    in_hurricane = "" if is_almost_nobody(region.demand[-1]) else f" ({about(region.demand[-1])} in a hurricane)"
    expected = people_expected(region)
    if is_almost_nobody(expected):
        return f"On this forecast, {people_sentences.ALMOST_NOBODY}{in_hurricane}."
    return f"Expected demand is {about(expected)} people{in_hurricane}."


def _wind(region: RegionAdvice) -> str:
    if not region.has_wind_forecast:
        return "The chances of wind are unknown."
    if not region.is_threatened:
        return ""
    where = f" in {region.exposed_county}, the most exposed county" if len(region.fips) > 1 else ""
    tropical, _, hurricane = map(chance, region.chance)
    return f"Chance of tropical-storm winds {tropical}, and of hurricane winds {hurricane}{where}."


def next_order(region: RegionAdvice, briefing: Briefing) -> str:
    """Where nothing is ordered now: whether and when the next places will be."""
    if stance(region) not in (Stance.HOLD, Stance.WAIT) or not expects_people(region):
        return ""
    advice = next(each for each in region.classes if each.action == "wait")
    later = later_order(advice, region, briefing)
    may_flood = bool(water_sentences.flood_outlook([region], briefing))
    order = "a later order for wind" if may_flood else "a later order"
    if advice.probability_ordered < _RARELY:
        return "Flooding could bring an order at any time." if may_flood else "A later order is unlikely."
    if later.likely_at:
        likely = short_local_text(later.likely_at, region.zone)
        text = f"The chance of {order} is {chance(advice.probability_ordered)}, most likely on {likely}."
    else:
        text = f"The chance of {order} is {chance(advice.probability_ordered)}."
    if later.last_at:
        last = short_local_text(later.last_at, region.zone)
        return f"{text} To be ready before {_winds(advice)}, it must come by {last}."
    if later.would_be_late and not region.is_late:
        return f"{text} Its places might not be ready before the winds; the advice allows for that."
    return text


def _winds(advice: ClassAdvice) -> str:
    return f"{advice.needed_at_kt} kt winds" if advice.needed_at_kt else "the winds"


def _counties(region: RegionAdvice) -> str:
    return f"Counties: {listed(region.counties)}." if len(region.counties) > 1 else ""


def _rough_counties(region: RegionAdvice) -> str:
    if not region.far_counties:
        return ""
    return f"The wind chances are rough for {listed(region.far_counties)}: NHC gives none for a town nearby."


def _changes(region: RegionAdvice) -> str:
    return f"Since the last advisory: {' '.join(region.changes)}" if region.changes else ""


def class_action(advice: ClassAdvice, region: RegionAdvice, briefing: Briefing) -> str:
    if advice.action == "already_open":
        return "Already open"
    if advice.action == "open":
        is_whole = advice.places_advised - advice.places_open == advice.places
        return "Open now" if is_whole else f"Open {count(advice.places_advised - advice.places_open)} now"
    is_waiting = expects_people(region) and not later_order(advice, region, briefing).would_be_late
    if advice.places_open:
        return f"{count(advice.places_open)} open"
    return "Wait" if is_waiting else "Not advised"


def sensitivity(region: RegionAdvice) -> str:
    if stance(region) is Stance.ALL_OPEN or not expects_people(region):
        return ""
    cost, it = ("the cost of a person without a place", "it") if is_in_places(region) else ("the penalties", "them")
    if region.places_if_halved == region.advised_places == region.places_if_doubled:
        return f"Halving or doubling {cost} would not change the advice."
    halved = _effect(region, region.places_if_halved, "action_if_halved")
    doubled = _effect(region, region.places_if_doubled, "action_if_doubled")
    return f"Halving {cost} would {halved}. Doubling {it} would {doubled}."


def _effect(region: RegionAdvice, places: int, action_field: str) -> str:
    if places == region.advised_places:
        return "not change the advice"
    if places == region.open_places:
        return "advise no order"
    if is_in_places(region):
        return f"advise {order_sentences.places(places - region.open_places, are_more=region.open_places > 0)}"
    opening = [advice.shelter_class for advice in region.classes if getattr(advice, action_field) == "open"]
    return f"advise {order_sentences.classes(opening)}"
