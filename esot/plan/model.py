"""A shelter plan and its regions."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esot.arrays import Array
from esot.english import listed
from esot.errors import InputError, suggestion
from esot.files.digests import identifier
from esot.geography.counties import load_state

UNNAMED_REGION = "all"
# The share of a county's residents who come to shelters in a direct hit. The Central plan provides for 1.9%.
DIRECT_HIT_SHARE = 0.018
_MOST_NAMED = 8
_MOST_IN_A_TITLE = 2
_NUMBERED_REGION = re.compile(r"(?:region )?(\d+)")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")

Record = dict[str, str | int | float | None]


def region_name(text: str) -> str:
    """One spelling, so that a stray full stop or another form of a letter does not split a region in two."""
    name = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return name.rstrip(". ") or name


def name_key(name: str) -> str:
    """What stays the same of a shelter's name in any case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return _NOT_ALPHANUMERIC.sub("", folded) or folded


def _some(names: Sequence[str], separator: str = ", ") -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return separator.join(names[:_MOST_NAMED]) + more


@dataclass(frozen=True)
class Shelter:
    """A building. Its ``name`` is unique within the plan, and the buildings of one campus share a ``site``.

    A zone is None where the plan does not say, and empty for a building outside any. Evacuation zones are
    like "A", and surge zones like "3" or "4-5". Either is "Yes" where the plan does not name the zone.
    """

    name: str
    fips: str
    county: str
    shelter_class: int
    places: int
    longitude: float | None = None
    latitude: float | None = None
    address: str | None = None
    evacuation_zone: str | None = None
    surge_zone: str | None = None
    takes_pets: bool | None = None
    site: str | None = None
    id: str | None = None


def places_in(shelters: Iterable[Shelter]) -> int:
    return sum(shelter.places for shelter in shelters)


@dataclass(frozen=True)
class Region:
    """Counties whose shelters open together, class by class.

    ``population[county]`` is the people who may need a place (None where unknown), and
    ``capacity[county][k]`` the places in class k + 1. ``estimated`` names the counties whose population is
    their residents times ``DIRECT_HIT_SHARE``. ``shelters`` is empty unless the plan lists buildings.
    """

    name: str
    state: str
    counties: tuple[str, ...]
    fips: tuple[str, ...]
    population: tuple[float | None, ...]
    capacity: tuple[tuple[int, ...], ...]
    estimated: tuple[str, ...] = ()
    shelters: tuple[Shelter, ...] = ()
    special_needs: tuple[Shelter, ...] = ()  # buildings for such people alone, which are no part of ``capacity``
    shared: tuple[str, ...] = ()  # the counties that are in another region too

    @property
    def title(self) -> str:
        """What people read. ``name`` is the region's key in datasets and commands."""
        numbered = _NUMBERED_REGION.fullmatch(self.name)
        if (numbered or self.name == UNNAMED_REGION) and len(self.counties) == 1 and not self.shared:
            return self.counties[0]
        if numbered:
            return f"Region {numbered[1]} ({listed(self.counties, _MOST_IN_A_TITLE)})"
        if self.name == UNNAMED_REGION:
            return "All counties"
        for county in self.counties:  # a region named for a county is spelt as the Census spells it
            if region_name(county) == self.name:
                return county
        return " ".join(word[:1].upper() + word[1:] for word in self.name.split())

    @property
    def demand_note(self) -> str:
        """A sentence to show beside any demand that is an estimate; empty if none is."""
        if not self.estimated:
            return ""
        is_everywhere = len(self.estimated) == len(self.counties) > _MOST_NAMED
        counties = f"all {len(self.counties)} counties" if is_everywhere else ", ".join(self.estimated)
        return (
            f"Demand is an estimate for {counties}: the plan gives none, "
            f"so it is {DIRECT_HIT_SHARE:.1%} of the Census's 2020 residents."
        )

    @property
    def class_count(self) -> int:
        return len(self.capacity[0])

    @cached_property
    def classes(self) -> tuple[int, ...]:
        """The classes that have places. Solvers count levels over these alone."""
        return tuple(int(k) + 1 for k in np.flatnonzero(np.sum(self.capacity, axis=0)))

    @cached_property
    def open_places(self) -> Array:
        """[county, level]: the places open at each level."""
        running = np.cumsum(np.pad(self.capacity, ((0, 0), (1, 0))), axis=1, dtype=float)
        return running[:, [0, *self.classes]]

    @property
    def lacks_population(self) -> list[str]:
        return [county for county, people in zip(self.counties, self.population, strict=True) if people is None]

    def require_people(self) -> None:
        if self.lacks_population:
            raise InputError(
                f"Region {self.title} lacks populations for {', '.join(self.lacks_population)}. "
                "Add a population column to the plan, or give a file with --population."
            )

    @cached_property
    def people(self) -> Array:
        """[county]: the populations, all of which must be known."""
        self.require_people()
        return np.array(self.population, dtype=float)

    def level_of(self, open_classes: int) -> int:
        """The level at which classes 1 to ``open_classes`` are open."""
        if not 0 <= open_classes <= self.class_count:
            raise InputError(f"Region {self.title} has classes 1 to {self.class_count}, not {open_classes}.")
        return bisect_right(self.classes, open_classes)

    def class_at(self, level: int) -> int:
        """The last class open at a level; 0 for none."""
        return (0, *self.classes)[level]

    def by_class(self, by_level: Array) -> Array:
        """Spread [..., level above 0] to [..., class]. An empty class opens with the next that has places."""
        return by_level[..., [bisect_left(self.classes, k) for k in range(1, self.class_count + 1)]]


@dataclass(frozen=True)
class ShelterPlan:
    """``notices`` say how the files were understood, and name every row that was left out."""

    state: str
    regions: tuple[Region, ...]
    notices: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()  # a sentence for each kind of county or place left out, which briefings repeat

    def region(self, name: str | None = None) -> Region:
        """A region by its key, its title, or its only county. With no name: the only region, or else Central."""
        if name is None and len(self.regions) == 1:
            return self.regions[0]
        wanted = region_name(name or "central")
        by_name = {region.name: region for region in self.regions}
        if wanted in by_name:
            return by_name[wanted]
        for region in self.regions:
            if wanted in _other_names(region):
                return region
        holders = self._regions_with(wanted)
        if len(holders) == 1 and len(holders[0].counties) == 1:
            return holders[0]
        if not name:
            problem = "Choose a --region."
        elif holders:
            problem = f"{name} is not a region of its own: it is in {listed([repr(each.name) for each in holders])}."
        else:
            known = [each for region in self.regions for each in (region.name, region_name(region.title))]
            problem = f"The plan has no region {name!r}.{suggestion(name, known)}"
        raise InputError(f"{problem} The plan's regions: {', '.join(by_name)}.")

    def _regions_with(self, county: str) -> list[Region]:
        state = load_state(self.state)
        at = state.find(county)
        # A small number is a region's, though it could be read as the end of a FIPS code.
        if at is None or (county.isdecimal() and len(county) < 4):
            return []
        return [region for region in self.regions if state.fips[at] in region.fips]

    def shelter(self, name: str) -> tuple[Region, Shelter]:
        """A building and its region, by name in any case and spacing."""
        known = [(region, shelter) for region in self.regions for shelter in region.shelters]
        if not known:
            raise InputError(f"The plan names no shelters, so it has no {name!r}. Give it a row and a name for each.")
        wanted = name_key(name)
        found = [(region, shelter) for region, shelter in known if name_key(shelter.name) == wanted]
        if not found:
            # Namesakes differ only in the brackets at the end of their names.
            found = [(region, shelter) for region, shelter in known if wanted in _keys_before_brackets(shelter.name)]
        if len(found) == 1:
            return found[0]
        if found:
            candidates = _some([repr(shelter.name) for _, shelter in found], " or ")
            raise InputError(f"{name!r} could be {candidates}. Give one of those names in full.")
        if any(name_key(each.name) == wanted for region in self.regions for each in region.special_needs):
            raise InputError(f"{name!r} is for special needs alone, so its places are no part of any order.")
        names = [shelter.name for _, shelter in known]
        holders = [repr(each) for each in names if wanted and wanted in name_key(each)]
        hint = f" Did you mean {_some(holders, ' or ')}?" if holders else suggestion(name, names)
        raise InputError(f"The plan has no shelter {name!r}.{hint}")

    def records(self) -> list[Record]:
        """The rows of the ``shelter_plan`` dataset."""
        return [
            {
                "region": region.name,
                "county_fips": fips,
                "county": county,
                "shelter_class": shelter_class,
                "capacity": places,
                "population": people,
                "is_population_estimated": county in region.estimated,
            }
            for region in self.regions
            for county, fips, people, row in zip(
                region.counties, region.fips, region.population, region.capacity, strict=True
            )
            for shelter_class, places in enumerate(row, start=1)
        ]

    @property
    def plan_id(self) -> str:
        """A digest of the counties' figures as the plan gives them. Neither names nor estimates change it."""
        given = self.records()
        for record in given:
            if record.pop("is_population_estimated"):
                record["population"] = None
        return identifier("p", given)


def _other_names(region: Region) -> tuple[str, ...]:
    whole = ("all counties",) if region.name == UNNAMED_REGION else ()
    return region_name(region.title), f"region {region.name}", *whole


def _keys_before_brackets(name: str) -> list[str]:
    return [name_key(name[: bracket.start()]) for bracket in re.finditer(r" \(", name)]
