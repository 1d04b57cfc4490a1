"""Which buildings to open, for a number of places."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.geography.counties import distance_km, load_state
from esot.plan.model import Region, Shelter, ShelterPlan

_SNUG = 1.5  # one building this many times the places wanted is better than several smaller ones
_HUGE = 3.0  # a building over this many times the places still needed is passed over if another will do
_COMPARABLE = 0.1  # of the people expected in the first-choice county, for another county to stand in

_PLACES = attrgetter("places")


def choose_shelters(region: Region, places: int, expected: Array, first: Sequence[str] = ()) -> tuple[Shelter, ...]:
    """All the buildings to have open so that ``places`` are open in all, or every building if that is too few.

    Those named in ``first`` lead, in that order, and stay even if they hold more than ``places``. The rest
    follow by class, and within a class are spread over counties in proportion to ``expected[county]``.
    They stop at the building that reaches ``places``.
    """
    if not region.shelters:
        return ()
    chosen = _named(region, first)
    taken = {shelter.name for shelter in chosen}
    spread = _Spread(region, places, expected)
    for shelter in chosen:
        spread.add(shelter)

    for shelter_class in region.classes:
        if spread.needed <= 0:
            break
        closed = [each for each in region.shelters if each.shelter_class == shelter_class and each.name not in taken]
        added = spread.fill_from(closed)
        chosen += spread.without_spares(added)
    return tuple(chosen)


def _named(region: Region, names: Sequence[str]) -> list[Shelter]:
    by_name = {shelter.name: shelter for shelter in region.shelters}
    alone = ShelterPlan(region.state, (region,))
    shelters = [by_name.get(name) or alone.shelter(name)[1] for name in names]
    return list(dict.fromkeys(shelters))


class _Spread:
    """The places still ``needed``, and how far each county is below its share of them all."""

    def __init__(self, region: Region, places: int, expected: Array) -> None:
        self.needed = places
        self._position = {fips: at for at, fips in enumerate(region.fips)}
        self._share = _shares(region, expected)
        self._shortfall = self._share * places
        state = load_state(region.state)
        centres = state.centres[state.positions(region.fips)]
        self._km_from_people = distance_km(centres, centres) @ self._share

    def add(self, shelter: Shelter) -> None:
        self.needed -= shelter.places
        self._shortfall[self._position[shelter.fips]] -= shelter.places

    def fill_from(self, closed: list[Shelter]) -> list[Shelter]:
        """Add buildings from ``closed`` until the need is met or none is left."""
        by_county: dict[int, list[Shelter]] = defaultdict(list)
        for shelter in sorted(closed, key=attrgetter("places", "name")):
            by_county[self._position[shelter.fips]].append(shelter)
        has_buildings = np.isin(np.arange(len(self._share)), list(by_county))

        added = []
        while self.needed > 0 and has_buildings.any():
            county, at = self._next(by_county, has_buildings)
            shelter = by_county[county].pop(at)
            has_buildings[county] = bool(by_county[county])
            self.add(shelter)
            added.append(shelter)
        return added

    def without_spares(self, added: list[Shelter]) -> list[Shelter]:
        """A large last building may make earlier ones needless, unless it lies far from their people."""
        surplus = -self.needed
        kept = []
        for shelter in reversed(added):
            is_replaced = self._share_of(added[-1]) >= _COMPARABLE * self._share_of(shelter)
            if shelter.places <= surplus and is_replaced:
                surplus -= shelter.places
            else:
                kept.append(shelter)
        return kept[::-1]

    def _share_of(self, shelter: Shelter) -> float:
        return float(self._share[self._position[shelter.fips]])

    def _next(self, by_county: dict[int, list[Shelter]], has_buildings: Array) -> tuple[int, int]:
        """A county, and the position of a building in its list."""
        # Counties where nobody is expected come last, and of those the nearest to the people first.
        is_empty = self._share == 0
        order = np.lexsort((self._km_from_people, np.where(is_empty, 0, -self._shortfall), is_empty))
        order = order[has_buildings[order]]
        rivals = order[self._share[order] >= _COMPARABLE * self._share[order[0]]]

        huge = []
        for county in map(int, rivals):
            at = self._best_fit(by_county[county], county)
            size = by_county[county][at].places
            if size <= _HUGE * self.needed:
                return county, at
            huge.append((size, county, at))
        smallest = min(size for size, _, _ in huge)
        return next((county, at) for size, county, at in huge if size <= _SNUG * smallest)

    def _best_fit(self, buildings: list[Shelter], county: int) -> int:
        """A position in ``buildings``, which are in order of size."""
        shortfall = self._shortfall[county]
        wanted = min(shortfall, self.needed) if shortfall > 0 else self.needed
        covering = bisect_left(buildings, wanted, key=_PLACES)
        if covering < bisect_right(buildings, _SNUG * wanted, key=_PLACES):
            return covering
        return max(covering - 1, 0)


def _shares(region: Region, expected: Array) -> Array:
    """[county], adding up to 1. Where nobody is expected anywhere, the plan's demand stands in."""
    weights = np.asarray(expected, dtype=float)
    if weights.shape != (len(region.fips),) or not np.isfinite(weights).all() or (weights < 0).any():
        raise InputError(f"Region {region.title} needs a finite weight of 0 or more for each of its counties.")
    if not weights.any():
        weights = np.array([people or 0 for people in region.population], dtype=float)
    if not weights.any():
        weights = np.ones(len(weights))
    return weights / weights.sum()
