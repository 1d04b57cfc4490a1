"""Whether a region's advice differs enough from what its manager last heard to be worth an alert."""

from pydantic import BaseModel

from esot.advice.results import GRAVE_WARNINGS, RegionAdvice


class Heard(BaseModel):
    """What the last alert said of a region."""

    places: int = 0
    warnings: tuple[str, ...] = ()
    is_overfull: bool = False


def hear(before: Heard, region: RegionAdvice, model: str) -> tuple[Heard, bool]:
    """What the manager knows after this advice, and whether that takes an alert.

    An order that was advised and has since been recorded is no news. Nor is a warning that ends or goes unread.
    """
    known_places = max(before.places, region.open_places)
    has_moved = _has_moved(known_places, region, model)
    new_warnings = [kind for kind in region.warnings if kind in GRAVE_WARNINGS and kind not in before.warnings]
    has_filled = region.is_overfull and not before.is_overfull
    is_news = has_moved or has_filled or bool(new_warnings)
    places = region.advised_places if is_news else known_places
    return Heard(places=places, warnings=(*before.warnings, *new_warnings), is_overfull=region.is_overfull), is_news


def _has_moved(known_places: int, region: RegionAdvice, model: str) -> bool:
    if model == "onset" or region.advised_places > known_places:
        return region.advised_places != known_places
    # A close call can tip one step either way. Fewer places are news only if a doubled penalty agrees.
    return region.advised_places < known_places and region.places_if_doubled < known_places
