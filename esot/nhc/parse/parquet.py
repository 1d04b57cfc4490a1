"""Parquet tables, told apart by their columns before any row is read."""

import io
from collections.abc import Callable, Collection

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from esot import limits
from esot.errors import InputError


def read_parquet(content: bytes, is_wanted: Callable[[Collection[str]], bool]) -> pd.DataFrame | None:
    """The table, or None if ``is_wanted`` refuses its column names."""
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        if not is_wanted(file.schema_arrow.names):
            return None
        if file.metadata.num_rows > limits.HISTORY_ROWS:
            raise InputError(f"more than the limit of {limits.HISTORY_ROWS:,} rows.")
        return file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"not a whole Parquet file ({error}).") from None
