"""A forecast as strength and timing."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.nhc.products import LEAD_HOURS

HOURS = np.array([0, *LEAD_HOURS], dtype=float)


def at_hours(curves: Array, hours: Array | float) -> Array:
    """Curves [..., HOURS] at other hours: linear between NHC's, and flat beyond them."""
    position = np.interp(hours, HOURS, np.arange(len(HOURS)))
    before = np.minimum(np.asarray(position, dtype=int), len(HOURS) - 2)
    return curves[..., before] + (position - before) * (curves[..., before + 1] - curves[..., before])


def hour_reaching(timing: Array, share: float) -> Array:
    """[...]: the hour at which rising curves [..., HOURS] first reach a share between 0 and 1."""
    low, rise = timing[..., :-1], np.diff(timing, axis=-1)
    return (np.clip((share - low) / np.maximum(rise, 1e-12), 0, 1) * np.diff(HOURS)).sum(axis=-1)


def from_zero(cumulative: Array) -> Array:
    """Values at NHC's lead hours, with hour 0 put in front."""
    return np.concatenate([np.zeros_like(cumulative[..., :1]), cumulative], axis=-1)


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
        below = np.broadcast_to(HOURS / HOURS[-1] if usual is None else usual[:, 0], timing[:, 0].shape)
        for threshold in range(timing.shape[1]):
            below = timing[:, threshold] = np.where(total[:, threshold] > 0, timing[:, threshold], below)
        # Stronger wind cannot be likelier than weaker wind; rounding and blank rows can make it look so.
        chances = total[..., 0] if strength is None else strength
        return cls(np.maximum.accumulate(chances[:, ::-1], axis=1)[:, ::-1], timing)

    def begun_by(self, hours: float) -> Array:
        """[site, threshold]"""
        return self.strength * at_hours(self.timing, hours)
