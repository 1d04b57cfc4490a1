"""Reads a shelter plan in any of its three forms."""

import re
from collections import defaultdict
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.files.tables import Row, words
from esot.geography.counties import State, load_state
from esot.plan.model import UNNAMED_REGION, Region, ShelterPlan, region_name
from esot.plan.rows import CountyRows

BUNDLED_PLAN = Path(__file__).parent / "data" / "central.csv"

_SC_REGIONS = {"c": "central", "n": "north", "s": "south", "w": "west"}
_CLASS_CELL = re.compile(
    r"(?:(?:class|priority|tier|phase|level|group) ?|(?P<letter>[a-z]) ?)?(?P<number>\d{1,6})(?: 0+| ?[a-z])?"
)

Places = dict[str, dict[int, dict[int, int]]]  # region, county, class


def load_plan(path: str | Path | None = None, population: str | Path | None = None, state: str = "SC") -> ShelterPlan:
    """Read a plan from CSV or xlsx. With no path: South Carolina's Central region, from the paper's Table 1.

    ``population`` is a second file whose figures replace any in the plan.
    """
    counties = load_state(state)
    if path is None and counties.code != "SC":
        raise InputError(f"The bundled plan is for SC. Give a plan for {counties.code} with --plan.")
    rows = CountyRows(Path(path or BUNDLED_PLAN), counties)
    places, populations = _read_places(rows)
    notices = rows.notices if path else []
    if population is not None:
        second = CountyRows(Path(population), counties)
        added = second.populations()
        planned = {county for region in places.values() for county in region}
        for county in sorted(added.keys() - planned):
            second.note(f"{counties.names[county]} left out: it has no classed shelters in the plan.")
        populations |= added
        notices += second.notices

    regions = []
    for name in sorted(places):
        if not any(any(by_class.values()) for by_class in places[name].values()):
            raise InputError(f"{rows.table.path}: region {name!r} has no places.")
        region = _region(name, counties, places[name], populations)
        if region.lacks_population:
            lacking = ", ".join(region.lacks_population)
            notices.append(f"{region.title} lacks populations for {lacking}, so it cannot be studied or advised.")
        regions.append(region)
    return ShelterPlan(counties.code, tuple(regions), tuple(notices))


def _region(name: str, state: State, places: dict[int, dict[int, int]], people: dict[int, float]) -> Region:
    counties = sorted(places)
    last = max(k for by_class in places.values() for k, count in by_class.items() if count)
    return Region(
        name,
        state.code,
        counties=tuple(state.names[county] for county in counties),
        fips=tuple(state.fips[county] for county in counties),
        population=tuple(people.get(county) for county in counties),
        capacity=tuple(tuple(places[county].get(k, 0) for k in range(1, last + 1)) for county in counties),
    )


def _read_places(rows: CountyRows) -> tuple[Places, dict[int, float]]:
    table, roles, classes = rows.table, rows.layout.roles, rows.layout.classes
    if not classes and "capacity" not in roles:
        raise InputError(
            f"{table.path}: found neither a capacity column nor a column per class (C1 or 'Class 1'). "
            f"Its columns: {', '.join(table.header)}."
        )
    if classes and not 1 <= min(classes) <= max(classes) <= limits.CLASSES:
        raise InputError(f"{table.path}: class columns must be numbered from 1 to the limit of {limits.CLASSES}.")
    _describe_columns(rows)
    cells = [_CLASS_CELL.fullmatch(words(rows.cell(row, "shelter_class"))) for row in table.rows]
    letters = {cell["letter"] for cell in cells if cell and cell["letter"]} or set(rows.layout.class_letters)

    places: Places = defaultdict(lambda: defaultdict(lambda: defaultdict(int)))
    populations: dict[int, float] = {}
    for row, county in rows:
        rows.add_population(row, county, populations)
        if classes:
            region = _row_region(rows, row, min(letters) if len(letters) == 1 else "", letters)
            if county in places[region]:
                column = roles.get("county", roles.get("fips", 0))
                raise table.error(row, column, f"{rows.state.names[county]} already has a row.")
            for number, column in classes.items():
                if not row.cells[column]:
                    rows.note(f"row {row.number}, column {table.header[column]!r} is empty: read as no places.")
                places[region][county][number] = int(rows.count(row, column)) if row.cells[column] else 0
        elif found := _row_class(rows, row, county, has_letters=bool(letters)):
            letter, number = found
            count = int(rows.count(row, roles["capacity"]))
            places[_row_region(rows, row, letter, letters)][county][number] += count
    if not places:
        raise InputError(f"{table.path}: there are no classed shelters under the header.")
    return places, populations


def _describe_columns(rows: CountyRows) -> None:
    header, layout = rows.table.header, rows.layout
    used = {at: role.replace("_", " ") for role, at in layout.roles.items()}
    used |= {at: f"class {number}" for number, at in layout.classes.items()}
    rows.note(", ".join(f"{header[at]!r} is {role}" for at, role in sorted(used.items())) + ".")
    if unused := [repr(name) for at, name in enumerate(header) if name and at not in used]:
        rows.note(f"columns not used: {', '.join(unused)}.")
    if not layout.classes and "shelter_class" not in layout.roles:
        rows.note("there are no classes, so all places make class 1.")
    for number in range(1, max(layout.classes, default=0)):
        if number not in layout.classes:
            rows.note(f"there is no column for class {number}, so it has no places.")


def _row_class(rows: CountyRows, row: Row, county: int, has_letters: bool) -> tuple[str, int] | None:
    """The region letter and class of a row, or None for a shelter in no class."""
    if "shelter_class" not in rows.layout.roles:
        return "", 1
    text, column = rows.cell(row, "shelter_class"), rows.layout.roles["shelter_class"]
    match = _CLASS_CELL.fullmatch(words(text))
    # Among codes such as C1, a bare number is a shelter's own serial number.
    if not text or (has_letters and match and text[0].isdigit()):
        shelter = f"{rows.state.names[county]}, {rows.cell(row, 'capacity')} places"
        rows.leave_out(row, f"the shelter ({shelter}) is unclassed: {text!r} names no class")
        return None
    if not match or text.startswith("-"):
        raise rows.table.error(row, column, f"{text!r} is not a class. Write 1, 'Class 1' or C1.")
    if not 1 <= int(match["number"]) <= limits.CLASSES:
        raise rows.table.error(row, column, f"{text!r}: classes count from 1 to the limit of {limits.CLASSES}.")
    return match["letter"] or "", int(match["number"])


def _row_region(rows: CountyRows, row: Row, letter: str, letters: set[str]) -> str:
    if "region" in rows.layout.roles:
        if not (name := rows.cell(row, "region")):
            raise rows.table.error(row, rows.layout.roles["region"], "the region is missing.")
        return region_name(name)
    if rows.state.code == "SC" and letter in _SC_REGIONS:
        return _SC_REGIONS[letter]
    return letter if letter and len(letters) > 1 else UNNAMED_REGION
