"""A region's buildings in words: which to open, which are set aside, and how full the open ones are."""

from collections.abc import Sequence

from esot.advice.results import Briefing, RegionAdvice, SetAside, ShelterOrder
from esot.clock import short_local_text
from esot.english import count, counted, listed, sentences
from esot.reports.briefing.text.order_sentences import places
from esot.reports.briefing.text.source_sentences import age

_MOST_NAMED = 5
_UNNAMED_ZONE = "Yes"


def shelters_to_open(region: RegionAdvice, most: int | None = None) -> str:
    names = [_with_size(shelter) for shelter in region.shelters if shelter.action == "open"]
    return f"Shelters to open: {listed(names, most)}." if names else ""


def _with_size(shelter: ShelterOrder) -> str:
    in_zone = f", in {zones(shelter)}" if zones(shelter) else ""
    return f"{shelter.name} ({count(shelter.places)}{in_zone})"


def zones(building: ShelterOrder | SetAside) -> str:
    """Like 'evacuation zone D and surge zone 4'. Empty if it is in none, or the plan does not say."""
    found = []
    if zone := building.evacuation_zone:
        found.append("an evacuation zone" if zone == _UNNAMED_ZONE else f"evacuation zone {zone}")
    if zone := building.surge_zone:
        found.append("a surge zone" if zone == _UNNAMED_ZONE else f"surge zone {zone}")
    return " and ".join(found)


def unknown_zones(region: RegionAdvice) -> str:
    is_unknown = [each.evacuation_zone is None and each.surge_zone is None for each in region.shelters]
    if not (region.is_coastal and is_unknown and all(is_unknown)):
        return ""
    return "The plan does not say which of these buildings are in an evacuation zone. Check before you use them."


def assumed_open(region: RegionAdvice, most: int | None = None) -> str:
    names = [shelter.name for shelter in region.shelters if shelter.action == "assumed_open"]
    if not names:
        return ""
    return (
        f"Places were recorded as open without their buildings' names, so this advice assumes that they are in "
        f"{listed(names, most)}. If they are elsewhere, record the buildings by name."
    )


def open_in_zones(regions: Sequence[RegionAdvice]) -> str:
    """Warns of buildings that are recorded as open, in a zone that this storm makes unsafe."""
    exposed = [
        f"{building.name} ({building.county}, {zones(building)})"
        for region in regions
        for building in region.set_aside
        if building.is_open and building.reason == "zone"
    ]
    if not exposed:
        return ""
    return (
        f"Open in a zone that may flood: {listed(exposed)}. Those places are not counted as open. Move people inland."
    )


def share_full(region: RegionAdvice) -> str:
    """Like '79% full'. Empty unless both the people and the places are known."""
    if region.people_counted is None or not region.open_places:
        return ""
    return f"{region.people_counted / region.open_places:.0%} full"


def occupancy(region: RegionAdvice, briefing: Briefing) -> str:
    """What has been recorded, like '3 shelters open, with 1,200 places. 950 people inside on ...: 79% full.'"""
    opened = ""
    if region.shelters_open is not None and (region.shelters_open or not region.open_places):
        size = f", with {places(region.open_places)}" if region.open_places else " (places not known)"
        opened = f"{counted(region.shelters_open, 'shelter')} open{size if region.shelters_open else ''}."
    return sentences(opened, _inside(region), full_shelters(region), _list_age(region, briefing))


def _inside(region: RegionAdvice) -> str:
    if region.people_counted is None:
        return "The people inside have not been counted." if region.open_places else ""
    people = counted(region.people_counted, "person", "people")
    when = f" on {short_local_text(region.counted_at, region.zone)}" if region.counted_at else ""
    how_full = f": {share_full(region)}" if share_full(region) else ""
    return f"{people} inside{when}{how_full}."


def full_shelters(region: RegionAdvice) -> str:
    names = [shelter.name for shelter in region.shelters if shelter.is_full]
    return f"Full: {listed(names, _MOST_NAMED)}." if names else ""


def _list_age(region: RegionAdvice, briefing: Briefing) -> str:
    return f"The status list is {age(region.listed_at, briefing)}." if region.listed_at else ""


def recorded_in_all(briefing: Briefing) -> str:
    """The regions' shelters and people added up, with the age of the status list. Empty for one region."""
    regions = briefing.regions
    if len(regions) == 1:
        return ""
    parts = []
    in_use = [region for region in regions if region.open_places]
    if in_use:
        opened = f"{places(sum(region.open_places for region in in_use))} open"
        if all(region.shelters_open for region in in_use):
            opened += f" in {counted(sum(region.shelters_open or 0 for region in regions), 'shelter')}"
        parts.append(opened)
    counts = [region.people_counted for region in regions if region.people_counted is not None]
    if counts:
        parts.append(f"{counted(sum(counts), 'person', 'people')} counted inside")
    return sentences(f"Recorded so far: {listed(parts)}." if parts else "", _lists_age(briefing))


def _lists_age(briefing: Briefing) -> str:
    times = {region.listed_at for region in briefing.regions if region.listed_at}
    if not times:
        return ""
    return f"The {'oldest ' if len(times) > 1 else ''}status list is {age(min(times), briefing)}."
