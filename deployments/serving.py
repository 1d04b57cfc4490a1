"""Runs the deployments in this process, a few at a time."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from prefect.client.orchestration import get_client
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner

from esot.deployments.retired import remove_retired_schedules
from esot.flows.engine.overdue import skip_superseded

_RUNS_AT_ONCE = 2


def serve_in_lanes(*lanes: Sequence[RunnerDeployment]) -> None:
    """Each lane has its own limit, so long work in one never holds up another.

    The limits are kept by this process and not by the server, where a crash would leave a slot taken.
    """
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(lanes))


async def _serve(lanes: Sequence[Sequence[RunnerDeployment]]) -> None:
    runners = [Runner(limit=_RUNS_AT_ONCE, pause_on_shutdown=False) for _ in lanes]
    with get_client(sync_client=True) as client:
        for runner, lane in zip(runners, lanes, strict=True):
            for deployment in lane:
                registered = await runner.aadd_deployment(deployment)
                skip_superseded(client, registered)
                remove_retired_schedules(client, registered)

    # SIGTERM reaches one runner only. When one ends, for that or any other cause, so must the rest.
    running = [asyncio.create_task(runner.start()) for runner in runners]
    try:
        await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for runner in runners:
            if runner.started:
                await runner.astop()
    await asyncio.gather(*running)
