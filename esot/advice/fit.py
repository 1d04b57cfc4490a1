"""Fits the revision model to past advisories by maximum likelihood."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.optimize import minimize, minimize_scalar
from scipy.special import ndtr, ndtri

from esot.advice.pairs import revision_pairs
from esot.advice.revision import ONSET_HOURS, USUAL_CHANCES, RevisionFit, RevisionModel
from esot.arrays import Array
from esot.errors import InputError
from esot.geography.counties import distance_km
from esot.geography.places import Place
from esot.nhc.products import Advisory

_LEAST_PAIRS = 200
_NEIGHBOUR_KM = 400


def fit_revisions(advisories: Sequence[Advisory], places: Mapping[str, Place]) -> RevisionFit:
    pairs, timings = revision_pairs(advisories, places), _timings(advisories, places)
    seasons = sorted({int(advisory.storm[4:]) for advisory in advisories})

    def fit(without: int | None) -> RevisionModel:
        kept = pairs[pairs["season"] != without]
        if min(np.sum(kept["kind"] == kind) for kind in ("strength", "timing")) < _LEAST_PAIRS:
            raise InputError(
                f"Too few advisories to fit: with any one season held out, {_LEAST_PAIRS} revisions of strength "
                "and of timing must remain. Give several seasons of the text product."
            )
        strength = kept[kept["kind"] == "strength"]
        rates = fit_rates(strength)
        return RevisionModel(
            strength_rates=rates,
            timing_rates=fit_rates(kept[kept["kind"] == "timing"]),
            correlation_km=_fit_correlation(strength[strength["threshold"] == 0], rates, places),
            usual_timing=_usual_timing(timings[1][timings[0] != without]).round(3).tolist(),
        )

    model = fit(None)
    held_out = {season: fit(season) for season in seasons}
    return RevisionFit(storms=pairs["storm"].nunique(), pairs=len(pairs), model=model, without_season=held_out)


def shock_bounds(pairs: pd.DataFrame, rates: Sequence[float] | Array) -> tuple[Array, Array]:
    """The range of the standard normal shock that explains each revision."""
    rate = np.interp(pairs["onset_hours"], ONSET_HOURS, rates)
    level, low, high = ndtri(pairs[["before", "after_low", "after_high"]].to_numpy(float).T)
    return (low * np.sqrt(1 - rate) - level) / np.sqrt(rate), (high * np.sqrt(1 - rate) - level) / np.sqrt(rate)


def fit_rates(pairs: pd.DataFrame) -> tuple[float, ...]:
    def surprise(rates: Array) -> float:
        low, high = shock_bounds(pairs, rates)
        # The faint pull between neighbours settles a rate at an onset time that has no data.
        return float(-np.log(ndtr(high) - ndtr(low) + 1e-12).mean() + 1e-3 * np.sum(np.diff(rates) ** 2))

    best = minimize(surprise, np.full(len(ONSET_HOURS), 0.2), bounds=[(0.005, 0.95)] * len(ONSET_HOURS))
    return tuple(round(float(rate), 4) for rate in best.x)


def _fit_correlation(pairs: pd.DataFrame, rates: Sequence[float], places: Mapping[str, Place]) -> float:
    """Least squares on the products of neighbouring places' shocks, scaled to their own variance."""
    low, high = shock_bounds(pairs, rates)
    shocks = pairs[["storm", "cycle"]].assign(
        shock=ndtri(np.clip((ndtr(low) + ndtr(high)) / 2, 1e-4, 1 - 1e-4)),
        place=pd.Index(list(places)).get_indexer(pairs["place"]),
    )
    both = shocks.merge(shocks, on=["storm", "cycle"]).query("place_x < place_y")
    positions = np.array([(place.longitude, place.latitude) for place in places.values()])
    apart_km = distance_km(positions, positions)[both["place_x"], both["place_y"]]
    first, second = both[["shock_x", "shock_y"]].to_numpy()[apart_km < _NEIGHBOUR_KM].T
    apart_km = apart_km[apart_km < _NEIGHBOUR_KM]
    unlikeness = (first - second) ** 2 / np.mean(first**2 + second**2)  # its mean is 1 - correlation

    def misfit(scale_km: float) -> float:
        return float(np.mean((1 - np.exp(-apart_km / scale_km) - unlikeness) ** 2))

    return round(float(minimize_scalar(misfit, bounds=(10, 5000), method="bounded").x))


def _timings(advisories: Sequence[Advisory], places: Mapping[str, Place]) -> tuple[Array, Array]:
    """Seasons [row] and ``probability[row, threshold, lead]`` of every listed place."""
    rows = [
        (int(advisory.storm[4:]), probability)
        for advisory in advisories
        for place, probability in zip(advisory.places, advisory.probability, strict=True)
        if place in places
    ]
    return np.array([season for season, _ in rows]), np.array([probability for _, probability in rows])


def _usual_timing(probability: Array) -> Array:
    nearest = np.abs(probability[:, 0, -1, None] - USUAL_CHANCES).argmin(axis=1)
    # A trace of the overall sum stands in where a chance has no rows at some threshold.
    overall = 1e-6 * probability.sum(axis=(0, 1))
    sums = np.array([probability[nearest == at].sum(axis=0) + overall for at in range(len(USUAL_CHANCES))])
    return sums / sums[..., -1:]
