"""The people who may need a place, by county, as a file gives them."""

from collections.abc import Mapping, Sequence

from esot.plan.read.columns.cell_kinds import is_figure
from esot.plan.read.flags import column_flag
from esot.plan.read.population_column import Population
from esot.plan.read.rows.counties import CountyRows, Line

_MOST_LIKELY_SHARE = 0.5  # of a county's residents; a greater demand is probably all of them


def read_demand(rows: CountyRows, places: Mapping[int, int]) -> dict[int, float]:
    """Each county's demand, which may be repeated on its rows but not changed. ``places`` is by row number."""
    if "demand" not in rows.layout.roles:
        return {}
    column = rows.layout.roles["demand"]
    name = rows.table.header[column]
    lines = [line for line in rows.lines if not line.is_total]
    if "demand" in rows.layout.doubtful and not _is_demand(rows, lines, places):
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


def _is_demand(rows: CountyRows, lines: Sequence[Line], places: Mapping[int, int]) -> bool:
    """Settles a column such as 'Population', and says how to have it read the other way."""
    name = rows.table.header[rows.layout.roles["demand"]]
    population = Population(rows, lines, places)
    if population.is_people_inside():
        remedy = f"If it is each county's demand, add {column_flag('demand', name)}"
        rows.notices.note(f"{name!r} is taken for the people now inside, which is not demand. {remedy}.")
        return False
    if population.may_be_people_inside():
        remedy = f"If it counts those in each shelter today, add {column_flag('demand', '')}"
        rows.notices.note(f"{name!r} is read as each county's demand. {remedy}.")
    return True


def shared_out(people: float, places: Sequence[int]) -> list[float]:
    """A county's demand among its regions, by their places there. All shares but the largest are whole."""
    total = sum(places)
    shares: list[float] = [people * count // total if total else 0.0 for count in places]
    largest = places.index(max(places))
    shares[largest] = 0
    shares[largest] = people - sum(shares)
    return shares
