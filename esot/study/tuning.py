"""One trial of a search over DPA's settings."""

import time

from esot.evaluation.scores import path_gaps
from esot.policies.registry import policy_class
from esot.process.model import clipped, split_paths
from esot.settings import Settings
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel


def validation_trial(model: StudyModel, settings: Settings) -> dict[str, float]:
    """Train DPA and score it on the validation paths; the test paths are never drawn.

    Trials are ranked by their gap to the bound, which has far less noise than their mean cost.
    """
    train_kt, held_kt = (split_paths(model.process, settings.simulation, split) for split in ("train", "validation"))
    training, held = model.problem(clipped(train_kt)), model.problem(clipped(held_kt))
    solver, started = policy_class("dpa"), time.perf_counter()
    rule = solver.train(training, settings)
    seconds, levels = time.perf_counter() - started, rule.levels(held.features)
    gaps = path_gaps(study_luck_free_cost(model, train_kt, held_kt, settings.simulation.seed), levels)
    return {"gap": float(gaps.mean()), "mean_cost": float(held.total_cost(levels).mean()), "train_seconds": seconds}
