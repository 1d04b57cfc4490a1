"""The opening rules that a backtest compares. Each gives an episode's ``levels[step]``."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from esot.advice.revision import RevisionModel
from esot.advice.solve import AdviceProblem
from esot.arrays import Array
from esot.backtest.episodes import Episode
from esot.policies.problem import hindsight_levels

RULES = {
    "esot": "The advice model, given the backtest's own costs, under which a late opening is worth nothing",
    "esot_opens_late": "The same, but also opening when it is too late to be ready first, as briefings advise",
    "never": "Never open",
    "p34_50": "Open everything when the 120-hour chance of 34 kt reaches 50%",
    "tuned_threshold": "The best trigger on one 120-hour probability, chosen on the other storms",
    "tuned_window": "The best trigger on any of the 21 cumulative probabilities, chosen on the other storms",
    "hindsight": "The cheapest orders, knowing what happened",
}
# Finer steps overfit: held out, the tuned rules then cost 8% more, which would flatter esot.
_CUTS = np.arange(1, 11) / 10


def esot_rules(episode: Episode, model: RevisionModel, seed: int) -> dict[str, Array]:
    no_credit = replace(episode.stakes, settings=episode.stakes.settings.model_copy(update={"late_credit": 0}))
    plain, cautious = [0], [0]
    for outlook, timetable in zip(episode.outlooks, episode.timetables, strict=True):
        plain.append(AdviceProblem(model, outlook, no_credit, timetable, seed).best_level(plain[-1]))
        problem = AdviceProblem(model, outlook, episode.stakes, timetable, seed)
        is_same = cautious[-1] == plain[-2] and not problem.is_late
        cautious.append(plain[-1] if is_same else problem.best_level(cautious[-1]))
    return {"esot": np.array(plain[1:]), "esot_opens_late": np.array(cautious[1:])}


def fixed_rules(episode: Episode) -> dict[str, Array]:
    top = episode.cost.shape[1] - 1
    return {
        "never": np.zeros(len(episode.cost), dtype=int),
        "p34_50": _once_reached(episode, 0, -1, 0.5) * top,
        "hindsight": hindsight_levels(episode.cost[None])[0],
    }


def _once_reached(episode: Episode, threshold: int, lead: int, cut: float) -> Array:
    return np.maximum.accumulate(episode.signals[:, threshold, lead] >= cut).astype(int)


def _trigger_costs(episode: Episode, top: int) -> Array:
    """[threshold, lead, cut, level]: the cost of opening that many classes once a probability reaches a cut."""
    cost = episode.cost[:, np.minimum(np.arange(top + 1), episode.cost.shape[1] - 1)]
    closed = np.concatenate([[0], np.cumsum(cost[:, 0])])
    opened = np.vstack([np.cumsum(cost[::-1, 1:], axis=0)[::-1], np.zeros(top)])
    step = (np.maximum.accumulate(episode.signals, axis=0)[..., None] < _CUTS).sum(axis=0)
    return (closed[:, None] + opened)[step]


def tuned_rules(episodes: Sequence[Episode]) -> list[dict[str, Array]]:
    """For each episode, the triggers that did best on all *other* storms; none if there is no other storm."""
    top = max(episode.cost.shape[1] for episode in episodes) - 1
    by_storm: dict[str, Array] = {}
    for episode in episodes:
        by_storm[episode.storm] = by_storm.get(episode.storm, 0) + _trigger_costs(episode, top)
    if len(by_storm) < 2:
        return [{} for _ in episodes]
    total, rules = np.sum(list(by_storm.values()), axis=0), []
    for episode in episodes:
        others, levels = (total - by_storm[episode.storm]).round(6), {}
        for rule, first_lead in (("tuned_threshold", others.shape[1] - 1), ("tuned_window", 0)):
            choices = others[:, first_lead:]
            threshold, lead, cut, level = map(int, np.unravel_index(choices.argmin(), choices.shape))
            opened = min(level + 1, episode.cost.shape[1] - 1)
            levels[rule] = _once_reached(episode, threshold, first_lead + lead, _CUTS[cut]) * opened
        rules.append(levels)
    return rules
