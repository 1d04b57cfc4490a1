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
        last, lead, drift = process.last_period, costs.costs.lead_periods, process.drift_kt
        saving = _saving_by_county(costs)

        def expected(values: Array, period: int, later: int) -> Array:
            if spread := process.sigma * (later - period) ** 0.5 / _STEP_KT:
                values = gaussian_filter1d(values, max(spread, 1e-3), axis=1, mode="nearest", truncate=3)
            shift = np.rint((drift[later] - drift[period]) / _STEP_KT).astype(int)
            at = np.clip(np.arange(len(_GRID_KT)) + shift[:, None], 0, len(_GRID_KT) - 1)
            return np.take_along_axis(values, at[..., None], axis=1)

        table = np.zeros((last, *saving.shape, 2), dtype=np.float32)
        rest = saving if lead == 0 else np.zeros_like(saving)
        for period in reversed(range(last)):
            first = expected(saving, period, period + lead) if period + lead <= last else np.zeros_like(saving)
            rest = first + expected(rest, period, period + 1)
            table[period] = np.stack([first, rest], axis=-1)

        spread_kt = np.maximum(process.sigma * np.sqrt(np.arange(last + 1))[:, None], 1e-2)
        beyond = (-_mean_excess(-drift, spread_kt), MAX_KT + _mean_excess(drift - MAX_KT, spread_kt))
        return cls(table.reshape(*table.shape[:3], -1), beyond)

    def of_state(self, unclipped_kt: Array, period: int) -> Array:
        """[path, figure] from the full state [path, county]."""
        at = np.clip((unclipped_kt.T - _GRID_KT[0]) / _STEP_KT + 0.5, 0, len(_GRID_KT) - 1).astype(np.intp)
        total = np.zeros((len(unclipped_kt), self.table.shape[-1]), dtype=np.float32)
        for table, rows in zip(self.table[period], at, strict=True):
            total += table.take(rows, axis=0)
        return total

    def of_intensity(self, intensity_kt: Array, period: int) -> Array:
        """[path, figure] from what a policy may see: the clipped intensities [path, county]."""
        low, high = self.beyond_kt
        state = np.where(intensity_kt <= 0, low[period], np.where(intensity_kt >= MAX_KT, high[period], intensity_kt))
        return self.of_state(state, period)


def _saving_by_county(costs: CostModel) -> Array:
    """[county, grid, class]. Under pooling, a county takes its population's share of the region's saving."""
    people = costs.region.people
    wanted, penalty = costs.pool_demand(np.repeat(clipped(_GRID_KT)[:, None], len(people), axis=1))
    saving = penalty[..., None] * np.diff(np.minimum(wanted[..., None], costs.pool_places), axis=-1)
    if costs.is_pooled:
        saving = saving * (people / (people.sum() or 1))[:, None]
    return np.ascontiguousarray(saving.transpose(1, 0, 2))


def _mean_excess(mean: Array, spread: Array) -> Array:
    """E[Z | Z > 0] for a normal Z."""
    z = mean / spread
    return np.maximum(mean + spread * np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi), 0)
