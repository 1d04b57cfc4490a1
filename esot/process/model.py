"""The random process of county intensities."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from esot import limits
from esot.arrays import Array
from esot.errors import InputError
from esot.settings import SimulationSettings

MAX_KT = 100.0
_SPLITS = ("train", "test", "validation")
_BLOCK_VALUES = 500_000


@dataclass(frozen=True, eq=False)
class StormProcess:
    """Intensity is ``clip(mean[0] + alpha * (mean[n] - mean[0]) + sigma * walk[n], 0, 100)`` knots.

    ``mean_kt`` is [period, county]. The walk has unit steps with one ``correlation`` between any
    two counties. ``fitted`` names the parameters that were estimated rather than set.
    """

    mean_kt: Array
    alpha: float
    sigma: float
    correlation: float
    fitted: tuple[str, ...] = ()

    @property
    def last_period(self) -> int:
        return len(self.mean_kt) - 1

    @cached_property
    def drift_kt(self) -> Array:
        """[period, county]: the path with no randomness and no clipping."""
        return self.mean_kt[0] + self.alpha * (self.mean_kt - self.mean_kt[0])

    def steps_kt(self, normals: Array) -> Array:
        """Random steps [..., county] from independent normals [..., 1 + county]; the first is shared."""
        shared_kt = self.sigma * self.correlation**0.5
        own_kt = self.sigma * (1 - self.correlation) ** 0.5
        return shared_kt * normals[..., :1] + own_kt * normals[..., 1:]

    def simulate_unclipped(self, paths: int, rng: np.random.Generator) -> Array:
        """[path, period, county] before clipping: the process's full state."""
        periods, counties = self.mean_kt.shape
        walk = np.zeros((paths, periods, counties), dtype=np.float32)
        normals = rng.standard_normal((paths, periods - 1, counties + 1), dtype=np.float32)
        np.cumsum(self.steps_kt(normals), axis=1, out=walk[:, 1:])
        return walk + self.drift_kt.astype(np.float32)

    def simulate(self, paths: int, rng: np.random.Generator) -> Array:
        """Intensities [path, period, county] in knots."""
        return clipped(self.simulate_unclipped(paths, rng))

    @property
    def parameters(self) -> dict[str, float]:
        return {"alpha": self.alpha, "sigma": self.sigma, "correlation": self.correlation}

    def to_json(self) -> dict[str, Any]:
        return {"mean_kt": self.mean_kt.tolist(), "fitted": self.fitted, **self.parameters}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> Self:
        return cls(
            mean_kt=np.array(saved["mean_kt"]),
            alpha=saved["alpha"],
            sigma=saved["sigma"],
            correlation=saved["correlation"],
            fitted=tuple(saved["fitted"]),
        )


def clipped(unclipped_kt: Array) -> Array:
    return np.clip(unclipped_kt, 0, MAX_KT)


def split_blocks(process: StormProcess, simulation: SimulationSettings, split: str) -> Iterator[Array]:
    """The unclipped paths of one split, a block at a time. Each split has its own random stream."""
    values_per_path = process.mean_kt.size
    most_paths = limits.SIMULATED_VALUES // values_per_path
    if simulation.paths > most_paths:
        raise InputError(
            f"simulation.paths = {simulation.paths:,} is over the limit of {limits.SIMULATED_VALUES:,} values "
            f"(paths × periods × counties). Use at most {most_paths:,}."
        )
    paths = simulation.paths // 2
    if split == "train":
        paths += simulation.paths % 2

    rng = np.random.default_rng([simulation.seed, _SPLITS.index(split)])
    block_paths = max(1, _BLOCK_VALUES // values_per_path)
    for start in range(0, paths, block_paths):
        yield process.simulate_unclipped(min(block_paths, paths - start), rng)


def split_paths(process: StormProcess, simulation: SimulationSettings, split: str) -> Array:
    """All unclipped paths [path, period, county] of one split."""
    return np.concatenate(list(split_blocks(process, simulation, split)))
