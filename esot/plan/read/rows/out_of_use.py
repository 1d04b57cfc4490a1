"""Shelters that are out of use, by a status, a tick, a note or a mark in the name."""

import re
from collections.abc import Callable, Collection

from esot.files.tables import words
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import holds_counts
from esot.plan.read.flags import where_flag
from esot.plan.read.privacy import is_contact_column
from esot.plan.read.rows import status_words
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry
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

# A judge takes a cell and the words of all its column's cells. It gives why the shelter is out of use,
# _IN_DOUBT if it may be, or nothing.
_Judge = Callable[[str, set[str]], str]
_IN_DOUBT = "?"


def drop_out_of_use(rows: CountyRows, entries: list[Entry], chosen_columns: Collection[int], is_named: bool) -> None:
    """A status in one of ``chosen_columns`` was asked for with ``--where``, and is not judged again.

    ``is_named`` says that ``--column`` settles which column is the status.
    """
    judges: dict[int, _Judge] = dict.fromkeys(rows.layout.statuses, _judge_status) if is_named else _judges(rows)
    rows.layout.statuses = [column for column, judge in judges.items() if judge is _judge_status]
    verdicts = {at: _verdicts(entries, at, judge) for at, judge in judges.items() if at not in chosen_columns}
    for entry, *said in zip(entries, *verdicts.values(), strict=True):
        reasons = set(said) - {"", _IN_DOUBT}
        if _NAME_OF_END.search(entry.name):
            reasons.add("marked in its name")
        if entry.places and reasons:
            entry.places = {}
            rows.notices.leave_out(entry.row, "the shelter is out of use", f"{entry.label}: {max(reasons)}")
    for column, said in verdicts.items():
        name = rows.table.header[column]
        for entry, verdict in zip(entries, said, strict=True):
            if verdict == _IN_DOUBT and entry.total and not is_missing(entry.row.cells[column]):
                rows.query(
                    entry, f"it counts, whatever its {name!r} means. To choose rows, add {where_flag(name, 'VALUE')}"
                )
    _query_sections(rows, entries)


def _verdicts(entries: list[Entry], column: int, judge: _Judge) -> list[str]:
    """[entry]"""
    cells = [entry.row.cells[column] for entry in entries]
    given = set(cells) - {""}
    spellings = set(map(words, given))
    by_cell = {cell: judge(cell, spellings) for cell in given}
    return [by_cell.get(cell, "") for cell in cells]


def _query_sections(rows: CountyRows, entries: list[Entry]) -> None:
    """Lists the shelters under a heading such as 'Decommissioned shelters', since nothing marks where it ends."""
    by_number = {entry.row.number: entry for entry in entries}
    is_under_heading = False
    for row, _ in rows.located:
        entry = by_number.get(row.number)
        if entry is None:
            if not rows.layout.has_figures(row) and len(texts := set(row.cells) - {""}) == 1:
                is_under_heading = bool(_HEADING_OF_END.fullmatch(words(texts.pop())))
        elif is_under_heading and entry.total:
            doubt = "it counts, though it is under a heading for shelters out of use. If it is one, give it a status"
            rows.query(entry, doubt)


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
            judges[at] = _judge_status
        elif at in layout.statuses and not status_words.names_a_part(name):
            judges[at] = _judge_other_status
        elif _LIKE_NOTES.fullmatch(name) or headers.fits(name, "notes"):
            judges[at] = _judge_county_note if is_row_a_county else _judge_note
    # Under 'Available', 0 among other counts is a full shelter.
    if "is in use" in layout.roles and not holds_counts(rows.table, layout.roles["is in use"]):
        judges[layout.roles["is in use"]] = _judge_tick_of_use
    if "is out of use" in layout.roles:
        judges[layout.roles["is out of use"]] = _judge_tick_of_end
    return judges


def _judge_status(cell: str, spellings: set[str]) -> str:
    text = words(cell)
    if reason := status_words.status_of_end(cell):
        return reason
    # A short status means something only where its opposite stands beside it. Among A to F, D is a grade.
    if text in ("i", "d") and "a" in spellings and spellings <= {"a", "i", "d"}:
        return "inactive" if text == "i" else "decommissioned"
    if text in ("no", "n", "false", "0") and spellings & {"yes", "y", "true", "active"}:
        return "not active"
    # Beside 'Active', and with nothing 'Open', 'Closed' may mean for good.
    may_be_for_good = text == "closed" and "active" in spellings and "open" not in spellings
    return "" if status_words.is_status_in_use(cell) and not may_be_for_good else _IN_DOUBT


def _judge_other_status(cell: str, _: set[str]) -> str:
    return _IN_DOUBT if status_words.mentions_end(cell) else ""


def _judge_note(cell: str, spellings: set[str]) -> str:
    return status_words.note_of_end(cell) or _judge_county_note(cell, spellings)


def _judge_county_note(cell: str, _: set[str]) -> str:
    """No note takes away all of a county's classes."""
    return _IN_DOUBT if status_words.hints_at_end(cell) else ""


def _judge_tick_of_use(cell: str, spellings: set[str]) -> str:
    return "not active" if cell.casefold() in _NO else _judge_status(cell, spellings)


def _judge_tick_of_end(cell: str, _: set[str]) -> str:
    if cell.casefold() in _YES or _YEAR.search(cell):
        return "decommissioned"
    is_unticked = words(cell) in (*_NO, "") or status_words.is_status_in_use(cell)
    return status_words.status_of_end(cell) or ("" if is_unticked else _IN_DOUBT)
