"""The county that a point lies in."""

from functools import cache

import numpy as np
import shapely

from esot.arrays import Array
from esot.geography.counties import NEIGHBOURS, STATES, State, load_state

NO_COUNTY = -1
# The outlines are drawn at 1:10 million. They miss spits and small islands, and a border by up to 2 km or so.
NEAR_DEGREES = 0.3
_UNSURE_DEGREES = 0.01  # about 1 km


def counties_at(state: State, points: Array) -> tuple[Array, Array]:
    """For [point, (longitude, latitude)]: the nearest county's position, and whether the point is in that county.

    A point just off the coast is in the nearest county. One over the state's border is only near it.
    Farther away, or with NaN, the position is ``NO_COUNTY``.
    """
    county = np.full(len(points), NO_COUNTY)
    west, south, east, north = shapely.total_bounds(state.outlines)
    low = np.array([west, south]) - NEAR_DEGREES
    high = np.array([east, north]) + NEAR_DEGREES
    close = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
    shapes = shapely.points(points[close])

    inside, held = shapely.STRtree(shapes).query(state.outlines, predicate="intersects")
    county[close[held]] = inside
    is_inside = county != NO_COUNTY

    strays = np.flatnonzero(~is_inside[close])
    near, nearest = shapely.STRtree(state.outlines).query_nearest(shapes[strays], NEAR_DEGREES, all_matches=False)
    if len(near):
        county[close[strays[near]]] = nearest
        is_inside[close[strays[near]]] = _is_nearest_land(state, shapes[strays[near]], state.outlines[nearest])
    return county, is_inside


def is_near_county_line(state: State, points: Array) -> Array:
    """[point]: whether it is so near two counties that the outlines may put it in the wrong one."""
    shapes = shapely.STRtree(shapely.points(points))
    _, near = shapes.query(state.outlines, predicate="dwithin", distance=_UNSURE_DEGREES)
    return np.bincount(near, minlength=len(points)) > 1


def states_at(points: Array) -> list[str | None]:
    """[point]: the covered state that it is in or just off the coast of; None for any other place."""
    codes, outlines = _covered_counties()
    found: list[str | None] = [None] * len(points)
    near, nearest = outlines.query_nearest(shapely.points(points), _UNSURE_DEGREES, all_matches=False)
    for point, county in zip(near, nearest, strict=True):
        found[point] = codes[county]
    return found


@cache
def _covered_counties() -> tuple[list[str], shapely.STRtree]:
    states = list(map(load_state, STATES))
    codes = [state.code for state in states for _ in state.fips]
    return codes, shapely.STRtree(np.concatenate([state.outlines for state in states]))


def _is_nearest_land(state: State, shapes: Array, outlines: Array) -> Array:
    _, to_others = _other_land(state).query_nearest(shapes, return_distance=True, all_matches=False)
    return shapely.distance(shapes, outlines) < to_others


@cache
def _other_land(state: State) -> shapely.STRtree:
    covered = [outline for code in STATES if code != state.code for outline in load_state(code).outlines]
    uncovered = shapely.get_parts(shapely.from_wkb(NEIGHBOURS.read_bytes()))
    return shapely.STRtree([*covered, *uncovered])
