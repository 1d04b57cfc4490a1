"""The stages of advice, of fitting its model, and of backtesting it."""

from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from esot.advice.briefing import advise, replay
from esot.advice.fit import fit_revisions
from esot.advice.results import Briefing
from esot.advice.revision import load_fit
from esot.backtest.run import coastal_places, run_backtest
from esot.backtest.summary import compare_rules, reliability, worst_storms
from esot.data_contracts.advice import BACKTESTS
from esot.errors import InputError
from esot.files.datasets import write_parquet
from esot.geography.places import load_places, read_places
from esot.nhc.forecasts import StormForecasts
from esot.nhc.parse.hurdat import read_hurdat
from esot.nhc.products import Products
from esot.plan.model import Region, ShelterPlan
from esot.settings import Settings
from esot.tasks import progress
from esot.tasks.stage import stage
from esot.tasks.store import Stage

# In each stage ``fit`` is the file that the settings name, passed so that its contents are in the key.


@stage("advise")
def advise_storm(
    folder: Path,
    forecasts: Stage,
    plan: ShelterPlan,
    at: datetime,
    open_classes: dict[str, int],
    settings: Settings,
    fit: Path | None,
) -> list[Briefing]:
    return [advise(StormForecasts.load(forecasts / "storm.npz"), plan, at, open_classes, settings)]


@stage("replay every advisory")
def replay_storm(
    folder: Path, forecasts: Stage, plan: ShelterPlan, settings: Settings, fit: Path | None
) -> list[Briefing]:
    briefings = []
    for briefing in replay(StormForecasts.load(forecasts / "storm.npz"), plan, settings):
        progress.listener.advanced(f"{briefing.at:%d %b %H:%M} UTC")
        briefings.append(briefing)
    return briefings


@stage("fit forecast revisions")
def fit_revision_model(folder: Path, products: Stage, places: Path | None) -> None:
    fit = fit_revisions(Products.load(products / "products.npz").advisories, load_places(places))
    (folder / "revisions.json").write_text(fit.model_dump_json() + "\n")


@stage("backtest")
def backtest_rules(
    folder: Path,
    products: Stage,
    best_track: Path,
    regions: list[Region],
    places: Path | None,
    settings: Settings,
    fit: Path | None,
) -> dict[str, Any]:
    """With ``places``, the sites are those places and not the regions."""
    read, model, listed = (
        Products.load(products / "products.npz"),
        load_fit(fit),
        read_places(places) if places else {},
    )
    if places and not (coastal := coastal_places(listed)):
        raise InputError(f"{places}: none of its places is in a state from Texas to Maine.")
    sites = coastal if places else regions
    backtest = run_backtest(read, read_hurdat(best_track), sites, model, settings, progress.listener.advanced)
    results = backtest.results
    write_parquet(folder / "backtests.parquet", BACKTESTS, results)
    rival = "tuned_window" if results["storm"].nunique() > 1 else "p34_50"
    seasons = pd.to_numeric(results["storm"].str[4:])
    return {
        "sites": "places" if places else "regions",
        "rules": compare_rules(results, settings.simulation.seed),
        "by_season": results.assign(season=seasons).pivot_table("cost", "season", "rule").to_dict("index"),
        "rival": rival,
        "worst_storms": worst_storms(results, rival),
        "reliability": reliability(read.advisories, model),
        "unscored": backtest.unscored,
        "places_left_out": sorted(listed.keys() - coastal.keys()) if places else [],
    }
