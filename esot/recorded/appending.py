"""The recorded datasets only ever gain rows, so that every entry is kept."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import pandas as pd
import pyarrow as pa

from esot.data_contracts.contract import Contract
from esot.files.datasets import Datasets


def append_rows(
    datasets: Datasets, contract: Contract, storm: str, rows: Sequence[Mapping[str, Any]], **shared: Any
) -> None:
    """``shared`` are the columns that have one value in all of the rows."""
    if not rows:
        return
    shared["recorded_at"] = datetime.now(UTC)
    new = pa.Table.from_pylist([{**row, **shared} for row in rows], contract.schema).to_pandas()
    datasets.update(contract, storm, lambda old: pd.concat([old, new], ignore_index=True) if len(old) else new)
