"""How today's forecast may be revised.

A calibrated probability is a martingale. Each one here is the chance that a Gaussian walk ends above
a level, and every 12 hours reveal a share of the walk's remaining variance: the *rate*.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from scipy.special import ndtr, ndtri

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import read_text
from esot.revisions.wind_outlook import WindOutlook, at_hours, from_zero, hour_reaching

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
        chance_of_34_kt = strength[:, 0]
        one_hots = np.eye(len(USUAL_CHANCES))
        weights = np.array([np.interp(chance_of_34_kt, USUAL_CHANCES, one_hot) for one_hot in one_hots])
        blended = np.einsum("cs,cth->sth", weights, self.usual_timing)
        return from_zero(blended)

    def site_factor(self, distance_km: Array) -> Array:
        """[site, site]: multiplies independent normals into correlated ones."""
        correlation = np.exp(-distance_km / self.correlation_km)
        values, vectors = np.linalg.eigh(correlation)
        roots = np.sqrt(np.maximum(values, 0))
        return (vectors * roots) @ vectors.T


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
    text = read_text(Path(path or SHIPPED_FIT))
    try:
        return _parse_fit(text)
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
        revised = np.empty((*probability.shape, self.position.shape[-1]))
        for site, chances in enumerate(probability.tolist()):
            for threshold, chance in enumerate(chances):
                # ndtr is most of a simulation's work, so it is spared wherever all paths agree.
                if chance <= 0:
                    revised[site, threshold] = 0
                elif chance >= 1:
                    revised[site, threshold] = 1
                elif step == 0:
                    revised[site, threshold] = ndtr(ndtri(chance))
                else:
                    above_level = ndtri(chance) + self.position[step, site]
                    ndtr(above_level / self.spread[step, site], out=revised[site, threshold])
        return revised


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
    rng: np.random.Generator | int,
) -> Revisions:
    """Paths come in antithetic pairs, side by side, so ``paths`` must be even.

    A seed may stand for ``rng``. It gives the same paths as a new generator, without drawing them again.
    """
    shape = (2, steps - 1, len(distance_km), paths // 2)
    normals = rng.standard_normal(shape) if isinstance(rng, np.random.Generator) else _seeded_normals(rng, shape)
    strength_shocks, timing_shocks = model.site_factor(distance_km) @ normals

    median_onset = hour_reaching(outlook.timing[:, 0], 0.5)
    hours_passed = step_hours * np.arange(steps - 1)[:, None]
    onset_in = median_onset - hours_passed
    strength_walk = _walk(strength_shocks, model.strength_rates, onset_in, step_hours)
    timing_walk = _walk(timing_shocks, model.timing_rates, onset_in, step_hours)
    return Revisions(outlook, strength_walk, timing_walk)


@lru_cache(maxsize=1)
def _seeded_normals(seed: int, shape: tuple[int, ...]) -> Array:
    """A backtest asks for the same draws thousands of times in a row."""
    normals = np.random.default_rng(seed).standard_normal(shape)
    normals.flags.writeable = False
    return normals


def _walk(shocks: Array, rates: tuple[float, ...], onset_in: Array, step_hours: float) -> _Walk:
    """From ``shocks[move, site, pair of paths]``, with the median onset ``onset_in[move, site]`` hours away."""
    moves, sites, pairs = shocks.shape
    rate = np.interp(onset_in, ONSET_HOURS, rates)
    variance_kept = (1 - rate) ** (step_hours / 12)
    variance_left = np.ones((moves + 1, sites))
    variance_left[1:] = np.cumprod(variance_kept, axis=0)
    move_size = np.sqrt(variance_left[:-1] - variance_left[1:])

    position = np.zeros((moves + 1, sites, 2 * pairs))
    reached = np.zeros((sites, pairs))
    for move in range(moves):
        reached += move_size[move, :, None] * shocks[move]
        position[move + 1, :, ::2] = reached
        position[move + 1, :, 1::2] = -reached
    return _Walk(position, np.sqrt(variance_left))
