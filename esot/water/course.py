"""Where a storm's centre has been and is going, and the counties that lie near enough for its rain."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from esot.arrays import Array
from esot.geography.counties import load_state

NEAR_KM = 500.0
_EARTH_RADIUS_KM = 6371.0
_STEP_DEGREES = 0.25


class CoursePoint(NamedTuple):
    time: datetime
    longitude: float
    latitude: float


def km_from_course(course: Sequence[CoursePoint], state_code: str) -> dict[str, float]:
    """By FIPS code: how near the course comes to the county's centre. Empty if there is no course."""
    if not course:
        return {}
    state = load_state(state_code)
    points = [(point.longitude, point.latitude) for point in course]
    line = shapely.segmentize(shapely.LineString(points), _STEP_DEGREES) if len(set(points)) > 1 else None
    along = _on_sphere(np.array(points) if line is None else shapely.get_coordinates(line))
    nearest_cosine = (_on_sphere(state.centres) @ along.T).max(axis=1)
    km = _EARTH_RADIUS_KM * np.arccos(nearest_cosine.clip(-1, 1))
    return dict(zip(state.fips, km.tolist(), strict=True))


@lru_cache(maxsize=8)
def counties_near(course: tuple[CoursePoint, ...], state_code: str) -> frozenset[str]:
    return frozenset(fips for fips, km in km_from_course(course, state_code).items() if km <= NEAR_KM)


def _on_sphere(degrees: Array) -> Array:
    """[point, (x, y, z)] from [point, (longitude, latitude)]."""
    longitude, latitude = np.radians(degrees).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
