"""One trial of a search over DPA's settings."""

from esot.evaluation.scores import path_gaps
from esot.policies.registry import policy_class
from esot.process.model import clipped, split_paths
from esot.settings import Settings
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel
from esot.study.run import timed_training


def validation_trial(model: StudyModel, settings: Settings) -> dict[str, float]:
    """Train DPA and score it on the validation paths; the test paths are never drawn.

    Trials are ranked by their gap to the bound, which has far less noise than their mean cost.
    """
    train_kt = split_paths(model.process, settings.simulation, "train")
    validation_kt = split_paths(model.process, settings.simulation, "validation")
    training = model.problem(clipped(train_kt))
    validation = model.problem(clipped(validation_kt))

    rule, seconds = timed_training(policy_class("dpa").train, training, settings)
    levels = rule.levels(validation.features)
    luck_free_cost = study_luck_free_cost(model, train_kt, validation_kt, settings.simulation.seed)
    return {
        "gap": float(path_gaps(luck_free_cost, levels).mean()),
        "mean_cost": float(validation.total_cost(levels).mean()),
        "train_seconds": seconds,
    }
