"""The names of storms later than the catalogue, kept in the output folder once they have been met."""

import json
from collections.abc import Iterable
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from esot.files.atomic import write_whole
from esot.nhc.storms import UNASSIGNED, Storm, catalogue

_FILE = "storms.json"


class _Memory(BaseModel):
    version: int = 1
    names: dict[str, str] = {}


def remembered_storms(out: Path) -> list[Storm]:
    """A lost or damaged file costs only another look-up, so it counts as empty."""
    try:
        names = _Memory.model_validate_json((out / _FILE).read_bytes()).names
    except (FileNotFoundError, ValidationError):
        return []
    return [Storm(storm, name) for storm, name in names.items()]


def remember_storms(out: Path, storms: Iterable[Storm]) -> None:
    later = {storm.id: storm.name for storm in storms if storm.name and storm.id not in (UNASSIGNED, *catalogue())}
    if not later:
        return
    with FileLock(out / ".esot" / "locks" / "storms"):
        before = {storm.id: storm.name for storm in remembered_storms(out)}
        if before | later != before:
            write_whole(out / _FILE, json.dumps(_Memory(names=before | later).model_dump(), indent=1))
