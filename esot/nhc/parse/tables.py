"""What the tables of many advisories share."""

import io
import re
from collections.abc import Callable, Collection, Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from esot import limits
from esot.errors import InputError
from esot.nhc.numbers import advisory_number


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


def with_columns(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Just those columns, with the rows numbered from 0."""
    missing = [column for column in columns if column not in frame]
    if missing:
        raise InputError(f"the table lacks the columns {', '.join(missing)}.")
    return frame[list(columns)].reset_index(drop=True)


def as_times(column: pd.Series) -> pd.Series:
    return pd.to_datetime(column, utc=True, errors="coerce", format="ISO8601")


def require_values(frame: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        is_missing = frame[column].isna()
        if is_missing.any():
            raise InputError(f"row {is_missing.idxmax() + 1} has no valid {column}.")


def storm_and_advisory(key: object, number: object, row: int) -> tuple[str, str]:
    storm = str(key).upper()
    advisory = advisory_number(number)
    if advisory is None or not re.fullmatch(r"[A-Z]{2}\d{6}", storm):
        raise InputError(f"row {row}: {key!r}, {number!r} is not a storm and advisory.")
    return storm, advisory
