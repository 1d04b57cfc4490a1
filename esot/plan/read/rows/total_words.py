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
# After words of a name's own, 'Sum' or 'Tot' may be the start of a word that was cut off.
_ENDS_IN_TOTAL = re.compile(rf"(.* (?=.*total)|(({_FILLER}|all) )*)({_TOTAL_WORD})( ({_FILLER}|all))*")
_STARTS_AS_TOTAL = re.compile(r"(?i)\W*(sub\W?totals?\b|totals? ?[:(–—]|totals? -|totals? (for|of)\b)")
_ONLY_FILLER = re.compile(rf"(({_FILLER}) ?)*")
_COUNT_OF_ROWS = re.compile(r"\d+ (shelters?|sites?|facilities|buildings)")
_SURE_TOTAL = re.compile(r"\b(sub ?tot|(grand|county|parish) tot)")
_COUNT_IN_ALL = re.compile(r"\W*\d|.*\b(in|into|from|towards?) (the )?(\w+ )?(sub ?)?totals?$")
_ASIDE = re.compile(r"[(\[,:]|\s[-–—]\s")
_CLASS_NUMBER = re.compile(r"\b(class|tier) \d+")
# Most cells fail this quick test, and need no other.
_HINT = re.compile(r"tot|ttl|sum|all|wide|combined|aggregate|cumulative|roll|result|σ")


def mentions_total(label: str) -> bool:
    """Enough, in a row that names no county."""
    if not _HINT.search(label.casefold()):
        return False
    return bool(_ANY_TOTAL.search(words(label))) or _is_only_whole(words(label))


def says_total(label: str, county: str) -> bool:
    """True of 'County total' and 'Total for Horry', but not of 'Total Life Church' or 'All'."""
    if not label or not _HINT.search(label.casefold()):
        return False
    return bool(_STARTS_AS_TOTAL.match(label) or _ENDS_IN_TOTAL.fullmatch(_without(label, county)))


def is_label(cell: str, county: str) -> bool:
    """True of 'Schools total', but not of a remark such as '3 gyms total' or 'Not in the total'."""
    return says_total(cell, county) and not _COUNT_IN_ALL.match(words(cell))


def is_bare(cell: str, county: str) -> bool:
    """True of 'Total' and 'Class 1 total', which speak of nothing else, but not of 'Total: 2 buildings'."""
    text = _CLASS_NUMBER.sub("", _without(cell, county))
    return is_label(cell, county) and not has_number(text) and _is_only_whole(text.strip())


def is_sure(label: str, county: str) -> bool:
    """True of 'Subtotal' and 'Horry total', which no single building has."""
    return bool(_SURE_TOTAL.search(words(label))) or f" {words(county)} " in f" {words(label)} "


def has_number(label: str) -> bool:
    return any(map(str.isdigit, label))


def is_name_of_total(name: str, county: str) -> bool:
    """In the place of a building's name, 'All sites' or 'Horry, combined' is enough."""
    if not _HINT.search(name.casefold()) or _has_remark(name, county):
        return False
    return says_total(name, county) or _is_only_whole(_without(name, county))


def _has_remark(name: str, county: str) -> bool:
    """True of 'Pine High (3 gyms total)'."""
    head, *asides = _ASIDE.split(name, maxsplit=1)
    is_own_name = not _ANY_WHOLE.search(words(head)) and not _ONLY_FILLER.fullmatch(_without(head, county))
    return is_own_name and any(not is_bare(aside, county) and not is_sure(aside, county) for aside in asides)


def may_be_total(name: str) -> bool:
    """Enough, in a row whose figure is the sum of others."""
    return not name or bool(_ANY_WHOLE.search(words(name)) or _COUNT_OF_ROWS.search(words(name)))


def without_total(label: str) -> str:
    """What a label is the total of: 'horry', for 'Horry total'."""
    rest = _ANY_WHOLE.sub("", words(label)).strip()
    return re.sub(r"^(for|of) ", "", rest)


def _without(label: str, county: str) -> str:
    rest = words(label).replace(words(county), " ") if county else words(label)
    return " ".join(rest.split())


def _is_only_whole(text: str) -> bool:
    rest = " ".join(_ANY_WHOLE.sub("", text).split())
    return rest != text and bool(_ONLY_FILLER.fullmatch(rest))
