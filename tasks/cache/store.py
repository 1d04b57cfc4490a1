"""The cache: each stage's files, kept under a key of its code and inputs.

It lives in the output folder and not in Prefect, so that it outlasts any server, is shared by a
cluster's workers, and can check that the files it vouches for are still there.
"""

import json
import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock
from pydantic_core import to_json

from esot.files.atomic import sync, write_whole
from esot.files.digests import digest, file_digest
from esot.tasks.cache.leases import lease

RESULT_FILE = "result.json"
_MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Stage:
    """A finished stage. ``digest`` is of its files' contents, and is what later stages are keyed on."""

    folder: Path
    digest: str
    seconds: float
    is_cached: bool

    def datasets(self) -> dict[str, Path]:
        """The Parquet files that it left, by the name of their dataset."""
        return {file.stem: file for file in sorted(self.folder.glob("*.parquet"))}


@dataclass(frozen=True)
class Record:
    """What a stage's manifest says, unchecked. ``used_at`` is in seconds since 1970."""

    key: Any
    digest: str
    used_at: float

    @property
    def code(self) -> str:
        """The digest of the code that made it, with which every key starts."""
        return str(self.key[0]) if isinstance(self.key, list) and self.key else ""


def stage_folders(out: Path) -> list[Path]:
    """Finished or not. A link is not followed, since it may lead out of the cache."""
    found = (out / ".esot" / "stages").glob("*/*")
    return [folder for folder in found if folder.is_dir() and not (folder.is_symlink() or folder.parent.is_symlink())]


def stage_lock(out: Path, folder: Path) -> FileLock:
    return FileLock(out / ".esot" / "locks" / f"{folder.parent.name}-{folder.name}")


def read_record(folder: Path) -> Record | None:
    """None if the stage was never finished."""
    path = folder / _MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        return Record(manifest["key"], _content_digest(manifest["files"]), path.stat().st_mtime)
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None


def run_cached(out: Path, name: str, key: Any, build: Callable[[Path], Any]) -> Stage:
    """Call ``build(folder)`` unless its files are whole already. The manifest is written last."""
    folder = out / ".esot" / "stages" / name / digest(key)
    with stage_lock(out, folder):
        lease(out, folder)
        stage = _finished(folder)
        if stage:
            with suppress(PermissionError):  # another user's
                os.utime(folder / _MANIFEST)
            return stage
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        try:
            return _build(folder, key, build)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise


def _build(folder: Path, key: Any, build: Callable[[Path], Any]) -> Stage:
    started = time.perf_counter()
    result = build(folder)
    if result is not None:
        (folder / RESULT_FILE).write_bytes(to_json(result))
    seconds = time.perf_counter() - started

    files = {}
    for file in sorted(folder.iterdir()):
        sync(file)
        files[file.name] = file_digest(file)
    write_whole(folder / _MANIFEST, json.dumps({"key": key, "files": files, "seconds": seconds}, default=str))
    return Stage(folder, _content_digest(files), seconds, is_cached=False)


def _content_digest(files: dict[str, str]) -> str:
    """Hidden files hold what differs between equal results, such as a timing."""
    return digest({name: each for name, each in files.items() if not name.startswith(".")})


def _finished(folder: Path) -> Stage | None:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        if all(file_digest(folder / name) == expected for name, expected in manifest["files"].items()):
            return Stage(folder, _content_digest(manifest["files"]), manifest["seconds"], is_cached=True)
    except (OSError, ValueError, KeyError):
        pass
    return None
