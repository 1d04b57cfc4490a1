"""The stages of a study."""

from datetime import datetime
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from esot.cost.demand import demand
from esot.cost.period import CostModel
from esot.data_contracts.study import DECISIONS, DEMANDS, INTENSITY, PROCESS_PARAMETERS, TRAJECTORIES
from esot.files.datasets import write_parquet
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.policies.registry import policy_class
from esot.process.fit import fit_process, mean_path
from esot.process.model import StormProcess, split_paths
from esot.process.series import IntensitySeries
from esot.settings import DemandSettings, IntensitySettings, ProcessSettings, Settings, SimulationSettings
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel
from esot.study.paths import read_split, row_groups, trajectory_frames
from esot.study.saved import StudyPolicy, load_policy
from esot.study.score import score_policies
from esot.tasks.stage import stage
from esot.tasks.store import Stage

Window = tuple[datetime | None, datetime | None]


def _keep_series(folder: Path, series: IntensitySeries) -> None:
    series.save(folder / "series.npz")
    write_parquet(folder / "intensity.parquet", INTENSITY, series.frame())


@stage("estimate county intensity")
def estimate_intensity(
    folder: Path, forecasts: Stage, region: Region, settings: IntensitySettings, window: Window
) -> None:
    _keep_series(
        folder, IntensitySeries.from_forecasts(StormForecasts.load(forecasts / "storm.npz"), region, settings, *window)
    )


@stage("read county intensity")
def read_intensity(folder: Path, file: Path, region: Region, window: Window, starts_at_zero: bool) -> None:
    _keep_series(folder, IntensitySeries.from_file(file, region, *window, starts_at_zero))


@stage("fit the storm process")
def fit_storm_process(folder: Path, series: Stage, settings: ProcessSettings) -> dict[str, Any]:
    observed_kt = IntensitySeries.load(series / "series.npz").mean_kt
    process = fit_process(mean_path(observed_kt, settings), observed_kt, settings)
    rows = [(name, value, name in process.fitted) for name, value in process.parameters.items()]
    frame = pd.DataFrame(rows, columns=["parameter", "value", "is_fitted"])
    write_parquet(folder / "process_parameters.parquet", PROCESS_PARAMETERS, frame)
    return process.to_json()


@stage("simulate trajectories")
def simulate_trajectories(
    folder: Path, process: Stage, counties: tuple[str, ...], settings: SimulationSettings
) -> None:
    frames = trajectory_frames(StormProcess.from_json(process.read()), counties, settings)
    write_parquet(folder / "trajectories.parquet", TRAJECTORIES, frames)


@stage("simulate demands")
def simulate_demands(folder: Path, trajectories: Stage, region: Region, settings: DemandSettings) -> None:
    def with_demand(rows: pd.DataFrame) -> pd.DataFrame:
        intensity_kt = rows["intensity_kt"].to_numpy().reshape(-1, len(region.counties))
        return rows.assign(demand=demand(intensity_kt, region, settings).astype(np.float32).ravel())

    write_parquet(
        folder / "demands.parquet", DEMANDS, map(with_demand, row_groups(trajectories / "trajectories.parquet"))
    )


@stage("train {name}")
def train_policy(
    folder: Path, name: str, code: str, process: Stage, trajectories: Stage, costs: CostModel, settings: Settings
) -> None:
    """``code`` is the digest of the policy's own module, which is loaded by name."""
    model = StudyModel(costs, StormProcess.from_json(process.read()))
    problem = model.problem(read_split(trajectories / "trajectories.parquet", "train", model.process))
    solver, started = policy_class(name), perf_counter()
    rule = solver.train(problem, settings)
    (folder / ".seconds").write_text(str(perf_counter() - started))
    StudyPolicy(name, model, rule).save(folder / "policy.npz")


@stage("compute the lower bound")
def compute_bound(folder: Path, process: Stage, costs: CostModel, settings: SimulationSettings) -> None:
    """The bound needs the paths before clipping, so it draws them again from the same seed."""
    model = StudyModel(costs, StormProcess.from_json(process.read()))
    train_kt, test_kt = (split_paths(model.process, settings, split) for split in ("train", "test"))
    np.save(
        folder / "luck_free_cost.npy", study_luck_free_cost(model, train_kt, test_kt, settings.seed).astype(np.float32)
    )


@stage("evaluate on held-out paths")
def evaluate_policies(folder: Path, policies: dict[str, Stage], code: str, trajectories: Stage, bound: Stage) -> Any:
    saved = [load_policy(policy / "policy.npz") for policy in policies.values()]
    model, rules = saved[0].model, {policy.name: policy.rule for policy in saved}
    test_kt = read_split(trajectories / "trajectories.parquet", "test", model.process)
    scores = score_policies(model, rules, test_kt, np.load(bound / "luck_free_cost.npy").astype(float))
    write_parquet(folder / "decisions.parquet", DECISIONS, scores.decisions)
    seconds = [float((policy / ".seconds").read_text()) for policy in policies.values()]
    return scores.evaluations.assign(train_seconds=seconds).to_dict("records")
