"""The part of the world that a briefing's map shows, and where things fall on it."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import shapely
from markupsafe import Markup

from esot.advice.results import Point
from esot.arrays import Array
from esot.geography.counties import State
from esot.reports.drawing.svg import XY, path_of, text

WIDTH = 400
_HEIGHTS = (260, 340)
_MARGIN = 0.06  # of the state's longer side, which leaves room for warnings off its coast
_TOWARDS_STORM = 0.3  # of that side: reaching further would make the counties too small to read
_DETAIL = 0.5  # of the picture's units
_LETTER_WIDTH = 6.2
_LINE_HEIGHT = 12
_LABEL_SHIFTS = ((0, 0), (0, -12), (0, 12))


@dataclass(frozen=True, eq=False)
class Frame:
    """``scale`` turns degrees east and north of ``centre`` into the picture's units."""

    centre: Array
    scale: Array
    height: float

    @classmethod
    def around(cls, state: State, storm: Point | None) -> Self:
        """The whole state, and as much of the way to the storm as there is room for."""
        low, high = shapely.total_bounds(state.outlines).reshape(2, 2)
        squeeze = np.array([np.cos(np.radians((low[1] + high[1]) / 2)), 1])
        side = max(((high - low) * squeeze).max(), 1) / squeeze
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

    def outline(self, shape: shapely.Geometry) -> str:
        """A polygon's path, with no more detail than can be seen."""
        drawn = shapely.simplify(shapely.transform(shape, self.project), _DETAIL)
        rings = shapely.get_rings(shapely.get_parts(drawn))
        return "".join(path_of(shapely.get_coordinates(ring)[:-1].tolist()) + "z" for ring in rings)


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
