"""What is typed after ``esot record``, and what is said back."""

import re
from collections.abc import Mapping
from datetime import datetime

from esot.advice.orders.region_advice import zone_of
from esot.cli.arguments.parsing import open_classes
from esot.cli.show.terminal import Terminal
from esot.clock import local_text
from esot.errors import InputError
from esot.plan.model import Region, ShelterPlan, region_name
from esot.recorded.facts import Entry, Recorded, whole_count

_GROUPED = re.compile(r"-?\d{1,3}(,\d{3})+")
_TWO_READINGS = re.compile(r"\d{1,3}\.\d{3}")


def make_entry(
    plan: ShelterPlan, words: list[str], shelters: list[str], places: str | None, people: str | None
) -> Entry:
    classes = open_classes(word for word in words if "=" in word)
    bare = [word for word in words if "=" not in word]
    shelters = [*shelters, *(word for word in bare if _is_shelter(plan, word))]
    regions = [plan.region(word) for word in bare if word not in shelters]
    if places is None and people is None:
        if regions or not (classes or shelters):
            raise InputError("Say what to record: REGION=CLASS, --open-places N, --people N or --shelter NAME.")
        return Entry(classes, {}, {}, shelters)

    if places is not None and classes:
        raise InputError("Give what is open as REGION=CLASS or with --open-places, not both.")
    regions += [plan.region(name) for name in classes]
    region = _only_region(plan, regions or [plan.shelter(name)[0] for name in shelters])
    open_places = {} if places is None else {region.name: _count(places, "places")}
    counted = {} if people is None else {region.name: _count(people, "people")}
    return Entry(classes, open_places, counted, shelters)


def _is_shelter(plan: ShelterPlan, word: str) -> bool:
    """A word that is neither a region nor a shelter is refused, with the suggestions for both."""
    has_buildings = any(region.shelters for region in plan.regions)
    if not has_buildings or any(region.name == region_name(word) for region in plan.regions):
        return False
    try:
        plan.region(word)
    except InputError as no_region:
        try:
            plan.shelter(word)
        except InputError as no_shelter:
            raise InputError(f"{no_region} {no_shelter}") from None
        return True
    return False


def _only_region(plan: ShelterPlan, named: list[Region]) -> Region:
    regions = {region.name: region for region in named or plan.regions}
    if len(regions) > 1:
        raise InputError(f"A count is of one region. Name one of {', '.join(regions)}.")
    return regions.popitem()[1]


def _count(text: str, what: str) -> int:
    text = text.strip()
    if _TWO_READINGS.fullmatch(text):
        raise InputError(f"{text!r} could be {text.replace('.', '')} {what} or about {float(text):.0f}. Drop the dot.")
    try:
        number = float(text.replace(",", "") if _GROUPED.fullmatch(text) else text)
    except ValueError:
        raise InputError(f"{text!r} is not a number of {what}.") from None
    return whole_count(number, what)


def show_recorded(
    terminal: Terminal, storm: str, plan: ShelterPlan, entry: Entry, after: Mapping[str, Recorded], at: datetime
) -> None:
    by_class = {plan.region(name).name for name in entry.open_classes}
    for name, facts in after.items():
        region = plan.region(name)
        time = local_text(at, zone_of(region))
        opening = f"Recorded for {storm}: in {region.title},"
        if name in by_class:
            terminal.say(f"{opening} {_classes_are(facts.open_classes)} open from {time}.")
        elif entry.open_places or entry.shelters:
            terminal.say(f"{opening} {facts.open_places:,} places are open from {time}.")
        if entry.shelters and facts.shelters:
            terminal.say(f"Open by name: {', '.join(facts.shelters)}.")
        if entry.people:
            terminal.say(f"{opening} {facts.people:,} people are in shelters at {time}.")
        _show_concerns(terminal, region, facts)


def _classes_are(last_class: int) -> str:
    return {0: "nothing is", 1: "class 1 is"}.get(last_class, f"classes 1 to {last_class} are")


def _show_concerns(terminal: Terminal, region: Region, facts: Recorded) -> None:
    planned = int(region.open_places[:, -1].sum())
    if facts.open_places > planned:
        terminal.notices([f"That is more than the {planned:,} places in the plan. Record it again if it is a slip."])
    if facts.people is not None and facts.people > facts.open_places:
        shortfall = f"{facts.people:,} people, and {facts.open_places:,} places recorded open"
        terminal.say(f"URGENT: {shortfall}. Run `esot advise` for how many more to open.", is_bold=True)
