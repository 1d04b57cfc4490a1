import asyncio
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
import requests

from tests.support.processes import ESOT, QUICK, run

pytestmark = pytest.mark.slow


def test_deploy_says_how_to_create_a_missing_pool(esot):
    assert "prefect work-pool create absent" in esot("deploy", "--pool", "absent", code=2).err


def test_a_worker_runs_a_deployed_backfill(esot, prefect_url, pool, inbox, s3, out):
    secrets = ["--set", f"notify.url={inbox.url}", "--set", f"notify.heartbeat_url=http://127.0.0.1:9/{inbox.SECRET}"]
    for _ in range(2):
        assert esot("deploy", *QUICK, *secrets, *s3.flags, "--json").json["pool"] == pool
    listed = requests.post(f"{prefect_url}/deployments/filter")
    ids = {deployment["name"]: deployment["id"] for deployment in listed.json()}
    assert len(listed.json()) == 3 and inbox.SECRET not in listed.text

    parameters = {"parameters": {"storms": ["dorian-2019"]}}
    requests.post(f"{prefect_url}/deployments/{ids['backfill']}/create_flow_run", json=parameters).raise_for_status()
    run(ESOT[0], "-m", "prefect", "worker", "start", "--pool", pool, "--run-once")
    assert set(pd.read_parquet(out / "evaluations").storm) == set(s3.read("evaluations").storm) == {"AL052019"}


@pytest.mark.parametrize("is_released", [False, True])
def test_the_watch_gets_its_secrets_from_blocks(prefect_url, out, monkeypatch, is_released):
    from esot import Settings
    from esot.deployments.season import deployments
    from esot.flows import scheduled
    from esot.flows.briefing import Advised
    from esot.flows.job import Job

    given = {"url": "json://127.0.0.1/hunter2", "heartbeat_url": "http://127.0.0.1/hunter2"}
    settings = Settings(notify=given | {"link_url": "http://127.0.0.1/reports/"})
    parameters = deployments(Job(out=out, settings=settings), None)[0].parameters
    if is_released:
        del parameters["heartbeat_block"], parameters["job"]["settings"]["notify"]
        del parameters["job"]["settings"]["publish"]
    calls = []
    monkeypatch.setattr(scheduled, "watch_flow", lambda *arguments: calls.append(arguments) or Advised([], []))
    scheduled.season_watch(**parameters)

    [(job, notify_block, _)] = calls
    assert notify_block == parameters["notify_block"]
    assert job.settings.notify == (
        Settings().notify if is_released else settings.notify.model_copy(update={"url": None})
    )
    assert "hunter2" not in requests.post(f"{prefect_url}/flow_runs/filter").text


@pytest.mark.parametrize(
    ("day", "is_in_season"), [("01-10", False), ("05-14", False), ("05-15", True), ("11-30", True), ("12-01", False)]
)
def test_the_watch_follows_each_advisory_in_season_and_looks_daily_outside(prefect_url, out, day, is_in_season):
    from prefect.server.schemas.schedules import CronSchedule

    from esot.deployments.season import deployments
    from esot.flows.job import Job

    start = datetime.fromisoformat(f"2027-{day}").replace(tzinfo=UTC)
    times = [
        f"{time:%H:%M}"
        for each in deployments(Job(out=out), None)[0].schedules
        for time in asyncio.run(
            CronSchedule(**each.schedule.model_dump()).get_dates(50, start, start + timedelta(days=1))
        )
    ]
    advisories, hourly = ["03:05", "09:05", "15:05", "21:05"], [f"{hour:02d}:45" for hour in range(24)]
    assert sorted(times) == (sorted(advisories + hourly) if is_in_season else ["15:45"])
