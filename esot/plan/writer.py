"""Writes a plan as a clean CSV file, which reads back as the same plan."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from esot.errors import InputError
from esot.files.atomic import write_whole
from esot.geography.counties import load_state
from esot.plan.model import UNNAMED_REGION, Region, Shelter, ShelterPlan, region_name
from esot.plan.spreadsheet_text import as_text

_ESTIMATE_COLUMN = "Census estimate"
_NUMBER_COLUMN = "Building number"
_COLUMNS = (
    "Region", "State", "County", "FIPS", "Demand", _ESTIMATE_COLUMN, "Shelter", _NUMBER_COLUMN, "Class",
    "Capacity", "Latitude", "Longitude", "Address", "Campus", "Evacuation zone", "Surge zone", "Pets",
    "Special needs only", "Shelter ID",
)  # fmt: skip

_Record = dict[str, str | int]


def write_plan(plan: ShelterPlan, path: str | Path) -> None:
    """A row for each building, or else for each county and class. The file is whole or absent.

    Estimated demand has a column of its own that is never read, so a figure typed under Demand wins.
    Buildings are numbered, so that none is taken for a repeat of a like name, or for a total.
    """
    path = Path(path)
    if path.suffix.lower() not in ("", ".csv", ".txt"):
        raise InputError(f"{path}: a clean plan is a CSV file. Give it a name that ends in .csv.")
    demand = _county_demand(plan)
    records = [record for region in plan.regions for record in _records(region, demand)]
    buildings = [record for record in records if "Shelter" in record]
    for number, record in enumerate(buildings, start=1):
        record[_NUMBER_COLUMN] = number
    used = {column for record in records for column in record} | {"Demand"}
    if [region.name for region in plan.regions] == [UNNAMED_REGION]:
        used.remove("Region")

    text = io.StringIO()
    # Quoted, a name with a semicolon stays one cell where the spreadsheet splits at those.
    columns = [column for column in _COLUMNS if column in used]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows(records)
    # Excel takes a file for UTF-8 only if it has the mark.
    write_whole(path, text.getvalue().encode("utf-8-sig"))


def _county_demand(plan: ShelterPlan) -> dict[str, float]:
    """By FIPS code. The reader shares it out again where a county is in several regions."""
    demand: dict[str, float] = defaultdict(float)
    for region in plan.regions:
        for fips, people in zip(region.fips, region.population, strict=True):
            if people is not None:
                demand[fips] += people
    return dict(demand)


def _records(region: Region, demand: dict[str, float]) -> Iterator[_Record]:
    counties = {fips: _county_cells(region, fips, demand.get(fips)) for fips in region.fips}
    for shelter in region.shelters:
        yield counties[shelter.fips] | _shelter_cells(shelter)
    for shelter in region.special_needs:
        yield counties[shelter.fips] | _shelter_cells(shelter) | {"Special needs only": "Yes"}
    for fips, places in zip(region.fips, region.capacity, strict=True):
        if not any(places):
            yield counties[fips] | {"Class": 1, "Capacity": 0}
        elif not region.shelters:
            for number, count in enumerate(places, start=1):
                yield counties[fips] | {"Class": number, "Capacity": count}


def _shelter_cells(shelter: Shelter) -> _Record:
    cells: _Record = {"Class": shelter.shelter_class, "Capacity": shelter.places}
    if shelter.latitude is not None and shelter.longitude is not None:
        cells |= {"Latitude": _decimal(shelter.latitude), "Longitude": _decimal(shelter.longitude)}
    texts = {
        "Shelter": shelter.name,
        "Address": shelter.address,
        "Campus": shelter.site,
        "Evacuation zone": shelter.evacuation_zone,
        "Surge zone": shelter.surge_zone,
        "Pets": {True: "Yes", False: "No", None: None}[shelter.takes_pets],
        "Shelter ID": shelter.id,
    }
    return cells | {column: as_text(text or "No") for column, text in texts.items() if text is not None}


def _county_cells(region: Region, fips: str, people: float | None) -> _Record:
    county = region.counties[region.fips.index(fips)]
    title = region.title if region_name(region.title) == region.name else region.name
    is_shared_name = load_state(region.state).city_namesake(county) is not None
    cells: _Record = {
        "Region": as_text(title),
        "State": region.state,
        "County": f"{county} County" if is_shared_name else county,
        "FIPS": fips,
    }
    if people is None:
        return cells
    if county in region.estimated:
        return cells | {_ESTIMATE_COLUMN: round(people)}
    return cells | {"Demand": _decimal(people)}


def _decimal(value: float) -> str | int:
    """With four decimals or more, a fraction cannot be taken for thousands."""
    if float(value).is_integer():
        return int(value)
    return np.format_float_positional(value, min_digits=4)
