"""Fits the revision model to past advisories by maximum likelihood."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.optimize import minimize, minimize_scalar
from scipy.special import ndtr, ndtri

from esot.arrays import Array
from esot.errors import InputError
from esot.geography.counties import distance_km
from esot.geography.places import Place
from esot.nhc.products import Advisory
from esot.revisions.model import ONSET_HOURS, USUAL_CHANCES, RevisionFit, RevisionModel
from esot.revisions.pairs import revision_pairs

_LEAST_PAIRS = 200
_NEIGHBOUR_KM = 400


def fit_revisions(advisories: Sequence[Advisory], places: Mapping[str, Place]) -> RevisionFit:
    pairs = revision_pairs(advisories, places)
    row_seasons, probability = _listed_rows(advisories, places)
    model = _fit_model(pairs, probability, places)

    held_out = {}
    for season in sorted({_season(advisory) for advisory in advisories}):
        other_pairs = pairs[pairs["season"] != season]
        other_probability = probability[row_seasons != season]
        held_out[season] = _fit_model(other_pairs, other_probability, places)
    return RevisionFit(storms=pairs["storm"].nunique(), pairs=len(pairs), model=model, without_season=held_out)


def _season(advisory: Advisory) -> int:
    return int(advisory.storm[4:])


def _fit_model(pairs: pd.DataFrame, probability: Array, places: Mapping[str, Place]) -> RevisionModel:
    strength = pairs[pairs["kind"] == "strength"]
    timing = pairs[pairs["kind"] == "timing"]
    if min(len(strength), len(timing)) < _LEAST_PAIRS:
        raise InputError(
            f"Too few advisories to fit: with any one season held out, {_LEAST_PAIRS} revisions of strength "
            "and of timing must remain. Give several seasons of the text product."
        )
    strength_rates = fit_rates(strength)
    at_34_kt = strength[strength["threshold"] == 0]
    return RevisionModel(
        strength_rates=strength_rates,
        timing_rates=fit_rates(timing),
        correlation_km=_fit_correlation(at_34_kt, strength_rates, places),
        usual_timing=_usual_timing(probability).round(3).tolist(),
    )


def shock_bounds(pairs: pd.DataFrame, rates: Sequence[float] | Array) -> Array:
    """[(low, high), pair]: the range of the standard normal shock that explains each revision."""
    return _shocks(pairs["onset_hours"].to_numpy(float), _levels(pairs), rates)


def _levels(pairs: pd.DataFrame) -> Array:
    """[(before, lowest after, highest after), pair], on the normal scale."""
    return ndtri(np.array([pairs[column] for column in ("before", "after_low", "after_high")], dtype=float))


def _shocks(onset_hours: Array, levels: Array, rates: Sequence[float] | Array) -> Array:
    rate = np.interp(onset_hours, ONSET_HOURS, rates)
    return (levels[1:] * np.sqrt(1 - rate) - levels[0]) / np.sqrt(rate)


def fit_rates(pairs: pd.DataFrame) -> tuple[float, ...]:
    onset_hours = pairs["onset_hours"].to_numpy(float)
    levels = _levels(pairs)

    def surprise(rates: Array) -> float:
        low, high = _shocks(onset_hours, levels, rates)
        likelihood = ndtr(high) - ndtr(low) + 1e-12
        # The faint pull between neighbours settles a rate at an onset time that has no data.
        roughness = np.sum(np.diff(rates) ** 2)
        return float(-np.log(likelihood).mean() + 1e-3 * roughness)

    first_guess = np.full(len(ONSET_HOURS), 0.2)
    bounds = [(0.005, 0.95) for _ in ONSET_HOURS]
    best = minimize(surprise, first_guess, bounds=bounds)
    return tuple(round(float(rate), 4) for rate in best.x)


def _fit_correlation(pairs: pd.DataFrame, rates: Sequence[float], places: Mapping[str, Place]) -> float:
    """Least squares on the products of neighbouring places' shocks, scaled to their own variance."""
    first, second, apart_km = _neighbouring_shocks(pairs, rates, places)
    unlikeness = (first - second) ** 2 / np.mean(first**2 + second**2)  # its mean is 1 - correlation

    def misfit(scale_km: float) -> float:
        correlation = np.exp(-apart_km / scale_km)
        return float(np.mean((1 - correlation - unlikeness) ** 2))

    best = minimize_scalar(misfit, bounds=(10, 5000), method="bounded")
    return round(float(best.x))


def _neighbouring_shocks(
    pairs: pd.DataFrame, rates: Sequence[float], places: Mapping[str, Place]
) -> tuple[Array, Array, Array]:
    """For every two nearby places in one advisory: the shock at each, and the distance between them."""
    low, high = shock_bounds(pairs, rates)
    middle_quantile = (ndtr(low) + ndtr(high)) / 2
    shock = ndtri(np.clip(middle_quantile, 1e-4, 1 - 1e-4))
    place_number = pd.Index(list(places)).get_indexer(pairs["place"])
    shocks = pairs[["storm", "cycle"]].assign(shock=shock, place=place_number)
    both = shocks.merge(shocks, on=["storm", "cycle"]).query("place_x < place_y")

    positions = np.array([(place.longitude, place.latitude) for place in places.values()])
    apart_km = distance_km(positions, positions)[both["place_x"], both["place_y"]]
    is_near = apart_km < _NEIGHBOUR_KM
    near = both[is_near]
    return near["shock_x"].to_numpy(), near["shock_y"].to_numpy(), apart_km[is_near]


def _listed_rows(advisories: Sequence[Advisory], places: Mapping[str, Place]) -> tuple[Array, Array]:
    """Seasons [row] and ``probability[row, threshold, lead]`` of every listed place."""
    seasons = []
    rows = []
    for advisory in advisories:
        for place, probability in zip(advisory.places, advisory.probability, strict=True):
            if place in places:
                seasons.append(_season(advisory))
                rows.append(probability)
    return np.array(seasons), np.array(rows)


def _usual_timing(probability: Array) -> Array:
    """[chance, threshold, lead]: the mean timing of the rows nearest to each of ``USUAL_CHANCES``."""
    chance_of_34_kt = probability[:, 0, -1]
    nearest = np.abs(chance_of_34_kt[:, None] - USUAL_CHANCES).argmin(axis=1)
    sums = np.array([probability[nearest == at].sum(axis=0) for at in range(len(USUAL_CHANCES))])
    # A trace of the overall sum stands in where a chance has no rows at some threshold.
    sums += 1e-6 * probability.sum(axis=(0, 1))
    return sums / sums[..., -1:]
