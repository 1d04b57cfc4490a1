"""A shelter plan and its regions."""

import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pydantic import TypeAdapter

from esot.arrays import Array
from esot.errors import InputError, suggestion
from esot.files.digests import identifier

UNNAMED_REGION = "all"


def region_name(text: str) -> str:
    """One spelling, so that a stray full stop or another form of a letter does not split a region in two."""
    name = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return name.rstrip(". ") or name


@dataclass(frozen=True)
class Region:
    """Counties whose shelters open together, class by class.

    ``population[county]`` is the people who may need a place (None where unknown), and
    ``capacity[county][k]`` the places in class k + 1.
    """

    name: str
    state: str
    counties: tuple[str, ...]
    fips: tuple[str, ...]
    population: tuple[float | None, ...]
    capacity: tuple[tuple[int, ...], ...]

    @property
    def title(self) -> str:
        if self.name == UNNAMED_REGION:
            return "All counties"
        return " ".join(word[:1].upper() + word[1:] for word in self.name.split())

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

    def region(self, name: str | None = None) -> Region:
        """A region by name. With no name: the only region, or else Central."""
        by_name = {region.name: region for region in self.regions}
        wanted = region_name(name or "central")
        if wanted in by_name:
            return by_name[wanted]
        if name is None and len(self.regions) == 1:
            return self.regions[0]
        problem = f"The plan has no region {name!r}.{suggestion(name, by_name)}" if name else "Choose a --region."
        raise InputError(f"{problem} The plan's regions: {', '.join(by_name)}.")

    def records(self) -> list[dict[str, str | int | float | None]]:
        """The rows of the ``shelter_plan`` dataset."""
        return [
            {
                "region": region.name,
                "county_fips": fips,
                "county": county,
                "shelter_class": shelter_class,
                "capacity": places,
                "population": people,
            }
            for region in self.regions
            for county, fips, people, row in zip(
                region.counties, region.fips, region.population, region.capacity, strict=True
            )
            for shelter_class, places in enumerate(row, start=1)
        ]

    @property
    def plan_id(self) -> str:
        return identifier("p", self.records())


PLAN_JSON = TypeAdapter(ShelterPlan)
