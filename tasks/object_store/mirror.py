"""Brings a bucket's datasets and reports up to date with an output folder's."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from posixpath import dirname

import pyarrow as pa
from filelock import FileLock, Timeout
from pydantic import BaseModel, TypeAdapter

from esot.data_contracts import CONTRACTS
from esot.data_contracts.study import EVALUATIONS
from esot.files.atomic import write_whole
from esot.files.digests import digest
from esot.tasks.object_store.bucket import Bucket, StoreError

_REPORTS = "reports"
_TURN_SECONDS = 60
# Alerts link to reports, so those go first. A run that `evaluations` lists must be whole, so that goes last.
_FOLDERS = [_REPORTS, *(name for name in CONTRACTS if name != EVALUATIONS.name), EVALUATIONS.name]


class _Sent(BaseModel):
    """A file as it was last sent. While its ``stamp`` is the same, it need not be read again."""

    stamp: tuple[int, int, int]
    size: int
    sha256: str


_LEDGER = TypeAdapter(dict[str, _Sent])


def mirror(out: Path, bucket: Bucket) -> list[str]:
    """Returns why any file could not be read. The store's first failure ends the copy, as a ``StoreError``."""
    try:
        with FileLock(out / ".esot" / "locks" / "store", timeout=_TURN_SECONDS):
            return _Mirror(out, bucket).run()
    except Timeout:
        raise StoreError("Another command is still copying to it.") from None


class _Mirror:
    def __init__(self, out: Path, bucket: Bucket) -> None:
        self.out = out
        self.bucket = bucket
        self.ledger = out / ".esot" / "store" / f"{digest(bucket.address)}.json"
        self.sent = _read_ledger(self.ledger)
        self.failures: list[str] = []

    def run(self) -> list[str]:
        # Listed last to first, so that whatever a listed run wrote before its evaluations is listed too.
        local = {folder: self._local_names(folder) for folder in reversed(_FOLDERS)}
        before = dict(self.sent)
        try:
            for folder in _FOLDERS:
                self._copy_folder(folder, local[folder])
        finally:
            if self.sent != before:
                write_whole(self.ledger, _LEDGER.dump_json(self.sent))
        return self.failures

    def _local_names(self, folder: str) -> list[str]:
        """A folder that cannot be listed raises: taken for empty, it would be emptied in the store."""
        ending = ".html" if folder == _REPORTS else ".parquet"
        names = [
            Path(parent, file).relative_to(self.out).as_posix()
            for parent, _, files in os.walk(self.out / folder, onerror=_raise_unless_missing, followlinks=True)
            for file in files
            if file.endswith(ending) and not file.startswith(".")
        ]
        return sorted(names, key=lambda name: (name == f"{_REPORTS}/index.html", name))

    def _copy_folder(self, folder: str, names: list[str]) -> None:
        gone = {name for name in self.sent if name.startswith(f"{folder}/")} - set(names)
        if not (names or gone):
            return
        stored = self.bucket.sizes(folder)
        for name in sorted(gone | _superseded(stored, names)):
            if name in stored:
                self.bucket.remove(name)
            self.sent.pop(name, None)
        for name in names:
            try:
                self._send(name, stored.get(name))
            except FileNotFoundError:
                continue  # removed since it was listed
            except OSError as error:
                self.failures.append(f"{name} could not be read ({error.strerror or error}).")

    def _send(self, name: str, stored_size: int | None) -> None:
        path = self.out / name
        status = path.stat()
        stamp = status.st_ino, status.st_mtime_ns, status.st_size
        last = self.sent.get(name)
        if last and last.size != stored_size:
            last = None  # lost or changed in the store
        if last and last.stamp == stamp:
            return
        with pa.memory_map(str(path)) as file:
            content = file.read_buffer()
            sha256 = hashlib.sha256(content).hexdigest()
            if not last or last.sha256 != sha256:
                self.bucket.put(name, content)
            self.sent[name] = _Sent(stamp=stamp, size=content.size, sha256=sha256)


def _superseded(stored: dict[str, int], names: list[str]) -> set[str]:
    """Other files in a partition that we hold would repeat its rows, whoever sent them."""
    partitions = {dirname(name) for name in names if name.endswith(".parquet")}
    return {name for name in stored if name.endswith(".parquet") and dirname(name) in partitions} - set(names)


def _read_ledger(path: Path) -> dict[str, _Sent]:
    """Without one, everything is sent again."""
    with suppress(FileNotFoundError, ValueError):
        return _LEDGER.validate_json(path.read_bytes())
    return {}


def _raise_unless_missing(error: OSError) -> None:
    if not isinstance(error, FileNotFoundError):
        raise error
