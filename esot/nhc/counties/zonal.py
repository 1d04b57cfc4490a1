"""County probabilities from GIS layers."""

from contextlib import suppress
from functools import cache

import numpy as np
import shapely

from esot.arrays import Array
from esot.geography.counties import State

_SAMPLE_DEGREES = 0.03


def from_bands(geometry: Array, probability: Array, state: State, zonal: str) -> Array:
    """[county]: the area-weighted or the highest ``probability[band]``."""
    box = shapely.total_bounds(state.outlines) + [-0.1, -0.1, 0.1, 0.1]
    bands = np.array([_clipped(band, box, state.centres) for band in geometry], dtype=object)
    shapely.prepare(bands)
    band, county = np.nonzero(shapely.intersects(bands[:, None], state.outlines))
    values = np.zeros(len(state.fips))
    if zonal == "max":
        np.maximum.at(values, county, probability[band])
        return values
    share = np.ones(len(band))
    cut = ~shapely.contains(bands[band], state.outlines[county])
    outlines = state.outlines[county[cut]]
    share[cut] = shapely.area(shapely.intersection(bands[band[cut]], outlines)) / shapely.area(outlines)
    np.add.at(values, county, share * probability[band])
    return np.minimum(values, 1)


def _clipped(band: shapely.Geometry, box: Array, probes: Array) -> shapely.Geometry:
    """Many rings cross themselves. Mending them is slow, so only the part near the state is mended.

    The quick clip can turn such a ring inside out. ``probes[point, (longitude, latitude)]`` catch that.
    """
    with suppress(shapely.errors.GEOSException):
        near = shapely.clip_by_rect(band, *box)
        if not near.is_valid:
            near = shapely.make_valid(near, method="structure", keep_collapsed=False)
        if (shapely.contains_xy(near, probes) == shapely.contains_xy(band, probes)).all():
            return near
    return shapely.intersection(shapely.make_valid(band), shapely.box(*box))


def from_points(geometry: Array, probability: Array, state: State, zonal: str) -> Array:
    """[county]: the mean or the highest of ``probability[point]``, interpolated on the half-degree grid."""
    from scipy.ndimage import map_coordinates  # slow to import, and most files have no points

    grid = np.zeros((721, 361))
    longitude, latitude = shapely.get_coordinates(geometry).T
    column = np.rint(2 * ((longitude + 180) % 360)).astype(int)
    row = np.rint(2 * (latitude + 90)).astype(int)
    grid[column, row] = probability

    reduce = np.max if zonal == "max" else np.mean
    values = []
    for samples in _samples(state):
        cells = 2 * (samples + [180, 90])
        values.append(reduce(map_coordinates(grid, cells.T, order=1)))
    return np.array(values)


@cache
def _samples(state: State) -> list[Array]:
    """Evenly spaced points [point, (longitude, latitude)] in each county."""
    samples = []
    for outline, centre in zip(state.outlines, state.centres, strict=True):
        west, south, east, north = outline.bounds
        mesh = np.mgrid[west:east:_SAMPLE_DEGREES, south:north:_SAMPLE_DEGREES].reshape(2, -1)
        samples.append(np.vstack([mesh.T[shapely.contains_xy(outline, *mesh)], centre]))
    return samples
