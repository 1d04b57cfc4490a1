"""The words that say a building is out of use, as against those about a part of it or its staff."""

import re

from esot.files.tables import words

# These seldom describe anything but a building.
_ENDED = (
    r"de[ -]?comm?(iss?ion(ed|ing)?)?|demolished|razed|torn down|condemned|destroyed|defunct|disused"
    r"|perm(anently|\.)? (closed|shut)|closed (permanently|for good|indefinitely|down)"
    r"|no longer (used as |serves as )?an? (\w+ )?shelter|no longer exists"
)
GONE = (
    rf"{_ENDED}|retired|inactive|do not use|out of (service|commission|use)"
    r"|no longer (used|in use|in service|active|available)"
)
_UNFIT = (
    r"in active|deactivated|disabled|removed|deleted|archived|withdrawn|discontinued|abandoned|sold|obsolete"
    r"|terminated|delisted|cancell?ed|suspended|expired|rejected|former(ly)?|no longer|off ?line|oos|duplicate"
    r"|unusable|unavailable|unsuitable|unsafe|unfit|inoperable|ineligible"
    r"|(not|non) ?(active|usable|available|approved|suitable|operational|in service|a shelter)"
    r"|proposed|under (construction|renovation|repair)|closed for (renovation|repair|construction)s?"
    r"|closed (in |since )?\d{4}"
)
_PART = re.compile(
    r"\b(wing|annex|gym|cafeteria|kitchen|(rest|bath|class)?room|toilet|shower|elevator|lift|entrance|door|ramp|pool"
    r"|parking|generator|boiler|hvac|internet|wi ?fi|phone|radio|laundry|pet)s?\b"
)
_HIFLD_UNKNOWN = "NOT AVAILABLE"

# 'Closed' alone is how FEMA says that nobody is inside today.
_OUT_OF_USE = re.compile(rf"(?<!not )(?<!never )\b({GONE}|{_UNFIT})\b")
_IN_USE = re.compile(
    r"(?!not? |non )(.* )?((re ?)?(activ|open|commission)\w*|closed|full|alert|stand ?by|available|ready|operational"
    r"|approved|primary|secondary|backup|reserve|in (service|use)|current|existing|usable|verified|good|fair|yes|true"
    r")( .*)?|ok|[aoytx1]"
)
_STARTS_IN_USE = re.compile(r"(active|open|available|ready|operational|reopened|reactivated)\b")

_CLAUSE_END = re.compile(r"[;:,!()\[\]]|(?<!perm)\.|\s[-–—]+\s|[–—]", re.IGNORECASE)
_SITE = r"(shelter|site|building|bldg|facility|school|church|location|campus|property)"
_SUBJECT = rf"((this|the|entire|whole) )*({_SITE} )+"
_VERB = r"((is|was|has|been|now|currently) )*"
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_WHEN = rf"( (in|on|since|as of|effective|last|this|year|month|spring|summer|fall|winter|{_MONTH}|\d+))*"
_WHY = r"( (due to|because|owing to|per|until further notice|as a shelter)\b.*)?"
_VERDICT = re.compile(rf"(?P<subject>{_SUBJECT})?{_VERB}(?P<word>{GONE})( (this )?{_SITE})?{_WHEN}{_WHY}")
_ENDING = re.compile(rf"(?P<subject>{_SUBJECT})?{_VERB}(?P<word>{_ENDED})( (after|following|by|and) .*)?")
_IS_ENDED = re.compile(_ENDED)
_DAMAGE = re.compile(r"\b(damaged?|mou?ld|asbestos|unsafe|flooded|structural|collapsed?)\b")
_REVIVAL = re.compile(r"\b(re ?(open|buil|activat|commission|instat)\w*|back in|but|new)\b")
_LINK = r"(in|on|since|as|for|if|until|during|after|when|by|due|from|and|but|\d+)\b"
# Most notes fail this quick test, and need no other.
_QUICK_HINT = re.compile(r"com|demol|razed|torn|condemn|destr|defunct|use|clos|shut|longer|retire|inact|out|sold|not")
_HINT_OF_END = re.compile(
    rf"(?<!the )(?<!\ba )\b(?!(retired|do not use) (?!{_LINK}))({GONE}|not a shelter|{_SITE} (\w+ )?(closed|sold))\b"
    r"|^closed (in |since )?\d{4}"
)


def names_a_part(text: str) -> bool:
    return bool(_PART.search(words(text)))


def status_of_end(cell: str) -> str:
    """The words of a status that end a shelter's use; empty for 'Active, generator offline'."""
    text = words(cell)
    found = _OUT_OF_USE.search(text)
    if not found or cell == _HIFLD_UNKNOWN or _STARTS_IN_USE.match(text):
        return ""
    is_of_a_part = any(found[0] in clause and _PART.search(clause) for clause in _clauses(cell))
    return "" if is_of_a_part else found[0]


def mentions_end(cell: str) -> bool:
    return cell != _HIFLD_UNKNOWN and bool(_OUT_OF_USE.search(words(cell)))


def is_status_in_use(cell: str) -> bool:
    return bool(_IN_USE.fullmatch(words(cell))) and not mentions_end(cell)


def note_of_end(note: str) -> str:
    """The words of a note that end the whole building's use; empty for 'Do not use rear entrance'."""
    if not _QUICK_HINT.search(note.casefold()) or _REVIVAL.search(words(note)):
        return ""
    clauses = _clauses(note)
    for at, clause in enumerate(clauses):
        verdict = _VERDICT.fullmatch(clause) or _ENDING.fullmatch(clause)
        if verdict and _is_of_whole(verdict, rest=" ".join(clauses[:at] + clauses[at + 1 :])):
            return verdict["word"]
    return ""


def hints_at_end(note: str) -> bool:
    """True of 'Old wing demolished', but not of 'Next to the demolished mill' or 'Retired staff help'."""
    return bool(_QUICK_HINT.search(note.casefold())) and any(map(_HINT_OF_END.search, _clauses(note)))


def _is_of_whole(verdict: re.Match[str], rest: str) -> bool:
    """With no subject of its own, a verdict may be on whatever the rest of the note names."""
    if verdict["subject"] or not rest:
        return True
    if _PART.search(rest):
        return False
    return bool(_IS_ENDED.fullmatch(verdict["word"]) or _DAMAGE.search(rest))


def _clauses(text: str) -> list[str]:
    return list(filter(None, map(words, _CLAUSE_END.split(text))))
