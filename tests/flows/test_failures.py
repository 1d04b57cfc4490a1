"""Killed processes, full disks, simultaneous runs, edited code and a missing server."""

import errno
import re
import shutil
import signal
import sqlite3
from contextlib import closing

import pyarrow.parquet as pq
import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from esot.data_contracts import CONTRACTS
from esot.settings import PlanFileSettings
from tests.support.forked import await_success, start_esot
from tests.support.prefect_homes import write_stand_in
from tests.support.processes import ESOT, QUICK, ROOT, in_namespace, run, wait_for, without_server

pytestmark = pytest.mark.slow

LARGE = [*QUICK, "--set", "simulation.paths=4000"]


def contents(out):
    """Every dataset read whole, which fails if any file is half written."""
    tables = {name: pq.read_table(out / name) for name in CONTRACTS if any((out / name).glob("*/*"))}
    assert all(report.read_text().endswith("</html>") for report in out.glob("reports/*.html"))
    return tables | {"evaluations": tables["evaluations"].drop_columns("train_seconds")}


def assert_same(first, second):
    assert first.keys() == second.keys()
    assert [name for name in first if not first[name].equals(second[name])] == []


def test_a_run_killed_in_any_stage_resumes(esot, lean, tmp_path, out):
    esot("run", "dorian", *QUICK)
    shutil.copytree(out, tmp_path / "undisturbed")
    esot("run", *LARGE, "--out", "undisturbed")
    earlier, whole, stages = contents(out), contents(tmp_path / "undisturbed"), out / ".esot" / "stages"
    before = set(stages.glob("*/*"))

    for stage in (
        "tabulate_counties",
        "simulate_trajectories",
        "simulate_demands",
        "train_policy",
        "compute_bound",
        "render_study",
    ):
        process = start_esot("run", *LARGE, "--out", out, log=tmp_path / "log")
        wait_for(lambda: set(stages.glob(f"{stage}/*")) - before or not process.is_alive(), pause=0.004)  # noqa: B023
        process.kill()
        process.join()
        assert process.exitcode == -signal.SIGKILL
        found = contents(out)
        for name in ("evaluations", "trajectories", "demands", "decisions"):
            assert found[name].equals(earlier[name]), name

    assert esot("run", *LARGE).computed == ["write the study report"]
    assert_same(contents(out), whole)


def test_a_full_disk_loses_nothing(esot, lean, tmp_path):
    esot("run", *QUICK, "--out", "before")
    (disk := tmp_path / "disk").mkdir()
    script = f"""
        set -e
        esot="{" ".join(ESOT)} run --out disk/out {" ".join(QUICK)}"
        cp -a before disk/out
        $esot --set simulation.paths=20000 2>message || echo $? >code; cp -r disk/out full
        mount -o remount,size=200m disk
        $esot --set simulation.paths=20000 2>resumed; cp -r disk/out after"""
    run(*in_namespace("--mount", f"mount -t tmpfs -o size=9m tmpfs {disk}"), "sh", "-c", script, cwd=tmp_path)
    message = (tmp_path / "message").read_text()
    assert (tmp_path / "code").read_text() == "1\n" and "No space left" in message and "Traceback" not in message
    assert_same(contents(tmp_path / "full"), contents(tmp_path / "before"))
    assert "cached  simulate trajectories" in (tmp_path / "resumed").read_text()
    assert len(set(contents(tmp_path / "after")["evaluations"]["run_id"].to_pylist())) == 2


def test_two_runs_at_once_on_one_folder(esot, lean, tmp_path, out):
    sweeps = [["sweep", *QUICK, "--vary", f"costs.penalty_rate={rates}"] for rates in ("0.02,0.03", "0.02,0.04")]
    logs = tmp_path / "first.log", tmp_path / "second.log"
    processes = [start_esot(*sweep, "--out", out, log=log) for sweep, log in zip(sweeps, logs, strict=True)]
    for process, log in zip(processes, logs, strict=True):
        await_success(process, log)
    for sweep in sweeps:
        esot(*sweep, "--out", "in-turn")
    assert_same(contents(out), contents(tmp_path / "in-turn"))
    assert (out / "reports" / "index.html").read_text().count("<li>") == 5


def test_edited_code_recomputes_only_what_uses_it(esot, lean, tmp_path, out):
    esot("run", *QUICK)
    copy = shutil.copytree(ROOT / "esot", tmp_path / "copy" / "esot")

    def after_editing(file, old, new):
        source = (copy / file).read_text()
        assert old in source
        (copy / file).write_text(source.replace(old, new))
        log = tmp_path / "log"
        printed = await_success(start_esot("run", *QUICK, "--out", out, log=log, source=copy.parent), log)
        return re.findall(r"(?m)^ *[\d.]+ s  (.*)", printed)

    later = ["evaluate on held-out paths", "write the study report"]
    assert after_editing("policies/saa.py", ".mean(axis=0)", ".max(axis=0)") == ["train saa", *later]
    assert after_editing("cost/demand.py", "return region.people *", "return 2 * region.people *") == [
        "simulate demands",
        "train regression",
        "train saa",
        "compute the lower bound",
        *later,
    ]


def test_a_passing_fault_is_retried_and_a_lasting_one_is_not(monkeypatch, out):
    from esot.tasks import plan as ingest

    monkeypatch.setattr("esot.tasks.retry.RETRY_SECONDS", (0, 0))
    faults, real = [OSError(errno.EIO, "I/O error")], ingest.load_plan

    def flaky(*arguments, **options):
        if faults:
            raise faults.pop()
        return real(*arguments, **options)

    monkeypatch.setattr(ingest, "load_plan", flaky)
    assert ingest.ingest_plan(out, None, None, "SC", PlanFileSettings()).value.state == "SC"
    faults += [OSError(errno.ENOSPC, "full")] * 2
    with pytest.raises(OSError, match="full"):
        ingest.ingest_plan(out / "other", None, None, "SC", PlanFileSettings())
    assert len(faults) == 1


def test_with_no_server_the_run_ends_clean_and_keeps_its_history_apart(tmp_path, out):
    theirs = write_stand_in(tmp_path / "home" / "prefect.db", "of an older Prefect", "payroll")
    before = theirs.read_bytes()
    done = run(*ESOT, "run", *QUICK, "--out", out, env=without_server(tmp_path / "home"))
    is_ours = [line[8:10] == "  " or line.startswith("Note: ") for line in done.stderr.splitlines()]
    assert all(is_ours), done.stderr
    assert theirs.read_bytes() == before
    with closing(sqlite3.connect(tmp_path / "home" / "esot.db")) as database:
        tasks = database.execute("select name, state_type from task_run").fetchall()
        assert database.execute("select state_type from flow_run").fetchall() == [("COMPLETED",)]
    assert {state for _, state in tasks} == {"COMPLETED"}
    assert {"ingest-plan", "train-policy", "publish-report"} < {name.rpartition("-")[0] for name, _ in tasks}


def test_a_server_that_does_not_answer_is_named(cli):
    with temporary_settings({PREFECT_API_URL: "http://user:hunter2@127.0.0.1:9/api"}):
        message = cli("run", code=1).err
    assert "127.0.0.1:9/api does not answer" in message and "hunter2" not in message
