"""Parquet files under a contract, and the Hive-partitioned datasets made of them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from urllib.parse import quote, unquote

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock

from esot.data_contracts.contract import SINGLE, Contract
from esot.errors import EsotError
from esot.files.atomic import link_whole, replacing


def write_parquet(path: Path, contract: Contract, frames: pd.DataFrame | Iterable[pd.DataFrame]) -> None:
    """Check and write each frame as it comes, so that a large table never sits in memory."""
    if isinstance(frames, pd.DataFrame):
        frames = [frames]
    _write_tables(path, contract, map(contract.to_table, frames))


def _write_tables(path: Path, contract: Contract, tables: Iterable[pa.Table]) -> None:
    noisy = [column.name for column in contract.columns if column.type == SINGLE]
    repeating = [column.name for column in contract.columns if column.name not in noisy]
    with pq.ParquetWriter(
        path, contract.schema, compression="zstd", use_dictionary=repeating, use_byte_stream_split=noisy
    ) as writer:
        for table in tables:
            writer.write_table(table)


def read_parquet(path: Path, contract: Contract) -> pd.DataFrame:
    """A file of this or any earlier version, with today's columns."""
    return _read_table(path, contract).to_pandas()


def _read_table(path: Path, contract: Contract) -> pa.Table:
    try:
        table = pq.ParquetFile(path).read()
    except (pa.ArrowException, OSError) as error:
        raise EsotError(f"{path} is damaged ({error}). Restore it, or move it out of the dataset.") from None
    version = _version(table.schema, contract)
    if version > contract.version:
        raise EsotError(f"{path} has contract version {version}, from a newer esot. Upgrade to use it.")
    if version < contract.version:
        return contract.upgraded(table, version)
    return table


def _version(schema: pa.Schema, contract: Contract) -> int:
    """Other tools drop the metadata when they save a file again. Its columns then tell."""
    metadata = schema.metadata or {}
    lacking = [column.since for column in contract.columns if column.name not in schema.names]
    by_columns = max(1, min(lacking, default=contract.version + 1) - 1)
    return int(metadata.get(b"esot.contract_version", by_columns))


def _is_outdated(path: Path, contract: Contract) -> bool:
    """A damaged file is left alone: it must not stop a write to another partition."""
    try:
        return _version(pq.read_schema(path), contract) < contract.version
    except (pa.ArrowException, OSError):
        return False


class Datasets:
    """The datasets of one output folder. A partition is one file, swapped in by one rename."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._scratch = out / ".esot" / "scratch"

    def path(self, contract: Contract, partition: str) -> Path:
        folder = f"{contract.partition.name}={quote(partition, safe='')}"
        return self._out / contract.name / folder / "part-0.parquet"

    def partitions(self, contract: Contract) -> list[str]:
        paths = (self._out / contract.name).glob("*=*/*.parquet")
        return sorted({unquote(path.parent.name.partition("=")[2]) for path in paths})

    def link(self, contract: Contract, partition: str, source: Path) -> None:
        """Publish a finished file without copying it."""
        self.upgrade(contract)
        link_whole(source, self.path(contract, partition), self._scratch)

    def read(self, contract: Contract, partition: str) -> pd.DataFrame:
        path = self.path(contract, partition)
        if not path.exists():
            return contract.schema.empty_table().to_pandas()
        return read_parquet(path, contract)

    def update(self, contract: Contract, partition: str, change: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
        """Replace a partition by a function of its rows, one process at a time."""
        self.upgrade(contract)
        with self._lock(contract, partition):
            old = self.read(contract, partition)
            new = contract.to_table(change(old))
            if not new.to_pandas().equals(old):
                self._replace(contract, self.path(contract, partition), new)

    def upgrade(self, contract: Contract) -> None:
        """Give every file of an earlier version today's columns.

        pandas and DuckDB take a dataset's columns from its first file, so this comes before any new file.
        Each file is swapped whole, and the next call finishes the work of one that was killed.
        """
        if contract.version == 1:
            return
        for path in sorted((self._out / contract.name).glob("*=*/*.parquet")):
            if _is_outdated(path, contract):
                partition = unquote(path.parent.name.partition("=")[2])
                with self._lock(contract, partition):
                    self._replace(contract, path, _read_table(path, contract))

    def _lock(self, contract: Contract, partition: str) -> FileLock:
        return FileLock(self._out / ".esot" / "locks" / f"{contract.name}-{quote(partition, safe='')}")

    def _replace(self, contract: Contract, target: Path, table: pa.Table) -> None:
        with replacing(target, self._scratch) as path:
            _write_tables(path, contract, [table])
