"""The storm that a person's words mean."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime

from esot.errors import InputError, suggestion
from esot.nhc.products import Products
from esot.nhc.storms import UNASSIGNED, Storm, catalogue, storm_by_id

_ID = re.compile(r"al\d\d(19|20)\d\d")
_NAME_AND_YEAR = re.compile(r"([a-z][a-z-]*?)(?:[-_ ]?(\d{4}))?")
_TITLE = re.compile(r"(.+) \((AL\d{6})\)")


class UnknownStormError(InputError):
    """No storm at hand has this name. NHC may know a later one."""


def find_storm(
    text: str, at_hand: Collection[Storm] = (), remembered: Collection[Storm] = (), season: int | None = None
) -> Storm:
    """The storm meant by AL062018, florence-2018 or florence.

    Names are reused. A bare one is settled by the storms ``at_hand``, and then by the ``season`` in question.
    ``remembered`` are storms later than the catalogue.
    """
    wanted = text.strip().casefold()
    if wanted == UNASSIGNED:
        return Storm(UNASSIGNED)
    known = {storm.id: storm for storm in remembered} | catalogue()
    if _ID.fullmatch(wanted):
        by_id = known | {storm.id: storm for storm in at_hand}
        return by_id.get(wanted.upper()) or storm_by_id(wanted.upper())

    name, year = name_and_year(text)
    of_the_season = [storm for storm in known.values() if storm.year == season]
    for storms in (at_hand, of_the_season, known.values()):
        found = {storm.id: storm for storm in _named(name, storms) if year in (None, storm.year)}
        if len(found) > 1:
            raise InputError(f"{text!r} could be {_spellings(found.values())}. Give the year.")
        if found:
            return found.popitem()[1]
    hint = _hint(name, [*known.values(), *at_hand])
    advice = f"After {last_catalogued_year()}, a name needs NHC or its files; an id such as AL092024 always works."
    raise UnknownStormError(f"No storm {text!r} is known.{hint} {advice}")


def storm_to_record(text: str, briefed: Iterable[str], opened_at: datetime, remembered: Iterable[Storm] = ()) -> Storm:
    """A bare name must be of a storm of that season, and never a namesake's. ``briefed`` holds briefings' titles."""
    titles = filter(None, map(_TITLE.fullmatch, briefed))
    later = [*(Storm(title[2], title[1]) for title in titles), *remembered]
    if re.search(r"\d", text):
        return find_storm(text, remembered=later)
    for storm in _named(text.strip().casefold(), [*catalogue().values(), *later]):
        if storm.year == opened_at.year:
            return storm
    raise InputError(f"No storm {text!r} of {opened_at.year} is known. Give its id, as the briefing shows it.")


def is_name(text: str) -> bool:
    wanted = text.strip().casefold()
    return wanted != UNASSIGNED and not _ID.fullmatch(wanted)


def with_name(storm: Storm, products: Products) -> Storm:
    """A storm that the catalogue lacks takes the name in its latest advisory."""
    names = [track.name for track in products.tracks if track.storm == storm.id and track.name]
    names += [advisory.name for advisory in products.public if advisory.storm == storm.id and advisory.name]
    names += [advisory.name for advisory in products.advisories if advisory.storm == storm.id and advisory.name]
    if storm.name or not names:
        return storm
    return replace(storm, name=names[-1])


def last_catalogued_year() -> int:
    return max(storm.year for storm in catalogue().values())


def name_and_year(text: str) -> tuple[str, int | None]:
    parts = _NAME_AND_YEAR.fullmatch(text.strip().casefold())
    if not parts:
        raise InputError(f"{text!r} is not an Atlantic storm. Write AL062018, florence-2018 or florence.")
    name, year = parts.groups()
    return name, int(year) if year else None


def _named(name: str, storms: Iterable[Storm]) -> list[Storm]:
    return [storm for storm in storms if storm.name.casefold() == name]


def _hint(name: str, known: list[Storm]) -> str:
    namesakes = _named(name, known)
    if namesakes:
        return f" There is {_spellings(namesakes)}."
    return suggestion(name, (storm.name.casefold() for storm in known if storm.name))


def _spellings(storms: Iterable[Storm]) -> str:
    in_order = sorted(storms, key=lambda storm: storm.year)
    return " or ".join(dict.fromkeys(f"{storm.name.casefold()}-{storm.year}" for storm in in_order))
