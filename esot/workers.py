"""Spreads a backtest's independent parts over the machine's cores."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import joblib

R = TypeVar("R")

_MOST_WORKERS = 4  # one process prepares the parts for them all, and cannot feed more


def in_workers(work: Callable[..., R], arguments: Iterable[tuple[Any, ...]], worth_starting: int) -> Iterator[R]:
    """The results, in order. They are the same with any number of workers, and one is this process itself."""
    workers = min(joblib.cpu_count(), worth_starting, _MOST_WORKERS)
    parallel = joblib.Parallel(max(workers, 1), return_as="generator", max_nbytes=None)
    yield from parallel(joblib.delayed(work)(*each) for each in arguments)
