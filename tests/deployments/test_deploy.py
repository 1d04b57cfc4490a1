import asyncio
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
import requests

from tests.support.processes import ESOT, QUICK, run


def test_deploy_says_how_to_create_a_missing_pool(esot):
    assert "prefect work-pool create absent" in esot("deploy", "--pool", "absent", code=2).err


def test_a_worker_runs_a_deployed_backfill(esot, prefect_url, pool, inbox, out):
    for _ in range(2):
        assert esot("deploy", *QUICK, "--set", f"notify.url={inbox.url}", "--json").json["pool"] == pool
    listed = requests.post(f"{prefect_url}/deployments/filter")
    ids = {deployment["name"]: deployment["id"] for deployment in listed.json()}
    assert len(listed.json()) == 3 and inbox.SECRET not in listed.text

    parameters = {"parameters": {"storms": ["dorian-2019"]}}
    requests.post(f"{prefect_url}/deployments/{ids['backfill']}/create_flow_run", json=parameters).raise_for_status()
    run(ESOT[0], "-m", "prefect", "worker", "start", "--pool", pool, "--run-once")
    assert set(pd.read_parquet(out / "evaluations").storm) == {"AL052019"}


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
