"""The stages that fit the advice's models, and that score the advice."""

from pathlib import Path
from typing import Any

import pandas as pd

from esot.backtest.onset.run import coastal_places, run_backtest
from esot.backtest.onset.summary import compare_rules, reliability, worst_storms
from esot.data_contracts.advice import BACKTESTS
from esot.errors import InputError
from esot.files.datasets import write_parquet
from esot.geography.places import load_places, read_places
from esot.nhc.parse.hurdat import read_hurdat
from esot.plan.model import Region
from esot.revisions.fit import fit_revisions
from esot.revisions.model import RevisionFit, load_fit
from esot.settings import Settings
from esot.tasks import progress
from esot.tasks.cache.stage import stage
from esot.tasks.ingest import StoredProducts


@stage("fit forecast revisions")
def fit_revision_model(folder: Path, products: StoredProducts, places: Path | None) -> RevisionFit:
    return fit_revisions(products.load().advisories, load_places(places))


@stage("backtest")
def backtest_rules(
    folder: Path,
    products: StoredProducts,
    best_track: Path,
    regions: list[Region],
    places: Path | None,
    settings: Settings,
    fit: Path | None,
) -> dict[str, Any]:
    """With ``places``, the sites are those places and not the regions."""
    listed = read_places(places) if places else {}
    coastal = coastal_places(listed) if places else {}
    if places and not coastal:
        raise InputError(f"{places}: none of its places is in a state from Texas to Maine.")
    read = products.load()
    model = load_fit(fit)
    sites = coastal or regions
    backtest = run_backtest(read, read_hurdat(best_track), sites, model, settings, progress.listener.advanced)
    results = backtest.results
    write_parquet(folder / "backtests.parquet", BACKTESTS, results)

    rival = "tuned_window" if results["storm"].nunique() > 1 else "p34_50"
    seasons = pd.to_numeric(results["storm"].str[4:])
    by_season = results.assign(season=seasons).pivot_table("cost", "season", "rule")
    return {
        "sites": "places" if places else "regions",
        "rules": compare_rules(results, settings.simulation.seed),
        "by_season": by_season.to_dict("index"),
        "rival": rival,
        "worst_storms": worst_storms(results, rival),
        "reliability": reliability(read.advisories, model),
        "unscored": backtest.unscored,
        "places_left_out": sorted(listed.keys() - coastal.keys()),
    }
