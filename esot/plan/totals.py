"""The words that mark a total."""

import re

from esot.files.tables import words

_TOTAL_WORD = r"(?:sub ?|grand )?(?:totals?|totale?s?|tot|ttl)|sum"
_WHOLE_WORD = r"all|combined|overall|aggregated?|cumulative|summary|roll ?up|result|(county|state|parish) ?wide|σ"
_FILLER = (
    r"co|county|counties|parish|region|state|shelters?|sites?|facilities|buildings|schools|capacity|places|spaces"
    r"|beds|cots|available|evacuation|general|population|class|classes|tier|for|of|in|the|\d+"
)
_ANY_TOTAL = re.compile(rf"\b({_TOTAL_WORD})\b")
_ANY_WHOLE = re.compile(rf"\b({_TOTAL_WORD}|{_WHOLE_WORD})\b")
_ENDS_IN_TOTAL = re.compile(rf"(.* )?({_TOTAL_WORD})( ({_FILLER}|all))*")
_STARTS_AS_TOTAL = re.compile(r"(?i)\W*(sub\W?totals?\b|totals? ?[:(–—]|totals? -|totals? (for|of)\b)")
_ONLY_FILLER = re.compile(rf"(({_FILLER}) ?)*")
_COUNT_OF_ROWS = re.compile(r"\d+ (shelters?|sites?|facilities|buildings)")
# Most cells fail this quick test, and need no other.
_HINT = re.compile(r"(?i)tot|ttl|sum|all|wide|combined|aggregate|cumulative|roll|result|σ")


def mentions_total(label: str) -> bool:
    """Enough, in a row that names no county."""
    return bool(_HINT.search(label)) and (bool(_ANY_TOTAL.search(words(label))) or _is_only_whole(words(label)))


def says_total(label: str, county: str) -> bool:
    """True of 'County total' and 'Total for Horry', but not of 'Total Life Church' or 'All'."""
    if not _HINT.search(label):
        return False
    return bool(_STARTS_AS_TOTAL.match(label) or _ENDS_IN_TOTAL.fullmatch(_without(label, county)))


def is_name_of_total(name: str, county: str) -> bool:
    """In the place of a building's name, 'All sites' or 'Horry, combined' is enough."""
    return bool(_HINT.search(name)) and (says_total(name, county) or _is_only_whole(_without(name, county)))


def may_be_total(name: str) -> bool:
    """Enough, in a row whose figure is the sum of others."""
    return not name or bool(_ANY_WHOLE.search(words(name)) or _COUNT_OF_ROWS.search(words(name)))


def without_total(label: str) -> str:
    """What a label is the total of: 'horry', for 'Horry total'."""
    rest = _ANY_WHOLE.sub("", words(label)).strip()
    return re.sub(r"^(for|of) ", "", rest)


def _without(label: str, county: str) -> str:
    return " ".join(words(label).replace(words(county), " ").split())


def _is_only_whole(text: str) -> bool:
    rest = " ".join(_ANY_WHOLE.sub("", text).split())
    return rest != text and bool(_ONLY_FILLER.fullmatch(rest))
