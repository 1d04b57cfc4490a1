"""What stays the same of a building's name or street address, however it is spelt."""

import re
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")
_COMPASS = {
    "north": "n", "south": "s", "east": "e", "west": "w",
    "northeast": "ne", "northwest": "nw", "southeast": "se", "southwest": "sw",
}  # fmt: skip
_SIDES = frozenset(_COMPASS.values())
_IN_EITHER = _COMPASS | {"mount": "mt", "fort": "ft", "building": "bldg"}
_IN_NAMES = _IN_EITHER | {
    "saint": "st", "hs": "high", "ms": "middle", "es": "elementary", "elem": "elementary", "ctr": "center",
    "centre": "center", "school": "", "sch": "", "the": "", "and": "", "street": "st", "road": "rd", "avenue": "ave",
    "drive": "dr", "highway": "hwy", "boulevard": "blvd", "senior": "", "sr": "", "copy": "",
}  # fmt: skip
_IN_ADDRESSES = _IN_EITHER | {
    "first": "1st", "second": "2nd", "third": "3rd", "fourth": "4th", "fifth": "5th", "sixth": "6th",
    "seventh": "7th", "eighth": "8th", "ninth": "9th", "tenth": "10th", "one": "1",
    "suite": "ste", "bypass": "byp", "business": "bus", "extension": "ext", "junior": "jr",
}  # fmt: skip
_KINDS_OF_ROAD = frozenset(
    """st str street saint rd road av ave avenue dr drive hwy highway blvd boulevard ln lane ct court cir circle pl
    place pkwy pky parkway ter terr terrace trl trail way wy sq square tpke turnpike expy expressway rt rte route us sr
    sc""".split()  # noqa: SIM905
)


@lru_cache(maxsize=2**17)
def loose_key(name: str) -> str:
    """The same for 'Pine High School' and 'PINE H.S.', or for 'Main Street' and 'Main St'."""
    return "".join(loose_words(name)) or name


def loose_words(name: str) -> list[str]:
    """A name's words in their short forms, without those that tell nothing, such as 'the' and 'school'."""
    return [short for word in _words(name) if (short := _IN_NAMES.get(word, word))]


def street_key(address: str) -> tuple[tuple[str, ...], frozenset[str]]:
    """The words that tell an address from others, and apart from them its points of the compass."""
    short = [_IN_ADDRESSES.get(word, word) for word in _words(address) if word not in _KINDS_OF_ROAD]
    return tuple([word for word in short if word not in _SIDES]), _SIDES.intersection(short)


def is_same_address(first: str, second: str) -> bool:
    """True of '100 N Main St' and '100 North Main Street, Conway', but not of '100 S Main St'."""
    (short, its_sides), (long, other_sides) = sorted(map(street_key, (first, second)), key=lambda key: len(key[0]))
    if len(short) < 2:
        return short == long and its_sides == other_sides
    do_sides_agree = its_sides <= other_sides or other_sides <= its_sides
    return do_sides_agree and long[: len(short)] == short


def street_number(address: str) -> str:
    """Empty if the address does not begin with one."""
    first = _WORD.search(address)
    return first[0] if first and first[0].isdecimal() else ""


def names_a_road(text: str) -> bool:
    """True of 'Elm Road', but not of 'Dr. Lee'."""
    return not _KINDS_OF_ROAD.isdisjoint(_words(text)[1:])


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold().replace(".", "").replace("'", "").replace("’", ""))
