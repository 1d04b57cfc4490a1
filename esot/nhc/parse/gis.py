"""The GIS product: 5 km probability bands or half-degree points, as shapefiles or GeoJSON."""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import PurePosixPath

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.nhc.counties.zonal import from_bands, from_points
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.layers import ENDINGS, POINTS, POLYGONS, read_features
from esot.nhc.products import GIS_LAG, THRESHOLDS_KT, GisCycle, Products, Remarks, Unreadable

_LAYER_NAME = re.compile(
    r"(?:(?P<cycle>\d{10})_)?wsp_?(?P<threshold>34|50|64)kn?t120hr_?(?P<grid>5km|halfdeg)?[^.]*"
    rf"\.(?P<ending>{ENDINGS})",
    re.IGNORECASE,
)
_CYCLE = re.compile(r"(?<!\d)(?:19|20)\d{6}(?:00|06|12|18)(?!\d)")
_NUMBER = re.compile(r"\d+\.?\d*([eE][-+]?\d+)?")
_MIDDLE_BANDS = {f"{low}-{low + 10}%": (low + 5) / 100 for low in range(10, 90, 10)}
_BANDS = {"<5%": 0.025, "5-10%": 0.075, **_MIDDLE_BANDS, ">90%": 0.95}


@dataclass(frozen=True, eq=False)
class Layer:
    """Bands with their midpoints, or points with their values. Longitudes may run below -180."""

    geometry: Array
    probability: Array
    is_points: bool


def _read(source: Source) -> Products | None:
    """County values for each cycle among an archive's members, or among loose files."""
    if not source.has_members:
        return None
    name = source.path.name
    cycles = []
    notices = []
    for cycle, layers in read_layers(source.members, name):
        probability = np.zeros((len(source.state.fips), len(THRESHOLDS_KT)))
        for at, layer in enumerate(layers):
            by_county = from_points if layer.is_points else from_bands
            probability[:, at] = by_county(layer.geometry, layer.probability, source.state, source.zonal)
        cycles.append(GisCycle(cycle, "gis_half_degree" if layers[0].is_points else "gis", probability))
        if len(layers) < len(THRESHOLDS_KT):
            absent = " or ".join(map(str, THRESHOLDS_KT[len(layers) :]))
            notices.append(f"{name} has no {absent} kt layer, which is how NHC shows no chance of such wind.")
    return Products(gis=tuple(cycles), remarks=Remarks(notices=tuple(notices)))


def read_layers(members: Mapping[str, bytes], archive_name: str) -> list[tuple[datetime, list[Layer]]]:
    """Each cycle among the files, with its layers from 34 kt up. NHC omits a layer that is zero everywhere."""
    files: dict[tuple[datetime, str], dict[int, dict[str, bytes]]] = defaultdict(lambda: defaultdict(dict))
    for path, content in members.items():
        name = _LAYER_NAME.fullmatch(PurePosixPath(path).name)
        if not name:
            continue
        cycle = _cycle_in(name["cycle"] or archive_name)
        if cycle is None:
            raise InputError(f"no cycle, such as 2018091000, is in the name of {name[0]}.")
        grid = (name["grid"] or "").lower()
        parts = files[cycle, grid][int(name["threshold"])]
        parts[name["ending"].lower()] = content
    if not files:
        raise InputError("no wind-probability layer, such as 2018091000_wsp34knt120hr_5km.shp, is in it.")
    return [(cycle, _layers(by_threshold)) for (cycle, _), by_threshold in sorted(files.items())]


def _layers(by_threshold: Mapping[int, dict[str, bytes]]) -> list[Layer]:
    expected = THRESHOLDS_KT[: len(by_threshold)]
    lacking = [threshold for threshold in expected if threshold not in by_threshold]
    if lacking:
        raise InputError(f"the {lacking[0]} kt layer is missing, though a stronger one is there.")
    layers = []
    for threshold in expected:
        try:
            layers.append(_layer(by_threshold[threshold]))
        except InputError as error:
            raise InputError(f"the {threshold} kt layer cannot be used: {error}") from None
    return layers


def _layer(parts: dict[str, bytes]) -> Layer:
    features = read_features(parts)
    is_points = "PWIND120" in features.columns
    if is_points:
        features.require(POINTS, "points")
        labels = features.column("PWIND120")
    elif "PERCENTAGE" in features.columns or not len(features.geometry):
        features.require(POLYGONS, "polygons")
        labels = features.column("PERCENTAGE")
    else:
        raise InputError("it has neither a PERCENTAGE nor a PWIND120 column.")
    value_of = _point_value if is_points else _band_value
    drawn = np.flatnonzero(features.is_drawn)
    return Layer(features.geometry[drawn], np.array([value_of(labels[at]) for at in drawn]), is_points)


def _band_value(label: object) -> float:
    text = str(label).replace(" ", "")
    if text not in _BANDS:
        raise InputError(f"{label!r} is not one of the probability bands.")
    return _BANDS[text]


def _point_value(label: object) -> float:
    text = str(label).replace(" ", "")
    if not _NUMBER.fullmatch(text) or float(text) > 100:
        raise InputError(f"{label!r} is not a percentage.")
    return float(text) / 100


def _cycle_in(name: str) -> datetime | None:
    found = _CYCLE.search(name)
    if not found:
        return None
    try:
        return datetime.strptime(found[0], "%Y%m%d%H").replace(tzinfo=UTC)
    except ValueError:
        return None


def _unreadable(name: str, message: str) -> Unreadable | None:
    if not re.search(r"(?i)wsp(_|\d)", name):
        return None
    cycle = _cycle_in(name)
    if cycle is None:
        return Unreadable(message)
    return Unreadable(message, published_at=cycle + GIS_LAG, is_gis=True)


def _layer_group(name: str) -> Hashable | None:
    layer = _LAYER_NAME.fullmatch(name)
    if not layer:
        return None
    is_json = "json" in layer["ending"].lower()
    return layer["cycle"], layer["grid"], is_json


FORMAT = Format(_read, _unreadable, _layer_group)
