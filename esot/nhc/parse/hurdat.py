"""HURDAT2, NHC's best tracks."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import read_text

_HEADER = re.compile(r"([A-Z]{2}\d{6})[,;\t](.*)", re.ASCII)
_NOT_GIVEN = -999
_WIDEST_NM = 2000


@dataclass(frozen=True, eq=False)
class BestTrack:
    """``position[fix, (longitude, latitude)]`` and ``radii_nm[fix, threshold, quadrant]``.

    Quadrants run NE, SE, SW, NW. A radius that NHC does not give is NaN.
    """

    storm: str
    name: str
    times: tuple[datetime, ...]
    position: Array
    radii_nm: Array


@dataclass(frozen=True)
class BestTracks:
    """Tracks by the id that their advisories carry, and why each malformed storm was left out."""

    tracks: dict[str, BestTrack]
    malformed: dict[str, str]


def read_hurdat(path: Path) -> BestTracks:
    return parse_hurdat(read_text(path), str(path))


def parse_hurdat(text: str, origin: str) -> BestTracks:
    blocks = _blocks(text)
    if not blocks:
        raise InputError(f"{origin}: not a HURDAT2 file: no line begins like 'AL062018, FLORENCE, 79'.")
    has_late_addition = any(_shows_late_addition(block) for block in blocks)
    tracks = {}
    malformed = {}
    for block in blocks:
        storm = _id_in_advisories(block.storm) if has_late_addition else block.storm
        if storm is None:
            continue
        try:
            tracks[storm] = _track(storm, _fields(block.header), block.lines)
        except InputError as error:
            malformed[storm] = f"{origin}: {block.storm}: {error}"
    return BestTracks(tracks, malformed)


@dataclass(frozen=True)
class _Block:
    """One storm's id, the rest of its header, and its numbered lines."""

    storm: str
    header: str
    lines: list[tuple[int, str]]


def _blocks(text: str) -> list[_Block]:
    blocks: list[_Block] = []
    for number, line in enumerate(text.upper().split("\n"), start=1):
        line = line.replace('"', "").strip()
        header = _HEADER.fullmatch(line)
        if header:
            blocks.append(_Block(header[1], header[2], []))
        elif blocks and line[:1].isalnum():
            blocks[-1].lines.append((number, line))
    return blocks


def _shows_late_addition(block: _Block) -> bool:
    """A storm found after the 2006 season became AL02, and pushed the later ids up by one."""
    if block.storm == "AL022006":
        return "UNNAMED" in block.header
    return block.storm == "AL032006" and "BERYL" in block.header


def _id_in_advisories(storm: str) -> str | None:
    """None for the late addition, which had no advisories."""
    if not re.fullmatch(r"AL(?!01)\d\d2006", storm):
        return storm
    if storm == "AL022006":
        return None
    return f"AL{int(storm[2:4]) - 1:02d}2006"


def _fields(line: str) -> list[str]:
    parted = re.sub(r"(?<=\d)-999", ",-999", line)
    return [field.strip() for field in re.split("[,;\t]", parted.rstrip(",;\t "))]


def _track(storm: str, header: list[str], lines: list[tuple[int, str]]) -> BestTrack:
    if len(header) < 2 or header[1] != str(len(lines)) or not lines:
        raise InputError(f"its header promises {header[-1] or 'no'} fixes, and {len(lines)} follow.")
    times: list[datetime] = []
    positions = []
    radii = []
    for number, line in lines:
        try:
            time, position, radius = _fix(_fields(line))
            if times and time < times[-1]:
                raise ValueError
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"line {number} is malformed or out of order: {line[:60]!r}.") from None
        times.append(time)
        positions.append(position)
        radii.append(radius)
    return BestTrack(storm, header[0].title(), tuple(times), np.array(positions), np.array(radii))


def _fix(fields: list[str]) -> tuple[datetime, tuple[float, float], Array]:
    """The time, the longitude and latitude, and ``radii_nm[threshold, quadrant]``."""
    time = datetime.strptime(fields[0] + fields[1].zfill(4), "%Y%m%d%H%M").replace(tzinfo=UTC)
    longitude = _degrees(fields[5], "E", "W", most=360)
    latitude = _degrees(fields[4], "N", "S", most=90)
    radii = np.array([int(field) for field in fields[8:20]], dtype=float).reshape(3, 4)
    radii[radii == _NOT_GIVEN] = np.nan
    if ((radii < 0) | (radii > _WIDEST_NM)).any():
        raise ValueError
    return time, (longitude, latitude), radii


def _degrees(field: str, positive: str, negative: str, most: float) -> float:
    value = float(field[:-1])
    hemisphere = field[-1]
    if hemisphere not in (positive, negative) or not abs(value) <= most:
        raise ValueError
    return value if hemisphere == positive else -value
