"""A made-up status list of 2,000 shelters, against a plan of 70,000 buildings in one state."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measure import Figure, timed, workspace
from benchmarks.plans import SHELTERS, national_list
from esot import Settings, load_plan
from esot.files.datasets import Datasets
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import recorded_at
from esot.recorded.status.intake import Intake, record_list
from esot.recorded.status.reading import read_source
from tests.support import shelter_lists as lists

LISTED = 2_000
_STATE = "TX"
_STORM = "AL092017"
_START = datetime(2017, 8, 25, tzinfo=UTC)
_LATER_LISTS = 10
_SYLLABLES = ("ba", "del", "for", "gan", "hol", "kir", "lum", "mar", "nor", "pel", "ros", "tan", "vin", "wes", "zur")
_KINDS = {"High School": "HS", "Middle School": "MS", "Elementary School": "Elem"}


def figures() -> Iterator[Figure]:
    with workspace() as work:
        header, *buildings = _buildings()
        plan_file = work.folder / "plan.csv"
        plan_file.write_bytes(lists.as_csv([header, *buildings]))
        plan = load_plan(plan_file, state=_STATE)
        chosen = [dict(zip(header, row, strict=True)) for row in buildings[:: SHELTERS // LISTED]]

        intake, seconds = timed(_record, work.folder, plan, chosen, 0)
        name = f"Reading, matching and recording {LISTED:,} shelters against a plan of {SHELTERS:,}"
        yield Figure(name, seconds, "{:.1f} s", 3)
        yield Figure("Rows matched to a wrong building, or to none", _mismatches(plan, chosen, intake), "{:.0f}", 20)

        for hours in range(1, _LATER_LISTS + 1):
            _, seconds = timed(_record, work.folder, plan, chosen, hours)
        yield Figure(f"The same, for the last of {_LATER_LISTS} more lists", seconds, "{:.1f} s", 3)
        _, seconds = timed(recorded_at, Datasets(work.folder / "out"), _STORM, plan, _START + timedelta(days=2))
        yield Figure("Reading the facts back from those lists", seconds, "{:.2f} s")


def _buildings() -> list[list[object]]:
    """About a third of them have a namesake."""
    words = ["".join(parts).capitalize() for parts in product(_SYLLABLES, repeat=4)]
    chance = np.random.default_rng(1)
    rows = national_list(SHELTERS, [_STATE])
    column = rows[0].index("SHELTER_NAME")
    for row in rows[1:]:
        row[column] = f"{words[chance.integers(len(words))]} {list(_KINDS)[chance.integers(len(_KINDS))]}"
    return rows


def _listed(number: int, building: dict, people: int) -> list[object]:
    """A third have the plan's id, a third a shortened name, and a third a name that only the position can settle."""
    word, kind = building["SHELTER_NAME"].split(" ", 1)
    names = building["SHELTER_NAME"], f"{word.upper()} {_KINDS[kind]} - Pets", f"{word} {kind} Gymnasium"
    shelter_id = "" if number % 3 else building["SHELTER_ID"]
    return [shelter_id, names[number % 3], building["LATITUDE"] + 0.0003, building["LONGITUDE"], people]


def _record(folder: Path, plan: ShelterPlan, chosen: list[dict], hours: int) -> Intake:
    rows = [_listed(number, building, 10 + hours) for number, building in enumerate(chosen)]
    file = folder / "status.csv"
    file.write_bytes(lists.as_csv([["Shelter ID", "Shelter name", "Latitude", "Longitude", "Occupancy"], *rows]))
    reading = read_source(str(file), _STATE, Settings().record)
    return record_list(folder / "out", _STORM, plan, reading, _START + timedelta(hours=hours))


def _mismatches(plan: ShelterPlan, chosen: list[dict], intake: Intake) -> int:
    ids = {shelter.name: shelter.id for region in plan.regions for shelter in region.shelters}
    found = {ids[name] for shelter in intake.placed.shelters for name in shelter.buildings}
    return sum(str(building["SHELTER_ID"]) not in found for building in chosen)
