"""County probabilities from GIS layers."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache

import numpy as np
import shapely
from scipy.ndimage import map_coordinates

from esot.arrays import Array
from esot.geography.counties import State
from esot.nhc.parse.gis import Layer, read_layers
from esot.nhc.products import THRESHOLDS_KT, GisCycle, Products, Remarks

_SAMPLE_DEGREES = 0.03


def gis_products(members: Mapping[str, bytes], name: str, state: State, zonal: str) -> Products:
    """County values for each cycle among an archive's members, or among loose files."""
    cycles, notices = [], []
    for cycle, layers in read_layers(members, name):
        probability = np.zeros((len(state.fips), len(THRESHOLDS_KT)))
        for at, layer in enumerate(layers):
            probability[:, at] = (_from_points if layer.is_points else _from_bands)(layer, state, zonal)
        cycles.append(GisCycle(cycle, "gis_half_degree" if layers[0].is_points else "gis", probability))
        if len(layers) < len(THRESHOLDS_KT):
            absent = " or ".join(map(str, THRESHOLDS_KT[len(layers) :]))
            notices.append(f"{name} has no {absent} kt layer, which is how NHC shows no chance of such wind.")
    return Products(gis=tuple(cycles), remarks=Remarks(notices=tuple(notices)))


def _from_bands(layer: Layer, state: State, zonal: str) -> Array:
    box = shapely.total_bounds(state.outlines) + [-0.1, -0.1, 0.1, 0.1]
    bands = np.array([_clipped(band, box, state.centres) for band in layer.geometry], dtype=object)
    shapely.prepare(bands)
    band, county = np.nonzero(shapely.intersects(bands[:, None], state.outlines))
    values = np.zeros(len(state.fips))
    if zonal == "max":
        np.maximum.at(values, county, layer.probability[band])
        return values
    share = np.ones(len(band))
    cut = ~shapely.contains(bands[band], state.outlines[county])
    outlines = state.outlines[county[cut]]
    share[cut] = shapely.area(shapely.intersection(bands[band[cut]], outlines)) / shapely.area(outlines)
    np.add.at(values, county, share * layer.probability[band])
    return np.minimum(values, 1)


def _clipped(band: shapely.Geometry, box: Array, probes: Array) -> shapely.Geometry:
    """Many rings cross themselves. Mending them is slow, so only the part near the state is mended.

    The quick clip can turn such a ring inside out. ``probes[point, (longitude, latitude)]`` catch that.
    """
    with suppress(shapely.errors.GEOSException):
        near = shapely.clip_by_rect(band, *box)
        near = near if near.is_valid else shapely.make_valid(near, method="structure", keep_collapsed=False)
        if (shapely.contains_xy(near, probes) == shapely.contains_xy(band, probes)).all():
            return near
    return shapely.intersection(shapely.make_valid(band), shapely.box(*box))


def _from_points(layer: Layer, state: State, zonal: str) -> Array:
    grid = np.zeros((721, 361))
    longitude, latitude = shapely.get_coordinates(layer.geometry).T
    cell = np.rint([2 * ((longitude + 180) % 360), 2 * (latitude + 90)]).astype(int)
    grid[cell[0], cell[1]] = layer.probability
    reduce = np.max if zonal == "max" else np.mean
    return np.array([reduce(map_coordinates(grid, 2 * (at + [180, 90]).T, order=1)) for at in _samples(state)])


@cache
def _samples(state: State) -> list[Array]:
    """Evenly spaced points [point, (longitude, latitude)] in each county."""
    samples = []
    for outline, centre in zip(state.outlines, state.centres, strict=True):
        west, south, east, north = outline.bounds
        mesh = np.mgrid[west:east:_SAMPLE_DEGREES, south:north:_SAMPLE_DEGREES].reshape(2, -1)
        samples.append(np.vstack([mesh.T[shapely.contains_xy(outline, *mesh)], centre]))
    return samples
