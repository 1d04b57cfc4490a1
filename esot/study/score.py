"""Policies scored on the same test paths."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from esot.arrays import Array
from esot.evaluation import scores
from esot.policies.problem import Policy
from esot.study.model import StudyModel

_BLOCK_PATHS = 500


@dataclass(frozen=True, eq=False)
class Scores:
    """``evaluations`` has a row per policy; ``openings[policy]`` is [path, class]."""

    evaluations: pd.DataFrame
    openings: dict[str, Array]

    @property
    def decisions(self) -> pd.DataFrame:
        """The rows of the ``decisions`` dataset."""
        periods = np.array(list(self.openings.values()))
        policy, path, shelter_class = np.indices(periods.shape).reshape(3, -1)
        names = pd.Categorical.from_codes(policy, list(self.openings))
        return pd.DataFrame(
            {"policy": names, "path": path, "shelter_class": shelter_class + 1, "opening_period": periods.ravel()}
        )


def score_policies(model: StudyModel, rules: Mapping[str, Policy], test_kt: Array, luck_free_cost: Array) -> Scores:
    problem = model.problem(test_kt)
    levels = {name: rule.levels(problem.features) for name, rule in rules.items()}
    costs = {name: problem.total_cost(each) for name, each in levels.items()}
    cheapest = min(costs.values(), key=np.mean)
    rows, openings = [], {}
    for name, cost in costs.items():
        gaps = scores.path_gaps(luck_free_cost, levels[name])
        openings[name] = model.region.by_class(scores.opening_periods(levels[name], len(model.region.classes)))
        figures = {
            ("mean_cost", "ci_low", "ci_high"): scores.mean_and_interval(cost),
            ("lower_bound", "gap", "gap_se"): (cost.mean() - gaps.mean(), gaps.mean(), scores.standard_error(gaps)),
            ("extra_cost", "extra_ci_low", "extra_ci_high"): scores.mean_and_interval(cost - cheapest),
            ("unsheltered_person_periods", "idle_place_periods", "shortfall_person_periods"): _occupancy(
                model, test_kt, levels[name]
            ),
        }
        row = {key: float(value) for keys, values in figures.items() for key, value in zip(keys, values, strict=True)}
        row["extra_cost"] = float(cost.mean() - cheapest.mean())  # as a mean of differences it can round below 0
        periods = scores.majority_periods(openings[name]).tolist()
        rows.append({"policy": name, **row, "tail_cost": scores.tail_mean(cost), "opening_periods": periods})
    return Scores(pd.DataFrame(rows), openings)


def _occupancy(model: StudyModel, test_kt: Array, levels: Array) -> tuple[float, ...]:
    in_effect, totals = model.levels_in_effect(levels), np.zeros(3)
    for start in range(0, len(test_kt), _BLOCK_PATHS):
        block = slice(start, start + _BLOCK_PATHS)
        totals += [part.sum() for part in model.costs.occupancy(test_kt[block], in_effect[block])]
    return tuple(totals / len(test_kt))
