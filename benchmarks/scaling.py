"""Ten times the paths, and 46 counties with five classes.

Time is that of the study in memory, so that Prefect's fixed start-up does not flatter the ratios.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from benchmarks.measure import Figure, Workspace, timed, workspace
from esot import Settings, load_forecasts, load_plan, run_study
from esot.geography.counties import load_state

_USUAL_PATHS = 10_000


def _seconds(plan: Path | None, paths: int) -> float:
    """The quicker of two runs."""
    storm = load_forecasts()
    region = load_plan(plan).region()
    settings = Settings().updated({"simulation.paths": paths})
    _, first = timed(run_study, storm, region, settings)
    _, second = timed(run_study, storm, region, settings)
    return min(first, second)


def _write_statewide_plan(path: Path) -> None:
    rng = np.random.default_rng(0)
    lines = ["county,demand,1,2,3,4,5"]
    for county in load_state("SC").names:
        people = rng.integers(500, 9000)
        places_by_class = rng.integers(0, 1200, 5)
        lines.append(",".join(map(str, [county, people, *places_by_class])))
    path.write_text("\n".join(lines))


def _footprint(space: Workspace, name: str, plan: Path | None, paths: int) -> Iterator[Figure]:
    arguments: list[object] = ["run", "--set", f"simulation.paths={paths}", "--out", name]
    if plan:
        arguments += ["--plan", plan]
    run = space.esot(*arguments)
    yield Figure(f"{name}: peak memory of `esot run`", run.peak_gb, "{:.2f} GB", 4)
    (file,) = (space.folder / name / "trajectories").glob("*/*")
    yield Figure(f"{name}: row groups of trajectories", pq.read_metadata(file).num_row_groups, "{}")


def figures() -> Iterator[Figure]:
    usual_seconds = _seconds(None, _USUAL_PATHS)
    yield Figure("The default study, in memory", usual_seconds, "{:.1f} s")
    with workspace() as space:
        statewide = space.folder / "statewide.csv"
        _write_statewide_plan(statewide)
        statewide_size = (46 / 7) * (5 / 4)  # counties and classes, over the default's
        larger_studies = [
            ("100,000 paths", None, 10 * _USUAL_PATHS, 10),
            ("46 counties, 5 classes", statewide, _USUAL_PATHS, statewide_size),
        ]
        for name, plan, paths, size in larger_studies:
            ratio = _seconds(plan, paths) / usual_seconds
            yield Figure(f"{name}: time over the default's", ratio, "{:.1f}×", size)
            yield from _footprint(space, name, plan, paths)
