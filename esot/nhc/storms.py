"""A storm, and the catalogue of past ones."""

import csv
import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from esot.clock import to_utc
from esot.errors import InputError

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


def parse_seasons(text: str) -> list[int]:
    """The years in '2018', '2016-2018' or '2016,2019'."""
    years: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"\s*(20\d\d)(?:\s*-\s*(20\d\d))?\s*", part)
        if not span or (span[2] and span[2] < span[1]):
            raise InputError(f"{text!r} is not a season. Write 2018, 2016-2018 or 2016,2019.")
        first = int(span[1])
        last = int(span[2] or first)
        years += range(first, last + 1)
    return sorted(set(years))
