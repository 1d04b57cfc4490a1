"""The stages of a study."""

import json
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from esot.arrays import Array
from esot.cost.demand import demand
from esot.cost.period import CostModel
from esot.data_contracts.study import DECISIONS, DEMANDS, INTENSITY, PROCESS_PARAMETERS, TRAJECTORIES
from esot.files.datasets import write_parquet
from esot.plan.model import Region
from esot.policies.registry import policy_class
from esot.process.fit import fit_process, mean_path
from esot.process.model import StormProcess, split_paths
from esot.process.series import IntensitySeries
from esot.reports.page import Provenance
from esot.settings import DemandSettings, IntensitySettings, ProcessSettings, Settings, SimulationSettings
from esot.study.bound import study_luck_free_cost
from esot.study.model import StudyModel
from esot.study.paths import read_split, row_groups, trajectory_frames
from esot.study.saved import StudyPolicy, load_policy
from esot.study.score import score_policies
from esot.tasks.cache.stage import Returned, file_stage, stage
from esot.tasks.cache.store import Stage
from esot.tasks.ingest import StoredForecasts
from esot.tasks.reports import StoredPage

Window = tuple[datetime | None, datetime | None]

_SERIES_FILE = "series.npz"
_PROCESS_FILE = "process.json"
_TRAJECTORIES_FILE = "trajectories.parquet"
_POLICY_FILE = "policy.npz"
_SECONDS_FILE = ".seconds"
_BOUND_FILE = "luck_free_cost.npy"


class StoredSeries(Stage):
    def load(self) -> IntensitySeries:
        return IntensitySeries.load(self.folder / _SERIES_FILE)


class StoredProcess(Stage):
    def load(self) -> StormProcess:
        return StormProcess.from_json(json.loads((self.folder / _PROCESS_FILE).read_bytes()))


class StoredTrajectories(Stage):
    def split(self, name: str, process: StormProcess) -> Array:
        """``intensity_kt[path, period, county]``"""
        return read_split(self.folder / _TRAJECTORIES_FILE, name, process)

    def frames(self) -> Iterator[pd.DataFrame]:
        return row_groups(self.folder / _TRAJECTORIES_FILE)


class StoredPolicy(Stage):
    @property
    def file(self) -> Path:
        return self.folder / _POLICY_FILE

    @property
    def train_seconds(self) -> float:
        return float((self.folder / _SECONDS_FILE).read_text())

    def load(self) -> StudyPolicy:
        return load_policy(self.file)


class StoredBound(Stage):
    def load(self) -> Array:
        """The luck-free ``cost[test path, period, level]``."""
        return np.load(self.folder / _BOUND_FILE).astype(float)


def _keep_series(folder: Path, series: IntensitySeries) -> None:
    series.save(folder / _SERIES_FILE)
    write_parquet(folder / "intensity.parquet", INTENSITY, series.frame())


@file_stage("estimate county intensity", StoredSeries)
def estimate_intensity(
    folder: Path, forecasts: StoredForecasts, region: Region, settings: IntensitySettings, window: Window
) -> None:
    _keep_series(folder, IntensitySeries.from_forecasts(forecasts.load(), region, settings, *window))


@file_stage("read county intensity", StoredSeries)
def read_intensity(folder: Path, file: Path, region: Region, window: Window, starts_at_zero: bool) -> None:
    _keep_series(folder, IntensitySeries.from_file(file, region, *window, starts_at_zero))


@file_stage("fit the storm process", StoredProcess)
def fit_storm_process(folder: Path, series: StoredSeries, settings: ProcessSettings) -> None:
    observed_kt = series.load().mean_kt
    process = fit_process(mean_path(observed_kt, settings), observed_kt, settings)
    (folder / _PROCESS_FILE).write_text(json.dumps(process.to_json()))
    rows = [(name, value, name in process.fitted) for name, value in process.parameters.items()]
    frame = pd.DataFrame(rows, columns=["parameter", "value", "is_fitted"])
    write_parquet(folder / "process_parameters.parquet", PROCESS_PARAMETERS, frame)


@file_stage("simulate trajectories", StoredTrajectories)
def simulate_trajectories(
    folder: Path, process: StoredProcess, counties: tuple[str, ...], settings: SimulationSettings
) -> None:
    frames = trajectory_frames(process.load(), counties, settings)
    write_parquet(folder / _TRAJECTORIES_FILE, TRAJECTORIES, frames)


@file_stage("simulate demands", Stage)
def simulate_demands(folder: Path, trajectories: StoredTrajectories, region: Region, settings: DemandSettings) -> None:
    def with_demand(rows: pd.DataFrame) -> pd.DataFrame:
        intensity_kt = rows["intensity_kt"].to_numpy().reshape(-1, len(region.counties))
        people = demand(intensity_kt, region, settings)
        return rows.assign(demand=people.astype(np.float32).ravel())

    write_parquet(folder / "demands.parquet", DEMANDS, map(with_demand, trajectories.frames()))


@file_stage("train {name}", StoredPolicy)
def train_policy(
    folder: Path,
    name: str,
    code: str,
    process: StoredProcess,
    trajectories: StoredTrajectories,
    costs: CostModel,
    settings: Settings,
) -> None:
    """``code`` is the digest of the policy's own module, which is loaded by name."""
    model = StudyModel(costs, process.load())
    problem = model.problem(trajectories.split("train", model.process))
    solver = policy_class(name)
    started = perf_counter()
    rule = solver.train(problem, settings)
    (folder / _SECONDS_FILE).write_text(str(perf_counter() - started))
    StudyPolicy(name, model, rule).save(folder / _POLICY_FILE)


@file_stage("compute the lower bound", StoredBound)
def compute_bound(folder: Path, process: StoredProcess, costs: CostModel, settings: SimulationSettings) -> None:
    """The bound needs the paths before clipping, so it draws them again from the same seed."""
    model = StudyModel(costs, process.load())
    train_kt = split_paths(model.process, settings, "train")
    test_kt = split_paths(model.process, settings, "test")
    cost = study_luck_free_cost(model, train_kt, test_kt, settings.seed)
    np.save(folder / _BOUND_FILE, cost.astype(np.float32))


@stage("evaluate on held-out paths")
def evaluate_policies(
    folder: Path, policies: dict[str, StoredPolicy], code: str, trajectories: StoredTrajectories, bound: StoredBound
) -> list[dict[str, Any]]:
    """A record for each policy."""
    saved = [policy.load() for policy in policies.values()]
    model = saved[0].model
    rules = {policy.name: policy.rule for policy in saved}
    scores = score_policies(model, rules, trajectories.split("test", model.process), bound.load())
    write_parquet(folder / "decisions.parquet", DECISIONS, scores.decisions)
    seconds = [policy.train_seconds for policy in policies.values()]
    return scores.evaluations.assign(train_seconds=seconds).to_dict("records")


@file_stage("write the study report", StoredPage)
def render_study(
    folder: Path,
    about: Provenance,
    evaluations: Returned[list[dict[str, Any]]],
    best: StoredPolicy,
    series: StoredSeries,
    trajectories: StoredTrajectories,
    forecasts: StoredForecasts | None,
) -> None:
    from esot.reports.study.page import study_page

    policy = best.load()
    test_kt = trajectories.split("test", policy.model.process)
    storm = forecasts.load() if forecasts else None
    StoredPage.keep(folder, study_page(about, evaluations.value, policy, series.load(), test_kt, storm))
