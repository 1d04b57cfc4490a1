"""Whether two spellings are of one street address."""

import re

_WORD = re.compile(r"[^\W_]+")
DIRECTIONS = {
    "north": "n", "south": "s", "east": "e", "west": "w",
    "northeast": "ne", "northwest": "nw", "southeast": "se", "southwest": "sw",
}  # fmt: skip
_SHORT_FORMS = DIRECTIONS | {
    "first": "1st", "second": "2nd", "third": "3rd", "fourth": "4th", "fifth": "5th", "sixth": "6th",
    "seventh": "7th", "eighth": "8th", "ninth": "9th", "tenth": "10th", "one": "1", "mount": "mt", "fort": "ft",
    "building": "bldg", "suite": "ste", "bypass": "byp", "business": "bus", "extension": "ext", "junior": "jr",
}  # fmt: skip
_KINDS_OF_ROAD = re.compile(
    r"st|str|street|saint|rd|road|ave?|avenue|dr|drive|hwy|highway|blvd|boulevard|ln|lane|ct|court|cir|circle|pl|place"
    r"|pkwy|pky|parkway|ter|terr|terrace|trl|trail|way|wy|sq|square|tpke|turnpike|expy|expressway|rte?|route|us|sr|sc"
)
_COMPASS = frozenset(DIRECTIONS.values())


def is_same_address(first: str, second: str) -> bool:
    """True of '100 N Main St' and '100 North Main Street, Conway', but not of '100 S Main St'."""
    (short, its_sides), (long, other_sides) = sorted(map(_parts, (first, second)), key=lambda parts: len(parts[0]))
    if len(short) < 2:
        return short == long and its_sides == other_sides
    do_sides_agree = its_sides <= other_sides or other_sides <= its_sides
    return do_sides_agree and long[: len(short)] == short


def has_same_number(first: str, second: str) -> bool:
    number = _WORD.findall(first)[:1]
    return number == _WORD.findall(second)[:1] and "".join(number).isdecimal()


def _parts(address: str) -> tuple[list[str], set[str]]:
    """The words that tell an address from others, and apart from them its points of the compass."""
    spelt = _WORD.findall(re.sub(r"[.'’]", "", address.casefold()))
    short = [_SHORT_FORMS.get(word, word) for word in spelt if not _KINDS_OF_ROAD.fullmatch(word)]
    return [word for word in short if word not in _COMPASS], set(short) & _COMPASS
