"""Surge, rain and threat levels, from the prose of an alert. What is not understood is kept as it stands."""

import re
from collections.abc import Iterator
from dataclasses import replace

from esot.water.amounts import FEET, INCHES, Range, range_of, range_pattern
from esot.water.conditions import NOTHING, CountyWater, highest

_FEET = range_pattern(FEET)
_INCHES = range_pattern(INCHES)
_LONGEST_QUOTE = 300
_QUOTED_BEFORE = 80  # characters before an amount

# A tropical alert has a section for each hazard, which holds items that begin with a dash.
_SECTION = re.compile(r"\* (?=[A-Za-z])")
_ITEM = re.compile(r" - (?=[A-Za-z])")
_PEAK = re.compile(r"peak [^:]{0,40}: ?(.*)", re.IGNORECASE)
_THREAT = re.compile(r"(?:current |potential )?threat to life[^:]{0,120}: ?(.*)", re.IGNORECASE)
_SURGE_LEAD_IN = re.compile(r"(?:the )?potential for ", re.IGNORECASE)
_RAIN_LEAD_IN = re.compile(r"(?:additional )?(?:around |about )?", re.IGNORECASE)
_SURGE_AMOUNT = re.compile(rf"\d(?:-| to )\d+ {FEET}", re.IGNORECASE)
_ANY_AMOUNT = re.compile(rf"[0-9] ?(?i:{FEET}|{INCHES})")
_NO_AMOUNT = re.compile(r"no (?:additional )?(?:significant )?(?:rainfall|storm surge)\b", re.IGNORECASE)
_OVER_TWO_FEET = re.compile(r"more than (?:two|2) feet", re.IGNORECASE)

# Older statements name the level. Newer ones describe it.
_LEVELS = {"none": "none", "elevated": "localized", "moderate": "moderate", "high": "major", "extreme": "extreme"}
_RAIN_THREATS = _LEVELS | {
    "little or no potential for flooding rain": "none",
    "little to no potential for flooding rain": "none",
    "potential for localized flooding rain": "localized",
    "potential for moderate flooding rain": "moderate",
    "potential for major flooding rain": "major",
    "potential for extreme flooding rain": "extreme",
}
_SURGE_THREATS = _LEVELS | {
    "little to no storm surge flooding": "none",
    "little or no storm surge flooding": "none",
    "potential for storm surge flooding greater than 1 foot above ground": "localized",
    "potential for storm surge flooding greater than 3 feet above ground": "moderate",
    "potential for storm surge flooding greater than 6 feet above ground": "major",
    "potential for storm surge flooding greater than 9 feet above ground": "extreme",
}

# A flood watch is free prose, in which an amount may be a rate, or already fallen, or for a few spots only.
_SENTENCE_END = re.compile(r"(?<=[a-z)])\. | \* | - (?=[a-z])", re.IGNORECASE)
_NO_FORECAST_BEFORE = re.compile(r"\b(?:rates?|precipitable|pwats?|received|observed|reported|seen)\b", re.IGNORECASE)
_NO_FORECAST_AFTER = re.compile(
    r"(?: of rain(?:fall)?)?(?: ?/ ?h| (?:per|an) hour| (?:ha(?:s|ve)|had|already|fell|was|were)\b)", re.IGNORECASE
)
_IN_SPOTS = re.compile(r"\b(?:local|isolated)(?!\w* heavy)", re.IGNORECASE)
_ADDITIONAL = re.compile(r"\b(?:additional|another)\b", re.IGNORECASE)


def tropical_water(description: str) -> CountyWater:
    """From a hurricane, tropical storm or storm surge watch or warning."""
    parts = [NOTHING]
    for section in _SECTION.split(_unwrapped(description)):
        heading, *items = _ITEM.split(section.strip())
        if items and heading.upper().startswith("STORM SURGE"):
            parts += map(_surge_item, items)
        elif items and heading.upper().startswith("FLOODING RAIN"):
            parts += map(_rain_item, items)
        elif amount := _ANY_AMOUNT.search(section):  # no other section speaks of these
            parts.append(_unread(section[max(0, amount.start() - _QUOTED_BEFORE) :]))
    return highest(parts)


def _surge_item(item: str) -> CountyWater:
    if threat := _THREAT.match(item):
        level = _level(threat[1], _SURGE_THREATS)
        return CountyWater(surge_threat=level) if level else _unread(f"Storm surge threat: {threat[1]}")
    peak = _PEAK.match(item)
    if not peak:  # most items are advice to the public
        return _unread(item) if _SURGE_AMOUNT.search(item) else NOTHING
    if _NO_AMOUNT.match(peak[1]):
        return NOTHING
    feet = _stated_range(peak[1], _SURGE_LEAD_IN, _FEET)
    return CountyWater(*feet) if feet else _unread(item)


def _rain_item(item: str) -> CountyWater:
    if threat := _THREAT.match(item):
        level = _level(threat[1], _RAIN_THREATS)
        return CountyWater(rain_threat=level) if level else _unread(f"Flooding rain threat: {threat[1]}")
    peak = _PEAK.match(item)
    if not peak:
        return _unread(item) if _ANY_AMOUNT.search(item) else NOTHING
    if _NO_AMOUNT.match(peak[1]):
        return NOTHING
    if _OVER_TWO_FEET.search(peak[1]):  # the top of the Service's scale has no upper end, so it is quoted too
        return replace(_rain((24, 24), peak[1]), unread=(_quote(item),))
    inches = _stated_range(peak[1], _RAIN_LEAD_IN, _INCHES)
    return _rain(inches, peak[1]) if inches else _unread(item)


def _stated_range(value: str, lead_in: re.Pattern[str], amount: re.Pattern[str]) -> Range | None:
    """Only a range that follows the usual words, since others could change its sense."""
    usual = lead_in.match(value)
    return range_of(amount.match(value, usual.end() if usual else 0))


def flood_watch_water(description: str) -> CountyWater:
    """The highest rain that is forecast over an area. Higher amounts in isolated spots are left out."""
    parts = [NOTHING]
    for sentence in _SENTENCE_END.split(_unwrapped(description)):
        if re.search(INCHES, sentence, re.IGNORECASE):
            parts += _forecasts_in(sentence)
    return highest(parts)


def _forecasts_in(sentence: str) -> Iterator[CountyWater]:
    is_understood = "per hour" in sentence.lower() and not _INCHES.search(sentence)
    start = 0
    for found in _INCHES.finditer(sentence):
        before = sentence[start : found.start()]
        start = found.end()
        inches = range_of(found)
        is_no_forecast = _NO_FORECAST_BEFORE.search(before) and not _ADDITIONAL.search(before)
        if is_no_forecast or _NO_FORECAST_AFTER.match(sentence, found.end()):
            is_understood = True
        elif inches and not _IN_SPOTS.search(before):
            is_understood = True
            yield _rain(inches, before)
    if not is_understood:
        yield _unread(sentence)


def _rain(inches: Range, words: str) -> CountyWater:
    low, high = inches
    return CountyWater(rain_low_in=low, rain_high_in=high, is_rain_additional=bool(_ADDITIONAL.search(words)))


def _unread(wording: str) -> CountyWater:
    return CountyWater(unread=(_quote(wording),))


def _quote(wording: str) -> str:
    return wording if len(wording) <= _LONGEST_QUOTE else wording[:_LONGEST_QUOTE] + "..."


def _unwrapped(description: str) -> str:
    """Lines are wrapped anywhere, even after the hyphen of a range."""
    return re.sub(r"- (?=\d)(?<=\d- )", "-", " ".join(description.split()))


def _level(words: str, levels: dict[str, str]) -> str | None:
    """Other text may run on after the usual words, where an item has lost its dash."""
    return next((level for usual, level in levels.items() if re.match(rf"{usual}\b", words, re.IGNORECASE)), None)
