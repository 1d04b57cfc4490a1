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
    blocks: list[tuple[re.Match[str], list[tuple[int, str]]]] = []
    for number, line in enumerate(text.upper().split("\n"), start=1):
        line = line.replace('"', "").strip()
        if header := _HEADER.fullmatch(line):
            blocks.append((header, []))
        elif blocks and line[:1].isalnum():
            blocks[-1][1].append((number, line))
    if not blocks:
        raise InputError(f"{origin}: not a HURDAT2 file: no line begins like 'AL062018, FLORENCE, 79'.")
    has_late_addition = any(h[1] == "AL022006" and "UNNAMED" in h[2] for h, _ in blocks) or any(
        h[1] == "AL032006" and "BERYL" in h[2] for h, _ in blocks
    )
    tracks, malformed = {}, {}
    for header, lines in blocks:
        storm = header[1]
        # A storm found after the 2006 season became AL02, and pushed the later ids up by one.
        if has_late_addition and re.fullmatch(r"AL(?!01)\d\d2006", storm):
            if storm == "AL022006":
                continue
            storm = f"AL{int(storm[2:4]) - 1:02d}2006"
        try:
            tracks[storm] = _track(storm, _fields(header[2]), lines)
        except InputError as error:
            malformed[storm] = f"{origin}: {header[1]}: {error}"
    return BestTracks(tracks, malformed)


def _fields(line: str) -> list[str]:
    parted = re.sub(r"(?<=\d)-999", ",-999", line)
    return [field.strip() for field in re.split("[,;\t]", parted.rstrip(",;\t "))]


def _track(storm: str, header: list[str], lines: list[tuple[int, str]]) -> BestTrack:
    if len(header) < 2 or header[1] != str(len(lines)) or not lines:
        raise InputError(f"its header promises {header[-1] or 'no'} fixes, and {len(lines)} follow.")
    times: list[datetime] = []
    positions, radii = [], []
    for number, line in lines:
        try:
            fields = _fields(line)
            time = datetime.strptime(fields[0] + fields[1].zfill(4), "%Y%m%d%H%M").replace(tzinfo=UTC)
            positions.append((_degrees(fields[5], "EW", 360), _degrees(fields[4], "NS", 90)))
            radius = np.array([int(field) for field in fields[8:20]], dtype=float).reshape(3, 4)
            if (times and time < times[-1]) or ((radius < 0) & (radius != -999)).any() or radius.max() > 2000:
                raise ValueError
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"line {number} is malformed or out of order: {line[:60]!r}.") from None
        times.append(time)
        radii.append(np.where(radius < 0, np.nan, radius))
    return BestTrack(storm, header[0].title(), tuple(times), np.array(positions), np.array(radii))


def _degrees(field: str, hemispheres: str, most: float) -> float:
    if not abs(value := float(field[:-1])) <= most:
        raise ValueError
    return value * (1, -1)[hemispheres.index(field[-1])]
