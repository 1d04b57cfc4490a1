"""One intensity in knots from the chances of 34, 50 and 64 kt winds."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

from esot.arrays import Array
from esot.process.model import MAX_KT

_THRESHOLDS_KT = np.array([34.0, 50.0, 64.0])
_USUAL_SPREAD_KT = 25.0
_GRID_KT = np.linspace(0, MAX_KT, 4001)


def _tails(mean_kt: Array, spread_kt: float) -> Array:
    return ndtr((mean_kt[..., None] - _THRESHOLDS_KT) / spread_kt)


def normal_mean(probability: Array, spread_kt: float) -> Array:
    """[...]: the mean at which a normal's three tails add up to those of ``probability[..., threshold]``."""
    total = probability.sum(axis=-1)
    grid_totals = _tails(_GRID_KT, spread_kt).sum(axis=1)
    mean_kt = np.interp(total, grid_totals, _GRID_KT)
    return np.where(total > 0, mean_kt, 0)


def fit_spread(probability: Array) -> float:
    """The one standard deviation, from 10 to 40 kt, that best matches each tail on its own."""
    telling = probability[probability[..., 0] >= 0.2]  # below that, most rows at 50 and 64 kt are blank
    if not len(telling):
        return _USUAL_SPREAD_KT

    def misfit(spread_kt: float) -> float:
        mean_kt = normal_mean(telling, spread_kt)
        errors = _tails(mean_kt, spread_kt) - telling
        return float(np.sum(errors**2))

    best = minimize_scalar(misfit, bounds=(10, 40), method="bounded")
    return float(best.x)


def two_point(probability: Array) -> tuple[Array, Array]:
    """The mean and standard deviation through the 34 and 64 kt tails, as behind the paper's figures.

    Where the two chances are equal there is no such normal, and the mean is not finite.
    """
    chance_34 = probability[..., 0]
    chance_64 = np.maximum(probability[..., 2], 1e-14)
    z34 = ndtri(1 - chance_34)
    z64 = ndtri(1 - chance_64)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_kt = (64 * z34 - 34 * z64) / (z34 - z64)
        spread_kt = (64 - 34) / (z64 - z34)
    mean_kt = np.where(z64 > z34, np.maximum(mean_kt, 0), np.inf)

    has_threat = chance_34 > 0
    mean_kt = np.where(has_threat, mean_kt, 0)
    spread_kt = np.where(has_threat, spread_kt, np.nan)
    return mean_kt, spread_kt
