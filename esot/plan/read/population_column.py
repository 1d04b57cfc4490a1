"""Whether a column such as 'Population' counts the people now inside, or a county's need."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median, median_low

from esot.files.tables import words
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import sample
from esot.plan.read.rows.counties import CountyRows, Line

_MOST_CROWDED = 2  # people for each place that a building could hold
_LEAST_LIKELY_SHARE = 0.001  # of the counties' residents; a direct hit brings far more
_HEAD_COUNT_TITLE = re.compile(
    r"\b(occupan(cy|ts)|head ?counts?|(midnight|noon|nightly|daily|overnight|current) (counts?|census|report)"
    r"|sit ?rep|check ?ins?|registrations?|tonight|today)\b"
)
_DATE_COLUMN = re.compile(r"((report|count) )?(date|time|date ?time|timestamp)|as of( date)?")
_PLANNING_NAME = re.compile(r"shelter(ing)? population")


def is_head_count_title(title: str) -> bool:
    return bool(_HEAD_COUNT_TITLE.search(words(title)))


class Population:
    """The figures of a column whose name fits both meanings. ``places`` is by row number."""

    def __init__(self, rows: CountyRows, lines: Sequence[Line], places: Mapping[int, int]) -> None:
        self._rows = rows
        self._column = rows.layout.roles["demand"]
        self._by_county: dict[int, list[float]] = defaultdict(list)
        self._loads: list[float] = []  # people for each place, in the rows that have both
        for line in lines:
            people = rows.figures.people(line.row, self._column)
            if people is not None:
                self._by_county[line.county].append(people)
            if people and places.get(line.row.number):
                self._loads.append(people / places[line.row.number])

    def is_people_inside(self) -> bool:
        if not self._by_county:
            return False
        if not any(map(any, self._by_county.values())):
            return True
        if self._loads and median(self._loads) >= _MOST_CROWDED and not self._is_few():
            return False
        if self._is_live_list():
            return True
        if not self._rows.layout.lists_buildings:
            return self._is_dated() and self._is_few()
        if any(len(set(figures)) > 1 for figures in self._by_county.values()):
            return True
        if self._is_repeated() or self._is_planned_by_county():
            return False
        return self._fits_buildings()

    def may_be_people_inside(self) -> bool:
        """Whether figures that are read as demand leave room for doubt."""
        could_fit = any(load < _MOST_CROWDED for load in self._loads)
        return self._rows.layout.lists_buildings and could_fit and not self._is_repeated()

    def _is_live_list(self) -> bool:
        table = self._rows.table
        statuses = {cell.casefold() for at in self._rows.layout.statuses for cell in sample(table, at)}
        has_live_status = bool(statuses & {"open", "closed", "full"})
        is_fema_layout = bool(headers.matches(table.header, "after the storm"))
        return has_live_status or is_fema_layout or is_head_count_title(table.sheet)

    def _is_dated(self) -> bool:
        return any(_DATE_COLUMN.fullmatch(words(name)) for name in self._rows.table.header)

    def _is_few(self) -> bool:
        people = sum(map(max, self._by_county.values()))
        residents = sum(self._rows.state.residents[county] for county in self._by_county)
        return bool(people < _LEAST_LIKELY_SHARE * residents)

    def _is_repeated(self) -> bool:
        return any(len(figures) > 1 and figures[0] for figures in self._by_county.values())

    def _is_planned_by_county(self) -> bool:
        """'Shelter population' is a plan's term for demand, if its figures are of a likely size for counties."""
        name = words(self._rows.table.header[self._column])
        is_own_table = bool(self._rows.layout.place_columns)
        return bool(_PLANNING_NAME.fullmatch(name)) and is_own_table and not self._is_few()

    def _fits_buildings(self) -> bool:
        """Some shelters may be overfull."""
        if not self._loads:
            return self._is_few()
        if self._is_few():
            return median_low(self._loads) < _MOST_CROWDED
        empty = [0.0 for figures in self._by_county.values() if not any(figures)]
        return median_low(self._loads + empty) <= 1 and max(self._loads) < _MOST_CROWDED
