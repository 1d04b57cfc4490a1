"""Which storms a season had, and what they were called."""

import re
from functools import partial

from esot.downloads.client import Client, InvalidDownloadError
from esot.files.text import read_bytes
from esot.nhc.fetch.text import LAST_SERIAL, MISSES_TO_END, advisories_of, archive_path, stored_live_pages
from esot.nhc.storms import Storm, catalogue, storm_by_id

_LAST_NUMBER = 49
_INITIALS = "ABCDEFGHIJKLMNOPRSTVW"  # of a season's names, in turn; a supplementary list then starts again at A
_OUT_OF_TURN = 2  # depressions are numbered as they form and named as they strengthen, which can differ by this much
_NUMBER_WORD = re.compile(
    r"(?i)(twenty|thirty|forty)?-?"
    r"(one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(thir|four|fif|six|seven|eigh|nine)teen)?"
)


def season_storms(client: Client, year: int) -> list[Storm]:
    """A season's storms: from the catalogue, or for a later year by asking for each first advisory."""
    listed = [int(storm.id[2:4]) for storm in catalogue().values() if storm.year == year]
    if listed:
        # A potential cyclone has a number but may have no track.
        return [storm_by_id(_storm_id(number, year)) for number in range(1, max(listed) + 1)]
    storms: list[Storm] = []
    for number in range(1, _LAST_NUMBER + 1):
        storm = _storm_id(number, year)
        if client.fetch(archive_path(storm, 1), partial(advisories_of, storm)):
            storms.append(storm_by_id(storm))
        elif number - len(storms) >= MISSES_TO_END:
            break
    return storms


def storm_named(client: Client, name: str, year: int) -> Storm | None:
    """The season's storm of that name, from the store or else from NHC's archived text products."""
    name = name.strip().title()
    if not name:
        return None
    storm = _in_store(client, name, year)
    if storm is None and not client.is_offline and name[0] in _INITIALS:
        turn = _INITIALS.index(name[0]) + 1
        storm = _search(client, name, year, turn) or _search(client, name, year, turn + len(_INITIALS))
    return storm_by_id(storm, name) if storm else None


def _storm_id(number: int, year: int) -> str:
    return f"AL{number:02d}{year}"


def _in_store(client: Client, name: str, year: int) -> str | None:
    for number in range(1, _LAST_NUMBER + 1):
        storm = _storm_id(number, year)
        archived = sorted((client.raw / archive_path(storm, 1)).parent.glob("*.shtml"))
        latest = [page for page in archived[-1:] if client.stored(str(page.relative_to(client.raw)))]
        for page in latest + stored_live_pages(client, storm):
            if any(advisory.name == name for advisory in advisories_of(storm, read_bytes(page))):
                return storm
    return None


def _search(client: Client, name: str, year: int, turn: int) -> str | None:
    """The n-th name goes to about the n-th storm, or a later one where some were never named."""
    later_names = 0
    misses = 0
    for number in range(turn, _LAST_NUMBER + 1):
        found = _name_of(client, _storm_id(number, year))
        if found == name:
            return _storm_id(number, year)
        if found is None:
            misses += 1
        elif found and found[0] >= name[0]:
            later_names += 1
        if later_names > _OUT_OF_TURN or misses >= _OUT_OF_TURN:
            break
    for number in range(turn - 1, max(0, turn - 1 - _OUT_OF_TURN), -1):
        if _name_of(client, _storm_id(number, year)) == name:
            return _storm_id(number, year)
    return None


def _name_of(client: Client, storm: str) -> str | None:
    """Empty for a storm that only ever had a number, and None where there is no such storm.

    It looks at advisories 1, 2, 4, 8 and so on, and past the last one it closes in by halves.
    """
    unnamed = 0
    missing = LAST_SERIAL + 1
    serial = 1
    while unnamed < serial < missing:
        name = _name_at(client, storm, serial)
        if name:
            return name
        if name is None:
            missing = serial
        else:
            unnamed = serial
        serial = min(2 * unnamed, (unnamed + missing) // 2)
    return "" if unnamed else None


def _name_at(client: Client, storm: str, serial: int) -> str | None:
    try:
        page = client.fetch(archive_path(storm, serial), partial(advisories_of, storm))
    except InvalidDownloadError:
        return ""  # the advisory exists, and a later one can still tell
    if page is None:
        return None
    name = advisories_of(storm, read_bytes(page))[-1].name
    return "" if _NUMBER_WORD.fullmatch(name) else name
