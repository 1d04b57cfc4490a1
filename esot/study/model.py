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
_BLOCK_PATHS = 500


@dataclass(frozen=True, eq=False)
class StudyModel:
    """Orders are given in periods 0 to N - 1, and costs run over periods 0 to N."""

    costs: CostModel
    process: StormProcess

    @classmethod
    def from_settings(cls, region: Region, process: StormProcess, settings: Settings) -> Self:
        return cls(CostModel(region, settings.costs, settings.demand, settings.plan), process)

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
        counties = intensity_kt.shape[2]
        blocks = range(0, len(intensity_kt), _BLOCK_PATHS)
        cost = np.concatenate([self.costs.period_cost(intensity_kt[at : at + _BLOCK_PATHS]) for at in blocks])
        midpoints = np.repeat(np.append(_SAA_EDGES_KT - 5, _SAA_EDGES_KT[-1] + 5)[:, None], counties, axis=1)
        binned_cost = self.costs.period_cost(midpoints)[np.digitize(intensity_kt.mean(axis=2), _SAA_EDGES_KT)]
        return StoppingProblem(
            self.over_periods(self.features, intensity_kt),
            self._by_order(cost),
            linear_features=counties,
            bins=Bins(counties, _SAA_EDGES_KT, self._by_order(binned_cost)),
        )

    def over_periods(self, features: Callable[[Array, int], Array], paths: Array) -> Array:
        """[path, period, feature], laid out so that each period's features are together in memory."""
        periods = range(self.process.last_period)
        return np.stack([features(paths[:, period], period) for period in periods]).transpose(1, 0, 2)

    def levels_in_effect(self, levels: Array) -> Array:
        """[path, period 0 to N] from the ordered ``levels[path, period]``."""
        ordered = np.hstack([np.zeros((len(levels), self.lead), dtype=levels.dtype), levels, levels[:, -1:]])
        return ordered[:, : self.process.last_period + 1]

    def _by_order(self, period_cost: Array) -> Array:
        """Charge each period's cost to the last order that can change it."""
        last, lead = self.process.last_period, self.lead
        cost = np.zeros_like(period_cost[:, :last])
        reached = period_cost[:, lead : lead + last]
        cost[:, : reached.shape[1]] = reached
        cost[:, 0] += period_cost[:, :lead, :1].sum(axis=1)
        if lead == 0:
            cost[:, -1] += period_cost[:, last]
        return cost
