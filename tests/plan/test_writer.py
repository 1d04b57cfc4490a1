import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import InputError, load_plan
from esot.plan.writer import write_plan
from tests.support.plans import own_demand, shelters
from tests.support.shelter_lists import as_csv

RISKY = ["=SUM(A1)", "+1 Hall", "-Annex", "@Home", "007", "1e5", "3-4", "May 5", "12:30 PM", "TRUE", "'=x", "$5"]
NAMES = [*RISKY, "Pine High", "pine high", "", 'The "Barn"; Peña', "All Saints", "Horry", "O'Neal", "N/A"]


def written(plan, tmp_path):
    write_plan(plan, tmp_path / "clean.csv")
    return load_plan(tmp_path / "clean.csv", state=plan.state)


@given(
    rows=st.lists(
        st.tuples(
            st.sampled_from(["Coast", "1", "=Inland"]),
            st.sampled_from(NAMES),
            st.sampled_from(["Horry", "Marion", "Dillon"]),
            st.integers(1, 3),
            st.sampled_from([None, 0, 5, 10, 1500]),
            st.sampled_from([(None, None), (34.125, -79.3)]),
        ),
        max_size=8,
    ),
    demand=st.sampled_from([None, 0, 5200, "389.1250", 1 / 3 + 7]),
    dropped=st.sets(st.sampled_from(["Region", "Shelter", "Class"])),
)
def test_a_clean_plan_reads_back_the_same(load, tmp_path, rows, demand, dropped):
    table = [["Region", "Shelter", "County", "Class", "Capacity", "Lat", "Lon", "Demand"]]
    table += [[region, f"Hall {region}", "Aiken", 1, 9, None, None, None] for region in ("Coast", "1", "=Inland")]
    table += [[*row, *point, demand if row[2] == "Horry" else None] for *row, point in rows]
    kept = [at for at, name in enumerate(table[0]) if name not in dropped]
    plan = load(as_csv([row[at] for at in kept] for row in table))
    assert written(plan, tmp_path).regions == plan.regions


def test_the_bundled_plan_and_a_citys_namesake_read_back(load, tmp_path):
    for plan in (load_plan(), load("County,Capacity\nRichmond County,5\nRoanoke city,6\n", state="VA")):
        assert written(plan, tmp_path).regions == plan.regions


def test_zones_sites_and_special_needs_read_back(load, tmp_path):
    plan = load(
        "Shelter ID,Shelter,County,Capacity,Address,City,Evac zone,Surge zone,Pets,Special needs\n"
        "007,Pine High - Gym,Horry,500,1 Main St,Conway,B,5-Apr,Yes,\n"
        "008,Pine High - Wing 2,Horry,500,1 Main Street,Conway,No,,No,\n"
        ",Elm Clinic,Marion,80,,,,3,,Yes\n"
    )
    assert plan.region().special_needs
    assert written(plan, tmp_path).regions == plan.regions
    assert "'4-5" in (tmp_path / "clean.csv").read_text(encoding="utf-8-sig")


def test_names_stay_text_in_a_spreadsheet(load, tmp_path):
    plan = load(
        as_csv([["Shelter", "County", "Capacity"], *([name, "Horry", 5] for name in RISKY[:-2]), ["Oak", "Horry", 5]])
    )
    assert [shelter.name for shelter in shelters(written(plan, tmp_path))] == [*RISKY[:-2], "Oak"]
    with (tmp_path / "clean.csv").open(encoding="utf-8-sig") as file:
        assert [row["Shelter"] for row in csv.DictReader(file)] == [*(f"'{name}" for name in RISKY[:-2]), "Oak"]


def test_an_estimate_is_shown_as_one_and_a_typed_figure_replaces_it(load, tmp_path):
    write_plan(load("County,Capacity\nHorry,5\n"), tmp_path / "clean.csv")
    text = (tmp_path / "clean.csv").read_text(encoding="utf-8-sig")
    assert next(csv.DictReader(text.splitlines()))["Census estimate"] == "6578"
    assert own_demand(load(text.replace('""', "5200"))) == 5200


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError("No space left on device")

    (tmp_path / "clean.csv").write_text("old")
    monkeypatch.setattr("esot.files.atomic.sync", fail)
    with pytest.raises(OSError, match="No space"):
        write_plan(load_plan(), tmp_path / "clean.csv")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with pytest.raises(InputError, match="ends in .csv"):
        write_plan(load_plan(), tmp_path / "clean.xlsx")
