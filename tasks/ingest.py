"""Stages that take in NHC's products and the shelter plan."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path

import pandas as pd

from esot.data_contracts.forecasts import PLACE_PROBABILITIES, PROBABILITIES, SHELTER_PLAN
from esot.files.datasets import write_parquet
from esot.files.digests import file_digest
from esot.geography.places import load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.counties.frames import place_frame, probabilities_frame
from esot.nhc.fetch import download
from esot.nhc.fetch.client import NhcClient
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import ActiveStorm, Products, Remarks
from esot.nhc.scan import Group, read_group, read_products
from esot.nhc.storms import Storm
from esot.plan.reader import load_plan
from esot.settings import NhcSettings
from esot.tasks import progress
from esot.tasks.code_digest import module_digest
from esot.tasks.stage import retriable, stage
from esot.tasks.store import Stage, run_cached


@stage("read the shelter plan")
def ingest_plan(folder: Path, plan: Path | None, population: Path | None, state: str) -> object:
    shelters = load_plan(plan, population, state)
    write_parquet(folder / "shelter_plan.parquet", SHELTER_PLAN, pd.DataFrame(shelters.records()))
    return shelters


@stage("read NHC products")
def ingest_products(
    folder: Path, paths: list[str], files: list[Group], state: str, zonal: str, out: str, remarks: Remarks
) -> None:
    """``files`` are those under ``paths``, for the key. ``remarks`` come from downloading them."""
    done = 0

    def read(group: Group, state: str, zonal: str) -> Products | None:
        nonlocal done
        progress.listener.advanced(f"{(done := done + 1):,} of {len(files):,} files")
        if group[0].suffix.lower() != ".zip":
            return read_group(group, state, zonal)

        # Each archive is remembered on its own, so that a new cycle does not redo the earlier ones.
        def build(kept: Path) -> None:
            (read_group(group, state, zonal) or Products()).save(kept / "products.npz")

        key = [module_digest("esot.nhc.scan"), str(group[0]), file_digest(group[0]), state, zonal]
        return Products.load(run_cached(Path(out), "gis_archive", key, build) / "products.npz")

    products = read_products([Path(path) for path in paths], state, zonal, read)
    replace(products, remarks=products.remarks + remarks).save(folder / "products.npz")


def load_products(products: Stage) -> Products:
    return _load_products(products / "products.npz", products.digest)


@lru_cache(maxsize=2)
def _load_products(path: Path, _digest: str) -> Products:
    return Products.load(path)


@stage("county probabilities for {storm.title}")
def assign_storm(folder: Path, products: Stage, storm: Storm, state: str, places: Path | None) -> None:
    storm_forecasts(load_products(products), storm, state, load_places(places)).save(folder / "storm.npz")


@stage("load bundled {storm.title}")
def load_bundled(folder: Path, storm: Storm, file: Path) -> None:
    StormForecasts.load(file).save(folder / "storm.npz")


def load_storm(forecasts: Stage) -> StormForecasts:
    return StormForecasts.load(forecasts / "storm.npz")


@stage("tabulate county probabilities")
def tabulate_counties(folder: Path, forecasts: Stage) -> None:
    write_parquet(folder / "rows.parquet", PROBABILITIES, probabilities_frame(load_storm(forecasts)))


@stage("tabulate place probabilities")
def tabulate_places(folder: Path, products: Stage, storm: str) -> None:
    own = [advisory for advisory in load_products(products).advisories if advisory.storm == storm]
    write_parquet(folder / "rows.parquet", PLACE_PROBABILITIES, place_frame(own))


@retriable
def list_active_storms(out: Path, settings: NhcSettings, is_offline: bool) -> tuple[ActiveStorm, ...]:
    return download.active_storms(NhcClient(out / "raw", settings, is_offline))


@retriable
def list_season(out: Path, settings: NhcSettings, is_offline: bool, year: int) -> list[Storm]:
    return download.season_storms(NhcClient(out / "raw", settings, is_offline), year)


@retriable
def download_storm(
    out: Path,
    settings: NhcSettings,
    is_offline: bool,
    storm: Storm,
    until: datetime | None = None,
    active: ActiveStorm | None = None,
) -> tuple[list[Path], Remarks]:
    """The raw store is this stage's cache: a file that is whole there is never fetched again."""
    progress.listener.started(f"download {storm.title}")
    client = NhcClient(out / "raw", settings, is_offline)
    found = (
        download.stored_storm(client, storm, until)
        if is_offline
        else download.download_storm(client, storm, until, active)
    )
    return found.files, found.remarks
