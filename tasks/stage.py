"""Turns a function that fills a folder into a cached, retriable Prefect task."""

import errno
import inspect
from collections import deque
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, cast
from uuid import UUID

from prefect import State, Task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import TaskRun
from prefect.context import TaskRunContext
from prefect.states import Completed
from pydantic_core import to_jsonable_python

from esot.files.digests import digest, file_digest
from esot.tasks import progress
from esot.tasks.code_digest import function_digest
from esot.tasks.store import Stage, run_cached

P = ParamSpec("P")

_LASTING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR)

# Once the server has recorded the end of this task run, it has every earlier one of this process.
last_ended: deque[UUID] = deque(maxlen=1)


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    """Only trouble with the machine is worth another try. Downloads do their own retrying."""
    error = state.data
    return isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno not in _LASTING)


def note_end() -> None:
    if context := TaskRunContext.get():
        last_ended.append(context.task_run.id)


def retriable(function: Callable[P, Any], name: str | None = None) -> Task[P, Any]:
    """A task that runs every time, for work that is cheap or must see the world afresh."""

    @wraps(function)
    def noted(*args: P.args, **kwargs: P.kwargs) -> Any:
        try:
            return function(*args, **kwargs)
        finally:
            note_end()

    return Task(
        noted,
        name=(name or function.__name__).replace("_", "-"),
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=2,
        retry_delay_seconds=[1.0, 5.0],
        retry_condition_fn=_may_pass,
    )


def stage(label: str) -> Callable[[Callable[Concatenate[Path, P], Any]], Callable[Concatenate[Path, P], Stage]]:
    """Decorate ``function(folder, ...)``; callers pass the output folder in place of ``folder``.

    The key is the function's code and every argument. What it returns is kept as JSON. ``label`` is
    formatted with the arguments, for progress.
    """

    def decorate(function: Callable[Concatenate[Path, P], Any]) -> Callable[Concatenate[Path, P], Stage]:
        def run(out: Path, arguments: dict[str, Any]) -> Any:
            text = label.format(**arguments)
            progress.listener.started(text)
            key = [function_digest(function.__module__, function.__name__), _keyed(arguments)]
            done = run_cached(out, function.__name__, key, lambda folder: function(folder, **arguments))  # type: ignore[call-arg]
            progress.listener.finished(text, None if done.is_cached else done.seconds)
            return Completed(name="Cached", data=done) if done.is_cached else done

        run.__doc__ = function.__doc__
        as_task, signature = retriable(run, function.__name__), inspect.signature(function)

        def call(out: Path, /, *args: P.args, **kwargs: P.kwargs) -> Stage:
            arguments = signature.bind(out, *args, **kwargs).arguments
            result = as_task(out, dict(list(arguments.items())[1:]))
            return cast(Stage, result.result() if isinstance(result, State) else result)

        return call

    return decorate


def _keyed(value: Any) -> Any:
    """Files count by their contents and names, and earlier stages by their contents."""
    if isinstance(value, Stage):
        return value.digest
    if isinstance(value, Path):
        return [value.name, file_digest(value)]
    if isinstance(value, dict):
        return [[name, _keyed(each)] for name, each in value.items()]
    if isinstance(value, list | tuple):
        keyed = [_keyed(each) for each in value]
        return keyed if len(keyed) < 20 else digest(keyed)
    return to_jsonable_python(value)
