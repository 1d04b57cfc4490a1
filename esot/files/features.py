"""GeoJSON, Esri JSON and JSON records as tables. They are parsed here, since GDAL would follow an address in one."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from esot.errors import InputError
from esot.files.grids import POINT_COLUMNS, Grid, NoRecordsError, check_size
from esot.files.points import to_degrees
from esot.files.text import decode

_ESRI_CODES = {102100: "EPSG:3857", 102113: "EPSG:3857"}
_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))
_NOWHERE = (np.nan, np.nan)


class Feature(NamedTuple):
    fields: tuple[str, ...]
    values: tuple[object, ...]
    point: tuple[float, float]


def json_grid(path: Path, content: bytes) -> Grid:
    check_size(path, rows=content.count(b'"properties"') or content.count(b'"attributes"'))
    try:
        document = json.loads(decode(content), object_hook=_Packer())
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            raise InputError(f"{path}: several JSON documents in one file, which is not read. Save one list.") from None
        raise InputError(f"{path}, line {error.lineno}: not whole JSON; it may be cut off ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not readable JSON.") from None

    items = _items(path, document)
    check_size(path, len(items) + 1)
    features = [item if isinstance(item, Feature) else _record(item) for item in items]
    about = document if isinstance(document, dict) else {}
    return replace(feature_grid(path, features, _coordinate_system(about)), is_partial=_is_partial(about))


def feature_grid(path: Path, features: Sequence[Feature], system: str | None = None) -> Grid:
    """A row for each feature, under the fields of them all."""
    if not features:
        raise NoRecordsError(f"{path}: the file has no features or records.")
    layouts = dict.fromkeys(feature.fields for feature in features)
    fields = tuple(dict.fromkeys(field for layout in layouts for field in layout))
    check_size(path, len(features) + 1, len(fields))
    points = to_degrees(path, np.array([feature.point for feature in features]), system)
    rows = [(*fields, *POINT_COLUMNS) if np.isfinite(points).any() else fields]
    for feature, point in zip(features, points.tolist(), strict=True):
        rows.append((*_in_order(feature, fields), *point))
    return Grid("", rows, is_layer=True)


def _items(path: Path, document: object) -> list[Any]:
    """The features or records: the whole document, or the one list of them that it holds."""
    if isinstance(document, Feature):
        return [document]
    lists = [document]
    if isinstance(document, dict):
        if document.get("error"):
            raise InputError(f"{path}: it holds a server's error message, and no list.")
        lists = [document["features"]] if "features" in document else list(document.values())
    found = [
        each for each in lists if isinstance(each, list) and all(isinstance(item, Feature | dict) for item in each)
    ]
    found = list(filter(None, found)) or found[:1]
    if len(found) != 1:
        raise InputError(f"{path}: JSON, but not GeoJSON, Esri JSON or one list of records.")
    return found[0]


def _record(item: dict[str, Any]) -> Feature:
    """A member that is a point gives its position, and a list of numbers, such as a 'bbox', becomes text."""
    points = (point_of(value) for value in item.values() if isinstance(value, dict))
    values = [str(value) if _is_numbers(value) else value for value in item.values()]
    return Feature(tuple(item), tuple(values), next((point for point in points if point is not _NOWHERE), _NOWHERE))


def _is_numbers(value: object) -> bool:
    return type(value) is list and all(type(each) is float for each in value)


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
        return Feature(self._layouts.setdefault(fields, fields), tuple(values.values()), point_of(item.get("geometry")))


def point_of(geometry: object) -> tuple[float, float]:
    """A point as it is, and the middle of anything else, such as a building's outline."""
    if not isinstance(geometry, dict):
        return _NOWHERE
    try:
        for east, north in _AXES:
            if east in geometry:
                return float(geometry[east]), float(geometry[north])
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


def _in_order(feature: Feature, fields: tuple[str, ...]) -> tuple[Any, ...]:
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
