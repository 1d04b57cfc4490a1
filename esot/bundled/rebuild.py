"""Rebuilds the bundled storms and the storm catalogue from NHC's files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from pydantic_core import to_json

from esot.bundled import storms as bundled
from esot.errors import InputError
from esot.files.atomic import write_whole
from esot.geography.counties import STATES, distance_km, load_state
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.counties.onset import county_onsets
from esot.nhc.parse.hurdat import BestTracks
from esot.nhc.products import Remarks
from esot.nhc.scan import read_products
from esot.nhc.tracks import OfficialTrack

_NEAR_KM = 250
_TRACK_DEGREES = 0.25
_CONE_DEGREES = 0.08


def rebuild_catalogue(best: BestTracks, target: Path) -> None:
    """An index of names: each storm's first and last day, and the states that its centre passed near."""
    lines = ["storm,name,first_day,last_day,near_states"]
    for track in best.tracks.values():
        near = [code for code in STATES if np.min(distance_km(track.position, load_state(code).centres)) < _NEAR_KM]
        name = "" if track.name == "Unnamed" else track.name
        lines.append(f"{track.storm},{name},{track.times[0]:%F},{track.times[-1]:%F},{' '.join(near)}")
    write_whole(target, "\n".join(lines) + "\n")


def rebuild_storms(wsp: Sequence[Path], folder: Path) -> None:
    products = read_products(wsp, bundled.STATE)
    if products.remarks.unreadable:
        raise InputError(products.remarks.unreadable[0].message)
    for storm in bundled.bundled_storms():
        forecasts = storm_forecasts(products, storm, bundled.STATE)
        if not forecasts.forecasts:
            raise InputError(f"The files hold nothing of {storm.title}.")
        tracks = tuple(_thinned(track) for track in forecasts.tracks)
        replace(forecasts, remarks=Remarks(), tracks=tracks).save(folder / f"{storm.id}.npz")


def _thinned(track: OfficialTrack) -> OfficialTrack:
    """Just the points that keep the track's shape and its peak wind, with a coarse cone."""
    kept = {0}
    peak_kt = track.peak_kt()
    if peak_kt is not None:
        kept.add(int(np.argmax(track.wind_kt == peak_kt)))
    if len(track.times) > 1:
        # The third coordinate is each point's place in the track, which simplifying carries along.
        numbered = np.column_stack([track.position, np.arange(len(track.times))])
        shape = shapely.simplify(shapely.LineString(numbered), _TRACK_DEGREES)
        kept.update(int(at) for _, _, at in shape.coords)
    points = sorted(kept)
    return replace(
        track,
        times=tuple(track.times[at] for at in points),
        position=track.position[points],
        wind_kt=track.wind_kt[points],
        cone=None if track.cone is None else shapely.simplify(track.cone, _CONE_DEGREES),
    )


def rebuild_onsets(best: BestTracks, folder: Path) -> None:
    lacking = [storm for storm in bundled.STORM_IDS if storm not in best.tracks]
    if lacking:
        raise InputError(f"The best tracks lack {', '.join(lacking)}.")
    onsets = {storm: county_onsets(best.tracks[storm], bundled.STATE) for storm in bundled.STORM_IDS}
    write_whole(folder / "onsets.json", to_json(onsets) + b"\n")
