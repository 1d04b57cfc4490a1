"""How each region's advice differs from what a recipient was last told, and whether that takes an alert."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from esot.advice.results import GRAVE_WARNINGS, RegionAdvice
from esot.watch.standing import Footing, Standing
from esot.watch.told import Heard, Told

# These are local and brief, so each county's is news, and is news again if it comes back.
EMERGENCIES = ("flash_flood_emergency", "evacuation")
_TROPICAL_STORM = "tropical_storm_warning"
_FLASH_FLOOD = "flash_flood_warning"


class Move(Enum):
    RISE = auto()
    FALL = auto()
    SWAP = auto()  # other buildings, for about the same places


@dataclass(frozen=True)
class News:
    """A region as it stands, beside what was ``heard`` of it.

    With ``is_same_forecast``, the wind forecast is the one that the recipient's orders were last weighed against.
    """

    region: RegionAdvice
    heard: Heard
    standing: Standing
    is_same_forecast: bool = False

    @property
    def is_due(self) -> bool:
        dangers = self.warnings, self.emergencies, self.exposed, self.has_new_floor, self.has_filled
        return bool(self.move) or any(dangers)

    @cached_property
    def move(self) -> Move | None:
        """The change of order that is announced."""
        move = self._move_of_buildings() if self.heard.shelters else self._move_of_places()
        if self.standing.is_complete:
            return move
        is_more = move is not Move.FALL and self.region.advised_places > self.heard.places
        return move if is_more and self._cannot_wait else None

    @property
    def is_held(self) -> bool:
        """Whether the order that was told stands in place of the briefing's."""
        if self.move:
            return False
        return not self.standing.is_complete or self.region.advised_places < self.heard.places

    @cached_property
    def added(self) -> list[str]:
        """The buildings to open that the recipient has not heard of."""
        return [name for name in _to_open(self.region) if name not in self.heard.shelters]

    @cached_property
    def dropped(self) -> list[str]:
        named = {shelter.name for shelter in self.region.shelters}
        return [name for name in self.heard.shelters if name not in named]

    @cached_property
    def withdrawn(self) -> list[str]:
        """Those of the ``dropped`` that may not be used at all."""
        set_aside = {building.name for building in self.region.set_aside}
        in_plan = self.standing.buildings
        return [name for name in self.dropped if name in set_aside or (in_plan is not None and name not in in_plan)]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The new ones. A watch is no news. Nor is a warning that goes unread for a time, or is a downgrade."""
        is_gravely_warned = any(kind in GRAVE_WARNINGS for kind in (*self.heard.warnings, *self.region.warnings))
        kinds = [*GRAVE_WARNINGS] if is_gravely_warned else [_TROPICAL_STORM]
        if not any(each.startswith("flash_flood") for each in (*self.heard.emergencies, *self._emergencies)):
            kinds.append(_FLASH_FLOOD)
        return tuple(kind for kind in self.region.warnings if kind in kinds and kind not in self.heard.warnings)

    @cached_property
    def emergencies(self) -> tuple[str, ...]:
        """The new ones."""
        return tuple(each for each in self._emergencies if each not in self.heard.emergencies)

    @cached_property
    def exposed(self) -> list[str]:
        """The open buildings that have newly turned out to be in a zone that may flood."""
        in_zones = [each.name for each in self.region.set_aside if each.is_open and each.reason == "zone"]
        return [name for name in in_zones if name not in self.heard.exposed]

    @property
    def has_new_floor(self) -> bool:
        return bool(self.region.flood_cause and not self.heard.flood_cause)

    @property
    def has_filled(self) -> bool:
        return self.region.is_overfull and not self.heard.is_overfull

    def heard_after(self, is_sent: bool) -> Heard:
        """What the recipient knows once it has had this alert, or once none was needed."""
        region, heard = self.region, self.heard
        is_restated = is_sent and not self.is_held
        # A silent Weather Service ends nothing.
        before = Heard() if self.standing.briefing.are_alerts_known else heard
        has_flash_flood = any(each.startswith("flash_flood") for each in self._emergencies)
        return Heard(
            title=region.title,
            places=_ordered(region) if is_restated else heard.places,
            shelters=_to_open(region) if is_restated else heard.shelters,
            warnings=tuple(dict.fromkeys([*heard.warnings, *self.warnings, *[_FLASH_FLOOD] * has_flash_flood])),
            emergencies=tuple(dict.fromkeys([*before.emergencies, *self._emergencies])),
            flood_cause=region.flood_cause or (heard if self.is_held else before).flood_cause,
            exposed=(*heard.exposed, *self.exposed),
            is_overfull=region.is_overfull,
        )

    @cached_property
    def _emergencies(self) -> list[str]:
        by_county = self.standing.briefing.county_warnings
        return [
            f"{kind} {fips}" for kind in EMERGENCIES for fips in self.region.fips if kind in by_county.get(fips, ())
        ]

    @property
    def _cannot_wait(self) -> bool:
        """Only GIS is waited for. With no wind forecast at all, every order is a floor."""
        region = self.region
        is_floor = region.is_due_to_flood or region.is_due_to_count
        is_urgent = self.has_filled or self.has_new_floor or bool(self.emergencies)
        return is_floor or is_urgent or self.standing.footing is not Footing.AWAITING_GIS

    def _move_of_places(self) -> Move | None:
        if _ordered(self.region) > self.heard.places:
            return Move.RISE
        return Move.FALL if self._is_clear_fall else None

    def _move_of_buildings(self) -> Move | None:
        """The total can also shift as a manager opens other buildings, which asks nothing new of anyone."""
        is_less = self.region.advised_places < self.heard.places
        if self.added and self._is_more_than_a_swap:
            return Move.RISE
        if self.dropped and is_less and (self._is_clear_fall or (self.withdrawn and not self.added)):
            return Move.FALL
        return Move.SWAP if self.added or self.withdrawn else None

    @property
    def _is_more_than_a_swap(self) -> bool:
        """A building that stands in for another is seldom of its size, so the order must be higher without it."""
        gain = self.region.advised_places - self.heard.places
        if not self.dropped:
            return gain > 0
        return gain >= min(shelter.places for shelter in self.region.shelters if shelter.name in self.added)

    @property
    def _is_clear_fall(self) -> bool:
        """A close call can tip one step either way, so fewer places are news only if a doubled penalty agrees."""
        briefing = self.standing.briefing
        if self.heard.flood_cause and not briefing.are_alerts_known:
            return False
        if_doubled = 0 if briefing.model == "onset" else self.region.places_if_doubled
        return max(self.region.advised_places, if_doubled) < self.heard.places


def hear(told: Told, standing: Standing) -> list[News]:
    """One for each region of the briefing, whether or not it is due."""
    briefing = standing.briefing
    is_same_forecast = briefing.has_wind_forecast and briefing.published_at == told.forecast_at
    return [News(region, _heard_of(region, told), standing, is_same_forecast) for region in briefing.regions]


def _heard_of(region: RegionAdvice, told: Told) -> Heard:
    """Without so much of its order as has been carried out."""
    by_class = Heard(places=region.places_up_to(told.classes.get(region.region, 0)))
    heard = told.regions.get(region.region, by_class)
    opened = {shelter.name for shelter in region.shelters if shelter.action != "open"}
    left = tuple(name for name in heard.shelters if name not in opened)
    is_still_asked = not set(left).isdisjoint(_to_open(region))
    is_done = (region.open_places >= heard.places and not is_still_asked) or (bool(heard.shelters) and not left)
    return heard.without_order() if is_done else heard.model_copy(update={"shelters": left})


def _ordered(region: RegionAdvice) -> int:
    """The places open after the order, or 0 if there is none."""
    return region.advised_places if region.places_to_open > 0 else 0


def _to_open(region: RegionAdvice) -> tuple[str, ...]:
    return tuple(shelter.name for shelter in region.shelters if shelter.action == "open")
