"""Shelters that are out of use, by a status, a tick, a note or a mark in the name."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from esot.files.tables import words
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import holds_counts
from esot.plan.read.flags import where_flag
from esot.plan.read.privacy import is_contact_column
from esot.plan.read.rows import status_words
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entries import Entry, describe, leave_out
from esot.plan.read.rows.figures import is_missing

_SITE_WORD = r"shelters?|facility|site|school|building|bldg|location|fac"
# A header with any other word, such as 'Internet Status', may be about something else.
_OWN_STATUS = re.compile(
    rf"(({_SITE_WORD}|status|stat|state|st|condition|availability|life ?cycle|disposition|current|overall|record"
    r"|op|ops|oper|operating|operations?|operational|use|usage|service|active|inactive|open|closed|physical|structural"
    r"|hurricane|evacuation|emergency|nss|fema|arc|red cross|code|cd|c|co|desc|description|name|type|flag|of|or|the"
    r"|y n|\d+)\b ?)+"
)
_EITHER_WAY = re.compile(
    rf"(({_SITE_WORD}) )?(active|open) (or |vs )?(inactive|not|closed|retired|decommissioned)|inactive (or )?active"
)
_LIKE_NOTES = re.compile(
    rf"(({_SITE_WORD}|general|other|additional) )?((note|remark|comment)s?( \d+)?|description|type|category|kind|usage)"
    r"|(in )?use"
)
_NAME_OF_END = re.compile(
    rf"(?i)(?:[(\[*]|\s[-–—])\s*({status_words.GONE}|duplicate)\W*$|\bdo not use\b(?! [a-z])|^do not use\b"
    r"|\bdecommissioned\b"
)
_HEADING_OF_END = re.compile(rf"({status_words.GONE}|former)( ({_SITE_WORD}|facilities)s?)*")
_YEAR = re.compile(r"\b(19|20)\d\d\b|\d+/\d+/\d+")
_YES = ("yes", "y", "true", "t", "1", "x")
_NO = ("no", "n", "false", "f", "0")
_INITIALS = {"a": "", "i": "inactive", "d": "decommissioned"}


@dataclass
class _Verdicts:
    """A column's cells that put a shelter out of use, each with its reason, and those that may."""

    reasons: dict[str, str]
    doubtful: set[str]


_Judge = Callable[[set[str]], _Verdicts]


def drop_out_of_use(rows: CountyRows, entries: list[Entry], chosen_columns: Collection[int], is_named: bool) -> None:
    """A status in one of ``chosen_columns`` was asked for with ``--where``, and is not judged again.

    ``is_named`` says that ``--column`` settles which column is the status.
    """
    judges: dict[int, _Judge] = dict.fromkeys(rows.layout.statuses, _judge_statuses) if is_named else _judges(rows)
    rows.layout.statuses = [column for column, judge in judges.items() if judge is _judge_statuses]
    verdicts = {
        column: judge(_given_cells(entries, column)) for column, judge in judges.items() if column not in chosen_columns
    }
    for entry in entries:
        reasons = [verdict.reasons.get(entry.line.row.cells[column], "") for column, verdict in verdicts.items()]
        if _NAME_OF_END.search(entry.name):
            reasons.append("marked in its name")
        if entry.places and any(reasons):
            leave_out(rows, entry, "the shelter is out of use", f"{describe(rows, entry)}: {max(reasons)}")
    for column, verdict in verdicts.items():
        if verdict.doubtful:
            _query(rows, entries, column, verdict.doubtful)
    _query_sections(rows, entries)


def _given_cells(entries: list[Entry], column: int) -> set[str]:
    return {entry.line.row.cells[column] for entry in entries} - {""}


def _query(rows: CountyRows, entries: list[Entry], column: int, doubtful: set[str]) -> None:
    """Lists the shelters that count although a cell may mean that they should not."""
    name = rows.table.header[column]
    doubt = f"it counts, whatever its {name!r} means. To choose rows, add {where_flag(name, 'VALUE')}"
    for entry in entries:
        cell = entry.line.row.cells[column]
        if cell in doubtful and entry.total and not is_missing(cell):
            rows.notices.warn(entry.line.row, doubt, describe(rows, entry))


def _query_sections(rows: CountyRows, entries: list[Entry]) -> None:
    """Lists the shelters under a heading such as 'Decommissioned shelters', since nothing marks where it ends."""
    by_number = {entry.line.row.number: entry for entry in entries}
    is_under_heading = False
    for row in rows.table.rows:
        entry = by_number.get(row.number)
        if entry is None:
            if not rows.layout.has_figures(row) and len(texts := set(row.cells) - {""}) == 1:
                is_under_heading = bool(_HEADING_OF_END.fullmatch(words(texts.pop())))
        elif is_under_heading and entry.total:
            doubt = "it counts, though it is under a heading for shelters out of use. If it is one, give it a status"
            rows.notices.warn(row, doubt, describe(rows, entry))


def _judges(rows: CountyRows) -> dict[int, _Judge]:
    """How to read each column that may speak of a shelter's use."""
    layout = rows.layout
    header = rows.table.header
    taken = {at for role, at in layout.roles.items() if role not in ("notes", "special_needs")}
    names = {at: words(name) for at, name in enumerate(header) if at not in taken and not is_contact_column(name)}
    is_row_a_county = bool(layout.classes) and not layout.lists_buildings

    judges: dict[int, _Judge] = {}
    for at, name in names.items():
        if _EITHER_WAY.fullmatch(name) or (at in layout.statuses and _OWN_STATUS.fullmatch(name)):
            judges[at] = _judge_statuses
        elif at in layout.statuses and not status_words.names_a_part(name):
            judges[at] = _judge_other_statuses
        elif _LIKE_NOTES.fullmatch(name) or headers.matches([name], "notes"):
            judges[at] = _judge_county_notes if is_row_a_county else _judge_notes
    # Under 'Available', 0 among other counts is a full shelter.
    if "is in use" in layout.roles and not holds_counts(rows.table, layout.roles["is in use"]):
        judges[layout.roles["is in use"]] = _judge_ticks_of_use
    if "is out of use" in layout.roles:
        judges[layout.roles["is out of use"]] = _judge_ticks_of_end
    return judges


def _judge_statuses(cells: set[str]) -> _Verdicts:
    spellings = set(map(words, cells))
    codes = _codes(spellings)
    reasons = {cell: status_words.status_of_end(cell) or codes.get(words(cell), "") for cell in cells}
    doubtful = {cell for cell in cells if not status_words.is_status_in_use(cell)}
    # Beside 'Active', and with nothing 'Open', 'Closed' may mean for good.
    if "active" in spellings and "open" not in spellings:
        doubtful |= {cell for cell in cells if words(cell) == "closed"}
    return _Verdicts(reasons, doubtful)


def _codes(spellings: set[str]) -> dict[str, str]:
    """What short statuses mean, where their opposites stand beside them. Among A to F, D is a grade."""
    if "a" in spellings and spellings <= _INITIALS.keys():
        return _INITIALS
    if spellings & {"yes", "y", "true", "active"}:
        return dict.fromkeys(("no", "n", "false", "0"), "not active")
    return {}


def _judge_other_statuses(cells: set[str]) -> _Verdicts:
    return _Verdicts({}, set(filter(status_words.mentions_end, cells)))


def _judge_notes(cells: set[str]) -> _Verdicts:
    hints = set(filter(status_words.may_speak_of_end, cells))
    reasons = {cell: status_words.note_of_end(cell) for cell in hints}
    return _Verdicts(reasons, set(filter(status_words.hints_at_end, hints)))


def _judge_county_notes(cells: set[str]) -> _Verdicts:
    """No note takes away all of a county's classes."""
    return _Verdicts({}, _judge_notes(cells).doubtful)


def _judge_ticks_of_use(cells: set[str]) -> _Verdicts:
    verdicts = _judge_statuses(cells)
    verdicts.reasons |= {cell: "not active" for cell in cells if cell.casefold() in _NO}
    return verdicts


def _judge_ticks_of_end(cells: set[str]) -> _Verdicts:
    ticked = {cell for cell in cells if cell.casefold() in _YES or _YEAR.search(cell)}
    reasons = {cell: "decommissioned" if cell in ticked else status_words.status_of_end(cell) for cell in cells}
    unticked = {cell for cell in cells if words(cell) in (*_NO, "") or status_words.is_status_in_use(cell)}
    return _Verdicts(reasons, cells - unticked)
