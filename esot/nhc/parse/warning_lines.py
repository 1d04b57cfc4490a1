"""The lines of coastal wind watches and warnings. One that cannot be used is named, and costs no other."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from esot.nhc.parse.layers import LINES

CODES = {
    "HWR": "hurricane_warning",
    "TWR": "tropical_storm_warning",
    "HWA": "hurricane_watch",
    "TWA": "tropical_storm_watch",
}


@dataclass(frozen=True, eq=False)
class Drawn:
    """Shapes by their kind of warning. Each of the ``faults`` tells of one that was left out."""

    shapes: dict[str, list[shapely.Geometry]] = field(default_factory=dict)
    faults: tuple[str, ...] = ()


def sound_lines(coded: Iterable[tuple[object, shapely.Geometry | None]]) -> Drawn:
    """From pairs of NHC's code and a shape."""
    lines: dict[str, list[shapely.Geometry]] = defaultdict(list)
    faults = []
    for code, line in coded:
        kind = CODES.get(str(code).strip().upper())
        if kind is None:
            faults.append(f"{str(code)[:60]!r} is not one of {', '.join(CODES)}")
        elif line is None or not _is_line_on_earth(line):
            faults.append(f"a {kind.replace('_', ' ')} has no line that can be read")
        else:
            lines[kind] += list(shapely.get_parts(line))
    return Drawn(dict(lines), tuple(dict.fromkeys(faults)))


def _is_line_on_earth(shape: shapely.Geometry) -> bool:
    is_line = shapely.get_type_id(shape) in LINES and not shape.is_empty
    return is_line and bool((np.abs(shapely.get_coordinates(shape)) <= [360, 90]).all())
