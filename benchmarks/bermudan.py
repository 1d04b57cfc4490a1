"""An outside check: the Bermudan max-call of Becker, Cheridito and Jentzen (2019) as a one-class problem."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Figure, timed
from esot import Settings, StoppingProblem, train_policy

PUBLISHED = {2: 13.90, 5: 26.16, 10: 38.32}
_STRIKE, _SPOT, _RATE, _DIVIDEND, _VOLATILITY = 100, 100, 0.05, 0.10, 0.20
_YEARS = np.linspace(0, 3, 10)[1:]
_BLOCK_PATHS, _TEST_BLOCKS = 250_000, 8


def max_call(assets: int, paths: int, rng: np.random.Generator) -> StoppingProblem:
    """Opening the one class is exercising. Each period open costs the payoff's next change, which sums to minus
    the payoff at exercise. The assets are alike, so their prices are given in order of size.
    """
    walk = rng.standard_normal((paths, len(_YEARS), assets), dtype=np.float32).cumsum(axis=1)
    drift = ((_RATE - _DIVIDEND - _VOLATILITY**2 / 2) * _YEARS[:, None]).astype(np.float32)
    prices = np.sort(_SPOT * np.exp(drift + float(_VOLATILITY * _YEARS[0] ** 0.5) * walk), axis=2)
    payoff = np.exp(-_RATE * _YEARS) * np.maximum(prices[..., -1] - _STRIKE, 0)
    return StoppingProblem(prices, np.stack([np.zeros_like(payoff), np.diff(payoff, append=0)], axis=2))


def _price(assets: int) -> tuple[float, float]:
    """The mean payoff on fresh paths, and its standard error."""
    rng, settings = np.random.default_rng(assets), Settings().updated({"dpa.steps": 600, "dpa.batch_paths": 2048})
    policy = train_policy("dpa", max_call(assets, 2 * _BLOCK_PATHS, rng), settings)
    tests = (max_call(assets, _BLOCK_PATHS, rng) for _ in range(_TEST_BLOCKS))
    payoffs = -np.concatenate([test.total_cost(policy.levels(test.features)) for test in tests])
    return payoffs.mean(), payoffs.std() / len(payoffs) ** 0.5


def figures() -> Iterator[Figure]:
    for assets, published in PUBLISHED.items():
        (price, error), seconds = timed(_price, assets)
        label = f"{assets} assets: {price:.2f} ± {error:.2f} against {published:.2f}"
        yield Figure(label, abs(price / published - 1), "{:.2%}", 0.005)
        yield Figure(f"{assets} assets: training and pricing", seconds, "{:.0f} s", 60)
