import asyncio
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
import requests
from prefect.client.orchestration import get_client
from prefect.flow_engine import run_flow
from prefect.states import Scheduled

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
    settings = Settings(
        notify=given | {"link_url": "http://127.0.0.1/reports/"},
        record={"source": "http://127.0.0.1/list?token=hunter2"},
    )
    parameters = deployments(Job(out=out, settings=settings), None)[0].parameters
    if is_released:
        del parameters["heartbeat_block"], parameters["job"]["settings"]["notify"]
        del parameters["job"]["settings"]["publish"]
        del parameters["source_block"], parameters["job"]["settings"]["record"]
    calls = []
    monkeypatch.setattr(scheduled, "watch_flow", lambda *arguments: calls.append(arguments) or Advised([], []))
    scheduled.season_watch(**parameters)

    [(job, notify_block, _)] = calls
    assert notify_block == parameters["notify_block"]
    assert job.settings.notify == (
        Settings().notify if is_released else settings.notify.model_copy(update={"url": None})
    )
    assert job.settings.record == (Settings() if is_released else settings).record
    assert "hunter2" not in requests.post(f"{prefect_url}/flow_runs/filter").text


@pytest.mark.parametrize(
    ("day", "is_in_season"), [("01-10", False), ("05-14", False), ("05-15", True), ("11-30", True), ("12-01", False)]
)
def test_the_watch_runs_every_ten_minutes_in_season_and_looks_daily_outside(prefect_url, out, day, is_in_season):
    from prefect.server.schemas.schedules import CronSchedule

    from esot.deployments.season import deployments
    from esot.flows.job import Job

    start = datetime.fromisoformat(f"2027-{day}").replace(tzinfo=UTC)
    times = [
        f"{time:%H:%M}"
        for each in deployments(Job(out=out), None)[0].schedules
        for time in asyncio.run(
            CronSchedule(**each.schedule.model_dump()).get_dates(200, start, start + timedelta(days=1))
        )
    ]
    in_season = [f"{hour:02d}:{tens}5" for hour in range(24) for tens in range(6)]
    assert sorted(times) == (in_season if is_in_season else ["15:45"])


def test_on_a_worker_overdue_passes_give_way_to_the_latest(pool, out, monkeypatch):
    from esot.deployments.season import deployments
    from esot.flows import scheduled
    from esot.flows.briefing import Advised
    from esot.flows.job import Job

    watch = deployments(Job(out=out), None, pool)[0].apply()
    client = get_client(sync_client=True)
    passes = []
    monkeypatch.setattr(scheduled, "watch_flow", lambda *_: passes.append(1) or Advised([], []))

    def due(minutes_ago, *tags):
        state = Scheduled(scheduled_time=datetime.now(UTC) - timedelta(minutes=minutes_ago))
        return client.create_flow_run_from_deployment(watch, state=state, tags=tags)

    def after_starting(run):
        run_flow(scheduled.season_watch, flow_run=run, parameters=run.parameters, return_type="state")
        return [client.read_flow_run(each.id).state_name for each in (asked_for, *overdue, coming)]

    asked_for = due(60)
    *overdue, coming = (due(minutes, "auto-scheduled") for minutes in (25, 15, 5, -5))
    assert after_starting(overdue[0]) == ["Scheduled", "Skipped", "Skipped", "Scheduled", "Scheduled"]
    assert not passes
    after_starting(overdue[-1])
    assert after_starting(asked_for) == ["Completed", "Skipped", "Skipped", "Completed", "Scheduled"]
    assert len(passes) == 2


def test_deploying_again_replaces_an_earlier_releases_schedules(pool, out, monkeypatch):
    from esot.deployments import season
    from esot.flows.job import Job

    released = {"advisories": "5 3,9,15,21 * 6-11 *", "hourly": "45 * * 6-11 *", "off-season": "45 15 * 1-4,12 *"}
    with monkeypatch.context() as earlier:
        earlier.setattr(season, "_WATCH", released | {"an-operators-own": "0 0 1 1 *"})
        watch = season.deployments(Job(out=out), None, pool)[0].apply()
    season.deploy(Job(out=out), None, pool)
    slugs = {each.slug for each in get_client(sync_client=True).read_deployment_schedules(watch)}
    assert slugs == {*season._WATCH, "an-operators-own"}
