"""How today's forecast may be revised.

A calibrated probability is a martingale. Each one here is the chance that a Gaussian walk ends above
a level, and every 12 hours reveal a share of the walk's remaining variance: the *rate*.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from scipy.special import ndtr, ndtri

from esot.advice.curves import WindOutlook, at_hours, from_zero, hour_reaching
from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import read_text

SHIPPED_FIT = Path(__file__).parent / "data" / "revisions.json"
ONSET_HOURS = (24.0, 36.0, 48.0, 72.0, 96.0)
USUAL_CHANCES = (0.05, 0.15, 0.3, 0.5, 0.7, 0.9)

Rates = Annotated[tuple[Annotated[float, Field(gt=0, lt=1)], ...], Field(min_length=5, max_length=5)]
Curve = Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(min_length=7, max_length=7)]
Curves = Annotated[list[Curve], Field(min_length=3, max_length=3)]


class RevisionModel(BaseModel):
    """Rates are given for a median onset ``ONSET_HOURS`` away. Two sites' revisions have correlation
    ``exp(-distance / correlation_km)``. ``usual_timing[chance, threshold, lead]`` is the mean timing of
    past forecasts whose chance of 34 kt was near each of ``USUAL_CHANCES``.
    """

    model_config = ConfigDict(frozen=True)

    strength_rates: Rates
    timing_rates: Rates
    correlation_km: Annotated[float, Field(gt=0)]
    usual_timing: Annotated[list[Curves], Field(min_length=6, max_length=6)]

    def timing_for(self, strength: Array) -> Array:
        """[site, threshold, HOURS] for a forecast that carries no timing of its own."""
        weights = np.array([np.interp(strength[:, 0], USUAL_CHANCES, row) for row in np.eye(len(USUAL_CHANCES))])
        return from_zero(np.einsum("cs,cth->sth", weights, self.usual_timing))

    def site_factor(self, distance_km: Array) -> Array:
        """[site, site]: multiplies independent normals into correlated ones."""
        values, vectors = np.linalg.eigh(np.exp(-distance_km / self.correlation_km))
        return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T


class RevisionFit(BaseModel):
    """The fit on all seasons, and the fits without each one, which is what backtests use."""

    version: Literal[1] = 1
    storms: int
    pairs: int
    model: RevisionModel
    without_season: dict[int, RevisionModel]

    def held_out(self, season: int) -> RevisionModel:
        return self.without_season.get(season, self.model)


def load_fit(path: str | Path | None = None) -> RevisionFit:
    try:
        return _parse_fit(read_text(Path(path or SHIPPED_FIT)))
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: not a fit from `esot refit`: {first['loc']} {first['msg']}.") from None


@cache
def _parse_fit(text: str) -> RevisionFit:
    return RevisionFit.model_validate_json(text)


@dataclass(frozen=True, eq=False)
class _Walk:
    position: Array  # [step, site, path]
    spread: Array  # [step, site]: the standard deviation still to come

    def revise(self, probability: Array, step: int) -> Array:
        """[site, threshold, path] from today's ``probability[site, threshold]``. 0 and 1 stay as they are."""
        level = ndtri(np.clip(probability, 0, 1))[..., None]
        return ndtr((level + self.position[step][:, None]) / self.spread[step][:, None, None])


@dataclass(frozen=True, eq=False)
class Revisions:
    """Simulated later forecasts. Step 0 is today's; hours always count from today's cycle."""

    outlook: WindOutlook
    strength_walk: _Walk
    timing_walk: _Walk

    def strength(self, step: int) -> Array:
        """[site, threshold, path]"""
        return self.strength_walk.revise(self.outlook.strength, step)

    def timing(self, step: int, hour: float) -> Array:
        """[site, threshold, path]"""
        return self.timing_walk.revise(at_hours(self.outlook.timing, hour), step)


def simulate_revisions(
    model: RevisionModel,
    outlook: WindOutlook,
    distance_km: Array,
    step_hours: float,
    steps: int,
    paths: int,
    rng: np.random.Generator,
) -> Revisions:
    """Paths come in antithetic pairs, side by side, so ``paths`` must be even."""
    onset_in = hour_reaching(outlook.timing[:, 0], 0.5) - step_hours * np.arange(steps - 1)[:, None]
    factor = model.site_factor(distance_km)

    def walk(rates: tuple[float, ...]) -> _Walk:
        kept = (1 - np.interp(onset_in, ONSET_HOURS, rates)) ** (step_hours / 12)
        remaining = np.vstack([np.ones(len(factor)), np.cumprod(kept, axis=0)])
        shocks = factor @ rng.standard_normal((steps - 1, len(factor), paths // 2))
        position = np.zeros((steps, len(factor), paths))
        position[1:, :, ::2] = np.cumsum(np.sqrt(-np.diff(remaining, axis=0))[..., None] * shocks, axis=0)
        position[..., 1::2] = -position[..., ::2]
        return _Walk(position, np.sqrt(remaining))

    return Revisions(outlook, walk(model.strength_rates), walk(model.timing_rates))
