"""A made-up inventory in the form of Florida's: about 1,900 buildings on campuses, with each county a region."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from esot.geography.counties import load_state

_BUILDINGS = 1900
_HEADER = ("Region", "COUNTY", "Name", "Building", "Address", "Risk_Capacity_Spaces", "Evacuation_Zone", "Pet_Friendly")
_ZONES = ("No",) * 12 + ("B", "C", "D", "E")


def write_inventory(folder: Path) -> Path:
    file = folder / "florida.csv"
    with file.open("w", newline="") as stream:
        csv.writer(stream).writerows([_HEADER, *_rows()])
    return file


def _rows() -> Iterator[tuple[object, ...]]:
    rng = np.random.default_rng(0)
    state = load_state("FL")
    weights = state.residents**0.7
    for county, buildings in zip(state.names, np.ceil(_BUILDINGS * weights / weights.sum()), strict=True):
        campus = 0
        for building in range(int(buildings)):
            if not building or rng.random() < 0.3:
                campus += 1
                zone = rng.choice(_ZONES)
                pets = rng.choice(("No", "No", "Yes"))
            places = int(rng.lognormal(np.log(350), 0.8))
            address = f"{campus}00 {county} Road"
            yield county, county, f"{county} School {campus}", building + 1, address, places, zone, pets
