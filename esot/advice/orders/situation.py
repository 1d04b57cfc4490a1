"""One region at one time, apart from the chances of wind. It is enough to say what must be open whatever the costs."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from esot.advice.forecast.approach import Approach
from esot.advice.models.interface import STAY_HOURS
from esot.advice.orders.floods import FIRST_BUILDING, Flood, flood_in, is_flood_threat
from esot.advice.orders.offer import Offer, Opening
from esot.advice.orders.stock import Stock
from esot.advice.results import GRAVE_WARNINGS
from esot.clock import hours_between
from esot.geography.counties import load_state
from esot.nhc.warnings import KINDS
from esot.settings import AdviceSettings
from esot.water.conditions import CountyWater, Water

_NEARLY_FULL = 0.8
_ROOM_OVER_A_COUNT = 2  # a count lags, and may well have doubled by the time that more places are ready


@dataclass(frozen=True)
class Ordered:
    """An opening, and each floor that raised it above what the costs and the floors before it had chosen."""

    opening: Opening
    is_due_to_count: bool
    is_due_to_warning: bool
    is_due_to_flood: bool


@dataclass(frozen=True, eq=False)
class Situation:
    """``approach`` is of the region's counties, and None where the storm's course is not known."""

    stock: Stock
    at: datetime
    water: Water
    approach: Approach | None
    is_coastal: bool
    settings: AdviceSettings

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those in any of the region's counties, the gravest first."""
        kinds = {kind for fips in self.stock.planned.fips for kind in self._kinds_in(fips)}
        return tuple(kind for kind in KINDS if kind in kinds)

    @property
    def has_grave_warning(self) -> bool:
        return any(kind in GRAVE_WARNINGS for kind in self.warnings)

    @property
    def people_now(self) -> int:
        """The latest head count, unless it is so old that those people may have left."""
        recorded = self.stock.recorded
        if recorded.people is None or recorded.counted_at is None:
            return 0
        return recorded.people if hours_between(recorded.counted_at, self.at) <= STAY_HOURS else 0

    @cached_property
    def floods(self) -> list[Flood]:
        region = self.stock.planned
        state = load_state(region.state)
        residents = state.residents[state.positions(region.fips)]
        found = [
            flood_in(fips, county, people, self._kinds_in(fips), self.water_in(fips))
            for fips, county, people in zip(region.fips, region.counties, residents, strict=True)
        ]
        return [flood for flood in found if flood]

    @property
    def has_flood_threat(self) -> bool:
        return any(is_flood_threat(self._kinds_in(fips), self.water_in(fips)) for fips in self.stock.planned.fips)

    def water_in(self, fips: str) -> CountyWater:
        return self.water.by_county.get(fips, CountyWater())

    def _kinds_in(self, fips: str) -> tuple[str, ...]:
        return self.stock.county_warnings.get(fips, ())

    def with_floors(self, offer: Offer, chosen: Opening, has_passed: bool, median_peak: float = 0) -> Ordered:
        """What is ordered, when the costs alone choose that opening."""
        is_heeded = self.settings.heed_warnings
        counted = offer.reaching(self._room_for_count, chosen)
        is_warned = is_heeded and self.has_grave_warning and not has_passed
        warned = offer.reaching(max(median_peak, FIRST_BUILDING), counted) if is_warned else counted
        flooded = offer.in_counties({flood.fips: flood.places for flood in self.floods if is_heeded}, warned)
        return Ordered(flooded, counted != chosen, warned != counted, flooded != warned)

    @property
    def _room_for_count(self) -> int:
        is_nearly_full = self.people_now >= _NEARLY_FULL * self.stock.open_places
        return _ROOM_OVER_A_COUNT * self.people_now if is_nearly_full else 0
