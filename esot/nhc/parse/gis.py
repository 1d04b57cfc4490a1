"""The GIS product: 5 km probability bands or half-degree points, as shapefiles or GeoJSON."""

import io
import json
import re
import struct
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import PurePosixPath

import numpy as np
import shapely

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import decode
from esot.nhc.products import THRESHOLDS_KT

LAYER_NAME = re.compile(
    r"(?:(?P<cycle>\d{10})_)?wsp_?(?P<threshold>34|50|64)kn?t120hr_?(?P<grid>5km|halfdeg)?[^.]*"
    r"\.(?P<ending>shp|shx|dbf|geojson|json)",
    re.IGNORECASE,
)
_BANDS = {"<5%": 0.025, "5-10%": 0.075, ">90%": 0.95} | {
    f"{low}-{low + 10}%": (low + 5) / 100 for low in range(10, 90, 10)
}


@dataclass(frozen=True, eq=False)
class Layer:
    """Bands with their midpoints, or points with their values. Longitudes may run below -180."""

    geometry: Array
    probability: Array
    is_points: bool


def cycle_in(name: str) -> datetime | None:
    try:
        found = re.search(r"(?<!\d)(?:19|20)\d{6}(?:00|06|12|18)(?!\d)", name)
        return datetime.strptime(found[0], "%Y%m%d%H").replace(tzinfo=UTC) if found else None
    except ValueError:
        return None


def read_layers(members: Mapping[str, bytes], archive_name: str) -> list[tuple[datetime, list[Layer]]]:
    """Each cycle among the files, with its layers from 34 kt up. NHC omits a layer that is zero everywhere."""
    files: dict[tuple[datetime, str], dict[int, dict[str, bytes]]] = defaultdict(lambda: defaultdict(dict))
    for path, content in members.items():
        if name := LAYER_NAME.fullmatch(PurePosixPath(path).name):
            cycle = cycle_in(name["cycle"] or archive_name)
            if cycle is None:
                raise InputError(f"no cycle, such as 2018091000, is in the name of {name[0]}.")
            files[cycle, (name["grid"] or "").lower()][int(name["threshold"])][name["ending"].lower()] = content
    if not files:
        raise InputError("no wind-probability layer, such as 2018091000_wsp34knt120hr_5km.shp, is in it.")
    cycles = []
    for (cycle, _), by_threshold in sorted(files.items()):
        present = THRESHOLDS_KT[: len(by_threshold)]
        if lacking := [threshold for threshold in present if threshold not in by_threshold]:
            raise InputError(f"the {lacking[0]} kt layer is missing, though a stronger one is there.")
        cycles.append((cycle, [_layer(threshold, by_threshold[threshold]) for threshold in present]))
    return cycles


def _layer(threshold: int, parts: dict[str, bytes]) -> Layer:
    try:
        geojson = parts.get("geojson", parts.get("json"))
        geometry, columns = _shapefile(parts) if geojson is None else _geojson(geojson)
        is_drawn = ~(shapely.is_missing(geometry) | shapely.is_empty(geometry))
        is_points = "PWIND120" in columns
        if len(geometry) and not is_points and "PERCENTAGE" not in columns:
            raise InputError("it has neither a PERCENTAGE nor a PWIND120 column.")
        labels = np.array(columns.get("PWIND120" if is_points else "PERCENTAGE", []), dtype=object)[is_drawn]
        geometry = geometry[is_drawn]
        if not np.isin(shapely.get_type_id(geometry), [0] if is_points else [3, 6, 7]).all():
            raise InputError(f"its shapes are not all {'points' if is_points else 'polygons'}.")
        if not (np.abs(shapely.bounds(geometry)) <= [360, 90, 360, 90]).all():
            raise InputError("its coordinates are not longitudes and latitudes.")
        return Layer(geometry, np.array([_value(label, is_points) for label in labels]), is_points)
    except InputError as error:
        raise InputError(f"the {threshold} kt layer cannot be used: {error}") from None


def _value(label: object, is_points: bool) -> float:
    text = str(label).replace(" ", "")
    if not is_points and text in _BANDS:
        return _BANDS[text]
    if is_points and re.fullmatch(r"\d+\.?\d*([eE][-+]?\d+)?", text) and float(text) <= 100:
        return float(text) / 100
    raise InputError(f"{label!r} is not {'a percentage' if is_points else 'one of the probability bands'}.")


def _shapefile(parts: dict[str, bytes]) -> tuple[Array, dict[str, list[object]]]:
    import pyogrio

    if lacking := [ending for ending in ("shp", "shx", "dbf") if ending not in parts]:
        raise InputError(f"its .{lacking[0]} file is missing.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending in ("shp", "shx", "dbf"):
            # GDAL reads what is cut off as null shapes, which would pass for no wind.
            if len(parts[ending]) < _stated_size(ending, parts[ending]):
                raise InputError(f"its .{ending} file is cut off.")
            archive.writestr(f"layer.{ending}", parts[ending])
    try:
        with warnings.catch_warnings(action="ignore"):
            meta, _, wkb, values = pyogrio.raw.read(packed.getvalue())
        geometry = shapely.from_wkb(wkb, on_invalid="fix")
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"it is damaged ({error}).") from None
    # An index entry longer than two 16-bit words points at a real shape.
    lengths = np.frombuffer(parts["shx"][100 : 100 + 8 * len(geometry)], ">i4")[1::2]
    if len(parts["shx"]) != 100 + 8 * len(geometry) or (shapely.is_missing(geometry) & (lengths > 24)).any():
        raise InputError("some of its shapes are damaged.")
    return geometry, {name.upper(): list(column) for name, column in zip(meta["fields"], values, strict=True)}


def _stated_size(ending: str, content: bytes) -> int:
    if len(content) < 32:
        return 32
    if ending == "dbf":
        records, header, record = struct.unpack("<IHH", content[4:12])
        return header + records * record
    return 2 * struct.unpack(">I", content[24:28])[0]


def _geojson(content: bytes) -> tuple[Array, dict[str, list[object]]]:
    # Parsed here because GDAL would follow any address that the file names for its CRS.
    try:
        features = json.loads(decode(content))["features"]
        shapes = [shapely.geometry.shape(f["geometry"]) if f["geometry"] else None for f in features]
        properties = [{name.upper(): value for name, value in f["properties"].items()} for f in features]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, shapely.errors.ShapelyError) as error:
        raise InputError(f"it is not a whole GeoJSON feature collection ({error}).") from None
    names = {name for each in properties for name in each}
    return np.array(shapes, dtype=object), {name: [each.get(name) for each in properties] for name in names}
