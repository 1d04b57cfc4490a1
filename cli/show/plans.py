"""A shelter plan, as the terminal shows it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from esot.cli.show.terminal import Terminal
from esot.english import count
from esot.errors import InputError
from esot.plan.model import Region, Shelter, ShelterPlan
from esot.reports.tables import Table

_MOST_NAMED = 30
_ON_ROWS = re.compile(r", (row \d+|[\d,]+ more row)")
_OFFERS_REMEDY = re.compile(r"add --|Did you mean|Export the whole|spell them alike")


def show_plan(terminal: Terminal, plan: ShelterPlan) -> None:
    for region in plan.regions:
        terminal.heading(f"{region.title} ({plan.state})")
        terminal.table(_region_table(region), left=2)
        _show_shelters(terminal, region.shelters, "Shelter", "named shelters")
        _show_shelters(terminal, region.special_needs, "Special needs only", "buildings for special needs alone")
        terminal.say(region.demand_note)
    terminal.say(*plan.gaps)
    said = tuple(region.demand_note for region in plan.regions if region.demand_note)
    terminal.notices(notice for notice in plan.notices if not notice.endswith(said))


def plan_warnings(plan: ShelterPlan) -> list[str]:
    """What other commands say of a plan: each remark that offers a remedy, and a line for those on single rows."""
    on_rows = [notice for notice in plan.notices if _ON_ROWS.search(notice)]
    warnings = [notice for notice in plan.notices if notice not in on_rows and _OFFERS_REMEDY.search(notice)]
    if any("left out" in notice for notice in plan.notices):
        warnings.append("Some rows of the plan were left out; `esot plan` lists them with the reasons.")
    elif on_rows:
        warnings.append("Some rows of the plan are in doubt; `esot plan` says how each was read.")
    return warnings


def plan_json(plan: ShelterPlan) -> list[dict[str, Any]]:
    """The rows of the ``shelter_plan`` dataset, each with its buildings."""
    buildings: dict[tuple[object, ...], list[dict[str, Any]]] = defaultdict(list)
    for region in plan.regions:
        for shelter in region.shelters:
            buildings[region.name, shelter.fips, shelter.shelter_class].append(vars(shelter))
    return [
        {**record, "shelters": buildings[record["region"], record["county_fips"], record["shelter_class"]]}
        for record in plan.records()
    ]


def check_target(target: Path, sources: Sequence[Path | None]) -> None:
    """A clean plan lacks the rows and columns that were left out, so it must not replace its source."""
    if target.is_dir():
        raise InputError(f"--to {target}: that is a folder. Give a file, such as {target / 'plan.csv'}.")
    if target.exists() and any(source and target.samefile(source) for source in sources):
        raise InputError(f"--to {target}: that file is being read, and its other columns would be lost. Give another.")


def _show_shelters(terminal: Terminal, shelters: Sequence[Shelter], heading: str, kind: str) -> None:
    if len(shelters) > _MOST_NAMED:
        terminal.say(f"{len(shelters):,} {kind}. To list them, add --to plan.csv.")
    elif shelters:
        described = [_shelter_cells(shelter, heading) for shelter in shelters]
        columns = [column for column in described[0] if any(cells[column] for cells in described)]
        rows = [tuple(cells[column] for column in columns) for cells in described]
        terminal.table([tuple(columns), *rows], left=len(columns) - 2)


def _shelter_cells(shelter: Shelter, heading: str) -> dict[str, str]:
    return {
        heading: shelter.name,
        "County": shelter.county,
        "Address": shelter.address or "",
        "Evacuation zone": _zone(shelter.evacuation_zone),
        "Surge zone": _zone(shelter.surge_zone),
        "Pets": {True: "yes", False: "no", None: ""}[shelter.takes_pets],
        "Class": str(shelter.shelter_class),
        "Places": count(shelter.places),
    }


def _zone(zone: str | None) -> str:
    return "" if zone is None else zone or "outside"


def _region_table(region: Region) -> Table:
    classes = (f"Class {number}" for number in range(1, region.class_count + 1))
    rows: Table = [("County", "FIPS", "Population", *classes, "Places")]
    for at, county in enumerate(region.counties):
        people = _people(region.people[at], is_estimate=county in region.estimated)
        places = region.capacity[at]
        rows.append((county, region.fips[at], people, *map(count, places), count(sum(places))))
    totals = [sum(column) for column in zip(*region.capacity, strict=True)]
    everyone = _people(region.people.sum(), is_estimate=bool(region.estimated))
    return [*rows, ("Total", "", everyone, *map(count, totals), count(sum(totals)))]


def _people(number: float, is_estimate: bool) -> str:
    return f"{count(number)} (estimate)" if is_estimate else count(number)
