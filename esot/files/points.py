"""Points in a file's own coordinate system, as longitude and latitude."""

from pathlib import Path

import numpy as np

from esot.arrays import Array
from esot.errors import InputError


def to_degrees(path: Path, points: Array, system: str | None) -> Array:
    """[point, (longitude, latitude)], with NaN where there is none. With no ``system`` they stay as they are."""
    if system is None:
        return points
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        source = CRS(system)
        # The datums of North America differ by far less than the county outlines are out.
        if source.is_geographic:
            return points
        # Staying on the file's own datum needs no grid of shifts, which PROJ might otherwise download.
        to_own_datum = Transformer.from_crs(source, source.geodetic_crs, always_xy=True)
        degrees = np.column_stack(to_own_datum.transform(*points.T.tolist()))
    except ProjError:
        raise InputError(f"{path}: its coordinate system is unknown. Export it in WGS 84 (EPSG:4326).") from None
    return np.where(np.isfinite(degrees), degrees, np.nan)
