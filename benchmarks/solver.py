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


def figures() -> Iterator[Figure]:
    torch.set_num_threads(1)  # as dpa does for itself
    settings, region = CASES[-1].settings(Settings.from_preset("paper")), load_plan().region()
    observed = IntensitySeries.from_file(paper_files(DATA / "paper")[2], region, starts_at_zero=True).mean_kt
    process = fit_process(mean_path(observed, settings.process), observed, settings.process)
    model = StudyModel.from_settings(region, process, settings)
    train_kt, test_kt = (split_paths(process, settings.simulation, split) for split in ("train", "test"))
    problem = model.problem(clipped(train_kt))
    luck_free_cost, seconds = timed(study_luck_free_cost, model, train_kt, test_kt, settings.simulation.seed)
    yield Figure("The lower bound", seconds, "{:.2f} s")
    solvers = {"`dpa`": policy_class("dpa"), "Plain DPA": PlainDpa, "`regression`": policy_class("regression")}
    for name, solver in solvers.items():
        runs = [timed(solver.train, problem, settings) for _ in range(3)]
        row = score_policies(model, {name: runs[0][0]}, clipped(test_kt), luck_free_cost).evaluations.iloc[0]
        yield Figure(f"{name}: training", median(s for _, s in runs), "{:.2f} s", 3 if name == "`dpa`" else None)
        yield Figure(f"{name}: gap", row["gap"] / row["lower_bound"], "{:.2%}")
