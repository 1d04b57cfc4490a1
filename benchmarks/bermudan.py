"""An outside check: the Bermudan max-call of Becker, Cheridito and Jentzen (2019) as a one-class problem."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Figure, timed
from esot import Settings, StoppingProblem, train_policy

PUBLISHED = {2: 13.90, 5: 26.16, 10: 38.32}
_STRIKE = 100
_SPOT = 100
_RATE = 0.05
_DIVIDEND = 0.10
_VOLATILITY = 0.20
_YEARS = np.linspace(0, 3, 10)[1:]
_BLOCK_PATHS = 250_000
_TEST_BLOCKS = 8


def max_call(assets: int, paths: int, rng: np.random.Generator) -> StoppingProblem:
    """Opening the one class is exercising. Each period open costs the payoff's next change, which sums to minus
    the payoff at exercise. The assets are alike, so their prices are given in order of size.
    """
    normals = rng.standard_normal((paths, len(_YEARS), assets), dtype=np.float32)
    step_volatility = float(_VOLATILITY * _YEARS[0] ** 0.5)
    walk = step_volatility * normals.cumsum(axis=1)
    yearly_drift = _RATE - _DIVIDEND - _VOLATILITY**2 / 2
    drift = (yearly_drift * _YEARS[:, None]).astype(np.float32)
    prices = np.sort(_SPOT * np.exp(drift + walk), axis=2)

    discount = np.exp(-_RATE * _YEARS)
    payoff = discount * np.maximum(prices[..., -1] - _STRIKE, 0)
    cost_closed = np.zeros_like(payoff)
    cost_open = np.diff(payoff, append=0)
    return StoppingProblem(prices, np.stack([cost_closed, cost_open], axis=2))


def _price(assets: int) -> tuple[float, float]:
    """The mean payoff on fresh paths, and its standard error."""
    rng = np.random.default_rng(assets)
    settings = Settings().updated({"dpa.steps": 600, "dpa.batch_paths": 2048})
    policy = train_policy("dpa", max_call(assets, 2 * _BLOCK_PATHS, rng), settings)

    costs = []
    for _ in range(_TEST_BLOCKS):
        test = max_call(assets, _BLOCK_PATHS, rng)
        levels = policy.levels(test.features)
        costs.append(test.total_cost(levels))
    payoffs = -np.concatenate(costs)
    standard_error = payoffs.std() / len(payoffs) ** 0.5
    return payoffs.mean(), standard_error


def figures() -> Iterator[Figure]:
    for assets, published in PUBLISHED.items():
        (price, error), seconds = timed(_price, assets)
        label = f"{assets} assets: {price:.2f} ± {error:.2f} against {published:.2f}"
        yield Figure(label, abs(price / published - 1), "{:.2%}", 0.005)
        yield Figure(f"{assets} assets: training and pricing", seconds, "{:.0f} s", 60)
