"""Runs the deployments in this process, a few at a time."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from uuid import UUID

from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.states import Cancelled, State

_RUNS_AT_ONCE = 2


def serve_in_lanes(*lanes: Sequence[RunnerDeployment]) -> None:
    """Each lane has its own limit, so long work in one never holds up another.

    The limits are kept by this process and not by the server, where a crash would leave a slot taken.
    """
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(lanes))


async def _serve(lanes: Sequence[Sequence[RunnerDeployment]]) -> None:
    runners = [Runner(limit=_RUNS_AT_ONCE, pause_on_shutdown=False) for _ in lanes]
    async with get_client() as client:
        for runner, lane in zip(runners, lanes, strict=True):
            for deployment in lane:
                await _skip_superseded(client, await runner.aadd_deployment(deployment))

    # SIGTERM reaches one runner only. When one ends, for that or any other cause, so must the rest.
    running = [asyncio.create_task(runner.start()) for runner in runners]
    try:
        await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for runner in runners:
            if runner.started:
                await runner.astop()
    await asyncio.gather(*running)


async def _skip_superseded(client: PrefectClient, deployment: UUID) -> None:
    """A scheduled run catches up on all that was missed, so of those overdue only the latest is needed."""
    for run in (await _overdue(client, deployment))[1:]:
        skipped: State = Cancelled(name="Skipped", message="Overdue; a later run does its work.")
        await client.set_flow_run_state(run.id, skipped)


async def _overdue(client: PrefectClient, deployment: UUID) -> list[FlowRun]:
    """Latest first. Runs that someone asked for are not among them."""
    waiting = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    latest_first = FlowRunSort.EXPECTED_START_TIME_DESC
    runs: list[FlowRun] = []
    while page := await client.read_flow_runs(flow_run_filter=waiting, sort=latest_first, offset=len(runs)):
        runs += page
    return [run for run in runs if "auto-scheduled" in run.tags]
