"""Ten times the paths, and 46 counties with five classes.

Time is that of the study in memory, so that Prefect's fixed start-up does not flatter the ratios.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from benchmarks.measure import Figure, timed, workspace
from esot import Settings, load_forecasts, load_plan, run_study
from esot.geography.counties import load_state


def _seconds(plan: Path | None, paths: int) -> float:
    arguments = load_forecasts(), load_plan(plan).region(), Settings().updated({"simulation.paths": paths})
    return min(timed(run_study, *arguments)[1] for _ in range(2))


def figures() -> Iterator[Figure]:
    base, rng = _seconds(None, 10_000), np.random.default_rng(0)
    yield Figure("The default study, in memory", base, "{:.1f} s")
    with workspace() as space:
        rows = [
            f"{name},{rng.integers(500, 9000)},{','.join(map(str, rng.integers(0, 1200, 5)))}"
            for name in load_state("SC").names
        ]
        (statewide := space.folder / "statewide.csv").write_text("\n".join(["county,demand,1,2,3,4,5", *rows]))
        for name, plan, paths, size in (
            ("100,000 paths", None, 100_000, 10),
            ("46 counties, 5 classes", statewide, 10_000, 46 / 7 * 5 / 4),
        ):
            yield Figure(f"{name}: time over the default's", _seconds(plan, paths) / base, "{:.1f}×", size)
            run = space.esot(
                "run", "--set", f"simulation.paths={paths}", *(["--plan", plan] if plan else []), "--out", name
            )
            yield Figure(f"{name}: peak memory of `esot run`", run.peak_gb, "{:.2f} GB", 4)
            (file,) = (space.folder / name / "trajectories").glob("*/*")
            yield Figure(f"{name}: row groups of trajectories", pq.read_metadata(file).num_row_groups, "{}")
