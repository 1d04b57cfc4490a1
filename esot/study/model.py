"""A region, a storm process and costs, put as a stopping problem."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.cost.period import CostModel
from esot.plan.model import Region
from esot.policies.problem import Bins, StoppingProblem
from esot.process.model import StormProcess
from esot.settings import Settings
from esot.study.outlook import Outlook

_SAA_EDGES_KT = np.arange(10.0, 100.0, 10.0)
_SAA_MIDPOINTS_KT = np.arange(5.0, 100.0, 10.0)
_BLOCK_PATHS = 500


@dataclass(frozen=True, eq=False)
class StudyModel:
    """Orders are given in periods 0 to N - 1, and costs run over periods 0 to N."""

    costs: CostModel
    process: StormProcess

    @classmethod
    def from_settings(cls, region: Region, process: StormProcess, settings: Settings) -> Self:
        costs = CostModel(region, settings.costs, settings.demand, settings.plan)
        return cls(costs, process)

    @property
    def region(self) -> Region:
        return self.costs.region

    @property
    def lead(self) -> int:
        return self.costs.costs.lead_periods

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook.from_model(self.costs, self.process)

    def features(self, intensity_kt: Array, period: int) -> Array:
        """What a policy sees, [path, feature], given one period's intensities [path, county]."""
        return np.hstack([intensity_kt, self.outlook.of_intensity(intensity_kt, period)])

    def problem(self, intensity_kt: Array) -> StoppingProblem:
        """The problem along ``intensity_kt[path, period, county]``."""
        return StoppingProblem(
            features=self.over_periods(self.features, intensity_kt),
            cost=self._by_order(self._period_cost(intensity_kt)),
            linear_features=intensity_kt.shape[2],
            bins=self._bins(intensity_kt),
        )

    def over_periods(self, features: Callable[[Array, int], Array], paths: Array) -> Array:
        """[path, period, feature], laid out so that each period's features are together in memory."""
        by_period = [features(paths[:, period], period) for period in range(self.process.last_period)]
        return np.stack(by_period).transpose(1, 0, 2)

    def levels_in_effect(self, levels: Array) -> Array:
        """[path, period 0 to N] from the ordered ``levels[path, period]``."""
        before_any_order = np.zeros((len(levels), self.lead), dtype=levels.dtype)
        last_order = levels[:, -1:]
        in_effect = np.hstack([before_any_order, levels, last_order])
        return in_effect[:, : self.process.last_period + 1]

    def _period_cost(self, intensity_kt: Array) -> Array:
        """[path, period 0 to N, level], a block of paths at a time to bound the memory."""
        starts = range(0, len(intensity_kt), _BLOCK_PATHS)
        blocks = [self.costs.period_cost(intensity_kt[start : start + _BLOCK_PATHS]) for start in starts]
        return np.concatenate(blocks)

    def _bins(self, intensity_kt: Array) -> Bins:
        """SAA's view, in which every county is at the midpoint of the county mean's bin."""
        counties = intensity_kt.shape[2]
        midpoints_kt = np.repeat(_SAA_MIDPOINTS_KT[:, None], counties, axis=1)
        cost_by_bin = self.costs.period_cost(midpoints_kt)
        bins = np.digitize(intensity_kt.mean(axis=2), _SAA_EDGES_KT)
        return Bins(counties, _SAA_EDGES_KT, self._by_order(cost_by_bin[bins]))

    def _by_order(self, period_cost: Array) -> Array:
        """Charge each period's cost to the last order that can change it."""
        last = self.process.last_period
        cost = np.zeros_like(period_cost[:, :last])
        reached = period_cost[:, self.lead : self.lead + last]
        cost[:, : reached.shape[1]] = reached

        closed_until_first_order = period_cost[:, : self.lead, :1]
        cost[:, 0] += closed_until_first_order.sum(axis=1)
        if self.lead == 0:  # the last period has no order of its own
            cost[:, -1] += period_cost[:, last]
        return cost
