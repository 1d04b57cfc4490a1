"""The places that NHC's text product names, and where they are."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import Row, Table, read_table, words

_DATA = Path(__file__).parent / "data"
# A point at sea, or a suffix that no state has. NS is Nova Scotia but also a naval station, so it does not count.
_PLAINLY_ELSEWHERE = re.compile(r".*\d[NS] \d+[EW]|.* (MX|NFLD|AZO|CVI?|PR|VI)")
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
    with (_DATA / "places.csv").open(encoding="utf-8") as file:
        return {
            name: Place(name, float(longitude), float(latitude), int(first), int(last or 9999))
            for name, latitude, longitude, first, last in list(csv.reader(file))[1:]
        }


@cache
def _known_elsewhere() -> frozenset[str]:
    return frozenset((_DATA / "places_elsewhere.txt").read_text(encoding="utf-8").splitlines())


def unlocated(names: Iterable[str], places: Mapping[str, Place]) -> list[str]:
    """The names that have no position, and may be in the covered states.

    A name is taken to be elsewhere only if it is known to be, since many US places carry no state: KEESLER AB.
    """
    without_position = [name for name in names if name not in places and name not in _known_elsewhere()]
    return [name for name in without_position if not _PLAINLY_ELSEWHERE.fullmatch(name)]


def _columns(header: Sequence[str]) -> list[int]:
    found = [[at for at, cell in enumerate(header) if words(cell) in names] for names in _HEADERS]
    return [columns[0] for columns in found] if all(found) else []


def read_places(path: Path) -> dict[str, Place]:
    """The places of a file with a name, a latitude and a longitude in each row."""
    table = read_table(path, lambda cells: bool(_columns(cells)), "a place, a latitude and a longitude column")
    name_at, *columns = _columns(table.header)
    numbers = NumberReader(table, columns, is_count=False)
    places: dict[str, Place] = {}
    for row in table.rows:
        has_position = any(row.cells[column] for column in columns)
        if not has_position and words(row.cells[name_at]) in ("", "total"):
            continue
        name = row.cells[name_at].upper()
        longitude = _degrees(table, numbers, row, columns[0], most=180)
        latitude = _degrees(table, numbers, row, columns[1], most=90)
        if not name:
            raise table.error(row, name_at, "the cell is empty.")
        known = _bundled().get(name, Place(name, longitude, latitude))
        place = Place(name, longitude, latitude, known.first_year, known.last_year)
        if places.setdefault(name, place) != place:
            raise table.error(row, name_at, f"{name!r} is in two positions.")
    if not places:
        raise InputError(f"{path}: there are no places under the header.")
    return places


def _degrees(table: Table, numbers: NumberReader, row: Row, column: int, most: int) -> float:
    value = numbers.read(row, column)
    if abs(value) > most:
        raise table.error(row, column, f"{value:g} is outside ±{most} degrees.")
    return value


def load_places(extra: Path | None = None) -> dict[str, Place]:
    """The bundled places, and any that a file adds."""
    added = read_places(extra) if extra else {}
    return added | _bundled()
