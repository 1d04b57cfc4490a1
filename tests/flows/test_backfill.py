import json
import sys
import tomllib

import duckdb
import pandas as pd
import psutil
import pytest

from tests.released.interface import assert_released_keys
from tests.support import products as made
from tests.support.processes import ESOT, QUICK, loopback_only, run, start, wait_for, without_server

pytestmark = pytest.mark.slow


def statuses(outcomes):
    return {outcome["label"].partition("(")[2][:8]: outcome["status"] for outcome in outcomes}


def test_one_bad_storm_does_not_stop_the_others(esot, lean, tmp_path, out):
    folder = tmp_path / "wsp"
    for number, strength in ((30, 1), (31, 0.7), (32, 0), (33, 1)):
        made.write_storm(folder, storm=f"AL{number}2024", strength=strength)
    damaged = folder / "al312024.wndprb.004.txt"
    whole = damaged.read_text()
    damaged.write_text(whole[:-20])
    first = esot("backfill", "--wsp", folder, *QUICK, code=1).out
    assert "2 ran, 0 cached, 1 skipped, 1 failed" in first and damaged.name in first and "No threat" in first

    damaged.write_text(whole)
    (folder / made.five_day_name(4, "AL312024")).write_text("cut off")
    not_used, *second = sorted(
        esot("backfill", "--season", 2024, "--wsp", folder, *QUICK, "--json").json, key=lambda each: each["label"]
    )
    assert not_used["status"] == "skipped" and "al312024_5day_004.zip" in not_used["reason"]
    assert statuses(second) == {"AL302024": "cached", "AL312024": "ran", "AL322024": "skipped", "AL332024": "cached"}
    joined = f"'{out}/evaluations/*/*.parquet' join '{out}/intensity/*/*.parquet' using (run_id)"
    assert duckdb.sql(f"select count(distinct storm) from {joined}").fetchall() == [(3,)]


def test_a_season_from_the_network(esot, lean, nhc, out):
    assert "archive gave nothing at all" in esot("backfill", "--season", "2024", *nhc.flags, code=1).out
    nhc.release_package("AL012024", 6, made.issued_at(6), [("HWA", made.CHARLESTON_COAST)])
    for storm in ("AL012024", "AL022024"):
        for number, text in made.approaching_storm(6, storm).items():
            path = nhc.archive(storm, number, text)
    nhc.files[path] = "<html>Server error</html>"
    outcomes = esot("backfill", "--season", "2024", *nhc.flags, *QUICK, "--json", code=1).json
    assert statuses(outcomes) == {"AL012024": "ran", "AL022024": "failed"} and path in outcomes[0]["reason"]
    assert pd.read_parquet(out / "warnings")[["county", "kind"]].values.tolist() == [["Charleston", "hurricane_watch"]]


def test_the_post_season_run_backfills_refits_and_backtests(prefect_url, lean, nhc, data, out):
    from esot import Settings
    from esot.flows.job import Job
    from esot.flows.scheduled import post_season
    from esot.revisions.model import load_fit

    for number, text in made.approaching_storm(storm="AL012024").items():
        nhc.archive("AL012024", number, text)
    nhc.files["data/hurdat/"] = "hurdat2-1851-2024-040425.txt"
    nhc.files["data/hurdat/hurdat2-1851-2024-040425.txt"] = made.landfall_track("AL012024")
    settings = Settings().updated(nhc.settings | {"simulation.paths": 200, "policies.names": "saa"})
    post_season(Job(out=out, settings=settings, wsp=(data / "nhc-text",)), 2024)
    assert (
        set(pd.read_parquet(out / "evaluations").storm) == set(pd.read_parquet(out / "backtests").storm) == {"AL012024"}
    )
    assert 2024 in load_fit(out / "revisions.json").without_season


@pytest.mark.parametrize("command", ["backfill dorian --cluster local", "tune"])
def test_without_ray_the_flag_says_how_to_install_it(cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "ray", None)
    assert "pip install '.[cluster]'" in cli(*command.split(), code=2).err


def test_a_cluster_that_does_not_answer_is_named(esot):
    assert "127.0.0.1:9 does not answer" in esot("backfill", "dorian", "--cluster", "127.0.0.1:9", code=1).err


def test_a_backfill_on_ray_survives_a_killed_worker(esot, lean, used_home, tmp_path, out):
    for number in range(31, 34):
        made.write_storm(tmp_path / "wsp", storm=f"AL{number}2024", strength=number / 33)
    flags = ["backfill", "--wsp", "wsp", "--set", "simulation.paths=2000", "--set", "dpa.steps=10", "--json"]
    on_ray = [*loopback_only(), *ESOT, *flags, "--cluster", "local", "--workers", 2]
    with start(*on_ray, env=without_server(used_home)) as process:
        wait_for(lambda: any(out.glob(".esot/stages/simulate_trajectories/*")) or process.poll() is not None)
        assert process.poll() is None, process.communicate()[1]
        family = psutil.Process(process.pid).children(recursive=True)
        next(each for each in family if each.name().startswith("ray::study")).kill()
        printed, messages = process.communicate(timeout=400)
    assert process.returncode == 0 and "Traceback" not in messages, printed + messages
    assert set(statuses(json.loads(printed)).values()) == {"ran"}

    esot(*flags, "--out", "plain")
    for name in ("evaluations", "decisions", "trajectories", "probabilities"):
        frames = (
            pd.read_parquet(f / name).drop(columns="train_seconds", errors="ignore") for f in (out, tmp_path / "plain")
        )
        pd.testing.assert_frame_equal(*frames)


def test_tune_writes_settings_that_a_run_takes(esot, lean, used_home, out):
    flags = ["--set", "simulation.paths=400", "--set", "process.sigma=8", "--set", "policies.names=dpa", "--json"]
    tuning = [*loopback_only(), *ESOT, "tune", "--trials", 3, "--set", "dpa.steps=1", *flags]
    printed = json.loads(run(*tuning, env=without_server(used_home)).stdout)
    assert_released_keys("tune", printed)
    trials = printed["trials"]
    (untuned,) = (trial for trial in trials if trial["steps"] == 1)
    assert len(trials) == 3 and trials[0]["gap"] < untuned["gap"]
    assert tomllib.loads((out / "tuned.toml").read_text())["dpa"].items() < trials[0].items()
    (tested,) = esot("run", "--config", out / "tuned.toml", *flags).json["evaluations"]
    assert json.loads(tested["settings"])["dpa.steps"] == trials[0]["steps"]
    assert tested["mean_cost"] != pytest.approx(trials[0]["mean_cost"])  # other paths than the search saw
