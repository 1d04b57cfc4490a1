"""Adds a bucket's records of what was open, and who came, to an output folder's."""

import re
import tempfile
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from esot.data_contracts import recorded
from esot.data_contracts.contract import Contract, ContractError
from esot.errors import EsotError
from esot.files.datasets import Datasets, read_parquet

# Rows are only ever added to these datasets, so the union of two copies loses nothing.
RECORDS = {each.name: each for each in vars(recorded).values() if isinstance(each, Contract)}

_PARTITION = re.compile(r"(?P<dataset>\w+)/storm=(?P<storm>[^/]+)/part-0\.parquet")


def is_partition(name: str) -> bool:
    return _PARTITION.fullmatch(name) is not None


def take_in(out: Path, name: str, content: bytes) -> None:
    """Adds to the folder's file of this name the rows of ``content`` that it lacks."""
    found = _PARTITION.fullmatch(name)
    assert found
    contract = RECORDS[found["dataset"]]
    stored = _rows(content, contract)
    try:
        Datasets(out).update(contract, unquote(found["storm"]), lambda local: _union(stored, local, contract))
    except ContractError as error:
        raise EsotError(str(error)) from None


def _rows(content: bytes, contract: Contract) -> pd.DataFrame:
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        try:
            rows = read_parquet(Path(file.name), contract)
            return contract.to_table(rows).to_pandas()
        except (EsotError, ContractError, KeyError) as error:
            raise EsotError(str(error).replace(file.name, "It")) from None


def _union(stored: pd.DataFrame, local: pd.DataFrame, contract: Contract) -> pd.DataFrame:
    """In the order of recording, because a later entry corrects an earlier one."""
    held = set(_identities(local, contract))
    lacking = stored.loc[[identity not in held for identity in _identities(stored, contract)]]
    if lacking.empty:
        return local
    if local.empty:
        return stored
    return pd.concat([lacking, local]).sort_values("recorded_at", kind="stable", ignore_index=True)


def _identities(rows: pd.DataFrame, contract: Contract) -> list[tuple[str, int]]:
    """A row's values, and how many rows with those values come before it."""
    seen: Counter[str] = Counter()
    identities = []
    for values in map(repr, contract.to_table(rows).to_pylist()):
        identities.append((values, seen[values]))
        seen[values] += 1
    return identities
