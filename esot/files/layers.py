"""GeoPackages and zipped shapefiles as tables.

GDAL picks its driver by a file's first bytes, and some drivers fetch addresses. So it is given only
what begins as one of these two formats does.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
import pyogrio
import shapely

from esot.arrays import Array
from esot.errors import InputError
from esot.files.columnar import rows_of
from esot.files.grids import POINT_COLUMNS, Grid, check_size
from esot.files.points import to_degrees

_SHAPEFILE_START = b"\x00\x00\x27\x0a"
_GEOPACKAGE_MARKS = (b"GPKG", b"GP10", b"GP11")


def geopackage_grids(path: Path, content: bytes) -> list[Grid]:
    if content[68:72] not in _GEOPACKAGE_MARKS:
        raise InputError(f"{path}: an SQLite database, but not a GeoPackage.")
    # From bytes, since opening the file itself can leave a journal beside it.
    with _reading(path, "GeoPackage"):
        return [_layer(path, content, name, layer=name) for name, _ in pyogrio.list_layers(content)]


def _shapefile_members(archive: ZipFile) -> list[str]:
    names = [name for name in archive.namelist() if not PurePosixPath(name).name.startswith("._")]
    return [name for name in names if name.lower().endswith(".shp")]


def shapefile_grids(path: Path, content: bytes, archive: ZipFile) -> list[Grid]:
    present = {name.lower() for name in archive.namelist()}
    grids = []
    for member in _shapefile_members(archive):
        lacking = [ending for ending in (".dbf", ".shx") if member[:-4].lower() + ending not in present]
        if lacking:
            raise InputError(f"{path}: the shapefile lacks its {' and '.join(lacking)}. Zip all its files together.")
        with _reading(path, "shapefile"):
            _check_is_shapefile(archive, member)
            # GDAL expands the members as it reads, so a large table is never in memory twice.
            is_on_disk = path.is_file() and path.stat().st_size == len(content)
            source = f"/vsizip/{{{path.absolute()}}}/{member}" if is_on_disk else _zipped_alone(archive, member)
            grids.append(_layer(path, source, PurePosixPath(member).stem))
    return grids


def _zipped_alone(archive: ZipFile, member: str) -> bytes:
    """One shapefile's parts, where GDAL looks for them in a download."""
    packed = io.BytesIO()
    with ZipFile(packed, "w") as alone:
        for name in archive.namelist():
            if name[:-4].lower() == member[:-4].lower():
                alone.writestr(f"layer{name[-4:].lower()}", archive.read(name))
    return packed.getvalue()


def _check_is_shapefile(archive: ZipFile, member: str) -> None:
    is_inside = ".." not in member.replace("\\", "/").split("/") and archive.namelist().count(member) == 1
    with archive.open(member) as file:
        if not is_inside or file.read(4) != _SHAPEFILE_START:
            raise ValueError(member)


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """GDAL's warnings and errors can quote a cell, so neither is passed on."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(f"{path}: not a readable {kind}; it may be cut off or damaged.") from None


def _layer(path: Path, source: bytes | str, name: str, layer: str | None = None) -> Grid:
    about = pyogrio.read_info(source, layer=layer, force_feature_count=True)
    check_size(path, about["features"] + 1, len(about["fields"]))
    meta, table = pyogrio.raw.read_arrow(source, layer=layer)
    header = list(meta["fields"])
    columns = [table[field] for field in header]
    if meta["geometry_type"]:
        shapes = table[meta["geometry_name"] or "wkb_geometry"].to_numpy()
        header += POINT_COLUMNS
        columns += map(pa.array, to_degrees(path, _middles(shapes), meta["crs"]).T)
    return Grid(name, [header, *rows_of(columns, len(table))], is_layer=True)


def _middles(shapes: Array) -> Array:
    """[shape, (x, y)] from WKB, with NaN for a missing or empty shape."""
    bounds = shapely.bounds(shapely.from_wkb(shapes, on_invalid="ignore"))
    return np.reshape((bounds[:, :2] + bounds[:, 2:]) / 2, (-1, 2))
