"""``esot serve`` after downtime, with backfills that never end, and after a crash."""

import os
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import psutil
import pytest
from prefect.client.orchestration import get_client
from prefect.states import Scheduled

from esot import Settings
from esot.deployments.season import deployments
from esot.flows.job import Job
from esot.nhc.fetch.text import archive_path
from tests.support.nhc_server import Reply
from tests.support.processes import ESOT, start, wait_for

pytestmark = pytest.mark.slow
LIST = "CurrentStorms.json"
STORMS = ["AL012022", "AL022022", "AL032022"]


@contextmanager
def serving(folder, nhc):
    """It ends as in a power cut, unless it has been stopped."""
    environment = os.environ | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    command = [*ESOT, "serve", *nhc.flags, "--set", "nhc.timeout_seconds=600"]
    with (folder / "serve.log").open("a") as log:
        process = start(*command, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        yield process
    finally:
        if process.poll() is None:
            for each in (process, *psutil.Process(process.pid).children(recursive=True)):
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


def test_overdue_runs_are_bounded_and_nothing_silences_the_watch(pool, nhc, out, tmp_path):
    settings = Settings().updated(nhc.settings | {"nhc.timeout_seconds": 600})
    watch, backfill, _ = (each.apply() for each in deployments(Job(out=out, settings=settings), None))
    client = get_client(sync_client=True)

    def due(deployment, hours_ago, **options):
        state = Scheduled(scheduled_time=datetime.now(UTC) - timedelta(hours=hours_ago))
        return client.create_flow_run_from_deployment(deployment, state=state, **options).id

    def states(*runs):
        return [client.read_flow_run(run).state_name for run in runs]

    backfills = [due(backfill, 30 - at, parameters={"storms": [storm]}) for at, storm in enumerate(STORMS)]
    missed = [due(watch, hours_ago, tags=["auto-scheduled"]) for hours_ago in range(8, 0, -1)]
    quiet_list = nhc.files[LIST]
    unanswered = [archive_path(STORMS[0], 1), archive_path(STORMS[1], 1), LIST]
    nhc.files |= {path: [Reply(delay=600)] for path in unanswered}

    with serving(tmp_path, nhc):
        wait_for(lambda: all(map(nhc.count, unanswered)))
        assert states(*missed) == ["Skipped"] * 7 + ["Running"]
        assert states(*backfills) == ["Running", "Running", "Scheduled"]

    nhc.files[LIST] = quiet_list
    client.delete_flow_run(backfills[2])
    after_the_crash = due(watch, 0)
    with serving(tmp_path, nhc) as process:
        wait_for(lambda: states(after_the_crash) == ["Completed"], pause=0.5)
        process.terminate()
        assert process.wait(60) == 0
