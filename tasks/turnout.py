"""The stages that fit turnout to real counts, and score the advice against them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from esot.backtest.turnout.run import TurnoutSummary, run_turnout_backtest
from esot.data_contracts.contract import Contract
from esot.data_contracts.turnout import TURNOUT_CASES, TURNOUT_COSTS, TURNOUT_COUNTIES, TURNOUT_EVACUATIONS
from esot.evidence.archive import Archive
from esot.evidence.refit import Refit, refit_turnout
from esot.evidence.season import SeasonRefit, refit_with_records
from esot.files.datasets import write_parquet
from esot.nhc.scan import Group
from esot.plan.model import ShelterPlan
from esot.reports.page import Provenance
from esot.settings import Settings
from esot.tasks import progress
from esot.tasks.cache.stage import Returned, file_stage, stage
from esot.tasks.evidence import Evidence
from esot.tasks.ingest import StoredForecasts
from esot.tasks.reports import StoredPage
from esot.turnout.probit import TurnoutFit


@dataclass(frozen=True)
class Scored:
    summary: TurnoutSummary
    notices: list[str]


@stage("fit turnout")
def fit_turnout_model(folder: Path, evidence: Returned[Evidence], forecasts: list[StoredForecasts]) -> Refit:
    """``forecasts`` are one for each case."""
    return refit_turnout(evidence.value.cases, [each.load() for each in forecasts])


@stage("add the recorded counts to the turnout fit")
def fit_turnout_with_records(
    folder: Path,
    peaks: dict[str, dict[str, int]],
    forecasts: list[StoredForecasts],
    unfetched: dict[str, str],
    plan: ShelterPlan,
    in_use: TurnoutFit,
) -> SeasonRefit:
    return refit_with_records(peaks, [each.load() for each in forecasts], unfetched, plan, in_use)


@stage("backtest")
def backtest_turnout(
    folder: Path,
    paths: list[str],
    files: list[Group],
    places: Path | None,
    plan: ShelterPlan | None,
    evidence: Returned[Evidence],
    settings: Settings,
    fit_files: list[Path],
) -> Scored:
    """``files`` are those under ``paths``. They and the ``fit_files`` are for the key."""
    archive = Archive([Path(path) for path in paths], settings.intensity.zonal, places)
    real = evidence.value
    result = run_turnout_backtest(
        archive, plan, real.cases, real.evacuations.rows, settings, progress.listener.advanced
    )
    _write(folder, TURNOUT_CASES, result.summary.cases)
    _write(folder, TURNOUT_COUNTIES, result.county_cases)
    _write(folder, TURNOUT_EVACUATIONS, result.counties)
    _write(folder, TURNOUT_COSTS, result.costs)
    return Scored(result.summary, [*real.notices, *archive.notices])


def _write(folder: Path, contract: Contract, records: Sequence[object]) -> None:
    if records:
        write_parquet(folder / f"{contract.name}.parquet", contract, pd.DataFrame(map(vars, records)))


@file_stage("write the backtest report", StoredPage)
def render_turnout_backtest(folder: Path, about: Provenance, scored: Returned[Scored]) -> None:
    from esot.reports.scores.turnout import turnout_page

    StoredPage.keep(folder, turnout_page(about, scored.value.summary, scored.value.notices))
