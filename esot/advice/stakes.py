"""What is at stake at a group of sites, in units of one place held for 12 hours."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.geography.counties import distance_km, load_state
from esot.plan.model import Region
from esot.settings import AdviceSettings


@dataclass(frozen=True, eq=False)
class Stakes:
    """``people[site]`` share ``places[level]`` in proportion; ``position[site, (longitude, latitude)]``."""

    people: Array
    places: Array
    position: Array
    settings: AdviceSettings

    @classmethod
    def from_region(cls, region: Region, settings: AdviceSettings) -> Self:
        state = load_state(region.state)
        centres = state.centres[state.positions(region.fips)]
        places = region.open_places.sum(axis=0)
        return cls(region.people, places, centres, settings)

    @cached_property
    def distance_km(self) -> Array:
        return distance_km(self.position, self.position)

    @cached_property
    def unplaced_share(self) -> Array:
        """[threshold, level]: the share of a site's people who need a place in such wind and have none."""
        if not self.people.any():
            return np.zeros((len(self.settings.demand_shares), len(self.places)))
        covered = self.places / max(self.people.sum(), 1e-9)
        in_need = np.array(self.settings.demand_shares)[:, None]
        return np.maximum(in_need - covered, 0)

    @cached_property
    def onset_loss(self) -> Array:
        """[threshold, level]: what the onset of each threshold adds, per person of a site's population."""
        penalty_so_far = np.cumsum(self.settings.penalties)[:, None]
        total = penalty_so_far * self.unplaced_share
        return np.diff(total, axis=0, prepend=0)
