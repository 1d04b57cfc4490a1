import multiprocessing
import os
import signal
from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from esot import EsotError
from esot.data_contracts import CONTRACTS, Column, ContractError
from esot.data_contracts.contract import NUMBER, TEXT
from esot.files.datasets import Datasets

CONTRACT = CONTRACTS["process_parameters"]
GOOD = pd.DataFrame({"parameter": ["alpha", "sigma"], "value": [1.0, 2.0], "is_fitted": [True, False]})


@pytest.mark.parametrize(
    "bad",
    [
        GOOD.assign(value=[1, np.inf]),
        GOOD.assign(value=[1, np.nan]),
        GOOD.assign(parameter=["alpha", "alpha"]),
        GOOD.assign(parameter=["alpha", "beta"]),
        GOOD.drop(columns="is_fitted"),
    ],
)
def test_a_table_that_breaks_its_contract_leaves_the_old_one(out, bad):
    datasets = Datasets(out)
    datasets.update(CONTRACT, "r1", lambda _: GOOD)
    with pytest.raises(ContractError):
        datasets.update(CONTRACT, "r1", lambda _: bad)
    assert datasets.read(CONTRACT, "r1")["value"].tolist() == [1, 2]


def test_a_partitions_name_cannot_leave_its_dataset(out):
    Datasets(out).update(CONTRACT, "../../x", lambda _: GOOD)
    assert pd.read_parquet(out / CONTRACT.name)["run_id"].tolist() == ["../../x"] * 2


def test_a_file_from_a_newer_release_is_refused(out):
    datasets = Datasets(out)
    datasets.update(CONTRACT, "r1", lambda _: GOOD)
    newer = CONTRACT.to_table(GOOD).replace_schema_metadata({"esot.contract_version": "99"})
    pq.write_table(newer, datasets.path(CONTRACT, "r1"))
    with pytest.raises(EsotError, match="newer esot"):
        datasets.update(CONTRACT, "r1", lambda _: GOOD)


ADDED = (Column("unit", TEXT, "", since=2, earlier_value="kt"), Column("error", NUMBER, "", is_nullable=True, since=2))
LATER = replace(CONTRACT, columns=(*CONTRACT.columns, *ADDED))


def write_earlier(out):
    for partition in ("r1", "r2", "r3"):
        Datasets(out).update(CONTRACT, partition, lambda _: GOOD)


def write_later(out):
    Datasets(out).update(LATER, "r4", lambda _: GOOD.assign(unit="mph", error=0.5))


def assert_one_table(out):
    query = f"select * from '{out / CONTRACT.name}/*/*.parquet' order by run_id, parameter"
    for frame in (pd.read_parquet(out / CONTRACT.name), duckdb.sql(query).df()):
        assert frame["value"].tolist() == [1, 2] * 4
        assert frame["unit"].tolist() == ["kt"] * 6 + ["mph"] * 2
        assert frame["error"].isna().tolist() == [True] * 6 + [False] * 2


def test_old_and_new_files_read_as_one_table(out):
    write_earlier(out)
    GOOD.to_parquet(Datasets(out).path(CONTRACT, "r2"))  # saved again by pandas, which drops the version
    assert Datasets(out).read(LATER, "r1")["unit"].tolist() == ["kt", "kt"]
    write_later(out)
    assert_one_table(out)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("renames", range(4))
def test_a_killed_migration_loses_nothing(out, renames):
    def die_before_a_rename():
        real, done = os.replace, []

        def counted(*paths):
            if len(done) == renames:
                os.kill(os.getpid(), signal.SIGKILL)
            done.append(real(*paths))

        os.replace = counted
        write_later(out)

    write_earlier(out)
    process = multiprocessing.get_context("fork").Process(target=die_before_a_rename)
    process.start()
    process.join(60)
    assert process.exitcode == -signal.SIGKILL
    assert pd.read_parquet(out / CONTRACT.name)["value"].tolist() == [1, 2] * 3
    write_later(out)
    assert_one_table(out)
