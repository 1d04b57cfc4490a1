"""Shelters that are out of use, by a status, a tick, a note or a mark in the name."""

import re
from collections.abc import Callable, Collection
from functools import cache

from esot.files.tables import words
from esot.plan.entries import Entry, describe, leave_out
from esot.plan.figures import is_missing
from esot.plan.flags import where_flag
from esot.plan.rows import CountyRows
from esot.plan.samples import is_figure, sample

_GONE = "|".join(
    (
        r"de[ -]?comm?(iss?ion(ed|ing)?)?|demolished|razed|torn down|condemned|destroyed|retired|defunct|disused",
        r"perm(anently|\.)? closed|closed (permanently|for good|indefinitely|down)|do not use",
        r"no longer (a shelter|used|in use|in service|active|available|exists)|out of (service|commission|use)",
    )
)
_UNFIT = "|".join(
    (
        r"in ?active|deactivated|disabled|removed|deleted|archived|withdrawn|discontinued|abandoned|sold|obsolete",
        r"terminated|delisted|cancell?ed|suspended|expired|rejected|former(ly)?|no longer|off ?line|oos|duplicate",
        r"unusable|unavailable|unsuitable|unsafe|unfit|inoperable|ineligible",
        r"(not|non) ?(active|usable|available|approved|suitable|operational|in service|a shelter)",
        r"proposed|under (construction|renovation|repair)|closed for (renovation|repair|construction)s?",
        r"closed (in |since )?\d{4}",
    )
)
# 'Closed' alone is how FEMA says that nobody is inside today.
_OUT_OF_USE = re.compile(rf"(?<!not )(?<!never )\b({_GONE}|{_UNFIT})\b")
_IN_USE = re.compile(
    r"(?!not |non )(.* )?((re ?)?(activ|open|commission)\w*|closed|full|alert|stand ?by|available|ready|operational"
    r"|approved|primary|secondary|backup|reserve|in (service|use)|current|existing|usable|verified|good|fair|yes|true"
    r"|\w\w?|\d+)( .*)?"
)
_NOTE_OF_END = re.compile(rf"(?i)\W*({_GONE})\b")
_NAME_OF_END = re.compile(rf"(?i)(?:[(\[*]|\s[-–—])\s*({_GONE}|inactive|duplicate)\W*$|\b(do not use|decommissioned)\b")
_YEAR = re.compile(r"\b(19|20)\d\d\b|\d+/\d+/\d+")
_YES = ("yes", "y", "true", "t", "1", "x")
_NO = ("no", "n", "false", "f", "0")
_HIFLD_UNKNOWN = "NOT AVAILABLE"

_Test = Callable[[str], str]  # from a cell to the reason why its shelter is out of use, or to nothing


def drop_out_of_use(rows: CountyRows, entries: list[Entry], chosen_columns: Collection[int]) -> None:
    """A status in one of ``chosen_columns`` was asked for with ``--where``, and is not judged again."""
    tests = {column: test for column, test in _tests(rows).items() if column not in chosen_columns}
    for entry in entries:
        reasons = [test(entry.line.row.cells[column]) for column, test in tests.items()]
        if _NAME_OF_END.search(entry.name):
            reasons.append("marked in its name")
        if entry.places and any(reasons):
            leave_out(rows, entry, "the shelter is out of use", f"{describe(rows, entry)}: {max(reasons)}")
    counted = [entry for entry in entries if entry.total]
    for column in rows.layout.statuses:
        if column not in chosen_columns:
            _query_statuses(rows, counted, column)


def _tests(rows: CountyRows) -> dict[int, _Test]:
    tests: dict[int, _Test] = dict.fromkeys(rows.layout.statuses, cache(_status_word))
    for role, test in (("is in use", _if_no), ("is out of use", _if_yes), ("notes", _noted_word)):
        if role in rows.layout.roles:
            tests[rows.layout.roles[role]] = test
    # Under 'Available', 0 among other counts is a full shelter.
    ticks = rows.layout.roles.get("is in use")
    if ticks is not None and any(is_figure(cell) and cell not in _YES + _NO for cell in sample(rows.table, ticks)):
        del tests[ticks]
    return tests


def _query_statuses(rows: CountyRows, counted: list[Entry], column: int) -> None:
    """Lists the shelters that count although their status may mean that they should not."""
    cells = {entry.line.row.cells[column] for entry in counted}
    doubtful = {cell for cell in cells if not is_missing(cell) and not _IN_USE.fullmatch(words(cell))}
    # Beside 'Active', and with nothing 'Open', 'Closed' may mean for good.
    if "active" in map(words, cells) and "open" not in map(words, cells):
        doubtful |= {cell for cell in cells if words(cell) == "closed"}
    if not doubtful:
        return
    name = rows.table.header[column]
    doubt = f"it counts, whatever its {name!r} means. To choose rows, add {where_flag(name, 'VALUE')}"
    for entry in counted:
        if entry.line.row.cells[column] in doubtful:
            rows.notices.warn(entry.line.row, doubt, describe(rows, entry))


def _status_word(cell: str) -> str:
    found = _OUT_OF_USE.search(words(cell))
    return found[0] if found and cell != _HIFLD_UNKNOWN else ""


def _noted_word(cell: str) -> str:
    found = _NOTE_OF_END.match(cell)
    return found[1].casefold() if found else ""


def _if_no(cell: str) -> str:
    return "not active" if cell.casefold() in _NO else ""


def _if_yes(cell: str) -> str:
    return "decommissioned" if cell.casefold() in _YES or _YEAR.search(cell) else ""
