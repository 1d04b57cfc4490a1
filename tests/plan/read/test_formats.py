"""Every format gives the plan of its CSV twin, and points give counties."""

import json
import random
import zipfile
from io import BytesIO

import openpyxl
import pytest

from esot import InputError, limits, load_plan
from esot.files import sheet_xml
from tests.support import shelter_lists as lists
from tests.support.plans import places, said, shelters
from tests.support.products import zipped

FEMA = [
    lists.FEMA_COLUMNS,
    lists.fema_row(1, "Pine High", "HORRY", "45051", "SC", 1500, -79.05, 33.84),
    lists.fema_row(2, "Peña Middle", None, None, "SC", 600, -79.29, 33.38),
    lists.fema_row(3, "Elm Hall", "MARION", "067", "SC", 300, None, None),
    lists.fema_row(4, "Ash Gym", "MARION", "47115", "TN", 900, -85.63, 35.07),
    lists.fema_row(5, "Fir Annex", "HORRY", "45051", "SC", None, -79.06, 33.85),
]
POINTS = "Name,Latitude,Longitude,Capacity\nPine High,33.84,-79.05,1500\n"


def test_femas_layout_needs_no_flags(load):
    plan = load(lists.as_csv(FEMA))
    assert [(each.name, each.county, each.places, each.longitude) for each in shelters(plan)] == [
        ("Pine High", "Horry", 1500, -79.05),
        ("Peña Middle", "Georgetown", 600, -79.29),
        ("Elm Hall", "Marion", 300, None),
    ]
    assert plan.region().estimated == ("Georgetown", "Horry", "Marion")


@pytest.mark.parametrize("ending", lists.FORMATS)
def test_a_format_gives_the_plan_of_its_csv_twin(load, tmp_path, ending):
    path = tmp_path / f"our shelters (2).{ending}"
    path.write_bytes(lists.FORMATS[ending](FEMA))
    assert load_plan(path).regions == load(lists.as_csv(FEMA)).regions
    assert load(path.read_bytes()).regions == load_plan(path).regions


@pytest.mark.parametrize("save", [lists.as_shapefile, lists.as_geopackage])
@pytest.mark.parametrize("system", ["EPSG:2273", "EPSG:3857", "EPSG:26917"], ids=["state feet", "web", "UTM"])
def test_projected_points_become_degrees(load, save, system):
    shelter = shelters(load(save(FEMA, system)))[1]
    assert shelter.county == "Georgetown"
    assert (shelter.longitude, shelter.latitude) == pytest.approx((-79.29, 33.38), abs=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_name_its_encoding(load, encoding):
    members = lists.shapefile_members(FEMA)
    del members["export/shelters.cpg"]
    name = "Peña Middle".encode(encoding).ljust(12)
    members["export/shelters.dbf"] = members["export/shelters.dbf"].replace("Peña Middle".encode(), name)
    assert shelters(load(zipped(members)))[1].name == "Peña Middle"


def test_a_stray_byte_garbles_no_other_name(load):
    content = "Name,County,Capacity,Notes\nPeña Middle,Horry,5,\nSão João Hall,Horry,7,".encode() + b"\xff"
    assert [shelter.name for shelter in shelters(load(content))] == ["Peña Middle", "São João Hall"]


def test_json_as_people_save_it_again(load):
    document = json.loads(lists.as_geojson(FEMA))
    for feature in document["features"]:
        feature["properties"] = {key: str(value) for key, value in feature["properties"].items() if value is not None}
    ring = [[-79.291, 33.379], [-79.289, 33.379], [-79.289, 33.381], [-79.291, 33.379]]
    document["features"][1]["geometry"] = {"type": "Polygon", "coordinates": [ring]}
    saved = json.dumps(document, indent=2, sort_keys=True, ensure_ascii=False).encode("utf-16")
    assert load(saved).regions == load(lists.as_csv(FEMA)).regions


def test_an_export_that_the_server_cut_short_says_so(load):
    assert "transfer limit" in said(load(lists.as_esri_json(FEMA, exceededTransferLimit=True)))


def test_a_layer_is_chosen_like_a_sheet(load):
    content = lists.as_geopackage(FEMA, layers=("old", "new"))
    with pytest.raises(InputError, match="--sheet old or --sheet new"):
        load(content)
    assert places(load(content, sheet="new")) == 2400


@pytest.mark.parametrize("save", [lists.as_xlsx, lists.as_xls, lists.as_ods])
def test_merged_cells(load, save):
    rows = [
        ["Shelters, 2024", None, None, None, None],
        ["County", "Shelter", "Demand", "Capacity", None],
        [None, None, None, "Evacuation", "Post-impact"],
        ["Horry", "Pine High", 5200, 1500, 7],
        [None, "Pine Annex", None, None, 7],
        [None, "Oak Middle", None, 600, 7],
    ]
    merges = ["A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "A4:A6", "C4:C6", "D4:D5"]
    region = load(save(rows, merges=merges)).region()
    assert (region.counties, region.population, region.capacity) == (("Horry",), (5200,), ((2100,),))


def test_a_hidden_sheet_is_read_only_if_named(load):
    book = lists.as_xlsx(Old=[["County", "Capacity"], ["Horry", 5]], New=[["County", "Capacity"], ["Horry", 70]])
    assert places(load(lists.with_hidden_sheet(book, "Old"))) == 70
    assert places(load(lists.with_hidden_sheet(book, "Old"), sheet="old")) == 5
    alone = lists.with_hidden_sheet(lists.as_xlsx([["Notes"]], Old=[["County", "Capacity"], ["Horry", 5]]), "Old")
    with pytest.raises(InputError, match="hidden sheets. To read one, add --sheet Old"):
        load(alone)


def test_json_under_a_comment_is_not_blamed_for_its_header(tmp_path):
    (tmp_path / "plan.json").write_bytes(b"// exported today\n" + lists.as_records(FEMA))
    with pytest.raises(InputError, match="does not begin as a .json file does"):
        load_plan(tmp_path / "plan.json")


def test_a_kml_file_may_give_its_fields_in_a_description(load):
    table = "<table><tr><td>Pine &amp; Oak</td></tr><tr bgcolor='#eee'>\n<td>Capacity</td>\n<td>1,500</td></tr></table>"
    ring = "-79.06,33.83 -79.04,33.83 -79.04, 33.85 -79.06,33.83"
    outline = f"<LinearRing><coordinates>{ring}</coordinates></LinearRing>"
    shape = f"<Polygon><outerBoundaryIs>{outline}</outerBoundaryIs></Polygon>"
    about = f"<name>Pine &amp; Oak</name><description><![CDATA[{table}]]></description>"
    (shelter,) = shelters(load(f"<?xml version='1.0'?>\n<kml><Placemark>{about}{shape}</Placemark></kml>"))
    assert (shelter.name, shelter.places, shelter.longitude, shelter.latitude) == ("Pine & Oak", 1500, -79.05, 33.84)


@pytest.mark.parametrize(
    "content", ["<!DOCTYPE html><html>", "<?xml version='1.0'?><gpx/>", "%PDF-1.7", "{\\rtf1", b"\x1f\x8b\x08\0"]
)
def test_a_format_that_is_not_read_is_called_that(load, content):
    with pytest.raises(InputError, match="format is not one that esot reads. Save it as CSV"):
        load(content)


@pytest.mark.parametrize("save", [lists.as_xlsx, lists.as_xls, lists.as_ods])
def test_a_broken_formula_is_not_a_blank(load, save):
    with pytest.raises(InputError, match="row 3, column 'Capacity': '#ERROR'"):
        load(save([["County", "Capacity"], ["Horry", 5], ["Marion", "#REF!"]]))


@pytest.mark.parametrize(
    ("cells", "county", "notice"),
    [
        ("-79.29,33.38", "Georgetown", "row 3: latitude and longitude are swapped"),
        ("33.38,79.29", "Georgetown", "row 3: the longitude lacks its minus sign"),
        ("33°22'48 N,79 17 24 W", "Georgetown", ""),
        ("33.38,(79.29)", "Georgetown", ""),
        ("33.38,79.29-", "Georgetown", ""),
        ("3945856,-8826522", "Georgetown", ""),
        ("32.62,-79.90", "Charleston", ""),
        (",", None, "row 3 left out: it has no county, and its coordinates are missing"),
        ("0,0", None, "row 3 left out: it has no county, and its coordinates are missing"),
        ("35.22,-80.84", None, "1 row(s) left out, as outside SC"),
    ],
    ids=[
        "swapped",
        "sign",
        "minutes",
        "brackets",
        "minus after",
        "metres",
        "off the beach",
        "blank",
        "zero",
        "Charlotte",
    ],
)
def test_a_county_comes_from_the_point(load, cells, county, notice):
    plan = load(f"{POINTS}Oak Middle,{cells},600\n")
    assert [shelter.county for shelter in shelters(plan)[1:]] == ([county] if county else [])
    assert notice in said(plan)


def test_a_point_over_an_inland_border_is_not_taken_for_one_off_the_coast(load):
    plan = load("Name,Y,X,Capacity\nRinggold,34.92,-85.11,1\nChattanooga,35.04,-85.31,20\n", state="GA")
    assert plan.region().counties == ("Catoosa",)
    assert places(plan) == 1


def test_a_county_outweighs_a_point_far_from_it(load):
    plan = load("Name,County,Lat,Lon,Capacity\nPine High,Horry,34.85,-82.40,5\nOak,Marion,,,5\n")
    assert [(each.county, each.latitude) for each in shelters(plan)] == [("Horry", None), ("Marion", None)]
    assert "row 2: its point is far from its county" in said(plan)
    assert "row 3: its coordinates are missing" in said(plan)


@pytest.mark.parametrize(
    ("county", "point", "is_kept"),
    [("Lee", "39.56,-74.24", True), ("Volusia", "39.8,-98.6", True), ("Lee", "32.6,-85.4", False)],
    ids=["New Jersey has no Lee", "only Florida has a Volusia", "Lee, Alabama"],
)
def test_a_point_in_another_state_outweighs_a_county_only_if_it_may_be_a_namesake(load, county, point, is_kept):
    plan = load(f"Name,County,Lat,Lon,Capacity\nPine,Bay,30.2,-85.6,5\nOak,{county},{point},70\n", state="FL")
    assert places(plan) == (75 if is_kept else 5)


def test_a_county_line_matters_only_where_the_point_gives_the_county(load):
    content = "Name,County,Lat,Lon,Capacity\nPine,Middlesex,42.3556,-71.1127,5\nOak,,42.45,-71.3,5\n"
    assert "county line" not in said(load(content, state="MA"))


def test_no_address_in_a_file_is_fetched(load, nhc):
    link = {"type": "link", "properties": {"href": f"{nhc.url}/crs", "type": "proj4"}}
    assert places(load(json.dumps(json.loads(lists.as_geojson(FEMA)) | {"crs": link}))) == 2400
    layer = f"<OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{nhc.url}/a.csv</SrcDataSource></OGRVRTLayer>"
    virtual = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    for content in (virtual, zipped(lists.shapefile_members(FEMA) | {"export/shelters.shp": virtual})):
        with pytest.raises(InputError):
            load(content)
    assert not nhc.requests


@pytest.mark.parametrize("ending", lists.FORMATS)
def test_a_damaged_file_is_refused_or_read_but_never_crashes(load, ending):
    content = lists.FORMATS[ending](FEMA)
    chance = random.Random(0)
    for _ in range(6):
        at = chance.randrange(len(content))
        for damaged in (content[:at], content[:at] + chance.randbytes(4) + content[at + 4 :]):
            try:
                assert places(load(damaged)) > 0
            except InputError as error:
                assert "plan.csv" in str(error)


def test_a_shapefile_needs_all_its_parts(load, tmp_path):
    members = lists.shapefile_members(FEMA)
    (tmp_path / "shelters.shp").write_bytes(members["export/shelters.shp"])
    with pytest.raises(InputError, match="Zip its .shp, .shx, .dbf and .prj"):
        load_plan(tmp_path / "shelters.shp")
    del members["export/shelters.dbf"]
    with pytest.raises(InputError, match="lacks its .dbf"):
        load(zipped(members))


@pytest.mark.parametrize("ending", lists.FORMATS)
def test_too_many_rows_are_refused(load, monkeypatch, ending):
    content = lists.FORMATS[ending](FEMA)
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    with pytest.raises(InputError, match="limit of 5 rows"):
        load(content)


def test_a_small_workbook_that_spans_a_vast_sheet_is_refused_before_it_is_built(load):
    book = openpyxl.Workbook()
    book.active["A1"] = "County"
    book.active["XFD200000"] = 1
    saved = BytesIO()
    book.save(saved)
    with pytest.raises(InputError, match="limit of 1,000 columns"):
        load(saved.getvalue())
    with pytest.raises(InputError, match="limit of 300,000 rows"):
        load(lists.as_ods(FEMA, repeats=1_000_000))


def test_empty_rows_do_not_count_towards_the_limit(load, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    monkeypatch.setattr(sheet_xml, "_CHUNK_BYTES", 300)
    assert places(load(POINTS + ",,,\n" * 50)) == 1500
    with zipfile.ZipFile(BytesIO(lists.as_xlsx([["County", "Capacity"], ["Horry", 7]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    formats = "".join(f'<row r="{number}"><c r="A{number}" s="0"/></row>' for number in range(3, 50))
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", formats.encode() + b"</sheetData>")
    assert places(load(zipped(members))) == 7
