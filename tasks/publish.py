"""Puts finished stages where people look: the datasets, the policies and the reports."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock

from esot.data_contracts import CONTRACTS
from esot.data_contracts.advice import ADVICE
from esot.data_contracts.forecasts import PLACE_PROBABILITIES, PROBABILITIES
from esot.data_contracts.study import EVALUATIONS
from esot.files.atomic import link_whole, write_whole
from esot.files.datasets import Datasets, read_parquet
from esot.files.digests import digest, file_digest
from esot.nhc.counties.frames import merge_place_rows, merge_probabilities
from esot.reports.index import index_page
from esot.tasks.stage import retriable
from esot.tasks.store import Stage

_MERGES: dict[str, Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]] = {
    PROBABILITIES.name: merge_probabilities,
    PLACE_PROBABILITIES.name: merge_place_rows,
}


@retriable
def publish_datasets(out: Path, partition: str, stages: list[Stage]) -> None:
    """Link each stage's ``<dataset>.parquet`` into that dataset. Runs that share a stage share its bytes."""
    for file in (file for stage in stages for file in stage.folder.glob("*.parquet")):
        Datasets(out).link(CONTRACTS[file.stem], partition, file)


@retriable
def publish_policies(out: Path, run_id: str, policies: dict[str, Stage]) -> None:
    for name, policy in policies.items():
        link_whole(policy / "policy.npz", out / "policies" / run_id / f"{name}.npz")


@retriable
def publish_evaluations(out: Path, run_id: str, rows: list[dict[str, Any]]) -> None:
    Datasets(out).update(EVALUATIONS, run_id, lambda old: pd.DataFrame(rows))


@retriable
def publish_probabilities(out: Path, dataset: str, storm: str, rows: Stage) -> int:
    """Merge a storm's rows with those of earlier ingests, which may hold other cycles or states."""
    contract, datasets = CONTRACTS[dataset], Datasets(out)
    target, receipt = datasets.path(contract, storm), out / ".esot" / "merged" / f"{dataset}-{storm}"
    new = read_parquet(rows / "rows.parquet", contract)

    def state() -> str:
        return digest([rows.digest, target.exists() and file_digest(target)])

    if len(new) and not (receipt.exists() and receipt.read_text() == state()):
        datasets.update(contract, storm, lambda old: _MERGES[dataset](old, new))
        write_whole(receipt, state())
    return len(new)


@retriable
def publish_advice(out: Path, storm: str, run_id: str, mode: str, records: list[dict[str, Any]]) -> None:
    """Advice on a forecast replaces earlier advice on it under the same plan and settings; a replay, all of it."""
    new = ADVICE.to_table(pd.DataFrame(records).assign(run_id=run_id, mode=mode)).to_pandas()

    def merged(old: pd.DataFrame) -> pd.DataFrame:
        kept = old[old["run_id"] != run_id] if mode == "replay" else old
        rows = pd.concat([kept, new]) if len(kept) else new
        return rows.drop_duplicates(list(ADVICE.key), keep="last").sort_values(list(ADVICE.key))

    if records:
        Datasets(out).update(ADVICE, storm, merged)


@retriable
def publish_report(out: Path, name: str, report: Stage) -> Path:
    folder = out / "reports"
    link_whole(report / "report.html", folder / name)
    with FileLock(out / ".esot" / "locks" / "index"):
        index, html = folder / "index.html", index_page(folder).encode()
        if not index.exists() or index.read_bytes() != html:
            write_whole(index, html)
    return folder / name
