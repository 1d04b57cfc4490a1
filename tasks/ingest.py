"""Stages that turn NHC's files into county forecasts and the rows of their datasets."""

from dataclasses import replace
from functools import lru_cache
from itertools import count
from pathlib import Path

from esot.data_contracts.forecasts import HAZARDS, PLACE_PROBABILITIES, PROBABILITIES, TRACKS, WARNINGS
from esot.files.datasets import write_parquet
from esot.files.digests import file_digest
from esot.geography.places import load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.counties.frames import (
    Covered,
    place_frame,
    probabilities_frame,
    tracks_frame,
    warnings_covered,
    warnings_frame,
)
from esot.nhc.counties.water_frames import hazards_frame
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import Products, Remarks
from esot.nhc.scan import Group, read_group, read_products
from esot.nhc.storms import Storm
from esot.tasks import progress
from esot.tasks.cache.code_digest import module_digest
from esot.tasks.cache.stage import file_stage, stage
from esot.tasks.cache.store import Stage, run_cached

_PRODUCTS_FILE = "products.npz"
_STORM_FILE = "storm.npz"
_SLOW_TO_READ = (".zip", ".kml")


class StoredProducts(Stage):
    def load(self) -> Products:
        return _load_products(self.folder / _PRODUCTS_FILE, self.digest)


@lru_cache(maxsize=2)
def _load_products(path: Path, _digest: str) -> Products:
    """A backfill asks for the same large set once for each storm."""
    return Products.load(path)


class StoredForecasts(Stage):
    def load(self) -> StormForecasts:
        return StormForecasts.load(self.folder / _STORM_FILE)

    @staticmethod
    def fill(folder: Path, forecasts: StormForecasts) -> None:
        forecasts.save(folder / _STORM_FILE)


@file_stage("read NHC products", StoredProducts)
def ingest_products(
    folder: Path, paths: list[str], files: list[Group], state: str, zonal: str, out: str, remarks: Remarks
) -> None:
    """``files`` are those under ``paths``, for the key. ``remarks`` come from downloading them."""
    done = count(1)

    def read(group: Group, state: str, zonal: str) -> Products | None:
        progress.listener.advanced(f"{next(done):,} of {len(files):,} files")
        if group[0].suffix.lower() in _SLOW_TO_READ:
            return _read_archive(Path(out), group, state, zonal)
        return read_group(group, state, zonal)

    products = read_products([Path(path) for path in paths], state, zonal, read)
    replace(products, remarks=products.remarks + remarks).save(folder / _PRODUCTS_FILE)


def _read_archive(out: Path, group: Group, state: str, zonal: str) -> Products:
    """Each archive or KML file is remembered on its own, so that a new advisory does not redo the earlier ones."""

    def build(folder: Path) -> None:
        products = read_group(group, state, zonal) or Products()
        products.save(folder / _PRODUCTS_FILE)

    key = [module_digest("esot.nhc.scan"), str(group[0]), file_digest(group[0]), state, zonal]
    return Products.load(run_cached(out, "gis_archive", key, build).folder / _PRODUCTS_FILE)


@file_stage("county probabilities for {storm.title}", StoredForecasts)
def assign_storm(folder: Path, products: StoredProducts, storm: Storm, state: str, places: Path | None) -> None:
    storm_forecasts(products.load(), storm, state, load_places(places)).save(folder / _STORM_FILE)


@file_stage("load bundled {storm.title}", StoredForecasts)
def load_bundled(folder: Path, storm: Storm, file: Path) -> None:
    StormForecasts.load(file).save(folder / _STORM_FILE)


@file_stage("tabulate county probabilities", Stage)
def tabulate_counties(folder: Path, forecasts: StoredForecasts) -> None:
    write_parquet(folder / "probabilities.parquet", PROBABILITIES, probabilities_frame(forecasts.load()))


@file_stage("tabulate official tracks", Stage)
def tabulate_tracks(folder: Path, forecasts: StoredForecasts) -> None:
    write_parquet(folder / "tracks.parquet", TRACKS, tracks_frame(forecasts.load()))


@file_stage("tabulate surge and rain", Stage)
def tabulate_hazards(folder: Path, forecasts: StoredForecasts) -> None:
    write_parquet(folder / "hazards.parquet", HAZARDS, hazards_frame(forecasts.load()))


@stage("tabulate watches and warnings")
def tabulate_warnings(folder: Path, forecasts: StoredForecasts) -> list[Covered]:
    storm = forecasts.load()
    write_parquet(folder / "warnings.parquet", WARNINGS, warnings_frame(storm))
    return warnings_covered(storm)


@file_stage("tabulate place probabilities", Stage)
def tabulate_places(folder: Path, products: StoredProducts, storm: str) -> None:
    own = [advisory for advisory in products.load().advisories if advisory.storm == storm]
    write_parquet(folder / "place_probabilities.parquet", PLACE_PROBABILITIES, place_frame(own))
