"""Ranges of feet and inches, as forecasters write them."""

import re

Range = tuple[float | None, float]  # "up to 2 feet" has no low end

FEET = r"(?:feet|foot|ft)\b"
INCHES = r"inch(?:es)?\b"

_NUMBER = r"(?<![\d./])\d{1,2}(?:\.\d+)?"
_MOST = 80  # of feet or inches: beyond any real forecast


def range_pattern(unit: str) -> re.Pattern[str]:
    """For "4-6 feet", "4 to 6 feet", "between 4 and 6 feet", "up to 2 feet" and "1 foot"."""
    span = rf"(?P<low>{_NUMBER}) ?(?:-|–|to|and) ?"
    ceiling = r"(?P<ceiling>up to|less than) "
    return re.compile(rf"(?:{span}|{ceiling})?(?P<high>{_NUMBER})\+? ?{unit}", re.IGNORECASE)


def range_of(found: re.Match[str] | None) -> Range | None:
    """None unless there is a match, and its figures could be true."""
    if found is None:
        return None
    high = float(found["high"])
    low = None if found["ceiling"] else float(found["low"] or high)
    return (low, high) if (low or 0) <= high <= _MOST else None
