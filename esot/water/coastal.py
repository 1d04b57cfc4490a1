"""The counties that storm surge can reach. Those are on or near the shore, or on a tidal river or lake."""

from functools import cache

import numpy as np
import shapely

from esot.geography.counties import NEIGHBOURS, STATES, load_state
from esot.geography.states import CODE_BY_FIPS

_REACH_DEGREES = 0.1  # about 10 km
_SLIVER_DEGREES = 0.01
# Where the land's edge is Mexico, Canada or a Great Lake.
_NOT_SEA = shapely.union_all(
    [
        shapely.box(-110, 25, -97.9, 33),
        shapely.box(-98, 25, -97.4, 26.2),
        shapely.box(-85, 41.9, -71.6, 48),
        shapely.box(-72, 45, -67.6, 48),
        shapely.box(-68, 45.5, -66, 48),
    ]
)
# Tidal water that the county outlines do not show.
_TIDAL = {
    "DC": ("District of Columbia",),
    "FL": ("Clay", "Putnam"),
    "LA": ("Ascension", "Assumption", "Calcasieu", "Livingston", "St. James", "St. John the Baptist", "Tangipahoa"),
    "MD": ("Caroline",),
    "NJ": ("Bergen", "Burlington", "Camden", "Gloucester", "Mercer"),
    "NY": ("Rockland",),
    "PA": ("Bucks", "Delaware", "Philadelphia"),
    "TX": ("Jackson", "Orange", "Victoria"),
    "VA": ("Alexandria", "Arlington", "King William", "New Kent"),
}


def is_coastal(fips: str) -> bool:
    return fips in coastal_counties(CODE_BY_FIPS[fips[:2]])


@cache
def coastal_counties(state_code: str) -> frozenset[str]:
    """Their FIPS codes."""
    state = load_state(state_code)
    around = shapely.box(*shapely.total_bounds(state.outlines)).buffer(2 * _REACH_DEGREES).envelope
    everywhere = np.concatenate([load_state(code).outlines for code in STATES])
    nearby = everywhere[shapely.intersects(around, everywhere)]
    neighbours = shapely.from_wkb(NEIGHBOURS.read_bytes())
    edge = shapely.union_all(nearby).boundary.intersection(around)
    shore = edge.difference(neighbours.buffer(_SLIVER_DEGREES)).difference(_NOT_SEA)
    shapely.prepare(shore)
    is_near = shapely.dwithin(shore, state.outlines, _REACH_DEGREES)
    is_tidal = np.isin(state.names, _TIDAL.get(state.code, ()))
    return frozenset(state.fips[county] for county in np.flatnonzero(is_near | is_tidal))
