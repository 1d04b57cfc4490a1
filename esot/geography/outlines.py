"""Rebuilds the bundled county outlines from ``counties-10m.json`` of the npm package us-atlas."""

from collections import Counter
from pathlib import Path

import geopandas
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from esot.files.atomic import replacing
from esot.geography.counties import OUTLINES, STATES


def rebuild_outlines(atlas: Path, target: Path = OUTLINES) -> None:
    counties = geopandas.read_file(atlas, layer="counties")
    counties = counties[counties["id"].str[:2].isin([fips for fips, _ in STATES.values()])].sort_values("id")
    uses = Counter(zip(counties["id"].str[:2], counties["name"], strict=True))
    # Richmond, Baltimore and a few others name both a county and a city; the Census writes "Richmond city".
    names = [
        f"{name} city" if uses[fips[:2], name] > 1 and fips[2:] >= "510" else name
        for fips, name in zip(counties["id"], counties["name"], strict=True)
    ]
    outlines = shapely.make_valid(counties.geometry.to_numpy(), method="structure", keep_collapsed=False)
    # The smallest cities collapse to a line at this scale; a 1 km disc stands in for them.
    discs = shapely.buffer(shapely.centroid(shapely.envelope(counties.geometry.to_numpy())), 0.01)
    outlines[shapely.is_empty(outlines)] = discs[shapely.is_empty(outlines)]
    table = pa.table({"fips": list(counties["id"]), "name": names, "wkb": list(shapely.to_wkb(outlines))})
    with replacing(target) as path:
        pq.write_table(table, path, compression="zstd")
