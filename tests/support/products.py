"""Small NHC products of made-up storms."""

import io
import json
import struct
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


def text_product(
    rows, issued, number=1, storm=STORM, name=NAME, *, cycle=None, kind="", suffix="", sent=None, wind_kt=None
):
    """``rows`` maps (place, threshold) to seven cumulative percentages."""
    cycle = cycle or issued - 3 * HOUR
    header_wind = [f"WITH MAXIMUM SUSTAINED WINDS NEAR {wind_kt} KTS."] if wind_kt else []
    lines = [
        f"FONT14 KNHC {sent or issued:%d%H%M}",
        "PWSAT4",
        f"HURRICANE {name} {kind}WIND SPEED PROBABILITIES NUMBER {number:>3}{suffix}",
        f"NWS NATIONAL HURRICANE CENTER MIAMI FL       {storm}",
        f"{issued:%H%M UTC %a %b %d %Y}",
        *header_wind,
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


def rss_feed(*texts, summaries=()):
    """``summaries`` are items from ``feed_summary``."""
    items = "".join(f"<item><description><![CDATA[<pre>{text}</pre>]]></description></item>" for text in texts)
    return f'<?xml version="1.0"?><rss version="2.0"><channel>{items}{"".join(summaries)}</channel></rss>'


def feed_summary(storm=STORM, name=NAME, is_handed_over=False):
    page = "MIAWPCAT4" if is_handed_over else "MIATCPAT4"
    title = f"Summary for Tropical Storm {name.title()} (AT4/{storm})"
    return f"<item><title>{title}</title><link>text/refresh/{page}+shtml/</link></item>"


def layer_files(stem, shapes, column="PERCENTAGE"):
    """A shapefile's members, from (label, geometry) pairs."""
    geometry_type = "Point" if column == "PWIND120" else "MultiPolygon"
    labels = np.array([label for label, _ in shapes], dtype=object)
    return shapefile(stem, [shape for _, shape in shapes], {column: labels}, geometry_type)


def shapefile(stem, shapes, columns, geometry_type):
    """Its members by name. A shape may be given as WKB, for those that shapely cannot hold."""
    wkb = np.array([shape if isinstance(shape, bytes) else shapely.to_wkb(shape) for shape in shapes], dtype=object)
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/{stem}.shp"
        pyogrio.raw.write(
            path, wkb, list(columns.values()), list(columns), geometry_type=geometry_type, crs="EPSG:4326"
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


# Stretches of South Carolina's coast, for ``five_day_members`` and ``surge_kml``.
CHARLESTON_COAST = [(-80.2, 32.54), (-80.0, 32.6), (-79.35, 33.05)]
SC_COAST = [(-80.86, 32.03), (-80.32, 32.49), (-80.0, 32.6), (-79.27, 33.12), (-79.01, 33.56), (-78.56, 33.85)]
CHARLESTON_HARBOUR = shapely.box(-79.95, 32.7, -79.85, 32.8)


def padded(advisory):
    """2 as 002, and "2A" as 002A."""
    return str(advisory).zfill(3 if str(advisory).isdigit() else 4)


def five_day_name(advisory, storm=STORM):
    return f"{storm.lower()}_5day_{padded(advisory)}.zip"


def five_day_members(advisory, issued, lines=(), storm=STORM, winds=(90, 100, 110, 100, 60), name=NAME):
    """A package of a storm that heads for Charleston, with ``winds`` for now and each day after.

    ``lines`` are pairs of TWA, TWR, HWA or HWR and a list of points, such as ("HWR", CHARLESTON_COAST).
    """
    stem = f"{storm.lower()}-{padded(advisory)}"
    local = issued - 4 * HOUR

    def columns(count, **own):
        shared = {
            "ADVDATE": f"{local.hour % 12 or 12}{local:%M %p} EDT {local:%a %b %d %Y}",
            "ADVISNUM": str(advisory),
            "STORMNAME": f"Hurricane {name.title()}",
        }
        texts = {key: np.array([value] * count, dtype=object) for key, value in shared.items()}
        return texts | {"STORMNUM": np.full(count, float(storm[2:4]))} | own

    hours = 24.0 * np.arange(len(winds))
    points = shapely.points(np.linspace((-72, 26), (-81, 34), len(winds)))
    valid = np.array([f"{issued + (hour - 3) * HOUR:%d/%H%M}" for hour in hours], dtype=object)
    track = shapely.LineString(points)
    forecast = columns(len(winds), TAU=hours, MAXWIND=np.array(winds, dtype=float), VALIDTIME=valid)
    members = shapefile(f"{stem}_5day_pts", points, forecast, "Point")
    members |= shapefile(f"{stem}_5day_lin", [track], columns(1), "LineString")
    members |= shapefile(f"{stem}_5day_pgn", [track.buffer(1)], columns(1), "Polygon")
    if lines:
        codes = np.array([code for code, _ in lines], dtype=object)
        drawn = [struct.pack("<BII", 1, 2, len(line)) + np.array(line, "<f8").tobytes() for _, line in lines]
        members |= shapefile(f"{stem}_ww_wwlin", drawn, columns(len(lines), TCWW=codes), "LineString")
    return members


def write_five_day(folder, advisory, issued, lines=(), storm=STORM, **options):
    file = folder / five_day_name(advisory, storm)
    file.write_bytes(zipped(five_day_members(advisory, issued, lines, storm, **options)))
    return file


def surge_name(advisory, storm=STORM):
    return f"{storm}_WatchWarningSS_{padded(advisory)}adv.kml"


def surge_kml(warnings=(), watches=()):
    """From polygons, such as CHARLESTON_HARBOUR."""
    placemarks = []
    for name, polygons in (("Storm Surge Warning", warnings), ("Storm Surge Watch", watches)):
        for polygon in polygons:
            points = " ".join(f"{longitude},{latitude},0" for longitude, latitude in polygon.exterior.coords)
            ring = f"<outerBoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing></outerBoundaryIs>"
            placemarks.append(f"<Placemark><name>{name}</name><Polygon>{ring}</Polygon></Placemark>")
    document = f"<Document>{''.join(placemarks)}</Document>"
    return f'<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>'


def write_surge(folder, advisory, warnings=(), watches=(), storm=STORM):
    file = folder / surge_name(advisory, storm)
    file.write_text(surge_kml(warnings, watches))
    return file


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
