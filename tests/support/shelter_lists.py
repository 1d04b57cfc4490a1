"""Made-up lists of shelters, in FEMA's layout and in every format that a plan may have."""

import csv
import io
import json
import tempfile
import warnings
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import openpyxl
import pyogrio
import shapely
import xlwt
from pyproj import Transformer

from tests.support.products import zipped

CONTACT = "Jolene Quackenbush"
PHONE = "843-555-0142"

FEMA_COLUMNS = """
SHELTER_ID SHELTER_NAME ADDRESS_1 CITY COUNTY_PARISH FIPS_CODE STATE ZIP MAIL_ADDR_SAME_AS_PHYS_ADDR MAILING_ADDRESS_1
MAILING_ADDRESS_2 MAILING_CITY MAILING_COUNTY_PARISH MAILING_STATE MAILING_ZIP FACILITY_USAGE_CODE EVACUATION_CAPACITY
POST_IMPACT_CAPACITY ADA_COMPLIANT WHEELCHAIR_ACCESSIBLE PET_ACCOMMODATIONS_CODE PET_ACCOMMODATIONS_DESC
GENERATOR_ONSITE SELF_SUFFICIENT_ELECTRICITY LATITUDE LONGITUDE IN_100_YR_FLOODPLAIN IN_500_YR_FLOODPLAIN
IN_SURGE_SLOSH_AREA PRE_LANDFALL_SHELTER SHELTER_CODE ORG_ORGANIZATION_ID ORG_ORGANIZATION_NAME ORG_MAIN_PHONE ORG_FAX
ORG_EMAIL ORG_HOTLINE_PHONE ORG_OTHER_PHONE ORG_ADDRESS ORG_CITY ORG_STATE ORG_ZIP ORG_POC_NAME ORG_POC_PHONE
ORG_POC_AFTER_HOURS_PHONE ORG_POC_EMAIL ORG_HOURS_OF_OPERATION POPULATION_CODE INCIDENT_ID SHELTER_STATUS_CODE
SHELTER_OPEN_DATE SHELTER_CLOSED_DATE REPORTING_PERIOD GENERAL_POPULATION MEDICAL_NEEDS_POPULATION OTHER_POPULATION
OTHER_POPULATION_DESCRIPTION TOTAL_POPULATION PET_POPULATION INCIDENT_NUMBER INCIDENT_NAME INCIDENT_CODE OBJECTID SCORE
STATUS MATCH_TYPE LOC_NAME GEOX GEOY FACILITY_TYPE SUBFACILITY_CODE DATA_SOURCE_ID
""".split()  # noqa: SIM905

_USUAL = {
    "CITY": "Springfield", "ZIP": "29526", "MAIL_ADDR_SAME_AS_PHYS_ADDR": "NO", "MAILING_ADDRESS_1": "PO Box 12",
    "MAILING_CITY": "Columbia", "MAILING_COUNTY_PARISH": "RICHLAND", "MAILING_STATE": "SC", "MAILING_ZIP": "29201",
    "FACILITY_USAGE_CODE": "BOTH", "POST_IMPACT_CAPACITY": 77, "ADA_COMPLIANT": "UNK", "WHEELCHAIR_ACCESSIBLE": "YES",
    "PET_ACCOMMODATIONS_CODE": "NONE", "GENERATOR_ONSITE": "NO", "SELF_SUFFICIENT_ELECTRICITY": "UNK",
    "IN_100_YR_FLOODPLAIN": "NO", "IN_500_YR_FLOODPLAIN": "NO", "IN_SURGE_SLOSH_AREA": "UNK",
    "PRE_LANDFALL_SHELTER": "YES", "SHELTER_CODE": "GENERAL", "ORG_ORGANIZATION_ID": 1204,
    "ORG_ORGANIZATION_NAME": "Coastal Relief Chapter", "ORG_MAIN_PHONE": PHONE, "ORG_FAX": PHONE,
    "ORG_ADDRESS": "1 Relief Way", "ORG_CITY": "Columbia", "ORG_STATE": "SC", "ORG_ZIP": "29201",
    "ORG_POC_NAME": CONTACT, "ORG_POC_PHONE": PHONE, "ORG_POC_EMAIL": "quackenbush@example.org",
    "POPULATION_CODE": "GENERAL", "SHELTER_STATUS_CODE": "CLOSED", "GENERAL_POPULATION": 12,
    "MEDICAL_NEEDS_POPULATION": 0, "OTHER_POPULATION": 0, "TOTAL_POPULATION": 12, "PET_POPULATION": 0, "SCORE": 100,
    "STATUS": "M", "MATCH_TYPE": "A", "LOC_NAME": "Street", "FACILITY_TYPE": "SHELTER", "SUBFACILITY_CODE": "GENPOP",
    "DATA_SOURCE_ID": 0,
}  # fmt: skip


def fema_row(number, name, county, fips, state, places, longitude, latitude):
    own = {
        "SHELTER_ID": number, "OBJECTID": number, "SHELTER_NAME": name, "ADDRESS_1": f"{number} Main Street",
        "COUNTY_PARISH": county, "FIPS_CODE": fips, "STATE": state, "EVACUATION_CAPACITY": places,
        "LATITUDE": latitude, "LONGITUDE": longitude, "GEOX": longitude, "GEOY": latitude,
    }  # fmt: skip
    cells = _USUAL | own
    return [cells.get(column) for column in FEMA_COLUMNS]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(*sheets, merges=(), **named):
    """``merges`` are ranges of the first sheet, such as 'A2:A3'."""
    book = openpyxl.Workbook(write_only=not merges)
    if merges:
        book.remove(book.active)
    for title, rows in [*((None, rows) for rows in sheets), *named.items()]:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merges:
        book.worksheets[0].merge_cells(cells)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_hidden_sheet(content, title):
    book = openpyxl.load_workbook(io.BytesIO(content))
    book[title].sheet_state = "hidden"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def as_xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Shelters")
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            if value == "#REF!":
                sheet.row(at).set_cell_error(column, value)
            elif value is not None:
                sheet.write(at, column, value)
    for left, top, right, bottom in map(openpyxl.utils.range_boundaries, merges):
        sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def as_ods(rows, merges=(), repeats=1):
    """``repeats`` is how many rows the last one stands for."""
    spans = {}
    for left, top, right, bottom in map(openpyxl.utils.range_boundaries, merges):
        height = f' table:number-rows-spanned="{bottom - top + 1}"'
        spans[top - 1, left - 1] = f'{height} table:number-columns-spanned="{right - left + 1}"'
    lines = []
    for at, row in enumerate(rows):
        cells = "".join(_ods_cell(value, spans.get((at, column), "")) for column, value in enumerate(row))
        repeated = f' table:number-rows-repeated="{repeats}"' if at == len(rows) - 1 else ""
        lines.append(f"<table:table-row{repeated}>{cells}</table:table-row>")
    prefixes = ("office", "table", "text", "calcext")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    content = (
        f'<?xml version="1.0"?><office:document-content {spaces}><office:body><office:spreadsheet>'
        f'<table:table table:name="Shelters">{"".join(lines)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def _ods_cell(value, span):
    if value is None:
        return "<table:table-cell/>"
    if value == "#REF!":
        return '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'
    kind = '"string"' if isinstance(value, str) else f'"float" office:value={quoteattr(str(value))}'
    return f"<table:table-cell office:value-type={kind}{span}><text:p>{escape(str(value))}</text:p></table:table-cell>"


def _features(rows, system):
    """The fields but for the coordinates, each row's values, and its point in ``system``."""
    header, *body = rows
    east = header.index("LONGITUDE")
    north = header.index("LATITUDE")
    kept = [at for at, name in enumerate(header) if name not in ("LONGITUDE", "LATITUDE", "GEOX", "GEOY")]
    project = Transformer.from_crs("EPSG:4326", system, always_xy=True).transform
    points = [None if row[east] is None else project(row[east], row[north]) for row in body]
    return [header[at] for at in kept], [[row[at] for at in kept] for row in body], points


def as_records(rows):
    header, *body = rows
    return json.dumps([dict(zip(header, row, strict=True)) for row in body]).encode()


def as_kml(rows):
    fields, body, points = _features(rows, "EPSG:4326")
    placemarks = []
    for values, point in zip(body, points, strict=True):
        cells = ("" if value is None else escape(str(value)) for value in values)
        data = "".join(
            f'<Data name="{field}"><value>{cell}</value></Data>' for field, cell in zip(fields, cells, strict=True)
        )
        shape = f"<Point><coordinates>{point[0]},{point[1]},0</coordinates></Point>" if point else ""
        placemarks.append(f"<Placemark><ExtendedData>{data}</ExtendedData>{shape}</Placemark>")
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(placemarks)}</Folder></kml>'.encode()


def as_kmz(rows):
    return zipped({"doc.kml": as_kml(rows), "files/icon.png": b""})


def as_geojson(rows):
    fields, body, points = _features(rows, "EPSG:4326")
    features = []
    for values, point in zip(body, points, strict=True):
        geometry = point and {"type": "Point", "coordinates": point}
        features.append({"type": "Feature", "properties": dict(zip(fields, values, strict=True)), "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def as_esri_json(rows, **more):
    fields, body, points = _features(rows, "EPSG:3857")
    features = []
    for values, point in zip(body, points, strict=True):
        geometry = {"geometry": {"x": point[0], "y": point[1]}} if point else {}
        features.append({"attributes": dict(zip(map(str.lower, fields), values, strict=True)), **geometry})
    return json.dumps({"spatialReference": {"wkid": 102100}, "features": features, **more}).encode()


def _write_layer(path, rows, system, **options):
    fields, body, points = _features(rows, system)
    columns = []
    for values in zip(*body, strict=True):
        is_text = any(isinstance(value, str) for value in values)
        columns.append(np.array(values, dtype=object if is_text else float))
    shapes = shapely.to_wkb(np.array([point and shapely.Point(point) for point in points], dtype=object))
    with warnings.catch_warnings(action="ignore"):  # that a shapefile's names are cut short
        pyogrio.raw.write(str(path), shapes, columns, fields, geometry_type="Point", crs=system, **options)


def as_geopackage(rows, system="EPSG:4326", layers=("shelters",)):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shelters.gpkg")
        for layer in layers:
            _write_layer(path, rows, system, layer=layer)
        return path.read_bytes()


def shapefile_members(rows, system="EPSG:4326"):
    with tempfile.TemporaryDirectory() as folder:
        _write_layer(Path(folder, "shelters.shp"), rows, system)
        return {f"export/{file.name}": file.read_bytes() for file in Path(folder).iterdir()}


def as_shapefile(rows, system="EPSG:4326"):
    return zipped(shapefile_members(rows, system))


FORMATS = {
    "records.json": as_records,
    "kml": as_kml,
    "kmz": as_kmz,
    "csv": as_csv,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "geojson": as_geojson,
    "json": as_esri_json,
    "gpkg": as_geopackage,
    "zip": as_shapefile,
}
