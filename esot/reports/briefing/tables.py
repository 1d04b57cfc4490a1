"""A briefing's regions, classes and shelters as rows of text, for the terminal and the page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from esot.advice.results import Briefing, ClassAdvice, RegionAdvice
from esot.english import about, capitalised, chance, count, day_and_hour
from esot.reports.briefing.order_times import later_order, ready_at
from esot.reports.briefing.text import advice_sentences, region_sentences, warning_sentences
from esot.reports.briefing.urgency import Stance, by_urgency, expects_people, people_expected, shortfall, stance
from esot.reports.tables import Table

BLANK = "–"
FEW_REGIONS = 4  # up to so many, there is room to say everything of each


class RegionLine(NamedTuple):
    region: str
    order: str
    ready_by: str
    people: str
    places_open: str
    warning: str
    change: str


LINE_HEADER = RegionLine("Region", "Order", "Ready by", "People expected", "Open", "Coastal warning", "What changed")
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
SHELTER_HEADER = ("Shelter", "County", "Action", "Class", "Places")


def advice_table(briefing: Briefing) -> Table:
    """One line a region, the most urgent first."""
    if not briefing.regions:
        return [("Status", "Reason"), (advice_sentences.summary(briefing), briefing.reason)]
    return region_table(by_urgency(briefing.regions), briefing)


def region_table(regions: Sequence[RegionAdvice], briefing: Briefing) -> Table:
    header = LINE_HEADER._replace(people=people_heading(regions))
    lines = [region_line(each, briefing)._replace(order=capitalised(flagged_order(each))) for each in regions]
    return [header, *lines]


def people_heading(regions: Iterable[RegionAdvice]) -> str:
    is_estimate = any(region.demand_note for region in regions)
    return f"{LINE_HEADER.people} (estimate)" if is_estimate else LINE_HEADER.people


def region_line(region: RegionAdvice, briefing: Briefing) -> RegionLine:
    is_ordering = stance(region) is Stance.OPEN
    return RegionLine(
        region=region.title,
        order=capitalised(advice_sentences.headline(region)),
        ready_by=day_and_hour(ready_at(region, briefing), region.zone) if is_ordering else BLANK,
        people=people_cell(region),
        places_open=count(region.open_places),
        warning=warning_sentences.in_brief(region, briefing),
        change=advice_sentences.change(region) or BLANK,
    )


def flags(region: RegionAdvice) -> list[str]:
    """The few words that set a region's line apart, the gravest first."""
    found = [
        "over capacity" if region.is_overfull else "",
        "short" if shortfall(region) else "",
        "for warning" if advice_sentences.because(region) else "",
        "late" if region.is_late and stance(region) is Stance.OPEN else "",
    ]
    return list(filter(None, found))


def flagged_order(region: RegionAdvice) -> str:
    """Like 'open 400 places now (for warning, late)'."""
    marks = ", ".join(flags(region))
    return f"{advice_sentences.headline(region)} ({marks})" if marks else advice_sentences.headline(region)


def people_cell(region: RegionAdvice) -> str:
    """Like '2,500 (500 to 13,000)'."""
    if not expects_people(region):
        return BLANK
    ends = advice_sentences.people_range(region)
    expected = about(people_expected(region))
    return f"{expected} ({ends[0]} to {ends[1]})" if ends else expected


def class_rows(region: RegionAdvice, briefing: Briefing) -> list[tuple[str, ...]]:
    return [CLASS_HEADER, *(_class_row(advice, region, briefing) for advice in region.classes)]


def _class_row(advice: ClassAdvice, region: RegionAdvice, briefing: Briefing) -> tuple[str, ...]:
    later = later_order(advice, region, briefing)
    likely = BLANK
    if later.likely_at:
        likely = f"{day_and_hour(later.likely_at, region.zone)} ({chance(advice.probability_ordered)})"
    return (
        str(advice.shelter_class),
        count(advice.places),
        region_sentences.class_action(advice, region, briefing),
        chance(advice.probability_needed) if expects_people(region) else BLANK,
        likely,
        day_and_hour(later.last_at, region.zone) if later.last_at else BLANK,
        BLANK if advice.cost_if_open is None else count(advice.cost_if_open),
        BLANK if advice.cost_if_wait is None else count(advice.cost_if_wait),
    )


def shelter_rows(region: RegionAdvice) -> list[tuple[str, ...]]:
    """Those to open come first. With no building named there is not even a header."""
    rows = [
        (
            shelter.name,
            shelter.county,
            "Open now" if shelter.action == "open" else "Already open",
            str(shelter.shelter_class),
            count(shelter.places),
        )
        for shelter in sorted(region.shelters, key=lambda shelter: shelter.action != "open")
    ]
    return [SHELTER_HEADER, *rows] if rows else []
