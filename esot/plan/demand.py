"""The people who may need a place, by county, as a file gives them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median

from esot.plan import headers
from esot.plan.flags import column_flag
from esot.plan.rows import CountyRows, Line
from esot.plan.samples import is_figure, sample

_MOST_LIKELY_SHARE = 0.5  # of a county's residents; a greater demand is probably all of them
_MOST_CROWDED = 2  # people for each place that a building could hold


def read_demand(rows: CountyRows, places: Mapping[int, int]) -> dict[int, float]:
    """Each county's demand, which may be repeated on its rows but not changed. ``places`` is by row number."""
    if "demand" not in rows.layout.roles:
        return {}
    column = rows.layout.roles["demand"]
    name = rows.table.header[column]
    lines = [line for line in rows.lines if not line.is_total]
    if "demand" in rows.layout.doubtful and _is_people_inside(rows, lines, places):
        remedy = f"If it is each county's demand, add {column_flag('demand', name)}"
        rows.notices.note(f"{name!r} is taken for the people now inside, which is not demand. {remedy}.")
        rows.layout.set_aside.add("demand")
        return {}

    demand: dict[int, float] = {}
    for line in lines:
        people = rows.figures.people(line.row, column)
        if people is not None and demand.setdefault(line.county, people) != people:
            earlier = f"{rows.state.names[line.county]} has {demand[line.county]:,.0f} in an earlier row."
            remedy = f"Give a county one figure, or add {column_flag('demand', '')} to have it estimated."
            raise rows.table.error(line.row, column, f"{earlier} {remedy}")
    # Some lists give a county's demand only on the row of its total.
    for line in rows.lines:
        if line.is_total and line.county not in demand and is_figure(line.row.cells[column]):
            demand[line.county] = rows.figures.read(line.row, column)

    if demand and all(people > _MOST_LIKELY_SHARE * rows.state.residents[at] for at, people in demand.items()):
        remedy = f"If so, add {column_flag('demand', '')} to have the demand estimated"
        rows.notices.note(f"{name!r} is read as the people who need a place, but looks like all residents. {remedy}.")
    return demand


def _is_people_inside(rows: CountyRows, lines: Sequence[Line], places: Mapping[int, int]) -> bool:
    """In a list of buildings, 'Population' is a head count unless its figures show that they are a county's."""
    table = rows.table
    statuses = {cell.casefold() for at in rows.layout.statuses for cell in sample(table, at)}
    is_live_list = headers.matches(table.header, "after the storm") or statuses & {"open", "closed", "full"}
    if is_live_list:
        return True

    column = rows.layout.roles["demand"]
    by_county = defaultdict(list)
    loads = []  # people for each place, in the rows that have people
    for line in lines:
        people = rows.figures.people(line.row, column)
        if people is not None:
            by_county[line.county].append(people)
        if people:
            loads.append(people / max(places.get(line.row.number, 0), 1))
    if places and by_county and not loads:
        return True
    if not rows.layout.lists_buildings:
        return False

    is_constant = all(len(set(figures)) == 1 for figures in by_county.values())
    if not is_constant:
        return median(loads) < _MOST_CROWDED
    is_repeated = any(len(figures) > 1 and figures[0] for figures in by_county.values())
    return not is_repeated and all(load <= 1 for load in loads)


def shared_out(people: float, places: Sequence[int]) -> list[float]:
    """A county's demand among its regions, by their places there. All shares but the largest are whole."""
    total = sum(places)
    shares: list[float] = [people * count // total if total else 0.0 for count in places]
    largest = places.index(max(places))
    shares[largest] = 0
    shares[largest] = people - sum(shares)
    return shares
