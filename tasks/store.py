"""The cache: each stage's files, kept under a key of its code and inputs.

It lives in the output folder and not in Prefect, so that it outlasts any server, is shared by a
cluster's workers, and can check that the files it vouches for are still there.
"""

import json
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock
from pydantic_core import to_json

from esot.files.atomic import sync, write_whole
from esot.files.digests import digest, file_digest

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


def run_cached(out: Path, name: str, key: Any, build: Callable[[Path], Any]) -> Stage:
    """Call ``build(folder)`` unless its files are whole already. The manifest is written last."""
    folder = out / ".esot" / "stages" / name / digest(key)
    with FileLock(out / ".esot" / "locks" / f"{name}-{folder.name}"):
        stage = _finished(folder)
        if stage:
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
