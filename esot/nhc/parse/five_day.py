"""The five-day package: one advisory's track, cone, and coastal wind watches and warnings."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import PurePosixPath
from typing import TypeVar

import numpy as np
import shapely

from esot.arrays import Array
from esot.english import listed
from esot.errors import InputError
from esot.nhc.counties.coast import counties_along
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.issue_times import from_local_time
from esot.nhc.parse.layers import ENDINGS, POINTS, POLYGONS, Features, read_features
from esot.nhc.parse.warning_lines import Drawn, sound_lines
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.tracks import STRONGEST_KT, OfficialTrack
from esot.nhc.warnings import WIND, CountyWarnings

T = TypeVar("T")

_TRACK = "5day_pts"
_CONE = "5day_pgn"
_WARNINGS = "ww_wwlin"
_ALWAYS_THERE = (_TRACK, _CONE, "5day_lin")
_LAYER_NAME = re.compile(
    r"(?P<storm>[a-z]{2}\d{6})[-.](?P<number>\d{3}[a-z]?)_(?P<layer>5day_(?:pts|lin|pgn)|ww_wwlin)"
    rf"\.(?P<ending>{ENDINGS})",
    re.IGNORECASE | re.ASCII,
)
_ARCHIVE_NAME = re.compile(r"(?P<storm>[a-z]{2}\d{6})_5day_(?P<number>\d{3}[a-z]?)?", re.IGNORECASE | re.ASCII)
_MISSING = 9999
_LONGEST_FORECAST_DAYS = 8
_CONE_DEGREES = 0.02


@dataclass(frozen=True, eq=False)
class Package:
    """One advisory's layers. Each stands alone, and ``faults`` gives what is wrong with any, by its name.

    ``lines`` are the watches and warnings, or None where the files do not tell whether there are any.
    """

    storm: str
    advisory: str
    published_at: datetime
    track: OfficialTrack | None
    lines: Drawn | None
    faults: dict[str, str]


def _read(source: Source) -> Products | None:
    if not source.has_members:
        return None
    if not (_ARCHIVE_NAME.match(source.path.name) or _layer_files(source.members)):
        return None
    return Products.merged(_products(each, source) for each in read_packages(source.members, source.path.name))


def _products(package: Package, source: Source) -> Products:
    storm = package.storm
    number = package.advisory
    published_at = package.published_at
    statements = []
    if package.lines is not None:
        kinds = counties_along(package.lines.shapes, source.state)
        statements.append(CountyWarnings(number, published_at, WIND, kinds, storm, bool(package.lines.faults)))
    lost = []
    for layer, fault in package.faults.items():
        file = next((each for each in source.files if layer in each.name.lower()), source.path)
        message = f"{file}: {fault} The rest of advisory {number} is used."
        lost.append(Unreadable(message, storm, serial_of(number), published_at, product="track", advisory=number))
    tracks = (package.track,) if package.track else ()
    return Products(tracks=tracks, warnings=tuple(statements), remarks=Remarks(tuple(lost)))


def read_packages(members: Mapping[str, bytes], archive_name: str) -> list[Package]:
    """Each advisory among the files."""
    files = _layer_files(members)
    if not files:
        raise InputError("no layer of a five-day package, such as al052019-042_5day_pts.shp, is in it.")
    named = _ARCHIVE_NAME.match(archive_name)
    storms = {storm for storm, _ in files}
    if named and named["storm"].upper() not in storms:
        raise InputError(f"it is named for {named['storm'].upper()}, but its layers are of {min(storms)}.")
    return [_package(storm, number, layers) for (storm, number), layers in files.items()]


def has_warning_lines(member_names: Iterable[str]) -> bool:
    """NHC includes the layer only while a watch or warning is in force on some coast."""
    return any(_WARNINGS in name.lower() for name in member_names)


def _layer_files(members: Mapping[str, bytes]) -> dict[tuple[str, str], dict[str, dict[str, bytes]]]:
    """By storm and advisory, then by layer, then by ending."""
    files: dict[tuple[str, str], dict[str, dict[str, bytes]]] = defaultdict(lambda: defaultdict(dict))
    for path, content in members.items():
        name = _LAYER_NAME.fullmatch(PurePosixPath(path).name)
        if name:
            layers = files[name["storm"].upper(), str(advisory_number(name["number"]))]
            layers[name["layer"].lower()][name["ending"].lower()] = content
    return files


def _package(storm: str, number: str, layers: Mapping[str, dict[str, bytes]]) -> Package:
    faults = {}

    def read(layer: str, parse: Callable[[Features], T]) -> T | None:
        if layer not in layers:
            return None
        try:
            features = read_features(layers[layer])
            _check_identity(features, storm, number)
            return parse(features)
        except InputError as error:
            faults[layer] = f"the layer {layer} cannot be used: {error}"
            return None

    cone = read(_CONE, _cone)
    track = read(_TRACK, lambda features: _track(features, storm, number, cone))
    if _TRACK not in layers:
        faults[_TRACK] = f"the layer {_TRACK} of advisory {number} is missing."
    lines = read(_WARNINGS, _lines)
    published_at = track.published_at if track else read(_WARNINGS, _issue_time)
    if published_at is None:
        raise InputError(faults[_TRACK])
    if lines and lines.faults:
        faults[_WARNINGS] = f"in the layer {_WARNINGS}, {listed(lines.faults)}."
    # Only in a whole package does the lack of that layer mean that nothing is in force.
    if _WARNINGS not in layers and all(layer in layers for layer in _ALWAYS_THERE):
        lines = Drawn()
    return Package(storm, number, published_at, track, lines, faults)


def _check_identity(features: Features, storm: str, number: str) -> None:
    for stated in features.columns.get("STORMNUM", ()):
        if advisory_number(stated) not in (None, str(int(storm[2:4]))):
            raise InputError(f"it is named for {storm}, but is of storm number {advisory_number(stated)}.")
    for stated in features.columns.get("ADVISNUM", ()):
        if advisory_number(stated) not in (None, number):
            raise InputError(f"it is named for advisory {number}, but is of advisory {stated}.")


def _track(features: Features, storm: str, number: str, cone: shapely.Geometry | None) -> OfficialTrack:
    features.require(POINTS, "points")
    if not len(features.geometry) or not features.is_drawn.all():
        raise InputError("some of its points are missing.")
    published_at = _issue_time(features)
    present, *forecast = np.argsort(_numbers(features, "TAU"))
    # The first point is the position at the time of issue, though its VALIDTIME is three hours earlier.
    points = {published_at: present}
    for at in forecast:
        valid_at = _valid_time(features.column("VALIDTIME")[at], published_at)
        if valid_at > published_at:
            points[valid_at] = at
    order = list(points.values())

    wind_kt = _numbers(features, "MAXWIND")
    wind_kt[wind_kt == _MISSING] = np.nan
    if ((wind_kt < 0) | (wind_kt > STRONGEST_KT)).any():
        raise InputError("its MAXWIND is not a wind in knots.")
    position = shapely.get_coordinates(features.geometry).round(2)
    name = _storm_name(features)
    return OfficialTrack(storm, number, published_at, tuple(points), position[order], wind_kt[order], cone, name)


def _storm_name(features: Features) -> str:
    """The last word of 'Tropical Storm Idalia'. It is only a convenience, so a layer without it is whole."""
    stated = next(iter(features.columns.get("STORMNAME", ())), None)
    found = re.search(r"[A-Za-z][A-Za-z-]*$", stated.strip()) if isinstance(stated, str) else None
    return found[0].title() if found else ""


def _numbers(features: Features, name: str) -> Array:
    column = features.column(name)
    try:
        return np.array(column, dtype=float).reshape(len(column))
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"its {name} column is not all numbers.") from None


def _issue_time(features: Features) -> datetime:
    stated = next(iter(features.column("ADVDATE")), None)
    issued_at = from_local_time(stated)
    if issued_at is None:
        raise InputError(f"its ADVDATE, {stated!r}, is not a time like '800 PM EDT Tue Sep 03 2019'.")
    return issued_at


def _valid_time(stated: object, published_at: datetime) -> datetime:
    """From the day and UTC time, as in '04/0600'."""
    found = re.fullmatch(r"(\d\d)/([01]\d|2[0-3])([0-5]\d)", str(stated).strip())
    if found:
        day, hour, minute = map(int, found.groups())
        for days in range(-1, _LONGEST_FORECAST_DAYS):
            date = published_at + timedelta(days=days)
            if date.day == day:
                return date.replace(hour=hour, minute=minute)
    raise InputError(f"its VALIDTIME, {stated!r}, is not a day and time of the forecast.")


def _cone(features: Features) -> shapely.Geometry | None:
    features.require(POLYGONS, "polygons")
    if not features.is_drawn.any():
        return None
    parts = shapely.make_valid(features.geometry[features.is_drawn], method="structure", keep_collapsed=False)
    outline = shapely.simplify(shapely.union_all(parts), _CONE_DEGREES)
    cone = shapely.set_precision(outline, _CONE_DEGREES / 2)
    return None if cone.is_empty else cone


def _lines(features: Features) -> Drawn:
    return sound_lines(zip(features.column("TCWW"), features.geometry, strict=True))


def _unreadable(name: str, message: str) -> Unreadable | None:
    named = _ARCHIVE_NAME.match(name) or _LAYER_NAME.fullmatch(name)
    if not named:
        return None
    number = advisory_number(named["number"])
    serial = serial_of(number) if number else None
    return Unreadable(message, named["storm"].upper(), serial, product="track", advisory=number)


def _layer_group(name: str) -> Hashable | None:
    layer = _LAYER_NAME.fullmatch(name)
    if not layer:
        return None
    return layer["storm"].upper(), layer["number"].upper()


FORMAT = Format(_read, _unreadable, _layer_group)
