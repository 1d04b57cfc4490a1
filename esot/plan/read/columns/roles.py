"""Finds each column's role, from the flags, the header and the cells."""

from collections.abc import Callable, Mapping, Sequence

from esot.errors import InputError
from esot.files.tables import Table, words
from esot.geography.counties import State
from esot.geography.states import state_code, state_in
from esot.plan.read import privacy
from esot.plan.read.buildings.traits import names_special_needs
from esot.plan.read.columns import headers
from esot.plan.read.columns.capacities import capacity_columns, find_places
from esot.plan.read.columns.cell_kinds import (
    holds_counts,
    holds_figures,
    is_figure,
    is_like_percentages,
    is_share,
    sample,
)
from esot.plan.read.columns.layout import Claims, Layout
from esot.plan.read.flags import column_flag, column_flags

_SURE_ROLES = ("county", "fips", "region", "class")
_DETAIL_ROLES = (
    "building", "address", "city", "id", "notes", "is in use", "is out of use",
    "latitude", "longitude", "point", "geometry latitude", "geometry longitude",
)  # fmt: skip


def find_layout(table: Table, state: State, named: Mapping[str, str], needs_places: bool = True) -> Layout:
    """``named`` gives a column's name by role, as ``--column`` does."""
    claims = Claims(table, named)
    for role in _SURE_ROLES:
        claims.take_only(role, claims.matches(role))
    if "region" not in claims.settled and (zones := claims.matches("zone")):
        claims.take_only("region", zones)
        claims.layout.doubtful.add("region")
    _find_state(claims, state)
    _find_name(claims, state)
    _find_details(claims)
    _find_demand(claims)
    if needs_places:
        find_places(claims)
    if needs_places and claims.layout.lists_buildings:
        _find_traits(claims)
    return claims.layout


def find_status_layout(table: Table, state: State, named: Mapping[str, str]) -> Layout:
    """For a list of what is open, where a population is the people inside, and a capacity may be lacking."""
    claims = Claims(table, named)
    for role in ("county", "fips"):
        claims.take_only(role, claims.matches(role))
    _find_state(claims, state)
    _find_name(claims, state)
    _find_details(claims)
    claims.take_only("occupancy", [at for at in claims.matches("occupancy") if not is_share(table, at)])
    claims.seek("updated", "is open")
    claims.take_only("capacity", capacity_columns(claims))
    layout = claims.layout
    if not (layout.statuses or layout.roles.keys() & {"occupancy", "capacity", "is open"}):
        remedy = "Name a column with --column occupancy=NAME or --column status=NAME."
        raise InputError(f"{table.source}: it says nothing of the people inside, or of what is open. {remedy}")
    return layout


def _find_traits(claims: Claims) -> None:
    table = claims.table
    claims.seek("evacuation_zone", "surge_zone", "pets")
    claims.take("site", [at for at in claims.matches("site") if _holds_names(claims, at, variety=0)])
    # A count under 'Special needs' is of the places set aside in a building that takes everyone.
    for role in ("special_needs", "general_population"):
        claims.take(role, [at for at in claims.matches(role) if not holds_counts(table, at)])
    kinds = claims.matches("kind of shelter")
    claims.take("special_needs", [at for at in kinds if any(map(names_special_needs, table.spellings(at)))])


def _find_state(claims: Claims, state: State) -> None:
    if "state" in claims.settled:
        return
    columns = [at for at in claims.matches("state") if _holds_states(claims, at)]
    if not columns:
        _refuse_unclear_state(claims, state)
    if len(columns) > 1:
        columns = _agreeing_states(claims, columns)
    claims.take("state", columns)


def _holds_states(claims: Claims, column: int) -> bool:
    """A column named State may hold a condition, such as 'Active', and 'Building state' may be 'OK'."""
    cells = sample(claims.table, column)
    codes = set(map(state_in, cells)) - {None}
    if words(claims.free[column]) in ("state", "state code", "st"):
        return bool(codes)
    return codes != {"OK"} and _mostly(lambda cell: state_in(cell) is not None, cells)


def _agreeing_states(claims: Claims, columns: list[int]) -> list[int]:
    """The columns, the fullest first. They are refused if they give one row two states."""
    spellings = {tuple(row.cells[at] for at in columns) for row in claims.table.rows}
    if any(len(set(map(state_in, cells)) - {None}) > 1 for cells in spellings):
        raise claims.doubt("state", "the state", columns)
    return sorted(columns, key=lambda at: sum(not row.cells[at] for row in claims.table.rows))


def _refuse_unclear_state(claims: Claims, state: State) -> None:
    """A column such as 'Reporting state' matters only if it names another state."""
    for at, name in enumerate(claims.free):
        if not headers.fits(name, "about a state"):
            continue
        codes = [state_code(cell) for cell in claims.table.spellings(at) if cell]
        is_of_states = 2 * codes.count(None) < len(codes)
        if is_of_states and set(codes) - {None, "OK", state.code}:
            remedy = f"Choose with {column_flag('state', name)} or, if it is not, {column_flag('state', '')}"
            raise InputError(f"{claims.table.source}: column {name!r} could be the shelters' state. {remedy}")


def _find_name(claims: Claims, state: State) -> None:
    if "name" in claims.settled:
        return
    plain = claims.matches("name")
    # Beside a column 'Name', one called 'Shelter' or 'Facility' may hold only Yes and No, or a type.
    variety = len(set(sample(claims.table, plain[0]))) if plain else 0
    short = [at for at in claims.matches("short name") if _holds_names(claims, at, variety)]
    candidates = [*claims.matches("full name"), *short, *plain, *claims.matches("building"), *claims.matches("address")]
    with_names = [at for at in candidates if _holds_names(claims, at, variety=0)]
    columns = [at for at in with_names if not _is_county(claims, at, state)]
    if columns and privacy.is_bare_name(claims.free[columns[0]]):
        columns = [_name_or_rival(claims, columns[0])]
    claims.take("name", columns)


def _name_or_rival(claims: Claims, bare: int) -> int:
    """A column called only 'Name' may hold contacts, while another names the buildings."""
    table = claims.table
    names = sample(table, bare)
    if _mostly(privacy.is_plainly_building, names):
        return bare
    others = [at for at, cell in enumerate(claims.free) if at != bare and headers.fits(cell, "about buildings")]
    rivals = [at for at in others if _mostly(privacy.is_name_of_building, sample(table, at))]
    is_like_people = _mostly(privacy.may_be_person, names) and not any(map(privacy.is_plainly_building, names))
    is_like_contacts = is_like_people and privacy.is_among_contacts(table.header, bare)
    if not rivals and not is_like_contacts:
        return bare
    if is_like_contacts and len(rivals) == 1 and _tells_apart(table, rivals[0], bare):
        return rivals[0]
    if others:
        raise claims.doubt("name", "the shelters' names", sorted([bare, *(rivals or others)]))
    name = table.header[bare]
    remedy = f"Choose with {column_flag('name', name)} or, for contacts, {column_flag('name', '')}"
    raise InputError(f"{table.source}: column {name!r} could name shelters or their contacts. {remedy}")


def _mostly(test: Callable[[str], bool], cells: Sequence[str]) -> bool:
    return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)


def _tells_apart(table: Table, column: int, other: int) -> bool:
    """Whether a column has as many different cells as the other."""
    return len(set(sample(table, column))) >= len(set(sample(table, other)))


def _holds_names(claims: Claims, column: int, variety: int) -> bool:
    cells = {cell.casefold() for cell in sample(claims.table, column)}
    is_count = claims.free[column].casefold().endswith("s") and all(map(is_figure, cells))
    return not is_count and not cells <= {"yes", "no", "y", "n"} and 2 * len(cells) > variety


def _is_county(claims: Claims, column: int, state: State) -> bool:
    """In a table from the Census, NAME is the county's."""
    if "county" in claims.layout.roles:
        return False
    return all(state.find(cell) is not None and not cell.isdigit() for cell in sample(claims.table, column))


def _find_details(claims: Claims) -> None:
    layout = claims.layout
    if "status" in claims.settled:
        layout.statuses = [layout.roles.pop("status")] if "status" in layout.roles else []
        claims.settled |= {"is in use", "is out of use", "notes"}
    else:
        layout.statuses = _without_geocoders(claims, claims.matches("status"))
    if claims.settled & {"latitude", "longitude"}:
        claims.settled |= {"point", "geometry latitude", "geometry longitude"}
    claims.seek(*_DETAIL_ROLES)


def _without_geocoders(claims: Claims, statuses: list[int]) -> list[int]:
    """A geocoder adds a bare 'Status' of one letter, for a match, a tie or none."""
    coded = {
        at for at in statuses if words(claims.free[at]) == "status" and set(sample(claims.table, at)) <= set("MTU")
    }
    return [at for at in statuses if at not in coded] or statuses


def _find_demand(claims: Claims) -> None:
    if "demand" in claims.settled:
        return
    has_shares = _set_shares_aside(claims)
    for kind in headers.PEOPLE_ROLES:
        columns = claims.matches(kind)
        if len(columns) > 1:
            columns = [at for at in columns if holds_figures(claims.table, at)]
        if not columns:
            continue
        if has_shares and kind == "population":
            remedy = f"to use it, add {column_flags('demand', claims.table, columns)}"
            claims.layout.notes.append(f"the population that it is a share of is not the demand either; {remedy}.")
            return
        claims.take_only("demand", columns)
        if kind in ("sheltered", "population"):
            claims.layout.doubtful.add("demand")
        return


def _set_shares_aside(claims: Claims) -> bool:
    """Whether any column gives people as a percentage."""
    marked = {at for at in range(len(claims.free)) if _is_share_of_people(claims, at)}
    unmarked = {at for at in claims.matches("vulnerable") if is_like_percentages(claims.table, at)}
    for at in sorted(marked | unmarked):
        claims.layout.notes.append(f"{claims.free[at]!r} is a percentage, so it is not the demand.")
        claims.free[at] = ""
    return bool(marked or unmarked)


def _is_share_of_people(claims: Claims, column: int) -> bool:
    name = claims.free[column]
    if headers.fits(name, *headers.PEOPLE_ROLES):
        return is_share(claims.table, column)
    return headers.fits(name, "about people") and headers.is_percentage(name)
