"""A region's shelters as they stand: those that may be used, and those that are set aside."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from esot.advice.results import SetAside
from esot.arrays import Array
from esot.plan.exposure import is_first_to_flood
from esot.plan.model import Region, Shelter, places_in
from esot.recorded.facts import Recorded

_EMPTY_THE_SHORE = {"hurricane_warning", "surge_warning", "surge_watch"}

_Reason = Literal["zone", "closed", "special_needs"]


@dataclass(frozen=True, eq=False)
class Stock:
    """``county_warnings`` holds the kinds in force, by FIPS code."""

    planned: Region
    recorded: Recorded
    county_warnings: dict[str, tuple[str, ...]]

    @cached_property
    def region(self) -> Region:
        """The planned one, less the buildings that are set aside."""
        if not self._withheld:
            return self.planned
        capacity = np.array(self.planned.capacity)
        for shelter in self._withheld:
            capacity[self.planned.fips.index(shelter.fips), shelter.shelter_class - 1] -= shelter.places
        usable = tuple(shelter for shelter in self.planned.shelters if shelter not in self._withheld)
        return replace(self.planned, shelters=usable, capacity=tuple(map(tuple, capacity.tolist())))

    @cached_property
    def class_ends(self) -> Array:
        """0, and then the usable places once each planned class is open."""
        by_class = np.sum(self.region.capacity, axis=0)
        return np.cumsum([0.0, *(by_class[shelter_class - 1] for shelter_class in self.planned.classes)])

    @cached_property
    def open_places(self) -> int:
        """Those recorded, less any in buildings that the surge may reach."""
        unsafe = [each for each, reason in self._withheld.items() if reason == "zone" and self._is_open(each)]
        return max(self.recorded.open_places - places_in(unsafe), 0)

    @property
    def set_aside(self) -> tuple[SetAside, ...]:
        apart: dict[Shelter, _Reason] = dict.fromkeys(self.planned.special_needs, "special_needs")
        return tuple(
            SetAside(
                each.name,
                each.county,
                each.places,
                reason,
                each.address,
                each.evacuation_zone,
                each.surge_zone,
                each.takes_pets,
                is_open=self._is_open(each),
            )
            for each, reason in (self._withheld | apart).items()
        )

    def _is_open(self, shelter: Shelter) -> bool:
        return shelter.name in self.recorded.shelters

    @cached_property
    def _withheld(self) -> dict[Shelter, _Reason]:
        closed = set(self.recorded.closed_shelters) - set(self.recorded.shelters)
        at_risk = {fips for fips in self.planned.fips if _EMPTY_THE_SHORE & set(self.county_warnings.get(fips, ()))}
        withheld: dict[Shelter, _Reason] = {}
        for shelter in self.planned.shelters:
            if shelter.name in closed:
                withheld[shelter] = "closed"
            elif shelter.fips in at_risk and is_first_to_flood(shelter):
                withheld[shelter] = "zone"
        return withheld
