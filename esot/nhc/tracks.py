"""NHC's official forecast of a storm's track and strength."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np
import shapely

from esot.arrays import Array
from esot.clock import hours_between

STRONGEST_KT = 250  # beyond any real wind


@dataclass(frozen=True, eq=False)
class OfficialTrack:
    """One advisory's ``position[point, (longitude, latitude)]`` and ``wind_kt[point]``, which is NaN where missing.

    ``times`` are the points' valid times. The first point is the storm's present position.
    Only a five-day package gives the ``cone`` and the storm's ``name``.
    """

    storm: str
    advisory: str
    published_at: datetime
    times: tuple[datetime, ...]
    position: Array
    wind_kt: Array
    cone: shapely.Geometry | None = None
    name: str = ""

    def peak_kt(self, hours: float = 72) -> float | None:
        """The highest wind from the present to that many hours ahead; None if NHC gives none."""
        ahead = np.array([hours_between(self.times[0], time) for time in self.times])
        winds = self.wind_kt[(ahead <= hours) & ~np.isnan(self.wind_kt)]
        return float(winds.max()) if len(winds) else None


def pack_tracks(tracks: Sequence[OfficialTrack]) -> tuple[list[dict[str, Any]], dict[str, Array]]:
    """A description of each track, and all their points in flat arrays, for saving."""
    entries = [
        {
            "storm": track.storm,
            "advisory": track.advisory,
            "published_at": track.published_at,
            "points": len(track.times),
            "cone": None if track.cone is None else track.cone.wkt,
            "name": track.name,
        }
        for track in tracks
    ]
    arrays = {
        "track_seconds": np.array([time.timestamp() for track in tracks for time in track.times], np.int64),
        "track_position": np.concatenate([np.empty((0, 2)), *(track.position for track in tracks)]),
        "track_wind_kt": np.concatenate([np.empty(0), *(track.wind_kt for track in tracks)]),
    }
    return entries, arrays


def unpack_tracks(entries: Sequence[dict[str, Any]], arrays: Mapping[str, Array]) -> tuple[OfficialTrack, ...]:
    """Undo ``pack_tracks``."""
    tracks = []
    start = 0
    for entry in entries:
        points = slice(start, start + entry["points"])
        start = points.stop
        seconds = arrays["track_seconds"][points].tolist()
        track = OfficialTrack(
            entry["storm"],
            entry["advisory"],
            datetime.fromisoformat(entry["published_at"]),
            times=tuple(datetime.fromtimestamp(second, UTC) for second in seconds),
            position=arrays["track_position"][points],
            wind_kt=arrays["track_wind_kt"][points],
            cone=shapely.from_wkt(entry["cone"]) if entry["cone"] else None,
            name=entry.get("name", ""),
        )
        tracks.append(track)
    return tuple(tracks)
