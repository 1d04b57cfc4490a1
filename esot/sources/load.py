"""A storm's forecasts for the Python API, which never downloads."""

from collections.abc import Iterable
from pathlib import Path

from esot.bundled.storms import STATE, bundled_file
from esot.errors import InputError
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.forecasts import StormForecasts
from esot.nhc.scan import read_products
from esot.sources.finder import Origin, StormFinder
from esot.sources.names import with_name


def load_forecasts(
    storm: str | None = None,
    wsp: str | Path | Iterable[str | Path] = (),
    *,
    state: str = STATE,
    zonal: str = "area",
    places: str | Path | None = None,
) -> StormForecasts:
    """A storm's county forecasts, from NHC files and folders, or with no ``wsp`` from the bundled storms.

    It never downloads. Files that could not be read are listed in the result's ``remarks``.
    """
    state = load_state(state).code
    if zonal not in ("area", "max"):
        raise InputError(f"zonal = {zonal!r}: choose 'area' or 'max'.")
    if isinstance(wsp, str | Path):
        wsp = [wsp]
    paths = [Path(path) for path in wsp]
    products = read_products(paths, state, zonal) if paths else None

    choice = StormFinder(state, zonal, products).named(storm)
    if products is not None:
        known_places = load_places(Path(places) if places else None)
        return storm_forecasts(products, with_name(choice.storm, products), state, known_places)
    file = bundled_file(choice.storm, state, zonal)
    if choice.origin is not Origin.BUNDLE or file is None:
        raise InputError(
            f"Only Florence and Dorian for {STATE} are bundled. Give NHC's files for {choice.storm.title}."
        )
    return StormForecasts.load(file)
