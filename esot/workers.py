"""Spreads independent parts of some work over the machine's cores."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 4  # one process prepares the parts for them all, and cannot feed more
_PARTS_FOR_A_FORK = 8

_inherited: list[Callable[[], Any]] = []  # in a fork, the parts that it may be asked for


def in_workers(work: Callable[..., R], arguments: Iterable[tuple[Any, ...]], worth_starting: int) -> Iterator[R]:
    """The results, in order. They are the same with any number of workers, and one is this process itself."""
    import joblib  # a briefing does not wait for it

    workers = min(joblib.cpu_count(), worth_starting, _MOST_WORKERS)
    parallel = joblib.Parallel(max(workers, 1), return_as="generator", max_nbytes=None)
    yield from parallel(joblib.delayed(work)(*each) for each in arguments)


def in_forks(work: Callable[[T], R], parts: Sequence[T]) -> list[R]:
    """The results, in order, for work of a second or two, which new workers would spend on their imports.

    Only Linux forks safely, and only a process with one thread. Any other does the work itself.
    """
    is_alone = threading.active_count() == 1 and multiprocessing.parent_process() is None
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" and is_alone else 1
    workers = min(cores, len(parts) // _PARTS_FOR_A_FORK, _MOST_WORKERS)
    if workers < 2:
        return [work(part) for part in parts]
    calls = [partial(work, part) for part in parts]
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _inherit, (calls,)) as pool:
        return list(pool.map(_call_inherited, range(len(calls)), chunksize=2))


def _inherit(calls: Sequence[Callable[[], Any]]) -> None:
    _inherited.extend(calls)


def _call_inherited(number: int) -> Any:
    return _inherited[number]()
