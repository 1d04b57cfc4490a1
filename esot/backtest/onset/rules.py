"""The opening rules that a backtest compares. Each gives an episode's ``levels[step]``."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from esot.advice.models.onset import AdviceProblem
from esot.arrays import Array
from esot.backtest.onset.episodes import Episode
from esot.policies.problem import hindsight_levels
from esot.revisions.model import RevisionModel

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


@dataclass(frozen=True)
class _Trigger:
    """Opens up to ``level`` once the probability at one threshold and lead reaches ``cut``."""

    threshold: int
    lead: int
    cut: float
    level: int

    def levels(self, episode: Episode) -> Array:
        is_reached = episode.signals[:, self.threshold, self.lead] >= self.cut
        has_fired = np.logical_or.accumulate(is_reached)
        return np.where(has_fired, min(self.level, episode.top_level), 0)


def esot_rules(episode: Episode, model: RevisionModel, seed: int) -> dict[str, Array]:
    no_credit = episode.stakes.settings.model_copy(update={"late_credit": 0})
    plain_stakes = replace(episode.stakes, settings=no_credit)
    plain = np.full(len(episode.outlooks), episode.top_level)
    cautious = plain.copy()
    plain_level = cautious_level = 0
    for step, (outlook, timetable) in enumerate(zip(episode.outlooks, episode.timetables, strict=True)):
        if plain_level == cautious_level == episode.top_level:
            break
        problem = AdviceProblem(model, outlook, plain_stakes, timetable, seed)
        # Late credit is all that sets the two rules' problems apart.
        is_same_problem = cautious_level == plain_level and not problem.is_late
        plain_level = _advised_level(problem, plain_level)
        if is_same_problem:
            cautious_level = plain_level
        else:
            with_credit = replace(problem, stakes=episode.stakes)
            cautious_level = _advised_level(with_credit, cautious_level)
        plain[step] = plain_level
        cautious[step] = cautious_level
    return {"esot": plain, "esot_opens_late": cautious}


def _advised_level(problem: AdviceProblem, open_level: int) -> int:
    """A backtest needs the level and not its cost, and at most advisories that takes no simulation."""
    if problem.cannot_pay(open_level) or problem.can_wait(open_level):
        return open_level
    return problem.solve(open_level).level


def fixed_rules(episode: Episode) -> dict[str, Array]:
    at_even_odds = _Trigger(threshold=0, lead=-1, cut=0.5, level=episode.top_level)
    return {
        "never": np.zeros(len(episode.cost), dtype=int),
        "p34_50": at_even_odds.levels(episode),
        "hindsight": hindsight_levels(episode.cost[None])[0],
    }


def tuned_rules(episodes: Sequence[Episode]) -> list[dict[str, Array]]:
    """For each episode, the triggers that did best on all *other* storms; none if there is no other storm."""
    top_level = max(episode.top_level for episode in episodes)
    by_storm: dict[str, Array] = {}
    for episode in episodes:
        by_storm[episode.storm] = by_storm.get(episode.storm, 0) + _trigger_costs(episode, top_level)
    if len(by_storm) < 2:
        return [{} for _ in episodes]

    total = np.sum(list(by_storm.values()), axis=0)
    triggers = {storm: _best_triggers(total - own) for storm, own in by_storm.items()}
    rules = []
    for episode in episodes:
        held_out = triggers[episode.storm]
        rules.append({rule: trigger.levels(episode) for rule, trigger in held_out.items()})
    return rules


def _trigger_costs(episode: Episode, top_level: int) -> Array:
    """[threshold, lead, cut, level]: the cost of opening that many classes once a probability reaches a cut."""
    own_levels = np.minimum(np.arange(top_level + 1), episode.top_level)
    cost = episode.cost[:, own_levels]
    # These are by the step of opening, with one more for never.
    while_closed = np.concatenate([[0], np.cumsum(cost[:, 0])])
    to_the_end = np.cumsum(cost[::-1, 1:], axis=0)[::-1]
    once_open = np.vstack([to_the_end, np.zeros(top_level)])
    by_opening_step = while_closed[:, None] + once_open

    highest_so_far = np.maximum.accumulate(episode.signals, axis=0)
    opening_step = (highest_so_far[..., None] < _CUTS).sum(axis=0)
    return by_opening_step[opening_step]


def _best_triggers(costs: Array) -> dict[str, _Trigger]:
    """By tuned rule, the cheapest of ``costs[threshold, lead, cut, level]``."""
    rounded = costs.round(6)  # so that a tie is not settled by the order of the sums
    last_lead = costs.shape[1] - 1
    return {
        "tuned_threshold": _cheapest_trigger(rounded, first_lead=last_lead),
        "tuned_window": _cheapest_trigger(rounded, first_lead=0),
    }


def _cheapest_trigger(costs: Array, first_lead: int) -> _Trigger:
    allowed = costs[:, first_lead:]
    cheapest = np.unravel_index(allowed.argmin(), allowed.shape)
    threshold, lead, cut, level = map(int, cheapest)
    return _Trigger(threshold, first_lead + lead, _CUTS[cut], level + 1)
