"""A shelter plan, as the terminal shows it."""

from typing import TYPE_CHECKING

from esot.cli.terminal import Terminal
from esot.plan.model import Region, ShelterPlan
from esot.reports import tables
from esot.reports.wording import count

if TYPE_CHECKING:
    pass

_MOST_NAMED = 20


def show_plan(terminal: Terminal, plan: ShelterPlan) -> None:
    for region in plan.regions:
        terminal.heading(f"{region.title} ({plan.state})")
        terminal.table(_region_table(region), left=2)
        if region.shelters:
            terminal.say(f"{len(region.shelters):,} named shelters.")
        terminal.say(region.demand_note)


def _region_table(region: Region) -> tables.Table:
    classes = (f"Class {number}" for number in range(1, region.class_count + 1))
    rows: tables.Table = [("County", "FIPS", "Population", *classes, "Places")]
    for at, county in enumerate(region.counties):
        people = _people(region.population[at], is_estimate=county in region.estimated)
        places = region.capacity[at]
        rows.append((county, region.fips[at], people, *map(count, places), count(sum(places))))
    totals = [sum(column) for column in zip(*region.capacity, strict=True)]
    everyone = _people(None if region.lacks_population else region.people.sum(), is_estimate=bool(region.estimated))
    return [*rows, ("Total", "", everyone, *map(count, totals), count(sum(totals)))]


def _people(number: float | None, is_estimate: bool) -> str:
    if number is None:
        return "unknown"
    return f"{count(number)} (estimate)" if is_estimate else count(number)
