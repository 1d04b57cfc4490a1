"""Finds the plan's buildings that a row of a status list stands for: by id, or else by name and position."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import shapely

from esot.plan.model import Shelter, ShelterPlan, name_key
from esot.plan.read.status_list import StatusRow
from esot.plan.spelling import loose_key
from esot.recorded.status.shelter_names import are_alike, core_key, says_special_needs, without_brackets

_SAME_SPOT_KM = 0.3
_SAME_CAMPUS_KM = 1.0
_ELSEWHERE_KM = 5.0  # geocoders can be a mile or two out
_KM_PER_DEGREE = 111.2
_SEARCH_DEGREES = 0.005  # over _SAME_SPOT_KM at any latitude that is covered


@dataclass(frozen=True, eq=False, slots=True)
class Building:
    region: str
    shelter: Shelter
    is_special_needs: bool

    @property
    def campus(self) -> tuple[str, str]:
        return self.shelter.fips, self.shelter.site or self.shelter.name


@dataclass(frozen=True)
class Match:
    """``buildings`` are of one campus. With none, ``rivals`` are the namesakes that could not be told apart."""

    buildings: tuple[Building, ...] = ()
    by: Literal["id", "name", "position", ""] = ""
    rivals: tuple[Building, ...] = ()


class Matcher:
    def __init__(self, plan: ShelterPlan) -> None:
        self.buildings = [
            Building(region.name, shelter, is_special_needs)
            for region in plan.regions
            for is_special_needs, shelters in ((False, region.shelters), (True, region.special_needs))
            for shelter in shelters
        ]

    def match(self, row: StatusRow) -> Match:
        by_id = [each for each in self._by_id.get(row.id or "", ()) if _may_be_there(row, each)]
        by_name = self._named(row)
        # Two files may each number their rows from 1, so an id gives way to the name of another building.
        agreed = [each for each in by_id if each in by_name] if by_name else by_id
        if agreed and (campus := _one_campus(row, agreed)):
            return Match(campus, "id")
        if by_name:
            campus = _one_campus(row, by_name)
            return Match(campus, "name") if campus else Match(rivals=tuple(by_name))
        campus = _one_campus(row, self._alike_nearby(row))
        return Match(campus, "position") if campus else Match()

    def _named(self, row: StatusRow) -> list[Building]:
        """The buildings of the very name, or else those whose campus has much the same."""
        if not row.name:
            return []
        wanted = name_key(row.name)
        namesakes = self._by_core_name.get(core_key(without_brackets(row.name)), [])
        exactly = [each for each in namesakes if name_key(each.shelter.name) == wanted]
        loosely = self._by_core_name.get(core_key(row.name), [])
        for named in (exactly, loosely):
            if found := [each for each in named if _may_be_there(row, each)]:
                return found
        return []

    def _alike_nearby(self, row: StatusRow) -> list[Building]:
        if row.longitude is None or row.latitude is None:
            return []
        mapped, tree = self._by_point
        near = tree.query(shapely.Point(row.longitude, row.latitude), "dwithin", _SEARCH_DEGREES)
        close = [mapped[at] for at in sorted(near) if _km(row, mapped[at]) <= _SAME_SPOT_KM]
        return [each for each in close if are_alike(row.name, without_brackets(each.shelter.name))]

    @cached_property
    def _by_id(self) -> dict[str, list[Building]]:
        found = defaultdict(list)
        for each in self.buildings:
            if each.shelter.id:
                found[each.shelter.id].append(each)
        return found

    @cached_property
    def _by_core_name(self) -> dict[str, list[Building]]:
        found = defaultdict(list)
        for each in self.buildings:
            name = without_brackets(each.shelter.name)
            site = without_brackets(each.shelter.site or name)
            for key in set(map(core_key, {name, site})):
                found[key].append(each)
        return found

    @cached_property
    def _by_point(self) -> tuple[list[Building], shapely.STRtree]:
        mapped = [each for each in self.buildings if each.shelter.longitude is not None]
        longitudes = [each.shelter.longitude for each in mapped]
        latitudes = [each.shelter.latitude for each in mapped]
        return mapped, shapely.STRtree(shapely.points(longitudes, latitudes))


def _km(row: StatusRow, building: Building) -> float:
    """NaN, which is neither near nor far, unless both have a point."""
    shelter = building.shelter
    if row.longitude is None or row.latitude is None or shelter.longitude is None or shelter.latitude is None:
        return math.nan
    east = (row.longitude - shelter.longitude) * math.cos(math.radians(row.latitude))
    return _KM_PER_DEGREE * math.hypot(east, row.latitude - shelter.latitude)


def _may_be_there(row: StatusRow, building: Building) -> bool:
    """A point near a county line may be put in the wrong county."""
    km = _km(row, building)
    if row.fips not in (None, building.shelter.fips):
        return km <= _SAME_CAMPUS_KM
    is_same_record = bool(row.id) and row.id == building.shelter.id and are_alike(row.name, building.shelter.name)
    return not km > _ELSEWHERE_KM or is_same_record


def _one_campus(row: StatusRow, buildings: Sequence[Building]) -> tuple[Building, ...]:
    """Those of the campus that the row means; none if it could mean several."""
    campuses = {each.campus for each in buildings}
    if len(campuses) > 1:
        campuses = _nearest(row, buildings) or _at_address(row, buildings)
    if len(campuses) != 1:
        return ()
    chosen = [each for each in buildings if each.campus in campuses]
    of_its_kind = [each for each in chosen if each.is_special_needs == says_special_needs(row.name)]
    return tuple(of_its_kind or chosen)


def _nearest(row: StatusRow, buildings: Sequence[Building]) -> set[tuple[str, str]]:
    measured = [(km, each.campus) for each in buildings if (km := _km(row, each)) <= _ELSEWHERE_KM]
    return {min(measured)[1]} if measured else set()


def _at_address(row: StatusRow, buildings: Sequence[Building]) -> set[tuple[str, str]]:
    address = loose_key(row.address or "")
    return {each.campus for each in buildings if address and loose_key(each.shelter.address or "") == address}
