"""Simulated paths as the rows of ``trajectories`` and ``demands``, and back."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from esot.arrays import Array
from esot.process.model import StormProcess, clipped, split_blocks
from esot.settings import SimulationSettings


def trajectory_frames(
    process: StormProcess, counties: tuple[str, ...], simulation: SimulationSettings
) -> Iterator[pd.DataFrame]:
    """Whole paths of one split in each frame, which becomes one row group."""
    for split in ("train", "test"):
        first_path = 0
        for block in split_blocks(process, simulation, split):
            yield _frame(block, split, first_path, counties)
            first_path += len(block)


def _frame(unclipped_kt: Array, split: str, first_path: int, counties: tuple[str, ...]) -> pd.DataFrame:
    path, period, county = np.indices(unclipped_kt.shape, dtype=np.int32).reshape(3, -1)
    return pd.DataFrame(
        {
            "split": pd.Categorical.from_codes(np.zeros_like(path), [split]),
            "path": first_path + path,
            "period": period,
            "county": pd.Categorical.from_codes(county, counties),
            "intensity_kt": clipped(unclipped_kt).ravel(),
        }
    )


def row_groups(path: Path) -> Iterator[pd.DataFrame]:
    file = pq.ParquetFile(path, read_dictionary=["split", "county"])
    return (file.read_row_group(group).to_pandas() for group in range(file.num_row_groups))


def read_split(path: Path, split: str, process: StormProcess) -> Array:
    """``intensity_kt[path, period, county]`` from a file of trajectories."""
    table = pq.read_table(path, columns=["intensity_kt"], filters=[("split", "=", split)], partitioning=None)
    intensity_kt = table.column("intensity_kt").to_numpy()
    periods, counties = process.mean_kt.shape
    return intensity_kt.reshape(-1, periods, counties)
