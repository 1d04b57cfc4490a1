"""Storms by id, or by name and year."""

import csv
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from esot.clock import to_utc
from esot.errors import InputError, suggestion
from esot.nhc.products import Products

CATALOGUE = Path(__file__).parent / "data" / "storms.csv"
UNASSIGNED = "unassigned"


@dataclass(frozen=True)
class Storm:
    """The days it lasted and the states it passed near are known only for storms in the catalogue."""

    id: str
    name: str = ""
    first_day: datetime | None = None
    last_day: datetime | None = None
    near_states: tuple[str, ...] = ()

    @property
    def year(self) -> int:
        return 0 if self.id == UNASSIGNED else int(self.id[4:])

    @property
    def title(self) -> str:
        if self.id == UNASSIGNED:
            return "Unassigned storm"
        return f"{self.name} ({self.id})" if self.name else self.id

    def lasted_through(self, moment: datetime) -> bool:
        if self.first_day is None or self.last_day is None:
            return False
        # Advisories on a potential cyclone can begin before its best track does.
        return self.first_day - timedelta(days=2) <= moment < self.last_day + timedelta(days=1)


@cache
def catalogue() -> dict[str, Storm]:
    with CATALOGUE.open(encoding="utf-8") as file:
        return {
            storm: Storm(storm, name, to_utc(first), to_utc(last), tuple(states.split()))
            for storm, name, first, last, states in list(csv.reader(file))[1:]
        }


def storm_by_id(storm_id: str, name: str = "") -> Storm:
    known = catalogue().get(storm_id, Storm(storm_id))
    return known if known.name else replace(known, name=name)


def storms_in(products: Products, state: str) -> list[Storm]:
    """The storms that have advisories among the products, or that passed near the state in a GIS cycle."""
    names = {active.storm: active.name for active in products.remarks.active or ()}
    names |= {a.storm: a.name or names.get(a.storm, "") for a in products.advisories}
    names = {bad.storm: "" for bad in products.remarks.unreadable if bad.storm} | names
    for storm in catalogue().values():
        if state in storm.near_states and any(storm.lasted_through(gis.cycle) for gis in products.gis):
            names.setdefault(storm.id, "")
    return sorted((storm_by_id(*entry) for entry in names.items()), key=lambda storm: (storm.year, storm.id))


def find_storm(text: str, at_hand: Collection[Storm] = ()) -> Storm:
    """The storm meant by AL062018, florence-2018 or florence. Storms ``at_hand`` settle a bare name."""
    by_id = {storm.id: storm for storm in at_hand}
    wanted = text.strip().casefold()
    if wanted == UNASSIGNED:
        return Storm(UNASSIGNED)
    if re.fullmatch(r"al\d\d(19|20)\d\d", wanted):
        return by_id.get(wanted.upper()) or storm_by_id(wanted.upper())
    parts = re.fullmatch(r"([a-z][a-z-]*?)(?:[-_ ]?(\d{4}))?", wanted)
    if not parts:
        raise InputError(f"{text!r} is not an Atlantic storm. Write AL062018, florence-2018 or florence.")
    name, year = parts.groups()
    for storms in (by_id, catalogue()):
        found = [s for s in storms.values() if s.name.casefold() == name and year in (None, str(s.year))]
        if len(found) > 1:
            raise InputError(f"{text!r} could be {_spellings(found)}. Give the year.")
        if found:
            return found[0]
    known = [storm for storm in (catalogue() | by_id).values() if storm.name]
    if namesakes := [storm for storm in known if storm.name.casefold() == name]:
        hint = f" There is {_spellings(namesakes)}."
    else:
        hint = suggestion(name, (storm.name.casefold() for storm in known))
    last_year = max(storm.year for storm in catalogue().values())
    raise InputError(f"No storm {text!r} is known.{hint} After {last_year}, give NHC's id, such as AL092024.")


def _spellings(storms: Iterable[Storm]) -> str:
    return " or ".join(f"{storm.name.casefold()}-{storm.year}" for storm in storms)


def parse_seasons(text: str) -> list[int]:
    """The years in '2018', '2016-2018' or '2016,2019'."""
    years: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"\s*(20\d\d)(?:\s*-\s*(20\d\d))?\s*", part)
        if not span or (span[2] or span[1]) < span[1]:
            raise InputError(f"{text!r} is not a season. Write 2018, 2016-2018 or 2016,2019.")
        years += range(int(span[1]), int(span[2] or span[1]) + 1)
    return sorted(set(years))
