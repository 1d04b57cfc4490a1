"""An agency's list of what is open, in the plans' formats."""

import json

import pytest

from esot import InputError
from esot.plan.read.status_list import StatusRow, may_be_read, read_status_list
from tests.support import shelter_lists as lists


def read(content, state="SC", **flags):
    return read_status_list(content.encode() if isinstance(content, str) else content, state, **flags)


def test_names_and_occupancy_are_enough(tmp_path):
    rows = [
        ["Tuesday's count"],
        ["Shelter", "Occupancy"],
        ["Pine High", "1,200"],
        ["Oak Middle", None],
        ["Total", 1200],
    ]
    (tmp_path / "list.xlsx").write_bytes(lists.as_xlsx(rows))
    found = read_status_list(tmp_path / "list.xlsx", "SC")
    assert found.rows == (StatusRow(3, "Pine High", occupancy=1200), StatusRow(4, "Oak Middle"))
    assert (found.has_counts, found.has_statuses, found.unplaced) == (True, False, ())


@pytest.mark.parametrize("ending", lists.FORMATS)
def test_femas_layout_in_every_format_and_without_its_contacts(ending):
    rows = [
        lists.FEMA_COLUMNS,
        lists.fema_row(7, f"Pine High ({lists.CONTACT})", None, None, "SC", 1500, -79.05, 33.84),
        lists.fema_row(8, "Ash Gym", "MARION", "47115", "TN", 900, -85.63, 35.07),
    ]
    found = read(lists.FORMATS[ending](rows))
    address = "7 Main Street, Springfield"
    assert found.rows == (
        StatusRow(found.rows[0].number, "Pine High", "7", "45051", -79.05, 33.84, address, 1500, 12, "closed"),
    )
    assert found.outside == 1
    assert "Quackenbush" not in repr(found)


def test_the_columns_that_may_be_read_are_enough_and_hold_no_contacts():
    row = lists.fema_row(7, "Pine High", "HORRY", None, "SC", 1500, -79.05, 33.84)
    wanted = {name: cell for name, cell in zip(lists.FEMA_COLUMNS, row, strict=True) if may_be_read(name)}
    assert read(json.dumps([wanted])).rows == read(lists.as_geojson([lists.FEMA_COLUMNS, row])).rows
    assert not {lists.CONTACT, lists.PHONE} & set(wanted.values())


def test_a_record_may_hold_its_point_in_a_box_or_a_member():
    records = [
        {"name": "Pine", "people": 3, "LATITUDE": None, "LONGITUDE": None, "bbox": [-79.05, 33.84, -79.05, 33.84]},
        {"name": "Oak", "people": 0, "location": {"lat": 33.38, "lng": -79.29}},
    ]
    for document in (records, {"count": 2, "shelters": records, "errors": []}):
        assert [(row.fips, row.occupancy) for row in read(json.dumps(document)).rows] == [("45051", 3), ("45043", 0)]


@pytest.mark.parametrize(
    ("status", "cells"),
    [
        ("open", ["OPEN", "Active", "Open - not full", "Closing at noon", "Yes"]),
        ("full", ["Full", "Open (full)", "At capacity"]),
        ("closed", ["CLOSED", "Standby", "ALERT", "Not open", "Opens 6 pm", "Inactive", "No"]),
        ("unknown", ["", "Ask", "2"]),
    ],
)
def test_a_status_in_any_words(status, cells):
    found = read(lists.as_csv([["Shelter", "Status"], *(["Pine", cell] for cell in cells)]))
    assert [row.status for row in found.rows] == [status] * len(cells)


def test_a_fault_costs_only_its_cell():
    found = read(
        "Shelter,County,Capacity,Occupancy,Last updated\n"
        "Pine,Horry,1,30,9/27/2024 14:00\nOak,Hory,big,40,\nElm,Horry,0,about ten,\nAsh,Horry,50,-,\n,Horry,,70,\n"
    )
    assert [(row.fips, row.capacity, row.occupancy) for row in found.rows] == [
        ("45051", None, 30),
        (None, None, 40),
        ("45051", None, None),
        ("45051", 50, None),
    ]
    assert found.rows[0].updated == "9/27/2024 14:00"
    assert [each.number for each in found.unplaced] == [6]
    assert "row 4: its 'Occupancy' is not a count" in " ".join(found.notices)


def test_a_list_may_count_by_county():
    found = read("County,Shelters,People\nHorry,3,800\nState total,3,800\n")
    assert found.rows == (StatusRow(2, "", fips="45051", occupancy=800),)


def test_flags_name_the_columns():
    found = read(
        "Where,Heads,Kind\nPine,3,A\nOak,4,B\n", columns={"name": "Where", "people": "Heads"}, where={"Kind": "B"}
    )
    assert found.rows == (StatusRow(3, "Oak", occupancy=4),)


@pytest.mark.parametrize("content", ["[]", '{"features": []}', "Shelter,Occupancy\n"])
def test_an_empty_list_has_no_rows(content):
    assert read(content).rows == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ('[{"name": "Pine", "people": 3}, {"na', "cut off"),
        ('{"error": {"code": 498, "message": "token=secret", "details": []}}', "server's error message"),
        ("Service unavailable", "no header row"),
        ("Shelter,Occupancy\nPine,many\nOak,some\nElm,3\n", "Most of its counts cannot be read"),
        ("Shelter,People,Guests\nPine,3,4\n", "--column occupancy=People or"),
        ("Shelter,Pine High\nOak,Elm\n", "says nothing of"),
    ],
)
def test_a_garbled_list_is_refused_by_its_label(content, message):
    with pytest.raises(InputError, match=f"^our feed.*{message}") as refusal:
        read(content, label="our feed")
    assert "secret" not in str(refusal.value)


def test_a_list_without_its_end_says_so():
    assert read("Shelter,County,Occupancy\nPine,Horry,3\nOak,Ho").is_partial
    assert not read("Shelter,Occupancy\nPine,3\nOak\nElm").is_partial
    rows = [lists.FEMA_COLUMNS, lists.fema_row(7, "Pine High", None, None, "SC", 1500, -79.05, 33.84)]
    assert read(lists.as_esri_json(rows, exceededTransferLimit=True)).is_partial


def test_femas_real_lists_are_read_whole(data):
    files = sorted((data / "shelter-status").glob("*/2*Z.json"))
    assert len(files) == 19
    for file in files:
        records = json.loads(file.read_text())
        ours = [record for record in records if record["STATE"] == "FL"]
        found = read_status_list(file, "FL")
        assert [(row.id, row.occupancy) for row in found.rows] == [
            (str(record["SHELTER_ID"]), record["TOTAL_POPULATION"]) for record in ours
        ]
        assert all(row.status == "open" for row in found.rows)
        # These three have their points in Idaho and American Samoa.
        assert {row.id for row in found.rows if not row.fips} <= {"138488", "138537", "330260"}
        assert found.outside == len(records) - len(ours)


def test_femas_service_of_today_gives_no_counts(data):
    for file in (data / "shelter-status" / "2026").iterdir():
        found = read_status_list(file, "FL")
        assert (found.has_statuses, found.has_counts) == (True, False)
        assert found.outside + len(found.rows) == len(json.loads(file.read_text())["features"])
