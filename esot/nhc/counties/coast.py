"""Which counties lie under NHC's coastal watches and warnings."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import TypeVar

import numpy as np
import shapely
from shapely.ops import substring

from esot.arrays import Array
from esot.geography.counties import STATES, State, load_state
from esot.nhc.warnings import KINDS

Label = TypeVar("Label")
Shapes = Mapping[Label, Sequence[shapely.Geometry]]

_KM_PER_DEGREE = 111.2
_REACH_KM = 15.0  # NHC's lines run straight between breakpoints, and so stray this far from the shore
_END_KM = 3.0  # many breakpoints are county lines, and are placed only this closely
_POINT_KM = 5.0
_JOINT_KM = 1.0
_LARGEST_ISLAND_KM2 = 500
_SHORE_STEP_DEGREES = 0.02

# NHC's line passes the mouth of these bays, beyond reach of the counties at their heads.
# Each is the mouth's longitude and latitude, with those counties.
_BAYS = (
    ((-97.05, 27.84), ("48409",)),  # Corpus Christi Bay: San Patricio
    ((-96.85, 28.07), ("48391",)),  # Copano and San Antonio Bays: Refugio
    ((-96.33, 28.42), ("48239", "48469")),  # Lavaca Bay: Jackson, Victoria
    ((-94.72, 29.35), ("48201",)),  # Galveston Bay: Harris
    ((-93.92, 29.68), ("48361",)),  # Sabine Lake: Orange
    ((-82.74, 27.58), ("12057",)),  # Tampa Bay: Hillsborough
    ((-80.65, 32.22), ("45053",)),  # Port Royal Sound: Jasper
    ((-76.48, 35.32), ("37013",)),  # the Pamlico River: Beaufort
    ((-76.48, 35.14), ("37049",)),  # the Neuse: Craven
    ((-76.50, 36.00), ("37015",)),  # the head of Albemarle Sound: Bertie
    ((-76.33, 36.96), ("51550", "51740", "51800")),  # Hampton Roads: Chesapeake, Portsmouth, Suffolk
    ((-74.04, 40.58), ("34017", "34039", "36061")),  # New York Harbor: Hudson, Union, Manhattan
    ((-71.39, 41.45), ("44001", "44003", "44007")),  # Narragansett Bay: Bristol, Kent, Providence
)


def counties_touching(areas: Shapes[str], state: State) -> dict[str, tuple[str, ...]]:
    """For each kind of warning, gravest first, the counties that its polygons touch."""
    return _gravest_first(counties_under(areas, state))


def counties_along(lines: Shapes[str], state: State) -> dict[str, tuple[str, ...]]:
    """For each kind of warning, gravest first, the counties beside its lines."""
    return _gravest_first(counties_beside(lines, state, _least_grave))


def _least_grave(kinds: Sequence[str]) -> str:
    return max(kinds, key=KINDS.index)


def _gravest_first(by_kind: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {kind: by_kind[kind] for kind in KINDS if kind in by_kind}


def counties_under(areas: Shapes[Label], state: State) -> dict[Label, tuple[str, ...]]:
    is_under = {}
    for label, polygons in areas.items():
        _, touched = _outline_tree(state).query(polygons, predicate="intersects")
        is_under[label] = np.isin(np.arange(len(state.fips)), touched)
    return _fips_codes(is_under, state)


def counties_beside(
    lines: Shapes[Label], state: State, at_joint: Callable[[Sequence[Label]], Label]
) -> dict[Label, tuple[str, ...]]:
    """For each label, the counties that its lines run through, or whose shore lies beside them.

    A county that a line only touches at its end is not beside it. But where two labels' lines meet, as at the mouth
    of a bay, a county beside neither may lie between them. ``at_joint`` gives its label from those two.
    """
    west, south, east, north = shapely.total_bounds(state.outlines)
    around = shapely.box(west - 1, south - 1, east + 1, north + 1)
    near = {kind: [line for line in each if line.intersects(around)] for kind, each in lines.items()}
    if not any(near.values()):
        return {}

    coast = _coast(state)
    is_under: dict[Label, Array] = defaultdict(lambda: np.zeros(len(state.fips), bool))
    stretches = {}
    for label, each in near.items():
        in_km = shapely.transform(np.array(each, dtype=object), lambda points: points * coast.km_per_degree)
        has_length = shapely.length(in_km) > 0
        stretches[label] = _joined(in_km[has_length])
        for stretch in stretches[label]:
            is_under[label] |= coast.is_along(stretch) | coast.holds_an_end(stretch)
        for point in shapely.get_point(in_km[~has_length], 0):
            is_under[label] |= coast.has_island_at(point)

    is_beside = {label: is_under[label].copy() for label in stretches}
    for first, second in combinations(stretches, 2):
        for across in _across_joints(stretches[first], stretches[second]):
            is_between = coast.is_along(across) & ~is_beside[first] & ~is_beside[second]
            is_under[at_joint([first, second])] |= is_between
    return _fips_codes(is_under, state)


def _across_joints(some: Array, others: Array) -> Iterator[shapely.LineString]:
    """One line through each two that meet end to end. Two that run together to the same end make no joint."""
    ends = shapely.boundary(some)[:, np.newaxis]
    for at, other_at in np.argwhere(shapely.distance(ends, shapely.boundary(others)) <= _JOINT_KM):
        joint = shapely.shortest_line(some[at].boundary, others[other_at].boundary)
        before = _starting_near(some[at], joint)
        after = _starting_near(others[other_at], joint)
        if before.interpolate(_END_KM).distance(after.interpolate(_END_KM)) > _JOINT_KM:
            yield shapely.LineString([*before.reverse().coords, *after.coords])


def _starting_near(line: shapely.LineString, place: shapely.Geometry) -> shapely.LineString:
    start, end = shapely.distance(shapely.get_point(line, [0, -1]), place)
    return line if start <= end else line.reverse()


def _fips_codes(is_under: Mapping[Label, Array], state: State) -> dict[Label, tuple[str, ...]]:
    reached = {label: np.flatnonzero(each) for label, each in is_under.items() if each.any()}
    return {label: tuple(state.fips[at] for at in counties) for label, counties in reached.items()}


def _joined(lines: Array) -> Array:
    """NHC draws one stretch of coast in several pieces, whose joints are not its ends."""
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines))))


@dataclass(frozen=True, eq=False)
class _Coast:
    """A state on a plane measured in km.

    ``land`` is its mainland and islands, and ``shore[point]`` is on the shore of the county ``shore_county[point]``.
    ``around`` holds the outlines of its counties and of those that border them.
    """

    km_per_degree: Array
    outlines: Array
    around: Array
    land: Array
    shore: Array
    shore_county: Array

    def has_island_at(self, point: shapely.Point) -> Array:
        """[county]. One point can mark an island. On the mainland it is what is left of a discontinued stretch."""
        land = self.land[np.argmin(shapely.distance(point, self.land))]
        if land.area > _LARGEST_ISLAND_KM2 or land.distance(point) > _POINT_KM:
            return np.zeros(len(self.outlines), bool)
        return shapely.intersects(land.representative_point(), self.outlines)

    def holds_an_end(self, line: shapely.LineString) -> Array:
        """[county]. A breakpoint well inside one county is no county line, so that county shares the warning."""
        holds = np.zeros(len(self.outlines), bool)
        for end in shapely.get_parts(line.boundary):
            nearest, next_nearest = np.sort(shapely.distance(end, self.around))[:2]
            if nearest <= _JOINT_KM and next_nearest > nearest + _END_KM:
                holds |= shapely.distance(end, self.outlines) <= nearest
        return holds

    def is_along(self, line: shapely.LineString) -> Array:
        """[county]"""
        # A ring, as round a lake or a sound, has no ends.
        margin = 0 if line.is_closed else min(_END_KM, line.length / 4)
        middle = substring(line, margin, line.length - margin)
        shapely.prepare(line)
        is_along = shapely.intersects(middle, self.outlines)

        near = np.flatnonzero(shapely.dwithin(line, self.shore, _REACH_KM))
        from_start = shapely.line_locate_point(line, self.shore[near])
        from_an_end = np.minimum(from_start, line.length - from_start)
        # The further a shore lies from the line, the less sure it is which side of a breakpoint it belongs to.
        doubt = shapely.distance(line, self.shore[near]) / 2
        is_beside = line.is_closed | (from_an_end >= margin + doubt)
        is_along[self.shore_county[near[is_beside]]] = True
        return is_along


@cache
def _coast(state: State) -> _Coast:
    points, county = shapely.get_coordinates(shapely.segmentize(state.outlines, _SHORE_STEP_DEGREES), return_index=True)
    around = _counties_around(state)
    land = shapely.union_all(around)
    edge = land.boundary
    shapely.prepare(edge)
    is_shore = shapely.dwithin(edge, shapely.points(points), 1e-6)
    points = points[is_shore].tolist()
    county = county[is_shore].tolist()
    for mouth, behind in _BAYS:
        for fips in set(behind) & set(state.fips):
            points.append(mouth)
            county.append(state.fips.index(fips))

    latitude = np.radians(state.centres[:, 1].mean())
    km_per_degree = _KM_PER_DEGREE * np.array([np.cos(latitude), 1])
    return _Coast(
        km_per_degree,
        outlines=shapely.transform(state.outlines, lambda each: each * km_per_degree),
        around=shapely.transform(around, lambda each: each * km_per_degree),
        land=shapely.get_parts(shapely.transform(land, lambda each: each * km_per_degree)),
        shore=shapely.points(np.reshape(points, (-1, 2)) * km_per_degree),
        shore_county=np.array(county, dtype=int),
    )


def _counties_around(state: State) -> Array:
    """The state with its neighbours' counties, so that a border between states is not taken for a shore."""
    everywhere = np.concatenate([load_state(code).outlines for code in STATES])
    touching, _ = _outline_tree(state).query(everywhere)
    return everywhere[np.unique(touching)]


@cache
def _outline_tree(state: State) -> shapely.STRtree:
    return shapely.STRtree(state.outlines)
