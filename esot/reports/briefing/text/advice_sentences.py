"""The advice in plain words, the same in the terminal, the briefing and a notification."""

from collections.abc import Sequence
from datetime import datetime

from esot.advice.changes import new_warnings
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import hours_between, local_text, short_local_text
from esot.english import about, capitalised, chance, count, counted, day_and_hour, listed, rounded
from esot.geography.counties import STATES
from esot.nhc.products import THRESHOLDS_KT
from esot.reports.briefing.order_times import next_advisory_at, ready_at
from esot.reports.briefing.text import warning_sentences
from esot.reports.briefing.urgency import (
    Stance,
    by_urgency,
    expects_people,
    is_in_places,
    people_expected,
    quiet_regions,
    shortfall,
    stance,
)

SCOPE = (
    "Not covered: surge heights, rain, and inland warnings. This supports official decisions and does not replace them."
)
NO_ADVICE = "This is not advice to wait. Check hurricanes.gov and your local forecast office."
TOO_LATE = "would be ready only after the storm has gone"

_MOST_IN_A_SENTENCE = 3


def zone_of(briefing: Briefing) -> str:
    """The zone that all the regions share, or else that of the state's capital."""
    zones = {region.zone for region in briefing.regions}
    return zones.pop() if len(zones) == 1 else STATES[briefing.state][1]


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
        case Stance.OPEN:
            return f"open {what_to_open(region)} now"
        case Stance.ALL_OPEN:
            return "all places are open" if is_in_places(region) else "all classes are already open"
        case Stance.HOLD:
            return "open no more for now"
        case Stance.WAIT:
            is_past_waiting = region.is_late and is_in_places(region)
            return "open nothing for now" if is_past_waiting else "wait for the next advisory"
        case Stance.PASSED if region.is_threatened or region.warning or region.is_overfull:
            return "too late to open more" if region.open_places else "too late to open"
        case Stance.PASSED if is_in_places(region):
            return "the storm has gone"
        case _:
            return "no threat"


def because(region: RegionAdvice) -> str:
    """Like 'because of the surge warning', if the costs alone would open less."""
    if not (region.is_due_to_warning and region.warning and stance(region) is Stance.OPEN):
        return ""
    return f"because of the {warning_sentences.warning_name(region.warning)}"


def people_range(region: RegionAdvice) -> tuple[str, str] | None:
    """None where the model gives no range, or its ends read the same."""
    if region.demand_low is None or region.demand_high is None:
        return None
    low, high = about(region.demand_low), about(region.demand_high)
    return None if low == high else (low, high)


def expectation(region: RegionAdvice) -> str:
    """Like 'expect 2,500 people, between 500 and 13,000'."""
    if not (is_in_places(region) and expects_people(region)):
        return ""
    text = f"expect {counted(rounded(people_expected(region)), 'person', 'people')}"
    if ends := people_range(region):
        text += f", between {ends[0]} and {ends[1]}"
    return f"{text} (demand is an estimate)" if region.demand_note else text


def advice(region: RegionAdvice) -> str:
    """The order, its reason and the people, like 'open 4,000 places now; expect 2,500 people, between ...'."""
    order = headline(region)
    if is_in_places(region) and because(region):
        order += f", {because(region)}"
    overfull = "more people than places" if region.is_overfull else ""
    return "; ".join(filter(None, (overfull, order, expectation(region))))


def summary(briefing: Briefing) -> str:
    """The one sentence that leads the page, the terminal and an alert. It has no full stop."""
    if not briefing.regions:
        return "No advice" if briefing.status == "no_advice" else "No threat"
    regions = by_urgency(briefing.regions)
    is_few_by_class = len(regions) <= _MOST_IN_A_SENTENCE and not is_in_places(regions[0])
    if len(regions) == 1 or is_few_by_class:
        # Regions that are alike stay in the plan's order.
        regions = sorted(briefing.regions, key=lambda region: (not region.is_overfull, stance(region)))
        return "; ".join(f"{region.title}: {advice(region)}" for region in regions)

    ordering = [region for region in regions if stance(region) is Stance.OPEN]
    overfull = [region for region in regions if region.is_overfull]
    if len(ordering) == 1 and overfull in ([], ordering):
        return f"{ordering[0].title}: {advice(ordering[0])}"
    action = _orders(ordering) if ordering else _without_orders(regions)
    if overfull:
        return f"More people than places in {_titles(overfull)}; {action}"
    return capitalised(action)


def _titles(regions: Sequence[RegionAdvice]) -> str:
    return listed([region.title for region in regions], _MOST_IN_A_SENTENCE)


def _orders(regions: Sequence[RegionAdvice]) -> str:
    total = sum(region.places_to_open for region in regions)
    order = f"open {places(total, are_more=any(region.open_places for region in regions))} now"
    if len(regions) == 1:
        return f"{order} in {regions[0].title}"
    if len(regions) <= _MOST_IN_A_SENTENCE:
        return f"{order}: {listed([f'{count(region.places_to_open)} in {region.title}' for region in regions])}"
    first = listed([region.title for region in regions[:_MOST_IN_A_SENTENCE]])
    return f"{order} in {len(regions)} regions, starting with {first}"


def _without_orders(regions: Sequence[RegionAdvice]) -> str:
    threatened = [region for region in regions if expects_people(region)]
    if not threatened:
        if any(region.has_passed and region.is_threatened for region in regions):
            return f"open no more: places {TOO_LATE}"
        if any(region.has_passed for region in regions):
            return "open no more: the storm has gone"
        return "no threat to any region"
    if all(stance(region) is Stance.ALL_OPEN for region in threatened):
        return f"all places are open in {_titles(threatened)}"
    if any(region.open_places for region in regions):
        order = "open no more for now"
    else:
        order = "open nothing for now" if any(each.is_late for each in threatened) else "wait for the next advisory"
    return f"{order}; the storm threatens {_titles(threatened)}"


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
    threatened = [region for region in regions if expects_people(region)]
    if not threatened:
        return ""
    next_at = next_advisory_at(briefing)
    if next_at is None:
        return "The next advisory is due: look again as soon as it is out."
    return f"Look again at the next advisory, by {_in_each_zone(next_at, threatened)}."


def issued(briefing: Briefing) -> str:
    assert briefing.published_at
    name = f"NHC advisory {briefing.advisory}" if briefing.advisory else "NHC's GIS forecast"
    age = hours_between(briefing.published_at, briefing.at)
    return f"{name}, published {local_text(briefing.published_at, zone_of(briefing))}; {age:.1f} hours old."


def rough_timing(briefing: Briefing) -> str:
    """Without a text advisory every time on a briefing is rough, which cannot wait for the method."""
    has_times = any(region.is_threatened for region in briefing.regions)
    return briefing.basis if has_times and briefing.advisory is None else ""


def head_count(region: RegionAdvice) -> str:
    if region.people_counted is None:
        return ""
    people = counted(region.people_counted, "person", "people")
    when = f" on {short_local_text(region.counted_at, region.zone)}" if region.counted_at else ""
    if region.is_overfull:
        return f"Urgent: {people} counted{when}, with {places(region.open_places)} open."
    return f"{people} counted{when}."


def plan_shortfall(briefing: Briefing) -> str:
    """Empty unless some region has more people than its whole plan holds."""
    short = sorted(filter(shortfall, briefing.regions), key=shortfall, reverse=True)
    if not short:
        return ""
    if len(briefing.regions) == 1:
        whole = places(short[0].plan_places)
        gap = f"the whole plan has {whole}, about {about(shortfall(short[0]))} too few"
        return f"Shortfall: {gap}. Find places outside it."
    gaps = listed([f"{region.title} by {about(shortfall(region))}" for region in short], _MOST_IN_A_SENTENCE)
    falls = "1 region falls" if len(short) == 1 else f"{len(short)} regions fall"
    return f"Shortfall: with every place open, {falls} short: {gaps}. {_room_elsewhere(briefing.regions)}"


def _room_elsewhere(regions: Sequence[RegionAdvice]) -> str:
    lacking = sum(map(shortfall, regions))
    spare = sum(
        max(region.plan_places - people_expected(region) * expects_people(region), 0)
        for region in regions
        if not shortfall(region)
    )
    if spare >= lacking:
        return "Other regions' plans have room."
    return f"The whole plan is about {about(lacking - spare)} short: find places outside it."


def passing(region: RegionAdvice) -> str:
    return f"Places ordered now {TOO_LATE}, so none is advised." if region.has_passed else ""


def lateness(region: RegionAdvice, briefing: Briefing) -> str:
    """Empty unless winds are due before an order could take effect, and an order is still possible."""
    if not region.is_late or stance(region) not in (Stance.OPEN, Stance.HOLD, Stance.WAIT):
        return ""
    ready = ready_at(region, briefing)
    odds = chance(region.chance_before_ready[0])
    if ready > region.ready_at and not odds.startswith(">"):
        odds = f"at least {odds}"
    text = (
        f"It is late. Places ordered now are ready {short_local_text(ready, region.zone)}, "
        f"and the chance that tropical-storm winds (34 kt) begin before then is {odds}."
    )
    if stance(region) is not Stance.OPEN:
        return f"{text} At the costs set, opening {'more ' if region.open_places else ''}does not repay it."
    return f"{text} Opening still {_ahead_of_later_winds(region)}shelters people during and after the storm."


def _ahead_of_later_winds(region: RegionAdvice) -> str:
    odds = [
        f"{chance(total - before)} at {kt} kt"
        for kt, total, before in zip(THRESHOLDS_KT, region.chance, region.chance_before_ready, strict=True)
        if total - before >= 0.01
    ]
    return f"gets ahead of winds that begin later ({', '.join(odds)}), and " if odds else ""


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


def shelters_to_open(region: RegionAdvice, most: int | None = None) -> str:
    names = [f"{each.name} ({count(each.places)})" for each in region.shelters if each.action == "open"]
    return f"Shelters to open: {listed(names, most)}." if names else ""


def quiet_line(briefing: Briefing, most: int | None = None) -> str:
    """The regions that have no line of their own."""
    quiet = quiet_regions(briefing)
    labels = {
        Stance.WAIT: "Nothing to open yet, and few people expected",
        Stance.NO_THREAT: "No threat",
        Stance.PASSED: f"Places {TOO_LATE}",
    }
    groups = {label: [each.title for each in quiet if stance(each) is kind] for kind, label in labels.items()}
    return " ".join(f"{label}: {listed(titles, most)}." for label, titles in groups.items() if titles)


def estimate(briefing: Briefing) -> str:
    """Says for which regions demand is an estimate."""
    estimated = [region for region in briefing.regions if region.demand_note]
    if len(estimated) <= 1:
        return estimated[0].demand_note if estimated else ""
    where = "every region" if len(estimated) == len(briefing.regions) else _titles(estimated)
    return f"Demand is an estimate for {where}: the plan gives none, so it comes from the Census's residents."


def opening_time(period: int, cycles: Sequence[datetime], zone: str) -> str:
    return "never" if period >= len(cycles) - 1 else local_text(cycles[period], zone)
