"""What each class can be expected to save, given today's intensities.

Policies see these figures beside the intensities. They add no information, being functions of the
same period's intensities, but they spare each solver from learning the cost function from noise.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import log_ndtr

from esot.arrays import Array
from esot.cost.period import CostModel
from esot.process.model import MAX_KT, StormProcess, clipped

_STEP_KT = 0.25
_GRID_KT = np.arange(-100, 200 + _STEP_KT, _STEP_KT)


@dataclass(frozen=True, eq=False)
class Outlook:
    """``table[period, county, grid, figure]``: for each class, the penalty that it is expected to save in
    the first period that an order reaches, and in all periods from then on. ``beyond_kt[period, county]``
    holds the unclipped intensity to assume at 0 kt and at 100 kt.
    """

    table: Array
    beyond_kt: tuple[Array, Array]

    @classmethod
    def from_model(cls, costs: CostModel, process: StormProcess) -> Self:
        return cls(_saving_table(costs, process), _beyond_limits(process))

    def of_state(self, unclipped_kt: Array, period: int) -> Array:
        """[path, figure] from the full state [path, county]."""
        grid_position = (unclipped_kt.T - _GRID_KT[0]) / _STEP_KT
        nearest_rows = np.clip(grid_position + 0.5, 0, len(_GRID_KT) - 1).astype(np.intp)
        total = np.zeros((len(unclipped_kt), self.table.shape[-1]), dtype=np.float32)
        for county_table, rows in zip(self.table[period], nearest_rows, strict=True):
            total += county_table.take(rows, axis=0)
        return total

    def of_intensity(self, intensity_kt: Array, period: int) -> Array:
        """[path, figure] from what a policy may see: the clipped intensities [path, county]."""
        below_kt, above_kt = self.beyond_kt
        state = np.where(intensity_kt >= MAX_KT, above_kt[period], intensity_kt)
        state = np.where(intensity_kt <= 0, below_kt[period], state)
        return self.of_state(state, period)


def _saving_table(costs: CostModel, process: StormProcess) -> Array:
    """[period, county, grid, figure]"""
    last = process.last_period
    lead = costs.costs.lead_periods
    saving = _saving_by_county(costs)
    nothing = np.zeros_like(saving)

    table = np.zeros((last, *saving.shape, 2), dtype=np.float32)
    from_then_on = saving if lead == 0 else nothing
    for period in reversed(range(last)):
        reached = period + lead
        when_reached = _expected(process, saving, period, reached) if reached <= last else nothing
        from_then_on = when_reached + _expected(process, from_then_on, period, period + 1)
        table[period] = np.stack([when_reached, from_then_on], axis=-1)
    return table.reshape(*table.shape[:3], -1)


def _expected(process: StormProcess, values: Array, period: int, later: int) -> Array:
    """The mean of ``values[county, grid, class]`` in a later period, from each intensity in this one."""
    spread_rows = process.sigma * (later - period) ** 0.5 / _STEP_KT
    if spread_rows:
        values = gaussian_filter1d(values, max(spread_rows, 1e-3), axis=1, mode="nearest", truncate=3)
    drift_kt = process.drift_kt[later] - process.drift_kt[period]
    drift_rows = np.rint(drift_kt / _STEP_KT).astype(int)
    rows = np.arange(len(_GRID_KT)) + drift_rows[:, None]
    rows_on_grid = np.clip(rows, 0, len(_GRID_KT) - 1)
    return np.take_along_axis(values, rows_on_grid[..., None], axis=1)


def _saving_by_county(costs: CostModel) -> Array:
    """[county, grid, class]. Under pooling, a county takes its population's share of the region's saving."""
    people = costs.region.people
    intensity_kt = np.repeat(clipped(_GRID_KT)[:, None], len(people), axis=1)
    wanted, penalty = costs.pool_demand(intensity_kt)
    placed = np.minimum(wanted[..., None], costs.pool_places)
    saving = penalty[..., None] * np.diff(placed, axis=-1)
    if costs.is_pooled:
        shares = people / (people.sum() or 1)
        saving = saving * shares[:, None]
    return np.ascontiguousarray(saving.transpose(1, 0, 2))


def _beyond_limits(process: StormProcess) -> tuple[Array, Array]:
    """Each [period, county]: the mean unclipped intensity, given that it is under 0 kt, and over 100 kt."""
    periods = np.arange(process.last_period + 1)[:, None]
    spread_kt = np.maximum(process.sigma * np.sqrt(periods), 1e-2)
    below_kt = -_mean_excess(-process.drift_kt, spread_kt)
    above_kt = MAX_KT + _mean_excess(process.drift_kt - MAX_KT, spread_kt)
    return below_kt, above_kt


def _mean_excess(mean: Array, spread: Array) -> Array:
    """E[Z | Z > 0] for a normal Z."""
    z = mean / spread
    log_ratio = -(z**2) / 2 - log_ndtr(z)  # far in the tail, density and chance each round to 0
    excess = mean + spread * np.exp(log_ratio) / np.sqrt(2 * np.pi)
    return np.maximum(excess, 0)
