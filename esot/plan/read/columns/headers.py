"""What the name of a column suggests that it holds."""

import re
from collections.abc import Sequence
from functools import lru_cache

from esot.files.grids import POINT_COLUMNS
from esot.files.tables import words

_CLASS_WORD = r"(?:shelter )?(?:priority class|class|priority|tier|phase|level|group)"
_PLACES_WORD = r"(?:capacity|capacities|cap|places|spaces|beds|cots)"
_UNIT = r"(?: (?:\d+ ?sq ?ft|people|persons))?"
_BUILDING = r"(?:shelter|facility|site|school)"
_STATUS_WORD = r"status|stat|condition|availability|life ?cycle|disposition"
# The status of one of these is not the building's.
_NOT_THE_BUILDING = (
    r"(generator|power|electric|water|kitchen|pet|ada|hvac|roof|road|fuel|fire|sprinkler|geocod|match|training|val"
    r"|inspect|survey|mou|agreement|contract|permit|cert|insur|suppl|retrofit|project)"
)
_ENDED = r"decommission(ed)?|inactive|retired|deleted|demolished|out of service|permanently closed"
_ITS_OWN = rf"(?:{_BUILDING}|physical|phys?|fac|building|bldg|location|loc|address|addr|street|situs|host|us)"
_STATE_FORM = r"(?:name|nm|code|cd|abb\w*\b|postal|usps|alpha|2|two|letter|fips|fp|or|terr\w*\b|prov\w*\b)"
_SPECIAL = r"(?:(?:special|medical|special medical) ?needs?|spns|psn|medical|special ne)"
_PEOPLE_INSIDE = r"(?:occupancy|occupants|population|pop|people|persons|head ?count|census|clients|guests|evacuees)"
_EVACUATION_PLACES = r"(evac(uation)?|risk) ?(shelter )?cap(acity)?( spaces)?|capacity evac(uation)?|evacuation"
_PLACES = rf"\b{_PLACES_WORD}\b|capacit|^evacuation$|^evac ?cap"
PEOPLE_ROLES = ("demand", "sheltered", "vulnerable", "population")  # the best first

# Within a role, an earlier pattern wins. A plan that gives both a shelter requirement and the
# larger population it was derived from means the requirement. A shapefile cuts names to ten letters.
_PATTERNS = {
    "county": (
        r"(county|parish|counties)( ?name)?",
        r"county (or )?(parish|city)( name)?|county par|city (or )?county|parish county|jurisdiction|locality",
        rf"({_BUILDING}|physical|phys|host) county|cnty( name)?|county nam|borough",
    ),
    "fips": (r"(county ?)?(fips|geoid)( ?code)?|county code|countyfp", r"cnty fips|fips (county|cnty)|stco ?fips"),
    "state": (rf"({_ITS_OWN} ?)*(state|st)( ?({_STATE_FORM}|{_ITS_OWN}))*|stusps|physical s",),
    "region": (r"((hurricane|shelter|planning) )?(region|conglomerate)( name)?", r"rpc( region)?( name)?"),
    "zone": (r"zone|district|area",),
    "class": (rf"{_CLASS_WORD}( number| no)?",),
    "demand": (
        r"(shelter(ing)? )?(demand|requirements?|need)( \d.*| people| persons)?",
        r"(total|expected|estimated|planned) (county )?(shelter )?(demand|requirement|need)",
    ),
    "sheltered": (r"shelter(ing)? population|evacuees",),
    "vulnerable": (
        r"(total )?(vulnerable|at risk) (population|pop|people|persons)|population at risk|vulnerable",
        r"(?!.*\b(pets?|special|spns|medical|vs|minus|surplus|deficit|(un)?met|current|actual|kw|electric)\b).*\bdemand\b.*",
    ),
    "population": (r"(total |county )?(population|pop)|people|total popu",),
    "full name": (rf"{_BUILDING} ?name|name of {_BUILDING}|shelter na|facility n|fac name",),
    "short name": (rf"shelters?|{_BUILDING}|shelter {_BUILDING}|venue",),
    "name": (r"name", r"(building|bldg|location) name|label"),
    "building": (r"(building|bldg|wing|room)s?( (name|number|no|num|id))?",),
    "address": (rf"(({_ITS_OWN}|full) )?address( ?1| line 1)?|street", r"location"),
    "city": (r"city|town|municipality", rf"({_ITS_OWN} )?(city|town)( (and )?(state|st))?( zip)?"),
    "id": (rf"({_BUILDING}|fema|nss) ?id", r"id"),
    "site": (r"campus( name)?",),
    "evacuation_zone": (r"(in )?(hurricane )?evac(uation)? ?(zone|level|area)|hurricane zone",),
    "surge_zone": (r"(in )?(storm )?(surge|slosh|surge slosh) ?(zone|area|category|cat)|in surge s", r"(storm )?surge"),
    "pets": (r"((takes|accepts|allows) )?pets?( ?(friendly|allowed|accepted|ok|shelter|code|accom\w*( code)?))?",),
    "special_needs": (rf"{_SPECIAL}( shelter)? only", rf"(is )?{_SPECIAL}( shelter)?( y n)?"),
    "general_population": (r"gen(eral)?( ?pop(ulation)?)?( shelter)?( y n)?",),
    "kind of shelter": (r"pop(ulation)? (code|type|served)|(shelter )?(type|code)|subfacility code",),
    "occupancy": (
        rf"total {_PEOPLE_INSIDE}|total popu",
        rf"((current|shelter|gen|general|number of|no of|num|overnight|midnight) )*{_PEOPLE_INSIDE}"
        r"( (count|now|inside|in shelter|today|tonight))*",
        r"(current |total )?count|inside|registered|sheltered|occupied",
    ),
    "updated": (r"(last )?(updated?|edit(ed)?|modified|reported)( ?(date|time|at|on))*|as of( date| time)?|timestamp",),
    "is open": (r"(is |currently )?open( now| y n)?",),
    "latitude": (r"lat(itude)?( dd| y| deg(rees)?| wgs ?84)?", r"(point |geo ?)?y( coord(inate)?)?"),
    "longitude": (r"(lon|long|lng|longitude)( dd| x| deg(rees)?| wgs ?84)?", r"(point |geo ?)?x( coord(inate)?)?"),
    "point": (r"wkt|geometry|the geom|geom|coordinates|coords|long? ?lat|lat ?(long?|lng)|geolocation|bbox",),
    "geometry longitude": (POINT_COLUMNS[0],),
    "geometry latitude": (POINT_COLUMNS[1],),
    "status": (rf"(?!.*\b{_NOT_THE_BUILDING})(.* )?({_STATUS_WORD})( .*)?|({_BUILDING} )?state|shelter st",),
    "is in use": (
        rf"(is ?)?({_BUILDING} )?(active|in service|in use as shelter|usable|operational|available)( flag| y n)?",
    ),
    "is out of use": (rf"(is ?|date |year )?({_ENDED})( on| date| year| flag| y n)?",),
    "notes": (r"notes?|remarks?|comments?",),
    "after the storm": (r"post (impact?|storm|event|landfall)?.*",),
    # The rest are not roles, but what a name hints at.
    "evacuation places": (_EVACUATION_PLACES,),
    "plain places": (
        rf"((total|max|maximum|planned|available|number of) )?(shelter )?(cap|capacit(y|ies)|places|spaces){_UNIT}",
        _EVACUATION_PLACES,
    ),
    "places": (rf".*({_PLACES}).*",),
    "limit": (  # 'Max occupancy' does not say 'capacity', and may mean it
        r"(?!.*\b(winds?|mph|surge|category|cat|elevation|height|depth|stay|days|hours|age|kw)\b)"
        r".*(\b(max|maximum|limit|rated|permitted|allowed|allowable|holds|sleeps|seats|seating|accommodates)\b"
        r"|^max ?occ|\b(occupan\w+|occ) load|\b(code|fire|legal|design|certified|approved)\b.* occ|^evac$).*",
    ),
    "head count": (r".*\b(occupan\w+|occ|persons?|people|pax|clients|guests|head ?count|size)\b.*",),
    "about people": (r".*\b(vuln|at risk|demand|need|requir|evacuees|evacuating|sheltering|pop|people).*",),
    "about a state": (
        r"(?!.*(mail|\b(org|postal address|bill|owner|operator|agency|vendor|sponsor|chapter|hq|headquarters|home"
        r"|origin|remit))).*(states?\b|\bst\b|\bterritory\b).*",
    ),
    "about buildings": (
        rf"(({_BUILDING}|building|bldg|location|place|premises|venue|campus|church|cent(er|re)|structure|address|where"
        r"|description|evacuation|hurricane|emergency|physical|host|name|of|or|and) ?)+",
    ),
    "about tonight": (
        r".*\b(occupan(cy|ts)|head ?counts?|(midnight|noon|nightly|daily|overnight|current) (counts?|census|report)"
        r"|sit ?rep|check ?ins?|registrations?|tonight|today)\b.*",
    ),
    "date": (r"((report|count) )?(date|time|date ?time|timestamp)|as of( date)?",),
    "building number": (r"(building|bldg) (number|no|num|id)",),
    "no count": (rf"(?!.*({_PLACES})).*(code|\b(object|f|o)?id|\b(zip\w*|postal|year|date|geo[xy]|score)\b.*)",),
}
_COMPILED = {role: tuple(map(re.compile, patterns)) for role, patterns in _PATTERNS.items()}

_CLASS_COLUMN = re.compile(
    rf"(?:{_PLACES_WORD} )?(?:(?P<word>{_CLASS_WORD})|(?P<letter>[a-z]))? ?(?P<number>\d{{1,3}})"
    rf"(?: {_PLACES_WORD})?{_UNIT}"
)
_PROVISO = re.compile(r"(?<=\w) (incl\w*|excl\w*|except|not counting|without)\b.*")
_OTHER_PLACES = re.compile(
    r"\b(post|pets?|animals?|ada|accessible|wheelchair|parking|medical|special|spns|kitchen|feeding|meals?|generator"
    r"|fuel|water|remaining|used|in use|taken|filled|occupied|current|staff|volunteers?|toilets?|showers?|restrooms?"
    r"|long ?term|recovery"
    r"|vs|surplus|deficit|notes?|source|date|year|type|(?<!fire )(?<!building )(?<!by )(?<!per )code)\b"
    r"|(?<!\d )(?<!\d)(sq ?f(ee|oo)?t|square [fm]\w+|\bsf\b|ft2|\bsq ?m\b|\bm[2²]\b)"
)
_SHARE_WORD = r"per ?cent(age|ile)?|perc|pct|pcnt|share|rate|ratio|fraction|frac|proportion|index|per (capita|\d+k?)"
_SHARE = re.compile(rf"\b({_SHARE_WORD})\b")
_PERCENT_MARK = r"(?:[%％‰]|per ?cent|pct)"
_STATED_RATE = re.compile(rf"(?i)(?<!\d)\d\d?(\.\d+)?[ _]?{_PERCENT_MARK}")
_ENDS_IN_PERCENT = re.compile(rf"(?i){_PERCENT_MARK}$")

_words = lru_cache(maxsize=4096)(words)


def matches(header: Sequence[str], role: str) -> list[int]:
    """The columns that best fit a role."""
    for pattern in _COMPILED[role]:
        found = [at for at, cell in enumerate(header) if pattern.fullmatch(_words(cell))]
        if found:
            return found
    return []


def fits(name: str, *roles: str) -> bool:
    return any(matches([name], role) for role in roles)


def names_a_place(header: Sequence[str]) -> bool:
    """Whether a row under this header can say where it is."""
    pairs = (("latitude", "longitude"), ("geometry latitude", "geometry longitude"))
    has_point = any(matches(header, north) and matches(header, east) for north, east in pairs)
    return has_point or any(matches(header, role) for role in ("county", "fips", "point"))


def names_places(cell: str) -> bool:
    return fits(cell, "places") or bool(class_column(cell))


def class_column(cell: str) -> re.Match[str] | None:
    """A match with the class's ``number``, and the ``word`` or the ``letter`` before it."""
    is_area = "(m2)" in cell
    return None if is_area else _CLASS_COLUMN.fullmatch(_words(cell))


def counts_evacuees(cell: str, kind: str = "places") -> bool:
    """Whether it is of that kind for people during a storm, and not for after it, for pets, or in square feet."""
    # 'Capacity, including special needs' is not a count of special needs.
    is_other = _OTHER_PLACES.search(_PROVISO.sub("", _words(cell))) or is_percentage(cell) or class_column(cell)
    return fits(cell, kind) and not is_other


def is_percentage(cell: str) -> bool:
    """True of '% vulnerable', but not of 'Requirement, 5% of the vulnerable'."""
    rest = _STATED_RATE.sub(" ", cell)
    return any(sign in rest for sign in "%％‰") or bool(_SHARE.search(_words(rest)))


def has_percent_mark(cell: str) -> bool:
    return bool(_ENDS_IN_PERCENT.search(cell))
