"""The sentences that lead a briefing, the same in the terminal, the page and an alert."""

from collections.abc import Sequence
from datetime import datetime

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.english import capitalised, count, day_and_hour, listed, sentences
from esot.reports.briefing.order_times import next_advisory_at, ready_at
from esot.reports.briefing.text import gap_sentences, people_sentences, shelter_sentences, water_sentences
from esot.reports.briefing.text.order_sentences import (
    CENTRE_PASSED,
    NO_ORDER_FOR_WIND,
    because,
    headline,
    passage,
    places,
    titles,
)
from esot.reports.briefing.urgency import (
    Stance,
    active_regions,
    by_urgency,
    expects_people,
    is_for_wind,
    is_in_places,
    quiet_regions,
    stance,
)

NO_ADVICE = "This is not advice to wait. Check hurricanes.gov and your local forecast office."

_MOST_IN_A_SENTENCE = 3


def _clauses(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def _but(order: str, flooding: str) -> str:
    return f"{order}, but {flooding}" if flooding else order


def _without_wind(regions: Sequence[RegionAdvice], briefing: Briefing) -> str:
    if briefing.status == "no_advice":
        return "no advice on wind"
    is_known = briefing.has_wind_forecast or all(region.has_passed for region in regions)
    return "" if is_known else "there is no wind forecast"


def advice(region: RegionAdvice, briefing: Briefing) -> str:
    """The order, its reason and the people, like 'open 4,000 places now; expect 2,500 people, between ...'."""
    overfull = "more people than places" if region.is_overfull else ""
    passed = passage(region, briefing)
    no_wind = _without_wind([region], briefing)
    flooding = water_sentences.flood_outlook([region], briefing) if _needs_word_on_floods(region) else ""
    people = people_sentences.expectation(region, may_flood=bool(flooding))
    if stance(region) is Stance.OPEN:
        order = ", ".join(filter(None, (headline(region), because(region))))
        return _clauses(overfull, order, people, passed, flooding, no_wind)
    if flooding and stance(region) is Stance.NO_THREAT:
        people = people_sentences.ALMOST_NOBODY
    return _clauses(overfull, passed, _but(headline(region), flooding), people, no_wind)


def summary(briefing: Briefing) -> str:
    """The one sentence that leads the page, the terminal and an alert. It has no full stop."""
    if not briefing.regions:
        flooding = water_sentences.official_warning(briefing) if briefing.is_near_storm else ""
        return _but(
            "No advice" if briefing.status == "no_advice" else "No order" if flooding else "No threat", flooding
        )
    regions = by_urgency(briefing.regions)
    is_few_by_class = len(regions) <= _MOST_IN_A_SENTENCE and not is_in_places(regions[0])
    if len(regions) == 1 or is_few_by_class:
        # Regions that are alike stay in the plan's order.
        regions = sorted(briefing.regions, key=lambda region: (not region.is_overfull, stance(region)))
        return "; ".join(f"{region.title}: {advice(region, briefing)}" for region in regions)
    return capitalised(_of_several(regions, briefing))


def _of_several(regions: Sequence[RegionAdvice], briefing: Briefing) -> str:
    ordering = [region for region in regions if stance(region) is Stance.OPEN]
    overfull = [region for region in regions if region.is_overfull]
    flooding = _flooding_among(regions, briefing)
    passed = _where_passed(briefing)
    people = people_sentences.in_all(briefing, may_flood=bool(flooding))
    if any(map(_is_for_flood, regions)) and people in ("", people_sentences.ALMOST_NOBODY):
        people = people_sentences.FLOODS_NOT_ESTIMATED
    no_wind = _without_wind(regions, briefing)
    too_many = f"more people than places in {titles(overfull)}" if overfull else ""
    if ordering:
        orders = _orders(ordering, names_first=not (too_many or passed))
        return _clauses(too_many, orders, passed, people, flooding, no_wind)
    threat = "" if passed else _threat(regions)
    return _clauses(too_many, _but(_without_orders(regions), flooding), passed, threat, people, no_wind)


def _is_for_flood(region: RegionAdvice) -> bool:
    return region.is_due_to_flood and stance(region) is Stance.OPEN


def _needs_word_on_floods(region: RegionAdvice) -> bool:
    """An order for wind is no false comfort, but must not hide flooding that would have brought an order anyway."""
    if _is_for_flood(region):
        return False
    return not is_for_wind(region) or bool(region.flood_cause)


def _flooding_among(regions: Sequence[RegionAdvice], briefing: Briefing) -> str:
    threatened = [region for region in regions if region.has_flood_threat]
    if not threatened:
        return water_sentences.flood_outlook(list(filter(_needs_word_on_floods, regions)), briefing)
    ordering = [region for region in regions if stance(region) is Stance.OPEN]
    is_said_by_the_order = threatened == ordering and all(map(_is_for_flood, ordering))
    return "" if is_said_by_the_order else f"flooding threatens {titles(threatened)}"


def _where_passed(briefing: Briefing) -> str:
    """Once no region awaits its winds the storm has passed them all. Until then, those that it has left are named."""
    passages = [passage(region, briefing) for region in briefing.regions if region.has_passed]
    active = active_regions(briefing)
    if passages and not any(map(expects_people, briefing.regions)) and all(region.has_passed for region in active):
        return CENTRE_PASSED if CENTRE_PASSED in passages else passages[0]
    left = [region for region in active if passage(region, briefing) == CENTRE_PASSED]
    if len(left) > _MOST_IN_A_SENTENCE:
        return f"{CENTRE_PASSED} {len(left)} regions"
    return f"{CENTRE_PASSED} {titles(left)}" if left else ""


def _orders(regions: Sequence[RegionAdvice], names_first: bool) -> str:
    """Of many regions the first few are named, if the sentence has room for that."""
    total = sum(region.places_to_open for region in regions)
    order = f"open {places(total, are_more=any(region.open_places for region in regions))} now"
    if len(regions) == 1:
        return ", ".join(filter(None, (f"{order} in {regions[0].title}", because(regions[0]))))
    if all(map(_is_for_flood, regions)):
        order += " for flooding"
    if len(regions) <= _MOST_IN_A_SENTENCE:
        return f"{order}: {listed([f'{count(region.places_to_open)} in {region.title}' for region in regions])}"
    first = listed([region.title for region in regions[:_MOST_IN_A_SENTENCE]])
    return f"{order} in {len(regions)} regions" + (f", starting with {first}" if names_first else "")


def _without_orders(regions: Sequence[RegionAdvice]) -> str:
    """From regions with the most urgent first."""
    is_any_open = any(region.open_places for region in regions)
    if any(region.has_flood_threat or not region.has_wind_forecast for region in regions):
        return "open no more for now" if is_any_open else "no order yet"
    threatened = list(filter(expects_people, regions))
    if not threatened:
        if any(region.has_passed or region.is_near_storm for region in regions):
            return "open no more for wind" if is_any_open else NO_ORDER_FOR_WIND
        return "no threat to any region"
    if all(stance(region) is Stance.ALL_OPEN and region.open_places for region in threatened):
        return "all places are open in the threatened regions"
    return "open no more for now" if is_any_open else headline(threatened[0])


def _threat(regions: Sequence[RegionAdvice]) -> str:
    threatened = [region for region in regions if expects_people(region) and region.is_threatened]
    return f"the storm threatens {titles(threatened)}" if threatened else ""


def _in_each_zone(moment: datetime, regions: Sequence[RegionAdvice]) -> str:
    """Like 'Wed 12 Sep, 11:00 PM EDT (Wed 10 PM CDT)'."""
    first, *others = dict.fromkeys(region.zone for region in regions)
    elsewhere = "".join(f" ({day_and_hour(moment, zone)})" for zone in others)
    return short_local_text(moment, first) + elsewhere


def by_when(briefing: Briefing) -> str:
    """When the orders take effect, or with none, when to look again."""
    regions = by_urgency(briefing.regions)
    ordering = [region for region in regions if stance(region) is Stance.OPEN]
    if ordering:
        return f"Order now, to be ready by {_in_each_zone(ready_at(ordering[0], briefing), ordering)}."
    may_flood = water_sentences.flood_outlook(regions, briefing)
    stand_by = "Be ready to open at short notice: a flood warning can come at any hour." if may_flood else ""
    return sentences(_look_again(regions, briefing), stand_by)


def _look_again(regions: Sequence[RegionAdvice], briefing: Briefing) -> str:
    threatened = [region for region in regions if expects_people(region)]
    if not threatened:
        return ""
    next_at = next_advisory_at(briefing)
    if next_at is None:
        return "The next advisory is due: look again as soon as it is out."
    return f"Look again at the next advisory, by {_in_each_zone(next_at, threatened)}."


def cautions(briefing: Briefing) -> list[str]:
    """Where people may be left without a safe place even if the advice is followed, the gravest first."""
    found = [
        shelter_sentences.open_in_zones(briefing.regions),
        gap_sentences.plan_shortfall(briefing),
        gap_sentences.outside_counties(briefing),
        gap_sentences.plan_gaps(briefing),
    ]
    return list(filter(None, found))


def quiet_line(briefing: Briefing, most: int | None = None) -> str:
    """The regions that have no line of their own."""
    groups: dict[str, list[str]] = {}
    for region in sorted(quiet_regions(briefing), key=stance):
        groups.setdefault(_quiet_label(region, briefing), []).append(region.title)
    return " ".join(f"{capitalised(label)}: {listed(names, most)}." for label, names in groups.items())


def _quiet_label(region: RegionAdvice, briefing: Briefing) -> str:
    if region.has_passed:
        label = passage(region, briefing)
    elif not region.has_wind_forecast:
        label = "no order yet"
    elif stance(region) is Stance.WAIT:
        label = "nothing to open yet, and few people expected from wind"
    else:
        label = headline(region)
    return _but(label, water_sentences.flood_outlook([region], briefing))
