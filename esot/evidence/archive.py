"""Past storms' forecasts, for any state, from one set of files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from esot.geography.counties import distance_km, load_state
from esot.geography.places import load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.forecasts import StormForecasts
from esot.nhc.numbers import serial_of
from esot.nhc.products import Advisory, Products
from esot.nhc.scan import Group, read_group, read_products
from esot.nhc.storms import Storm, storm_by_id
from esot.sources.at_hand import storms_in

_NEAR_KM = 200
_FEWEST_CYCLES = 3
_LEAST_SHARE_OF_ADVISORIES = 0.75


class Archive:
    """Only GIS cycles and warnings differ by state, so other files are read once."""

    def __init__(self, paths: Sequence[Path], zonal: str = "area", places: Path | None = None) -> None:
        self._paths = paths
        self._zonal = zonal
        self._places = load_places(places)
        self._for_any_state: dict[Group, Products | None] = {}
        self._by_state: dict[str, Products] = {}

    def storms_near(self, state: str) -> list[Storm]:
        """All but those whose tables never give a chance of 50 kt anywhere near it."""
        products = self._products(state)
        near = self._places_near(state)
        with_tables = {advisory.storm for advisory in products.advisories}
        close = {advisory.storm for advisory in products.advisories if _has_strong_wind(advisory, near)}
        return [storm for storm in storms_in(products, state) if storm.id in close or storm.id not in with_tables]

    def _places_near(self, state: str) -> set[str]:
        positions = np.array([(place.longitude, place.latitude) for place in self._places.values()])
        nearest_km = distance_km(load_state(state).centres, positions).min(axis=0)
        return {name for name, km in zip(self._places, nearest_km, strict=True) if km <= _NEAR_KM}

    def forecasts(self, storm: str, state: str) -> StormForecasts:
        return storm_forecasts(self._products(state), storm_by_id(storm), state, self._places)

    @property
    def notices(self) -> list[str]:
        """On the damaged files among those read so far."""
        damaged = (bad for products in self._by_state.values() for bad in products.remarks.unreadable)
        return list(dict.fromkeys(bad.message for bad in damaged))

    def _products(self, state: str) -> Products:
        if state not in self._by_state:
            self._by_state[state] = read_products(self._paths, state, self._zonal, self._read)
        return self._by_state[state]

    def _read(self, group: Group, state: str, zonal: str) -> Products | None:
        if group in self._for_any_state:
            return self._for_any_state[group]
        products = read_group(group, state, zonal)
        if products is None or not products.is_for_one_state:
            self._for_any_state[group] = products
        return products


def _has_strong_wind(advisory: Advisory, places: set[str]) -> bool:
    with_50_kt = np.flatnonzero(advisory.percent[:, 1, -1] > 0)
    return any(advisory.places[row] in places for row in with_50_kt)


def why_not_whole(storm: StormForecasts) -> str | None:
    """Scraps of a storm's forecasts would pass for a storm that nobody saw coming."""
    if any(bad.storm == storm.storm.id for bad in storm.remarks.damaged_wind):
        return "One of its wind products is damaged."
    cycles = storm.by_cycle()
    if not cycles:
        return "None of its forecasts is at hand."
    serials = {serial_of(forecast.advisory) for forecast in storm.forecasts if forecast.advisory}
    issued = max(serials, default=0) - min(serials, default=0) + 1
    if len(cycles) < max(_FEWEST_CYCLES, _LEAST_SHARE_OF_ADVISORIES * issued):
        return "Too few of its forecasts are at hand."
    return None
