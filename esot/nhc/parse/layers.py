"""One map layer, from a shapefile's members or from GeoJSON, refused unless it is whole."""

import io
import json
import struct
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import decode

ENDINGS = "shp|shx|dbf|geojson|json"
POINTS = (shapely.GeometryType.POINT,)
LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
POLYGONS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON, shapely.GeometryType.GEOMETRYCOLLECTION)

_SHAPEFILE = ("shp", "shx", "dbf")
_HEADER_BYTES = 100
_INDEX_ENTRY_BYTES = 8
_LONGEST_EMPTY_RECORD = 24  # in 16-bit words
_WKB_LINE = b"\x01\x02\x00\x00\x00"
_WKB_LINES = b"\x01\x05\x00\x00\x00"


@dataclass(frozen=True, eq=False)
class Features:
    """``geometry[feature]``, which may be None, and each column's values under its upper-case name."""

    geometry: Array
    columns: dict[str, list[Any]]

    @property
    def is_drawn(self) -> Array:
        return ~(shapely.is_missing(self.geometry) | shapely.is_empty(self.geometry))

    def column(self, name: str) -> list[Any]:
        if len(self.geometry) and name not in self.columns:
            raise InputError(f"it has no {name} column.")
        return self.columns.get(name, [])

    def require(self, types: tuple[int, ...], called: str) -> None:
        """Refuse shapes of other types, or in other units than degrees."""
        drawn = self.geometry[self.is_drawn]
        if not np.isin(shapely.get_type_id(drawn), types).all():
            raise InputError(f"its shapes are not all {called}.")
        if not (np.abs(shapely.get_coordinates(drawn)) <= [360, 90]).all():
            raise InputError("its coordinates are not longitudes and latitudes.")


def read_features(parts: Mapping[str, bytes]) -> Features:
    """``parts`` are one layer's files by their endings. A line of one point comes back as a line of no length."""
    geojson = parts.get("geojson", parts.get("json"))
    return _shapefile(parts) if geojson is None else _geojson(geojson)


def _shapefile(parts: Mapping[str, bytes]) -> Features:
    import pyogrio

    packed = _packed(parts)
    try:
        with warnings.catch_warnings(action="ignore"):
            meta, _, shapes, values = pyogrio.raw.read(packed, force_2d=True)
        mended = np.array([_with_two_points(shape) for shape in shapes], dtype=object)
        geometry = shapely.from_wkb(mended, on_invalid="fix")
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"it is damaged ({error}).") from None
    _check_index(parts["shx"], geometry)
    columns = {name.upper(): list(column) for name, column in zip(meta["fields"], values, strict=True)}
    return Features(geometry, columns)


def _packed(parts: Mapping[str, bytes]) -> bytes:
    """The members as one archive, which GDAL can read from memory."""
    lacking = [ending for ending in _SHAPEFILE if ending not in parts]
    if lacking:
        raise InputError(f"its .{lacking[0]} file is missing.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending in _SHAPEFILE:
            # GDAL reads what is cut off as null shapes, which would pass for no wind.
            if len(parts[ending]) < _stated_size(ending, parts[ending]):
                raise InputError(f"its .{ending} file is cut off.")
            archive.writestr(f"layer.{ending}", parts[ending])
    return packed.getvalue()


def _stated_size(ending: str, content: bytes) -> int:
    if len(content) < 32:
        return 32
    if ending == "dbf":
        records, header, record = struct.unpack("<IHH", content[4:12])
        return header + records * record
    return 2 * struct.unpack(">I", content[24:28])[0]


def _check_index(index: bytes, geometry: Array) -> None:
    """Each entry of the index must have given a shape, unless its record is too short to hold one."""
    if len(index) == _HEADER_BYTES + _INDEX_ENTRY_BYTES * len(geometry):
        lengths = np.frombuffer(index[_HEADER_BYTES:], ">i4")[1::2]
        is_lost = shapely.is_missing(geometry) & (lengths > _LONGEST_EMPTY_RECORD)
        if not is_lost.any():
            return
    raise InputError("some of its shapes are damaged.")


def _with_two_points(wkb: bytes | None) -> bytes | None:
    """Shapely refuses a line of one point, which NHC draws at a lone breakpoint. This repeats the point."""
    if wkb is None or not wkb.startswith((_WKB_LINE, _WKB_LINES)):
        return wkb
    start = 9 if wkb.startswith(_WKB_LINES) else 0
    mended = wkb[:start]
    while start < len(wkb):
        (count,) = struct.unpack_from("<I", wkb, start + 5)
        end = start + 9 + 16 * count
        if count == 1:
            mended += _WKB_LINE + struct.pack("<I", 2) + 2 * wkb[start + 9 : end]
        else:
            mended += wkb[start:end]
        start = end
    return mended


def _geojson(content: bytes) -> Features:
    # Parsed here because GDAL would follow any address that the file names for its CRS.
    try:
        features = json.loads(decode(content))["features"]
        if not isinstance(features, list):
            raise TypeError("its features are not a list")
        shapes = [_shape(feature["geometry"]) for feature in features]
        properties = [{name.upper(): value for name, value in each["properties"].items()} for each in features]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, shapely.errors.ShapelyError) as error:
        raise InputError(f"it is not a whole GeoJSON feature collection ({error}).") from None
    names = {name for each in properties for name in each}
    columns = {name: [each.get(name) for each in properties] for name in names}
    return Features(np.array(shapes, dtype=object), columns)


def _shape(geometry: dict[str, Any] | None) -> shapely.Geometry | None:
    if not geometry:
        return None
    if geometry["type"] == "LineString":
        return _line(geometry["coordinates"])
    if geometry["type"] == "MultiLineString":
        return shapely.MultiLineString([_line(points) for points in geometry["coordinates"]])
    return shapely.geometry.shape(geometry)


def _line(points: list[list[float]]) -> shapely.LineString:
    with np.errstate(invalid="ignore"):  # a coordinate that is no number is refused later, by name
        return shapely.LineString(2 * points if len(points) == 1 else points)
