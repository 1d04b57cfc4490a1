"""Keeps contacts out of everything that is made from a plan.

A remark, or a row whose cells have slipped, can put a person's name or number in any column. So a message
shows a cell only if its form rules that out, and otherwise goes by the row and the column.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from esot.files.tables import Table, words

_CONTACT_WORD = r"contacts?|poc|phones?|telephone|tel|cell|mobile|fax|e ?mail|hotline|manager|mgr|coordinator"
_CONTACT_COLUMN = re.compile(
    rf"\b({_CONTACT_WORD}|owner|director|principal|keyholder|custodian|staff|person|first name|last name|by)\b"
    r"|phone|contact|\borg \w+ (ph|na)|\borg poc"
)
_COUNT_COLUMN = re.compile(r"\b(capacity|cap|places|spaces|beds|cots|occupancy|max|maximum|demand|requirement)\b")
# In the name of a count, these say how it was counted.
_HOW_COUNTED = re.compile(
    r"\d+ ?(sq ?\w+|square \w+|sf|ft2|m2) (per )?person"
    r"|(?<!per )\bperson\b|\bby (?!name|whom)\w+|\b(incl|excl)\w* staff"
)
_PHONE_OR_EMAIL = re.compile(r"(?<![\d.])(\+?1[ .-]?)?(\(?\d{3}\)?[ ./-]{0,2})?\d{3}[ .-]?\d{4}(?!\d)|\S+@\S+\.\w")
_SEVEN_DIGITS = re.compile(r"\d\d\d[ .-]?\d\d\d\d")  # a quick test that most texts fail
_NOT_A_PERSON_COLUMN = re.compile(r"(?i)^(?!.*(contact|poc|phone)).*(owner|organi)")
_PART_OF_NAME_COLUMN = re.compile(r"\b(first|last|given|family|sur|[fl]) ?name\b|\b(first|last)$")
_LEAD_IN = r"\s*(contact|call|ask for|attn|c/o|poc|mgr|manager|principal|phone|tel)\b"
_ASIDE = re.compile(rf"(?i)([(\[,;:/|]|\s[-–—]){_LEAD_IN}")
_ALL_ASIDE = re.compile(rf"(?i){_LEAD_IN}")
_FULL_NAME = re.compile(r"\b[A-Z][A-Za-z]+ [A-Z][A-Za-z]+")
_BUILDING_WORD = re.compile(
    r"(?i)\b(school|high|middle|elem(entary)?|primary|academy|college|university|[hme]s|cent(er|re)|ctr|gym(nasium)?"
    r"|hall|church|chapel|baptist|methodist|temple|armory|arena|library|annex|building|complex|shelter|ymca)\b"
)
_ALSO_A_SURNAME = re.compile(r"(?i)\b(hall|church|chapel|temple|arena)\b")
_HIGH = re.compile(r"(?i)\bhigh\b")
_ROOM_WORD = re.compile(
    r"(?i)\b(main|new|old|north|south|east|west|upper|lower|aux\w*|junior|senior|community|rec\w*|public|town|city"
    r"|fellowship|parish|social|dining|cafeteria|room|wing|bldg|and|the|[a-z])\b"
)
_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?")
_PERSON = re.compile(r"[^\W\d_]+(?:[ .,'’-]+[^\W\d_]+){0,4}\.?")
_NOT_IN_A_NAME = re.compile(
    rf"{_CONTACT_WORD}|mrs?|ms|miss|dr|rev|pastor|chief|capt|sgt|lt|coach|jr|sr|ii|iii|principal|director|custodian"
    r"|call|ask|for|at|on|ext|office|home|work|main|days?|nights?|evenings?|after|hours|only|\w"
)
_BETWEEN_PEOPLE = re.compile(r"(?i)\S+@\S+|[\d()\[\],;:/|&–—]+|\s-|-\s|\s(?:and|or)\s")
_SURNAME_FIRST = re.compile(r"^([^\s,]+),")
_SEPARATOR = re.compile(r"[(\[,;:/|]|\s[-–—]\s|\b(?i:contact|call|attn|poc)\b")
_HARMLESS = re.compile(r"[-−+(<>~$]?[\d.,' ]*[%+)]?|[a-z]{1,8}|NaN|#[A-Z/0!?]+|=[A-Z\d$:,.+*/() -]*|[A-Za-z]-?\d+")
_IDENTIFIER = re.compile(r"(?=.*\d)[\w{}#./-]{1,40}")
_PHONE_DIGITS = 10
_MOST_DIGITS = 6
_MOST_NAME_WORDS = 4
_MARKS = " ([,;:/|-–—"


def is_contact_column(header: str) -> bool:
    name = words(header)
    if _COUNT_COLUMN.search(name):
        name = _HOW_COUNTED.sub("", name)
    return bool(_CONTACT_COLUMN.search(name) or has_phone_or_email(header))


def is_bare_name(header: str) -> bool:
    """True of 'Name', which does not say whose."""
    return words(header) in ("name", "label")


def is_among_contacts(header: Sequence[str], column: int) -> bool:
    """Whether a column stands where a contact's name would: next to a phone number or the like, and not first."""
    return column > 0 and any(map(is_contact_column, header[column - 1 : column + 3]))


def has_phone_or_email(text: str) -> bool:
    return bool(("@" in text or _SEVEN_DIGITS.search(text)) and _PHONE_OR_EMAIL.search(text))


def has_building_word(name: str) -> bool:
    return bool(_BUILDING_WORD.search(name))


def is_plainly_building(name: str) -> bool:
    """True of 'Elm Gym', but not of 'Bob Hall'."""
    return has_building_word(_ALSO_A_SURNAME.sub("", name))


def is_name_of_building(text: str) -> bool:
    """True of 'Elm Gym', but not of 'Main Gym' or '1 School Road'."""
    own_words = _ROOM_WORD.sub("", _BUILDING_WORD.sub("", text))
    return has_building_word(text) and bool(_WORD.search(own_words)) and not text[0].isdigit()


def may_be_person(text: str) -> bool:
    return bool(_PERSON.fullmatch(text)) or has_phone_or_email(text)


def quoted(cell: str) -> str:
    """A figure or code as a message may show it."""
    is_harmless = _HARMLESS.fullmatch(cell) and sum(map(str.isdigit, cell)) <= _MOST_DIGITS
    return repr(cell) if is_harmless else "the cell"


def is_identifier(cell: str) -> bool:
    """True of '335415' and 'LEE-04', but not of a name or a phone number."""
    if cell.isdecimal() and len(cell) < _PHONE_DIGITS:
        return True
    return bool(_IDENTIFIER.fullmatch(cell)) and not _PHONE_OR_EMAIL.fullmatch(cell)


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

    def __init__(self, table: Table) -> None:
        header = table.header
        columns = [at for at, name in enumerate(header) if _is_person_column(name)]
        halves = [at for at, name in enumerate(header) if _PART_OF_NAME_COLUMN.search(words(name))]
        bare = [at for at, name in enumerate(header) if is_bare_name(name) and is_among_contacts(header, at)]
        cells = {cell for at in columns for cell in table.spellings(at)}
        cells |= {f"{row.cells[one]} {row.cells[other]}" for one, other in pairwise(halves) for row in table.rows}
        bare_cells = {cell for at in bare for cell in table.spellings(at)}
        people = {person for cell in cells for person in _people_in(cell)}
        possible = {person for cell in bare_cells if not _SEPARATOR.search(cell) for person in _people_in(cell)}
        # A lone word, 'Bob Hall', or a cell under 'Name' may be a place's name too.
        self._sure = {_key(person) for person in people if len(person) > 1 and not has_building_word(" ".join(person))}
        self._known = set(map(_key, people | possible))
        self._known_words: set[str] = set().union(*self._known)

    def cut_from(self, name: str) -> str:
        """The name up to its first contact."""
        name = without_contact(name)
        if not self._known or self._known_words.isdisjoint(_WORD.findall(name.casefold())):
            return name
        first, *later = _SEPARATOR.split(name)
        starts = [mark.end() for mark in _SEPARATOR.finditer(name)]
        if _key(_name_words(first)) in self._sure and not has_building_word(first):
            return ""
        if (end := self._contact_ending(first)) is not None:
            return name[:end].rstrip(_MARKS)
        for start, part in zip(starts, later, strict=True):
            if _is_room(first) and has_building_word(part):  # Fellowship Hall, Grace Church
                continue
            if self._is_contact(part) or self._is_contact(name[start:]):
                return name[:start].rstrip(_MARKS)
        return name

    def _contact_ending(self, part: str) -> int | None:
        """Where the contact starts in 'Elm Gym Ann Lee'."""
        for word in list(_WORD.finditer(part))[-_MOST_NAME_WORDS:-1]:
            is_after_building = has_building_word(part[: word.start()])
            rest = _name_words(part[word.start() :])
            if is_after_building and len(rest) > 1 and _key(rest) in self._known:
                return word.start()
        return None

    def _is_contact(self, part: str) -> bool:
        """True of 'Ann Lee' and 'see Ann Lee', but not of 'Ann Lee Gym'."""
        found = _name_words(part)
        has_person = any(_key(pair) in self._known for pair in (found, *pairwise(found)))
        return has_person and not _is_no_person(part)


def _is_person_column(header: str) -> bool:
    return is_contact_column(header) and not _NOT_A_PERSON_COLUMN.search(header)


def _people_in(cell: str) -> Iterator[tuple[str, ...]]:
    """The words of each name in a cell such as 'Dr. Ann Lee 555-0100 / Bob Hall' or 'Lee, Ann'."""
    parts = [part for part in _BETWEEN_PEOPLE.split(_SURNAME_FIRST.sub(r"\1", cell)) if part.strip(" .-")]
    for at, part in enumerate(parts):
        found = _name_words(part)
        is_name = len(found) > 1 or (at == 0 and len(found) == 1)
        if is_name and not _is_room(part) and not _is_no_person(part):
            yield found


def _is_room(text: str) -> bool:
    return has_building_word(text) and not is_name_of_building(text)


def _is_no_person(text: str) -> bool:
    """High is a rare surname, which counts as one only in a column of contacts."""
    return is_plainly_building(_HIGH.sub("", text))


def _name_words(text: str) -> tuple[str, ...]:
    """In lower case, without titles and initials."""
    return tuple(word for word in _WORD.findall(text.casefold()) if not _NOT_IN_A_NAME.fullmatch(word))


def _key(name: Sequence[str]) -> frozenset[str]:
    """The same with or without a middle name, and with the surname first."""
    return frozenset([*name[:1], *name[-1:]] if len(name) < _MOST_NAME_WORDS else name)
