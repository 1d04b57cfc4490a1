"""Brings a bucket's datasets and reports up to date with an output folder's."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from posixpath import dirname

import pyarrow as pa
from filelock import FileLock, Timeout
from pydantic import BaseModel, TypeAdapter

from esot.data_contracts import CONTRACTS
from esot.data_contracts.study import EVALUATIONS
from esot.errors import EsotError
from esot.files.atomic import write_whole
from esot.files.digests import digest
from esot.tasks.object_store.bucket import Bucket, Refused, StoreError
from esot.tasks.object_store.records import RECORDS, is_partition, take_in

_REPORTS = "reports"
_LINKING_REPORTS = (f"{_REPORTS}/index.", f"{_REPORTS}/latest.")  # they follow the reports that they link to
_TURN_SECONDS = 60
# Alerts link to reports, so those go first. A run that `evaluations` lists must be whole, so that goes last.
_FOLDERS = [_REPORTS, *(name for name in CONTRACTS if name != EVALUATIONS.name), EVALUATIONS.name]


class _Sent(BaseModel):
    """A file as it was last sent. While its ``stamp`` is the same, it need not be read again."""

    stamp: tuple[int, int, int]
    size: int
    sha256: str


_LEDGER = TypeAdapter(dict[str, _Sent])


@dataclass
class Troubles:
    """Why files were not sent, and why others were not removed."""

    unsent: list[str] = field(default_factory=list)
    unremoved: list[str] = field(default_factory=list)


def mirror(out: Path, bucket: Bucket) -> Troubles:
    """A store that fails to list or to take a file ends the copy, with a ``StoreError``."""
    with _turn(out):
        return _Mirror(out, bucket).run()


def recover(out: Path, bucket: Bucket) -> Troubles:
    """Gives the bucket's records to a folder that has never copied to it."""
    if _ledger_path(out, bucket).exists():
        return Troubles()
    with _turn(out):
        return _Mirror(out, bucket).recover()


@contextmanager
def _turn(out: Path) -> Iterator[None]:
    try:
        with FileLock(out / ".esot" / "locks" / "store", timeout=_TURN_SECONDS):
            yield
    except Timeout:
        raise StoreError("Another command is still copying to it.") from None


class _Mirror:
    def __init__(self, out: Path, bucket: Bucket) -> None:
        self.out = out
        self.bucket = bucket
        self.ledger = _ledger_path(out, bucket)
        self.sent = _read_ledger(self.ledger)
        self.troubles = Troubles()

    def run(self) -> Troubles:
        # Listed last to first, so that whatever a listed run wrote before its evaluations is listed too.
        local = {folder: self._local_names(folder) for folder in reversed(_FOLDERS)}
        before = dict(self.sent)
        unwanted: list[str] = []
        try:
            for folder in _FOLDERS:
                if folder in RECORDS:
                    self._copy_records(folder)
                else:
                    unwanted += self._copy_results(folder, local[folder])
            self._remove(unwanted[::-1])  # a run leaves `evaluations` before it loses its other files
        finally:
            if self.sent != before:
                write_whole(self.ledger, _LEDGER.dump_json(self.sent))
        return self.troubles

    def recover(self) -> Troubles:
        for folder in RECORDS:
            self._take_in_records(self.bucket.sizes(folder))
        return self.troubles

    def _local_names(self, folder: str) -> list[str]:
        """A folder that cannot be listed raises: taken for empty, it would be emptied in the store."""
        endings = (".html", ".geojson") if folder == _REPORTS else (".parquet",)
        names = [
            Path(parent, file).relative_to(self.out).as_posix()
            for parent, _, files in os.walk(self.out / folder, onerror=_raise_unless_missing, followlinks=True)
            for file in files
            if file.endswith(endings) and not file.startswith(".")
        ]
        return sorted(names, key=lambda name: (name.startswith(_LINKING_REPORTS), name))

    def _copy_results(self, folder: str, names: list[str]) -> list[str]:
        """Returns the names that the store should lose."""
        gone = {name for name in self.sent if name.startswith(f"{folder}/")} - set(names)
        if not (names or gone):
            return []
        stored = self.bucket.sizes(folder)
        self._send_all(names, stored)
        for name in gone - set(stored):
            del self.sent[name]
        return sorted(gone & set(stored) | _superseded(stored, names))

    def _copy_records(self, folder: str) -> None:
        """Nothing can compute these again. So none is removed, and a file is replaced only by one with all its rows."""
        stored = self.bucket.sizes(folder)
        unread = self._take_in_records(stored)
        names = [name for name in self._local_names(folder) if name not in unread]
        self._send_all(names, stored)

    def _take_in_records(self, stored: dict[str, int]) -> set[str]:
        """Returns the names of the files whose rows could not be taken in."""
        unread = set()
        for name in filter(is_partition, stored):
            if self._is_as_sent(name, stored[name]):
                continue
            try:
                take_in(self.out, name, self.bucket.get(name))
            except EsotError as error:
                if isinstance(error, StoreError) and not isinstance(error, Refused):
                    raise
                unread.add(name)
                self.troubles.unsent.append(f"The store's {name} could not be merged, so it is left as it is: {error}")
            else:
                self.sent.pop(name, None)  # so that the merged file is sent
        return unread

    def _is_as_sent(self, name: str, stored_size: int | None) -> bool:
        """Whether neither side has changed the file."""
        last = self.sent.get(name)
        path = self.out / name
        return last is not None and last.size == stored_size and path.exists() and last.stamp == _stamp(path)

    def _send_all(self, names: list[str], stored: dict[str, int]) -> None:
        for name in names:
            try:
                self._send(name, stored.get(name))
            except FileNotFoundError:
                continue  # removed since it was listed
            except OSError as error:
                self.troubles.unsent.append(f"{name} could not be read ({error.strerror or error}).")

    def _send(self, name: str, stored_size: int | None) -> None:
        if self._is_as_sent(name, stored_size):
            return
        path = self.out / name
        stamp = _stamp(path)
        last = self.sent.get(name)
        with pa.memory_map(str(path)) as file:
            content = file.read_buffer()
            sha256 = hashlib.sha256(content).hexdigest()
            if not last or (last.size, last.sha256) != (stored_size, sha256):
                self.bucket.put(name, content)
            self.sent[name] = _Sent(stamp=stamp, size=content.size, sha256=sha256)

    def _remove(self, names: list[str]) -> None:
        for name in names:
            try:
                self.bucket.remove(name)
            except StoreError as error:
                self.troubles.unremoved.append(f"{name}: {error}")
                if not isinstance(error, Refused):
                    return  # a silent store would keep us waiting for each file
            else:
                self.sent.pop(name, None)


def _stamp(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_mtime_ns, status.st_size


def _ledger_path(out: Path, bucket: Bucket) -> Path:
    return out / ".esot" / "store" / f"{digest(bucket.address)}.json"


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
