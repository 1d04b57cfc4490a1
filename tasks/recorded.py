"""Runs work as a Prefect task, so that the flow run records it."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar
from uuid import UUID

from prefect import State, Task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from prefect.states import Completed

from esot.tasks.cache.store import Stage

R = TypeVar("R")

# Once the server has recorded the end of this task run, it has every earlier one of this process.
last_ended: deque[UUID] = deque(maxlen=1)


def note_end() -> None:
    context = TaskRunContext.get()
    if context:
        last_ended.append(context.task_run.id)


def run_recorded(
    name: str,
    work: Callable[[], R],
    after: Sequence[object],
    retry_seconds: tuple[float, ...],
    may_pass: Callable[[object], bool],
) -> R:
    """The work's arguments stay inside it: Prefect would walk through every one, and some are secrets."""
    result = _task(name, retry_seconds, may_pass)(work, list(after))
    return result.result() if isinstance(result, State) else result


@cache
def _task(name: str, retry_seconds: tuple[float, ...], may_pass: Callable[[object], bool]) -> Task[..., Any]:
    return Task(
        _run,
        name=name.replace("_", "-"),
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(retry_seconds),
        retry_delay_seconds=list(retry_seconds),
        retry_condition_fn=lambda _task, _run, state: may_pass(state.data),
    )


def _run(work: Callable[[], Any], after: list[object]) -> Any:
    try:
        result = work()
    finally:
        note_end()
    if isinstance(result, Stage) and result.is_cached:
        return Completed(name="Cached", data=result)
    return result
