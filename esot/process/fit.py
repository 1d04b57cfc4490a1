"""Fits the storm process to observed intensities."""

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.process.model import MAX_KT, StormProcess
from esot.settings import ProcessSettings


def mean_path(observed_kt: Array, settings: ProcessSettings) -> Array:
    """The process's mean [period, county] for one observed series [period, county]."""
    if settings.mean_path == "observed":
        return np.concatenate([np.zeros_like(observed_kt[:1]), observed_kt[1:]])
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
    if np.shape(observed_kt)[-2:] != np.shape(mean_kt) or len(mean_kt) < 2:
        raise InputError("The mean and the observed series need the same counties and two or more periods.")
    if not (np.isfinite(mean_kt).all() and np.isfinite(observed_kt).all()):
        raise InputError("The mean and the observed series must be finite.")
    observed = np.reshape(observed_kt, (-1, *mean_kt.shape)).astype(float)
    changes = np.diff(observed, axis=1)
    expected = np.broadcast_to(np.diff(mean_kt, axis=0), changes.shape)
    # A step that starts or ends at a limit was cut short, and would understate sigma.
    is_inside = (observed > 0) & (observed < MAX_KT)
    is_used = is_inside[:, 1:] & is_inside[:, :-1]
    if is_used.sum() < 8:
        is_used = np.ones_like(is_used)

    estimates = {}
    if settings.alpha is None and (spread := np.sum(expected[is_used] ** 2)) > 1e-12:
        estimates["alpha"] = float(np.sum((expected * changes)[is_used]) / spread)
    alpha = estimates.get("alpha", 1.0) if settings.alpha is None else settings.alpha
    residuals = np.where(is_used, changes - alpha * expected, 0)
    variance = np.sum(residuals**2) / max(is_used.sum() - len(estimates), 1)
    if settings.sigma is None:
        estimates["sigma"] = float(np.sqrt(variance))
    together = is_used.sum(axis=2)
    if settings.correlation is None and (pairs := np.sum(together * (together - 1))) and variance > 1e-12:
        covariance = (np.sum(residuals.sum(axis=2) ** 2) - np.sum(residuals**2)) / pairs
        estimates["correlation"] = float(np.clip(covariance / variance, 0, 1))
    return StormProcess(
        np.asarray(mean_kt, dtype=float),
        alpha,
        estimates.get("sigma", settings.sigma or 0.0),
        estimates.get("correlation", settings.correlation or 0.0),
        tuple(estimates),
    )
