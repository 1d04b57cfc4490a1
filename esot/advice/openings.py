"""What has really been opened. Only a manager's entry puts anything here; advice never does."""

from collections.abc import Mapping
from datetime import UTC, datetime

import pandas as pd

from esot.data_contracts.advice import OPENINGS
from esot.files.datasets import Datasets
from esot.plan.model import ShelterPlan


def record_openings(datasets: Datasets, storm: str, open_classes: Mapping[str, int], opened_at: datetime) -> None:
    entries = pd.DataFrame({"region": list(open_classes), "open_classes": list(open_classes.values())})
    entries = entries.assign(opened_at=opened_at, recorded_at=datetime.now(UTC))
    datasets.update(OPENINGS, storm, lambda old: pd.concat([old, entries], ignore_index=True) if len(old) else entries)


def recorded_openings(datasets: Datasets, storm: str, plan: ShelterPlan, at: datetime) -> dict[str, int]:
    """By region of the plan, the last class open at a time. A later entry corrects an earlier one."""
    entries = datasets.read(OPENINGS, storm)
    latest = dict(entries.loc[entries["opened_at"] <= at, ["region", "open_classes"]].itertuples(index=False))
    return {r.name: min(int(latest[r.name]), r.class_count) for r in plan.regions if r.name in latest}
