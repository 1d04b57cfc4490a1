import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from esot import EsotError
from esot.data_contracts import CONTRACTS, ContractError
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
