"""A made-up national list of shelters with all of FEMA's columns, and files past the limits."""

import io
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from benchmarks.measure import Figure, Workspace, workspace
from esot import InputError, limits, load_plan
from esot.geography.counties import STATES, load_state
from tests.support import shelter_lists as lists

SHELTERS = 70_000
_STATE = "TX"  # which has the most counties, and so the most rows
_FORMATS = ("csv", "xlsx", "geojson", "json", "records.json", "gpkg", "zip")
_SHEET = "xl/worksheets/sheet1.xml"
_SPREAD_DEGREES = 0.03


def figures() -> Iterator[Figure]:
    with workspace() as work:
        rows = national_list(SHELTERS, list(STATES))
        for ending in _FORMATS:
            yield from _reading(work, rows, ending)
        yield from _growth(work.folder)
        yield from _refusals(work.folder)


def national_list(count: int, states: list[str]) -> list[list[object]]:
    """The header, and shelters near the centres of counties drawn at random."""
    counties = [(state, at) for state in map(load_state, states) for at in range(len(state.fips))]
    chance = np.random.default_rng(0)
    rows = [lists.FEMA_COLUMNS]
    for number, drawn in enumerate(chance.integers(len(counties), size=count), start=1):
        state, at = counties[drawn]
        point = state.centres[at] + chance.uniform(-_SPREAD_DEGREES, _SPREAD_DEGREES, size=2)
        places = int(chance.integers(50, 2000))
        county = state.names[at].upper(), state.fips[at], state.code
        rows.append(lists.fema_row(number, f"School {number}", *county, places, *point.round(6).tolist()))
    return rows


def _reading(work: Workspace, rows: list[list[object]], ending: str) -> Iterator[Figure]:
    """The whole command, from its start to its printed plan."""
    path = work.folder / f"national.{ending}"
    path.write_bytes(lists.FORMATS[ending](rows))
    run = work.esot("plan", path, "--state", _STATE, "--json")
    _check_places(run.json, rows)
    name = f"`esot plan`, {len(rows) - 1:,} shelters as {ending} ({path.stat().st_size / 1e6:.0f} MB)"
    yield Figure(name, run.seconds, "{:.1f} s", 5)
    yield Figure(f"Its memory, as {ending}", run.peak_gb, "{:.2f} GB", 1)


def _check_places(records: list[dict], rows: list[list[object]]) -> None:
    state = lists.FEMA_COLUMNS.index("STATE")
    capacity = lists.FEMA_COLUMNS.index("EVACUATION_CAPACITY")
    if sum(record["capacity"] for record in records) != sum(row[capacity] for row in rows if row[state] == _STATE):
        raise RuntimeError("The plan's places are not those of the list.")


def _growth(folder: Path) -> Iterator[Figure]:
    """With every shelter in one state, so that each row is read in full."""
    per_row = []
    path = folder / "state.csv"
    for count in (SHELTERS // 4, SHELTERS, 2 * SHELTERS):
        path.write_bytes(lists.as_csv(national_list(count, [_STATE])))
        started = time.process_time()
        load_plan(path, state=_STATE)
        seconds = time.process_time() - started
        per_row.append(seconds / count)
        yield Figure(f"`load_plan`, {count:,} shelters all in one state", seconds, "{:.1f} s")
    yield Figure("Time per row, the longest list over the shortest", per_row[-1] / per_row[0], "{:.2f}", 1.25)


def _refusals(folder: Path) -> Iterator[Figure]:
    count = limits.TABLE_ROWS + 1
    wide = national_list(1, [_STATE])
    narrow = [["NAME", "CAPACITY", "LONGITUDE", "LATITUDE"], *[["School", 100, -97.7, 30.3]] * count]
    header, row = lists.as_csv(wide).splitlines(keepends=True)
    makers: dict[str, Callable[[], bytes]] = {
        "csv": lambda: header + row * count,
        "xlsx": lambda: _long_workbook(wide, count),
        "ods": lambda: lists.as_ods(narrow),
        "geojson": lambda: lists.as_geojson(narrow),
        "gpkg": lambda: lists.as_geopackage(narrow),
        "zip": lambda: lists.as_shapefile(narrow),
    }
    for ending, make in makers.items():
        path = folder / f"long.{ending}"
        path.write_bytes(make())
        yield Figure(f"Refusing {count:,} rows as {ending}", _seconds_to_refuse(path), "{:.2f} s", 2)


def _long_workbook(rows: list[list[object]], count: int) -> bytes:
    """A header, and its one row ``count`` times. openpyxl would take minutes to write that."""
    saved = io.BytesIO()
    with ZipFile(io.BytesIO(lists.as_xlsx(rows))) as short, ZipFile(saved, "w", ZIP_DEFLATED) as long:
        for name in set(short.namelist()) - {_SHEET}:
            long.writestr(name, short.read(name))
        xml = short.read(_SHEET)
        start = xml.index(b'<row r="2"')
        end = xml.index(b"</sheetData>")
        row = re.sub(rb'( r="[A-Z]*)2', rb"\1#", xml[start:end])
        with long.open(_SHEET, "w", force_zip64=True) as sheet:
            sheet.write(xml[:start])
            for number in range(2, count + 2):
                sheet.write(row.replace(b"#", b"%d" % number))
            sheet.write(xml[end:])
    return saved.getvalue()


def _seconds_to_refuse(path: Path) -> float:
    started = time.perf_counter()
    try:
        load_plan(path, state=_STATE)
    except InputError as error:
        if "limit" not in str(error):
            raise
        return time.perf_counter() - started
    raise RuntimeError(f"{path.name} was not refused.")
