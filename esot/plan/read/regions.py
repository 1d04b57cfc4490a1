"""Puts a plan's places and demand together as regions."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches

from esot.errors import InputError
from esot.geography.counties import CLOSE_SPELLING, State
from esot.plan.model import DIRECT_HIT_SHARE, UNNAMED_REGION, Region, Shelter
from esot.plan.read.demand import shared_out

_MOST_COMPARED = 100
# Regions that differ only in these are meant to.
_TELLING_PARTS = re.compile(r"north|south|east|west|upper|lower|\d+|\b([a-z]{1,2}|[ivx]+)\b")


class Draft:
    """A plan while it is read. Counties are positions in the state."""

    def __init__(self, state: State, demand: dict[int, float]) -> None:
        self.demand = demand
        self.shelters: dict[str, list[Shelter]] = defaultdict(list)
        self.notices: list[str] = []
        self._state = state
        self._places: dict[int, dict[str, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
        self._homes: dict[int, str] = {}  # the region of a county that has no places

    def add(self, region: str | None, county: int, places: Mapping[int, int]) -> None:
        if region and places:
            by_class = self._places[county][region]
            for number, count in places.items():
                by_class[number] += count
        elif region:
            self._homes.setdefault(county, region)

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
            elif any(people[county, name] for county in counties if county in self.demand):
                raise InputError(f"{source}: region {name!r} has no places.")
            else:
                self.notices.append(f"Region {name!r} left out: it has no places.")
        self.notices += _near_namesakes(self._region_names, self._state)
        self.notices += [f"{region.title}: {region.demand_note}" for region in regions if region.estimated]
        return tuple(regions)

    def _keep_counties_without_shelters(self) -> None:
        for county in sorted(self.demand.keys() - self._places.keys()):
            name = self._state.names[county]
            if county in self._homes:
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
        last_class = max(number for by_class in places for number, count in by_class.items() if count)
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
        )


def _near_namesakes(names: Collection[str], state: State) -> Iterator[str]:
    ordered = sorted(names)[:_MOST_COMPARED]
    for at, name in enumerate(ordered):
        for other in get_close_matches(name, ordered[at + 1 :], cutoff=CLOSE_SPELLING):
            are_counties = state.find(name) is not None and state.find(other) is not None
            if not are_counties and _TELLING_PARTS.sub("", name).split() != _TELLING_PARTS.sub("", other).split():
                yield f"{name!r} and {other!r} are read as two regions. If they are one, spell them alike."
