"""A shelter as a status list has it, once it has been placed in the plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from esot.files.digests import digest

Status = Literal["open", "full", "closed"]


@dataclass(frozen=True)
class Listed:
    """A row of the dataset ``shelter_status``, which says what each field means."""

    shelter_key: str
    shelter: str
    shelter_id: str | None = None
    county_fips: str | None = None
    region: str | None = None
    buildings: tuple[str, ...] = ()
    status: Status = "open"
    capacity: int | None = None
    places: int = 0
    people: int | None = None
    counted_at: datetime | None = None
    updated_at: datetime | None = None
    longitude: float | None = None
    latitude: float | None = None


def people_in(shelters: Iterable[Listed]) -> int | None:
    """None if none of them has a count."""
    counts = [shelter.people for shelter in shelters if shelter.people is not None]
    return sum(counts) if counts else None


def list_digest(shelters: Iterable[Listed]) -> str:
    """The same for the same shelters in any order, whenever they were read."""
    return digest(sorted(repr(vars(shelter) | {"counted_at": None}) for shelter in shelters))
