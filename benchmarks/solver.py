"""One paper-sized solve (48 networks, 5,000 training paths) in the hardest row of Table 4, σ = 20."""

from collections.abc import Iterator
from statistics import median

import torch

from benchmarks.measure import DATA, Figure, timed
from benchmarks.plain_dpa import PlainDpa
from esot import IntensitySeries, Settings, fit_process, load_plan
from esot.policies.registry import policy_class
from esot.process.fit import mean_path
from esot.process.model import clipped, split_paths
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel
from esot.study.paper import CASES, paper_files
from esot.study.score import score_policies


def _model(settings: Settings) -> StudyModel:
    region = load_plan().region()
    _, _, winds = paper_files(DATA / "paper")
    observed_kt = IntensitySeries.from_file(winds, region, starts_at_zero=True).mean_kt
    mean_kt = mean_path(observed_kt, settings.process)
    process = fit_process(mean_kt, observed_kt, settings.process)
    return StudyModel.from_settings(region, process, settings)


def figures() -> Iterator[Figure]:
    torch.set_num_threads(1)  # as dpa does for itself
    hardest = CASES[-1]
    settings = hardest.settings(Settings.from_preset("paper"))
    model = _model(settings)
    train_kt = split_paths(model.process, settings.simulation, "train")
    test_kt = split_paths(model.process, settings.simulation, "test")
    problem = model.problem(clipped(train_kt))

    luck_free_cost, seconds = timed(study_luck_free_cost, model, train_kt, test_kt, settings.simulation.seed)
    yield Figure("The lower bound", seconds, "{:.2f} s")

    solvers = [
        ("`dpa`", policy_class("dpa"), 3),
        ("Plain DPA", PlainDpa, None),
        ("`regression`", policy_class("regression"), None),
    ]
    for name, solver, most_seconds in solvers:
        runs = [timed(solver.train, problem, settings) for _ in range(3)]
        typical_seconds = median(seconds for _, seconds in runs)
        yield Figure(f"{name}: training", typical_seconds, "{:.2f} s", most_seconds)

        rule, _ = runs[0]
        scores = score_policies(model, {name: rule}, clipped(test_kt), luck_free_cost)
        row = scores.evaluations.iloc[0]
        yield Figure(f"{name}: gap", row["gap"] / row["lower_bound"], "{:.2%}")
