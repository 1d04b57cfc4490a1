"""GeoJSON and Esri JSON as tables. They are parsed here, since GDAL would follow an address that one names."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from esot.errors import InputError
from esot.files.grids import POINT_COLUMNS, Grid, check_size
from esot.files.points import to_degrees
from esot.files.text import decode

_ESRI_CODES = {102100: "EPSG:3857", 102113: "EPSG:3857"}
_NOWHERE = (np.nan, np.nan)


class _Feature(NamedTuple):
    fields: tuple[str, ...]
    values: tuple[object, ...]
    point: tuple[float, float]


def json_grid(path: Path, content: bytes) -> Grid:
    check_size(path, rows=content.count(b'"properties"') or content.count(b'"attributes"'))
    try:
        document = json.loads(decode(content), object_hook=_Packer())
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not whole JSON; it may be cut off ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not readable JSON.") from None

    if isinstance(document, _Feature):
        document = {"features": [document]}
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, _Feature) for feature in features):
        raise InputError(f"{path}: JSON, but not the features of a GeoJSON or Esri JSON file.")
    if not features:
        raise InputError(f"{path}: the file has no features.")

    layouts = dict.fromkeys(feature.fields for feature in features)
    fields = tuple(dict.fromkeys(field for layout in layouts for field in layout))
    check_size(path, len(features) + 1, len(fields))
    points = to_degrees(path, np.array([feature.point for feature in features]), _coordinate_system(document))
    rows = [(*fields, *POINT_COLUMNS)]
    for feature, point in zip(features, points.tolist(), strict=True):
        rows.append((*_in_order(feature, fields), *point))
    return Grid("", rows, is_layer=True, is_partial=_is_partial(document))


class _Packer:
    """Packs each feature as soon as it is parsed. As dictionaries, a national list would take a gigabyte."""

    def __init__(self) -> None:
        self._layouts: dict[tuple[str, ...], tuple[str, ...]] = {}

    def __call__(self, item: dict[str, Any]) -> object:
        values = item.get("attributes", item.get("properties"))
        is_feature = item.get("type") == "Feature" or ("attributes" in item and isinstance(values, dict))
        is_untyped_feature = "geometry" in item and "properties" in item
        if not (is_feature or is_untyped_feature):
            return item
        if not isinstance(values, dict):
            values = {}
        fields = tuple(values)
        return _Feature(self._layouts.setdefault(fields, fields), tuple(values.values()), _point(item.get("geometry")))


def _point(geometry: object) -> tuple[float, float]:
    """A point as it is, and the middle of anything else, such as a building's outline."""
    if not isinstance(geometry, dict):
        return _NOWHERE
    try:
        if "x" in geometry:
            return float(geometry["x"]), float(geometry["y"])
        nested = geometry.get("coordinates") or geometry.get("rings") or geometry["points"]
        if not isinstance(nested[0], list):
            return float(nested[0]), float(nested[1])
        while isinstance(nested[0][0], list):
            nested = nested[0]
        corners = np.array(nested, dtype=float)[:, :2]
        x, y = (corners.min(axis=0) + corners.max(axis=0)) / 2
        return x, y
    except (LookupError, TypeError, ValueError, OverflowError):
        return _NOWHERE


def _in_order(feature: _Feature, fields: tuple[str, ...]) -> tuple[Any, ...]:
    if feature.fields == fields:
        return feature.values
    by_field = dict(zip(feature.fields, feature.values, strict=True))
    return tuple(map(by_field.get, fields))


def _coordinate_system(document: dict[str, Any]) -> str | None:
    esri = _member(document, "spatialReference")
    code = esri.get("latestWkid") or esri.get("wkid")
    if isinstance(code, int):
        authority = "ESRI" if code > 50_000 else "EPSG"
        return _ESRI_CODES.get(code, f"{authority}:{code}")
    named = esri.get("wkt") or _member(_member(document, "crs"), "properties").get("name")
    return named if isinstance(named, str) else None


def _is_partial(document: dict[str, Any]) -> bool:
    key = "exceededTransferLimit"
    return bool(document.get(key) or _member(document, "properties").get(key))


def _member(item: dict[str, Any], key: str) -> dict[str, Any]:
    member = item.get(key)
    return member if isinstance(member, dict) else {}
