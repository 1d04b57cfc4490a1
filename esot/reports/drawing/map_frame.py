"""The part of the world that a briefing's map shows, and where things fall on it."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import shapely
from markupsafe import Markup

from esot.advice.results import Point
from esot.arrays import Array
from esot.reports.drawing.svg import XY, text

WIDTH = 400
_HEIGHTS = (260, 340)
_LEAST_SIDE = 2.4  # in degrees, so that one county is seen among its neighbours
_MARGIN = 0.04  # of the counties' longer side
_TOWARDS_STORM = 0.3  # of that side: reaching further would make the counties too small to read
_DETAIL = 0.5  # of the picture's units
_LETTER_WIDTH = 7.6  # of the printed type, which is the larger
_LINE_HEIGHT = 14
_LABEL_SHIFTS = ((0, 0), (0, -_LINE_HEIGHT), (0, _LINE_HEIGHT))


@dataclass(frozen=True, eq=False)
class Frame:
    """``scale`` turns degrees east and north of ``centre`` into the picture's units."""

    centre: Array
    scale: Array
    height: float

    @classmethod
    def around(cls, counties: Array, storm: Point | None) -> Self:
        """These outlines, and as much of the way to the storm as there is room for."""
        low, high = shapely.total_bounds(counties).reshape(2, 2)
        squeeze = np.array([np.cos(np.radians((low[1] + high[1]) / 2)), 1])
        middle = (low + high) / 2
        low, high = np.minimum(low, middle - _LEAST_SIDE / 2), np.maximum(high, middle + _LEAST_SIDE / 2)
        side = ((high - low) * squeeze).max() / squeeze
        if storm is not None:
            reach = np.clip(storm, low - _TOWARDS_STORM * side, high + _TOWARDS_STORM * side)
            low, high = np.minimum(low, reach), np.maximum(high, reach)
        across, up = (high - low + 2 * _MARGIN * side) * squeeze
        height = round(float(np.clip(WIDTH * up / across, *_HEIGHTS)))
        return cls((low + high) / 2, min(WIDTH / across, height / up) * squeeze * [1, -1], height)

    def project(self, positions: Array) -> Array:
        """[point, (x, y)], from [point, (longitude, latitude)]."""
        return (positions - self.centre) * self.scale + [WIDTH / 2, self.height / 2]

    def place(self, position: Point | Array) -> XY:
        x, y = self.project(np.array([position]))[0]
        return float(x), float(y)

    def holds(self, position: Point) -> bool:
        x, y = self.place(position)
        return 0 <= x <= WIDTH and 0 <= y <= self.height

    def shows(self, shapes: Array) -> Array:
        """[shape]: whether any of it is in the frame."""
        reach = np.abs([WIDTH / 2, self.height / 2] / self.scale)
        return shapely.intersects(shapes, shapely.box(*(self.centre - reach), *(self.centre + reach)))

    def outlines(self, shapes: Array) -> list[str]:
        """Each polygon's path, with no more detail than can be seen."""
        drawn = shapely.simplify(shapely.transform(shapes, self.project), _DETAIL, preserve_topology=False)
        parts, shape_of_part = shapely.get_parts(drawn, return_index=True)
        rings, part_of_ring = shapely.get_rings(parts, return_index=True)
        numbers = list(map(str, shapely.get_coordinates(rings).round(1).ravel().tolist()))
        ends = np.cumsum(2 * shapely.get_num_coordinates(rings)).tolist()

        paths = [""] * len(shapes)
        for shape, start, end in zip(shape_of_part[part_of_ring].tolist(), [0, *ends], ends, strict=False):
            paths[shape] += f"M{' '.join(numbers[start : end - 2])}z"  # a ring ends with its first point again
        return paths


@dataclass
class Labels:
    """Names on a map. One that would cover an earlier one is moved a line, or else left out."""

    frame: Frame
    written: list[Markup] = field(default_factory=list)
    _taken: list[shapely.Geometry] = field(default_factory=list)

    def add(self, words: str, at: XY, style: str) -> None:
        half = _LETTER_WIDTH * len(words) / 2 + 2
        for right, down in _LABEL_SHIFTS:
            x = min(max(at[0] + right, half), WIDTH - half)
            y = min(max(at[1] + down, _LINE_HEIGHT), self.frame.height - _LINE_HEIGHT)
            room = shapely.box(x - half, y - _LINE_HEIGHT / 2 + 0.5, x + half, y + _LINE_HEIGHT / 2 - 0.5)
            if not any(room.intersects(taken) for taken in self._taken):
                self._taken.append(room)
                self.written.append(text(words, x, y + 4, "middle", class_=style))
                return
