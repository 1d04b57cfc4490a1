"""A scheduled run catches up on all that was missed. So of those that are overdue, only the latest is needed."""

from datetime import UTC, datetime
from uuid import UUID

import httpx
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.context import FlowRunContext
from prefect.exceptions import ObjectNotFound
from prefect.logging import get_run_logger
from prefect.states import Cancelled, Completed, State

_BY_SCHEDULE = "auto-scheduled"  # Prefect's tag. A run that someone asked for lacks it, and is never skipped.
_SKIPPED = "Skipped"
_REASON = "Overdue; a later run does its work."


def skipped() -> State:
    """For a run that has started. Ending as cancelled would put a traceback in its worker's log."""
    return Completed(name=_SKIPPED, message=_REASON)


def skip_superseded(client: SyncPrefectClient, deployment: UUID) -> None:
    """Skips each overdue run that has not started, but for the latest."""
    waiting: list[FlowRun] = []
    while page := _due(client, deployment, ["SCHEDULED"], offset=len(waiting)):
        waiting += page
    for run in waiting[1:]:
        client.set_flow_run_state(run.id, Cancelled(name=_SKIPPED, message=_REASON))


def gives_way() -> bool:
    """Whether the flow run that calls this is overdue, and a later one will do its work.

    A worker starts the oldest runs first. The first of them skips those between, which then need no process.
    """
    context = FlowRunContext.get()
    run = context and context.flow_run
    if not run or not run.deployment_id or not run.expected_start_time or _BY_SCHEDULE not in run.tags:
        return False
    try:
        with get_client(sync_client=True) as client:
            due = _due(client, run.deployment_id, ["SCHEDULED", "PENDING", "RUNNING", "COMPLETED"], limit=1)
            is_superseded = any(each.expected_start_time > run.expected_start_time for each in due)  # type: ignore[operator]
            if is_superseded:
                skip_superseded(client, run.deployment_id)
    except (httpx.HTTPError, ObjectNotFound) as error:  # a run too many is better than none
        get_run_logger().warning(f"Overdue runs could not be skipped ({type(error).__name__}).")
        return False
    return is_superseded


def _due(
    client: SyncPrefectClient, deployment: UUID, states: list[str], offset: int = 0, limit: int | None = None
) -> list[FlowRun]:
    """One page of the scheduled runs whose time has come, the latest first."""
    wanted = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "tags": {"all_": [_BY_SCHEDULE]},
            "state": {"type": {"any_": states}},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    latest_first = FlowRunSort.EXPECTED_START_TIME_DESC
    return client.read_flow_runs(flow_run_filter=wanted, sort=latest_first, offset=offset, limit=limit)
