"""Puts finished stages where people look: the datasets, the policies and the reports."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq
from filelock import FileLock

from esot.advice.results import Briefing
from esot.data_contracts import CONTRACTS
from esot.data_contracts.advice import ADVICE, SHELTER_ORDERS
from esot.data_contracts.contract import Contract
from esot.data_contracts.forecasts import HAZARDS, PLACE_PROBABILITIES, PROBABILITIES, TRACKS, WARNINGS
from esot.data_contracts.study import EVALUATIONS
from esot.files.atomic import link_whole, write_whole
from esot.files.datasets import Datasets, read_parquet
from esot.files.digests import digest, file_digest
from esot.nhc.counties.frames import Covered, merge_place_rows, merge_probabilities, merge_tracks, merge_warnings
from esot.nhc.counties.water_frames import merge_hazards
from esot.reports.index import index_page
from esot.tasks.cache.stage import Returned
from esot.tasks.cache.store import Stage
from esot.tasks.reports import StoredPage
from esot.tasks.retry import retriable

_Merge = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]  # of the stored rows and the new
_MERGES: dict[str, _Merge] = {
    PROBABILITIES.name: merge_probabilities,
    PLACE_PROBABILITIES.name: merge_place_rows,
    TRACKS.name: merge_tracks,
    HAZARDS.name: merge_hazards,
}


@retriable
def publish_datasets(out: Path, partition: str, stages: list[Stage]) -> None:
    """Link each stage's files into their datasets. Runs that share a stage share its bytes."""
    for stage in stages:
        for name, file in stage.datasets().items():
            Datasets(out).link(CONTRACTS[name], partition, file)


@retriable
def publish_policies(out: Path, run_id: str, files: dict[str, Path]) -> None:
    for name, file in files.items():
        link_whole(file, out / "policies" / run_id / f"{name}.npz")


@retriable
def publish_evaluations(out: Path, run_id: str, rows: list[dict[str, Any]]) -> None:
    Datasets(out).update(EVALUATIONS, run_id, lambda old: pd.DataFrame(rows))


@retriable
def publish_forecasts(out: Path, storm: str, stages: list[Stage]) -> dict[str, int]:
    """Merge a storm's rows with those of earlier ingests, which may hold other cycles or states.

    Returns how many rows it gave to each dataset.
    """
    files = {name: file for stage in stages for name, file in stage.datasets().items()}
    rows = {name: pq.read_metadata(file).num_rows for name, file in files.items()}
    for stage in stages:
        for name in stage.datasets():
            if rows[name]:
                _merge_once(out, CONTRACTS[name], storm, stage, _MERGES[name])
    return rows


@retriable
def publish_warnings(out: Path, storm: str, stage: Returned[list[Covered]]) -> int:
    """As ``publish_forecasts``. With no rows it can still lift warnings that an earlier version stated."""
    rows: int = pq.read_metadata(stage.datasets()[WARNINGS.name]).num_rows
    if rows or Datasets(out).path(WARNINGS, storm).exists():
        _merge_once(out, WARNINGS, storm, stage, partial(merge_warnings, covered=stage.value))
    return rows


def _merge_once(out: Path, contract: Contract, storm: str, stage: Stage, merge: _Merge) -> None:
    """A receipt spares the work when these very rows were the last to be merged."""
    datasets = Datasets(out)
    target = datasets.path(contract, storm)
    receipt = out / ".esot" / "merged" / f"{contract.name}-{storm}"

    def fingerprint() -> str:
        return digest([stage.digest, target.exists() and file_digest(target)])

    if receipt.exists() and receipt.read_text() == fingerprint():
        return
    new = read_parquet(stage.datasets()[contract.name], contract)
    datasets.update(contract, storm, lambda old: merge(old, new))
    write_whole(receipt, fingerprint())


@retriable
def publish_advice(out: Path, storm: str, run_id: str, mode: str, briefings: list[Briefing]) -> None:
    """Advice on a forecast replaces earlier advice on it under the same plan and settings; a replay, all of it."""
    times = [briefing.inputs_at for briefing in briefings if briefing.regions]
    if not times:
        return

    def replace_rows(contract: Contract, records: list[dict[str, Any]]) -> None:
        new = contract.to_table(pd.DataFrame(records).assign(run_id=run_id, mode=mode)).to_pandas()

        def merged(old: pd.DataFrame) -> pd.DataFrame:
            is_replaced = old["run_id"] == run_id
            if mode != "replay":
                is_replaced &= old["published_at"].isin(times)
            parts = [part for part in (old[~is_replaced], new) if len(part)]
            return pd.concat(parts or [new]).sort_values(list(contract.key))

        Datasets(out).update(contract, storm, merged)

    replace_rows(SHELTER_ORDERS, [record for briefing in briefings for record in briefing.shelter_records()])
    replace_rows(ADVICE, [record for briefing in briefings for record in briefing.records()])


@retriable
def publish_report(out: Path, name: str, page: StoredPage) -> Path:
    link_whole(page.file, out / "reports" / name)
    update_index(out)
    return out / "reports" / name


def update_index(out: Path) -> None:
    folder = out / "reports"
    with FileLock(out / ".esot" / "locks" / "index"):
        index = folder / "index.html"
        html = index_page(folder).encode()
        if not index.exists() or index.read_bytes() != html:
            write_whole(index, html)
