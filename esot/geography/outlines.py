"""Rebuilds the bundled counties from ``counties-10m.json`` of the npm package us-atlas, and the Census's residents."""

import json
from collections import Counter
from pathlib import Path

import geopandas
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from esot.arrays import Array
from esot.errors import InputError
from esot.files.atomic import replacing, write_whole
from esot.files.numbers import NumberReader
from esot.files.tables import read_table, words
from esot.geography.counties import NEIGHBOURS, OUTLINES, STATES
from esot.geography.land import LAND
from esot.geography.states import US_STATES

_DISC_DEGREES = 0.01  # about 1 km
# The uncovered states that border a covered one. Their outline tells a point over the border from one off the coast.
_NEIGHBOUR_STATES = ("AR", "KY", "NM", "OH", "OK", "TN", "VT", "WV")
_COVERED_AREA = shapely.box(-107, 24, -66, 48)
_MAPPED_AREA = shapely.box(-114, 22, -60, 50)


def rebuild_outlines(atlas: Path, target: Path = OUTLINES, residents: Path | None = None) -> None:
    """``residents`` is a table with columns fips and pop. Without it the shipped figures stay.

    Nothing is written unless every county has an outline and residents.
    """
    counties = geopandas.read_file(atlas, layer="counties")
    is_neighbour = counties["id"].str[:2].isin([US_STATES[code][0] for code in _NEIGHBOUR_STATES])
    neighbours = _merged(counties[is_neighbour].geometry.to_numpy())
    land = _states(counties)
    is_covered = counties["id"].str[:2].isin([fips for fips, _ in STATES.values()])
    counties = counties[is_covered].sort_values("id")
    codes = list(counties["id"])
    names = _distinct_names(codes, list(counties["name"]))

    outlines = shapely.make_valid(counties.geometry.to_numpy(), method="structure", keep_collapsed=False)
    for at in np.flatnonzero(~(shapely.area(outlines) > 0)):
        outlines[at] = _disc_for(codes[at], atlas)
    has_outline = (shapely.area(outlines) > 0) & shapely.within(outlines, _COVERED_AREA)
    _require(has_outline, codes, names, f"{atlas}: there is no outline in the covered states")

    people = _read_residents(residents) if residents else _shipped_residents()
    counts = np.array([people.get(code, 0) for code in codes])
    _require(counts > 0, codes, names, f"{residents or OUTLINES}: there are no residents")

    table = pa.table({"fips": codes, "name": names, "wkb": list(shapely.to_wkb(outlines)), "residents": counts})
    with replacing(target) as path:
        pq.write_table(table, path, compression="zstd")
    write_whole(target.with_name(NEIGHBOURS.name), shapely.to_wkb(neighbours))
    write_whole(target.with_name(LAND.name), shapely.to_wkb(land))


def _states(counties: geopandas.GeoDataFrame) -> shapely.Geometry:
    """A collection of the outlines of the states that a map can reach."""
    by_state = counties.geometry.groupby(counties["id"].str[:2])
    states = np.array([_merged(outlines.to_numpy()) for _, outlines in by_state])
    return shapely.geometrycollections(states[shapely.intersects(states, _MAPPED_AREA)])


def _merged(outlines: Array) -> shapely.Geometry:
    return shapely.union_all(shapely.make_valid(outlines, method="structure", keep_collapsed=False))


def _distinct_names(codes: list[str], names: list[str]) -> list[str]:
    """Richmond, Baltimore and a few others name both a county and a city; the Census writes "Richmond city"."""
    uses = Counter((code[:2], name) for code, name in zip(codes, names, strict=True))
    distinct = []
    for code, name in zip(codes, names, strict=True):
        is_shared = uses[code[:2], name] > 1
        is_city = code[2:] >= "510"
        distinct.append(f"{name} city" if is_shared and is_city else name)
    return distinct


def _disc_for(code: str, atlas: Path) -> shapely.Geometry:
    """The smallest cities collapse to a line at this scale, so a disc on that line stands in for them.

    GDAL drops a collapsed ring, which leaves only the TopoJSON's own arcs to say where it lay.
    """
    topology = json.loads(atlas.read_bytes())
    county = next(each for each in topology["objects"]["counties"]["geometries"] if each["id"] == code)
    points: list[Array] = []
    for number in _flattened(county.get("arcs", [])):
        steps = topology["arcs"][number if number >= 0 else ~number]
        points.extend(np.cumsum(steps, axis=0))
    if not points:
        return shapely.Polygon()
    transform = topology["transform"]
    centre = np.mean(points, axis=0) * transform["scale"] + transform["translate"]
    return shapely.buffer(shapely.Point(centre), _DISC_DEGREES)


def _flattened(nested: list | int) -> list[int]:
    if isinstance(nested, int):
        return [nested]
    return [number for part in nested for number in _flattened(part)]


def _require(is_present: Array, codes: list[str], names: list[str], problem: str) -> None:
    lacking = [f"{names[at]} ({codes[at]})" for at in np.flatnonzero(~is_present)]
    if lacking:
        more = f" and {len(lacking) - 5} more" if len(lacking) > 5 else ""
        raise InputError(f"{problem} for {', '.join(lacking[:5])}{more}.")


def _read_residents(path: Path) -> dict[str, int]:
    table = read_table(path, lambda cells: {"fips", "pop"} <= set(map(words, cells)), "columns fips and pop")
    header = [words(cell) for cell in table.header]
    code_at = header.index("fips")
    count_at = header.index("pop")
    numbers = NumberReader(table, [count_at], is_count=True)
    return {row.cells[code_at].zfill(5): int(numbers.read(row, count_at)) for row in table.rows}


def _shipped_residents() -> dict[str, int]:
    shipped = pq.read_table(OUTLINES, columns=["fips", "residents"]).to_pydict()
    return dict(zip(shipped["fips"], shipped["residents"], strict=True))
