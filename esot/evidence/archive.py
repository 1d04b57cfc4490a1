"""Past storms' forecasts, for any state, from one set of files."""

from collections.abc import Sequence
from pathlib import Path

from esot.geography.places import load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import Products
from esot.nhc.scan import Group, read_group, read_products
from esot.nhc.storms import Storm, storm_by_id
from esot.sources.at_hand import storms_in

_FEWEST_CYCLES = 4
_LEAST_SHARE_OF_ADVISORIES = 0.75


class Archive:
    """Only GIS cycles and warnings differ by state, so other files are read once."""

    def __init__(self, paths: Sequence[Path], zonal: str = "area", places: Path | None = None) -> None:
        self._paths = paths
        self._zonal = zonal
        self._places = load_places(places)
        self._for_any_state: dict[Group, Products | None] = {}
        self._by_state: dict[str, Products] = {}

    def storms(self, state: str) -> list[Storm]:
        return storms_in(self._products(state), state)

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
        if products is None or not (products.gis or products.warnings or products.surge):
            self._for_any_state[group] = products
        return products


def why_not_whole(storm: StormForecasts) -> str | None:
    """Scraps of a storm's forecasts would pass for a storm that nobody saw coming."""
    if any(bad.product == "wind" and bad.storm == storm.storm.id for bad in storm.remarks.unreadable):
        return "One of its wind products is damaged."
    cycles = sorted(storm.by_cycle())
    if not cycles:
        return "None of its forecasts is at hand."
    expected = (cycles[-1] - cycles[0]).total_seconds() / (6 * 3600) + 1
    if len(cycles) < max(_FEWEST_CYCLES, _LEAST_SHARE_OF_ADVISORIES * expected):
        return "Too few of its forecasts are at hand."
    return None
