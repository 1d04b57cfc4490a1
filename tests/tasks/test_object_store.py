"""Copies to a real S3-compatible server."""

import json
import os
import re
import shutil
import sys
import threading
from fnmatch import fnmatch
from urllib.parse import parse_qs

import duckdb
import pandas as pd
import pytest
from fsspec.implementations.arrow import ArrowFSWrapper

from esot import Settings
from esot.files.atomic import write_whole
from esot.flows.job import Job
from esot.flows.object_store import copy_to_store
from tests.support.processes import ROOT, run
from tests.support.s3_server import KEYS

pytestmark = pytest.mark.slow
FLORENCE = ["florence-2018", "--at", "2018-09-12T15:00Z"]
A, B = "advice/storm=A/part-0.parquet", "advice/storm=B/part-0.parquet"


@pytest.fixture
def job(out, s3):
    return Job(out=out, settings=Settings().updated(s3.settings))


def write_rows(path, *values):
    write_whole(path, pd.DataFrame({"value": values}).to_parquet())


def test_pandas_and_duckdb_read_what_commands_wrote(cli, s3, out, monkeypatch):
    cli("advise", *FLORENCE, *s3.flags)
    cli("record", "florence-2018", "Central=1", "--at", "2018-09-12T16:00Z", *s3.flags)
    monkeypatch.setenv("AWS_ENDPOINT_URL", s3.endpoint)
    database = duckdb.connect()
    database.register_filesystem(ArrowFSWrapper(s3.files))
    for dataset in ("advice", "openings"):
        local = pd.read_parquet(out / dataset)
        assert len(local)
        pd.testing.assert_frame_equal(pd.read_parquet(f"s3://{s3.root}/{dataset}"), local)
        rows = database.sql(f"from 's3://{s3.root}/{dataset}/*/*.parquet'").df()
        pd.testing.assert_frame_equal(rows, duckdb.sql(f"from '{out}/{dataset}/*/*.parquet'").df())

    published = [file for file in out.glob("[!.]*/**/*") if file.suffix in (".html", ".parquet")]
    assert {key: s3.content(key) for key in s3.names()} == {
        str(file.relative_to(out)): file.read_bytes() for file in published
    }
    with s3.files.open_input_stream(f"{s3.root}/reports/index.html") as page:
        assert page.metadata()["Content-Type"] == b"text/html"
    kept = b"".join(file.read_bytes() for file in out.rglob("*") if file.is_file())
    assert KEYS["AWS_SECRET_ACCESS_KEY"].encode() not in kept


def test_only_what_changed_is_sent(job, s3, out):
    write_rows(out / A, 1)
    write_rows(out / B, 2)
    assert copy_to_store(job) == []
    s3.requests.clear()
    write_rows(out / A, 1)
    write_rows(out / B, 3)
    assert copy_to_store(job) == copy_to_store(job) == []
    assert s3.written == [B]
    assert s3.read("advice").value.tolist() == [1, 3]


def test_what_points_at_other_files_is_sent_after_them(job, s3, out):
    order = [
        "reports/z.html",
        "reports/index.html",
        "reports/latest.html",
        "trajectories/run_id=1/a.parquet",
        "evaluations/run_id=1/a.parquet",
    ]
    for name in [*order, "watch.json", "raw/a.html", "reports/.a.partial"]:
        write_whole(out / name, name)
    copy_to_store(job)
    assert s3.written == order


@pytest.mark.parametrize("is_cache_lost", [False, True])
def test_a_renamed_file_leaves_no_second_copy_of_its_rows(job, s3, out, is_cache_lost):
    write_rows(out / "advice/storm=A/old.parquet", 1)
    copy_to_store(job)
    (out / "advice/storm=A/old.parquet").rename(out / A)
    if is_cache_lost:
        shutil.rmtree(out / ".esot")
    copy_to_store(job)
    assert s3.read("advice").value.tolist() == [1]


def test_only_what_this_folder_sent_is_removed_with_it(job, s3, out, tmp_path):
    write_rows(out / A, 1)
    write_rows(tmp_path / "other" / B, 2)
    copy_to_store(job)
    copy_to_store(job.changed(out=tmp_path / "other"))
    assert s3.names() == [A, B]
    shutil.rmtree(out / "advice")
    assert copy_to_store(job) == []
    assert s3.read("advice").value.tolist() == [2]


def test_a_refused_delete_blocks_nothing_and_is_made_good(job, s3, out):
    write_rows(out / A, 1)
    write_whole(out / "reports/old.html", "old")
    copy_to_store(job)
    (out / "reports/old.html").unlink()
    (out / A).unlink()
    write_rows(out / B, 2)
    s3.intercept = lambda method, key, _: (method, key) == ("DELETE", A) and "403 Forbidden"
    s3.requests.clear()
    notices = []
    assert copy_to_store(job, notices.append) == []
    assert s3.names() == [A, B]
    assert [method for method, *_ in s3.requests if method in ("PUT", "DELETE")][0] == "PUT"
    assert len(notices) == 1 and f"1 old file could not be removed from s3://{s3.root}, starting with {A}" in notices[0]

    s3.intercept = lambda *_: None
    copy_to_store(job, notices.append)
    assert s3.names() == [B] and len(notices) == 1


def asked_permission(method, key, query):
    """The action and the resource that Amazon checks for a request, with the manual's names."""
    if "list-type" in query:
        return "s3:ListBucket", "arn:aws:s3:::bucket"
    if method == "DELETE":
        action = "AbortMultipartUpload" if "uploadId" in parse_qs(query) else "DeleteObject"
    else:
        action = "GetObject" if method in ("GET", "HEAD") else "PutObject"
    return f"s3:{action}", f"arn:aws:s3:::bucket/{'..' if key.startswith('/') else 'esot'}/{key}"


def test_the_manuals_policy_allows_every_request(cli, job, s3, out, tmp_path):
    (policy,) = re.findall(r"(?s)```json\n(.*?)```", (ROOT / "docs" / "operations.md").read_text())
    statements = json.loads(policy)["Statement"]
    cli("record", "florence-2018", "Central=1", "--at", "2018-09-12T16:00Z", *s3.flags)
    write_whole(out / A, bytes(11_000_000))
    copy_to_store(job)
    (out / A).unlink()
    copy_to_store(job)
    copy_to_store(job.changed(out=tmp_path / "new"))

    asked = {asked_permission(*request) for request in s3.requests}
    assert {action for action, _ in asked} == {"s3:ListBucket", "s3:GetObject", "s3:PutObject", "s3:DeleteObject"}
    for action, resource in asked:
        assert any(action in each["Action"] and fnmatch(resource, each["Resource"]) for each in statements), resource


def test_what_the_store_lost_is_sent_again(job, s3, out):
    write_rows(out / A, 1)
    copy_to_store(job)
    s3.files.delete_file(f"{s3.root}/{A}")
    copy_to_store(job)
    assert s3.names() == [A]


def test_an_outage_fails_the_command_after_its_results_and_the_next_catches_up(cli, job, s3, out):
    s3.stop()
    result = cli("advise", *FLORENCE, *s3.flags, "--json", code=1)
    assert result.json["briefings"] and f"not all were copied to s3://{s3.root}" in result.err
    s3.start()
    assert copy_to_store(job) == []
    pd.testing.assert_frame_equal(s3.read("advice"), pd.read_parquet(out / "advice"))


def test_a_silent_store_is_given_up_at_its_first_request(job, s3, out, monkeypatch):
    monkeypatch.setattr("esot.tasks.object_store.bucket._SILENT_SECONDS", 1)
    monkeypatch.setattr("esot.tasks.object_store.bucket._ATTEMPTS", 1)
    write_rows(out / A, 1)
    write_rows(out / B, 2)
    is_over = threading.Event()
    s3.intercept = lambda *_: is_over.wait(60) and "503 Service Unavailable"
    [failure] = copy_to_store(job)
    is_over.set()
    assert "Timeout" in failure and len(s3.requests) == 1


def test_a_large_file_that_fails_midway_leaves_the_old_one_whole(job, s3, out):
    write_rows(out / A, 1)
    copy_to_store(job)
    write_whole(out / A, bytes(25_000_000))
    s3.intercept = lambda method, key, query: "partNumber=2" in query and "403 Forbidden"
    assert copy_to_store(job)
    assert any("partNumber=1" in query for *_, query in s3.requests)
    assert s3.read("advice").value.tolist() == [1]
    s3.intercept = lambda *_: None
    assert copy_to_store(job) == []
    assert s3.content(A) == bytes(25_000_000)


def test_offline_sends_nothing_and_says_so(cli, s3):
    assert "because of --offline" in cli("advise", *FLORENCE, *s3.flags, "--offline").err
    assert s3.requests == []


def test_settings_from_a_pipe_are_not_waited_for_twice(cli, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_text, args=["[simulation]\nseed = 1"], daemon=True).start()
    assert "publish.url in it is not followed" in cli("advise", *FLORENCE, "--config", "pipe").err


def test_with_no_store_nothing_is_loaded(out):
    script = (
        "import sys; from esot.flows.object_store import Job, copy_to_store;"
        f"print(copy_to_store(Job(out={str(out)!r})), {{'prefect', 'esot.tasks.object_store'}} & set(sys.modules))"
    )
    assert run(sys.executable, "-c", script).stdout == "[] set()\n"
    assert not out.exists()
