"""Small NHC products of made-up storms."""

import io
import json
import tempfile
import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from scipy.special import ndtr

HOUR = timedelta(hours=1)
LEADS = np.array([12, 24, 36, 48, 72, 96, 120])
STORM, NAME = "AL302024", "QUILL"
FIRST_CYCLE = datetime(2024, 9, 27, tzinfo=UTC)
PLACES = {
    "CHARLESTON SC": 1.0,
    "GEORGETOWN SC": 0.9,
    "BEAUFORT MCAS": 0.9,
    "SAVANNAH GA": 0.7,
    "COLUMBIA SC": 0.6,
    "FLORENCE SC": 0.6,
}


def row(place, threshold, cumulative):
    def cell(value):
        return f"{value or 'X':>2}"

    pairs = "".join(f"  {cell(b - a)}({cell(b)})" for a, b in zip(cumulative, cumulative[1:], strict=False))
    return f"{place:<14} {threshold} {cell(cumulative[0])}{pairs}"


def text_product(rows, issued, number=1, storm=STORM, name=NAME, *, cycle=None, kind="", suffix="", sent=None):
    """``rows`` maps (place, threshold) to seven cumulative percentages."""
    cycle = cycle or issued - 3 * HOUR
    lines = [
        f"FONT14 KNHC {sent or issued:%d%H%M}",
        "PWSAT4",
        f"HURRICANE {name} {kind}WIND SPEED PROBABILITIES NUMBER {number:>3}{suffix}",
        f"NWS NATIONAL HURRICANE CENTER MIAMI FL       {storm}",
        f"{issued:%H%M UTC %a %b %d %Y}",
        f"        {cycle:%HZ %a} AND THE FORECAST HOUR (CUMULATIVE PROBABILITY)",
        "  - - - - WIND SPEED PROBABILITIES FOR SELECTED LOCATIONS - - - -",
        "FORECAST HOUR    (12)   (24)    (36)    (48)    (72)    (96)   (120)",
        "LOCATION       KT",
        *(row(*key, list(values)) for key, values in rows.items()),
        "$$",
    ]
    return "\n".join(lines).upper() + "\n"


def threat(chances, onset_hours):
    """Rows for South Carolina: the 120-hour ``chances`` at 34, 50 and 64 kt, beginning around an hour."""
    timing = ndtr((LEADS - onset_hours) / 8) / ndtr((120 - onset_hours) / 8)
    rows = {
        (place, threshold): np.minimum(np.rint(100 * share * chance * timing), 99).astype(int).tolist()
        for place, share in PLACES.items()
        for threshold, chance in zip((34, 50, 64), chances, strict=True)
    }
    return {key: values for key, values in rows.items() if values[-1] >= 1}


def issued_at(number, first=FIRST_CYCLE):
    return first + (6 * number - 3) * HOUR


def approaching_storm(count=12, storm=STORM, name=NAME, first=FIRST_CYCLE, strength=1.0):
    """Products by number, of a storm that grows likelier as it nears. Its winds are due at hour 96."""
    products = {}
    for number in range(1, count + 1):
        likelihood = strength * min(1, number / 9)
        rows = threat((likelihood, 0.85 * likelihood**2, 0.7 * likelihood**3), 102 - 6 * number)
        products[number] = text_product(rows, issued_at(number, first), number, storm, name)
    return products


def write_storm(folder, count=12, storm=STORM, **options):
    folder.mkdir(parents=True, exist_ok=True)
    for number, text in approaching_storm(count, storm, **options).items():
        (folder / f"{storm.lower()}.wndprb.{number:03d}.txt").write_text(text)
    return folder


def archive_page(text):
    return f"<html><head><title>Archive</title></head><body><pre>\n{text}</pre></body></html>"


def rss_feed(*texts):
    items = "".join(f"<item><description><![CDATA[<pre>{text}</pre>]]></description></item>" for text in texts)
    return f'<?xml version="1.0"?><rss version="2.0"><channel>{items}</channel></rss>'


def layer_files(stem, shapes, column="PERCENTAGE"):
    """A shapefile's members, from (label, geometry) pairs."""
    with tempfile.TemporaryDirectory() as folder:
        pyogrio.raw.write(
            f"{folder}/{stem}.shp",
            shapely.to_wkb(np.array([shape for _, shape in shapes], dtype=object)),
            [np.array([label for label, _ in shapes], dtype=object)],
            [column],
            geometry_type="Point" if column == "PWIND120" else "MultiPolygon",
            crs="EPSG:4326",
        )
        return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def geojson(shapes):
    features = [{"geometry": shapely.geometry.mapping(s), "properties": {"PERCENTAGE": label}} for label, s in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


WHOLE_STATE = shapely.box(-85, 31, -77, 36)


def gis_members(cycle, labels=("60-70%", "30-40%", "5-10%")):
    """One band over the whole state at each threshold."""
    members = {}
    for threshold, label in zip((34, 50, 64), labels, strict=False):
        members |= layer_files(f"{cycle:%Y%m%d%H}_wsp{threshold}knt120hr_5km", [(label, WHOLE_STATE)])
    return members


def best_track(fixes, storm=STORM, name=NAME):
    """HURDAT2 lines from (time, latitude, west longitude, twelve radii)."""
    lines = [f"{storm}, {name:>18}, {len(fixes):>6},"]
    for time, north, west, radii in fixes:
        figures = ", ".join(f"{radius:>4}" for radius in radii)
        lines.append(f"{time:%Y%m%d, %H%M},  , HU, {north:.1f}N, {west:5.1f}W,  90,  960, {figures}, -999")
    return "\n".join(lines) + "\n"


def landfall_track(storm=STORM, name=NAME, first=FIRST_CYCLE, north=32.9):
    """Westward along a latitude, to lie over Charleston's longitude at hour 108."""
    radii = [150] * 4 + [90] * 4 + [60] * 4
    return best_track([(first + h * HOUR, north, 80 - (108 - h) / 5, radii) for h in range(0, 133, 6)], storm, name)


def write_seasons(folder, years=(2022, 2023, 2024), storms=6):
    """Enough randomly revised forecasts to fit the revision model."""
    rng = np.random.default_rng(0)
    folder.mkdir(parents=True, exist_ok=True)
    for year in years:
        for storm in (f"AL{40 + number}{year}" for number in range(storms)):
            first = FIRST_CYCLE.replace(year=year)
            for number in range(1, 12, 2):
                chance = rng.uniform(0.3, 0.7)
                rows = threat((chance, chance / 2, chance / 4), 102 - 6 * number + rng.normal(0, 5))
                text = text_product(rows, issued_at(number, first), number, storm)
                (folder / f"{storm.lower()}.wndprb.{number:03d}.txt").write_text(text)
    return folder
