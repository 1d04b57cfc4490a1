"""Groups a region's counties into a few sites. Neighbours' forecasts are revised together, so each needs no path."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from esot.arrays import Array
from esot.geography.counties import distance_km, load_state

_MOST_SITES = 10
_WIDEST_KM = 100


@dataclass(frozen=True, eq=False)
class Sites:
    """``holds[site, county]`` is 1 where the site holds the county, and ``distance_km`` is [site, site]."""

    holds: Array
    distance_km: Array

    def mean(self, values: Array, weights: Array) -> Array:
        """[site, ...] from ``values[county, ...]``."""
        weighted = self.holds * (weights + 1e-12)
        return np.tensordot(weighted / weighted.sum(axis=1, keepdims=True), values, axes=1)


@lru_cache(maxsize=512)
def sites_of(state: str, fips: tuple[str, ...]) -> Sites:
    """The widest group is cut in two until all are narrow. Only the map decides, so no advisory regroups them."""
    counties = load_state(state)
    centres = counties.centres[counties.positions(fips)]
    apart_km = distance_km(centres, centres)
    groups = [np.arange(len(fips))]
    while len(groups) < _MOST_SITES:
        widths = [apart_km[np.ix_(group, group)].max() for group in groups]
        if max(widths) <= _WIDEST_KM:
            break
        widest = groups.pop(int(np.argmax(widths)))
        groups += _halves(widest, apart_km[np.ix_(widest, widest)])
    holds = np.array([np.isin(np.arange(len(fips)), group) for group in groups], dtype=float)
    middles = np.array([centres[group].mean(axis=0) for group in groups])
    return Sites(holds, distance_km(middles, middles))


def _halves(group: Array, apart_km: Array) -> list[Array]:
    """Each county goes with the nearer of the two that are furthest apart."""
    first, second = np.unravel_index(apart_km.argmax(), apart_km.shape)
    is_nearer_first = apart_km[first] <= apart_km[second]
    return [group[is_nearer_first], group[~is_nearer_first]]
