"""Puts each open shelter of a status list in its region, with the places and the people that it counts for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from esot.english import listed
from esot.errors import suggestion
from esot.files.memory import collector_paused
from esot.plan.model import ShelterPlan, name_key
from esot.plan.read.status_list import StatusRow, Unplaced
from esot.recorded.status.matching import Building, Match, Matcher
from esot.recorded.status.reading import Reading
from esot.recorded.status.shelters import Listed

_MOST_NAMES_TO_SUGGEST_FROM = 3_000
_CLOCKS_DIFFER_BY = timedelta(hours=6)  # UTC with no zone is read as local time


@dataclass
class Placed:
    """``shelters`` are those that are open, in the list's order. ``matched_by`` is by their keys."""

    shelters: list[Listed] = field(default_factory=list)
    matched_by: dict[str, str] = field(default_factory=dict)
    unplaced: list[Unplaced] = field(default_factory=list)
    unplaced_people: int = 0
    closed_rows: int = 0
    updated_at: datetime | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not self.matched_by and not self.closed_rows


@collector_paused()
def place(reading: Reading, plan: ShelterPlan, before: Sequence[Listed], at: datetime) -> Placed:
    """``before`` are the open shelters of the last good list, which stand wherever this one does not say."""
    return _Placer(reading, plan, before, at).placed()


class _Placer:
    def __init__(self, reading: Reading, plan: ShelterPlan, before: Sequence[Listed], at: datetime) -> None:
        self._reading = reading
        self._plan = plan
        self._before = {shelter.shelter_key: shelter for shelter in before}
        self._at = at
        # A time to come is a slip, and would make every later list look older than this one.
        self._times = {cell: time for cell, time in reading.times.items() if time < at + _CLOCKS_DIFFER_BY}
        self._matcher = Matcher(plan)
        self._counted_buildings: set[Building] = set()
        # A county that two regions share gives its unmatched shelters to the first.
        self._region_of = {fips: region.name for region in reversed(plan.regions) for fips in region.fips}
        # A list of bare names can mean nothing else, if the plan has one region and names no building.
        has_places = reading.table.outside or any(row.fips for row in reading.rows.values())
        has_choice = len(plan.regions) > 1 or self._matcher.buildings
        self._only_region = None if has_places or has_choice else plan.regions[0].name
        self._result = Placed(unplaced=list(reading.table.unplaced), notices=list(reading.notices))

    def placed(self) -> Placed:
        for key, row in self._reading.rows.items():
            if row.status == "closed":
                self._result.closed_rows += 1
            elif self._is_open(key, row):
                self._add(key, row, self._matcher.match(row))
            else:
                self._result.unplaced.append(Unplaced(row.number, row.name, "its status says neither open nor closed"))
        self._keep_garbled()
        self._result.updated_at = max(self._times.values(), default=None)
        self._result.unplaced.sort(key=lambda row: row.number)
        if any(shelter.county_fips is None for shelter in self._result.shelters):
            title = self._plan.regions[0].title
            self._result.notices.append(
                f"The list gives no counties, so all of it counts for {title}, the plan's only region."
            )
        return self._result

    def _is_open(self, key: str, row: StatusRow) -> bool:
        if row.status != "unknown" or not self._reading.table.has_statuses:
            return True
        return bool(row.occupancy) or key in self._before

    def _add(self, key: str, row: StatusRow, match: Match) -> None:
        fips, region = self._whereabouts(row, match)
        if fips is None and region is None:
            self._result.unplaced.append(Unplaced(row.number, row.name or str(row.id), self._why_unplaced(row, match)))
            self._result.unplaced_people += row.occupancy or 0
            return
        shelter = Listed(
            key,
            row.name or (match.buildings[0].shelter.name if match.buildings else f"Shelter {row.id or ''}".strip()),
            shelter_id=row.id,
            county_fips=fips,
            region=region,
            buildings=tuple(each.shelter.name for each in match.buildings),
            capacity=self._capacity(key, row, match),
            updated_at=self._times.get(row.updated),
            longitude=row.longitude,
            latitude=row.latitude,
        )
        self._result.shelters.append(_with_places(self._with_people(shelter, row), row, match))
        self._result.matched_by[key] = match.by

    def _whereabouts(self, row: StatusRow, match: Match) -> tuple[str | None, str | None]:
        """Its county and its region."""
        if match.buildings:
            return match.buildings[0].shelter.fips, match.buildings[0].region
        counties = {row.fips} if row.fips else {each.shelter.fips for each in match.rivals}
        if len(counties) == 1:
            fips = counties.pop()
            return fips, self._region_of.get(fips)
        return None, self._only_region

    def _why_unplaced(self, row: StatusRow, match: Match) -> str:
        if match.rivals:
            return f"it gives no county, and could be {listed([each.shelter.name for each in match.rivals], most=3)}"
        buildings = self._matcher.buildings
        names = [each.shelter.name for each in buildings] if len(buildings) <= _MOST_NAMES_TO_SUGGEST_FROM else []
        hint = suggestion(row.name, names)
        return f"it gives no county or point in this state, and the plan has no such building.{hint}"

    def _capacity(self, key: str, row: StatusRow, match: Match) -> int | None:
        """Two rows may be of one building, such as its general and its pets' shelter. Its places count once."""
        uncounted = [each for each in match.buildings if each not in self._counted_buildings]
        self._counted_buildings.update(uncounted)
        earlier = self._before.get(key)
        planned = sum(each.shelter.places for each in uncounted)
        return row.capacity or planned or (earlier.capacity if earlier and not match.buildings else None)

    def _with_people(self, shelter: Listed, row: StatusRow) -> Listed:
        """A blank count is unknown, so the shelter's last count stands."""
        if row.occupancy is not None:
            return replace(shelter, people=row.occupancy, counted_at=self._at)
        earlier = self._before.get(shelter.shelter_key)
        return replace(shelter, people=earlier.people, counted_at=earlier.counted_at) if earlier else shelter

    def _keep_garbled(self) -> None:
        """A shelter whose row can no longer be used has not closed."""
        garbled = Counter(name_key(row.name) for row in self._result.unplaced)
        for key, shelter in self._before.items():
            if key not in self._reading.rows or self._reading.rows[key].status != "closed":
                name = name_key(shelter.shelter)
                if key not in self._result.matched_by and garbled[name] > 0:
                    garbled[name] -= 1
                    self._result.shelters.append(shelter)


def _with_places(shelter: Listed, row: StatusRow, match: Match) -> Listed:
    """A shelter that is full, or for special needs alone, or of unknown size, is counted on for no spare place."""
    people = shelter.people or 0
    capacity = shelter.capacity
    is_full = row.status == "full" or (capacity is not None and people >= capacity)
    if capacity is None or any(each.is_special_needs for each in match.buildings):
        places = people
    elif is_full and people:
        places = min(capacity, people)
    else:
        places = capacity
    return replace(shelter, status="full" if is_full else "open", places=places)
