"""The words that mark a total."""

import re

from esot.files.tables import words

_TOTAL_WORD = r"(?:sub ?|grand )?totals?"
_ANY_TOTAL = re.compile(rf"(.* )?{_TOTAL_WORD}( .*)?|sum|all( counties)?|statewide")
_FILLER = r"county|parish|region|state|all|shelters?|sites|capacity|places|spaces|class|tier|for|of|in|the|\d+"
_SURE_TOTAL = re.compile(rf"(.* )?{_TOTAL_WORD}( ({_FILLER}))*|sum|all (shelters|sites|classes)|county ?wide")
_MAYBE_TOTAL = re.compile(rf"(?i)\b({_TOTAL_WORD}|sum|all|combined|overall)\b")
_HINT = re.compile(r"(?i)total|sum|all|wide")


def mentions_total(label: str) -> bool:
    """Enough, in a row that names no county."""
    return bool(_HINT.search(label) and _ANY_TOTAL.fullmatch(words(label)))


def is_total(label: str, county: str) -> bool:
    """True of 'County total' and 'Total for Horry', but not of 'Total Life Church'."""
    if not _HINT.search(label):
        return False
    rest = words(label).replace(words(county), " ")
    return bool(_SURE_TOTAL.fullmatch(" ".join(rest.split())))


def may_be_total(label: str) -> bool:
    """Enough, in a row whose figure is the sum of others."""
    return not label or bool(_MAYBE_TOTAL.search(label))


def without_total(label: str) -> str:
    """What a label is the total of: 'horry', for 'Horry total'."""
    return re.sub(rf"\b{_TOTAL_WORD}( for| of)?\b", "", words(label)).strip()
