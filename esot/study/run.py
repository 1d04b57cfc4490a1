"""A whole study in memory, with no Prefect and no files."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from esot.errors import InputError
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.policies.problem import Policy
from esot.policies.registry import policy_class
from esot.process.fit import fit_process, mean_path
from esot.process.model import StormProcess, clipped, split_paths
from esot.process.series import IntensitySeries
from esot.settings import Settings
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel
from esot.study.saved import StudyPolicy
from esot.study.score import score_policies

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Study:
    """``evaluations`` and ``decisions`` have the columns of those datasets that describe results."""

    series: IntensitySeries
    process: StormProcess
    policies: dict[str, StudyPolicy]
    evaluations: pd.DataFrame
    decisions: pd.DataFrame


def run_study(storm: StormForecasts | IntensitySeries, region: Region, settings: Settings | None = None) -> Study:
    """Fit the process, train the policies on half of the paths, and score them on the other half."""
    settings = settings or Settings()
    if isinstance(storm, StormForecasts):
        storm = IntensitySeries.from_forecasts(storm, region, settings.intensity)
    return study_series(storm, region, settings, {})


def study_series(
    series: IntensitySeries,
    region: Region,
    settings: Settings,
    extra: Mapping[str, Callable[[StudyModel, Settings], Policy]],
) -> Study:
    """``extra`` trains further rules in its own way, to be scored on the same paths."""
    if series.counties != region.counties:
        raise InputError(f"The series is for {', '.join(series.counties)}, which is not region {region.title}.")
    mean_kt = mean_path(series.mean_kt, settings.process)
    process = fit_process(mean_kt, series.mean_kt, settings.process)
    model = StudyModel.from_settings(region, process, settings)
    train_kt = split_paths(process, settings.simulation, "train")
    test_kt = split_paths(process, settings.simulation, "test")
    problem = model.problem(clipped(train_kt))

    rules = {}
    seconds = {}
    for name in settings.policies.names:
        rules[name], seconds[name] = timed_training(policy_class(name).train, problem, settings)
    policies = {name: StudyPolicy(name, model, rule) for name, rule in rules.items()}
    for name, train in extra.items():
        rules[name], seconds[name] = timed_training(train, model, settings)

    luck_free_cost = study_luck_free_cost(model, train_kt, test_kt, settings.simulation.seed)
    scores = score_policies(model, rules, clipped(test_kt), luck_free_cost)
    evaluations = scores.evaluations.assign(train_seconds=list(seconds.values()))
    return Study(series, process, policies, evaluations, scores.decisions)


def timed_training(train: Callable[[T, Settings], Policy], subject: T, settings: Settings) -> tuple[Policy, float]:
    """The rule that ``train`` gives, and the seconds that it took."""
    started = time.perf_counter()
    rule = train(subject, settings)
    return rule, time.perf_counter() - started
