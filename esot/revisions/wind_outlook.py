"""A forecast as strength and timing."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.nhc.products import LEAD_HOURS

HOURS = np.array([0, *LEAD_HOURS], dtype=float)
_INDICES = np.arange(len(HOURS), dtype=float)
_INTERVAL_HOURS = np.diff(HOURS)


def at_hours(curves: Array, hours: Array | float) -> Array:
    """Curves [..., HOURS] at other hours: linear between NHC's, and flat beyond them."""
    before, fraction = _locate_one(hours) if isinstance(hours, int | float) else _locate(hours)
    start = curves[..., before]
    end = curves[..., before + 1]
    return start + fraction * (end - start)


def _locate(hours: Array) -> tuple[Array, Array]:
    """The index in ``HOURS`` at which each hour's interval starts, and how far through that interval it lies."""
    position = np.interp(hours, HOURS, _INDICES)
    before = np.minimum(position.astype(int), len(HOURS) - 2)
    return before, position - before


@lru_cache(maxsize=256)
def _locate_one(hour: float) -> tuple[int, float]:
    """The same few hours are asked for at every advisory and place."""
    before, fraction = _locate(np.array([hour]))
    return before.item(), fraction.item()


def hour_reaching(timing: Array, share: float) -> Array:
    """[...]: the hour at which rising curves [..., HOURS] first reach a share between 0 and 1."""
    start = timing[..., :-1]
    rise = np.maximum(timing[..., 1:] - start, 1e-12)
    part_below = ((share - start) / rise).clip(0, 1)  # of each interval between NHC's hours
    return (part_below * _INTERVAL_HOURS).sum(axis=-1)


def from_zero(cumulative: Array) -> Array:
    """Values at NHC's lead hours, with hour 0 put in front."""
    at_hour_zero = np.zeros((*cumulative.shape[:-1], 1), dtype=cumulative.dtype)
    return np.concatenate([at_hour_zero, cumulative], axis=-1)


@dataclass(frozen=True, eq=False)
class WindOutlook:
    """``strength[site, threshold]`` is the chance of such wind within 120 hours.

    ``timing[site, threshold, HOURS]`` is the chance that it has begun by each hour, given that it comes.
    """

    strength: Array
    timing: Array

    @classmethod
    def from_cumulative(cls, probability: Array, strength: Array | None = None, usual: Array | None = None) -> Self:
        """From the text product's ``probability[site, threshold, lead]``; GIS may supply ``strength``.

        A threshold that the text leaves blank takes the timing of the one below, and 34 kt takes ``usual``.
        """
        total = probability[..., -1:]
        timing = from_zero(probability) / np.maximum(total, 1e-12)
        fallback = HOURS / HOURS[-1] if usual is None else usual[:, 0]
        for threshold in range(timing.shape[1]):
            is_listed = total[:, threshold] > 0
            timing[:, threshold] = np.where(is_listed, timing[:, threshold], fallback)
            fallback = timing[:, threshold]

        chances = total[..., 0] if strength is None else strength
        # Stronger wind cannot be likelier than weaker wind; rounding and blank rows can make it look so.
        strongest_first = np.maximum.accumulate(chances[:, ::-1], axis=1)
        return cls(strongest_first[:, ::-1], timing)

    def of_site(self, site: int) -> Self:
        return type(self)(self.strength[site : site + 1], self.timing[site : site + 1])

    def begun_by(self, hours: float) -> Array:
        """[site, threshold]"""
        return self.strength * at_hours(self.timing, hours)
