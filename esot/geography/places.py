"""The places that NHC's text product names, and where they are."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import read_table, words

_HEADERS = (("place", "location", "name"), ("lon", "long", "lng", "longitude"), ("lat", "latitude"))


@dataclass(frozen=True)
class Place:
    """Outside its years NHC did not list the place, so its absence says nothing about wind.

    ``first_year`` is None where those years are unknown: the place then counts only once a product names it.
    """

    name: str
    longitude: float
    latitude: float
    first_year: int | None = None
    last_year: int = 9999

    def is_listed_in(self, year: int) -> bool:
        return self.first_year is not None and self.first_year <= year <= self.last_year


@cache
def _bundled() -> dict[str, Place]:
    with (Path(__file__).parent / "data" / "places.csv").open(encoding="utf-8") as file:
        return {
            name: Place(name, float(longitude), float(latitude), int(first), int(last or 9999))
            for name, latitude, longitude, first, last in list(csv.reader(file))[1:]
        }


def _columns(header: Sequence[str]) -> list[int]:
    found = [[at for at, cell in enumerate(header) if words(cell) in names] for names in _HEADERS]
    return [columns[0] for columns in found] if all(found) else []


def read_places(path: Path) -> dict[str, Place]:
    """The places of a file with a name, a latitude and a longitude in each row."""
    table = read_table(path, lambda cells: bool(_columns(cells)), "a place, a latitude and a longitude column")
    name_at, *columns = _columns(table.header)
    numbers, places = NumberReader(table, columns, is_count=False), dict[str, Place]()
    for row in table.rows:
        if not any(row.cells[column] for column in columns) and words(row.cells[name_at]) in ("", "total"):
            continue
        name = row.cells[name_at].upper()
        longitude, latitude = (numbers.read(row, column) for column in columns)
        for column, value, most in zip(columns, (longitude, latitude), (180, 90), strict=True):
            if abs(value) > most:
                raise table.error(row, column, f"{value:g} is outside ±{most} degrees.")
        known = _bundled().get(name, Place(name, longitude, latitude))
        place = Place(name, longitude, latitude, known.first_year, known.last_year)
        if not name or places.setdefault(name, place) != place:
            raise table.error(row, name_at, f"{name!r} is in two positions." if name else "the cell is empty.")
    if not places:
        raise InputError(f"{path}: there are no places under the header.")
    return places


def load_places(extra: Path | None = None) -> dict[str, Place]:
    """The bundled places, and any that a file adds."""
    return (read_places(extra) if extra else {}) | _bundled()
