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
        return pd.DataFrame(
            {
                "policy": pd.Categorical.from_codes(policy, list(self.openings)),
                "path": path,
                "shelter_class": shelter_class + 1,
                "opening_period": periods.ravel(),
            }
        )


def score_policies(model: StudyModel, rules: Mapping[str, Policy], test_kt: Array, luck_free_cost: Array) -> Scores:
    problem = model.problem(test_kt)
    levels = {name: rule.levels(problem.features) for name, rule in rules.items()}
    costs = {name: problem.total_cost(each) for name, each in levels.items()}
    cheapest = min(costs.values(), key=np.mean)

    rows = []
    openings = {}
    for name, cost in costs.items():
        periods_by_level = scores.opening_periods(levels[name], len(model.region.classes))
        openings[name] = model.region.by_class(periods_by_level)
        gaps = scores.path_gaps(luck_free_cost, levels[name])
        row = {
            "policy": name,
            **_cost_figures(cost),
            **_bound_figures(cost, gaps),
            **_extra_cost_figures(cost, cheapest),
            **_occupancy_figures(model, test_kt, levels[name]),
            "tail_cost": scores.tail_mean(cost),
            "opening_periods": scores.majority_periods(openings[name]).tolist(),
        }
        rows.append(row)
    return Scores(pd.DataFrame(rows), openings)


def _cost_figures(cost: Array) -> dict[str, float]:
    mean, low, high = scores.mean_and_interval(cost)
    return {"mean_cost": mean, "ci_low": low, "ci_high": high}


def _bound_figures(cost: Array, gaps: Array) -> dict[str, float]:
    gap = float(gaps.mean())
    return {"lower_bound": float(cost.mean() - gap), "gap": gap, "gap_se": scores.standard_error(gaps)}


def _extra_cost_figures(cost: Array, cheapest: Array) -> dict[str, float]:
    _, low, high = scores.mean_and_interval(cost - cheapest)
    extra = float(cost.mean() - cheapest.mean())  # as a mean of differences it can round below 0
    return {"extra_cost": extra, "extra_ci_low": low, "extra_ci_high": high}


def _occupancy_figures(model: StudyModel, test_kt: Array, levels: Array) -> dict[str, float]:
    in_effect = model.levels_in_effect(levels)
    totals = np.zeros(3)
    for start in range(0, len(test_kt), _BLOCK_PATHS):
        block = slice(start, start + _BLOCK_PATHS)
        occupancy = model.costs.occupancy(test_kt[block], in_effect[block])
        totals += [part.sum() for part in occupancy]
    unsheltered, idle, shortfall = (totals / len(test_kt)).tolist()
    return {
        "unsheltered_person_periods": unsheltered,
        "idle_place_periods": idle,
        "shortfall_person_periods": shortfall,
    }
