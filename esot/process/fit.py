"""Fits the storm process to observed intensities."""

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.process.model import MAX_KT, StormProcess
from esot.settings import ProcessSettings

_LEAST_STEPS = 8
_NEGLIGIBLE = 1e-12


def mean_path(observed_kt: Array, settings: ProcessSettings) -> Array:
    """The process's mean [period, county] for one observed series [period, county]."""
    if settings.mean_path == "observed":
        starting_calm = observed_kt.copy()
        starting_calm[0] = 0
        return starting_calm
    # The first and last periods have no centred window. Averaging one side would pull a rising
    # storm's peak down, so they keep their own values.
    smoothed = observed_kt.astype(float)
    smoothed[1:-1] = (observed_kt[:-2] + observed_kt[1:-1] + observed_kt[2:]) / 3
    return smoothed


def fit_process(mean_kt: Array, observed_kt: Array, settings: ProcessSettings | None = None) -> StormProcess:
    """Estimate the parameters that ``settings`` leaves unset.

    ``mean_kt`` is [period, county]; ``observed_kt`` is one such series, or many as [series, period, county].
    Alpha is the slope of the observed changes on the mean's; sigma and the correlation come from what is
    left. A parameter on which the series says nothing stays neutral: alpha 1, correlation 0.
    """
    settings = settings or ProcessSettings()
    _check_series(mean_kt, observed_kt)
    observed = np.reshape(observed_kt, (-1, *mean_kt.shape)).astype(float)
    changes = np.diff(observed, axis=1)
    expected = np.broadcast_to(np.diff(mean_kt, axis=0), changes.shape)
    is_used = _usable_steps(observed)

    neutral = {"alpha": 1.0, "sigma": 0.0, "correlation": 0.0}
    given = settings.model_dump(include=set(neutral), exclude_none=True)
    estimates: dict[str, float] = {}
    if settings.alpha is None:
        estimates |= _estimate_alpha(changes[is_used], expected[is_used])
    alpha = (neutral | given | estimates)["alpha"]

    residuals = np.where(is_used, changes - alpha * expected, 0)
    degrees_of_freedom = max(is_used.sum() - len(estimates), 1)
    variance = np.sum(residuals**2) / degrees_of_freedom
    if settings.sigma is None:
        estimates["sigma"] = float(np.sqrt(variance))
    if settings.correlation is None:
        estimates |= _estimate_correlation(residuals, is_used, variance)

    parameters = neutral | given | estimates
    return StormProcess(np.asarray(mean_kt, dtype=float), **parameters, fitted=tuple(estimates))


def _check_series(mean_kt: Array, observed_kt: Array) -> None:
    if np.shape(observed_kt)[-2:] != np.shape(mean_kt) or len(mean_kt) < 2:
        raise InputError("The mean and the observed series need the same counties and two or more periods.")
    if not (np.isfinite(mean_kt).all() and np.isfinite(observed_kt).all()):
        raise InputError("The mean and the observed series must be finite.")


def _usable_steps(observed_kt: Array) -> Array:
    """[series, step, county]. A step that starts or ends at a limit was cut short, and would understate sigma."""
    is_inside = (observed_kt > 0) & (observed_kt < MAX_KT)
    is_whole = is_inside[:, 1:] & is_inside[:, :-1]
    if is_whole.sum() < _LEAST_STEPS:
        return np.ones_like(is_whole)
    return is_whole


def _estimate_alpha(changes: Array, expected: Array) -> dict[str, float]:
    """Empty if the mean never moves."""
    movement = np.sum(expected**2)
    if movement <= _NEGLIGIBLE:
        return {}
    return {"alpha": float(np.sum(expected * changes) / movement)}


def _estimate_correlation(residuals: Array, is_used: Array, variance: float) -> dict[str, float]:
    """Empty if no two counties share a usable step, or nothing is left to explain."""
    counties_together = is_used.sum(axis=2)
    pairs = np.sum(counties_together * (counties_together - 1))
    if pairs == 0 or variance <= _NEGLIGIBLE:
        return {}
    all_products = np.sum(residuals.sum(axis=2) ** 2)
    own_products = np.sum(residuals**2)
    covariance = (all_products - own_products) / pairs
    return {"correlation": float(np.clip(covariance / variance, 0, 1))}
