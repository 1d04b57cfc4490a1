"""Whether advice differs enough from what its manager last heard to be worth an alert."""

from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import BaseModel

from esot.advice.results import GRAVE_WARNINGS, Briefing, RegionAdvice

_LESSER_WARNING = "tropical_storm_warning"


class Heard(BaseModel):
    """What the alerts so far have said of a region."""

    places: int = 0
    warnings: tuple[str, ...] = ()
    is_overfull: bool = False
    shelters: tuple[str, ...] = ()


@dataclass(frozen=True)
class News:
    """Why a region calls for an alert. ``warnings`` are the new ones, the gravest first."""

    title: str
    has_moved: bool
    has_filled: bool
    warnings: tuple[str, ...]


def hear(before: Mapping[str, Heard], briefing: Briefing, is_told: bool = False) -> tuple[dict[str, Heard], list[News]]:
    """By region, what the manager knows after this briefing; and its news, which takes an alert if there is any.

    An alert gives every region's order, so all are then known. ``is_told`` says that one is sent in any case.
    """
    pairs = [(region, before.get(region.region, Heard())) for region in briefing.regions]
    news = [each for region, heard in pairs if (each := _news(heard, region, briefing.model))]
    after = {
        region.region: Heard(
            places=region.advised_places if news or is_told else heard.places,
            warnings=(*heard.warnings, *_new_warnings(heard, region)),
            is_overfull=region.is_overfull,
            shelters=tuple(each.name for each in region.shelters) if news or is_told else heard.shelters,
        )
        for region, heard in pairs
    }
    return after, news


def _news(heard: Heard, region: RegionAdvice, model: str) -> News | None:
    has_moved = _has_moved(heard, region, model) or _has_other_shelters(heard, region)
    has_filled = region.is_overfull and not heard.is_overfull
    warnings = _new_warnings(heard, region)
    if has_moved or has_filled or warnings:
        return News(region.title, has_moved, has_filled, warnings)
    return None


def _has_moved(heard: Heard, region: RegionAdvice, model: str) -> bool:
    """An order that was advised and has since been recorded is no news."""
    known_places = max(heard.places, region.open_places)
    if model == "onset" or region.advised_places > known_places:
        return region.advised_places != known_places
    # A close call can tip one step either way. Fewer places are news only if a doubled penalty agrees.
    return region.advised_places < known_places and region.places_if_doubled < known_places


def _has_other_shelters(heard: Heard, region: RegionAdvice) -> bool:
    """Whether the order names a building in place of one that was heard of, as when the plan withdraws it."""
    named = {shelter.name for shelter in region.shelters}
    to_open = {shelter.name for shelter in region.shelters if shelter.action == "open"}
    is_one_dropped = not named.issuperset(heard.shelters)
    return is_one_dropped and not to_open.issubset(heard.shelters)


def _new_warnings(heard: Heard, region: RegionAdvice) -> tuple[str, ...]:
    """A watch is no news. Nor is a warning that ends, goes unread for a time, or gives way to a lesser one."""
    is_gravely_warned = any(kind in GRAVE_WARNINGS for kind in (*heard.warnings, *region.warnings))
    kinds = GRAVE_WARNINGS if is_gravely_warned else (_LESSER_WARNING,)
    return tuple(kind for kind in region.warnings if kind in kinds and kind not in heard.warnings)
