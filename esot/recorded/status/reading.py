"""From a source to the rows of its status list, with one row to a shelter."""

from dataclasses import dataclass
from datetime import UTC, datetime
from urllib.parse import quote, unquote, urlsplit

from esot.english import counted, listed
from esot.errors import EsotError, InputError
from esot.geography.counties import load_state
from esot.plan.model import name_key
from esot.plan.read.status_list import StatusList, StatusRow, read_status_list
from esot.recorded.status.fetch import Fetched, fetch_list, is_remote
from esot.recorded.status.row_times import read_times
from esot.settings import RecordSettings

_LABEL = "status list"
_SHORTEST_SECRET = 8
_UNDATED = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Reading:
    """``rows`` are by ``shelter_key``, in the list's order. ``times`` gives the moment for a row's ``updated``."""

    table: StatusList
    rows: dict[str, StatusRow]
    times: dict[str, datetime]
    notices: tuple[str, ...]
    saved_at: datetime | None = None


def read_source(source: str, state: str, settings: RecordSettings, is_offline: bool = False) -> Reading:
    """An error is a whole sentence, and never repeats the source."""
    return read_fetched(fetch_source(source, settings, is_offline), source, state, settings)


def fetch_source(source: str, settings: RecordSettings, is_offline: bool = False) -> Fetched:
    try:
        return fetch_list(source, settings, is_offline)
    except EsotError as error:
        raise type(error)(f"The status list could not be had: {error}.") from None


def read_fetched(fetched: Fetched, source: str, state: str, settings: RecordSettings) -> Reading:
    table = _table(fetched.content, source, state, settings)
    times = read_times((row.updated for row in table.rows), load_state(state).zone)
    rows, repeats = _one_to_a_shelter(table.rows, times.by_cell)
    notices = [*(_without_source(notice, source) for notice in table.notices), *times.notices]
    if repeats:
        names = listed(list(dict.fromkeys(repeats)), most=5)
        notices.append(f"{counted(len(repeats), 'row')} repeated a shelter, whose latest row is used: {names}.")
    return Reading(table, rows, times.by_cell, tuple(notices), fetched.saved_at)


def _table(content: bytes, source: str, state: str, settings: RecordSettings) -> StatusList:
    flags = settings.model_dump(include={"columns", "sheet", "where"})
    try:
        table = read_status_list(content, state, label=_LABEL, **flags)
        if not table.is_partial:
            return table
        cause = "it is cut off, and its last rows are missing."
    except InputError as error:
        cause = _without_source(str(error), source).removeprefix(_LABEL).lstrip(":, ")
    raise InputError(f"The status list could not be read: {cause}")


def _without_source(text: str, source: str) -> str:
    """A server may send back a page that quotes the address, and an error may quote that page."""
    if not is_remote(source):
        return text
    parts = urlsplit(source)
    values = [pair.partition("=")[2] for pair in parts.query.split("&")]
    pieces = [source, parts.netloc, parts.password or "", parts.path, *values]
    spellings = {spell(piece) for piece in pieces for spell in (str, quote, unquote) if len(piece) >= _SHORTEST_SECRET}
    for secret in sorted(spellings, key=len, reverse=True):
        text = text.replace(secret, "…")
    return text


def _one_to_a_shelter(
    rows: tuple[StatusRow, ...], times: dict[str, datetime]
) -> tuple[dict[str, StatusRow], list[str]]:
    """Also the names in the rows that were passed over. A log has a row for each report, and the latest holds."""
    by_key: dict[str, StatusRow] = {}
    repeats = []
    for row in rows:
        key = _shelter_key(row)
        while key in by_key and not (row.name or row.id or row.updated):
            key += "+"  # nothing shows that such rows of a county are of one shelter
        if earlier := by_key.get(key):
            repeats.append(row.name or f"row {row.number}")
            if times.get(row.updated, _UNDATED) < times.get(earlier.updated, _UNDATED):
                continue
        by_key[key] = row
    return by_key, repeats


def _shelter_key(row: StatusRow) -> str:
    """The buildings of a campus may share an id, and namesakes a county."""
    point = "" if row.longitude is None else f"{row.longitude:.2f},{row.latitude:.2f}"
    which = row.id or "/".join((row.fips or "", name_key(row.address or "") or point))
    return f"{name_key(row.name)}/{which}"
