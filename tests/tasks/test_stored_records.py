"""The bucket's openings and head counts outlive the output folder that sent them."""

import shutil

import pandas as pd
import pytest

from esot import Settings
from esot.flows.job import Job
from esot.flows.object_store import copy_to_store

pytestmark = pytest.mark.slow
COUNTS = "head_counts/storm=AL062018/part-0.parquet"


@pytest.fixture
def job(out, s3):
    return Job(out=out, settings=Settings().updated(s3.settings))


@pytest.fixture
def record(cli):
    """Records a number as both places open and people, without copying it."""

    def run(number, *flags):
        at = f"2018-09-12T{number // 100:02d}:00Z"
        return cli("record", "florence-2018", "--open-places", number, "--people", number, "--at", at, *flags)

    return run


def assert_everywhere(s3, out, numbers):
    for dataset, column in (("openings", "open_places"), ("head_counts", "people")):
        assert s3.read(dataset)[column].tolist() == pd.read_parquet(out / dataset)[column].tolist() == numbers


@pytest.mark.parametrize("restored", ["nothing", "the folder", "the datasets"])
def test_a_new_or_restored_folder_loses_no_row(job, record, s3, out, tmp_path, restored):
    record(100)
    copy_to_store(job)
    backup = shutil.copytree(out, tmp_path / "backup")
    record(200)
    copy_to_store(job)

    if restored != "the datasets":
        shutil.rmtree(out)
    if restored != "nothing":
        ignored = shutil.ignore_patterns(".esot") if restored == "the datasets" else None
        shutil.copytree(backup, out, ignore=ignored, dirs_exist_ok=True)
    record(300)
    assert copy_to_store(job) == []
    assert_everywhere(s3, out, [100, 200, 300])

    s3.requests.clear()
    assert copy_to_store(job) == []
    assert all("list-type" in query or method == "HEAD" for method, _, query in s3.requests)


def test_deleted_records_come_back_and_a_new_folder_advises_on_them(cli, job, record, s3, out):
    record(400, *s3.flags)
    shutil.rmtree(out / "openings")
    assert copy_to_store(job) == []
    assert_everywhere(s3, out, [400])

    advised = cli("advise", "florence-2018", "--at", "2018-09-12T15:00Z", *s3.flags, "--out", "new", "--json")
    (region,) = advised.json["briefings"][0]["regions"]
    assert (region["open_places"], region["people_counted"]) == (400, 400)


@pytest.mark.parametrize("fault", ["damaged", "forbidden"])
def test_a_file_that_cannot_be_merged_is_kept_and_the_rest_is_sent(job, record, s3, fault):
    with s3.files.open_output_stream(f"{s3.root}/{COUNTS}") as stream:
        stream.write(b"not parquet")
    s3.intercept = lambda method, key, _: (fault, method, key) == ("forbidden", "HEAD", COUNTS) and "403 Forbidden"
    record(100)
    (failure,) = copy_to_store(job)
    assert f"{COUNTS} could not be merged" in failure
    assert ("It is damaged" if fault == "damaged" else "ACCESS_DENIED") in failure
    s3.intercept = lambda *_: None
    assert s3.content(COUNTS) == b"not parquet" and s3.read("openings").open_places.tolist() == [100]
