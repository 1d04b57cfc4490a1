"""The stage that reads the shelter plan."""

from pathlib import Path

import pandas as pd

from esot.data_contracts.forecasts import SHELTER_PLAN
from esot.files.datasets import write_parquet
from esot.plan.model import ShelterPlan
from esot.plan.read.reader import load_plan
from esot.settings import PlanFileSettings
from esot.tasks.cache.stage import stage


@stage("read the shelter plan")
def ingest_plan(
    folder: Path, plan: Path | None, population: Path | None, state: str, reading: PlanFileSettings
) -> ShelterPlan:
    shelters = load_plan(plan, population, state, **reading.model_dump())
    write_parquet(folder / "shelter_plan.parquet", SHELTER_PLAN, pd.DataFrame(shelters.records()))
    return shelters
