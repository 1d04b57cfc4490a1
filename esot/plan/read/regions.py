"""Puts a plan's places and demand together as regions."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches

from esot.english import count, counted, listed
from esot.errors import InputError
from esot.geography.counties import CLOSE_SPELLING, State
from esot.plan.model import DIRECT_HIT_SHARE, UNNAMED_REGION, Region, Shelter
from esot.plan.read.demand import shared_out
from esot.plan.read.rows.entry import Entry

_MOST_COMPARED = 100
_MOST_NAMED = 8
# Regions that differ only in these are meant to.
_TELLING_PARTS = re.compile(r"north|south|east|west|upper|lower|\d+|\b([a-z]{1,2}|[ivx]+)\b")


class Draft:
    """A plan while it is read. Counties are positions in the state."""

    def __init__(self, state: State, demand: dict[int, float]) -> None:
        self.demand = demand
        self.shelters: dict[str, list[Shelter]] = defaultdict(list)
        self.special_needs: dict[str, list[Shelter]] = defaultdict(list)
        self.listed_places: Counter[int] = Counter()  # by county, for every county that has a row
        self.notices: list[str] = []
        self._state = state
        self._places: dict[int, dict[str, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
        self._homes: dict[int, str] = {}  # the region of a county that has no places

    def add(self, entry: Entry) -> None:
        self.listed_places[entry.county] += entry.total
        if entry.region and entry.places and not entry.is_special_needs:
            by_class = self._places[entry.county][entry.region]
            for number, places in entry.places.items():
                by_class[number] += places
        elif entry.region:
            self._homes.setdefault(entry.county, entry.region)

    @property
    def has_places(self) -> bool:
        return any(by_class.total() for regions in self._places.values() for by_class in regions.values())

    @property
    def _region_names(self) -> set[str]:
        return {name for regions in self._places.values() for name in regions}

    def place_by_second_file(self, regions: Mapping[int, str], takes_new_counties: bool) -> None:
        """Finds a region for the counties that only a population file has. ``regions`` is what that file says."""
        names = self._region_names
        for county, region in regions.items():
            if region in names:
                self._homes.setdefault(county, region)
            elif names == {UNNAMED_REGION} and takes_new_counties:
                self._homes.setdefault(county, UNNAMED_REGION)

    def regions(self, source: str) -> tuple[Region, ...]:
        self._keep_counties_without_shelters()
        people = self._people()
        regions = []
        for name in sorted(self._region_names):
            counties = sorted(county for county, by_region in self._places.items() if name in by_region)
            if any(self._places[county][name].total() for county in counties):
                regions.append(self._region(name, counties, people))
            elif (
                any(people[county, name] for county in counties if county in self.demand)
                and not self.special_needs[name]
            ):
                raise InputError(f"{source}: region {name!r} has no places.")
            else:
                self.notices.append(f"Region {name!r} left out: it has no places.")
        self.notices += _near_namesakes(self._region_names, self._state)
        self.notices += [f"{region.title}: {region.demand_note}" for region in regions if region.estimated]
        return tuple(regions)

    def gaps(self, regions: Sequence[Region]) -> Iterator[str]:
        """A sentence for each kind of county or building that the regions lack."""
        kept = {county for region in regions for county in region.counties}
        lost = sorted({self._state.names[county] for county in self._counties} - kept)
        if lost:
            yield f"The plan gives no places for {listed(lost, _MOST_NAMED)}, so no advice counts the people there."
        served = {name for each in regions for name, row in zip(each.counties, each.capacity, strict=True) if any(row)}
        if guests := sorted(kept - served):
            yield f"The plan gives no places for {listed(guests, _MOST_NAMED)}, so people there must shelter elsewhere."
        if apart := [shelter for shelters in self.special_needs.values() for shelter in shelters]:
            places = count(sum(shelter.places for shelter in apart))
            yield f"Orders leave out {counted(len(apart), 'building')} for special needs alone, with {places} places."

    @property
    def _counties(self) -> set[int]:
        """Every county that a row names, with or without places."""
        return self.listed_places.keys() | self.demand.keys()

    def _keep_counties_without_shelters(self) -> None:
        names = self._region_names
        for county in sorted(self._counties - self._places.keys()):
            name = self._state.names[county]
            if self._homes.get(county) in names or (county in self._homes and county in self.demand):
                self._places[county][self._homes[county]] = Counter()
                self.notices.append(f"{name} has no shelters, and its people stay in the region's demand.")
            else:
                remedy = "To count its people, give it a row in the plan with its region and a capacity of 0"
                self.notices.append(f"{name} left out: it has no shelters in the plan, and so no region. {remedy}.")

    def _people(self) -> dict[tuple[int, str], float]:
        """Demand by county and region. A county in several regions counts once in all."""
        people: dict[tuple[int, str], float] = {}
        for county, by_region in sorted(self._places.items()):
            estimate = float(self._state.residents[county]) * DIRECT_HIT_SHARE
            names = sorted(by_region)
            shares = shared_out(self.demand.get(county, estimate), [by_region[name].total() for name in names])
            people |= {(county, name): share for name, share in zip(names, shares, strict=True)}
            if len(names) > 1:
                where = f"{self._state.names[county]} is in {len(names)} regions"
                self.notices.append(f"{where}, so its demand is shared among them by their places there.")
        return people

    def _region(self, name: str, counties: list[int], people: Mapping[tuple[int, str], float]) -> Region:
        state = self._state
        places = [self._places[county][name] for county in counties]
        last_class = max(number for by_class in places for number in +by_class)
        classes = range(1, last_class + 1)
        return Region(
            name,
            state.code,
            counties=tuple(state.names[county] for county in counties),
            fips=tuple(state.fips[county] for county in counties),
            population=tuple(people[county, name] for county in counties),
            capacity=tuple(tuple(by_class[number] for number in classes) for by_class in places),
            estimated=tuple(state.names[county] for county in counties if county not in self.demand),
            shelters=tuple(self.shelters[name]),
            special_needs=tuple(self.special_needs[name]),
            shared=tuple(state.names[county] for county in counties if len(self._places[county]) > 1),
        )


def _near_namesakes(names: Collection[str], state: State) -> Iterator[str]:
    ordered = sorted(names)[:_MOST_COMPARED]
    for at, name in enumerate(ordered):
        for other in get_close_matches(name, ordered[at + 1 :], cutoff=CLOSE_SPELLING):
            are_counties = state.find(name) is not None and state.find(other) is not None
            if not are_counties and _TELLING_PARTS.sub("", name).split() != _TELLING_PARTS.sub("", other).split():
                yield f"{name!r} and {other!r} are read as two regions. If they are one, spell them alike."
