"""Which buildings to open, for a number of places."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.geography.counties import distance_km, load_state
from esot.plan.exposure import exposure, is_first_to_flood
from esot.plan.model import Region, Shelter, places_in

_SNUG = 1.5  # one site this many times the places wanted is better than several smaller ones
_HUGE = 3.0  # a site over this many times the places still needed is passed over if another will do
_COMPARABLE = 0.1  # of the people expected in the first-choice county, for another county to stand in

_PLACES = attrgetter("places")


@dataclass(frozen=True, eq=False)
class _Site:
    """One campus's buildings of one class and zone, the largest first. ``county`` is a position in the region."""

    buildings: tuple[Shelter, ...]
    places: int
    county: int
    exposure: int


class Chooser:
    """Chooses among a region's buildings: by class, then the least exposed, then where the people are.

    Within a class, sites are spread over counties in proportion to ``expected[county]``.
    """

    def __init__(self, region: Region, expected: Array) -> None:
        self._position = {fips: at for at, fips in enumerate(region.fips)}
        self._share = _shares(region, expected)
        state = load_state(region.state)
        centres = state.centres[state.positions(region.fips)]
        self._km_from_people = distance_km(centres, centres) @ self._share
        self._tiers = _tiers(region.shelters, self._position)

    def reaching(self, places: float, kept: Sequence[Shelter] = ()) -> tuple[Shelter, ...]:
        """Those ``kept``, and then more up to the building that reaches ``places``, or all if they are too few."""
        chosen = list(kept)
        for sites in self._tiers:
            if places_in(chosen) >= places:
                break
            taken = {shelter.name for shelter in chosen}
            chosen += up_to(_rest_of_begun(sites, taken), places - places_in(chosen))
            untouched = [site for site in sites if not any(each.name in taken for each in site.buildings)]
            chosen += self._new_sites(untouched, places, chosen)
        return tuple(chosen)

    def _new_sites(self, sites: list[_Site], places: float, chosen: list[Shelter]) -> list[Shelter]:
        shortfall = self._share * places
        for shelter in chosen:
            shortfall[self._position[shelter.fips]] -= shelter.places
        closed: dict[int, list[_Site]] = defaultdict(list)
        for site in sites:
            closed[site.county].append(site)

        needed = places - places_in(chosen)
        added: list[list[Shelter]] = []
        while needed > 0 and closed:
            site = self._next(closed, shortfall, needed)
            closed[site.county].remove(site)
            if not closed[site.county]:
                del closed[site.county]
            added.append(up_to(site.buildings, needed))
            needed -= places_in(added[-1])
            shortfall[site.county] -= places_in(added[-1])
        return self._without_spares(added, surplus=-needed)

    def _next(self, closed: dict[int, list[_Site]], shortfall: Array, needed: float) -> _Site:
        rivals = self._rival_counties(list(closed), shortfall)
        safest = min(closed[county][0].exposure for county in rivals)
        huge = []
        for county in rivals:
            sites = closed[county][: bisect_right(closed[county], safest, key=attrgetter("exposure"))]
            if sites:
                site = _best_fit(sites, wanted=min(shortfall[county], needed) if shortfall[county] > 0 else needed)
                if site.buildings[0].places <= _HUGE * needed:
                    return site
                huge.append(site)
        return self._best_used(huge, shortfall, needed)

    def _best_used(self, sites: list[_Site], shortfall: Array, needed: float) -> _Site:
        """Of sites that are all too large: among the smallest, the one that its own county would fill furthest."""

        def used_share(site: _Site) -> float:
            places = site.buildings[0].places
            return (shortfall[site.county] + self._share[site.county] * (places - needed)) / places

        smallest = min(site.buildings[0].places for site in sites)
        return max((site for site in sites if site.buildings[0].places <= _SNUG * smallest), key=used_share)

    def _rival_counties(self, counties: list[int], shortfall: Array) -> list[int]:
        """The one furthest below its share of the places, and then those with people enough to stand in for it."""
        if len(counties) == 1:
            return counties
        # Counties where nobody is expected come last, and of those the nearest to the people first.
        is_empty = self._share == 0
        order = np.lexsort((self._km_from_people, np.where(is_empty, 0, -shortfall), is_empty))
        has_sites = np.zeros(len(order), dtype=bool)
        has_sites[counties] = True
        order = order[has_sites[order]]
        return order[self._share[order] >= _COMPARABLE * self._share[order[0]]].tolist()

    def _without_spares(self, added: list[list[Shelter]], surplus: float) -> list[Shelter]:
        """A large last site may make earlier ones needless, unless they are safer or among more of the people."""
        kept: list[Shelter] = []
        for buildings in reversed(added):
            last, own = added[-1][0], buildings[0]
            is_as_good = self._share_of(last) >= self._share_of(own) and exposure(last) <= exposure(own)
            if is_as_good and places_in(buildings) <= surplus:
                surplus -= places_in(buildings)
            else:
                kept[:0] = buildings
        return kept

    def _share_of(self, shelter: Shelter) -> float:
        return float(self._share[self._position[shelter.fips]])


def _tiers(shelters: Iterable[Shelter], position: dict[str, int]) -> list[list[_Site]]:
    """Each class's sites, the safest first, and among those the smallest.

    Those that a surge watch would withdraw form a tier of their own, after every other of their class.
    """
    together: dict[tuple[int, int, int, str], list[Shelter]] = defaultdict(list)
    for shelter in sorted(shelters, key=lambda each: (-each.places, each.name)):
        campus = shelter.site or shelter.name
        together[shelter.shelter_class, position[shelter.fips], exposure(shelter), campus].append(shelter)
    tiers: dict[tuple[int, bool], list[_Site]] = defaultdict(list)
    for (shelter_class, county, rank, _), buildings in together.items():
        site = _Site(tuple(buildings), places_in(buildings), county, rank)
        tiers[shelter_class, is_first_to_flood(buildings[0])].append(site)
    return [sorted(tiers[each], key=attrgetter("exposure", "places")) for each in sorted(tiers)]


def _rest_of_begun(sites: list[_Site], taken: set[str]) -> list[Shelter]:
    """A site is finished before another is started, since its staff are there."""
    begun = [site for site in sites if any(each.name in taken for each in site.buildings)]
    return [each for site in begun for each in site.buildings if each.name not in taken]


def up_to(buildings: Iterable[Shelter], places: float) -> list[Shelter]:
    """The first of them, up to the one that reaches the places."""
    first = []
    for building in buildings:
        if places <= 0:
            break
        first.append(building)
        places -= building.places
    return first


def _best_fit(sites: list[_Site], wanted: float) -> _Site:
    """Of sites in order of size: the smallest that snugly holds the places wanted, or else the largest below them."""
    covering = bisect_left(sites, wanted, key=_PLACES)
    if covering < bisect_right(sites, _SNUG * wanted, key=_PLACES):
        return sites[covering]
    return sites[max(covering - 1, 0)]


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
