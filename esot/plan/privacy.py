"""Keeps contacts out of everything that is made from a plan.

A remark, or a row whose cells have slipped, can put a person's name or number in any column. So a message
shows a cell only if its form rules that out, and otherwise goes by the row and the column.
"""

import re
from collections.abc import Iterable, Sequence

from esot.files.tables import Row, words

_CONTACT_WORD = r"contacts?|poc|phones?|telephone|tel|cell|mobile|fax|e ?mail|hotline|manager|mgr|coordinator"
_CONTACT_COLUMN = re.compile(
    rf"\b({_CONTACT_WORD}|owner|director|principal|keyholder|custodian|staff|person|first name|last name|by)\b"
    r"|phone|contact|\borg \w+ (ph|na)|\borg poc"
)
_PHONE_OR_EMAIL = re.compile(r"(?<![\d.])(\+?1[ .-]?)?(\(?\d{3}\)?[ ./-]{0,2})?\d{3}[ .-]?\d{4}(?!\d)|\S+@\S+\.\w")
_NOT_A_PERSON_COLUMN = re.compile(r"(?i)phone|tel|fax|mail|owner|organi")
_LEAD_IN = r"\s*(contact|call|ask for|attn|c/o|poc|mgr|manager|principal|phone|tel)\b"
_ASIDE = re.compile(rf"(?i)([(\[,;:/|]|\s[-–—]){_LEAD_IN}")
_ALL_ASIDE = re.compile(rf"(?i){_LEAD_IN}")
_FULL_NAME = re.compile(r"\b[A-Z][A-Za-z]+ [A-Z][A-Za-z]+")
_BUILDING_WORD = re.compile(
    r"(?i)\b(school|high|middle|elem(entary)?|primary|academy|college|university|[hme]s|cent(er|re)|ctr|gym(nasium)?"
    r"|hall|church|chapel|baptist|methodist|temple|armory|arena|library|annex|building|complex|shelter|ymca)\b"
)
_SEPARATOR = re.compile(r"[(\[,;:/|]|\s[-–—]\s|\b(?i:contact|call|attn|poc)\b")
_HARMLESS = re.compile(r"[-−+(<>~$]?[\d.,' ]*[%+)]?|[a-z]{1,8}|NaN|#[A-Z/0!?]+|=[A-Z\d$:,.+*/() -]*|[A-Za-z]-?\d+")
_MOST_DIGITS = 6


def is_contact_column(header: str) -> bool:
    return bool(_CONTACT_COLUMN.search(words(header)) or has_phone_or_email(header))


def has_phone_or_email(text: str) -> bool:
    return bool(_PHONE_OR_EMAIL.search(text))


def has_building_word(name: str) -> bool:
    return bool(_BUILDING_WORD.search(name))


def quoted(cell: str) -> str:
    """A figure or code as a message may show it."""
    is_harmless = _HARMLESS.fullmatch(cell) and sum(map(str.isdigit, cell)) <= _MOST_DIGITS
    return repr(cell) if is_harmless else "the cell"


def without_contact(name: str) -> str:
    """A name without a contact typed after it, as in 'Pine High (call Ann, 555-0100)'. It may leave nothing."""
    if has_phone_or_email(name):
        name = _before_number(name)
    if aside := _ASIDE.search(name):
        name = name[: aside.start()]
    is_all_aside = _ALL_ASIDE.match(name) and not has_building_word(name)
    return "" if is_all_aside else name.strip()


def _before_number(name: str) -> str:
    """The words beside a number may be its owner's name, so only a part set off before them is kept."""
    first_part = _SEPARATOR.split(name)[0]
    if has_phone_or_email(first_part):
        return ""
    is_owner_after = _FULL_NAME.search(name, len(first_part))
    return first_part if is_owner_after or has_building_word(first_part) else ""


class Contacts:
    """The people in a table's columns of contacts, who may have been typed in its other cells too."""

    def __init__(self, header: Sequence[str], rows: Iterable[Row]) -> None:
        columns = [at for at, name in enumerate(header) if _is_person_column(name)]
        cells = {row.cells[at] for row in rows for at in columns}
        self._names = {cell.casefold() for cell in cells if " " in cell and not has_building_word(cell)}

    def cut_from(self, name: str) -> str:
        """The name up to its first part that is a contact."""
        name = without_contact(name)
        starts = [0, *(mark.end() for mark in _SEPARATOR.finditer(name))]
        for start, part in zip(starts, _SEPARATOR.split(name), strict=True):
            if part.strip(" )]").casefold() in self._names:
                return name[:start].rstrip(" ([,;:/|-–—")
        return name


def _is_person_column(header: str) -> bool:
    return is_contact_column(header) and not _NOT_A_PERSON_COLUMN.search(header)
