"""Parquet files under a contract, and the Hive-partitioned datasets made of them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from urllib.parse import quote

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock

from esot.data_contracts.contract import SINGLE, Contract
from esot.errors import EsotError
from esot.files.atomic import link_whole, replacing


def write_parquet(path: Path, contract: Contract, frames: pd.DataFrame | Iterable[pd.DataFrame]) -> None:
    """Check and write each frame as it comes, so that a large table never sits in memory."""
    noisy = [column.name for column in contract.columns if column.type == SINGLE]
    repeating = [column.name for column in contract.columns if column.name not in noisy]
    with pq.ParquetWriter(
        path, contract.schema, compression="zstd", use_dictionary=repeating, use_byte_stream_split=noisy
    ) as writer:
        for frame in [frames] if isinstance(frames, pd.DataFrame) else frames:
            writer.write_table(contract.to_table(frame))


def read_parquet(path: Path, contract: Contract) -> pd.DataFrame:
    try:
        table = pq.ParquetFile(path).read()
    except (pa.ArrowException, OSError) as error:
        raise EsotError(f"{path} is damaged ({error}). Restore it, or move it out of the dataset.") from None
    version = int((table.schema.metadata or {}).get(b"esot.contract_version", contract.version))
    if version > contract.version:
        raise EsotError(f"{path} has contract version {version}, from a newer esot. Upgrade to use it.")
    return table.to_pandas()


class Datasets:
    """The datasets of one output folder. A partition is one file, swapped in by one rename."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._scratch = out / ".esot" / "scratch"

    def path(self, contract: Contract, partition: str) -> Path:
        folder = f"{contract.partition.name}={quote(partition, safe='')}"
        return self._out / contract.name / folder / "part-0.parquet"

    def link(self, contract: Contract, partition: str, source: Path) -> None:
        """Publish a finished file without copying it."""
        link_whole(source, self.path(contract, partition), self._scratch)

    def read(self, contract: Contract, partition: str) -> pd.DataFrame:
        path = self.path(contract, partition)
        return read_parquet(path, contract) if path.exists() else contract.schema.empty_table().to_pandas()

    def update(self, contract: Contract, partition: str, change: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
        """Replace a partition by a function of its rows, one process at a time."""
        with FileLock(self._out / ".esot" / "locks" / f"{contract.name}-{quote(partition, safe='')}"):
            old = self.read(contract, partition)
            new = contract.to_table(change(old)).to_pandas()
            if not new.equals(old):
                with replacing(self.path(contract, partition), self._scratch) as path:
                    write_parquet(path, contract, new)
