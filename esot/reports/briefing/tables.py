"""A briefing's classes and buildings as rows of text, for the terminal and the page."""

from esot.advice.results import Briefing, ClassAdvice, RegionAdvice, SetAside, ShelterOrder
from esot.english import capitalised, chance, count, day_and_hour
from esot.reports.briefing.order_times import later_order
from esot.reports.briefing.region_lines import region_table
from esot.reports.briefing.text import advice_sentences, region_sentences, shelter_sentences
from esot.reports.briefing.text.people_sentences import BLANK
from esot.reports.briefing.urgency import by_urgency, expects_people
from esot.reports.tables import Table

CLASS_HEADER = (
    "Class",
    "Places",
    "Action",
    "Chance needed",
    "Likely order",
    "Last order in time",
    "Cost if opened",
    "Cost if not",
)
_BUILDING_COLUMNS = ("Address", "County", "Zone", "Pets", "Places")
_ACTIONS = {"open": "Open now", "already_open": "Already open", "assumed_open": "Assumed open"}
_REASONS = {
    "zone": "its zone may flood",
    "closed": "it closed in this storm",
    "special_needs": "for special needs only",
}
_PETS = {True: "Yes", False: "No", None: BLANK}


def advice_table(briefing: Briefing) -> Table:
    """One line a region, the most urgent first."""
    if not briefing.regions:
        return [("Status", "Reason"), (advice_sentences.summary(briefing), briefing.reason)]
    return region_table(by_urgency(briefing.regions), briefing)


def class_rows(region: RegionAdvice, briefing: Briefing) -> Table:
    return [CLASS_HEADER, *(_class_row(advice, region, briefing) for advice in region.classes)]


def _class_row(advice: ClassAdvice, region: RegionAdvice, briefing: Briefing) -> tuple[str, ...]:
    later = later_order(advice, region, briefing)
    likely = BLANK
    if later.likely_at:
        likely = f"{day_and_hour(later.likely_at, region.zone)} ({chance(advice.probability_ordered)})"
    needed = advice.probability_needed if expects_people(region) else None
    return (
        str(advice.shelter_class),
        count(advice.places),
        region_sentences.class_action(advice, region, briefing),
        BLANK if needed is None else chance(needed),
        likely,
        day_and_hour(later.last_at, region.zone) if later.last_at else BLANK,
        BLANK if advice.cost_if_open is None else count(advice.cost_if_open),
        BLANK if advice.cost_if_wait is None else count(advice.cost_if_wait),
    )


def shelter_rows(region: RegionAdvice) -> Table:
    """Those to open come first. With no building named there is not even a header."""
    shelters = sorted(region.shelters, key=lambda shelter: shelter.action != "open")
    rows: Table = [(shelter.name, _action(shelter), *_building_cells(shelter, region)) for shelter in shelters]
    return _without_blank_columns(("Shelter", "Action", *_BUILDING_COLUMNS), rows)


def _action(shelter: ShelterOrder) -> str:
    return "Open and full" if shelter.is_full else _ACTIONS[shelter.action]


def set_aside_rows(region: RegionAdvice) -> Table:
    """Those that are recorded as open come first."""
    buildings = sorted(region.set_aside, key=lambda building: (not building.is_open, building.reason))
    rows: Table = [(each.name, _why_set_aside(each), *_building_cells(each, region)) for each in buildings]
    return _without_blank_columns(("Not counted", "Why", *_BUILDING_COLUMNS), rows)


def _why_set_aside(building: SetAside) -> str:
    """It stands alone, since a phone and a narrow terminal show no header."""
    return f"Set aside{', though open' if building.is_open else ''}: {_REASONS[building.reason]}"


def _building_cells(building: ShelterOrder | SetAside, region: RegionAdvice) -> tuple[str, ...]:
    is_zone_known = building.evacuation_zone is not None or building.surge_zone is not None
    return (
        building.address or BLANK,
        building.county if len(region.fips) > 1 else BLANK,
        capitalised(shelter_sentences.zones(building)) or ("None" if is_zone_known else BLANK),
        _PETS[building.takes_pets],
        count(building.places),
    )


def _without_blank_columns(header: tuple[str, ...], rows: Table) -> Table:
    if not rows:
        return []
    columns = [column for column in zip(header, *rows, strict=True) if set(column[1:]) != {BLANK}]
    return list(zip(*columns, strict=True))
