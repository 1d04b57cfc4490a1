"""Work that is tried again after a passing fault: as a Prefect task inside a flow, and directly outside one."""

import errno
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec, TypeVar

import tenacity

P = ParamSpec("P")
R = TypeVar("R")

RETRY_SECONDS = (1.0, 5.0)
_LASTING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR)


def may_pass(error: object) -> bool:
    """Only trouble with the machine is worth another try. Downloads do their own retrying."""
    if isinstance(error, OSError):
        return error.errno not in _LASTING
    return isinstance(error, MemoryError)


def is_in_flow() -> bool:
    """Importing Prefect takes over a second, and no flow can be running before it has been imported."""
    context = sys.modules.get("prefect.context")
    return bool(context and (context.FlowRunContext.get() or context.TaskRunContext.get()))


def run_retried(name: str, work: Callable[[], R], after: Sequence[object] = ()) -> R:
    """``after`` are the results of earlier tasks that the work uses, for the graph in Prefect's UI."""
    if is_in_flow():
        from esot.tasks.recorded import run_recorded

        return run_recorded(name, work, after, RETRY_SECONDS, may_pass)
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(may_pass),
        stop=tenacity.stop_after_attempt(len(RETRY_SECONDS) + 1),
        wait=tenacity.wait_chain(*map(tenacity.wait_fixed, RETRY_SECONDS)),
        reraise=True,
    )
    return retrying(work)


def retriable(function: Callable[P, R]) -> Callable[P, R]:
    """A task that runs every time, for work that is cheap or must see the world afresh."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        return run_retried(function.__name__, lambda: function(*args, **kwargs))

    return call
