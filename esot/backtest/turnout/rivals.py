"""Simpler rules than the advice, each tuned on every storm but the one that it is scored on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.backtest.turnout.episode import Episode

ESOT = "esot"
COVER = "tuned_cover"
CUTS = "tuned_cuts"
MEAN_CUTS = "tuned_mean_cuts"
HINDSIGHT = "hindsight"

_MULTIPLES = np.geomspace(0.1, 20, 40)
_LEAST_PEOPLE = np.array([0, 0.25, 0.5, 1])  # of the first step: a rule need not open for a handful
_CUTS = np.append(np.arange(0.01, 1, 0.02), np.inf)
_SMALLEST_SHARE = 0.0001
_RESAMPLES = 2000


def cover_costs(episodes: Sequence[Episode], unsheltered_cost: float) -> Array:
    """[episode]: "have m times the projected people", with the best m, projection, and least people to open for."""

    def by_setting(episode: Episode) -> Array:
        places = _MULTIPLES[:, None, None] * episode.projected.T
        least = _LEAST_PEOPLE[:, None, None, None] * episode.steps[1]
        return episode.cost(episode.covering(np.where(places >= least, places, 0)), unsheltered_cost).ravel()

    costs = np.array([by_setting(episode) for episode in episodes])
    best = _without_own_storm(episodes, costs).argmin(axis=1)
    return costs[np.arange(len(episodes)), best]


def cut_costs(episodes: Sequence[Episode], unsheltered_cost: float) -> Array:
    """[episode]: "open a step once a chance passes its cut", by the most exposed county, as a briefing shows it."""
    return _cut_costs(episodes, [episode.highest_chance for episode in episodes], unsheltered_cost)


def mean_cut_costs(episodes: Sequence[Episode], unsheltered_cost: float) -> Array:
    """[episode]: the same by the mean chance over residents, which knows where the people live."""
    return _cut_costs(episodes, [episode.mean_chance for episode in episodes], unsheltered_cost)


def hindsight_costs(episodes: Sequence[Episode], unsheltered_cost: float) -> Array:
    """[episode]: each step at its cheapest time, knowing every later advisory. No rule can cost less."""

    def least(episode: Episode) -> float:
        net = episode.upkeep - unsheltered_cost * episode.served
        return unsheltered_cost * episode.unserved + net.min(axis=0).sum()

    return np.array([least(episode) for episode in episodes])


RIVALS: dict[str, Callable[[Sequence[Episode], float], Array]] = {
    COVER: cover_costs,
    CUTS: cut_costs,
    MEAN_CUTS: mean_cut_costs,
    HINDSIGHT: hindsight_costs,
}


def _cut_costs(episodes: Sequence[Episode], chances: Sequence[Array], unsheltered_cost: float) -> Array:
    """With the best threshold and cut for each size of step."""
    sizes = [_step_sizes(episode) for episode in episodes]
    are_over = [_is_over_cut(chance) for chance in chances]
    costs = np.zeros((len(episodes), max(size.max() for size in sizes) + 1, len(are_over[0])))
    for own_costs, episode, size, is_over in zip(costs, episodes, sizes, are_over, strict=True):
        np.add.at(own_costs, size, episode.step_costs(is_over[..., None], unsheltered_cost).T)

    best = _without_own_storm(episodes, costs).argmin(axis=2)
    scored = []
    for episode, size, is_over, setting_by_size in zip(episodes, sizes, are_over, best, strict=True):
        scored.append(episode.cost(is_over[setting_by_size[size]].T, unsheltered_cost))
    return np.array(scored)


def _step_sizes(episode: Episode) -> Array:
    """[step]: how many times its places double from 0.01% of the residents."""
    doublings = np.log2(episode.steps[1:] / (_SMALLEST_SHARE * max(episode.residents, 1)))
    return np.maximum(doublings.round(), 0).astype(int)


def _is_over_cut(chance: Array) -> Array:
    """[setting, advisory], from ``chance[advisory, threshold]``."""
    is_over = chance.T[:, None] >= _CUTS[:, None]
    return is_over.reshape(-1, len(chance))


def _without_own_storm(episodes: Sequence[Episode], costs: Array) -> Array:
    """For each episode, ``costs[episode, ...]`` summed over the episodes of other storms."""
    storms = np.array([episode.storm for episode in episodes])
    return np.tensordot(storms[:, None] != storms, costs, axes=1)


@dataclass(frozen=True)
class Saving:
    """The share of a rival's total cost that the advice saves, with a 95% interval from resampling storms."""

    rival: str
    unsheltered_cost: float
    saving: float
    low: float
    high: float


def saving(storms: Sequence[str], own: Array, rival: Array, seed: int) -> tuple[float, float, float]:
    """The saving and its interval, from each episode's storm and costs."""
    names, of_episode = np.unique(storms, return_inverse=True)
    own_by_storm = np.bincount(of_episode, own)
    rival_by_storm = np.bincount(of_episode, rival)
    picks = np.random.default_rng(seed).integers(len(names), size=(_RESAMPLES, len(names)))
    resampled = 1 - own_by_storm[picks].sum(axis=1) / rival_by_storm[picks].sum(axis=1)
    low, high = np.quantile(resampled, [0.025, 0.975]).tolist()
    return float(1 - own.sum() / rival.sum()), low, high
