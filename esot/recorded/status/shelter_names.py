"""How far two spellings of a shelter's name agree."""

import re
import unicodedata
from difflib import SequenceMatcher

from esot.plan.spelling import loose_words

# Lists say whom a shelter takes in its name: 'EVAC Pine High - Pets', or 'Pine High (Special Needs)'.
_REMARKS = re.compile(
    r"(?i)\b(evac(uation)?|pets?( friendly)?|special needs?|spns|gen(eral)? pop(ulation)?|(hurricane )?shelter)\b"
)
_SPECIAL_NEEDS = re.compile(r"(?i)\b(special needs?|spns)\b")
_LAST_BRACKETS = re.compile(r"( \([^()]*\))+$")
_KINDS = frozenset({"elementary", "middle", "high", "church", "college"})
_SIDES = frozenset({"n", "s", "e", "w", "north", "south", "east", "west"})
_COMMON = _KINDS | _SIDES | {"center", "community", "county", "first", "of", "park", "recreation", "st", "bldg", "jr"}
_MISSPELT = 0.8  # the likeness at which two words are one


def without_brackets(name: str) -> str:
    """A plan tells namesakes apart by what it adds in brackets."""
    return _LAST_BRACKETS.sub("", name) if name.endswith(")") else name


def core_words(name: str) -> list[str]:
    return loose_words(_REMARKS.sub(" ", _without_accents(name)))


def _without_accents(name: str) -> str:
    if name.isascii():
        return name
    return "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))


def core_key(name: str) -> str:
    return "".join(core_words(name) or loose_words(name)) or name


def says_special_needs(name: str) -> bool:
    return bool(_SPECIAL_NEEDS.search(name))


def are_alike(first: str, second: str) -> bool:
    """Enough for two shelters at one spot: they share a telling word, and are not Pine High and Pine Middle."""
    mine = set(core_words(first))
    theirs = set(core_words(second))
    for words in (_KINDS, _SIDES):
        if mine & words and theirs & words and not mine & theirs & words:
            return False
    return any(_is_one_word(word, other) for word in mine - _COMMON for other in theirs - _COMMON)


def _is_one_word(word: str, other: str) -> bool:
    if len(word) < 3 or not word.isalpha():
        return False
    return word == other or SequenceMatcher(None, word, other).ratio() >= _MISSPELT
