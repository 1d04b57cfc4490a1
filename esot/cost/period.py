"""The cost of one period at each level of opening."""

from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.cost.demand import demand
from esot.plan.model import Region
from esot.settings import CostSettings, DemandSettings, PlanSettings


@dataclass(frozen=True)
class CostModel:
    """Intensities are [..., county]. A pool is a county, or the whole region under pooled allocation."""

    region: Region
    costs: CostSettings
    demand: DemandSettings
    plan: PlanSettings

    @property
    def is_pooled(self) -> bool:
        return self.plan.allocation == "pooled"

    @property
    def pool_places(self) -> Array:
        """[pool, level]"""
        places = self.region.open_places
        return places.sum(axis=0, keepdims=True) if self.is_pooled else places

    def pool_demand(self, intensity_kt: Array) -> tuple[Array, Array]:
        """The people who need a place, and the penalty for each one without: both [..., pool]."""
        people = demand(intensity_kt, self.region, self.demand)
        penalty = (self.costs.penalty_rate * intensity_kt) ** self.costs.penalty_power
        if not self.is_pooled:
            return people, penalty
        total = people.sum(axis=-1, keepdims=True)
        total_penalty = (people * penalty).sum(axis=-1, keepdims=True)
        mean_penalty = total_penalty / np.maximum(total, 1e-12)
        return total, mean_penalty

    def period_cost(self, intensity_kt: Array) -> Array:
        """[..., level]: holding the open places, plus penalties for people whom closed places could take."""
        people, penalty = self.pool_demand(intensity_kt)
        placeable = np.minimum(people, self.pool_places[:, -1])
        by_level = []
        for places in self.pool_places.T:
            holding_cost = self.costs.holding_rate * places.sum()
            unsheltered = np.maximum(placeable - places, 0)
            penalty_cost = np.einsum("...p,...p->...", unsheltered, penalty)
            by_level.append(holding_cost + penalty_cost)
        return np.stack(by_level, axis=-1)

    def occupancy(self, intensity_kt: Array, levels: Array) -> tuple[Array, Array, Array]:
        """Unsheltered people, idle places and shortfall, each [..., pool], with ``levels[...]`` in effect."""
        people, _ = self.pool_demand(intensity_kt)
        open_places = self.pool_places.T[levels]
        all_places = self.pool_places[:, -1]
        placeable = np.minimum(people, all_places)
        unsheltered = np.maximum(placeable - open_places, 0)
        idle = np.maximum(open_places - people, 0)
        shortfall = np.maximum(people - all_places, 0)
        return unsheltered, idle, shortfall
