"""Each row's point, from whichever columns give it, and the county there."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from esot.arrays import Array
from esot.files.tables import Row
from esot.geography.counties import State
from esot.geography.locate import NEAR_DEGREES, NO_COUNTY, counties_at
from esot.plan.read.columns.layout import Layout

Point = tuple[float, float]  # longitude, latitude

_DECIMALS = 6  # about 10 cm, so that every format gives the same point
_MOST_DEGREES = 10_000  # above the -999 and 9999 that stand for no value
_MERCATOR_RADIUS = 6_378_137
_ANGLE = re.compile(
    r"(?P<before>[NSEW-])? ?(?P<degrees>\d+(?:\.\d+)?)[°º ]*"
    r"(?:(?<=[°º ])(?P<minutes>\d+(?:\.\d+)?)['′’ ]*(?:(?P<seconds>\d+(?:\.\d+)?)[\"″”']*)?)? ?(?P<after>[NSEW])?"
)
_PLAIN_MARKS = str.maketrans(",．−–－", "..---")
_PAIR = re.compile(r"(?i)(?:point ?z?)? ?\(?\[? ?(-?\d+\.\d+)[ ,;]+(-?\d+\.\d+)[-\d. ,]*\]?\)?")


class Spot(NamedTuple):
    """Where a row's coordinates lie. ``county`` is the one it is in, and ``near`` one it is in or close to.

    ``mended`` says what was wrong with coordinates that had only one reading in the state.
    """

    point: Point | None = None
    county: int | None = None
    near: int | None = None
    mended: str = ""
    is_on_grid: bool = False  # the coordinates are in feet or metres, so there is no point

    def is_near(self, state: State, county: int) -> bool:
        return shapely.dwithin(shapely.Point(self.point), state.outlines[county], NEAR_DEGREES)


NOWHERE = Spot()


def has_coordinates(layout: Layout) -> bool:
    return bool(_column_pairs(layout)) or "point" in layout.roles


def find_spots(rows: Sequence[Row], layout: Layout, state: State) -> list[Spot]:
    if not rows or not has_coordinates(layout):
        return [NOWHERE] * len(rows)
    points = _points(rows, layout)
    county, is_inside = counties_at(state, points)
    mended = np.full(len(rows), "", dtype=object)

    east, north = points.T
    repairs = {
        "latitude and longitude are swapped": np.column_stack([north, east]),
        "the longitude lacks its minus sign": np.column_stack([-east, north]),
    }
    for fault, repaired in repairs.items():
        is_plausible = _is_in_america(repaired) & ~_is_in_america(points)
        points[is_plausible] = repaired[is_plausible]
        county[is_plausible], is_inside[is_plausible] = counties_at(state, repaired[is_plausible])
        mended[is_plausible] = fault

    is_point = (np.abs(points) <= [180, 90]).all(axis=1) & (points != 0).all(axis=1)
    spots = []
    columns = points.round(_DECIMALS).tolist(), county.tolist(), is_inside.tolist(), mended, is_point.tolist()
    for point, near, is_in_county, fault, is_usable in zip(*columns, strict=True):
        if not is_usable:
            spots.append(Spot(is_on_grid=True) if max(map(abs, point)) > _MOST_DEGREES else NOWHERE)
        elif near == NO_COUNTY:
            spots.append(Spot(tuple(point)))
        else:
            spots.append(Spot(tuple(point), near if is_in_county else None, near, fault))
    return spots


def _is_in_america(points: Array) -> Array:
    return np.asarray(((points >= [-125, 17]) & (points <= [-64, 50])).all(axis=1))


def _column_pairs(layout: Layout) -> list[tuple[int, int]]:
    """The columns of longitude and latitude, the best first."""
    pairs = (("geometry longitude", "geometry latitude"), ("longitude", "latitude"))
    roles = layout.roles
    return [(roles[east], roles[north]) for east, north in pairs if east in roles and north in roles]


def _points(rows: Sequence[Row], layout: Layout) -> Array:
    """[row, (longitude, latitude)], with NaN where a row has none."""
    points = np.full((len(rows), 2), np.nan)
    for east, north in _column_pairs(layout):
        lacking = _lacking(points)
        pairs = [(_angle(rows[at].cells[east]), _angle(rows[at].cells[north])) for at in lacking]
        points[lacking] = _from_mercator(np.reshape(pairs, (-1, 2)))
    if "point" in layout.roles:
        for at in _lacking(points):
            if pair := _PAIR.fullmatch(rows[at].cells[layout.roles["point"]]):
                # Either order is usual in one cell, and in America the longitude is the lesser.
                points[at] = sorted(map(float, pair.groups()))
    return points


def _lacking(points: Array) -> list[int]:
    is_usable = (np.abs(points) <= 180) & (points != 0)
    return np.flatnonzero(~is_usable.all(axis=1)).tolist()


def _angle(cell: str) -> float:
    """Degrees, from a decimal or from degrees, minutes and seconds; NaN if the cell is neither."""
    try:
        return float(cell)
    except ValueError:
        parts = _ANGLE.fullmatch(_plain_angle(cell))
    if not parts:
        return math.nan
    size = float(parts["degrees"]) + float(parts["minutes"] or 0) / 60 + float(parts["seconds"] or 0) / 3600
    is_negative = {parts["before"], parts["after"]} & {"-", "S", "W"}
    return -size if is_negative else size


def _plain_angle(cell: str) -> str:
    """With a dot for the decimal mark, and a minus sign in front where a spreadsheet shows (79.05) or 79.05-."""
    text = cell.upper().translate(_PLAIN_MARKS)
    if text.endswith(("-", ")")):
        return "-" + text.strip("()-")
    return text


def _from_mercator(points: Array) -> Array:
    """ArcGIS exports X and Y in the metres of web maps. No state's own grid has an easting as far below zero."""
    is_metres = ((points >= [-14e6, 1.9e6]) & (points <= [-7e6, 6.5e6])).all(axis=1)
    east, north = points[is_metres].T / _MERCATOR_RADIUS
    points[is_metres] = np.degrees(np.column_stack([east, np.arctan(np.sinh(north))]))
    return points
