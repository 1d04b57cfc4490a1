"""What a cell says of a building: its zones, its pets, and whom it serves."""

import re
from functools import lru_cache

from esot.files.tables import words

_YES = re.compile(r"(yes|true)\b.*|[ytx1]")
_NO = re.compile(r"(no|non|none|not|false)\b.*|[nf0]")
_UNKNOWN = re.compile(r"not (known|available|assessed|sure|set)|no (data|info\w*)")
_OUTSIDE = re.compile(r"(out|outside|inland)\b.*")
_NAMED_ZONE = re.compile(r"red|orange|yellow|green|blue|purple|coastal")
_BESIDE_A_ZONE = re.compile(r"\b(evac\w*|surge|zones?|level|cat|category|in|yes|to|and|or)\b")
_ZONE_LETTERS = re.compile(r"([a-m] ?\d?\b ?)+")
_ZONE_NUMBERS = re.compile(r"(0?[1-9]\b ?)+0?")
_MONTHS = {"jan": "1", "feb": "2", "mar": "3", "apr": "4", "may": "5", "jun": "6"}
# The year and the midnight that a spreadsheet adds when it takes 4-5 for a date.
_ADDED_TO_A_DATE = re.compile(r"^\d{4} |( 00)+$|(?<=\S) (\d\d)?[1-9]\d$")
_WITH_PETS = re.compile(r"co ?(located|habit\w*)|on ?site|(household )?pets?( (allowed|friendly))?|allowed|[1-9]\d*")
_WITHOUT_PETS = re.compile(r"off ?site|service animals?( only)?")
_SPECIAL = re.compile(r"\b(special|med\w*|spns?|psn)\b")
_GENERAL = re.compile(r"\b(gen\w*|both)\b")


def yes_or_no(cell: str) -> bool | None:
    """None if the cell says neither."""
    text = words(cell)
    if _YES.fullmatch(text):
        return True
    return False if _NO.fullmatch(text) and not _UNKNOWN.fullmatch(text) else None


@lru_cache(maxsize=1024)
def zone(cell: str) -> str | None:
    """Like 'B' or '4-5', or 'Yes' for a zone that is not named. Empty outside any zone, and None if unclear."""
    text = " ".join(_MONTHS.get(word, word) for word in words(cell).split())
    bare = " ".join(_BESIDE_A_ZONE.sub("", _ADDED_TO_A_DATE.sub("", text)).split())
    if _ZONE_LETTERS.fullmatch(bare):
        return _span(re.findall("[A-M]", bare.upper()))
    if _ZONE_NUMBERS.fullmatch(bare):
        return _span(re.findall("[1-9]", bare))
    if _NAMED_ZONE.fullmatch(bare):
        return bare.capitalize()
    if _OUTSIDE.fullmatch(text):
        return ""
    # On a flood map X is outside, and as a tick it is inside.
    is_inside = None if text == "x" else yes_or_no(text)
    return {True: "Yes", False: "", None: None}[is_inside]


def _span(zones: list[str]) -> str:
    return "-".join(sorted({min(zones), max(zones)}))


@lru_cache(maxsize=1024)
def takes_pets(cell: str) -> bool | None:
    if _WITH_PETS.fullmatch(words(cell)):
        return True
    return False if _WITHOUT_PETS.fullmatch(words(cell)) else yes_or_no(cell)


def names_special_needs(cell: str) -> bool:
    """True of 'Special needs' and FEMA's 'MEDICAL', as a kind of shelter."""
    return bool(_SPECIAL.search(words(cell))) and yes_or_no(cell) is not False


@lru_cache(maxsize=1024)
def is_special_needs_alone(special: str, general: str) -> bool:
    """From a building's cells for special needs and for the general population."""
    serves_all = yes_or_no(general) or _GENERAL.search(words(special))
    return bool(yes_or_no(special) or names_special_needs(special)) and not serves_all
