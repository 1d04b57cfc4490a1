"""The people who may need a place, by county, as a file gives them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median, median_low

from esot.files.tables import words
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import is_figure, sample
from esot.plan.read.flags import column_flag
from esot.plan.read.rows.counties import CountyRows

_MOST_LIKELY_SHARE = 0.5  # of a county's residents; a greater demand is probably all of them
_LEAST_LIKELY_SHARE = 0.001  # of the counties' residents; a direct hit brings far more
_MOST_CROWDED = 2  # people for each place that a building could hold


def read_demand(rows: CountyRows, places: Mapping[int, int]) -> dict[int, float]:
    """Each county's demand, which may be repeated on its rows but not changed. ``places`` is by row number."""
    if "demand" not in rows.layout.roles:
        return {}
    column = rows.layout.roles["demand"]
    if "demand" in rows.layout.doubtful and not _Population(rows, places).is_demand():
        rows.layout.set_aside.add("demand")
        return {}

    demand: dict[int, float] = {}
    for entry in rows.entries:
        people = None if entry.is_total else rows.figures.people(entry.row, column)
        if people is not None and demand.setdefault(entry.county, people) != people:
            earlier = f"{entry.county_name} has {demand[entry.county]:,.0f} in an earlier row."
            remedy = f"Give a county one figure, or add {column_flag('demand', '')} to have it estimated."
            raise rows.error(entry.row, "demand", f"{earlier} {remedy}")
    # Some lists give a county's demand only on the row of its total.
    for entry in rows.entries:
        if entry.is_total and entry.county not in demand and is_figure(entry.row.cells[column]):
            demand[entry.county] = rows.figures.read(entry.row, column)

    if demand and all(people > _MOST_LIKELY_SHARE * rows.state.residents[at] for at, people in demand.items()):
        doubt = f"{rows.title('demand')!r} is read as the people who need a place, but looks like all residents"
        rows.notices.note(f"{doubt}. If so, add {column_flag('demand', '')} to have the demand estimated.")
    return demand


class _Population:
    """A column such as 'Population', which may count the people now inside, or a county's need."""

    def __init__(self, rows: CountyRows, places: Mapping[int, int]) -> None:
        self._rows = rows
        self._name = rows.title("demand")
        by_county: dict[int, list[float]] = defaultdict(list)
        self._loads: list[float] = []  # people for each place, in the rows that have both
        for entry in rows.entries:
            people = None if entry.is_total else rows.figures.people(entry.row, rows.layout.roles["demand"])
            if people is not None:
                by_county[entry.county].append(people)
            if people and places.get(entry.row.number):
                self._loads.append(people / places[entry.row.number])
        self._figures = list(by_county.values())
        self._is_few = sum(map(max, self._figures)) < _LEAST_LIKELY_SHARE * rows.state.residents[list(by_county)].sum()
        self._is_repeated = any(len(figures) > 1 and figures[0] for figures in self._figures)

    def is_demand(self) -> bool:
        """Settles it, and says how to have it read the other way."""
        name = self._name
        if self._figures and self._is_people_inside():
            remedy = f"If it is each county's demand, add {column_flag('demand', name)}"
            self._rows.notices.note(f"{name!r} is taken for the people now inside, which is not demand. {remedy}.")
            return False
        could_fit = any(load < _MOST_CROWDED for load in self._loads)
        if self._rows.layout.lists_buildings and could_fit and not self._is_repeated:
            remedy = f"If it counts those in each shelter today, add {column_flag('demand', '')}"
            self._rows.notices.note(f"{name!r} is read as each county's demand. {remedy}.")
        return True

    def _is_people_inside(self) -> bool:
        layout = self._rows.layout
        if not any(map(any, self._figures)):
            return True
        if self._loads and median(self._loads) >= _MOST_CROWDED and not self._is_few:
            return False
        if self._is_live_list():
            return True
        if not layout.lists_buildings:
            return self._is_few and bool(headers.matches(self._rows.table.header, "date"))
        if any(len(set(figures)) > 1 for figures in self._figures):
            return True
        # 'Shelter population' is a plan's term for demand, if its figures are of a likely size for counties.
        is_plans_term = words(self._name) in ("shelter population", "sheltering population") and layout.place_columns
        if self._is_repeated or (is_plans_term and not self._is_few):
            return False
        return self._fits_buildings()

    def _is_live_list(self) -> bool:
        table = self._rows.table
        statuses = {cell.casefold() for at in self._rows.layout.statuses for cell in sample(table, at)}
        has_live_status = bool(statuses & {"open", "closed", "full"})
        is_fema_layout = bool(headers.matches(table.header, "after the storm"))
        return has_live_status or is_fema_layout or headers.fits(table.sheet, "about tonight")

    def _fits_buildings(self) -> bool:
        """Some shelters may be overfull."""
        if self._is_few:
            return not self._loads or median_low(self._loads) < _MOST_CROWDED
        empty = [0.0 for figures in self._figures if not any(figures)]
        return bool(self._loads) and median_low(self._loads + empty) <= 1 and max(self._loads) < _MOST_CROWDED


def shared_out(people: float, places: Sequence[int]) -> list[float]:
    """A county's demand among its regions, by their places there. All shares but the largest are whole."""
    total = sum(places)
    shares: list[float] = [people * count // total if total else 0.0 for count in places]
    largest = places.index(max(places))
    shares[largest] = 0
    shares[largest] = people - sum(shares)
    return shares
