"""Frees the cache that nothing uses. It removes nothing outside ``.esot``."""

import json
import os
import re
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from filelock import Timeout

import esot.tasks
from esot.tasks.cache import leases
from esot.tasks.cache.code_digest import function_digest
from esot.tasks.cache.store import Record, read_record, stage_folders, stage_lock

_DAY_SECONDS = 86_400
_DIGEST = re.compile(r"\b[0-9a-f]{24}\b")

UNFINISHED = "left unfinished"
OUTDATED = "made by another version"
UNUSED = "not used lately"


@dataclass(frozen=True)
class Removed:
    """``bytes`` leaves out files that results share, since those stay on the disk."""

    path: Path
    reason: str
    bytes: int


@dataclass(frozen=True)
class Pruned:
    is_dry_run: bool
    removed: list[Removed]
    freed_bytes: int
    kept_stages: int


def prune(out: Path, days: float, is_dry_run: bool = False) -> Pruned:
    """A stage stays if a running process has used it, a result rests on it, or it was used in the last ``days``."""
    since = time.time() - days * _DAY_SECONDS
    records = {folder: read_record(folder) for folder in stage_folders(out)}
    current = {folder: record for folder, record in records.items() if record and not _is_outdated(folder, record)}
    behind_results = _behind_results(current)

    removed = []
    for folder in sorted(records.keys() - behind_results):
        with suppress(Timeout), stage_lock(out, folder).acquire(blocking=False):
            reason = _why_unwanted(folder, since)
            if reason and folder.exists() and not leases.is_leased(out, folder):
                removed.append(_remove(folder, reason, is_dry_run))
    kept = len(records) - len(removed)

    removed += [_remove(path, reason, is_dry_run) for path, reason in _leftovers(out, since)]
    if not is_dry_run:
        leases.remove_ended(out)
    return Pruned(is_dry_run, removed, sum(each.bytes for each in removed), kept)


def _why_unwanted(folder: Path, since: float) -> str | None:
    """Read afresh under the lock: the stage may have been finished or used since it was listed."""
    record = read_record(folder)
    if record is None:
        return UNFINISHED
    if _is_outdated(folder, record):
        return OUTDATED
    return UNUSED if record.used_at < since else None


def _is_outdated(folder: Path, record: Record) -> bool:
    """A key starts with the digest of its stage's code, so today's code can never ask for another."""
    digests = _code_digests(folder.parent.name)
    return digests is not None and record.code not in digests


@cache
def _code_digests(name: str) -> set[str] | None:
    """None for a stage that is not named after a function, whose code cannot be told."""
    files = Path(esot.tasks.__file__).parent.glob("*.py")
    modules = [f"esot.tasks.{file.stem}" for file in files if f"\ndef {name}(" in file.read_text(encoding="utf-8")]
    return {function_digest(module, name) for module in modules} or None


def _behind_results(records: dict[Path, Record]) -> set[Path]:
    """The stages whose files are published, and every stage that those were made from."""
    by_digest = defaultdict(list)
    for folder, record in records.items():
        by_digest[record.digest].append(folder)
    reached: set[Path] = set()
    pending = [folder for folder in records if any(status.st_nlink > 1 for status in _files(folder))]
    while pending:
        folder = pending.pop()
        if folder not in reached:
            reached.add(folder)
            named = _DIGEST.findall(json.dumps(records[folder].key))
            pending += [earlier for digest in named for earlier in by_digest[digest]]
    return reached


def _leftovers(out: Path, since: float) -> Iterator[tuple[Path, str]]:
    """These have no lock, so they must also have lain still for a day."""
    still_since = time.time() - _DAY_SECONDS
    for name, reason, limit in (("scratch", UNFINISHED, still_since), ("tune", UNUSED, min(since, still_since))):
        for path in sorted((out / ".esot" / name).glob("*")):
            # Linking a file keeps its old modification time, and moves only this one.
            changes = [status.st_ctime for status in _files(path)]
            if changes and max(changes) < limit:
                yield path, reason


def _files(path: Path) -> Iterator[os.stat_result]:
    is_folder = path.is_dir() and not path.is_symlink()
    paths = [Path(parent, name) for parent, _, names in os.walk(path) for name in names] if is_folder else [path]
    for each in paths:
        with suppress(FileNotFoundError):
            yield each.lstat()


def _remove(path: Path, reason: str, is_dry_run: bool) -> Removed:
    freed = sum(status.st_size for status in _files(path) if status.st_nlink == 1)
    if not is_dry_run:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    return Removed(path, reason, freed)
