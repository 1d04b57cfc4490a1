"""The information-relaxation lower bound (Brown, Smith and Sun, 2010).

Hindsight alone gives a loose bound. Here each path first pays for its luck: the surprise in an
estimated value function. The charge has mean zero under every real policy, so the cheapest
hindsight schedule still bounds them all, and a good value function leaves hindsight little to gain.
"""

from typing import Protocol

import numpy as np
from scipy.special import ndtri

from esot.arrays import Array
from esot.policies.problem import least_at_or_above
from esot.policies.regression import RegressionPolicy

_BLOCK_SAMPLES = 8192


class Dynamics(Protocol):
    """A Markov process that can be restarted from any state [sample, dimension]."""

    @property
    def noise_size(self) -> int:
        """Independent standard normals per step."""

    def advance(self, state: Array, period: int, normals: Array) -> Array:
        """The next period's state."""

    def state_features(self, state: Array, period: int) -> Array:
        """[sample, feature] for the value function."""

    def sample_cost(self, state: Array, period: int, normals: Array) -> Array:
        """[sample, level]: one draw of the cost of this period's decision."""


def luck_free_cost(
    dynamics: Dynamics, values: RegressionPolicy, states: Array, rng: np.random.Generator, inner: int = 16
) -> Array:
    """[path, period, level]: costs along ``states[path, period, dimension]`` with their luck taken out.

    ``values`` must have been trained on other paths. Expectations use ``inner`` samples per path and
    period. They are unbiased, so their noise can loosen the bound but not break it.
    """
    paths = len(states)
    periods, _, levels = values.weights.shape

    def value(state: Array, period: int) -> Array:
        features = dynamics.state_features(state, period)
        return least_at_or_above(values.cost_to_go(features, period))

    def mean_by_path(samples: Array) -> Array:
        return samples.reshape(-1, inner, levels).mean(axis=1)

    def block_cost(block: Array, period: int) -> Array:
        # Paths that shared their samples would share their errors, and the standard error would be too small.
        normals = _stratified_normals(len(block), inner, dynamics.noise_size, rng)
        state = np.repeat(block[:, period], inner, axis=0)
        sampled_cost = dynamics.sample_cost(state, period, normals)
        if period == periods - 1:
            return mean_by_path(sampled_cost)
        next_state = dynamics.advance(state, period, normals)
        expected = mean_by_path(sampled_cost + value(next_state, period + 1))
        realised = value(block[:, period + 1], period + 1)
        return expected - realised

    cost = np.empty((paths, periods, levels))
    block_paths = max(1, _BLOCK_SAMPLES // inner)
    for period in range(periods):
        for start in range(0, paths, block_paths):
            here = slice(start, start + block_paths)
            cost[here, period] = block_cost(states[here], period)
    return cost


def _stratified_normals(paths: int, samples: int, size: int, rng: np.random.Generator) -> Array:
    """[path × sample, size]: antithetic Latin hypercubes. Costs add over counties, which is where these excel."""
    half = samples // 2
    shape = (paths, half, size)
    in_order = np.broadcast_to(np.arange(half)[:, None], shape)
    strata = rng.permuted(in_order, axis=1)
    lower_tails = (strata + 1 - rng.random(shape)) / samples
    signs = rng.choice([-1, 1], shape)
    normals = (ndtri(lower_tails) * signs).astype(np.float32)
    with_opposites = np.concatenate([normals, -normals], axis=1)
    return with_opposites.reshape(-1, size)
