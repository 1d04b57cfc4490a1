"""Florence and Dorian for South Carolina, as our ingest computed them from NHC's products."""

import json
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from esot.clock import to_utc
from esot.errors import InputError
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.assign import storm_forecasts
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import Products
from esot.nhc.scan import read_products
from esot.nhc.storms import UNASSIGNED, Storm, find_storm, storm_by_id, storms_in

FOLDER = Path(__file__).parent / "data"
STATE = "SC"
STORM_IDS = ("AL062018", "AL052019")


def bundled_storms() -> list[Storm]:
    return [storm_by_id(storm) for storm in STORM_IDS]


def bundled_file(storm: Storm, state: str, zonal: str) -> Path | None:
    is_bundled = storm.id in STORM_IDS and state == STATE and zonal == "area"
    return FOLDER / f"{storm.id}.npz" if is_bundled else None


def bundled_onsets(storm: str, state: str) -> list[datetime | None] | None:
    """When 34 kt winds reached each county, as modelled from the best track of a bundled storm."""
    times = json.loads((FOLDER / "onsets.json").read_bytes()).get(storm) if state == STATE else None
    return times and [to_utc(time) if time else None for time in times]


def choose_storm(text: str | None, products: Products, state: str) -> Storm:
    """The storm that the user named, or else the only one among the products."""
    at_hand = storms_in(products, state)
    if text:
        return find_storm(text, at_hand)
    if len(at_hand) > 1:
        some = ", ".join(storm.title for storm in at_hand[:5]) + (" and more" if len(at_hand) > 5 else "")
        raise InputError(f"The files cover {len(at_hand)} storms: {some}. Name one.")
    return at_hand[0] if at_hand else Storm(UNASSIGNED)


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
    paths = [Path(wsp)] if isinstance(wsp, str | Path) else [Path(path) for path in wsp]
    if paths:
        products = read_products(paths, state, zonal)
        known_places = load_places(Path(places) if places else None)
        return storm_forecasts(products, choose_storm(storm, products, state), state, known_places)
    chosen = find_storm(storm or STORM_IDS[0], bundled_storms())
    if (file := bundled_file(chosen, state, zonal)) is None:
        raise InputError(f"Only Florence and Dorian for {STATE} are bundled. Give NHC's files for {chosen.title}.")
    return StormForecasts.load(file)
